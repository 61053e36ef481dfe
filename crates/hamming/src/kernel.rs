//! The one place that picks a kernel.

use std::ops::Range;

use iscc_kit_work::CpuLevel;

#[cfg(target_arch = "aarch64")]
use crate::arch::aarch64::neon;
#[cfg(target_arch = "x86_64")]
use crate::arch::x86_64::{avx2, avx512};
use crate::arch::{Copies, Upcoming, all};
use crate::query_word::QueryWord;
use crate::sieve::Sieve;
use crate::slices::{Block, Line, Sum, Threshold};
use crate::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel {
    instructions: Instructions,
    level: CpuLevel,
}

iscc_kit_work::declare_instructions!();

impl Kernel {
    /// The fastest that is no wider than `level`.
    pub fn within(level: CpuLevel) -> Self {
        Self { instructions: Instructions::within(level), level }
    }

    pub fn level(self) -> CpuLevel {
        self.level
    }

    /// Appends the rows that differ from `query` in at most `limit` bits. Each word of the query is
    /// compared with the plane at its place.
    #[inline]
    pub fn find(
        self,
        planes: &[Words],
        rows: Range<usize>,
        query: &[QueryWord],
        limit: u32,
        found: &mut Vec<u32>,
    ) {
        dispatch!(self.instructions, find(planes, rows, query, limit, found))
    }

    /// Writes the totals of each of `tiles`, one after another, and lists the places of those that pass.
    pub(crate) fn add_up(
        self,
        block: &Block,
        tiles: Range<usize>,
        stage: &(Sum, Threshold),
        totals: &mut [Line],
        passed: &mut Vec<usize>,
    ) {
        dispatch!(self.instructions, add_up(block, tiles, stage, totals, passed))
    }

    /// The rows of one tile whose totals pass the threshold.
    pub(crate) fn near_rows(self, stage: &(Sum, Threshold), totals: &[Line]) -> Line {
        dispatch!(self.instructions, near_rows(stage, totals))
    }

    /// So many tiles fill two registers.
    pub(crate) fn least_tiles(self) -> usize {
        if self.level == CpuLevel::Avx512 { 2 } else { 1 }
    }

    /// The first sieve whose first stage some rows pass. It marks those, and writes their totals.
    pub(crate) fn first_passed(
        self,
        copies: &mut Copies,
        sieves: &[Sieve],
        upcoming: &mut Upcoming,
    ) -> Option<usize> {
        dispatch!(self.instructions, first_passed(copies, sieves, upcoming))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            cases: 2000,
            rng_seed: RngSeed::Fixed(24138),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn each_kernel_finds_what_a_plain_loop_finds(
            columns in vec((vec(any::<u64>(), 100), any::<u64>(), prop_oneof![Just(u64::MAX), any::<u64>()]), 1..7),
            (start, end) in (0..40usize, 40..=100usize),
            share in 0.0..0.7,
        ) {
            let query: Vec<_> = columns.iter().map(|&(_, bits, mask)| QueryWord { bits, mask }).collect();
            let mut planes = vec![Words::default(); query.len()];
            for (plane, (words, ..)) in planes.iter_mut().zip(&columns) {
                words.iter().for_each(|&word| plane.push(word));
            }
            let limit = (share * 64.0 * query.len() as f64) as u32;
            let distance = |row: usize| planes.iter().zip(&query).map(|(plane, word)| word.distance(plane[row])).sum::<u32>();
            let expected: Vec<_> = (start..end).filter(|&row| distance(row) <= limit).map(|row| row as u32).collect();
            for level in CpuLevel::supported() {
                let mut found = Vec::new();
                Kernel::within(level).find(&planes, start..end, &query, limit, &mut found);
                prop_assert_eq!(&found, &expected, "{}", level.name());
            }
        }
    }
}
