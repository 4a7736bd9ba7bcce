//! The stream that the flags ask for.

use anyhow::{Result, bail, ensure};
use edge_stream::generate::{
    Family as NaturalFamily, Generator, Layer, Natural, NaturalStream, Order, Recipe, Update,
};

use super::{Args, Family, UpdateOrder};
use crate::units::grouped;

pub enum Stream {
    Planted(Generator),
    Natural(NaturalStream),
}

pub struct Counts {
    pub vertices: u32,
    pub edges: u64,
    pub updates: u64,
    pub max_matching: Option<u32>,
}

impl Stream {
    pub fn counts(&self) -> Counts {
        match self {
            Self::Planted(stream) => Counts {
                vertices: stream.vertex_count(),
                edges: stream.edge_count(),
                updates: stream.update_count(),
                max_matching: stream.max_matching(),
            },
            Self::Natural(stream) => Counts {
                vertices: stream.vertex_count(),
                edges: stream.edge_count(),
                updates: stream.update_count(),
                max_matching: None,
            },
        }
    }

    pub fn batches(&self) -> Box<dyn Iterator<Item = Vec<Update>> + '_> {
        match self {
            Self::Planted(stream) => Box::new(stream.batches()),
            Self::Natural(stream) => Box::new(stream.batches()),
        }
    }
}

impl Args {
    pub(super) fn stream(&self) -> Result<Stream> {
        let is_sorted = self.order == Some(UpdateOrder::Sorted);
        let natural_option =
            first_given([("--order sorted", is_sorted), ("--expire", self.expire.is_some())]);
        let (family, default_edges) = match self.family {
            Family::PowerLaw => (NaturalFamily::PowerLaw, None),
            Family::Ratings => (NaturalFamily::Ratings, None),
            Family::Mesh => (NaturalFamily::Mesh, None),
            Family::Kronecker if self.planted == Some(0) && natural_option.is_some() => {
                (NaturalFamily::Kronecker, Some(self.default_edges()))
            }
            _ => {
                if let Some(option) = natural_option {
                    bail!(
                        "{option} needs a natural family: power-law, ratings, mesh, or kronecker with --planted 0"
                    );
                }
                return Ok(Stream::Planted(self.recipe()?.build()?));
            }
        };
        refuse_unused([
            ("--alpha", self.alpha.is_some()),
            ("--count", self.count.is_some()),
            ("--density", self.density.is_some()),
            ("--planted", self.planted.is_some_and(|size| size > 0)),
            ("--layer", !self.layers.is_empty()),
            ("--churn", self.churn.is_some()),
            ("--updates", self.updates.is_some()),
            ("--twice", self.twice),
            ("--order layered", self.order == Some(UpdateOrder::Layered)),
        ])?;
        let mut natural = Natural::new(family, self.vertices).ids(self.ids).seed(self.seed);
        if let Some(count) = self.edges.or(default_edges) {
            natural = natural.edges(count);
        }
        Ok(Stream::Natural(natural.sorted(is_sorted).expire(self.expire.unwrap_or(0.0)).build()?))
    }

    fn default_edges(&self) -> u64 {
        u64::from(self.vertices) * u64::from(self.vertices / 8).min(8)
    }

    fn recipe(&self) -> Result<Recipe> {
        let mut recipe = self.family_recipe()?.ids(self.ids).twice(self.twice).seed(self.seed);
        recipe = self.layers.iter().copied().fold(recipe, Recipe::layer);
        if let Some(size) = self.planted {
            recipe = recipe.planted(size);
        }
        recipe = match self.order {
            Some(UpdateOrder::Shuffled) => recipe.order(Order::Shuffled),
            Some(UpdateOrder::Layered) => recipe.order(Order::Layered),
            Some(UpdateOrder::Sorted) | None => recipe,
        };
        Ok(match self.updates {
            Some(updates) => recipe.length(updates),
            None => recipe.churn(self.churn.unwrap_or(0)),
        })
    }

    /// A family takes the options that it uses. One that is left over is a mistake.
    fn family_recipe(&self) -> Result<Recipe> {
        let Self { vertices, mut alpha, mut count, mut density, mut edges, .. } = *self;
        let base = Recipe::new(vertices);
        let default_edges = self.default_edges();
        let recipe = match self.family {
            Family::Hard => {
                let mut hubs = Layer::hard_hubs(vertices, alpha.take().unwrap_or(8.0));
                if let Layer::Hubs { count: hub_count, density: hub_density } = &mut hubs {
                    *hub_count = count.take().unwrap_or(*hub_count);
                    *hub_density = density.take().unwrap_or(*hub_density);
                }
                base.layer(hubs)
            }
            Family::Random => {
                base.layer(Layer::Noise { edges: edges.take().unwrap_or(default_edges) })
            }
            Family::Dense => base.layer(Layer::Dense { density: density.take().unwrap_or(0.5) }),
            Family::DarkKonrad => Recipe::dark_konrad(vertices, density.take().unwrap_or(0.5)),
            Family::Kronecker => {
                base.layer(Layer::Kronecker { edges: edges.take().unwrap_or(default_edges) })
            }
            Family::Cliques => {
                let (count, density) = (count.take().unwrap_or(8), density.take().unwrap_or(1.0));
                base.layer(Layer::Cliques { count, size: vertices / count.max(1), density })
            }
            Family::Stars => Recipe::stars(vertices, count.take().unwrap_or(8)),
            Family::Bipartite => {
                let left = count.take().unwrap_or(vertices / 2);
                ensure!(
                    left <= vertices,
                    "--count is more than the {} vertices",
                    grouped(vertices)
                );
                Recipe::bipartite(left, vertices - left, density.take().unwrap_or(1.0))
            }
            Family::Planted | Family::PowerLaw | Family::Ratings | Family::Mesh => base,
        };
        refuse_unused([
            ("--alpha", alpha.is_some()),
            ("--count", count.is_some()),
            ("--density", density.is_some()),
            ("--edges", edges.is_some()),
        ])?;
        Ok(recipe)
    }
}

fn first_given<const N: usize>(options: [(&str, bool); N]) -> Option<&str> {
    options.into_iter().find_map(|(option, is_given)| is_given.then_some(option))
}

fn refuse_unused<const N: usize>(options: [(&str, bool); N]) -> Result<()> {
    if let Some(option) = first_given(options) {
        bail!("this family has no use for {option}; `sketchmatch gen --help` says what it takes");
    }
    Ok(())
}
