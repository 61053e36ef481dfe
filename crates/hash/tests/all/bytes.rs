//! Every kernel, thread count, alignment and split gives iscc-lib's digests.

use iscc_kit_hash::{BLOCK_SIZE, Error, Hasher, MinHash, Platform, Units, chunker};
use iscc_kit_work::Work;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Pattern, config, noise, pattern, reference};

fn size() -> impl Strategy<Value = usize> {
    let near_block_end = (1..9usize, 0..5usize).prop_map(|(n, off)| n * BLOCK_SIZE + off - 2);
    prop_oneof![0..20_000usize, 60_000..300_000usize, near_block_end, 0..7 * BLOCK_SIZE]
}

fn join(parts: &[(Pattern, usize)]) -> Vec<u8> {
    parts.iter().flat_map(|(pattern, size)| pattern.bytes(*size)).collect()
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn digests_depend_on_the_bytes_alone(
        parts in vec((pattern(), size()), 1..3),
        alignment in 0..64usize,
        threads in 1..6usize,
        updates in vec(prop_oneof![0..100usize, size()], 0..6),
    ) {
        let padded = [vec![0; alignment], join(&parts)].concat();
        let bytes = &padded[alignment..];
        let expected = reference(bytes);
        for platform in Platform::supported() {
            let work = Work::new(Some(threads));
            let mut hasher = Hasher::new(platform, Units::Both);
            let mut rest = bytes;
            for &size in &updates {
                hasher.update(rest.split_off(..size.min(rest.len())).unwrap(), &work).unwrap();
            }
            prop_assert_eq!(&hasher.finish(rest, &work).unwrap(), &expected, "{:?}", platform);
            prop_assert_eq!(work.bytes_done(), bytes.len() as u64);
        }
    }

    // A MinHash can hide a wrong cut, so the cuts are compared too.
    #[test]
    fn cuts_equal_the_reference(parts in vec((pattern(), size()), 1..3)) {
        let bytes = join(&parts);
        let chunks = iscc_lib::alg_cdc_chunks(&bytes, false, 1024).unwrap();
        let expected: Vec<u32> = chunks.iter().map(|chunk| chunk.len() as u32).collect();
        for platform in Platform::supported() {
            prop_assert!(chunker::chunk_lengths(platform, &bytes) == expected, "{:?}", platform);
        }
    }

    #[test]
    fn minhash_equals_the_reference(
        features in vec(prop_oneof![any::<u32>(), 0..4u32, u32::MAX - 3..], 1..3000),
        split: prop::sample::Index,
    ) {
        let (first, second) = features.split_at(split.index(features.len()));
        for platform in Platform::supported() {
            let mut minhash = MinHash::new(platform);
            minhash.update(first);
            minhash.update(second);
            prop_assert_eq!(minhash.digest().to_vec(), iscc_lib::alg_minhash_256(&features));
        }
    }
}

#[test]
fn every_small_size_equals_the_reference() {
    let bytes = noise(1, 1500);
    for size in 0..bytes.len() {
        for platform in Platform::supported() {
            let digests =
                Hasher::new(platform, Units::Both).finish(&bytes[..size], &Work::new(None));
            assert_eq!(digests.unwrap(), reference(&bytes[..size]), "{size} bytes, {platform:?}");
        }
    }
}

#[test]
fn a_single_unit_leaves_out_the_other() {
    let bytes = noise(2, 5 * BLOCK_SIZE + 1);
    let hash =
        |units| Hasher::new(Platform::chosen(), units).finish(&bytes, &Work::new(Some(2))).unwrap();
    let (both, data, instance) = (reference(&bytes), hash(Units::Data), hash(Units::Instance));
    assert_eq!((data.data, data.instance), (both.data, None));
    assert_eq!((instance.data, instance.instance), (None, both.instance));
}

#[test]
fn cancelled_work_fails() {
    let work = Work::new(Some(2));
    work.cancel();
    for size in [0, 10, 4 * BLOCK_SIZE] {
        let result = Hasher::new(Platform::chosen(), Units::Both).finish(&vec![0; size], &work);
        assert!(matches!(result, Err(Error::Cancelled)));
    }
}
