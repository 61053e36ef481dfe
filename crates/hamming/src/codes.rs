//! Vectors of one length with their keys, laid out for the scan.
//!
//! The rows are in bit slices, but for the last few thousand. In those, each 64-bit word of the vectors
//! has a plane of its own, so that a register holds the same word of several vectors. Rows are only
//! appended or marked as dead, so a clone is a snapshot.

use std::sync::Arc;

use crate::links::Links;
use crate::query_word::QueryWord;
use crate::reader::Reader;
use crate::sieve::{telling_bits, telling_words};
use crate::slices::{SMALL_ROWS, Shape, Slices, Sum, TILE_ROWS};
use crate::store::Checksum;
use crate::tables::LazyTables;
use crate::vectors::{bytes_of, low_bits, words_of};
use crate::whole::WholeRows;
use crate::words::Words;
use crate::{Error, Key, Settings};

/// Rows are numbered with 32 bits.
pub const MAX_ROWS: usize = u32::MAX as usize;
/// The `slices_at` of rows that lie in a file, so that the first `push` copies them.
pub(crate) const IN_FILE: usize = 0;
pub(crate) const NEVER: usize = usize::MAX;

#[derive(Clone)]
pub struct Codes {
    /// Of each vector.
    pub bytes: usize,
    pub(crate) slices: Slices,
    /// The rows after those, in a plane for each word.
    pub(crate) unsliced: Vec<Words>,
    /// So many unsliced rows make the next `push` slice them.
    pub(crate) slices_at: usize,
    /// With these, there are neither slices nor planes of words.
    pub(crate) whole: Option<WholeRows>,
    pub(crate) links: Option<Links>,
    /// The low word first. Without any, a row is its own key.
    pub key_planes: Vec<Words>,
    /// A bit for each row. It ends after the last that is dead.
    dead: Words,
    dead_count: usize,
    pub tables: Arc<LazyTables>,
    /// Of the file that the rows are from.
    pub checksum: Option<Arc<Checksum>>,
}

impl Codes {
    /// Its counts take at most three bytes a row. They are part of the file format.
    pub fn new(bytes: usize, key_words: usize) -> Self {
        Self::with_prefixes(bytes, key_words, if bytes <= 32 { &[64, 128] } else { &[] })
    }

    /// For the vectors of this length in an index.
    pub(crate) fn of_index(bytes: usize, settings: &Settings) -> Self {
        if settings.metric.is_sliced() {
            return Self::new(bytes, settings.key_words);
        }
        let whole = Some(WholeRows::new(settings));
        Self { bytes, whole, unsliced: Vec::new(), ..Self::new(1, settings.key_words) }
    }

    /// For rows that are read at random rather than scanned.
    pub fn never_sliced(bytes: usize, key_words: usize) -> Self {
        Self { slices_at: NEVER, ..Self::new(bytes, key_words) }
    }

    /// Each of these rising lengths takes a byte a row, and halves the time to scan so many bits.
    pub fn with_prefixes(bytes: usize, key_words: usize, prefixes: &[usize]) -> Self {
        Self {
            bytes,
            slices: Slices::new(Shape::new(8 * bytes, prefixes)),
            unsliced: vec![Words::default(); bytes.div_ceil(8)],
            slices_at: SMALL_ROWS,
            whole: None,
            links: None,
            key_planes: vec![Words::default(); key_words],
            dead: Words::default(),
            dead_count: 0,
            tables: Arc::default(),
            checksum: None,
        }
    }

    /// The dead ones too.
    #[inline]
    pub fn rows(&self) -> usize {
        match self.unsliced.first() {
            Some(plane) => self.slices.rows() + plane.len(),
            None => self.key_planes[0].len(),
        }
    }

    pub fn live_count(&self) -> usize {
        self.rows() - self.dead_count
    }

    pub fn dead_count(&self) -> usize {
        self.dead_count
    }

    /// How many of the first rows are in its graph.
    pub(crate) fn linked_rows(&self) -> usize {
        self.links.as_ref().map_or(0, Links::rows)
    }

    /// Must pass before any row is read.
    pub fn verify(&self) -> Result<(), Error> {
        self.checksum.as_deref().map_or(Ok(()), Checksum::verify)
    }

    pub fn reserve(&mut self, rows: usize) {
        self.unsliced.iter_mut().for_each(|plane| plane.reserve(rows.min(self.slices_at)));
        self.key_planes.iter_mut().for_each(|plane| plane.reserve(rows));
        self.whole.iter_mut().for_each(|whole| whole.words.reserve(rows * whole.row_words));
    }

    #[inline]
    pub fn push(&mut self, key: Key, words: impl Iterator<Item = u64>) {
        for (plane, word) in self.unsliced.iter_mut().zip(words) {
            plane.push(word);
        }
        self.push_key(key);
        if self.unsliced[0].len() >= self.slices_at {
            self.slice();
        }
    }

    /// As `push`, for sliced and whole rows alike.
    #[inline]
    pub(crate) fn push_vector(&mut self, key: Key, vector: &[u8]) {
        let Some(whole) = &mut self.whole else { return self.push(key, words_of(vector)) };
        whole.push(vector);
        self.push_key(key);
    }

    /// Copies a row of other codes of the same index.
    #[inline]
    pub(crate) fn push_row(&mut self, source: &mut Reader, row: usize) {
        let key = source.codes.key(row);
        let (Some(ours), Some(theirs)) = (&mut self.whole, &source.codes.whole) else {
            return self.push(key, source.words(row));
        };
        ours.words.extend(theirs.row(row));
        self.push_key(key);
    }

    #[inline]
    fn push_key(&mut self, key: Key) {
        for (plane, word) in self.key_planes.iter_mut().zip([key as u64, (key >> 64) as u64]) {
            plane.push(word);
        }
    }

    /// Whether it has more unsliced rows than it would have left itself, as a file of version 1 does.
    pub(crate) fn lacks_slices(&self) -> bool {
        self.unsliced.first().is_some_and(|plane| plane.len() >= self.slices_at.max(SMALL_ROWS))
    }

    /// Slices all rows that fill a block, and copies what lies in a file.
    #[cold]
    pub(crate) fn slice(&mut self) {
        if std::mem::replace(&mut self.slices_at, SMALL_ROWS) == IN_FILE {
            self.slices.detach();
        }
        let end = self.unsliced[0].len() / SMALL_ROWS * SMALL_ROWS;
        (0..end).step_by(SMALL_ROWS).for_each(|start| self.slices.push(&self.unsliced, start));
        for plane in &mut self.unsliced {
            let rest = std::mem::replace(plane, Words::with_capacity(SMALL_ROWS));
            plane.extend(&rest[end..]);
        }
    }

    #[inline]
    pub fn key(&self, row: usize) -> Key {
        match &self.key_planes[..] {
            [] => row as Key,
            [low] => low[row].into(),
            [low, high, ..] => Key::from(high[row]) << 64 | Key::from(low[row]),
        }
    }

    /// A sliced row costs a cache line for each bit, so a `Reader` is for rows that lie together.
    pub fn words(&self, row: usize) -> impl Iterator<Item = u64> {
        let unsliced = row.checked_sub(self.slices.rows());
        self.unsliced.iter().enumerate().map(move |(word, plane)| match unsliced {
            Some(row) => plane[row],
            None => self.slices.word(row, word),
        })
    }

    /// All rows, in a plane for each word.
    pub(crate) fn word_planes(&self) -> Vec<Words> {
        if self.slices.rows() == 0 {
            return self.unsliced.clone();
        }
        let whole = |(word, rest): (usize, &Words)| {
            let mut plane = Words::with_capacity(self.rows());
            for row in (0..self.slices.rows()).step_by(TILE_ROWS) {
                plane.extend(self.slices.words_of_tile(row, word).as_flattened());
            }
            plane.extend(rest);
            plane
        };
        self.unsliced.iter().enumerate().map(whole).collect()
    }

    pub fn vector(&self, row: usize) -> Vec<u8> {
        self.whole
            .as_ref()
            .map_or_else(|| bytes_of(self.words(row), self.bytes), |whole| whole.vector(row))
    }

    #[inline]
    pub fn is_live(&self, row: usize) -> bool {
        self.dead.get(row / 64).is_none_or(|bits| bits >> (row % 64) & 1 == 0)
    }

    /// `row` must be live.
    pub fn kill(&mut self, row: usize) {
        self.dead.grow_with_zeros(row / 64 + 1);
        self.dead.make_mut()[row / 64] |= 1 << (row % 64);
        self.dead_count += 1;
    }

    pub fn dead(&self) -> &Words {
        &self.dead
    }

    /// False if a bit lies past the rows.
    pub fn restore_dead(&mut self, dead: Words) -> bool {
        self.dead_count = dead.iter().map(|bits| bits.count_ones() as usize).sum();
        let end = dead.last().map_or(0, |last| 64 * dead.len() - last.leading_zeros() as usize);
        self.dead = dead;
        end <= self.rows()
    }

    /// The live rows, from the one that has `skipped` live ones before it.
    pub fn live_rows(&self, mut skipped: usize) -> impl Iterator<Item = usize> {
        let mut start = 0;
        for live in self.dead.iter().map(|bits| bits.count_zeros() as usize) {
            if live > skipped {
                break;
            }
            (start, skipped) = (start + 64, skipped - live);
        }
        if start == 64 * self.dead.len() {
            start += std::mem::take(&mut skipped);
        }
        (start..self.rows()).filter(|&row| self.is_live(row)).skip(skipped)
    }

    /// `vector` as it is compared with these: over the length of the shorter.
    pub fn query(&self, vector: &[u8]) -> Vec<QueryWord> {
        let bytes = self.bytes.min(vector.len());
        let word = |(index, bits)| QueryWord { bits, mask: low_bits(8 * bytes - 64 * index) };
        words_of(&vector[..bytes]).enumerate().map(word).collect()
    }

    /// About how many words of each row a scan reads, for a query of `bits` with this limit.
    pub fn words_scanned(&self, bits: u32, limit: u32) -> f64 {
        let bits = bits as usize;
        match self.slices.rows() {
            0 => telling_words(limit).min(bits.div_ceil(64)) as f64,
            _ => {
                Sum::cheapest(&self.slices.shape, telling_bits(limit).min(bits), bits).1 as f64
                    / 64.0
            }
        }
    }

    /// All but the marks of dead rows, in the order of a file.
    pub(crate) fn sections(&self) -> impl Iterator<Item = &Words> {
        let blocks = self.slices.blocks().iter().map(|block| &block.words);
        let whole = self.whole.iter().map(|whole| &whole.words);
        blocks.chain(&self.unsliced).chain(whole).chain(&self.key_planes)
    }

    pub fn heap_bytes(&self) -> usize {
        self.sections().chain([&self.dead]).map(Words::heap_bytes).sum::<usize>()
            + self.links.as_ref().map_or(0, Links::heap_bytes)
    }
}
