//! The result of decoding.

use std::fmt;

use sketch_primitives::Edge;

use crate::{Certificate, Engine, Weighted};

/// A matching, and what is known about how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The matching, in ascending order.
    pub edges: Vec<Edge>,
    /// No matching of the graph is larger than this.
    pub upper_bound: u64,
    /// Whether the matching is proved maximum: it meets the upper bound, and no edge of it is
    /// [unchecked](Warning::UncheckedEdges).
    pub exact: bool,
    /// The guarantee in force: the matching has at least μ/α edges, or min(μ, K)/α under
    /// [`Config::max_matching`](crate::Config::max_matching). It is 1 for an exact answer, and
    /// `None` if the stream broke the plan's promise.
    pub alpha: Option<f64>,
    /// The proof of an exact answer.
    pub certificate: Option<Certificate>,
    /// The engine that ran.
    pub engine: Engine,
    /// The size of the state that the stream was reduced to.
    pub sketch_bytes: u64,
    /// The plan's vertex count, or else one more than the largest id.
    pub vertices: u32,
    /// The updates in one pass, self-loops included.
    pub updates: u64,
    /// The updates that were skipped because both ends were the same.
    pub self_loops: u64,
    /// The number of passes made.
    pub passes: u32,
    /// What was odd about the stream.
    pub warnings: Vec<Warning>,
    /// The weights, from [`WeightedPasses`](crate::WeightedPasses). With them `exact` means best for
    /// the objective, `alpha` compares weights, and the certificate is in here.
    pub weighted: Option<Weighted>,
}

/// Something about the stream that its owner should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Some pairs were deleted more often than inserted. They are not edges.
    #[non_exhaustive]
    OverDeleted {
        /// How many were seen. A sketch sees only a sample.
        pairs: u64,
        /// The smallest one seen.
        example: Edge,
    },
    /// Edges are repeated more often than the plan can count.
    TooManyRepeats,
    /// For one of the reasons above, the matching may be smaller than μ/α.
    GuaranteeWithdrawn,
    /// As [`Self::OverDeleted`], but seen only in a sum of counts, which names no pair. It too can
    /// withdraw the guarantee.
    HiddenOverDeletion,
    /// The matching meets the upper bound, but with edges from a sketch's second phase, which an
    /// unseen over-deletion can make false. It is not called exact until a pass has counted them.
    UncheckedEdges,
    /// Deletions took most of a sample that had no [linear sketch](crate::Config::linear_sketch)
    /// behind it.
    SampleDepleted,
    /// The passes have nearly stopped gaining on the upper bound.
    #[non_exhaustive]
    Stalled {
        /// A budget, in bytes, in which they can finish.
        budget: u64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OverDeleted { pairs, example } => {
                let (u, v) = example.ends();
                write!(formatter, "the pair {u} {v} is deleted more often than inserted")?;
                if *pairs > 1 {
                    write!(formatter, ", as are at least {} more", pairs - 1)?;
                }
                formatter.write_str("; such a pair is not an edge")
            }
            Self::HiddenOverDeletion => formatter.write_str(
                "some pair is deleted more often than inserted, though the sketch cannot tell \
                 which; such a pair is not an edge",
            ),
            Self::UncheckedEdges => formatter.write_str(
                "the matching meets the upper bound, but it is not proved maximum until another \
                 pass has checked the edges from the sketch's second phase",
            ),
            Self::SampleDepleted => formatter.write_str(
                "deletions took most of the sampled edges; a linear sketch would find more",
            ),
            Self::Stalled { budget } => write!(
                formatter,
                "the passes have stalled, and may take very long; a memory budget of {}MiB can finish",
                budget.div_ceil(1 << 20)
            ),
            Self::TooManyRepeats => formatter.write_str(
                "edges are repeated more often than this sketch can count; raise the maximum \
                 multiplicity",
            ),
            Self::GuaranteeWithdrawn => formatter.write_str(
                "the guarantee on the matching's size is withdrawn; the akly engine checks every \
                 edge and its count, and more passes give an exact answer",
            ),
        }
    }
}
