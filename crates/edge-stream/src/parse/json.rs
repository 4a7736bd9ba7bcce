//! JSON Lines: an object to a line, whose keys are the columns.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Context;
use super::fields::next_line;
use super::piece::Piece;
use super::record::{self, Record};
use super::tally::Sighting;
use crate::roles::{Change, Heading, Roles};
use crate::table::Cell;

/// An object's keys and values, in their order.
pub(crate) type Members<'a> = Vec<(Cow<'a, str>, Cell<'a>)>;

struct Collector<'m, 'a>(&'m mut Members<'a>);

impl<'a> Visitor<'a> for Collector<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<(), M::Error> {
        // Raw values keep a number's digits, which a float would not.
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            let value = value.get();
            let cell = match value.as_bytes() {
                b"null" | b"\"\"" => Cell::Null,
                [b'{' | b'[', ..] => Cell::Other,
                [b'"', ..] => Cell::Text(unquoted(value)?),
                bare => Cell::Bare(bare.into()),
            };
            self.0.push((unquoted(key.get())?, cell));
        }
        Ok(())
    }
}

fn unquoted<E: serde::de::Error>(string: &str) -> Result<Cow<'_, str>, E> {
    if !string.contains('\\') {
        return Ok(string[1..string.len() - 1].into());
    }
    serde_json::from_str::<String>(string).map(Cow::Owned).map_err(|_| E::custom("a bad escape"))
}

/// Cuts a line that holds one object.
pub(crate) fn split_object<'a>(line: &'a [u8], members: &mut Members<'a>) -> Result<(), String> {
    members.clear();
    let line = str::from_utf8(line).map_err(|_| "the line is not UTF-8, as JSON must be")?;
    let mut parser = serde_json::Deserializer::from_str(line.trim_start_matches('\u{feff}'));
    parser.deserialize_map(Collector(members)).and_then(|()| parser.end()).map_err(|error| {
        let error = error.to_string().replace("line 1 column", "column");
        format!("the line is not one JSON object: {}", error.replace(char::is_control, "?"))
    })
}

#[derive(Clone, Debug)]
pub(crate) struct JsonLines {
    /// The key of each column.
    pub keys: Vec<String>,
    pub roles: Roles,
    /// A key that the first rows lack may still turn out to be a sign.
    pub awaits_sign: bool,
}

struct Object<'r, 'a> {
    keys: &'r [String],
    members: &'r Members<'a>,
}

impl Record for Object<'_, '_> {
    /// Spark leaves out the key of a null.
    fn cell(&self, column: usize) -> Cell<'_> {
        let member = self.members.iter().rfind(|(key, _)| *key == self.keys[column]);
        member.map_or(Cell::Null, |(_, cell)| cell.clone())
    }
}

impl JsonLines {
    /// Parses whole lines into `piece`, up to the first fault.
    pub(super) fn parse(&self, text: &[u8], context: &Context, piece: &mut Piece) {
        let mut members = Members::new();
        while piece.consumed < text.len() {
            let end = next_line(text, piece.consumed);
            let line = text[piece.consumed..end].trim_ascii();
            // Debezium follows a deletion with a tombstone, which is a bare null.
            if !matches!(line, b"" | b"null") {
                let outcome = split_object(line, &mut members).and_then(|()| {
                    self.watch_new_keys(&members, piece);
                    let object = Object { keys: &self.keys, members: &members };
                    record::read(&object, &self.roles, Change::INSERT, context, piece)
                });
                if let Err(fault) = outcome {
                    return piece.fault = Some(fault);
                }
            }
            (piece.consumed, piece.position) = (end, piece.position + 1);
        }
    }

    fn watch_new_keys(&self, members: &Members<'_>, piece: &mut Piece) {
        let is_new = |key: &str| self.awaits_sign && !self.keys.iter().any(|known| known == key);
        for (key, cell) in members.iter().filter(|(key, _)| is_new(key)) {
            let heading = Heading::new(key);
            let change = || Change::of(cell, heading.is_deleted_flag());
            if heading.is_sign() && change().is_some_and(|change| change.delta() < 0) {
                piece.see(Sighting::IgnoredDeletion);
            }
        }
    }
}
