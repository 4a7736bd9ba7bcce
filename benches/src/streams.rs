//! The streams that benchmarks and experiments share, as `gen` arguments.

use anyhow::Result;

use crate::workshop::Workshop;

/// Graphs of about 30M edges on 131072 vertices.
pub const DENSE_FAMILIES: [(&str, &str); 4] = [
    ("hubs", "hard --alpha 16 --density 0.094"),
    ("hubs and a clique", "hard --alpha 16 --layer cliques:1,2900,1"),
    ("Kronecker", "kronecker --edges 30M --planted 0"),
    ("dense", "dense --density 0.0035"),
];
pub const DENSE_STREAM: &str = "--vertices 131072 --churn 3M";

/// The vertex counts of the natural graphs.
pub const MEDIUM: u64 = 500_000;
pub const LARGE: u64 = 3_000_000;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    PowerLaw,
    Ratings,
    Mesh,
    Kronecker,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::PowerLaw => "power-law",
            Self::Ratings => "ratings",
            Self::Mesh => "mesh",
            Self::Kronecker => "Kronecker",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Natural {
    pub family: Family,
    pub vertices: u64,
    pub edges_per_vertex: u64,
    pub is_sorted: bool,
    pub is_window: bool,
}

impl Natural {
    /// 16 edges a vertex, shuffled, with no deletion.
    pub fn new(family: Family, vertices: u64) -> Self {
        Self { family, vertices, edges_per_vertex: 16, is_sorted: false, is_window: false }
    }

    pub fn edges(self) -> u64 {
        self.vertices * self.edges_per_vertex
    }

    pub fn arguments(self) -> String {
        let family = self.family.name().to_lowercase();
        let options = [
            (self.family == Family::Kronecker, " --planted 0"),
            (self.is_sorted, " --order sorted"),
            (self.is_window, " --expire 0.3"),
        ];
        let options: String = options.iter().filter(|option| option.0).map(|it| it.1).collect();
        format!("{family} --vertices {} --edges {}{options}", self.vertices, self.edges())
    }

    pub fn file(self, workshop: &Workshop) -> Result<String> {
        workshop.input(&self.arguments())
    }

    pub fn name(self) -> String {
        let sorted = if self.is_sorted { ", sorted" } else { "" };
        let window = if self.is_window { ", window" } else { "" };
        let (vertices, edges) = (short(self.vertices), short(self.edges()));
        format!("{}, {vertices} vertices, {edges} edges{sorted}{window}", self.family.name())
    }
}

pub fn short(count: u64) -> String {
    let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (size, unit) = units.into_iter().find(|unit| count as f64 >= unit.0).unwrap_or((1.0, ""));
    format!("{}{unit}", (count as f64 / size * 10.0).round() / 10.0)
}
