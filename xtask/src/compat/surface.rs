//! The items that some libraries export, and the paths by which a user names them.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};
use serde_json::Value;

const PRELUDE: &str = "AsRef Clone Copy Default Eq ExactSizeIterator Fn FnMut FnOnce From Into \
    IntoIterator Iterator Option Ord PartialEq PartialOrd Send String Sync Unpin Vec";

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The name and the contents of an enum's variant, as serde writes it.
pub fn variant(value: &Value) -> (&str, &Value) {
    let entry = value.as_object().and_then(|object| object.iter().next());
    entry.map_or((text(value), &Value::Null), |(name, contents)| (name, contents))
}

/// The item with this id in a library's JSON, or null if it is private or another crate's.
pub fn item<'a>(library: &'a Value, id: &Value) -> &'a Value {
    &library["index"][id.to_string()]
}

pub struct Export<'a> {
    pub library: &'a Value,
    pub item: &'a Value,
    pub path: String,
}

#[derive(Default)]
pub struct Surface<'a> {
    pub exports: Vec<Export<'a>>,
    /// A public path for each path of a definition.
    public_paths: HashMap<Vec<&'a str>, String>,
    crates: Vec<&'a str>,
}

impl<'a> Surface<'a> {
    pub fn of(libraries: &'a [Value]) -> Self {
        let mut surface = Self::default();
        for library in libraries {
            let root = item(library, &library["root"]);
            surface.crates.push(text(&root["name"]));
            surface.add(library, &library["root"], text(&root["name"]).into());
        }
        surface
    }

    fn add(&mut self, library: &'a Value, id: &'a Value, path: String) {
        let found = item(library, id);
        if !found.is_null() {
            self.public_paths.entry(definition(library, id)).or_insert_with(|| path.clone());
        }
        self.exports.push(Export { library, item: found, path: path.clone() });
        self.add_members(library, found, &path);
    }

    fn add_members(&mut self, library: &'a Value, module: &'a Value, path: &str) {
        for id in list(&module["inner"]["module"]["items"]) {
            let member = item(library, id);
            match variant(&member["inner"]) {
                ("use", import) if import["is_glob"] == true => {
                    self.add_members(library, item(library, &import["id"]), path);
                }
                ("use", import) => {
                    self.add(library, &import["id"], format!("{path}::{}", text(&import["name"])));
                }
                _ => self.add(library, id, format!("{path}::{}", text(&member["name"]))),
            }
        }
    }

    /// How a user names the item with this id.
    pub fn path(&self, library: &Value, id: &Value) -> Result<String> {
        let segments = definition(library, id);
        Ok(match segments[..] {
            [first, ..] if self.crates.contains(&first) => {
                let path = self.public_paths.get(&segments[..]);
                path.with_context(|| format!("{} is private", segments.join("::")))?.clone()
            }
            ["core", "result", "Result"] => "Result".into(),
            ["core" | "alloc", .., name] if PRELUDE.split(' ').any(|it| it == name) => name.into(),
            // Other crates define things in private modules, and export them near the top.
            ["core" | "alloc" | "std", module, .., name] => format!("std::{module}::{name}"),
            ["serde_core", .., name] => format!("serde::{name}"),
            [first, .., name] => format!("{first}::{name}"),
            _ => bail!("an item has no path"),
        })
    }
}

fn definition<'a>(library: &'a Value, id: &Value) -> Vec<&'a str> {
    list(&library["paths"][id.to_string()]["path"]).iter().map(text).collect()
}
