//! Rows that each lie in one piece: those of floats, and those of bits under Tanimoto or Sørensen.
//!
//! A row of bits has its words, and then the number of its set bits.

mod sought;

pub use self::sought::{Sought, bit_distance, scan};
use crate::Settings;
use crate::vectors::{bytes_of, words_of};
use crate::words::Words;

#[derive(Clone)]
pub struct WholeRows {
    pub settings: Settings,
    pub row_words: usize,
    pub words: Words,
}

impl WholeRows {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: *settings, row_words: row_words(settings), words: Words::default() }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.row_words..][..self.row_words]
    }

    pub fn push(&mut self, vector: &[u8]) {
        match self.settings.space() {
            Some(space) => self.words.extend(&space.encode(vector)),
            None => counted_words(vector).for_each(|word| self.words.push(word)),
        }
    }

    pub fn vector(&self, row: usize) -> Vec<u8> {
        match self.settings.space() {
            Some(space) => space.decode(self.row(row)),
            None => bytes_of(self.row(row).iter().copied(), self.settings.bytes),
        }
    }
}

pub fn row_words(settings: &Settings) -> usize {
    settings.space().map_or(settings.bytes.div_ceil(8) + 1, |space| space.row_words())
}

fn counted_words(vector: &[u8]) -> impl Iterator<Item = u64> {
    words_of(vector).chain([words_of(vector).map(|word| u64::from(word.count_ones())).sum()])
}
