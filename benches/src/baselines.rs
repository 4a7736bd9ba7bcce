//! What a user would do without a sketch, and the floor under any reader.
//!
//! They use the product's reader and its batches, on one thread. A tight loop over a batch lets the
//! CPU overlap its cache misses, which a loop that also parses cannot. They print only a size.

use std::collections::hash_map::Entry;
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use edge_stream::{EdgeStream, ReadOptions, Source};
use foldhash::{HashMap, HashMapExt};
use matching::Update;

const FREE: u32 = u32::MAX;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Baseline {
    /// Reads the bytes and drops them.
    Read,
    /// Keeps the net count of each live edge. It solves nothing, which favours it.
    HashMap,
    /// Takes an edge when both ends are free, and drops it when it is deleted.
    Greedy,
}

impl Baseline {
    pub fn run(self, file: &Path) -> Result<()> {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
        let open = || EdgeStream::open([Source::path(file)], &ReadOptions::default());
        let size = match self {
            Self::Read => return read(file),
            Self::HashMap => hash_map(open()?)?,
            Self::Greedy => greedy(open()?)?,
        };
        println!("{{\"size\":{size}}}");
        Ok(())
    }
}

fn read(file: &Path) -> Result<()> {
    let (mut file, mut buffer) = (std::fs::File::open(file)?, vec![0; 1 << 18]);
    while file.read(&mut buffer)? > 0 {}
    Ok(())
}

fn hash_map(mut stream: EdgeStream) -> Result<usize> {
    let (mut counts, mut batch) = (HashMap::<(u32, u32), i32>::new(), Vec::new());
    while stream.next_batch(&mut batch)? {
        for update in &batch {
            match counts.entry(update.edge().ends()) {
                Entry::Vacant(entry) => drop(entry.insert(update.delta)),
                Entry::Occupied(entry) if *entry.get() == -update.delta => drop(entry.remove()),
                Entry::Occupied(entry) => *entry.into_mut() += update.delta,
            }
        }
    }
    Ok(counts.len())
}

fn greedy(mut stream: EdgeStream) -> Result<usize> {
    let (mut mates, mut batch) = (Vec::new(), Vec::new());
    while stream.next_batch(&mut batch)? {
        mates.resize(stream.id_bound() as usize, FREE);
        for &Update { u, v, delta } in &batch {
            if delta > 0 && mates[u as usize] == FREE && mates[v as usize] == FREE {
                (mates[u as usize], mates[v as usize]) = (v, u);
            } else if delta < 0 && mates[u as usize] == v {
                (mates[u as usize], mates[v as usize]) = (FREE, FREE);
            }
        }
    }
    Ok(mates.iter().filter(|&&mate| mate != FREE).count() / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greedy_loop_takes_free_ends_and_frees_deleted_ones() {
        let size = |text: &'static str| {
            let source = Source::reader("stream", text.as_bytes());
            greedy(EdgeStream::open([source], &ReadOptions::default()).unwrap()).unwrap()
        };
        assert_eq!(size("+ 1 2\n+ 0 1\n+ 2 3\n"), 1);
        assert_eq!(size("+ 1 2\n- 2 1\n+ 0 1\n+ 2 3\n"), 2);
        assert_eq!(size("+ 1 2\n+ 0 1\n- 1 0\n+ 2 3\n+ 0 4\n"), 2);
    }
}
