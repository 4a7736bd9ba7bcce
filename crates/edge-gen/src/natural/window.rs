//! A sliding window over a stream of insertions.

use sketch_primitives::Update;

/// Passes insertions on. After the first `room`, each is followed by the deletion of the oldest.
pub(super) struct Window<Newest, Oldest> {
    newest: Newest,
    /// A second replay of the same insertions, so that the window itself is not stored.
    oldest: Oldest,
    room: u64,
}

impl<Newest, Oldest> Window<Newest, Oldest> {
    pub fn new(newest: Newest, oldest: Oldest, room: u64) -> Self {
        Self { newest, oldest, room }
    }
}

impl<Newest, Oldest> Iterator for Window<Newest, Oldest>
where
    Newest: Iterator<Item = Vec<Update>>,
    Oldest: Iterator<Item = Update>,
{
    type Item = Vec<Update>;

    fn next(&mut self) -> Option<Vec<Update>> {
        let mut batch = self.newest.next()?;
        let fitting = self.room.min(batch.len() as u64);
        self.room -= fitting;
        let overflow = batch.split_off(fitting as usize);
        batch.reserve(2 * overflow.len());
        for (new, old) in overflow.into_iter().zip(&mut self.oldest) {
            batch.extend([new, Update::delete(old.u, old.v)]);
        }
        Some(batch)
    }
}
