//! Compares queries with every row.
//!
//! The kernel gives the inner product of a row with the direction of a query. With a bound on its
//! rounding error, that rules out nearly all rows. The others get their precise distance.

use iscc_kit_work::{prefetch, vectorized};

use crate::kernel::TILE_ROWS;
use crate::space::{CHUNK, Chunk, Row};
use crate::{Kernel, Metric, Query, Space};

/// How far ahead a scan of few queries fetches, since the CPU's own prefetcher stops at each page.
const WORDS_AHEAD: usize = 512;

/// Calls `offer(query, row, distance)` for each row that is within the query's limit, and perhaps a few
/// more. It returns the query's new limit. All queries are of the space that the rows are in.
pub fn scan(
    kernel: Kernel,
    queries: &[&Query],
    limits: &[f64],
    rows: &[u64],
    offer: &mut dyn FnMut(usize, usize, f64) -> f64,
) {
    let Some(&&Query { space, .. }) = queries.first() else { return };
    let mut sieve = Sieve::new(space, queries, limits);
    let directions: Vec<_> = queries.iter().map(|query| query.direction()).collect();
    let (row_words, width) = (space.row_words(), kernel.panel_width());
    let mut products = vec![0.0; queries.len()];
    // The empty lanes of a panel cost as much as the others.
    if 4 * queries.len() < width || rows.len() < TILE_ROWS * row_words {
        for (index, words) in rows.chunks_exact(row_words).enumerate() {
            (0..row_words).step_by(8).for_each(|word| prefetch(words, word + WORDS_AHEAD));
            let row = space.row(words);
            for (product, direction) in products.iter_mut().zip(&directions) {
                *product = kernel.product(direction, &row);
            }
            sieve.sift(index, words, &products, offer);
        }
        return;
    }
    let panels = panels_of(&directions, width);
    let stride = queries.len().next_multiple_of(width);
    let mut tile = vec![[[0.0; CHUNK]; TILE_ROWS]; space.chunks()];
    products.resize(TILE_ROWS * stride, 0.0);
    for first in (0..rows.len() / row_words).step_by(TILE_ROWS) {
        let rest = &rows[first * row_words..];
        kernel.products(&space, rest, &panels, &mut tile, products.as_chunks_mut().0);
        let tile_rows = rest.chunks_exact(row_words).zip(products.chunks_exact(stride));
        for (place, (words, products)) in tile_rows.enumerate() {
            sieve.sift(first + place, words, products, offer);
        }
    }
}

fn panels_of(directions: &[Vec<Chunk<f32>>], width: usize) -> Vec<Chunk<f32>> {
    let panel_size = directions[0].len() * width;
    let mut panels = vec![[0.0; CHUNK]; directions.len().div_ceil(width) * panel_size];
    for (queries, panel) in directions.chunks(width).zip(panels.chunks_mut(panel_size)) {
        for (lane, direction) in queries.iter().enumerate() {
            let places = panel.as_flattened_mut()[lane..].iter_mut().step_by(width);
            places.zip(direction.as_flattened()).for_each(|(place, &value)| *place = value);
        }
    }
    panels
}

/// A row can be within a query's limit only if their product is at least `floor + slope * size`.
/// The size is the row's length for the cosine, and else the square of that.
struct Sieve<'a> {
    space: Space,
    queries: &'a [&'a Query],
    floors: Vec<f64>,
    slopes: Vec<f64>,
    /// Twice the most that a product can be off, as a share of the row's length.
    rounding: f64,
}

impl<'a> Sieve<'a> {
    fn new(space: Space, queries: &'a [&'a Query], limits: &[f64]) -> Self {
        let (floors, slopes) =
            queries.iter().zip(limits).map(|(query, &limit)| bound_of(query, limit)).unzip();
        let rounding = (space.dimensions + 2 * CHUNK) as f64 * f64::from(f32::EPSILON);
        Self { space, queries, floors, slopes, rounding }
    }

    #[inline]
    fn sift(
        &mut self,
        index: usize,
        words: &[u64],
        products: &[f32],
        offer: &mut dyn FnMut(usize, usize, f64) -> f64,
    ) {
        let Row { scale, length, .. } = self.space.row(words);
        let (scale, length) = (f64::from(scale), f64::from(length));
        let size = if self.space.metric == Metric::Cos { length } else { length * length };
        // The constant covers what underflows.
        let slack = self.rounding * length + f64::from(f32::MIN_POSITIVE);
        let passes = |product: f32, floor: f64, slope: f64| {
            f64::from(product) * scale + slack >= floor + slope * size
        };
        let bounds = products.iter().zip(&self.floors).zip(&self.slopes);
        let any_passes = vectorized(
            #[inline(always)]
            || {
                bounds.fold(false, |any, ((&product, &floor), &slope)| {
                    any | passes(product, floor, slope)
                })
            },
        );
        if !any_passes {
            return;
        }
        for (number, query) in self.queries.iter().enumerate() {
            if passes(products[number], self.floors[number], self.slopes[number]) {
                let limit = offer(number, index, query.distance(words));
                (self.floors[number], self.slopes[number]) = bound_of(query, limit);
            }
        }
    }
}

/// The floor and the slope, each lowered by more than rounding can have raised it.
fn bound_of(query: &Query, limit: f64) -> (f64, f64) {
    let length = query.squared_length.sqrt();
    if length == 0.0 || limit == f64::INFINITY {
        return (f64::NEG_INFINITY, 0.0);
    }
    let limit = limit + 1e-10 * (1.0 + limit.abs());
    let (floor, slope) = match query.space.metric {
        Metric::Cos => (0.0, 1.0 - limit),
        Metric::Ip => ((1.0 - limit) / length, 0.0),
        Metric::L2sq => {
            ((query.squared_length * (1.0 - 1e-10) - limit) / (2.0 * length), 0.5 / length)
        }
    };
    (floor, slope - 1e-6 * slope.abs())
}
