//! From what the user asks for to every dimension of the sketch.

use crate::config::Size;
use crate::engines::alpha::best_alpha;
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
    pub(crate) insert_only: bool,
    pub(crate) peak_bytes: u128,
    pub(crate) layout: Layout,
}

impl Config {
    /// Resolves every dimension of the sketch, without allocating it.
    ///
    /// # Errors
    /// If a setting is out of range, no sketch fits the budget, or a named engine lacks the
    /// vertex count.
    pub fn plan(&self) -> Result<Plan, Error> {
        Plan::new(self, Solver::Included)
    }
}

impl Plan {
    /// `solver` concerns the named engines. `auto` always leaves room to solve.
    pub(crate) fn new(config: &Config, solver: Solver) -> Result<Self, Error> {
        config.check()?;
        let (layout, alpha, peak_bytes) = if config.engine == Engine::Auto {
            let (layout, alpha) = auto::Layout::new(config)?;
            let peak_bytes = layout.peak_bytes.into();
            (Layout::Auto(layout), alpha, peak_bytes)
        } else {
            let vertices = config.vertices.ok_or(Error::VerticesNeeded)?;
            let at = |alpha| Layout::named(config, vertices, alpha);
            let alpha = match config.size {
                Size::Alpha(alpha) => alpha,
                Size::Memory(budget) => best_alpha(config, budget, |alpha| {
                    Ok(at(alpha)?.footprint().peak(vertices, solver))
                })?,
            };
            let layout = at(alpha)?;
            let footprint = layout.footprint();
            let needed = footprint.peak(vertices, solver);
            // The rest is room for the solver to hold more edges at once, which saves it rounds.
            let peak_bytes = match config.size {
                Size::Memory(budget) => {
                    needed.saturating_add(footprint.edges * 8).min(budget.into())
                }
                Size::Alpha(_) => needed.saturating_add(footprint.state / 4),
            };
            (layout, Some(alpha), peak_bytes)
        };
        let &Config { vertices, max_matching, max_multiplicity, seed, insert_only, .. } = config;
        Ok(Self {
            vertices,
            alpha,
            max_matching,
            max_multiplicity,
            seed,
            insert_only,
            peak_bytes,
            layout,
        })
    }

    pub(crate) fn require_auto_or_tuned(&self, action: &'static str) -> Result<(), Error> {
        match self.engine() {
            Engine::Auto | Engine::Tuned => Ok(()),
            engine => Err(Error::Unsupported { engine, action }),
        }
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

    /// Whether the stream is promised to delete nothing.
    #[must_use]
    pub fn insert_only(&self) -> bool {
        self.insert_only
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
