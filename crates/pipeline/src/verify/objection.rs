//! The reasons to reject a matching or its certificate.

use std::fmt;

use matching::Objective;

/// Why a matching is not accepted. It displays as a sentence in the input's names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objection {
    /// This pair joins a vertex to itself, or reuses a vertex of an earlier pair.
    NotDisjoint(String, String),
    /// This pair has this net count, which is not positive.
    NotAnEdge(String, String, i64),
    /// The certificate lists this vertex twice.
    ListedTwice(String),
    /// The certificate's bound is not the matching's size.
    NotTight {
        /// The matching's size.
        size: usize,
        /// The certificate's bound.
        bound: usize,
    },
    /// An edge, named if it could be found, is outside the parts and misses the barrier.
    Uncovered(Option<(String, String)>),
    /// Too many over-deleted pairs cross the certificate to rule out an edge among them.
    CannotTell,
    /// This pair is no edge of this weight, which the matching states or its duals imply.
    NotThatWeight(String, String, String),
    /// The duals do not add up to the matching's weight.
    #[non_exhaustive]
    WeightNotTight {
        /// The matching's weight, if it states one.
        weight: Option<String>,
        /// The certificate's bound for a matching of that size.
        bound: String,
    },
    /// The duals do not cover an edge, which is given with its weight if it could be found.
    Undervalued(Option<(String, String, String)>),
    /// The certificate breaks this rule of its format, so it proves nothing.
    Unsound(&'static str),
    /// The certificate is for this objective, or for none, and another was asked for.
    OtherObjective(Option<Objective>),
    /// The certificate rounds the weights to this many decimals, which nobody asked for.
    OtherPrecision(i16),
}

impl fmt::Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const FAILS: &str = "the certificate does not hold";
        const UNCOVERED: &str = "neither touches its barrier nor lies inside one of its parts";
        match self {
            Self::NotDisjoint(u, v) => write!(f, "the pair {u} {v} uses a vertex a second time"),
            Self::NotAnEdge(u, v, 0) => write!(f, "the pair {u} {v} is not an edge of the graph"),
            Self::NotAnEdge(u, v, count) => {
                write!(f, "the pair {u} {v} is not an edge of the graph: its net count is {count}")
            }
            Self::ListedTwice(vertex) => write!(f, "the certificate lists vertex {vertex} twice"),
            Self::NotTight { size, bound } => {
                write!(f, "the matching has size {size}, but the certificate's bound is {bound}")
            }
            Self::Uncovered(Some((u, v))) => write!(f, "{FAILS}: the edge {u} {v} {UNCOVERED}"),
            Self::Uncovered(None) => write!(f, "{FAILS}: an edge {UNCOVERED}"),
            Self::CannotTell => f.write_str(
                "cannot tell whether the certificate holds: too many of the pairs that cross it \
                 are deleted more often than inserted",
            ),
            Self::NotThatWeight(u, v, weight) => {
                write!(f, "the pair {u} {v} is not an edge of the graph with weight {weight}")
            }
            Self::WeightNotTight { weight: Some(weight), bound } => {
                write!(f, "the matching weighs {weight}, but the certificate's bound is {bound}")
            }
            Self::WeightNotTight { weight: None, bound } => {
                write!(f, "the matching does not meet the certificate's bound of {bound}")
            }
            Self::Undervalued(Some((u, v, weight))) => {
                write!(f, "{FAILS}: its duals do not cover the edge {u} {v} of weight {weight}")
            }
            Self::Undervalued(None) => write!(f, "{FAILS}: its duals do not cover every edge"),
            Self::Unsound(rule) => write!(f, "{FAILS}: {rule}"),
            Self::OtherObjective(objective) => {
                let flags = match objective {
                    None => "no weight flag",
                    Some(Objective::Largest) => "--largest",
                    Some(Objective::Cheapest) => "--minimize",
                    Some(_) => "--weighted alone",
                };
                write!(f, "the certificate proves something else: it is from a run with {flags}")
            }
            Self::OtherPrecision(decimals) => write!(
                f,
                "the certificate is for weights that are rounded to {decimals} decimals; give \
                 --weight-decimals {decimals} if that is what you want to check"
            ),
        }
    }
}
