//! Reads the vectors of rows that lie together, and so unslices each tile only once.

use crate::codes::Codes;
use crate::slices::{Line, TILE_ROWS};
use crate::vectors::bytes_of;

pub struct Reader<'a> {
    pub(crate) codes: &'a Codes,
    tile: Option<usize>,
    /// For each word, that of each row of the tile.
    words: Vec<[Line; 64]>,
}

impl<'a> Reader<'a> {
    pub fn new(codes: &'a Codes) -> Self {
        Self { codes, tile: None, words: Vec::new() }
    }

    #[inline]
    pub fn words(&mut self, row: usize) -> impl Iterator<Item = u64> {
        let Codes { slices, unsliced, .. } = self.codes;
        let later = row.checked_sub(slices.rows());
        if later.is_none() && self.tile.replace(row / TILE_ROWS) != Some(row / TILE_ROWS) {
            self.words.clear();
            self.words.extend((0..unsliced.len()).map(|word| slices.words_of_tile(row, word)));
        }
        let words = &self.words;
        unsliced.iter().enumerate().map(move |(word, plane)| match later {
            Some(row) => plane[row],
            None => words[word].as_flattened()[row % TILE_ROWS],
        })
    }

    pub fn vector(&mut self, row: usize) -> Vec<u8> {
        let Codes { bytes, whole, .. } = self.codes;
        whole.as_ref().map_or_else(|| bytes_of(self.words(row), *bytes), |whole| whole.vector(row))
    }
}
