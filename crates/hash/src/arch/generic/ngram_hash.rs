//! XXH32 of neighbouring text n-grams, one in each lane.

use iscc_lib::TEXT_NGRAM_SIZE;

use super::Vector;
use super::xxh32::{self, STRIPE};
use crate::arch::all;

/// The longest n-gram has 52 bytes: three stripes and a tail.
const MAX_STRIPES: usize = TEXT_NGRAM_SIZE * 4 / STRIPE + 1;
/// How far `load_words` may read after the start of the last lane.
const READ_AHEAD: usize = MAX_STRIPES * STRIPE + 64;

#[inline(always)]
pub fn hash_ngrams<V: Vector>(v: V, text: &[u8], bounds: &[u32]) -> Vec<u32> {
    let total = bounds.len().saturating_sub(TEXT_NGRAM_SIZE);
    let roomy = bounds[..total].partition_point(|&start| start as usize + READ_AHEAD <= text.len());
    let count = roomy / V::LANES * V::LANES;

    let mut hashes = Vec::with_capacity(total);
    hashes.resize(count, 0);
    for (group, group_hashes) in hashes.chunks_exact_mut(V::LANES).enumerate() {
        hash_group(v, text, &bounds[group * V::LANES..]).store(group_hashes);
    }
    hashes.extend(all::hash_ngrams(text, &bounds[count..]));
    hashes
}

#[inline(always)]
fn hash_group<V: Vector>(v: V, text: &[u8], bounds: &[u32]) -> V {
    let length = v.load(&bounds[TEXT_NGRAM_SIZE..]).sub(v.load(bounds));
    let mut accumulators = xxh32::initial_accumulators(v);
    let mut words = [v; 4];
    for (index, word) in words.iter_mut().enumerate() {
        *word = v.load_words(text, bounds, 4 * index);
    }
    for stripe in 1..MAX_STRIPES {
        let has_stripe = length.at_least(v.splat((stripe * STRIPE) as u32));
        if !v.any(has_stripe) {
            break;
        }
        for (index, (accumulator, word)) in accumulators.iter_mut().zip(&mut words).enumerate() {
            *accumulator = accumulator.replace(has_stripe, xxh32::round(*accumulator, *word));
            *word =
                word.replace(has_stripe, v.load_words(text, bounds, stripe * STRIPE + 4 * index));
        }
    }
    xxh32::finish(accumulators, words, length)
}
