//! A small library is recorded, and then changed in ways that do and do not break its users.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use super::{JSON_FLAGS, allow_json, program, read_json};

const LIBRARY: &str = "
    mod inner {
        #[derive(Clone, Debug)] pub struct Closed { pub size: u32 }
        #[non_exhaustive] pub struct Open { pub share: f64 }
        pub struct Opaque<T>(Vec<T>);
        impl<T: Clone> Opaque<T> {
            pub const fn new() -> Self { Self(Vec::new()) }
            pub fn first(&self, _name: &str) -> Option<&T> { None }
        }
    }
    pub use inner::{Closed, Opaque, Open};
    pub enum Side { Left, Right }
    #[non_exhaustive] pub enum Error { Range { index: u64 }, Io(std::io::Error) }
    pub trait Store { type Key: Copy; fn len(&self) -> usize; }
    pub const LIMIT: u16 = 7;
    pub fn solve(_edges: &[(u32, u32)]) -> Result<u32, Error> { Ok(0) }
";

const BREAKS: [(&str, &str); 18] = [
    ("pub fn solve", "fn solve"),
    ("Opaque, Open}", "Opaque}"),
    ("&[(u32, u32)]", "&[(u64, u64)]"),
    ("Result<u32, Error>", "Result<u64, Error>"),
    ("pub size: u32", "pub size: u32, pub more: u8"),
    ("pub size: u32", "pub size: u32, hidden: u8"),
    ("pub share: f64", "pub share: f32"),
    ("Left, Right", "Left, Right, Both"),
    ("Left, Right", "Right, Left"),
    ("index: u64", "index: u64, limit: u64"),
    ("Clone, Debug", "Debug"),
    ("pub share: f64", "pub share: f64, shared: std::rc::Rc<u8>"),
    ("pub const fn", "pub fn"),
    ("T: Clone", "T: Copy"),
    ("first(&self, _name: &str) -> Option<&T>", "first<'a>(&'a self, _: &'a str) -> Option<&'a T>"),
    ("type Key: Copy;", "type Key: Copy; fn clear(&mut self);"),
    ("Key: Copy", "Key"),
    ("LIMIT: u16", "LIMIT: u32"),
];

const ADDITIONS: [(&str, &str); 6] = [
    ("pub share: f64", "pub share: f64, pub more: u8"),
    ("Io(std::io::Error)", "Io(std::io::Error), Stopped"),
    ("type Key: Copy;", "type Key: Copy; fn clear(&mut self) {}"),
    ("inner", "moved"),
    ("T: Clone", "T"),
    ("pub const LIMIT", "pub fn extra() {} pub const LIMIT"),
];

/// Runs a tool on this source, and gives whether it accepts it.
fn accepts(directory: &TempDir, mut tool: Command, name: &str, source: &str) -> bool {
    let file = format!("{name}.rs");
    fs::write(directory.path().join(&file), source).unwrap();
    tool.args([&file, "--edition=2024", "--crate-type=lib"]).current_dir(directory.path());
    tool.output().unwrap().status.success()
}

#[test]
fn each_break_is_found_and_no_addition_is() {
    let (directory, mut rustdoc) = (TempDir::new().unwrap(), Command::new("rustdoc"));
    allow_json(&mut rustdoc).args(JSON_FLAGS);
    assert!(accepts(&directory, rustdoc, "subject", LIBRARY));
    let user = program::write(&[read_json(&directory.path().join("doc/subject.json")).unwrap()]);

    let rustc = |arguments: &[&str]| {
        let mut rustc = Command::new("rustc");
        rustc.arg("--emit=metadata").args(arguments);
        rustc
    };
    let still_compiles = |(old, new): (&str, &str)| {
        assert!(LIBRARY.contains(old));
        assert!(accepts(&directory, rustc(&[]), "subject", &LIBRARY.replace(old, new)), "{new}");
        accepts(&directory, rustc(&["--extern=subject=libsubject.rmeta"]), "user", &user)
    };
    for change in ADDITIONS {
        assert!(still_compiles(change), "{change:?} breaks:\n{user}");
    }
    for change in BREAKS {
        assert!(!still_compiles(change), "{change:?} passes:\n{user}");
    }
}
