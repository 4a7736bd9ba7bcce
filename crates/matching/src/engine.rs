//! The choice of algorithm.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// An algorithm for the pass. Each one but `Auto` runs alone, as a single linear sketch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// All the edges while they fit, and then a levelled sample of them. Behind it stand a greedy
    /// matching and the tuned sketch, or counters for all pairs where those are small enough.
    #[default]
    Auto,
    /// Assadi and Shah's two phases, with measured constants.
    Tuned,
    /// Assadi and Shah's algorithm, step for step.
    Paper,
    /// The earlier algorithm of Assadi, Khanna, Li and Yaroslavtsev.
    Akly,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Auto, Self::Tuned, Self::Paper, Self::Akly];

    /// The name that [`FromStr`] reads.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Tuned => "tuned",
            Self::Paper => "paper",
            Self::Akly => "akly",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().copied().find(|engine| engine.name() == name);
        known.ok_or_else(|| Error::parameter("engine", "auto, tuned, paper or akly", name))
    }
}
