//! One graph through one sketch.

use anyhow::{Context, Result};
use edge_gen::{Order, Recipe};
use matching::{Config, Engine, Plan, Sketch};

/// The settings under test.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub engine: Engine,
    pub vertices: u32,
    pub alpha: f64,
    pub max_matching: Option<u64>,
    pub max_edges: u64,
}

pub struct Trial {
    /// The matching's size over the promised one, or 0 if the guarantee was withdrawn.
    pub ratio: f64,
    pub false_edges: usize,
    pub wrong_bound: bool,
}

impl Point {
    /// The promised size, for a graph with this μ.
    pub fn target(self, maximum: u64) -> f64 {
        maximum.min(self.max_matching.unwrap_or(u64::MAX)) as f64 / self.alpha
    }

    pub fn plan(self, seed: u64) -> Result<Plan> {
        let config =
            Config::new().engine(self.engine).vertices(self.vertices).alpha(self.alpha).seed(seed);
        Ok(self.max_matching.into_iter().fold(config, Config::max_matching).plan()?)
    }

    /// A sketch depends on the final graph alone, so the stream has no churn and is not shuffled.
    pub fn try_on(self, recipe: Recipe, seed: u64) -> Result<Trial> {
        let generator = recipe
            .clone()
            .order(Order::Layered)
            .seed(seed)
            .build()
            .with_context(|| format!("{recipe:?}"))?;
        let maximum =
            generator.max_matching().with_context(|| format!("μ is unknown for {recipe:?}"))?;
        let mut sketch = Sketch::new(&self.plan(seed)?)?;
        let mut status = Ok(());
        generator.for_each_batch(|batch| {
            if status.is_ok() {
                status = sketch.update(batch);
            }
        });
        status?;
        let outcome = sketch.decode()?;
        let ends = outcome.edges.iter().map(|edge| edge.ends());
        Ok(Trial {
            ratio: outcome
                .alpha
                .map_or(0.0, |_| outcome.edges.len() as f64 / self.target(maximum.into())),
            false_edges: ends.filter(|&(u, v)| !generator.contains(u, v)).count(),
            wrong_bound: outcome.upper_bound < maximum.into(),
        })
    }
}
