//! Seeded weighted graphs.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use weighted::Edge;

pub const FAMILIES: [&str; 8] =
    ["uniform", "additive", "closeness", "bipartite", "lopsided", "ties", "power-law", "grid"];

const TOP: f64 = 1e6;

/// Random pairs, with weights from 1 to about 10⁶ unless the family says otherwise.
pub fn generate(family: &str, vertex_count: u32, edge_count: usize, seed: u64) -> Vec<Edge> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let points: Vec<[f64; 2]> = (0..vertex_count).map(|_| random.random()).collect();
    let mut edges = Vec::with_capacity(edge_count);
    while edges.len() < edge_count {
        let [first, second, noise]: [f64; 3] = random.random();
        let id = |share: f64| (share * f64::from(vertex_count)) as u32;
        let (u, v) = match family {
            "bipartite" => (id(first / 2.0), id(0.5 + second / 2.0)),
            "lopsided" => (id(first / 4.0), id(0.25 + second * 0.75)),
            "power-law" => (id(first.powf(3.5)), id(second.powf(3.5))),
            "grid" => {
                let (side, near) = (vertex_count.isqrt(), (second * 15.0) as u32);
                (id(first), (id(first) + near / 5 * side + near % 5).saturating_sub(2))
            }
            _ => (id(first), id(second)),
        };
        if u == v || v >= vertex_count {
            continue;
        }
        let ([ux, uy], [vx, vy]) = (points[u as usize], points[v as usize]);
        let weight = match family {
            "additive" => TOP * (ux + vx + noise / 10.0) / 2.1,
            "closeness" => TOP * (1.0 - (ux - vx).hypot(uy - vy) / 2_f64.sqrt()),
            "ties" => 5.0 * noise,
            _ => TOP * noise,
        };
        edges.push(Edge::new(u, v, 1 + weight as i64));
    }
    edges
}
