//! A search for the worst graph at one point: random shapes, then descent from the worst of them.

use anyhow::{Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::shape::Shape;
use super::trial::Point;

/// The shapes in one generation, and the worst so far that the next is bred from.
const BROOD: usize = 16;
const PARENTS: usize = 6;
/// The search favours unlucky seeds, so the worst shapes are run again with this many new ones.
const RERUNS: u64 = 6;

pub fn run(point: Point, runs: u32, seed: u64) -> Result<()> {
    let plan = point.plan(seed)?;
    let unit = f64::from(point.vertices).powi(2) / point.alpha.powi(3);
    let bytes = plan.sketch_bytes();
    println!("{bytes} bytes, {:.2} bits per n²/α³: {:?}", bytes as f64 * 8.0 / unit, plan.parts());

    let ratio = |shape: &Shape, seed| -> Result<f64> {
        let trial = point.try_on(shape.recipe(point), seed)?;
        ensure!(
            trial.false_edges == 0 && !trial.wrong_bound,
            "wrong answer on {}",
            shape.describe(point)
        );
        Ok(trial.ratio)
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut tried: Vec<(f64, Shape)> = Vec::new();
    while tried.len() < runs as usize {
        let mut draw = || {
            let shape = match tried.len() > runs as usize / 3 {
                true => tried[rng.random_range(0..PARENTS)].1.mutate(&mut rng),
                false => Shape::random(&mut rng),
            };
            (shape, rng.random())
        };
        let brood: Vec<(Shape, u64)> = (0..BROOD).map(|_| draw()).collect();
        let scored = brood.into_par_iter().map(|(shape, seed)| Ok((ratio(&shape, seed)?, shape)));
        tried.extend(scored.collect::<Result<Vec<_>>>()?);
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    let short = tried.iter().filter(|(ratio, _)| *ratio < 1.0).count();
    println!("{short} of {} runs fell short. The worst, as |M| ÷ (μ/α):", tried.len());
    println!("found  mean of {RERUNS} reruns  graph");
    for (found, shape) in tried.iter().take(3) {
        let first: u64 = rng.random();
        let reruns =
            (0..RERUNS).into_par_iter().map(|rerun| ratio(shape, first.wrapping_add(rerun)));
        let mean = reruns.collect::<Result<Vec<_>>>()?.iter().sum::<f64>() / RERUNS as f64;
        println!("{found:5.3}  {mean:16.3}  {}", shape.describe(point));
    }
    Ok(())
}
