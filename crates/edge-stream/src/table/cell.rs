//! One cell of any table, with as much of a type as its format gives it.

use std::borrow::Cow;

use crate::error::excerpt;
use crate::labels::check_name;
use crate::limits;

/// Ways to write a null that nobody uses as a name.
const NULLS: [&[u8]; 5] = [b"NaN", b"NULL", b"\\N", b"<NA>", b"NaT"];
const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#REF!", b"#DIV/0!", b"#VALUE!", b"#NAME?", b"#NUM!", b"#NULL!"];
/// Ways to write one that are also words, or Namibia's code.
const NULL_LIKE_NAMES: [&[u8]; 6] = [b"NA", b"nan", b"null", b"None", b"N/A", b"n/a"];

/// Whether `text` starts with what a spreadsheet shows for a failed formula, which is no comment.
pub(crate) fn starts_with_error(text: &[u8]) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether `text`, without quotes, is a null wherever it stands.
pub(crate) fn is_null(text: &[u8]) -> bool {
    NULLS.contains(&text) || SPREADSHEET_ERRORS.contains(&text)
}

/// Whether `text`, without quotes, may stand for a null.
#[inline]
pub(crate) fn is_null_word(text: &[u8]) -> bool {
    matches!(text, [b'N' | b'n' | b'\\' | b'<' | b'#', ..])
        && (is_null(text) || NULL_LIKE_NAMES.contains(&text))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    /// The row ends before this column.
    Absent,
    /// A null, or an empty field.
    Null,
    Whole(u64),
    Float(f64),
    /// Text without quotes, which may stand for a number, a truth value or a null.
    Bare(Cow<'a, [u8]>),
    /// Text from between quotes, with inner quotes still doubled.
    Quoted(&'a [u8]),
    /// A value whose type is text.
    Text(Cow<'a, str>),
    /// A value of a type that can have no role.
    Other,
}

impl Cell<'_> {
    pub fn integer(value: i64) -> Self {
        u64::try_from(value)
            .map_or_else(|_| Self::Bare(value.to_string().into_bytes().into()), Self::Whole)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Absent | Self::Null)
    }

    /// The value as a text file would have it.
    #[inline]
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Bare(bytes) => Cow::Borrowed(bytes),
            Self::Quoted(bytes) => Cow::Borrowed(bytes),
            Self::Text(text) => text.as_bytes().into(),
            Self::Whole(number) => number.to_string().into_bytes().into(),
            Self::Float(number) => format!("{number:?}").into_bytes().into(),
            Self::Absent | Self::Null | Self::Other => Cow::Borrowed(&[]),
        }
    }

    /// The value as a message shows it.
    pub fn shown(&self) -> String {
        match self {
            Self::Absent | Self::Null => "null or empty".into(),
            Self::Other => "neither a number nor text".into(),
            _ => excerpt(self.bytes()),
        }
    }

    /// The value as a vertex name. Bytes that are not UTF-8 are read as Windows-1252, which keeps
    /// distinct names distinct whatever the true code page; `is_recoded` is then set.
    #[inline]
    pub fn name(&self, is_recoded: &mut bool) -> Result<Cow<'_, str>, String> {
        let name = match self {
            Self::Bare(bytes) => return decode(bytes, false, is_recoded),
            Self::Quoted(bytes) => return decode(bytes, true, is_recoded),
            Self::Text(text) => Cow::Borrowed(&**text),
            Self::Whole(number) => number.to_string().into(),
            Self::Float(number) if number.abs() > limits::WEIGHT as f64 => {
                return Err(format!(
                    "the vertex {number:?} is a float above 2^53, where distinct ids run together; \
                     store the ids as integers or text"
                ));
            }
            // The sum turns -0 into 0.
            Self::Float(number) => (number + 0.0).to_string().into(),
            Self::Other => return Err("the vertex is neither a number nor text".into()),
            Self::Absent | Self::Null => "".into(),
        };
        check_name(&name).map(|()| name)
    }
}

#[inline]
fn decode<'a>(
    bytes: &'a [u8],
    is_quoted: bool,
    is_recoded: &mut bool,
) -> Result<Cow<'a, str>, String> {
    let is_simple = bytes.iter().all(|&byte| matches!(byte, 1..0x80) && byte != b'"');
    if let (true, 1..=limits::NAME_BYTES, Ok(name)) =
        (is_simple, bytes.len(), str::from_utf8(bytes))
    {
        return Ok(name.into());
    }
    if bytes.contains(&0) {
        return Err("the line holds zero bytes, so the file is damaged or is not text".into());
    }
    let mut name = str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        *is_recoded = true;
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0
    });
    if is_quoted {
        if bytes.contains(&b'"') {
            name = name.replace("\"\"", "\"").into();
        }
    } else if !bytes.is_ascii() {
        // Text pasted from a web page brings these along, and nobody can see them.
        let trimmed = name.trim_matches([' ', '\u{a0}', '\u{200b}', '\u{feff}']);
        if trimmed.len() < name.len() {
            name = trimmed.to_owned().into();
        }
    }
    check_name(&name).map(|()| name)
}
