//! Parses a certificate as its bytes come, so that neither the file nor its names are held.

use std::fmt;

use edge_stream::Side;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{ALONE, BARRIER, FORMAT, OBJECTIVES, VERSION, WEIGHTED_FORMAT};
use super::{Certificate, Duals, Key, Proof, Set, VertexIndex};
use crate::Objection;

const BARRIER_KEYS: &[&str] = &["barrier", "parts"];
const DUAL_KEYS: &[&str] = &["objective", "decimals", "bonus", "duals", "sets"];

pub(super) fn file<'de, R: serde_json::de::Read<'de>>(
    mut json: serde_json::Deserializer<R>,
) -> serde_json::Result<Certificate> {
    let draft = Draft::parse(&mut json)?;
    json.end()?;
    require(&draft.keys, &["format", "version"])?;
    draft.finish()
}

/// Unlike a file, the value need not state its format and version.
impl<'de> Deserialize<'de> for Certificate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Draft::parse(deserializer)?.finish()
    }
}

#[derive(Default)]
struct Draft {
    keys: Vec<String>,
    is_weighted: bool,
    vertices: VertexIndex,
    groups: Vec<u32>,
    flaw: Option<Objection>,
    bound: usize,
    objective: String,
    decimals: i16,
    bonus: i128,
    of_vertices: Vec<i128>,
    sets: Vec<Set>,
}

impl Draft {
    fn parse<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut draft = Self::default();
        draft.at(Place::File).deserialize(deserializer).map(|()| draft)
    }

    fn at(&mut self, place: Place) -> Cursor<'_> {
        Cursor { draft: self, place }
    }

    fn finish<E: Error>(mut self) -> Result<Certificate, E> {
        let [own, foreign] =
            if self.is_weighted { [DUAL_KEYS, BARRIER_KEYS] } else { [BARRIER_KEYS, DUAL_KEYS] };
        require(&self.keys, own)?;
        // Both kinds of list put vertices in groups, so one would spoil the other's bound.
        if let Some(key) = self.keys.iter().find(|key| foreign.contains(&key.as_str())) {
            return Err(E::custom(format_args!("its format has no key `{key}`")));
        }
        let proof = if self.is_weighted {
            let known = OBJECTIVES.iter().find(|(_, name)| *name == self.objective);
            let &(objective, _) = known
                .ok_or_else(|| E::custom("its objective is not heaviest, largest or cheapest"))?;
            self.of_vertices.resize(self.groups.len(), 0);
            let Self { decimals, bonus, of_vertices, sets, .. } = self;
            Proof::Duals(Duals { objective, decimals, bonus, of_vertices, sets })
        } else {
            Proof::Barrier { bound: self.bound }
        };
        Ok(Certificate { vertices: self.vertices, groups: self.groups, flaw: self.flaw, proof })
    }

    fn slot(&mut self, vertex: &Vertex) -> usize {
        let slot = self.vertices.add(Key::new(&vertex.name, vertex.side));
        self.groups.resize(self.vertices.count() as usize, ALONE);
        slot as usize
    }

    fn put_in_group(&mut self, vertex: Vertex, group: u32) {
        let slot = self.slot(&vertex);
        if std::mem::replace(&mut self.groups[slot], group) != ALONE {
            self.flaw.get_or_insert(Objection::ListedTwice(vertex.name));
        }
    }

    fn set_dual(&mut self, vertex: Vertex, dual: i128) {
        let slot = self.slot(&vertex);
        self.of_vertices.resize(self.groups.len(), 0);
        if std::mem::replace(&mut self.of_vertices[slot], dual) != 0 {
            self.flaw.get_or_insert(Objection::ListedTwice(vertex.name));
        }
    }

    /// A newer version may have another shape, so the header is judged as soon as it comes.
    fn read_entry<'de, A: MapAccess<'de>>(
        &mut self,
        key: &str,
        map: &mut A,
    ) -> Result<(), A::Error> {
        match key {
            "format" => match map.next_value::<String>()?.as_str() {
                FORMAT => {}
                WEIGHTED_FORMAT => self.is_weighted = true,
                _ => return Err(A::Error::custom(format_args!("its format is not {FORMAT}"))),
            },
            "version" => match map.next_value()? {
                VERSION => {}
                version => {
                    return Err(A::Error::custom(format_args!(
                        "it has version {version}, and this sketchmatch reads version {VERSION}"
                    )));
                }
            },
            "barrier" => map.next_value_seed(self.at(Place::Group(BARRIER)))?,
            "parts" => map.next_value_seed(self.at(Place::Parts))?,
            "objective" => self.objective = map.next_value()?,
            "decimals" => self.decimals = map.next_value()?,
            "bonus" => self.bonus = map.next_value()?,
            "duals" => map.next_value_seed(self.at(Place::Duals))?,
            "sets" => map.next_value_seed(self.at(Place::Sets))?,
            _ => _ = map.next_value::<IgnoredAny>()?,
        }
        Ok(())
    }
}

fn require<E: Error>(keys: &[String], wanted: &[&'static str]) -> Result<(), E> {
    let missing = wanted.iter().find(|&wanted| !keys.iter().any(|key| key == wanted));
    missing.map_or(Ok(()), |key| Err(E::missing_field(key)))
}

/// Adds the value at one place in the file to the draft.
struct Cursor<'a> {
    draft: &'a mut Draft,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    File,
    /// The vertices of the barrier, a part or a set.
    Group(u32),
    Parts,
    Duals,
    Sets,
    Set,
}

impl<'de> DeserializeSeed<'de> for Cursor<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.place {
            Place::File | Place::Set => deserializer.deserialize_map(self),
            _ => deserializer.deserialize_seq(self),
        }
    }
}

impl<'de> Visitor<'de> for Cursor<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_object = matches!(self.place, Place::File | Place::Set);
        f.write_str(if is_object { "an object" } else { "a list" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self { draft, place } = self;
        match place {
            Place::Group(group) => {
                let mut size = 0;
                while let Some(vertex) = list.next_element()? {
                    draft.put_in_group(vertex, group);
                    size += 1;
                }
                draft.bound += if group == BARRIER { size } else { size / 2 };
            }
            Place::Parts => {
                // A part is known by the first slot that it fills, so empty ones take no number.
                let next = |draft: &Draft| Place::Group(draft.vertices.count());
                while list.next_element_seed(draft.at(next(draft)))?.is_some() {}
            }
            Place::Duals => {
                while let Some((vertex, dual)) = list.next_element()? {
                    draft.set_dual(vertex, dual);
                }
            }
            Place::Sets => while list.next_element_seed(draft.at(Place::Set))?.is_some() {},
            Place::File | Place::Set => return Err(A::Error::custom("expected an object")),
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self { draft, place } = self;
        let (mut keys, mut set) = (Vec::new(), Set::default());
        let group = Place::Group(draft.sets.len() as u32);
        while let Some(key) = map.next_key::<String>()? {
            if keys.contains(&key) {
                return Err(A::Error::custom(format_args!("duplicate field `{key}`")));
            }
            match (place, key.as_str()) {
                (Place::File, key) => draft.read_entry(key, &mut map)?,
                (_, "dual") => set.dual = map.next_value()?,
                (_, "parent") => set.parent = map.next_value()?,
                (_, "vertices") => map.next_value_seed(draft.at(group))?,
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
            keys.push(key);
        }
        if matches!(place, Place::File) {
            draft.keys = keys;
            return Ok(());
        }
        draft.sets.push(set);
        require(&keys, &["dual", "parent", "vertices"])
    }
}

/// A vertex by name, with its side if the graph is bipartite.
struct Vertex {
    name: String,
    side: Option<Side>,
}

impl<'de> Deserialize<'de> for Vertex {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(VertexVisitor)
    }
}

struct VertexVisitor;

impl<'de> Visitor<'de> for VertexVisitor {
    type Value = Vertex;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name, {\"left\": name} or {\"right\": name}")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Vertex, E> {
        Ok(Vertex { name: name.into(), side: None })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vertex, A::Error> {
        let (key, name) = map.next_entry::<String, String>()?.unwrap_or_default();
        match key.as_str() {
            "left" => Ok(Vertex { name, side: Some(Side::Left) }),
            "right" => Ok(Vertex { name, side: Some(Side::Right) }),
            _ => Err(A::Error::invalid_type(serde::de::Unexpected::Map, &self)),
        }
    }
}
