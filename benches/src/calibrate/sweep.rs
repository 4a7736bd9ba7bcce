//! Many runs over random sizes and shapes, with the shortfalls counted.

use anyhow::{Result, ensure};
use edge_gen::Recipe;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::shape::Shape;
use super::trial::{Point, Trial};

/// Each band's vertex counts, and its share of the runs.
const BANDS: [(u32, u32, f64); 4] =
    [(1000, 4096, 0.6), (4096, 32_768, 0.32), (32_768, 262_144, 0.06), (262_144, 1 << 20, 0.02)];

/// A point whose sketch is larger than this is drawn again, to bound the time that a run takes.
const MAX_SKETCH_BYTES: u128 = 200_000_000;

fn log_uniform(rng: &mut impl Rng, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..=high.ln()).exp()
}

fn draw_point(template: Point, (low, high): (u32, u32), rng: &mut impl Rng) -> Result<Point> {
    loop {
        // The ends of each range are where rounding hurts, so they get runs of their own.
        let vertices = match rng.random_range(0..10) {
            0 => low,
            1 => high,
            _ => log_uniform(rng, low.into(), high.into()) as u32,
        };
        let alpha = match rng.random_range(0..10) {
            0 => 2.0,
            1 => 256.0,
            _ => log_uniform(rng, 2.0, 256.0),
        };
        let max_matching =
            rng.random_bool(0.15).then(|| log_uniform(rng, alpha, f64::from(vertices / 2)) as u64);
        let point = Point { vertices, alpha, max_matching, ..template };
        if point.plan(0)?.sketch_bytes() <= MAX_SKETCH_BYTES {
            return Ok(point);
        }
    }
}

pub fn run(template: Point, runs: u32, seed: u64) -> Result<String> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut rows = Vec::new();
    let (mut all, mut shortfalls) = (Vec::new(), Vec::new());
    for (low, high, share) in BANDS {
        let mut cases = Vec::new();
        for _ in 0..(f64::from(runs) * share).round().max(1.0) as u32 {
            let point = draw_point(template, (low, high), &mut rng)?;
            let hard_edges = 0.4 * (f64::from(point.vertices) / point.alpha).powi(2);
            let hard = rng.random_bool(0.1) && hard_edges < 8.0 * point.max_edges as f64;
            let recipe = if hard {
                Recipe::hard(point.vertices, point.alpha)
            } else {
                Shape::random(&mut rng).recipe(point)
            };
            cases.push((point, recipe, rng.random::<u64>()));
        }
        let trials = cases
            .par_iter()
            .with_max_len(1)
            .map(|(point, recipe, seed)| point.try_on(recipe.clone(), *seed));
        let trials = trials.collect::<Result<Vec<_>>>()?;
        rows.push(row(format!("{low} to {high}"), &trials));
        let short = trials.iter().zip(&cases).filter(|(trial, _)| trial.ratio < 1.0);
        shortfalls.extend(short.map(|(trial, case)| format!("{:.3} on {case:?}", trial.ratio)));
        all.extend(trials);
    }
    rows.push(row("all".into(), &all));
    let head = [
        "n",
        "runs",
        "below μ/α",
        "false edges",
        "wrong bounds",
        "least ratio",
        "1st percentile",
        "median",
    ];
    let table = crate::page::table(&head, rows);
    shortfalls.iter().for_each(|line| eprintln!("{line}"));
    ensure!(
        all.iter().all(|trial| trial.false_edges == 0 && !trial.wrong_bound),
        "an answer was wrong:\n{table}"
    );
    ensure!(shortfalls.len() * 1000 <= all.len(), "more than 1 run in 1000 fell short:\n{table}");
    Ok(table)
}

fn row(name: String, trials: &[Trial]) -> Vec<String> {
    let mut ratios: Vec<f64> = trials.iter().map(|trial| trial.ratio).collect();
    ratios.sort_by(f64::total_cmp);
    let counts = [
        trials.len(),
        ratios.partition_point(|&ratio| ratio < 1.0),
        trials.iter().map(|trial| trial.false_edges).sum(),
        trials.iter().filter(|trial| trial.wrong_bound).count(),
    ];
    let quantiles =
        [0, ratios.len() / 100, ratios.len() / 2].map(|at| format!("{:.2}", ratios[at]));
    std::iter::once(name).chain(counts.map(|count| count.to_string())).chain(quantiles).collect()
}
