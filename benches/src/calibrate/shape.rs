//! A space of graphs, described relative to the target μ/α so that one shape fits every size.

use edge_gen::{Ids, Layer, Recipe};
use rand::{Rng, RngExt};

use super::trial::Point;

/// The planted size, the ids and the repeats, then three numbers for each of the layers.
const GENES: usize = 3 + 3 * LAYERS;
const LAYERS: usize = 10;

/// Numbers from 0 to 1 that choose a graph. A layer's first one says whether it is there.
#[derive(Clone, Copy, Debug)]
pub struct Shape([f64; GENES]);

/// The value that lies a share `position` of the way from `low` to `high`, on a log scale.
fn between(low: f64, high: f64, position: f64) -> f64 {
    low * (high.max(low) / low).powf(position)
}

impl Shape {
    pub fn random(rng: &mut impl Rng) -> Self {
        Self(std::array::from_fn(|_| rng.random()))
    }

    /// A nearby shape: a few numbers are nudged, and now and then one is drawn again.
    pub fn mutate(mut self, rng: &mut impl Rng) -> Self {
        for gene in &mut self.0 {
            if rng.random_bool(0.04) {
                *gene = rng.random();
            } else if rng.random_bool(0.3) {
                *gene = (*gene + rng.random_range(-0.12..0.12)).clamp(0.0, 1.0);
            }
        }
        self
    }

    /// The size of the planted matching: mostly perfect, and otherwise anything down to 1.
    fn planted(&self, point: Point) -> u32 {
        let half = f64::from(point.vertices / 2);
        let promised = point.max_matching.map_or(half, |size| half.min(size as f64));
        match self.0[0] {
            gene if gene < 0.25 => between(1.0, promised, gene * 4.0) as u32,
            gene if gene < 0.5 => between(promised, half, gene * 4.0 - 1.0).round() as u32,
            gene if gene < 0.8 => promised as u32,
            _ => half as u32,
        }
    }

    pub fn layers(&self, point: Point) -> Vec<Layer> {
        let (planted, n) = (self.planted(point), f64::from(point.vertices));
        let target = point.target(planted.into());
        let perfect = planted == point.vertices / 2;
        let (cap, mut free) = (point.max_edges as f64 / 2.0, planted);
        // Layers take their vertices from the planted matching's left ends, which keeps μ known.
        let mut take = |share: f64| {
            let count = ((share * target).round() as u32).min(free);
            free -= count;
            count
        };

        let mut layers = Vec::new();
        for (kind, &[present, size, weight]) in self.0[3..].as_chunks().0.iter().enumerate() {
            let chance = [0.85, 0.25, 0.4, 0.35, 0.15, 0.35, 0.25, 0.3, 0.04, 0.06][kind];
            if present >= chance {
                continue;
            }
            layers.push(match kind {
                0 | 1 => {
                    let count = take(size * [1.3, 0.7][kind]);
                    let density = between(0.05 / point.alpha, 1.3, weight).min(1.0);
                    Layer::Hubs { count, density: density.min(cap / n / f64::from(count.max(1))) }
                }
                2 => {
                    let count = take(size * 1.5);
                    let degree = between(2.0, (4.0 * target).min(n / 2.0), weight);
                    Layer::Medium {
                        count,
                        degree: degree.min(cap / f64::from(count.max(1))) as u32,
                    }
                }
                3 => {
                    let vertices = take(size * 2.2);
                    let count =
                        (between(1.0, 40.0, (present / chance).powi(3)) as u32).min(vertices / 2);
                    let size = vertices / count.max(1);
                    let limit = 2.0 * cap / f64::from(vertices.max(1)) / f64::from(size.max(1));
                    Layer::Cliques {
                        count,
                        size: size.max(2),
                        density: between(0.02, 2.0, weight).min(limit).min(1.0),
                    }
                }
                4 => {
                    let count = take(size);
                    Layer::Stars {
                        count,
                        leaves: between(1.0, n / 2.0 / f64::from(count.max(1)), weight) as u32,
                    }
                }
                5 | 6 => {
                    let (left, right) =
                        (take(size * 1.2), between(target / 4.0, n / 2.0, weight).max(1.0));
                    let wanted = if kind == 5 { 1.0 } else { between(0.02, 1.0, present / chance) };
                    let density = (cap / right / f64::from(left.max(1))).min(wanted);
                    Layer::Bipartite { left, right: right as u32, density }
                }
                _ if !perfect => continue,
                7 => Layer::Noise { edges: between(n / 4.0, cap.min(n * n / 8.0), size) as u64 },
                8 => Layer::Dense {
                    density: between(0.01, 2.0, size).min(2.0 * cap / n / n).min(1.0),
                },
                _ => Layer::Kronecker { edges: between(n, cap.min(n * n / 32.0), size) as u64 },
            });
        }
        layers
    }

    fn ids(&self) -> Ids {
        match self.0[1] {
            gene if gene < 0.6 => Ids::Shuffled,
            gene if gene < 0.8 => Ids::Runs,
            gene => Ids::Stride(1 << ((gene - 0.8) * 40.0 + 1.0) as u32),
        }
    }

    fn twice(&self) -> bool {
        self.0[2] < 0.15
    }

    pub fn recipe(&self, point: Point) -> Recipe {
        let recipe = Recipe::new(point.vertices).planted(self.planted(point)).ids(self.ids());
        self.layers(point).into_iter().fold(recipe, Recipe::layer).twice(self.twice())
    }

    pub fn describe(&self, point: Point) -> String {
        let (planted, twice) = (self.planted(point), if self.twice() { ", twice" } else { "" });
        format!("planted {planted}, {:?}{twice}, {:.4?}", self.ids(), self.layers(point))
    }
}
