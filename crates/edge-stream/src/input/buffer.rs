//! A window on an input, with decoders slipped in below it as its first bytes ask for them.

use std::io::{self, Read};
use std::mem;

use encoding_rs::{Encoding, UTF_8};

use super::archive::{self, Member};
use super::encoding::{Transcoder, unmarked_utf16};
use super::{Compression, RandomAccess, Reader, zip};
use crate::Error;

/// How much of an input's start decides how it is read.
pub(crate) const SAMPLE_BYTES: usize = 256 << 10;

/// Old DOS programs end a text file with Ctrl-Z.
const END_OF_TEXT: &[u8] = b"\x1a";

pub(crate) struct Buffer {
    pub name: String,
    reader: Reader,
    /// The same bytes as `reader`, while those are a whole regular file.
    file: Option<RandomAccess>,
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    is_drained: bool,
    is_text: bool,
}

impl Buffer {
    pub fn new(name: &str, reader: Reader, file: Option<RandomAccess>) -> Self {
        Self {
            name: name.into(),
            reader,
            file,
            bytes: Vec::new(),
            start: 0,
            end: 0,
            is_drained: false,
            is_text: false,
        }
    }

    /// The next `length` bytes, and whether the input ends with them. The answer does not depend
    /// on how a pipe happens to cut its reads.
    pub fn peek(&mut self, length: usize) -> Result<(&[u8], bool), Error> {
        let wanted = length + 1;
        if self.end - self.start < wanted && !self.is_drained {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
            if self.bytes.len() < wanted {
                self.bytes.resize(wanted, 0);
            }
            while self.end < wanted && !self.is_drained {
                match self.reader.read(&mut self.bytes[self.end..wanted]) {
                    Ok(0) => self.is_drained = true,
                    Ok(count) => self.end += count,
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    Err(cause) => return Err(Error::io(&self.name, cause)),
                }
            }
        }
        let mut held = &self.bytes[self.start..self.end];
        if self.is_text && self.is_drained {
            held = held.strip_suffix(END_OF_TEXT).unwrap_or(held);
        }
        Ok((&held[..length.min(held.len())], held.len() <= length))
    }

    pub fn consume(&mut self, length: usize) {
        self.start += length;
    }

    /// Unpacks what follows, if it is compressed.
    pub fn decompress(&mut self) -> Result<Option<Compression>, Error> {
        let compression = Compression::detect(self.peek(16)?.0);
        if let Some(compression) = compression {
            let decoder = compression.decoder(self.take_rest());
            self.reader = decoder.map_err(|cause| Error::io(&self.name, cause))?;
        }
        Ok(compression)
    }

    /// Gives up the input for reading at any offset. A pipe or a compressed file is copied first.
    pub fn take_file(&mut self) -> Result<RandomAccess, Error> {
        let (file, rest) = (self.file.take(), self.take_rest());
        file.map_or_else(|| RandomAccess::spool(rest), Ok)
            .map_err(|cause| Error::io(&self.name, cause))
    }

    /// Narrows a zip archive to its graph file, whose path joins the name. Returns whether it did.
    pub fn unzip(&mut self) -> Result<bool, Error> {
        let is_zip = self.peek(4)?.0 == b"PK\x03\x04";
        if is_zip {
            let file = self.take_file()?;
            let (path, reader) = zip::open(&self.name, &file)?;
            (self.name, self.reader) = (format!("{}:{path}", self.name), reader);
        }
        Ok(is_zip)
    }

    /// Narrows a tar archive to its graph file, whose path joins the name. Returns whether it did.
    pub fn unarchive(&mut self) -> Result<bool, Error> {
        let is_tar = archive::is_tar(self.peek(archive::BLOCK_BYTES)?.0);
        if is_tar {
            let rest = self.take_rest();
            let member = Member::find(&self.name, rest)?;
            self.name = format!("{}:{}", self.name, member.path());
            self.reader = Box::new(member);
        }
        Ok(is_tar)
    }

    /// Turns what follows into UTF-8. A byte-order mark outranks `label`.
    pub fn decode_text(&mut self, label: Option<&str>) -> Result<(), Error> {
        let named = label
            .map(|label| {
                Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                    Error::Options(format!(
                        "unknown encoding `{label}`; try a name such as windows-1251 or shift_jis"
                    ))
                })
            })
            .transpose()?;
        let (head, _) = self.peek(4096)?;
        let (encoding, mark_length) = Encoding::for_bom(head)
            .unwrap_or_else(|| (named.or_else(|| unmarked_utf16(head)).unwrap_or(UTF_8), 0));
        self.consume(mark_length);
        if encoding != UTF_8 {
            self.reader = Box::new(Transcoder::new(self.take_rest(), encoding));
        }
        self.is_text = true;
        Ok(())
    }

    /// Empties the buffer into a reader of everything not yet consumed.
    fn take_rest(&mut self) -> Reader {
        let held = io::Cursor::new(self.bytes[self.start..self.end].to_vec());
        let rest = mem::replace(&mut self.reader, Box::new(io::empty()));
        (self.start, self.end, self.file) = (0, 0, None);
        // A terminal that has signalled its end would wait again if asked again.
        if mem::take(&mut self.is_drained) { Box::new(held) } else { Box::new(held.chain(rest)) }
    }
}
