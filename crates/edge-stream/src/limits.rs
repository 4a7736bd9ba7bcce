//! The largest inputs that are read. Anything past them is refused with an error.

/// The longest line or quoted record, in bytes. METIS lines may be of any length.
pub const LINE_BYTES: usize = 4 << 20;

/// The most columns that are looked at. A row may have more, but they cannot be chosen.
pub const COLUMNS: usize = 4096;

/// The longest vertex name, in bytes of UTF-8.
pub const NAME_BYTES: usize = u16::MAX as usize;

/// The most vertices. Every id is below this.
pub const VERTICES: u32 = u32::MAX;

/// The largest window that a zstd or xz file may need for decompression, in bytes.
pub const WINDOW_BYTES: u64 = 128 << 20;

/// The largest size of a weight, in units of its scale. Floats are exact up to it too.
pub const WEIGHT: i64 = 1 << 53;
