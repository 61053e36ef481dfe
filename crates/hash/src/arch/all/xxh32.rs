use iscc_lib::TEXT_NGRAM_SIZE;
use xxhash_rust::xxh32::xxh32;

pub fn hash_chunks(data: &[u8], bounds: &[u32]) -> Vec<u32> {
    hash_spans(data, bounds, 1)
}

pub fn hash_ngrams(text: &[u8], bounds: &[u32]) -> Vec<u32> {
    hash_spans(text, bounds, TEXT_NGRAM_SIZE)
}

// Inlined into a SIMD kernel, XXH32 gets vectorised along its dependency chain, which is slower.
#[inline(never)]
fn hash_spans(data: &[u8], bounds: &[u32], width: usize) -> Vec<u32> {
    bounds
        .windows(width + 1)
        .map(|span| xxh32(&data[span[0] as usize..span[width] as usize], 0))
        .collect()
}
