//! Arrow's C data and C stream interfaces, as safe slices.
//!
//! The three structures are fixed by <https://arrow.apache.org/docs/format/CDataInterface.html>,
//! which is meant to be used without an Arrow library. They carry no buffer sizes, so every
//! consumer must trust that a producer's buffers are as long as its types and lengths imply.

#![allow(unsafe_code, reason = "a C interface")]

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::{mem, ptr, slice};

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

#[repr(C)]
pub struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *const *const Schema,
    dictionary: *const Schema,
    release: Option<unsafe extern "C" fn(*mut Schema)>,
    private_data: *mut c_void,
}

#[repr(C)]
pub struct Data {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const u8,
    children: *const *const Data,
    dictionary: *const Data,
    release: Option<unsafe extern "C" fn(*mut Data)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct RawStream {
    get_schema: Option<unsafe extern "C" fn(*mut RawStream, *mut Schema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut RawStream, *mut Data) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut RawStream) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut RawStream)>,
    private_data: *mut c_void,
}

macro_rules! owned {
    ($($structure:ty),*) => {$(
        impl Default for $structure {
            /// A released one.
            fn default() -> Self {
                // SAFETY: every field is an integer, a raw pointer or an optional function.
                unsafe { mem::zeroed() }
            }
        }

        impl Drop for $structure {
            fn drop(&mut self) {
                if let Some(release) = self.release {
                    // SAFETY: only a root is ever held by value, and this is its one release.
                    unsafe { release(self) }
                }
            }
        }
    )*};
}
owned!(Schema, Data, RawStream);

/// A stream of batches, and the one that it has come to.
pub struct Stream {
    batch: Data,
    schema: Schema,
    raw: RawStream,
}

// SAFETY: the interface asks only that calls on a stream take turns, which `&mut self` ensures.
unsafe impl Send for Stream {}
// SAFETY: `&self` only reads, and exported data is immutable.
unsafe impl Sync for Stream {}

impl Stream {
    /// Takes over the stream that `__arrow_c_stream__` returned.
    pub fn adopt(capsule: &Bound<'_, PyCapsule>) -> PyResult<Self> {
        let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<RawStream>();
        // SAFETY: the name vouches for the type. A released stream is left for the capsule to free.
        let raw = unsafe { ptr::replace(pointer.as_ptr(), RawStream::default()) };
        let mut stream = Self { batch: Data::default(), schema: Schema::default(), raw };
        let (Some(get_schema), Some(_)) = (stream.raw.get_schema, stream.raw.release) else {
            return Err(PyValueError::new_err("this Arrow stream has been read already"));
        };
        // SAFETY: the stream is live, and the schema is blank.
        let code = capsule.py().detach(|| unsafe {
            let stream = &mut stream;
            get_schema(&mut stream.raw, &mut stream.schema)
        });
        stream.check(code)?;
        Ok(stream)
    }

    /// Moves to the next batch, and returns whether there is one.
    pub fn advance(&mut self) -> PyResult<bool> {
        self.batch = Data::default();
        let Some(get_next) = self.raw.get_next else { return Ok(false) };
        // SAFETY: the stream is live, and the batch is blank.
        let code = unsafe { get_next(&mut self.raw, &mut self.batch) };
        self.check(code)?;
        Ok(self.batch.release.is_some())
    }

    /// The names of the columns, unless the stream is of one bare column.
    pub fn column_names(&self) -> Option<Vec<String>> {
        let names = self.schema.children().map(|child| text(&child.name).into_owned());
        (text(&self.schema.format) == "+s").then(|| names.collect())
    }

    /// The current batch, as a column of structures.
    pub fn batch(&self) -> Option<Column<'_>> {
        self.batch.release.map(|_| Column { schema: &self.schema, data: &self.batch })
    }

    fn check(&mut self, code: c_int) -> PyResult<()> {
        if code == 0 {
            return Ok(());
        }
        // SAFETY: the last call failed, and its message is copied before the next.
        let cause = self.raw.get_last_error.map(|get| unsafe { get(&mut self.raw) });
        let cause = cause.unwrap_or(ptr::null());
        Err(PyOSError::new_err(format!("cannot read the table: {}", text(&cause))))
    }
}

/// Takes only the strings of a live structure.
fn text(pointer: &*const c_char) -> Cow<'_, str> {
    if pointer.is_null() {
        return "".into();
    }
    // SAFETY: the interface's strings end in a zero, and live as long as their structure.
    unsafe { CStr::from_ptr(*pointer) }.to_string_lossy()
}

/// # Safety
/// `start` is null, or points to `count` values that last for `'a`.
unsafe fn list<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's promise.
    if start.is_null() { &[] } else { unsafe { slice::from_raw_parts(start, count) } }
}

impl Schema {
    fn children(&self) -> impl Iterator<Item = &Self> {
        // SAFETY: a live structure owns this many live children.
        unsafe { list(self.children, self.n_children as usize).iter().map(|&child| &*child) }
    }
}

/// A column's buffers. Each starts at slot 0, which may lie before the column's first row. They are
/// bytes, since a producer need not align them.
pub enum Buffers<'a> {
    Null,
    Bits(&'a [u8]),
    /// Integers or floats, under the letter of their format.
    Numbers(u8, &'a [u8]),
    Decimals {
        width: usize,
        scale: i32,
        bytes: &'a [u8],
    },
    Text {
        width: usize,
        offsets: &'a [u8],
        bytes: &'a [u8],
    },
    TextViews {
        views: &'a [u8],
        blocks: Vec<&'a [u8]>,
    },
    Other,
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    schema: &'a Schema,
    data: &'a Data,
}

impl<'a> Column<'a> {
    pub fn len(self) -> usize {
        self.data.length as usize
    }

    /// The slot of the first row.
    pub fn offset(self) -> usize {
        self.data.offset as usize
    }

    pub fn child(self, index: usize) -> Option<Self> {
        // SAFETY: a live structure owns this many live children.
        let data =
            unsafe { &**list(self.data.children, self.data.n_children as usize).get(index)? };
        Some(Self { schema: self.schema.children().nth(index)?, data })
    }

    /// The values that this column's numbers are keys to.
    pub fn dictionary(self) -> Option<Self> {
        // SAFETY: each is null, or live and owned by this column.
        let (schema, data) =
            unsafe { (self.schema.dictionary.as_ref()?, self.data.dictionary.as_ref()?) };
        Some(Self { schema, data })
    }

    /// A bit for each slot, unless no row is null.
    pub fn validity(self) -> Option<&'a [u8]> {
        // A union's first buffer is something else.
        if self.data.null_count == 0 || text(&self.schema.format).starts_with("+u") {
            return None;
        }
        // SAFETY: in all other types it has a bit for each slot, if it is there.
        let bits = unsafe { self.buffer(0, (self.offset() + self.len()).div_ceil(8)) };
        (!bits.is_empty()).then_some(bits)
    }

    pub fn buffers(self) -> Buffers<'a> {
        let slots = self.offset() + self.len();
        // SAFETY: each arm gives the width that its format has in the second buffer.
        let cells = |width: usize| unsafe { self.buffer(1, slots * width) };
        let format = text(&self.schema.format);
        match *format.as_bytes() {
            [b'n'] => Buffers::Null,
            // SAFETY: it has a bit for each slot.
            [b'b'] => Buffers::Bits(unsafe { self.buffer(1, slots.div_ceil(8)) }),
            [letter @ (b'c' | b'C')] => Buffers::Numbers(letter, cells(1)),
            [letter @ (b's' | b'S')] => Buffers::Numbers(letter, cells(2)),
            [letter @ (b'i' | b'I' | b'f')] => Buffers::Numbers(letter, cells(4)),
            [letter @ (b'l' | b'L' | b'g')] => Buffers::Numbers(letter, cells(8)),
            [b'd', b':', ..] => match decimal_format(&format[2..]) {
                Some((width, scale)) => Buffers::Decimals { width, scale, bytes: cells(width) },
                None => Buffers::Other,
            },
            [letter @ (b'u' | b'U')] => {
                let width = if letter == b'u' { 4 } else { 8 };
                // SAFETY: there is one more offset than slots.
                let offsets = unsafe { self.buffer(1, (slots + 1) * width) };
                let end = offsets.rchunks(width).next().map_or(0, super::cells::signed);
                // SAFETY: the last offset is where the text ends.
                Buffers::Text { width, offsets, bytes: unsafe { self.buffer(2, end as usize) } }
            }
            [b'v', b'u'] => {
                let count = (self.data.n_buffers as usize).saturating_sub(3);
                // SAFETY: the blocks follow the views, and the last buffer has their sizes.
                let blocks = unsafe {
                    let sizes = self.buffer(2 + count, 8 * count).chunks(8);
                    let sizes = sizes.map(|size| super::cells::signed(size) as usize);
                    (2..).zip(sizes).map(|(index, size)| self.buffer(index, size)).collect()
                };
                Buffers::TextViews { views: cells(16), blocks }
            }
            _ => Buffers::Other,
        }
    }

    /// # Safety
    /// The buffer is absent, or has at least `size` bytes.
    unsafe fn buffer(self, index: usize, size: usize) -> &'a [u8] {
        // SAFETY: a live structure lists this many buffers, and the rest is the caller's promise.
        unsafe {
            let buffers = list(self.data.buffers, self.data.n_buffers as usize);
            buffers.get(index).map_or(&[], |&start| list(start, size))
        }
    }
}

/// The bytes and the scale in `precision,scale[,bits]`, if an `i128` holds such a decimal.
fn decimal_format(parameters: &str) -> Option<(usize, i32)> {
    let mut parameters = parameters.split(',').skip(1);
    let scale = parameters.next()?.parse().ok()?;
    let bits: usize = parameters.next().map_or(Some(128), |bits| bits.parse().ok())?;
    matches!(bits, 32 | 64 | 128).then_some((bits / 8, scale))
}
