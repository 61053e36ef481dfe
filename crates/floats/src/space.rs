//! The vectors of an index, and the row of 64-bit words that stores one.
//!
//! A row has the values, filled up with zeros to whole chunks, and then one word with two 32-bit
//! floats: the scale that each value is multiplied by, and the length of the vector.

use crate::half::{float_of_half, half_of_float};

pub const MAX_DIMENSIONS: usize = 1 << 16;
/// With larger values, a squared distance could overflow a 32-bit float.
const MAX_VALUE: f32 = 1e15;
/// The values that a kernel takes in one step.
pub const CHUNK: usize = 16;

pub type Chunk<T> = [T; CHUNK];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// One minus the cosine of the angle.
    Cos,
    /// One minus the inner product.
    Ip,
    /// The squared Euclidean distance.
    L2sq,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dtype {
    F32,
    F16,
    I8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub dimensions: usize,
    pub metric: Metric,
    pub dtype: Dtype,
}

#[derive(Clone, Copy)]
pub enum Values<'a> {
    F32(&'a [Chunk<f32>]),
    /// The bits of half-precision floats.
    F16(&'a [Chunk<u16>]),
    I8(&'a [Chunk<i8>]),
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub values: Values<'a>,
    pub scale: f32,
    pub length: f32,
}

impl Space {
    #[inline]
    pub fn row_words(&self) -> usize {
        let value_bytes = match self.dtype {
            Dtype::F32 => 4,
            Dtype::F16 => 2,
            Dtype::I8 => 1,
        };
        self.chunks() * CHUNK * value_bytes / 8 + 1
    }

    /// Why a vector of little-endian 32-bit floats cannot be stored or searched for, if it cannot.
    pub fn flaw_of(&self, vector: &[u8]) -> Option<String> {
        if vector.len() != 4 * self.dimensions {
            let (found, wanted) = (vector.len() / 4, self.dimensions);
            return Some(format!("has {found} values, but the index takes {wanted}"));
        }
        let is_allowed = |value: f32| value.abs() <= MAX_VALUE;
        // Without an early exit, the usual case runs on vector instructions.
        if floats_of(vector).fold(true, |all, value| all & is_allowed(value)) {
            return None;
        }
        let (place, value) =
            floats_of(vector).enumerate().find(|&(_, value)| !is_allowed(value))?;
        let shown = format!("{value:e}").replace("inf", "Infinity");
        Some(format!("has {shown} at position {place}, but values must be from -1e15 to 1e15"))
    }

    /// The row of a vector that has no flaw.
    pub fn encode(&self, vector: &[u8]) -> Vec<u64> {
        let mut words = vec![0; self.row_words()];
        let (trailer, values) = words.split_last_mut().expect("a row has its last word");
        let greatest = || {
            let magnitudes = floats_of(vector).map(|value| value.abs().to_bits());
            f32::from_bits(magnitudes.max().unwrap_or(0))
        };
        let scale = match self.dtype {
            Dtype::F32 => fill(values, vector, 1.0, |value| value),
            Dtype::F16 => {
                // A power of two adds no rounding, and moves any vector into the range of the type.
                let scale = f32::from_bits(greatest().to_bits() & 0x7f80_0000) / 1024.0;
                fill(values, vector, scale, half_of_float)
            }
            Dtype::I8 => fill(values, vector, greatest() / 127.0, |value| value.round() as i8),
        };
        *trailer = scale.to_bits().into();
        let length = self.row(&words).squared_length().sqrt() as f32;
        words[self.row_words() - 1] |= u64::from(length.to_bits()) << 32;
        words
    }

    /// The vector as the row has it, in little-endian 32-bit floats.
    pub fn decode(&self, words: &[u64]) -> Vec<u8> {
        let row = self.row(words);
        let values = (0..self.chunks()).flat_map(|chunk| row.decoded(chunk));
        values.take(self.dimensions).flat_map(f32::to_le_bytes).collect()
    }

    #[inline]
    pub(crate) fn chunks(&self) -> usize {
        self.dimensions.div_ceil(CHUNK)
    }

    #[inline(always)]
    pub(crate) fn row<'a>(&self, words: &'a [u64]) -> Row<'a> {
        let (&trailer, values) = words.split_last().expect("a row has its last word");
        Row {
            values: match self.dtype {
                Dtype::F32 => Values::F32(bytemuck::cast_slice(values).as_chunks().0),
                Dtype::F16 => Values::F16(bytemuck::cast_slice(values).as_chunks().0),
                Dtype::I8 => Values::I8(bytemuck::cast_slice(values).as_chunks().0),
            },
            scale: f32::from_bits(trailer as u32),
            length: f32::from_bits((trailer >> 32) as u32),
        }
    }
}

impl Row<'_> {
    #[inline(always)]
    pub fn decoded(&self, chunk: usize) -> Chunk<f32> {
        match self.values {
            Values::F32(values) => values[chunk],
            Values::F16(values) => widened(&values[chunk], |bits| float_of_half(bits) * self.scale),
            Values::I8(values) => widened(&values[chunk], |value| f32::from(value) * self.scale),
        }
    }

    fn squared_length(&self) -> f64 {
        let chunks = match self.values {
            Values::F32(values) => values.len(),
            Values::F16(values) => values.len(),
            Values::I8(values) => values.len(),
        };
        sum_of(chunks, |chunk| widened(&self.decoded(chunk), |value| f64::from(value).powi(2)))
    }
}

/// In one fixed order, which still lets the compiler use vector instructions.
#[inline(always)]
pub fn sum_of(chunks: usize, terms: impl Fn(usize) -> Chunk<f64>) -> f64 {
    let mut sums = [0.0; CHUNK];
    for chunk in 0..chunks {
        sums.iter_mut().zip(terms(chunk)).for_each(|(sum, term)| *sum += term);
    }
    sums.iter().sum()
}

#[inline(always)]
pub fn widened<T: Copy, U: Copy + Default>(chunk: &Chunk<T>, widen: impl Fn(T) -> U) -> Chunk<U> {
    let mut wide = [U::default(); CHUNK];
    wide.iter_mut().zip(chunk).for_each(|(wide, &value)| *wide = widen(value));
    wide
}

pub fn floats_of(vector: &[u8]) -> impl Iterator<Item = f32> {
    vector.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes))
}

/// Returns the scale, raised if it is too small to divide by.
fn fill<T: bytemuck::Pod>(
    words: &mut [u64],
    vector: &[u8],
    scale: f32,
    narrow: impl Fn(f32) -> T,
) -> f32 {
    let scale = scale.max(f32::MIN_POSITIVE);
    for (stored, value) in bytemuck::cast_slice_mut(words).iter_mut().zip(floats_of(vector)) {
        *stored = narrow(value / scale);
    }
    scale
}
