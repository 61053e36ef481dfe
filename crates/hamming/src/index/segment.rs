//! Codes with a hash table from each key to its newest row.

use std::hash::{BuildHasher, RandomState};

use crate::arch::prefetch;
use crate::codes::Codes;
use crate::reader::Reader;
use crate::words::Words;
use crate::{Key, Settings};

/// The table has 8 bytes a slot, and is between these shares full: at most 12.9 bytes a row.
const MIN_LOAD: f64 = 0.62;
const MAX_LOAD: f64 = 0.84;
/// A slot's place is taken from 32 bits of its hash.
pub const MAX_KEYED_ROWS: usize = 1 << 31;

#[derive(Clone)]
pub struct Segment {
    pub codes: Codes,
    /// Probed in line. A slot is 0, or 32 bits of the key's hash above its row plus one.
    pub slots: Words,
    /// Random, so that no choice of keys makes them collide.
    pub seed: u64,
    /// The least and the greatest key. Rising keys are then known to be new without a look-up.
    pub key_range: (Key, Key),
    /// With several vectors for a key: for each row, how many rows up to it have its key.
    pub occurrences: Option<Words>,
}

impl Segment {
    pub fn new(bytes: usize, settings: &Settings) -> Self {
        Self {
            codes: Codes::of_index(bytes, settings),
            slots: Words::default(),
            seed: RandomState::new().hash_one(0),
            key_range: (Key::MAX, 0),
            occurrences: settings.multi.then(Words::default),
        }
    }

    /// The live row of `key`.
    #[inline]
    pub fn find(&self, key: Key) -> Option<usize> {
        if !self.may_hold(key) {
            return None;
        }
        self.slot_of(|| key, self.tag(key)).1.filter(|&row| self.codes.is_live(row))
    }

    pub fn count(&self, key: Key) -> u64 {
        self.find(key).map_or(0, |row| self.occurrences.as_ref().map_or(1, |counts| counts[row]))
    }

    #[inline]
    pub fn may_hold(&self, key: Key) -> bool {
        self.key_range.0 <= key && key <= self.key_range.1
    }

    #[inline]
    fn prefetch(&self, key: Key) {
        prefetch(&self.slots, home(self.tag(key), self.slots.len()));
    }

    /// The place in `keys` and the live row of each key that it holds.
    pub fn find_all(&self, keys: &[Key]) -> Vec<(usize, usize)> {
        let in_range = (0..keys.len()).filter(|&place| self.may_hold(keys[place]));
        let order =
            in_table_order(in_range.map(|place| self.tag(keys[place]) << 32 | place as u64));
        let find = |(index, &entry): (usize, &u64)| {
            self.prefetch_ahead(&order, index);
            let place = entry as u32 as usize;
            let row = self.slot_of(|| keys[place], entry >> 32).1?;
            self.codes.is_live(row).then_some((place, row))
        };
        order.iter().enumerate().filter_map(find).collect()
    }

    /// Enters the rows from `start`, which were pushed to `codes` directly after a `reserve`. Of two
    /// live rows with one key, the later is killed unless it `replaces`. Returns those later ones.
    pub fn enter_rows(&mut self, start: usize, replaces: bool) -> Vec<usize> {
        let rows = start..self.codes.rows();
        for key in rows.clone().map(|row| self.codes.key(row)) {
            self.key_range = (self.key_range.0.min(key), self.key_range.1.max(key));
        }
        let order =
            in_table_order(rows.map(|row| self.tag(self.codes.key(row)) << 32 | (row as u64 + 1)));
        let mut refused = Vec::new();
        for (index, &slot) in order.iter().enumerate() {
            self.prefetch_ahead(&order, index);
            let row = slot as u32 as usize - 1;
            let (place, earlier) = self.slot_of(|| self.codes.key(row), slot >> 32);
            match earlier.filter(|&earlier| self.codes.is_live(earlier)) {
                Some(_) if !replaces => {
                    self.codes.kill(row);
                    refused.push(row);
                    continue;
                }
                Some(earlier) => self.codes.kill(earlier),
                None => {}
            }
            self.slots.make_mut()[place] = slot;
        }
        refused
    }

    #[inline]
    fn prefetch_ahead(&self, order: &[u64], index: usize) {
        if let Some(later) = order.get(index + 24) {
            prefetch(&self.slots, home(later >> 32, self.slots.len()));
        }
    }

    pub fn reserve(&mut self, more: usize) {
        self.codes.reserve(more);
        let needed = ((self.codes.rows() + more) as f64 / MAX_LOAD) as usize + 1;
        if needed > self.slots.len() {
            let grown = (self.codes.rows() as f64 / MIN_LOAD) as usize;
            self.rehash((needed + needed / 8).max(grown).max(8));
        }
    }

    /// The new row takes the place of an earlier one with this key.
    #[inline]
    pub fn push(&mut self, key: Key, vector: &[u8]) {
        self.enter_next_row(key);
        self.codes.push_vector(key, vector);
    }

    /// As `push`, for each of some rows of other codes in their order.
    #[inline]
    pub fn push_row(&mut self, source: &mut Reader, row: usize) {
        let codes = source.codes;
        self.prefetch(codes.key((row + 16).min(codes.rows() - 1)));
        self.enter_next_row(codes.key(row));
        self.codes.push_row(source, row);
    }

    #[inline]
    fn enter_next_row(&mut self, key: Key) {
        let row = self.codes.rows();
        if (row + 1) as f64 >= MAX_LOAD * self.slots.len() as f64 {
            self.reserve(1);
        }
        let tag = self.tag(key);
        let (place, earlier) = self.slot_of(|| key, tag);
        self.slots.make_mut()[place] = tag << 32 | (row as u64 + 1);
        if let Some(counts) = &mut self.occurrences {
            counts.push(earlier.map_or(0, |row| counts[row]) + 1);
        }
        self.key_range = (self.key_range.0.min(key), self.key_range.1.max(key));
    }

    pub fn without_dead(&self, settings: &Settings) -> Self {
        let mut kept = Self::new(self.codes.bytes, settings);
        kept.reserve(self.codes.live_count());
        let mut reader = Reader::new(&self.codes);
        self.codes.live_rows(0).for_each(|row| kept.push_row(&mut reader, row));
        kept
    }

    /// Of rows from a file of version 1. Nothing is left that holds on to the file.
    pub fn slice(&mut self) {
        self.codes.slice();
        let Self { codes, occurrences, slots, .. } = self;
        for words in codes.key_planes.iter_mut().chain(occurrences).chain([slots]) {
            words.make_mut();
        }
    }

    /// All that is stored, in the order of a file.
    pub fn sections(&self) -> impl Iterator<Item = &Words> {
        self.codes.sections().chain(&self.occurrences).chain([&self.slots])
    }

    pub fn heap_bytes(&self) -> usize {
        self.codes.heap_bytes()
            + self.occurrences.iter().chain([&self.slots]).map(Words::heap_bytes).sum::<usize>()
    }

    /// It is part of the file format. The mixing is that of SplitMix64.
    #[inline]
    fn tag(&self, key: Key) -> u64 {
        let mix = |word: u64| {
            let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb)
        };
        mix(mix((key >> 64) as u64 ^ self.seed) ^ key as u64) >> 32
    }

    /// The slot of `key` and its row, or else the free slot that it would get.
    #[inline]
    fn slot_of(&self, key: impl Fn() -> Key, tag: u64) -> (usize, Option<usize>) {
        let start = home(tag, self.slots.len());
        let mut places = (start..self.slots.len()).chain(0..start);
        let found = places.find_map(|place| match self.slots[place] {
            0 => Some((place, None)),
            slot if slot >> 32 == tag => {
                let row = (slot as u32).wrapping_sub(1) as usize;
                (row < self.codes.rows() && self.codes.key(row) == key())
                    .then_some((place, Some(row)))
            }
            _ => None,
        });
        found.unwrap_or((start, None))
    }

    fn rehash(&mut self, size: usize) {
        let mut table = Words::zeros(size);
        let slots = table.make_mut();
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let start = home(slot >> 32, size);
            if let Some(free) = (start..size).chain(0..start).find(|&place| slots[place] == 0) {
                slots[free] = slot;
            }
        }
        self.slots = table;
    }
}

/// Sorts by the top bits, and keeps the order of equal ones. A large table is then visited from one end
/// to the other, where at random nearly every key would miss the TLB.
fn in_table_order(entries: impl Iterator<Item = u64>) -> Vec<u64> {
    const BITS: u32 = 10;
    let entries: Vec<u64> = entries.collect();
    let part_of = |entry: u64| (entry >> (64 - BITS)) as usize;
    let mut starts = [0; (1 << BITS) + 1];
    entries.iter().for_each(|&entry| starts[part_of(entry) + 1] += 1);
    (1..starts.len()).for_each(|part| starts[part] += starts[part - 1]);
    let mut sorted = vec![0; entries.len()];
    for entry in entries {
        sorted[starts[part_of(entry)]] = entry;
        starts[part_of(entry)] += 1;
    }
    sorted
}

#[inline]
fn home(tag: u64, size: usize) -> usize {
    ((u128::from(tag) * size as u128) >> 32) as usize
}
