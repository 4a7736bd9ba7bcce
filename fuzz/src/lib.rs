//! What the fuzz targets share.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use edge_stream::Source;

/// Keeps all work on this thread, so that coverage is repeatable. If `FUZZ_SEED_FOLDER` names the
/// corpus, it also writes the first inputs there, which therefore follow today's formats.
pub fn start(seeds: impl FnOnce() -> Vec<Vec<u8>>) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    if let Some(folder) = std::env::var_os("FUZZ_SEED_FOLDER") {
        for (index, seed) in seeds().iter().enumerate() {
            fs::write(Path::new(&folder).join(format!("seed-{index}")), seed).unwrap();
        }
    }
}

/// An input that is read once, as a pipe is.
pub fn source(name: &str, bytes: impl AsRef<[u8]>) -> Source {
    Source::reader(name, Cursor::new(bytes.as_ref().to_vec()))
}
