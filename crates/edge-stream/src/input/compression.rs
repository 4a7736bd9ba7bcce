//! Compressed inputs, known by their first bytes.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::{DeflateDecoder, GzDecoder};

use super::Reader;
use crate::limits::WINDOW_BYTES;

/// A compression format. Files of several members or frames are read to their end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, bgzip included.
    Gzip,
    /// Zstandard.
    Zstd,
    /// xz.
    Xz,
    /// bzip2.
    Bzip2,
    /// A zip archive that holds one graph file.
    Zip,
}

impl Compression {
    pub(crate) fn detect(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, which pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            // "BZh9" alone could begin a name, so the block or end marker must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => [b"1AY&SY", b"\x17rE8P\x90"]
                .iter()
                .any(|marker| rest.iter().zip(*marker).all(|(found, wanted)| found == wanted))
                .then_some(Self::Bzip2),
            _ => None,
        }
    }

    pub(super) fn decoder(self, reader: Reader) -> io::Result<Reader> {
        let reader = BufReader::with_capacity(64 << 10, reader);
        let inner: Reader = match self {
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(reader)))),
            Self::Zip => Box::new(DeflateDecoder::new(reader)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(reader)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(reader)?;
                decoder.window_log_max(WINDOW_BYTES.ilog2())?;
                Box::new(decoder)
            }
            Self::Xz => {
                use liblzma::stream::{CONCATENATED, Stream};
                // The decoder's own state comes on top of the window.
                let stream = Stream::new_stream_decoder(WINDOW_BYTES + (1 << 20), CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(reader, stream))
            }
        };
        Ok(Box::new(Explained { inner, compression: self }))
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zip => "zip",
        })
    }
}

/// One member after another. Tapes and block devices pad a file with zeros, which gzip passes over.
struct GzipMembers(Option<GzDecoder<BufReader<Reader>>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 =
                self.0.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

/// Puts a decoder's terse errors in a user's terms.
struct Explained {
    inner: Reader,
    compression: Compression,
}

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).map_err(|cause| {
            if cause.raw_os_error().is_some() {
                return cause;
            }
            // Neither zstd nor xz gives this case an error kind of its own.
            let fault = if cause.to_string().contains("memory") {
                format!("needs a window above {} MiB; unpack it into a pipe", WINDOW_BYTES >> 20)
            } else {
                "is truncated or corrupt".into()
            };
            io::Error::new(cause.kind(), format!("the {} data {fault} ({cause})", self.compression))
        })
    }
}
