//! One alarm for each node, in order of time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::value::Value;

pub(super) struct Alarms<V> {
    /// When each node's alarm rings. An entry of the queues that disagrees is out of date.
    times: Vec<V>,
    now: V,
    /// First in, first out, so that among ties the trees grow breadth first.
    due: VecDeque<u32>,
    later: BinaryHeap<Reverse<(V, u32)>>,
}

impl<V: Value> Alarms<V> {
    pub(super) fn new(vertex_count: usize) -> Self {
        let times = vec![V::NEVER; vertex_count + vertex_count / 2];
        let (due, later) =
            (VecDeque::with_capacity(times.len()), BinaryHeap::with_capacity(times.len()));
        Self { times, now: V::ZERO, due, later }
    }

    pub(super) fn clear(&mut self) {
        self.times.fill(V::NEVER);
        self.now = V::ZERO;
        self.due.clear();
        self.later.clear();
    }

    /// Makes the alarm ring at `time`, unless it will ring sooner.
    #[inline]
    pub(super) fn set(&mut self, node: u32, time: V) {
        if time >= self.times[node as usize] {
            return;
        }
        self.times[node as usize] = time;
        if time == self.now {
            return self.due.push_back(node);
        }
        if self.later.len() == self.times.len() {
            self.rebuild();
        } else {
            self.later.push(Reverse((time, node)));
        }
    }

    /// Drops the entries that are out of date.
    #[cold]
    fn rebuild(&mut self) {
        self.later.clear();
        let set = self.times.iter().zip(0..).filter(|&(&time, _)| time != V::NEVER);
        self.later.extend(set.map(|(&time, node)| Reverse((time, node))));
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<(V, u32)> {
        loop {
            let node = match self.due.pop_front() {
                Some(node) => node,
                None => {
                    let Reverse((time, node)) = self.later.pop()?;
                    self.now = time;
                    node
                }
            };
            if self.times[node as usize] == self.now {
                self.times[node as usize] = V::NEVER;
                return Some((self.now, node));
            }
        }
    }
}
