//! The graph file in a zip archive.

use std::fmt::Display;
use std::io::{self, BufReader, Read};

use rawzip::{CompressionMethod, ReaderAt, ZipLocator};

use super::archive::is_published_graph;
use super::{Compression, RandomAccess, Reader};
use crate::Error;
use crate::error::excerpt;

const LISTED_FILES: usize = 4;
const WAY_OUT: &str = "pipe the one that you want from `unzip -p ARCHIVE NAME`";

impl ReaderAt for RandomAccess {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        RandomAccess::read_at(self, buffer, offset)
    }
}

fn damaged(detail: impl Display) -> io::Error {
    let message = format!("the zip archive is truncated, corrupt or encrypted ({detail})");
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// What archivers and publishers put beside the data.
fn is_extra(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
    path.starts_with("__MACOSX/")
        || [".", "_success", "readme", "license", "licence"].iter().any(|s| name.starts_with(s))
        || [".html", ".md", ".pdf"].iter().any(|end| name.ends_with(end))
}

/// The path and the content of the archive's one graph file.
pub(super) fn open(name: &str, file: &RandomAccess) -> Result<(String, Reader), Error> {
    let failed = |cause: rawzip::Error| Error::io(name, damaged(cause));
    let mut scratch = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive = ZipLocator::new().locate_in_reader(file.clone(), &mut scratch, file.size());
    let archive = archive.map_err(|(_, cause)| failed(cause))?;
    let (mut files, mut graphs) = (Vec::new(), Vec::new());
    let mut entries = archive.entries(&mut scratch);
    while let Some(entry) = entries.next_entry().map_err(failed)? {
        let path =
            String::from_utf8_lossy(entry.file_path().as_ref()).replace(char::is_control, "?");
        if matches!(path.as_str(), "[Content_Types].xml" | "content.xml") {
            let (kind, advice) = ("a spreadsheet (xlsx or ods)", "save the sheet as CSV");
            return Err(Error::Unsupported { input: name.into(), kind, advice });
        }
        let list = if is_published_graph(&path) { &mut graphs } else { &mut files };
        if !entry.is_dir() && !is_extra(&path) && list.len() <= LISTED_FILES {
            list.push((path, entry.wayfinder(), entry.compression_method(), entry.crc32()));
        }
    }
    let found = if graphs.is_empty() { files } else { graphs };
    let [(path, place, method, checksum)] = &found[..] else {
        let paths: Vec<_> = found.iter().take(LISTED_FILES).map(|file| excerpt(&file.0)).collect();
        let reason = match paths.is_empty() {
            true => "it is a zip archive with no graph file".into(),
            false => {
                format!("it is a zip archive of several files ({}); {WAY_OUT}", paths.join(", "))
            }
        };
        return Err(Error::Ambiguous { input: name.into(), reason });
    };
    let (start, end) = archive.get_entry(*place).map_err(failed)?.compressed_data_range();
    let packed: Reader = Box::new(BufReader::with_capacity(64 << 10, file.span(start..end)));
    let inner = match *method {
        CompressionMethod::STORE => Ok(packed),
        CompressionMethod::DEFLATE => Compression::Zip.decoder(packed),
        CompressionMethod::BZIP2 => Compression::Bzip2.decoder(packed),
        CompressionMethod::ZSTD => Compression::Zstd.decoder(packed),
        CompressionMethod::XZ => Compression::Xz.decoder(packed),
        other => Err(io::Error::other(format!("its zip method {other} is not read; {WAY_OUT}"))),
    };
    let inner = flate2::CrcReader::new(inner.map_err(|cause| Error::io(name, cause))?);
    Ok((path.clone(), Box::new(Checked { inner, checksum: *checksum })))
}

/// Ends only if the content had the checksum that the archive records.
struct Checked {
    inner: flate2::CrcReader<Reader>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.inner.read(buffer)? {
            0 if !buffer.is_empty() && self.inner.crc().sum() != self.checksum => {
                Err(damaged("its checksum is wrong"))
            }
            count => Ok(count),
        }
    }
}
