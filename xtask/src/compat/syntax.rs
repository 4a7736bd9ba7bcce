//! Types, bounds and generics from rustdoc's JSON, as Rust source.

use anyhow::{Result, bail};
use serde_json::Value;

use super::surface::{Surface, list, text, variant};

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub surface: &'a Surface<'a>,
    pub library: &'a Value,
    /// What stands for `Self`.
    pub this: &'a str,
    /// What stands for an elided lifetime.
    pub elided: &'a str,
}

/// The parameters of an item, and of those around it.
#[derive(Clone, Default, PartialEq)]
pub struct Generics {
    pub lifetimes: Vec<String>,
    /// Each type or constant, as it is declared and as it is passed.
    pub others: Vec<(String, String)>,
    pub predicates: Vec<String>,
}

impl Generics {
    pub fn and(mut self, inner: &Self) -> Self {
        self.lifetimes.extend_from_slice(&inner.lifetimes);
        self.others.extend_from_slice(&inner.others);
        self.predicates.extend_from_slice(&inner.predicates);
        self
    }

    /// Makes each type outlive each lifetime, which a signature implies and a `where` does not.
    pub fn outliving(mut self) -> Self {
        for (name, _) in self.others.iter().filter(|(declared, passed)| declared == passed) {
            self.predicates.extend(self.lifetimes.iter().map(|it| format!("{name}: {it}")));
        }
        self
    }

    pub fn declaration(&self) -> String {
        angled("", self.lifetimes.iter().chain(self.others.iter().map(|other| &other.0)))
    }

    pub fn arguments(&self) -> String {
        angled("", self.lifetimes.iter().chain(self.others.iter().map(|other| &other.1)))
    }

    pub fn turbofish(&self) -> String {
        angled("::", self.others.iter().map(|other| &other.1))
    }

    pub fn clause(&self) -> String {
        let keyword = if self.predicates.is_empty() { "" } else { " where " };
        format!("{keyword}{}", self.predicates.join(", "))
    }
}

pub fn angled<'a>(prefix: &str, items: impl IntoIterator<Item = &'a String>) -> String {
    let items: Vec<&str> = items.into_iter().map(String::as_str).collect();
    if items.is_empty() { String::new() } else { format!("{prefix}<{}>", items.join(", ")) }
}

fn each(values: &Value, write: impl Fn(&Value) -> Result<String>) -> Result<Vec<String>> {
    list(values).iter().map(write).collect()
}

impl Syntax<'_> {
    pub fn kind(self, value: &Value) -> Result<String> {
        Ok(match variant(value) {
            ("generic", name) if name == "Self" => self.this.into(),
            ("primitive", name) if name == "never" => "!".into(),
            ("generic" | "primitive", name) => text(name).into(),
            ("resolved_path", path) => self.path(path, &[])?,
            ("tuple", kinds) => {
                format!("({})", each(kinds, |kind| Ok(self.kind(kind)? + ","))?.join(" "))
            }
            ("slice", kind) => format!("[{}]", self.kind(kind)?),
            ("array", array) => {
                format!("[{}; {}]", self.kind(&array["type"])?, text(&array["len"]))
            }
            ("borrowed_ref", reference) => {
                let lifetime = self.lifetime(&reference["lifetime"]);
                let access = if reference["is_mutable"] == true { "mut " } else { "" };
                let target = self.kind(&reference["type"])?;
                let target = if target.contains(" + ") { format!("({target})") } else { target };
                format!("&{lifetime} {access}{target}").replacen("&'_ ", "&", 1)
            }
            ("impl_trait", bounds) => format!("impl {}", self.bounds(bounds)?),
            ("dyn_trait", object) => {
                let mut parts = each(&object["traits"], |part| self.trait_bound(part))?;
                let lifetime = Some(&object["lifetime"]).filter(|lifetime| !lifetime.is_null());
                parts.extend(lifetime.map(|lifetime| self.lifetime(lifetime)));
                format!("dyn {}", parts.join(" + "))
            }
            ("qualified_path", path) => {
                let (owner, name) = (self.kind(&path["self_type"])?, text(&path["name"]));
                format!("<{owner} as {}>::{name}", self.path(&path["trait"], &[])?)
            }
            (other, _) => bail!("a type of the kind {other} has no spelling yet"),
        })
    }

    /// ` -> Type`, or nothing for a function that returns nothing.
    pub fn output(self, value: &Value) -> Result<String> {
        Ok(if value.is_null() { String::new() } else { format!(" -> {}", self.kind(value)?) })
    }

    fn lifetime(self, value: &Value) -> String {
        value.as_str().filter(|&name| name != "'_").unwrap_or(self.elided).into()
    }

    /// A path with its arguments, and then these `bindings` of associated types.
    pub fn path(self, path: &Value, bindings: &[String]) -> Result<String> {
        let name = self.surface.path(self.library, &path["id"])?;
        let (kind, arguments) = variant(&path["args"]);
        if kind == "parenthesized" {
            let inner = Self { elided: "'_", ..self };
            let inputs = each(&arguments["inputs"], |input| inner.kind(input))?.join(", ");
            return Ok(format!("{name}({inputs}){}", inner.output(&arguments["output"])?));
        }
        let given = each(&arguments["args"], |argument| match variant(argument) {
            ("lifetime", name) => Ok(self.lifetime(name)),
            ("const", constant) => Ok(text(&constant["expr"]).into()),
            (_, kind) => self.kind(kind),
        })?;
        let constraints = each(&arguments["constraints"], |constraint| {
            let name = text(&constraint["name"]);
            Ok(match variant(&constraint["binding"]) {
                ("equality", term) => format!("{name} = {}", self.kind(&term["type"])?),
                (_, bounds) => format!("{name}: {}", self.bounds(bounds)?),
            })
        })?;
        Ok(name + &angled("", given.iter().chain(&constraints).chain(bindings)))
    }

    fn trait_bound(self, bound: &Value) -> Result<String> {
        let binder = each(&bound["generic_params"], |param| Ok(text(&param["name"]).into()))?;
        let maybe = if bound["modifier"] == "maybe" { "?" } else { "" };
        Ok(format!("{}{maybe}{}", angled("for", &binder), self.path(&bound["trait"], &[])?))
    }

    pub fn bounds(self, bounds: &Value) -> Result<String> {
        let bounds = each(bounds, |bound| match variant(bound) {
            ("outlives", name) => Ok(self.lifetime(name)),
            ("use", captured) => {
                let names = each(captured, |name| Ok(self.lifetime(variant(name).1)))?;
                Ok(format!("use<{}>", names.join(", ")))
            }
            (_, bound) => self.trait_bound(bound),
        })?;
        Ok(bounds.join(" + "))
    }

    pub fn generics(self, value: &Value) -> Result<Generics> {
        let mut generics = Generics::default();
        for param in list(&value["params"]) {
            let name = text(&param["name"]).to_owned();
            match variant(&param["kind"]) {
                ("lifetime", lifetime) => {
                    let longer = |other| format!("{name}: {}", text(other));
                    generics.predicates.extend(list(&lifetime["outlives"]).iter().map(longer));
                    generics.lifetimes.push(name);
                }
                ("const", constant) => {
                    let declared = format!("const {name}: {}", self.kind(&constant["type"])?);
                    generics.others.push((declared, name));
                }
                // An `impl Trait` argument is spelled where it is used.
                (_, kind) if kind["is_synthetic"] == true => {}
                (_, kind) => {
                    let bounds = self.bounds(&kind["bounds"])?;
                    generics
                        .predicates
                        .extend((!bounds.is_empty()).then(|| format!("{name}: {bounds}")));
                    generics.others.push((name.clone(), name));
                }
            }
        }
        for predicate in list(&value["where_predicates"]) {
            let ("bound_predicate", bound) = variant(predicate) else {
                bail!("a predicate of this kind has no spelling yet");
            };
            let (kind, bounds) = (self.kind(&bound["type"])?, self.bounds(&bound["bounds"])?);
            generics.predicates.push(format!("{kind}: {bounds}"));
        }
        Ok(generics)
    }
}
