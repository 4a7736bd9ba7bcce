//! Sizes, which the planners give without a stream.

use anyhow::Result;
use matching::{Config, Engine, PaperConstants};
use sketch_hash::Seed;
use sketch_primitives::{LinearSketch, SparseRecovery};
use snr::projected::ProjectedRecovery;
use snr::{Promise, SnRecovery};

use super::plot::{Line, Plot, Scale};
use crate::page::table;

const STORES: [&str; 6] = [
    "tuned",
    "akly",
    "adjacency bitmap",
    "edge list, hard family",
    "n²/α³ bits",
    "paper, published",
];

/// The bytes of each of [`STORES`].
fn bytes(vertices: u32, alpha: f64) -> Result<[f64; 6]> {
    let config =
        Config::new().vertices(vertices).alpha(alpha).paper_constants(PaperConstants::published());
    let planned =
        |engine| config.clone().engine(engine).plan().map(|plan| plan.sketch_bytes() as f64);
    let n = f64::from(vertices);
    let hard_edges = n / 2.0 + 0.3 * n / alpha * n * (1.3 / alpha).min(1.0);
    let (tuned, akly, paper) =
        (planned(Engine::Tuned)?, planned(Engine::Akly)?, planned(Engine::Paper)?);
    Ok([tuned, akly, n * n / 16.0, 8.0 * hard_edges, n * n / alpha.powi(3) / 8.0, paper])
}

fn lines(points: impl Iterator<Item = (f64, u32, f64)>) -> Result<Vec<Line>> {
    let sizes =
        points.map(|(x, n, alpha)| Ok((x, bytes(n, alpha)?))).collect::<Result<Vec<_>>>()?;
    let line = |(store, &name)| {
        Line::new(
            name,
            sizes.iter().map(|(x, bytes): &(f64, [f64; 6])| (*x, bytes[store])).collect(),
        )
    };
    Ok(STORES.iter().enumerate().map(line).collect())
}

fn show(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.1} MB", bytes / 1e6),
        ..1e12 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{bytes:.0e} B"),
    }
}

pub fn sketches() -> Result<String> {
    let by_n = lines((12..=24).map(|bits| (f64::from(1 << bits), 1 << bits, 8.0)))?;
    let by_alpha = lines(
        (2..=16)
            .map(|halves| 2_f64.powf(f64::from(halves) / 2.0))
            .map(|alpha| (alpha, 1 << 20, alpha)),
    )?;
    let plot =
        |file, title, x| Plot { file, title, x: (x, Scale::Log2), y: ("bytes", Scale::Log10) };
    let mut section =
        plot("plots/size-by-n.svg", "Size against n, at α = 8", "n").draw(&by_n[..5])?;
    section +=
        &plot("plots/size-by-alpha.svg", "Size against α, at n = 2²⁰", "α").draw(&by_alpha[..5])?;
    section += &plot("plots/size-published.svg", "The same, with the published constants", "α")
        .draw(&by_alpha)?;

    let points = [
        (15, 8.0),
        (17, 4.0),
        (17, 8.0),
        (17, 16.0),
        (20, 8.0),
        (20, 16.0),
        (20, 64.0),
        (24, 8.0),
        (24, 256.0),
    ];
    let row = |&(bits, alpha): &(u32, f64)| {
        let [tuned, akly, bitmap, list, unit, paper] = bytes(1 << bits, alpha)?;
        let mut row = vec![
            (1 << bits).to_string(),
            alpha.to_string(),
            show(tuned),
            format!("{:.1}", tuned / unit),
        ];
        row.extend([
            show(akly),
            format!("{:.1}", akly / tuned),
            show(bitmap),
            show(list),
            show(paper),
        ]);
        Ok(row)
    };
    let head = [
        "n",
        "α",
        "`tuned`",
        "bits ÷ (n²/α³)",
        "`akly`",
        "÷ `tuned`",
        "bitmap",
        "edge list",
        "published",
    ];
    Ok(section + &table(&head, points.iter().map(row).collect::<Result<Vec<_>>>()?))
}

pub fn recovery() -> Result<String> {
    const DIMENSION: u32 = 1 << 24;
    const NAMES: [&str; 3] = ["projected", "recursive SN-Recovery", "Sparse-Recovery"];
    let bits = |known: u32| -> Result<(u32, [u64; 3])> {
        let promise = Promise::new(DIMENSION, known, 1, 250)?;
        let projected = ProjectedRecovery::new(DIMENSION, known as usize, 1, 0.01, Seed::new(0))?;
        let plain = SparseRecovery::bits_for(DIMENSION.into(), known + 1, promise.field())?;
        Ok((known, [projected.size_in_bits(), SnRecovery::bits_for(promise), plain]))
    };
    let sizes = (2..=22).map(|power| bits(1 << power)).collect::<Result<Vec<_>>>()?;
    let line = |(kind, name)| {
        Line::new(
            name,
            sizes
                .iter()
                .map(|(known, bits): &(u32, [u64; 3])| (f64::from(*known), bits[kind] as f64))
                .collect(),
        )
    };
    let title = "Bits to find one unknown beside T, in dimension 2²⁴";
    let plot = Plot {
        file: "plots/recovery.svg",
        title,
        x: ("|T|", Scale::Log2),
        y: ("bits", Scale::Log10),
    };
    let row = |(known, bits): &(u32, [u64; 3])| {
        let each = bits.map(|bits| format!("{:.1}", bits as f64 / f64::from(*known)));
        std::iter::once(known.to_string()).chain(each).collect()
    };
    let head = ["members of T", "projected, bits each", NAMES[1], NAMES[2]];
    let lines: Vec<Line> = NAMES.into_iter().enumerate().map(line).collect();
    Ok(plot.draw(&lines)? + &table(&head, sizes.iter().step_by(4).map(row)))
}
