//! Adding, replacing and removing.

use iscc_kit_work::Work;

use super::Index;
use super::segment::MAX_KEYED_ROWS;
use super::shard::row_weight;
use crate::links::MAX_STRETCH;
use crate::{Error, Key, Vectors};

/// A sweep pays from about this many keys.
const MIN_BULK: usize = 256;
/// It bounds the scratch memory of a batch.
const MAX_RUN: usize = 1 << 19;

/// What becomes of a vector whose key the index has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnExisting {
    /// It is added beside the others if a key may have several, and else skipped.
    Add,
    Skip,
    Replace,
}

impl Index {
    /// `count` keys that are free, from the size of the index on.
    pub fn next_keys(&mut self, count: usize) -> Result<Vec<Key>, Error> {
        self.verify()?;
        let start = self.free_key_hint.max(self.size() as Key);
        let keys: Vec<Key> = (start..).filter(|&key| !self.holds(key)).take(count).collect();
        if let Some(&last) = keys.last().filter(|&&last| last >= start + count as Key) {
            self.free_key_hint = last;
        }
        Ok(keys)
    }

    /// Returns for each vector whether it was stored. A batch that is refused changes nothing. If a
    /// full shard cannot be written, the whole batch is in the index, but not saved. Cancelling stops only
    /// the linking of its rows, which the next call takes up.
    pub fn put(
        &mut self,
        count: usize,
        key_at: impl Fn(usize) -> Key,
        vectors: &Vectors,
        on_existing: OnExisting,
        work: &Work,
    ) -> Result<Vec<bool>, Error> {
        self.check_batch(count, vectors, on_existing)?;
        work.check()?;
        work.expect(count as u64);
        let sealed_before = self.sealed.len();
        let link = |index: &mut Self| match index.link(work, drop) {
            Err(Error::Cancelled) => Ok(()),
            other => other,
        };
        let (mut stored, mut keys, mut sealing) = (Vec::with_capacity(count), Vec::new(), Ok(()));
        while stored.len() < count {
            let start = stored.len();
            let room = self.shard_size().saturating_sub(self.active.weight(&self.settings));
            let end =
                self.end_of_run(vectors, start, if sealing.is_ok() { room } else { usize::MAX });
            keys.clear();
            keys.extend((start..end).map(&key_at));
            let vector_at = |place| vectors.get(start + place);
            if vectors.are_alike() && self.takes_in_bulk(keys.len()) {
                stored.extend(self.put_in_bulk(
                    &keys,
                    vector_at,
                    on_existing == OnExisting::Replace,
                ));
            } else {
                for (place, &key) in keys.iter().enumerate() {
                    stored.push(self.put_one(key, vector_at(place), on_existing));
                }
            }
            self.dirty += stored[start..].iter().filter(|&&is_stored| is_stored).count() as u64;
            if self.active.weight(&self.settings) >= self.shard_size() && sealing.is_ok() {
                self.prepare_to_save(self.active.dead_count() > self.active.live_count() / 4);
                sealing = link(self).and_then(|()| self.seal());
            }
            sealing = sealing.and_then(|()| link(self));
            work.advance(keys.len());
        }
        // With a graph it waits longer, so that each write pays for about one link of the new one.
        self.drop_dead_if_over(self.active.live_count() / if self.graph.is_some() { 1 } else { 4 });
        sealing.and_then(|()| link(self))?;
        if self.sealed.len() > sealed_before {
            self.save()?;
        }
        Ok(stored)
    }

    /// Returns how many of the keys there were.
    pub fn remove(&mut self, keys: &[Key]) -> Result<usize, Error> {
        self.check_writable()?;
        self.check_single("removed")?;
        let removed = keys.iter().filter(|&&key| self.kill(key)).count();
        self.dirty += removed as u64;
        if self.graph.is_none() {
            self.drop_dead_if_over(self.active.live_count() / 4);
        }
        Ok(removed)
    }

    pub(super) fn check_writable(&self) -> Result<(), Error> {
        if self.is_read_only { Err(Error::ReadOnly) } else { self.verify() }
    }

    fn check_single(&self, verb: &str) -> Result<(), Error> {
        match self.settings.multi {
            true => Err(Error::Invalid(format!(
                "nothing can be {verb} where a key may have several vectors"
            ))),
            false => Ok(()),
        }
    }

    fn check_batch(
        &self,
        count: usize,
        vectors: &Vectors,
        on_existing: OnExisting,
    ) -> Result<(), Error> {
        self.check_writable()?;
        if on_existing == OnExisting::Replace {
            self.check_single("replaced")?;
        }
        if count != vectors.len() {
            return Err(Error::Invalid(format!(
                "there are {count} keys for {} vectors",
                vectors.len()
            )));
        }
        if self.active.live_count() + self.active.dead_count() + count > MAX_KEYED_ROWS {
            return Err(Error::TooLarge(format!("a shard holds at most {MAX_KEYED_ROWS} vectors")));
        }
        self.settings.check_vectors(vectors)
    }

    /// Of the vectors from `start` that are stored before the active shard is looked at again: at
    /// least one, and no more than fill its `room`.
    fn end_of_run(&self, vectors: &Vectors, start: usize, room: usize) -> usize {
        let longest =
            if vectors.are_alike() { vectors.get(start).len() } else { self.settings.bytes };
        let fitting = room.div_ceil(row_weight(longest, &self.settings));
        let most = if self.graph.is_some() { MAX_STRETCH } else { MAX_RUN };
        vectors.len().min(start + fitting.clamp(1, most))
    }

    fn put_one(&mut self, key: Key, vector: &[u8], on_existing: OnExisting) -> bool {
        match on_existing {
            OnExisting::Add if self.settings.multi => {}
            OnExisting::Add | OnExisting::Skip if self.holds(key) => return false,
            OnExisting::Add | OnExisting::Skip => {}
            OnExisting::Replace => drop(self.kill(key)),
        }
        self.active.segment_for(vector.len(), &self.settings).push(key, vector);
        true
    }

    /// Among very many segments, asking the Bloom filter for each key is quicker. A sweep stores refused
    /// vectors as dead rows, which a graph would have to link.
    fn takes_in_bulk(&self, count: usize) -> bool {
        count >= MIN_BULK
            && self.graph.is_none()
            && !self.settings.multi
            && self.segments().count() <= 4 * super::SEGMENTS_WORTH_A_FILTER
    }

    /// As `put_one` for each of vectors of one length, but it goes through each key table in one sweep.
    fn put_in_bulk<'a>(
        &mut self,
        keys: &[Key],
        vector_at: impl Fn(usize) -> &'a [u8],
        replaces: bool,
    ) -> Vec<bool> {
        let (bytes, mut stored) = (vector_at(0).len(), vec![true; keys.len()]);
        let sealed = self.sealed.iter_mut().flat_map(|shard| &mut shard.segments);
        let other_lengths =
            self.active.segments.iter_mut().filter(|segment| segment.codes.bytes != bytes);
        for segment in sealed.chain(other_lengths) {
            for (place, row) in segment.find_all(keys) {
                stored[place] = replaces;
                if replaces && segment.codes.is_live(row) {
                    segment.codes.kill(row);
                }
            }
        }
        let places: Vec<u32> =
            (0..keys.len() as u32).filter(|&place| stored[place as usize]).collect();
        let segment = self.active.segment_for(bytes, &self.settings);
        let start = segment.codes.rows();
        segment.reserve(places.len());
        for &place in &places {
            segment.codes.push_vector(keys[place as usize], vector_at(place as usize));
        }
        for row in segment.enter_rows(start, replaces) {
            stored[places[row - start] as usize] = false;
        }
        stored
    }

    #[inline]
    fn holds(&self, key: Key) -> bool {
        self.candidates(key).any(|segment| segment.find(key).is_some())
    }

    /// Returns whether the key was there.
    fn kill(&mut self, key: Key) -> bool {
        let sealed = if self.may_be_sealed(key) { &mut self.sealed[..] } else { &mut [] };
        let mut segments =
            sealed.iter_mut().chain([&mut self.active]).flat_map(|shard| &mut shard.segments).rev();
        segments.any(|segment| segment.find(key).map(|row| segment.codes.kill(row)).is_some())
    }

    fn drop_dead_if_over(&mut self, count: usize) {
        if self.active.dead_count() > 64 + count {
            self.prepare_to_save(true);
        }
    }

    /// Puts the keys of the active shard into the filter, and drops its dead rows. With a graph they
    /// stay, unless it `may_unlink`.
    pub(super) fn prepare_to_save(&mut self, may_unlink: bool) {
        if let Some(filter) = &mut self.filter {
            filter.add_new_rows(&self.active);
        }
        if self.active.dead_count() > 0 && (may_unlink || self.graph.is_none()) {
            self.active = self.active.without_dead(&self.settings);
            if let Some(filter) = &mut self.filter {
                filter.mark_as_added(&self.active);
            }
        }
    }
}
