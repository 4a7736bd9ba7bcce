//! The matching that is to be checked. A file's names are read as they are needed, and never held.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use edge_stream::{Source, WeightScale};
use serde::de::{DeserializeSeed, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use tempfile::SpooledData;

use crate::Error;
use crate::sketch_files::spool;

/// Enough of a file's start to show whether it is JSON.
const SAMPLE_BYTES: u64 = 4 << 10;

/// A matching in the input's names, perhaps with weights, that somebody says is one. In a bipartite
/// graph each pair is left, then right.
#[derive(Debug)]
pub struct Claim<'a>(Origin<'a>);

#[derive(Debug)]
enum Origin<'a> {
    Lists(&'a [(String, String)], &'a [String]),
    File(PathBuf, Content),
}

#[derive(Debug)]
enum Content {
    AtPath,
    /// What came through a pipe.
    Bytes(Arc<[u8]>),
    Spooled(File),
}

/// The weights come in the order of their pairs, but perhaps after them all.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    Pair(&'a str, &'a str),
    Weight(&'a str),
}

impl<'a> Claim<'a> {
    /// These pairs, with no word on their weights.
    #[must_use]
    pub fn pairs(pairs: &'a [(String, String)]) -> Self {
        Self::weighted(pairs, &[])
    }

    /// These pairs, and the weight of each as a decimal number.
    #[must_use]
    pub fn weighted(pairs: &'a [(String, String)], weights: &'a [String]) -> Self {
        Self(Origin::Lists(pairs, weights))
    }

    /// A list of pairs, or any output of `sketchmatch run`: plain, CSV, Parquet or JSON.
    ///
    /// # Errors
    /// If the file cannot be opened, or is a pipe that cannot be read.
    pub fn file(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        let open = |file: File| {
            if file.metadata()?.is_file() {
                return Ok(Content::AtPath);
            }
            Ok(match spool(file)?.into_inner() {
                SpooledData::InMemory(bytes) => Content::Bytes(bytes.into_inner().into()),
                SpooledData::OnDisk(file) => Content::Spooled(file),
            })
        };
        match File::open(&path).and_then(open) {
            Ok(content) => Ok(Self(Origin::File(path, content))),
            Err(cause) => Err(Error::Read { path, cause }),
        }
    }

    pub(super) fn for_each(&self, visit: &mut dyn FnMut(Entry<'_>)) -> Result<(), Error> {
        match &self.0 {
            Origin::File(path, content) => content.for_each(path, visit),
            Origin::Lists(pairs, weights) => {
                pairs.iter().for_each(|(u, v)| visit(Entry::Pair(u, v)));
                weights.iter().for_each(|weight| visit(Entry::Weight(weight)));
                Ok(())
            }
        }
    }

    pub(super) fn to_pairs(&self) -> Result<Vec<(String, String)>, Error> {
        let mut pairs = Vec::new();
        self.for_each(&mut |entry| {
            if let Entry::Pair(u, v) = entry {
                pairs.push((u.into(), v.into()));
            }
        })?;
        Ok(pairs)
    }

    /// The weights of the `size` pairs in units of `scale`, unless none is stated.
    pub(super) fn weights(
        &self,
        size: usize,
        scale: WeightScale,
    ) -> Result<Option<Vec<i64>>, Error> {
        let (mut weights, mut refused) = (Vec::new(), None);
        self.for_each(&mut |entry| {
            if let (Entry::Weight(text), None) = (entry, &refused) {
                match scale.units(text) {
                    Some(units) => weights.push(units),
                    None => refused = Some(text.to_owned()),
                }
            }
        })?;
        match (refused, weights.len()) {
            (Some(text), count) => Err(Error::Claim(format!(
                "pair {} of the matching has the weight `{text}`, which is no number in range",
                count + 1
            ))),
            (None, count) if count == size => Ok(Some(weights)),
            (None, 0) => Ok(None),
            (None, count) => {
                Err(Error::Claim(format!("the matching has {size} pairs, but weights for {count}")))
            }
        }
    }

    /// The names of one pair, for a message.
    pub(super) fn pair(&self, index: usize) -> Result<(String, String), Error> {
        let (mut found, mut count) = <((String, String), usize)>::default();
        self.for_each(&mut |entry| {
            if let Entry::Pair(u, v) = entry {
                if count == index {
                    found = (u.into(), v.into());
                }
                count += 1;
            }
        })?;
        Ok(found)
    }
}

impl Content {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        let mut file = match self {
            Self::Bytes(bytes) => return Ok(Box::new(Cursor::new(Arc::clone(bytes)))),
            Self::AtPath => File::open(path)?,
            Self::Spooled(file) => file.try_clone()?,
        };
        file.rewind()?;
        Ok(Box::new(file))
    }

    fn for_each(&self, path: &Path, visit: &mut dyn FnMut(Entry<'_>)) -> Result<(), Error> {
        let unreadable = |cause| Error::Read { path: path.into(), cause };
        let open = || self.open(path).map_err(unreadable);
        let mut sample = Vec::new();
        open()?.take(SAMPLE_BYTES).read_to_end(&mut sample).map_err(unreadable)?;
        if is_json(&sample) {
            let mut json = serde_json::Deserializer::from_reader(BufReader::new(open()?));
            return json.deserialize_map(Json::Object(visit)).and_then(|()| json.end()).map_err(
                |error| {
                    Error::Claim(format!(
                        "{} is not the output of `run --json`: {error}",
                        path.display()
                    ))
                },
            );
        }
        let source = match self {
            Self::AtPath => Source::path(path),
            _ => Source::reader(path.display().to_string(), open()?),
        };
        Ok(edge_stream::for_each_pair(source, |u, v, weight| {
            visit(Entry::Pair(u, v));
            weight.into_iter().for_each(|weight| visit(Entry::Weight(weight)));
            Ok(())
        })?)
    }
}

/// A list of pairs may start with the vertex `{` and a quoted name, but no colon follows them.
fn is_json(sample: &[u8]) -> bool {
    let after_key = || {
        let key = sample.trim_ascii_start().strip_prefix(b"{")?.trim_ascii_start();
        key.strip_prefix(b"\"")?.splitn(2, |&byte| byte == b'"').nth(1)
    };
    sample.starts_with(b"{\"")
        || after_key().is_some_and(|rest| rest.iter().find(|&&byte| byte != b' ') == Some(&b':'))
}

/// Hands on the entries at one place in the output of `run --json`.
enum Json<'a> {
    Object(&'a mut dyn FnMut(Entry<'_>)),
    Pairs(&'a mut dyn FnMut(Entry<'_>)),
    Weights(&'a mut dyn FnMut(Entry<'_>)),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a name is a string or a whole number")]
enum JsonName {
    Number(u64),
    Text(String),
}

impl JsonName {
    fn into_text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text,
        }
    }
}

impl<'de> DeserializeSeed<'de> for Json<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Json<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Self::Object(_)) { "an object" } else { "a list" })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (Self::Object(visit) | Self::Pairs(visit) | Self::Weights(visit)) = self;
        let mut has_pairs = false;
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "matching" if std::mem::replace(&mut has_pairs, true) => {
                    return Err(A::Error::duplicate_field("matching"));
                }
                "matching" => map.next_value_seed(Json::Pairs(visit))?,
                "weights" => map.next_value_seed(Json::Weights(visit))?,
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        if has_pairs { Ok(()) } else { Err(A::Error::missing_field("matching")) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        match self {
            Self::Object(visit) | Self::Pairs(visit) => {
                while let Some((u, v)) = list.next_element::<(JsonName, JsonName)>()? {
                    visit(Entry::Pair(&u.into_text(), &v.into_text()));
                }
            }
            // As text, since a float would lose digits.
            Self::Weights(visit) => {
                while let Some(weight) = list.next_element::<Box<RawValue>>()? {
                    visit(Entry::Weight(weight.get()));
                }
            }
        }
        Ok(())
    }
}
