//! What an index takes: its settings, keys, and batches of vectors.

use iscc_kit_floats::{self as floats, Dtype, MAX_DIMENSIONS, Space};

use crate::Error;

/// With 64-bit keys, the high half is zero.
pub type Key = u128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// The bits that differ, between vectors of one length.
    Hamming,
    /// The share of bits that differ, within the length of the shorter vector.
    Nphd,
    /// The bits that differ, over the bits that are set in either vector.
    Tanimoto,
    /// The bits that differ, over the set bits of both vectors added up.
    Sorensen,
    /// Vectors go in and out as little-endian 32-bit floats.
    Floats(floats::Metric, Dtype),
}

impl Metric {
    /// Each with its name and that of its type. The places are part of the file formats.
    pub const ALL: [(Self, &'static str, &'static str); 13] = [
        (Self::Hamming, "hamming", "b1"),
        (Self::Nphd, "nphd", "b1"),
        (Self::Tanimoto, "tanimoto", "b1"),
        (Self::Sorensen, "sorensen", "b1"),
        (Self::Floats(floats::Metric::Cos, Dtype::F32), "cos", "f32"),
        (Self::Floats(floats::Metric::Cos, Dtype::F16), "cos", "f16"),
        (Self::Floats(floats::Metric::Cos, Dtype::I8), "cos", "i8"),
        (Self::Floats(floats::Metric::Ip, Dtype::F32), "ip", "f32"),
        (Self::Floats(floats::Metric::Ip, Dtype::F16), "ip", "f16"),
        (Self::Floats(floats::Metric::Ip, Dtype::I8), "ip", "i8"),
        (Self::Floats(floats::Metric::L2sq, Dtype::F32), "l2sq", "f32"),
        (Self::Floats(floats::Metric::L2sq, Dtype::F16), "l2sq", "f16"),
        (Self::Floats(floats::Metric::L2sq, Dtype::I8), "l2sq", "i8"),
    ];

    /// Its place in `ALL`.
    pub fn number(self) -> usize {
        Self::ALL.iter().position(|&(metric, ..)| metric == self).expect("all are listed")
    }

    /// Whether its vectors are kept in bit slices, rather than whole.
    pub(crate) fn is_sliced(self) -> bool {
        matches!(self, Self::Hamming | Self::Nphd)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub metric: Metric,
    /// The length of every vector as it is given; under NPHD, of the longest.
    pub bytes: usize,
    /// 1 or 2. In a `MultiIndex` it is 0, and a vector's position is its key.
    pub key_words: usize,
    /// Whether a key may have several vectors.
    pub multi: bool,
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if !self.metric.is_sliced() && self.key_words == 0 {
            return Err(Error::Invalid("an index with this metric needs keys".into()));
        }
        if let Some(Space { dimensions, .. }) = self.space() {
            let is_valid =
                (1..=MAX_DIMENSIONS).contains(&dimensions) && self.bytes == 4 * dimensions;
            let cause = || format!("vectors must have from 1 to {MAX_DIMENSIONS} values");
            return (is_valid && self.key_words <= 2)
                .then_some(())
                .ok_or_else(|| Error::Invalid(cause()));
        }
        let max_bytes = if self.metric == Metric::Nphd { 32 } else { 512 };
        if (1..=max_bytes).contains(&self.bytes) && self.key_words <= 2 {
            return Ok(());
        }
        Err(Error::Invalid(format!("vectors must have from 8 to {} bits", 8 * max_bytes)))
    }

    /// If its vectors are floats.
    #[inline]
    pub(crate) fn space(&self) -> Option<Space> {
        let Metric::Floats(metric, dtype) = self.metric else { return None };
        Some(Space { dimensions: self.bytes / 4, metric, dtype })
    }

    pub(crate) fn allows(&self, bytes: usize) -> bool {
        bytes == self.bytes || self.metric == Metric::Nphd && (1..self.bytes).contains(&bytes)
    }

    pub(crate) fn check_vectors(&self, vectors: &Vectors) -> Result<(), Error> {
        let name = |index| {
            if vectors.len() == 1 { "the vector".into() } else { format!("vector {index}") }
        };
        if let Some(space) = self.space() {
            let flaw = |index| {
                space.flaw_of(vectors.get(index)).map(|flaw| format!("{} {flaw}", name(index)))
            };
            return (0..vectors.len())
                .find_map(flaw)
                .map_or(Ok(()), |cause| Err(Error::Invalid(cause)));
        }
        let distinct = if vectors.are_alike() { vectors.len().min(1) } else { vectors.len() };
        let Some(index) = (0..distinct).find(|&index| !self.allows(vectors.get(index).len()))
        else {
            return Ok(());
        };
        let which: String = name(index);
        let range = if self.metric == Metric::Nphd { "8 to " } else { "" };
        let (found, wanted) = (8 * vectors.get(index).len(), 8 * self.bytes);
        Err(Error::Invalid(format!(
            "{which} has {found} bits, but the index takes {range}{wanted}"
        )))
    }
}

/// Vectors that lie one after another.
pub struct Vectors<'a> {
    bytes: &'a [u8],
    count: usize,
    /// Of each, if they are all alike.
    size: usize,
    /// Where each ends, if they are not.
    ends: &'a [u32],
}

impl<'a> Vectors<'a> {
    pub fn even(bytes: &'a [u8], count: usize) -> Result<Self, Error> {
        let size = bytes.len().checked_div(count).unwrap_or(0);
        if size * count != bytes.len() {
            let cause =
                format!("{} bytes cannot be split evenly into {count} vectors", bytes.len());
            return Err(Error::Invalid(cause));
        }
        Ok(Self { bytes, count, size, ends: &[] })
    }

    pub fn ending_at(bytes: &'a [u8], ends: &'a [u32]) -> Self {
        Self { bytes, count: ends.len(), size: 0, ends }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn are_alike(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &'a [u8] {
        if self.ends.is_empty() {
            return &self.bytes[index * self.size..][..self.size];
        }
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..self.ends[index] as usize]
    }
}

/// The words of a vector. The last is filled up with zeros.
#[inline]
pub fn words_of(vector: &[u8]) -> impl Iterator<Item = u64> {
    let (whole, rest) = vector.as_chunks::<8>();
    let last =
        (!rest.is_empty()).then(|| rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
    whole.iter().map(|&bytes| u64::from_le_bytes(bytes)).chain(last)
}

/// The first `count` bytes of a vector's words.
pub fn bytes_of(words: impl Iterator<Item = u64>, count: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(count.next_multiple_of(8));
    words.for_each(|word| bytes.extend(word.to_le_bytes()));
    bytes.truncate(count);
    bytes
}

/// The lowest `bits` bits, of at most 64.
pub fn low_bits(bits: usize) -> u64 {
    u64::MAX.unbounded_shr(64 - bits.min(64) as u32)
}
