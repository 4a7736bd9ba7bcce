//! The edges that a pass's sketch gives up.

use bitvec::bitvec;
use bitvec::vec::BitVec;
use sketch_primitives::Edge;

use crate::Sketch;
use crate::engines::auto::Spill;
use crate::engines::tuned::Phases;
use crate::recovery::{OverDeleted, Recovery};
use crate::sketch::State;

pub(super) struct Found {
    /// They may repeat.
    pub(super) edges: Vec<[u32; 2]>,
    /// Those of them that only a second phase vouches for, in ascending order.
    pub(super) unchecked: Vec<Edge>,
    /// The vertices that have, or may have, an edge in the sketch.
    pub(super) active: BitVec,
    /// Whether the sketch had no other edges.
    pub(super) complete: bool,
    pub(super) over_deleted: OverDeleted,
}

impl Found {
    /// Takes at most `limit` edges out of a sketch. `auto` decodes a second phase only for want of
    /// other edges.
    pub(super) fn new(sketch: Sketch, phases: Phases, vertices: u32, limit: usize) -> Self {
        let (recovery, sample) = match sketch.state {
            State::Auto(mut sketch) => {
                let phases = if sketch.is_depleted() { phases } else { Phases::First };
                let mut recovery = sketch.recover(phases);
                // Beside counters, a sample has carries and no counts.
                let has_edges =
                    !recovery.complete && !matches!(sketch.spill, Some(Spill::Counters(_)));
                recovery.complete |= has_edges && sketch.is_whole();
                (recovery, has_edges.then_some(sketch.sample))
            }
            State::Tuned(mut sketch) => (sketch.recover(phases, Recovery::default()), None),
            State::Paper(_) | State::Akly(_) => unreachable!("these engines make one pass"),
        };

        let mut active = bitvec![0; vertices as usize];
        if !recovery.complete {
            let may_lack =
                |id| recovery.is_open(id) && sample.as_ref().is_none_or(|it| it.may_lack_edges(id));
            (0..vertices).filter(|&id| may_lack(id)).for_each(|id| active.set(id as usize, true));
        }
        let mut edges = sample.map_or(Vec::new(), |mut sample| {
            mark_ends(&mut active, sample.edges());
            if sample.edges().len() > limit {
                sample.set_room(limit);
            }
            sample.into_edges()
        });
        let sampled = edges.len();
        recovery.for_each(|u, v| edges.push([u, v]));
        mark_ends(&mut active, &edges[sampled..]);
        edges.truncate(limit);
        let Recovery { complete, over_deleted, .. } = recovery;
        Self { edges, unchecked: recovery.unchecked(), active, complete, over_deleted }
    }
}

fn mark_ends(active: &mut BitVec, edges: &[[u32; 2]]) {
    edges.as_flattened().iter().for_each(|&end| active.set(end as usize, true));
}
