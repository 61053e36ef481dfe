//! The one place that picks a kernel.

use iscc_kit_work::CpuLevel;

#[cfg(target_arch = "aarch64")]
use crate::arch::aarch64::neon;
use crate::arch::all;
#[cfg(target_arch = "x86_64")]
use crate::arch::x86_64::{avx2, avx512};
use crate::parameters::{Chain, Minima};

/// A set of kernels that this CPU can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Platform(Instructions);

iscc_kit_work::declare_instructions!();

impl Platform {
    /// The fastest that this CPU can run, and that is no wider than `level`.
    pub fn within(level: CpuLevel) -> Self {
        Self(Instructions::within(level))
    }

    /// That of this process.
    pub fn chosen() -> Self {
        Self::within(CpuLevel::chosen())
    }

    /// Every platform that this CPU can run, slowest first.
    pub fn supported() -> Vec<Self> {
        CpuLevel::supported().into_iter().map(Self::within).collect()
    }

    /// Chunks `data` from several places at once. The chains are ordered by where they begin.
    pub(crate) fn scan_chains(self, data: &[u8]) -> Vec<Chain> {
        dispatch!(self.0, scan_chains(data))
    }

    /// The XXH32 of the bytes between each two neighbouring `bounds`.
    pub(crate) fn hash_chunks(self, data: &[u8], bounds: &[u32]) -> Vec<u32> {
        dispatch!(self.0, hash_chunks(data, bounds))
    }

    /// The XXH32 of each text n-gram. `bounds` holds the offset of every character, then the end.
    pub(crate) fn hash_ngrams(self, text: &[u8], bounds: &[u32]) -> Vec<u32> {
        dispatch!(self.0, hash_ngrams(text, bounds))
    }

    /// The BLAKE3 of `data`, if it has a length at which the blake3 crate is slower.
    pub(crate) fn hash_short(self, data: &[u8]) -> Option<[u8; 32]> {
        dispatch!(self.0, hash_short(data))
    }

    pub(crate) fn lower_minima(self, minima: &mut Minima, features: &[u32]) {
        dispatch!(self.0, lower_minima(minima, features))
    }
}

// A MinHash hides most wrong features, so each kernel is also checked on its own.
#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use xxhash_rust::xxh32::xxh32;

    use super::*;
    use crate::tables::{MINHASH_ADDENDS, MINHASH_MULTIPLIERS};

    /// Bytes, and the bounds of spans of `lengths` in them.
    fn spans(lengths: &[u32], first: u32, slack: usize) -> (Vec<u8>, Vec<u32>) {
        let mut bounds = vec![first];
        lengths.iter().for_each(|length| bounds.push(bounds[bounds.len() - 1] + length));
        let mut data = vec![0; bounds[lengths.len()] as usize + slack];
        blake3::Hasher::new().finalize_xof().fill(&mut data);
        (data, bounds)
    }

    fn naive_hashes(data: &[u8], bounds: &[u32], width: usize) -> Vec<u32> {
        let hash = |span: &[u32]| xxh32(&data[span[0] as usize..span[width] as usize], 0);
        bounds.windows(width + 1).map(hash).collect()
    }

    fn naive_minima(features: &[u32]) -> Minima {
        std::array::from_fn(|index| {
            let permute = |&feature: &u32| {
                let product = MINHASH_MULTIPLIERS[index].wrapping_mul(feature.into());
                (product.wrapping_add(MINHASH_ADDENDS[index]) % ((1 << 61) - 1)) as u32
            };
            features.iter().map(permute).min().unwrap_or(u32::MAX)
        })
    }

    /// The feature whose product and sum, before the reduction, end in the 32 bits `low`.
    fn feature_reaching(index: usize, low: u32) -> u32 {
        let multiplier = MINHASH_MULTIPLIERS[index] as u32 | 1;
        let refine = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(multiplier.wrapping_mul(x)));
        let inverse = (0..5).fold(multiplier, refine);
        low.wrapping_sub(MINHASH_ADDENDS[index] as u32).wrapping_mul(inverse)
    }

    #[test]
    fn each_level_of_this_cpu_has_kernels_of_its_own() {
        assert!(Platform::supported().windows(2).all(|pair| pair[0] != pair[1]));
    }

    #[test]
    fn short_inputs_hash_as_in_the_blake3_crate() {
        let mut data = vec![0; 50 * 1024];
        blake3::Hasher::new().finalize_xof().fill(&mut data);
        let around_chunks =
            (0..50).flat_map(|chunks| [0, 1, 63, 64, 65, 1023].map(|rest| 1024 * chunks + rest));
        for platform in Platform::supported() {
            let mut taken = 0;
            for length in around_chunks.clone().chain(15_000..16_400) {
                if let Some(hash) = platform.hash_short(&data[..length]) {
                    assert_eq!(blake3::hash(&data[..length]), hash, "{platform:?}, {length} bytes");
                    taken += 1;
                }
            }
            assert_eq!(
                taken > 0,
                cfg!(target_arch = "x86_64") && platform.0 != Instructions::Portable
            );
        }
    }

    proptest! {
        #![proptest_config(Config {
            cases: 500,
            rng_seed: RngSeed::Fixed(24138),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn lanes_cover_the_input_with_true_cuts(size in 65_536..300_000u32, zeros in 0..40_000usize) {
            let (mut data, _) = spans(&[size], 0, 0);
            data[20_000..20_000 + zeros].fill(0);
            for platform in Platform::supported().into_iter().skip(1) {
                let mut covered = 0;
                for bounds in platform.scan_chains(&data).iter().flat_map(|chain| chain.windows(2)) {
                    let length = (bounds[1] - bounds[0]) as usize;
                    prop_assert_eq!(all::chunker::standard_cut(&data[bounds[0] as usize..]), Some(length));
                    covered += length;
                }
                prop_assert!(covered + zeros > data.len() / 2);
            }
        }

        #[test]
        fn chunk_hashes_equal_xxh32(
            lengths in vec(prop_oneof![0..40u32, 250..8193u32], 0..70),
            first in 0..70u32,
            slack in 0..40usize,
        ) {
            let (data, bounds) = spans(&lengths, first, slack);
            for platform in Platform::supported() {
                prop_assert_eq!(platform.hash_chunks(&data, &bounds), naive_hashes(&data, &bounds, 1));
            }
        }

        #[test]
        fn ngram_hashes_equal_xxh32(
            lengths in (1..5u32, 1..5u32).prop_flat_map(|(a, b)| vec(a.min(b)..=a.max(b), 0..400)),
        ) {
            let (text, bounds) = spans(&lengths, 0, 0);
            for platform in Platform::supported() {
                prop_assert_eq!(platform.hash_ngrams(&text, &bounds), naive_hashes(&text, &bounds, 13));
            }
        }

        #[test]
        fn screening_misses_no_minimum_near_the_wrap(
            targets in vec((0..64usize, -12..12i32), 0..600),
        ) {
            let features: Vec<u32> =
                targets.iter().map(|&(index, low)| feature_reaching(index, low as u32)).collect();
            for platform in Platform::supported() {
                let mut minima = [u32::MAX; 64];
                platform.lower_minima(&mut minima, &features);
                prop_assert_eq!(minima, naive_minima(&features));
            }
        }
    }
}
