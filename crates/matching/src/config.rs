//! What the user asks for.

use crate::{Engine, Error, PaperConstants};

/// What sets a sketch's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Alpha(f64),
    Memory(u64),
}

/// The settings of a run. [`Config::plan`] checks them.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Config {
    pub(crate) engine: Engine,
    pub(crate) vertices: Option<u32>,
    pub(crate) size: Size,
    pub(crate) max_matching: Option<u64>,
    pub(crate) max_multiplicity: u32,
    pub(crate) seed: u64,
    pub(crate) paper_constants: PaperConstants,
    pub(crate) insert_only: bool,
    pub(crate) linear_sketch: bool,
}

impl Config {
    /// The budget, in bytes, when neither [`Self::alpha`] nor [`Self::memory`] is set: 1 GiB.
    pub const DEFAULT_MEMORY: u64 = 1 << 30;
    /// The seed when none is set.
    pub const DEFAULT_SEED: u64 = 0;
    /// Files often list each edge in both directions, so the default allows for that.
    pub const DEFAULT_MAX_MULTIPLICITY: u32 = 2;

    /// The `auto` engine in the default budget, with the vertex count unknown.
    pub fn new() -> Self {
        Self {
            engine: Engine::default(),
            vertices: None,
            size: Size::Memory(Self::DEFAULT_MEMORY),
            max_matching: None,
            max_multiplicity: Self::DEFAULT_MAX_MULTIPLICITY,
            seed: Self::DEFAULT_SEED,
            paper_constants: PaperConstants::default(),
            insert_only: false,
            linear_sketch: true,
        }
    }

    /// Chooses the algorithm.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Says that every id is below `vertices`. Only `auto` can do without, while all edges fit.
    pub fn vertices(self, vertices: u32) -> Self {
        Self { vertices: Some(vertices), ..self }
    }

    /// Asks for at least 1/`alpha` of a maximum matching, in whatever memory that takes. It
    /// replaces a memory budget.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { size: Size::Alpha(alpha), ..self }
    }

    /// Asks for the best α whose sketch and decoding fit in `bytes`. It replaces an α.
    ///
    /// The buffers for one batch, under 6 MiB, come on top.
    pub fn memory(self, bytes: u64) -> Self {
        Self { size: Size::Memory(bytes), ..self }
    }

    /// Lowers the promise to min(μ, `size`)/α, for a sketch that shrinks with `size`.
    pub fn max_matching(self, size: u64) -> Self {
        Self { max_matching: Some(size), ..self }
    }

    /// Promises that no edge ends with a net count above `count`. The tuned sketch picks its
    /// field by this. A higher count never gives a false edge, but can cost the guarantee.
    pub fn max_multiplicity(self, count: u32) -> Self {
        Self { max_multiplicity: count, ..self }
    }

    /// Sets the seed. The guarantee is for streams that do not depend on it.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the constants of the `paper` engine, in place of [`PaperConstants::small`].
    pub fn paper_constants(self, constants: PaperConstants) -> Self {
        Self { paper_constants: constants, ..self }
    }

    /// Promises that the stream deletes nothing. A greedy matching then gives α = 2, so `auto`
    /// saves the linear sketch's time and memory. A deletion is refused as [`Error::Deletion`].
    pub fn insert_only(self, insert_only: bool) -> Self {
        Self { insert_only, ..self }
    }

    /// With `false`, `auto` goes without its linear sketch, for a stream that can be read again.
    ///
    /// The guarantee is then only what the upper bound proves. If deletions leave too little for
    /// that, the outcome has [`Warning::SampleDepleted`](crate::Warning::SampleDepleted), and the
    /// stream should be read again with the sketch.
    pub fn linear_sketch(self, linear_sketch: bool) -> Self {
        Self { linear_sketch, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if let Size::Alpha(alpha) = self.size
            && !(alpha >= 1.0 && alpha.is_finite())
        {
            return Err(Error::parameter("alpha", "a number of at least 1", alpha));
        }
        if self.max_matching == Some(0) {
            return Err(Error::parameter("max_matching", "at least 1", 0));
        }
        if self.max_multiplicity == 0 {
            return Err(Error::parameter("max_multiplicity", "at least 1", 0));
        }
        Ok(())
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}
