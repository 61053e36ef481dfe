//! The loops of every kernel. All is inlined, so that it is compiled for the caller's instructions.

use iscc_kit_work::prefetch;

use crate::kernel::TILE_ROWS;
use crate::space::{CHUNK, Chunk, Row, Values};
use crate::{Metric, Space};

const WORDS_PER_LINE: usize = 8;

/// A value of this type proves that the CPU has its instructions.
pub trait Simd: Copy {
    /// A chunk in one or more registers.
    type Lanes: Copy;

    fn splat(self, value: f32) -> Self::Lanes;
    fn load(self, values: &Chunk<f32>) -> Self::Lanes;
    fn load_halves(self, values: &Chunk<u16>) -> Self::Lanes;
    fn load_bytes(self, values: &Chunk<i8>) -> Self::Lanes;
    fn store(self, lanes: Self::Lanes) -> Chunk<f32>;
    /// `a * b + c`
    fn mul_add(self, a: Self::Lanes, b: Self::Lanes, c: Self::Lanes) -> Self::Lanes;
    fn add(self, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes;
    fn sum(self, lanes: Self::Lanes) -> f32;
}

trait Value: Sized {
    fn load<S: Simd>(simd: S, chunk: &Chunk<Self>) -> S::Lanes;
}

impl Value for f32 {
    #[inline(always)]
    fn load<S: Simd>(simd: S, chunk: &Chunk<Self>) -> S::Lanes {
        simd.load(chunk)
    }
}

impl Value for u16 {
    #[inline(always)]
    fn load<S: Simd>(simd: S, chunk: &Chunk<Self>) -> S::Lanes {
        simd.load_halves(chunk)
    }
}

impl Value for i8 {
    #[inline(always)]
    fn load<S: Simd>(simd: S, chunk: &Chunk<Self>) -> S::Lanes {
        simd.load_bytes(chunk)
    }
}

#[inline(always)]
pub fn product<S: Simd>(simd: S, query: &[Chunk<f32>], row: &Row) -> f32 {
    match row.values {
        Values::F32(values) => sum_over(simd, query, values, None),
        Values::F16(values) => sum_over(simd, query, values, None),
        Values::I8(values) => sum_over(simd, query, values, None),
    }
}

#[inline(always)]
pub fn estimate<S: Simd>(simd: S, metric: Metric, one: &Row, other: &Row) -> f32 {
    // Differences keep their precision among vectors that lie far from zero, as products do not.
    let scales = (metric == Metric::L2sq).then_some((one.scale, other.scale));
    let sum = match (one.values, other.values) {
        (Values::F32(ours), Values::F32(theirs)) => sum_over(simd, ours, theirs, scales),
        (Values::F32(ours), Values::F16(theirs)) => sum_over(simd, ours, theirs, scales),
        (Values::F32(ours), Values::I8(theirs)) => sum_over(simd, ours, theirs, scales),
        (Values::F16(ours), Values::F16(theirs)) => sum_over(simd, ours, theirs, scales),
        (Values::I8(ours), Values::I8(theirs)) if scales.is_none() => {
            let pairs = ours.as_flattened().iter().zip(theirs.as_flattened());
            pairs.map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>() as f32
        }
        (Values::I8(ours), Values::I8(theirs)) => sum_over(simd, ours, theirs, scales),
        _ => f32::MAX,
    };
    let to_length_one = |row: &Row| row.scale / row.length.max(f32::MIN_POSITIVE);
    match metric {
        Metric::L2sq => sum,
        Metric::Ip => -sum * one.scale * other.scale,
        Metric::Cos => -sum * to_length_one(one) * to_length_one(other),
    }
}

/// Of the products, or with `scales` of the squared differences.
#[inline(always)]
fn sum_over<S: Simd, A: Value, B: Value>(
    simd: S,
    ours: &[Chunk<A>],
    theirs: &[Chunk<B>],
    scales: Option<(f32, f32)>,
) -> f32 {
    let Some((our_scale, their_scale)) = scales else {
        return fold(
            simd,
            ours,
            theirs,
            #[inline(always)]
            |a, b, sum| simd.mul_add(a, b, sum),
        );
    };
    let (our_scale, minus_theirs) = (simd.splat(our_scale), simd.splat(-their_scale));
    fold(
        simd,
        ours,
        theirs,
        #[inline(always)]
        |a, b, sum| {
            let difference =
                simd.mul_add(b, minus_theirs, simd.mul_add(a, our_scale, simd.splat(0.0)));
            simd.mul_add(difference, difference, sum)
        },
    )
}

/// Into four sums, so that no addition waits for the one before it.
#[inline(always)]
fn fold<S: Simd, A: Value, B: Value>(
    simd: S,
    ours: &[Chunk<A>],
    theirs: &[Chunk<B>],
    step: impl Fn(S::Lanes, S::Lanes, S::Lanes) -> S::Lanes,
) -> f32 {
    let ((our_fours, our_rest), (their_fours, their_rest)) =
        (ours.as_chunks::<4>(), theirs.as_chunks::<4>());
    let mut sums = [simd.splat(0.0); 4];
    for (a, b) in our_fours.iter().zip(their_fours) {
        for place in 0..4 {
            sums[place] = step(A::load(simd, &a[place]), B::load(simd, &b[place]), sums[place]);
        }
    }
    for (a, b) in our_rest.iter().zip(their_rest) {
        sums[0] = step(A::load(simd, a), B::load(simd, b), sums[0]);
    }
    simd.sum(simd.add(simd.add(sums[0], sums[1]), simd.add(sums[2], sums[3])))
}

/// A product of matrices. Each value of a row is multiplied with that of many queries at once.
#[inline(always)]
pub fn products<S: Simd, const ROWS: usize, const WIDE: usize>(
    simd: S,
    space: &Space,
    rows: &[u64],
    panels: &[Chunk<f32>],
    tile: &mut [[Chunk<f32>; TILE_ROWS]],
    products: &mut [Chunk<f32>],
) {
    let row_words = space.row_words();
    for (row, words) in rows.chunks_exact(row_words).take(TILE_ROWS).enumerate() {
        match space.row(words).values {
            Values::F32(values) => unpack(simd, values, tile, row),
            Values::F16(values) => unpack(simd, values, tile, row),
            Values::I8(values) => unpack(simd, values, tile, row),
        }
    }
    // The next tile is fetched from memory bit by bit, while this one keeps the CPU busy.
    let steps = panels.len() / (CHUNK * WIDE) * (TILE_ROWS / ROWS);
    let lines_per_step = (TILE_ROWS * row_words).div_ceil(WORDS_PER_LINE * steps);
    let mut ahead = TILE_ROWS * row_words;
    let chunks_per_row = products.len() / TILE_ROWS;
    let panels = panels.as_chunks::<WIDE>().0.as_chunks::<CHUNK>().0.chunks_exact(tile.len());
    for (number, panel) in panels.enumerate() {
        for part in 0..TILE_ROWS / ROWS {
            let mut sums = [[simd.splat(0.0); WIDE]; ROWS];
            for (queries, values) in panel.iter().zip(&*tile) {
                for _ in 0..lines_per_step {
                    prefetch(rows, ahead);
                    ahead += WORDS_PER_LINE;
                }
                multiply(simd, queries, &values.as_chunks().0[part], &mut sums);
            }
            for (row, sums) in sums.iter().enumerate() {
                let start = (part * ROWS + row) * chunks_per_row + number * WIDE;
                for (product, &sum) in products[start..start + WIDE].iter_mut().zip(sums) {
                    *product = simd.store(sum);
                }
            }
        }
    }
}

#[inline(always)]
fn unpack<S: Simd, T: Value>(
    simd: S,
    values: &[Chunk<T>],
    tile: &mut [[Chunk<f32>; TILE_ROWS]],
    row: usize,
) {
    for (chunks, values) in tile.iter_mut().zip(values) {
        chunks[row] = simd.store(T::load(simd, values));
    }
}

#[inline(always)]
fn multiply<S: Simd, const ROWS: usize, const WIDE: usize>(
    simd: S,
    queries: &Chunk<[Chunk<f32>; WIDE]>,
    rows: &[Chunk<f32>; ROWS],
    sums: &mut [[S::Lanes; WIDE]; ROWS],
) {
    for (place, queries) in queries.iter().enumerate() {
        for row in 0..ROWS {
            let value = simd.splat(rows[row][place]);
            for wide in 0..WIDE {
                sums[row][wide] = simd.mul_add(value, simd.load(&queries[wide]), sums[row][wide]);
            }
        }
    }
}
