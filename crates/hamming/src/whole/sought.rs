//! Compares queries with whole rows.

use std::ops::Range;

use iscc_kit_floats::{self as floats, Query};
use iscc_kit_work::{Work, vectorized};

use super::{WholeRows, counted_words};
use crate::codes::Codes;
use crate::nearest::Nearest;
use crate::{Error, Kernel, Metric, Settings};

/// The words that are scanned between two looks at whether to stop. Those of bits stay in the
/// cache for all queries; the kernel for floats sees to that itself.
const FLOAT_BLOCK_WORDS: usize = 1 << 20;
const BIT_BLOCK_WORDS: usize = 1 << 12;

/// A query in the form of the rows.
pub enum Sought {
    Floats(Query),
    Bits(Vec<u64>),
}

impl Sought {
    pub fn new(settings: &Settings, vector: &[u8]) -> Self {
        match settings.space() {
            Some(space) => Self::Floats(Query::new(space, vector)),
            None => Self::Bits(counted_words(vector).collect()),
        }
    }

    pub fn distance(&self, whole: &WholeRows, row: usize) -> f64 {
        match self {
            Self::Floats(query) => query.distance(whole.row(row)),
            Self::Bits(words) => bit_distance(
                whole.settings.metric,
                words.iter().copied(),
                whole.row(row).iter().copied(),
            ),
        }
    }
}

/// Between two rows of one length. Under Hamming and NPHD, it is the number of bits that differ.
#[inline(always)]
pub fn bit_distance(
    metric: Metric,
    mut one: impl DoubleEndedIterator<Item = u64>,
    mut other: impl DoubleEndedIterator<Item = u64>,
) -> f64 {
    let set_bits = match metric.is_sliced() {
        true => 0,
        false => one.next_back().unwrap_or(0).wrapping_add(other.next_back().unwrap_or(0)) as u32,
    };
    let differing: u64 = one.zip(other).map(|(a, b)| u64::from((a ^ b).count_ones())).sum();
    let (differing, set_bits) = (f64::from(differing as u32), f64::from(set_bits));
    match metric {
        Metric::Tanimoto => 2.0 * differing / (set_bits + differing).max(1.0),
        Metric::Sorensen => differing / set_bits.max(1.0),
        _ => differing,
    }
}

/// Offers `rows` of `codes` to the `nearest` of each query.
pub fn scan(
    kernel: Kernel,
    codes: &Codes,
    queries: &[&Sought],
    nearest: &mut [Nearest],
    rows: Range<usize>,
    work: &Work,
) -> Result<(), Error> {
    let Some(WholeRows { settings, row_words, words }) = &codes.whole else { return Ok(()) };
    let (mut float_queries, mut bit_queries) = (Vec::new(), Vec::new());
    queries.iter().for_each(|query| match query {
        Sought::Floats(query) => float_queries.push(query),
        Sought::Bits(words) => bit_queries.push(words),
    });
    let block_words = if bit_queries.is_empty() { FLOAT_BLOCK_WORDS } else { BIT_BLOCK_WORDS };
    let block_rows = block_words / row_words;
    for first in rows.clone().step_by(block_rows) {
        work.check()?;
        let block = &words[first * row_words..rows.end.min(first + block_rows) * row_words];
        let offer = |nearest: &mut Nearest, place: usize, distance: f64| {
            if distance <= nearest.radius() && codes.is_live(first + place) {
                nearest.offer(distance, codes.key(first + place));
            }
            nearest.radius()
        };
        let limits: Vec<f64> = nearest.iter().map(Nearest::radius).collect();
        floats::scan(
            floats::Kernel::within(kernel.level()),
            &float_queries,
            &limits,
            block,
            &mut |query, place, distance| offer(&mut nearest[query], place, distance),
        );
        for (query, nearest) in bit_queries.iter().zip(&mut *nearest) {
            vectorized(
                #[inline(always)]
                || {
                    for (place, row) in block.chunks_exact(*row_words).enumerate() {
                        let distance = bit_distance(
                            settings.metric,
                            query.iter().copied(),
                            row.iter().copied(),
                        );
                        if distance <= nearest.radius() {
                            offer(nearest, place, distance);
                        }
                    }
                },
            );
        }
    }
    Ok(())
}
