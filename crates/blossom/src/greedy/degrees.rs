//! The unmatched neighbours of each unmatched vertex, and who is to be matched next.

use rayon::prelude::*;

use crate::graph::{Graph, NONE};
use crate::prefetch::prefetch;

type Cell = u16;
/// Marks a vertex that has lost a neighbour since the first guess.
const NEAR: Cell = 1 << (Cell::BITS - 1);
/// A degree this high or higher is not counted down.
const MANY: Cell = NEAR - 1;

/// Why a vertex waits. All but the last are its degree.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Stranded,
    Forced,
    Urgent,
    Near,
}

pub(super) struct Degrees {
    /// The degree is zero for a matched vertex too.
    cells: Vec<Cell>,
    /// The queues of the four needs, end to end. A vertex enters each once at most.
    waiting: Vec<u32>,
    heads: [usize; 4],
    tails: [usize; 4],
    /// [`NEAR`] from the first guess on.
    mark: Cell,
    /// Scratch space for [`Self::lower`].
    falling: [u32; 256],
}

impl Degrees {
    pub(super) fn new(graph: &Graph, mates: &[u32]) -> Self {
        let is_free = |vertex: u32| mates[vertex as usize] == NONE;
        let all_free = (0..graph.vertex_count()).all(is_free);
        let degree = |vertex| match graph.neighbours(vertex) {
            list if all_free => list.len(),
            list if is_free(vertex) => list.iter().filter(|&&other| is_free(other)).count(),
            _ => 0,
        };
        let vertices = (0..graph.vertex_count()).into_par_iter().with_min_len(1 << 14);
        let cells: Vec<Cell> = vertices.map(|it| degree(it).min(MANY.into()) as Cell).collect();
        let heads = [0, 1, 2, 3].map(|need| need * (cells.len() + 1));
        let (mut waiting, mut tails) = (vec![0; 4 * (cells.len() + 1)], heads);
        let tail = &mut tails[Need::Forced as usize];
        for (&cell, vertex) in cells.iter().zip(0..) {
            waiting[*tail] = vertex;
            *tail += usize::from(cell == 1);
        }
        Self { cells, waiting, heads, tails, mark: 0, falling: [0; 256] }
    }

    /// Whether the vertex is unmatched and has an unmatched neighbour.
    #[inline]
    pub(super) fn is_open(&self, vertex: u32) -> bool {
        self.cells[vertex as usize] & MANY != 0
    }

    /// The open vertex of least degree in a list that is not empty, or else any.
    #[inline]
    pub(super) fn sparsest(&self, list: &[u32]) -> u32 {
        // Subtracting one sends the others, at zero, to the back.
        let rank = |other: u32| (self.cells[other as usize] & MANY).wrapping_sub(1);
        let ranked = list.iter().map(|&other| u64::from(rank(other)) << 32 | u64::from(other));
        ranked.fold(u64::MAX, u64::min) as u32
    }

    /// Takes note that a vertex is matched, and gives the degree that it had.
    #[inline]
    pub(super) fn close(&mut self, vertex: u32) -> Cell {
        std::mem::take(&mut self.cells[vertex as usize]) & MANY
    }

    #[inline]
    pub(super) fn prefetch(&self, vertex: u32) {
        prefetch(&self.cells, vertex);
    }

    /// Takes one from the degree of each open vertex. It has no branch, since none could be guessed.
    pub(super) fn lower(&mut self, vertices: &[u32]) {
        let Self { cells, waiting, tails, mark, falling, .. } = self;
        let (cells, waiting, mark) = (&mut cells[..], &mut waiting[..], *mark);
        for block in vertices.chunks(falling.len()) {
            block.iter().for_each(|&vertex| prefetch(cells, vertex));
            let mut count = 0;
            for &vertex in block {
                falling[count % 256] = vertex;
                count += usize::from((cells[vertex as usize] & MANY).wrapping_sub(1) < MANY - 1);
            }
            for &vertex in &falling[..count] {
                let cell = &mut cells[vertex as usize];
                let (degree, is_new) = (*cell & MANY, mark & !*cell != 0);
                let lowered = degree.saturating_sub(1);
                *cell = lowered | mark;
                let tail = &mut tails[usize::from(lowered.min(Need::Near as Cell))];
                waiting[*tail] = vertex;
                *tail += usize::from((degree != 0) & (is_new | (lowered < Need::Near as Cell)));
            }
        }
    }

    pub(super) fn is_guessing(&self) -> bool {
        self.mark != 0
    }

    pub(super) fn start_guessing(&mut self) {
        if !self.is_guessing() {
            // No matching would have done better by those that are stranded so far.
            self.heads[Need::Stranded as usize] = self.tails[Need::Stranded as usize];
            self.mark = NEAR;
        }
    }

    /// Moves open vertices from a queue to `round` until that is full, and says how many.
    #[inline]
    pub(super) fn take(&mut self, need: Need, round: &mut [u32]) -> usize {
        let (mut head, mut count) = (self.heads[need as usize], 0);
        while count < round.len() && head < self.tails[need as usize] {
            round[count] = self.waiting[head];
            count += usize::from(self.is_open(self.waiting[head]));
            head += 1;
        }
        self.heads[need as usize] = head;
        count
    }

    /// A vertex whose last neighbour may have been lost to a guess.
    pub(super) fn next_stranded(&mut self) -> Option<u32> {
        let need = Need::Stranded as usize;
        (self.is_guessing() && self.heads[need] < self.tails[need]).then(|| {
            self.heads[need] += 1;
            self.waiting[self.heads[need] - 1]
        })
    }
}
