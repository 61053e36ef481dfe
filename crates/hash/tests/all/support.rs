//! Seeded inputs, and iscc-lib's digests of them.

use iscc_kit_hash::Digests;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

pub fn noise(seed: u64, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    blake3::Hasher::new().update(&seed.to_le_bytes()).finalize_xof().fill(&mut bytes);
    bytes
}

/// A recipe, so that a failure prints a few numbers rather than megabytes.
#[derive(Clone, Debug)]
pub enum Pattern {
    Random(u64),
    Constant(u8),
    Periodic(u64, usize),
    TextLike(u64),
}

impl Pattern {
    pub fn bytes(&self, size: usize) -> Vec<u8> {
        const WORDS: [&str; 8] = ["the ", "of ", "content ", "code", ", ", ".\n", "<p>", "    "];
        match *self {
            Self::Random(seed) => noise(seed, size),
            Self::Constant(byte) => vec![byte; size],
            Self::Periodic(seed, period) => {
                noise(seed, period).into_iter().cycle().take(size).collect()
            }
            Self::TextLike(seed) => {
                let picks = noise(seed, size).into_iter();
                picks.flat_map(|pick| WORDS[usize::from(pick) % 8].bytes()).take(size).collect()
            }
        }
    }
}

pub fn pattern() -> impl Strategy<Value = Pattern> {
    let period = prop_oneof![1..20usize, 20..3000usize, 3000..100_000usize, Just(4096)];
    prop_oneof![
        any::<u64>().prop_map(Pattern::Random),
        any::<u8>().prop_map(Pattern::Constant),
        (any::<u64>(), period).prop_map(|(seed, period)| Pattern::Periodic(seed, period)),
        any::<u64>().prop_map(Pattern::TextLike),
    ]
}

pub fn digest_of(iscc: &str) -> [u8; 32] {
    iscc_lib::iscc_decode(iscc).unwrap().4.try_into().unwrap()
}

pub fn reference(bytes: &[u8]) -> Digests {
    Digests {
        data: Some(digest_of(&iscc_lib::gen_data_code_v0(bytes, 256).unwrap().iscc)),
        instance: Some(digest_of(&iscc_lib::gen_instance_code_v0(bytes, 256).unwrap().iscc)),
        size: bytes.len() as u64,
    }
}
