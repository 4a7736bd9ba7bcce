//! From what the user asks for to every dimension of the sketch.

use crate::config::Size;
use crate::engines::{akly, auto, paper, tuned};
use crate::footprint::{Footprint, Solver};
use crate::{Config, Engine, Error};

/// One engine's dimensions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Layout {
    Auto(auto::Layout),
    Tuned(tuned::Layout),
    Paper(Box<paper::Layout>),
    Akly(akly::Layout),
}

impl Layout {
    fn named(config: &Config, vertices: u32, alpha: f64) -> Result<Self, Error> {
        match config.engine {
            Engine::Auto | Engine::Tuned => {
                tuned::Layout::new(config, vertices, alpha).map(Self::Tuned)
            }
            Engine::Paper => {
                let layout = paper::Layout::new(
                    vertices,
                    alpha,
                    config.max_matching,
                    config.paper_constants,
                )?;
                Ok(Self::Paper(layout.into()))
            }
            Engine::Akly if config.max_multiplicity > akly::MAX_MULTIPLICITY => {
                let requirement = format!("at most {} for akly", akly::MAX_MULTIPLICITY);
                Err(Error::parameter("max_multiplicity", requirement, config.max_multiplicity))
            }
            Engine::Akly => {
                Ok(Self::Akly(akly::Layout::new(vertices, alpha, config.max_matching)?))
            }
        }
    }

    pub(crate) fn footprint(&self) -> Footprint {
        match self {
            Self::Auto(layout) => layout.footprint(),
            Self::Tuned(layout) => layout.footprint(),
            Self::Paper(layout) => layout.footprint(),
            Self::Akly(layout) => layout.footprint(),
        }
    }
}

/// Every dimension of a sketch, and the guarantee that they buy.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) vertices: Option<u32>,
    pub(crate) alpha: Option<f64>,
    pub(crate) max_matching: Option<u64>,
    pub(crate) max_multiplicity: u32,
    pub(crate) seed: u64,
    pub(crate) peak_bytes: u128,
    pub(crate) layout: Layout,
}

impl Plan {
    pub(crate) fn new(config: &Config, solver: Solver) -> Result<Self, Error> {
        config.check()?;
        let (layout, alpha) = if config.engine == Engine::Auto {
            let (layout, alpha) = auto::Layout::new(config, solver)?;
            (Layout::Auto(layout), alpha)
        } else {
            let vertices = config.vertices.ok_or(Error::VerticesNeeded)?;
            let at = |alpha| Layout::named(config, vertices, alpha);
            let alpha = match config.size {
                Size::Alpha(alpha) => alpha,
                Size::Memory(budget) => best_alpha(config, budget, |alpha| {
                    Ok(at(alpha)?.footprint().peak(vertices, solver))
                })?,
            };
            (at(alpha)?, Some(alpha))
        };

        let footprint = layout.footprint();
        let needed = footprint.peak(config.vertices.unwrap_or(u32::MAX), solver);
        let peak_bytes = match (config.size, &layout) {
            (Size::Memory(budget), Layout::Auto(_)) if config.vertices.is_none() => budget.into(),
            // Room for the solver to hold more edges at once, which saves it rounds.
            (Size::Memory(budget), _) => {
                needed.saturating_add(footprint.edges * 8).min(budget.into())
            }
            (Size::Alpha(_), _) => needed.saturating_add(footprint.state / 4),
        };
        let &Config { vertices, max_matching, max_multiplicity, seed, .. } = config;
        Ok(Self { vertices, alpha, max_matching, max_multiplicity, seed, peak_bytes, layout })
    }

    /// The algorithm.
    #[must_use]
    pub fn engine(&self) -> Engine {
        match self.layout {
            Layout::Auto(_) => Engine::Auto,
            Layout::Tuned(_) => Engine::Tuned,
            Layout::Paper(_) => Engine::Paper,
            Layout::Akly(_) => Engine::Akly,
        }
    }

    /// The number of vertices, if it was given.
    #[must_use]
    pub fn vertices(&self) -> Option<u32> {
        self.vertices
    }

    /// The guarantee for any stream that keeps the plan's promises. Without a vertex count there
    /// is none: `auto` is then exact, or stops with [`Error::VerticesNeeded`].
    #[must_use]
    pub fn alpha(&self) -> Option<f64> {
        self.alpha
    }

    /// The K of the promise min(μ, K)/α, if one was set.
    #[must_use]
    pub fn max_matching(&self) -> Option<u64> {
        self.max_matching
    }

    /// The largest net count that an edge is promised to have.
    #[must_use]
    pub fn max_multiplicity(&self) -> u32 {
        self.max_multiplicity
    }

    /// The seed.
    #[must_use]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The size of the sketch. For `auto` it is the most that the sketch can grow to.
    #[must_use]
    pub fn sketch_bytes(&self) -> u128 {
        self.layout.footprint().state
    }

    /// The most memory that the sketch and its decoding take together.
    #[must_use]
    pub fn peak_bytes(&self) -> u128 {
        self.peak_bytes
    }

    /// The sketch's parts, each with its size in bytes. The names are for people to read.
    #[must_use]
    pub fn parts(&self) -> Vec<(&'static str, u128)> {
        match &self.layout {
            Layout::Auto(layout) => layout.parts(),
            Layout::Tuned(layout) => layout.parts(),
            Layout::Paper(layout) => layout.parts(),
            Layout::Akly(layout) => layout.parts(),
        }
    }
}

/// About the least α, to three digits, whose `peak` is within `budget`.
pub(crate) fn best_alpha(
    config: &Config,
    budget: u64,
    peak: impl Fn(f64) -> Result<u128, Error>,
) -> Result<f64, Error> {
    // Past μ itself, a larger α promises nothing less: one edge.
    let largest = f64::from(config.vertices.unwrap_or(0) / 2).max(tuned::LEAST_ALPHA);
    let least = if config.engine == Engine::Akly { 1.0 } else { tuned::LEAST_ALPHA };
    let next = |&alpha: &f64| (alpha < largest).then(|| next_three_digits(alpha));
    let alphas: Vec<f64> = std::iter::successors(Some(least), next).collect();

    // Sizes are rounded and change field, so they are not quite monotone: stride, do not bisect.
    let fits = |alpha| peak(alpha).is_ok_and(|bytes| bytes <= budget.into());
    let mut needed = None;
    for stride in alphas.rchunks(16).rev() {
        let end = stride[stride.len() - 1];
        match peak(end) {
            Ok(bytes) if bytes <= budget.into() => {
                return Ok(stride.iter().copied().find(|&alpha| fits(alpha)).unwrap_or(end));
            }
            Ok(bytes) => needed = Some(bytes.min(needed.unwrap_or(u128::MAX))),
            Err(error) if end >= largest && needed.is_none() => return Err(error),
            Err(_) => {}
        }
    }
    let needed = needed.and_then(|bytes| bytes.try_into().ok()).unwrap_or(u64::MAX);
    Err(Error::BudgetTooSmall { budget, needed })
}

/// The next number after `alpha` that is about 1% larger and has three significant digits.
fn next_three_digits(alpha: f64) -> f64 {
    let hundredths = (alpha * 100.0).round() as u64;
    let unit = 10_u64.pow(hundredths.ilog10() - 2);
    (hundredths + hundredths / unit / 100 * unit) as f64 / 100.0
}
