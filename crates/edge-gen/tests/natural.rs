//! The natural families, against their definitions.

use std::collections::VecDeque;

use edge_gen::{Family, Ids, Layer, Natural, Recipe, RecipeError, Update};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FAMILIES: [Family; 4] = [Family::PowerLaw, Family::Ratings, Family::Mesh, Family::Kronecker];

fn updates(natural: Natural) -> Vec<Update> {
    natural.build().unwrap().updates().collect()
}

/// Sorts and slides the plain stream in the obvious way, and compares.
fn check_presentation(plain: Natural, is_sorted: bool, share: f64) {
    let mut insertions = updates(plain);
    if is_sorted {
        insertions.sort_by_key(|update| (update.u, update.v));
    }
    let room = insertions.len() - (insertions.len() as f64 * share).round() as usize;
    let (mut window, mut expected) = (VecDeque::new(), Vec::new());
    for insertion in insertions {
        expected.push(insertion);
        window.push_back(insertion);
        if window.len() > room {
            expected.extend(window.pop_front().map(|old| Update::delete(old.u, old.v)));
        }
    }

    let stream = plain.sorted(is_sorted).expire(share).build().unwrap();
    assert!(stream.updates().eq(expected.iter().copied()));
    assert!(stream.edges().eq(window.iter().map(|update| update.edge())));
    assert_eq!((stream.update_count(), stream.edge_count()), (expected.len() as u64, room as u64));
    assert!(stream.batches().all(|batch| !batch.is_empty()));
    assert!(expected.iter().all(|e| e.u != e.v && e.u.max(e.v) < stream.vertex_count()));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn order_and_window_present_the_same_edges(
        family in prop::sample::select(&FAMILIES[..]),
        vertex_count in prop_oneof![2..6u32, 2..200u32],
        edges in 0..400u64,
        is_sorted: bool,
        share in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        seed: u64,
    ) {
        let side = 1u64 << vertex_count.ilog2();
        let most = if family == Family::Kronecker { side * (side - 1) / 2 } else { edges };
        let plain = Natural::new(family, vertex_count).edges(edges.min(most)).seed(seed);
        check_presentation(plain, is_sorted, share);
    }
}

#[test]
fn a_window_slides_across_batches() {
    for is_sorted in [false, true] {
        check_presentation(Natural::new(Family::Mesh, 2_000_000).edges(250_000), is_sorted, 0.3);
    }
}

#[test]
fn ranks_follow_their_powers() {
    let draw = |family| updates(Natural::new(family, 30_000).edges(100_000).ids(Ids::Runs));
    let (power_law, ratings) = (draw(Family::PowerLaw), draw(Family::Ratings));
    assert!(ratings.iter().all(|update| update.u < 20_000 && update.v >= 20_000));
    let check = |ranks: Vec<u32>, count: f64, power: f64| {
        for share in [0.001, 0.1, 0.5, 0.9] {
            let below = ranks.iter().filter(|&&rank| f64::from(rank) < share * count).count();
            // Five standard deviations are at most 0.008.
            assert!((below as f64 / 1e5 - share.powf(1.0 / power)).abs() < 0.008, "r^{power}");
        }
    };
    check(power_law.iter().map(|update| update.u).collect(), 30_000.0, 3.5);
    check(power_law.iter().map(|update| update.v).collect(), 30_000.0, 3.5);
    check(ratings.iter().map(|update| update.u).collect(), 20_000.0, 2.5);
    check(ratings.iter().map(|update| update.v - 20_000).collect(), 10_000.0, 6.0);
}

#[test]
fn a_mesh_joins_each_point_to_the_48_around_it() {
    let mesh = updates(Natural::new(Family::Mesh, 10_000).ids(Ids::Runs));
    // Shifted by 3 rows and 3 columns, the square around a point starts at 0.
    let mut hops: Vec<u32> = mesh.iter().map(|e| (e.v + 10_303 - e.u) % 10_000).collect();
    hops.sort_unstable();
    hops.dedup();
    let square = (0..7).flat_map(|row| (0..7).map(move |column| 100 * row + column));
    assert_eq!(hops, square.filter(|&hop| hop != 303).collect::<Vec<_>>());
}

#[test]
fn kronecker_is_the_layer_with_nothing_planted() {
    let recipe = Recipe::new(1000).planted(0).layer(Layer::Kronecker { edges: 6000 }).seed(3);
    let natural = Natural::new(Family::Kronecker, 1000).edges(6000).seed(3);
    assert!(recipe.build().unwrap().updates().eq(updates(natural)));
}

#[test]
fn the_seed_decides_the_stream() {
    for family in FAMILIES {
        let stream = |seed| updates(Natural::new(family, 100).edges(200).seed(seed));
        assert!(stream(1) == stream(1) && stream(1) != stream(2));
    }
}

#[test]
fn nonsense_is_refused() {
    let refusal = |natural: Natural| natural.build().unwrap_err();
    let mesh = Natural::new(Family::Mesh, 100);
    assert_eq!(refusal(mesh.expire(1.5)), RecipeError::Expiry(1.5));
    assert!(matches!(refusal(mesh.expire(f64::NAN)), RecipeError::Expiry(_)));
    assert_eq!(refusal(mesh.edges(u64::MAX)), RecipeError::TooLong);
    let too_few = RecipeError::TooFewVertices { needed: 2, vertices: 1 };
    assert_eq!(refusal(Natural::new(Family::Ratings, 1)), too_few);
    assert_eq!(updates(Natural::new(Family::Ratings, 0).sorted(true)), []);
}
