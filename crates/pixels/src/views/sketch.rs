//! A small gray copy of a picture, from which any part can be resampled to 32×32 pixels.

use std::array::from_fn;
use std::ops::Range;

use image::RgbImage;
use iscc_kit_work::vectorized;

use crate::SIDE;
use crate::resize::cubic;
use crate::shrink::shrunk;
use crate::trim::Area;

/// The left, top, right and bottom of a part, in the picture's pixels. It may reach past the picture.
pub type Window = [f64; 4];

pub fn window_of(area: Area) -> Window {
    [area.left, area.top, area.right, area.bottom].map(|side| side as f64)
}

#[derive(Clone)]
pub struct Sketch {
    /// Where its top-left corner is in the picture.
    pub origin: [f64; 2],
    /// How many of the picture's pixels one of these is wide and high.
    pub factors: [usize; 2],
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<f32>,
}

/// The weights of the pixels from `first` on, for one that is resampled.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

/// An area of a picture, shrunk but still in colour.
pub struct Miniature {
    image: RgbImage,
    origin: [f64; 2],
    factors: [usize; 2],
}

impl Miniature {
    pub fn new(image: &RgbImage, area: Area, longest_side: usize) -> Self {
        let factors = [area.width(), area.height()].map(|side| side.div_ceil(longest_side));
        let origin = [area.left as f64, area.top as f64];
        Self { image: shrunk(image, area, factors), origin, factors }
    }

    /// This spares a second pass over a large picture.
    pub fn smaller(&self, longest_side: usize) -> Self {
        let Self { image, factors, .. } =
            Self::new(&self.image, Area::of(&self.image), longest_side);
        Self {
            image,
            origin: self.origin,
            factors: from_fn(|axis| factors[axis] * self.factors[axis]),
        }
    }

    pub fn gray(&self) -> Sketch {
        self.luma_of(f32::from)
    }

    /// The luma of ITU-R 601, with each channel taken through `curve`.
    pub fn luma_of(&self, curve: impl Fn(u8) -> f32) -> Sketch {
        let luma = |&[red, green, blue]: &[u8; 3]| {
            0.299 * curve(red) + 0.587 * curve(green) + 0.114 * curve(blue)
        };
        Sketch {
            origin: self.origin,
            factors: self.factors,
            width: self.image.width() as usize,
            height: self.image.height() as usize,
            pixels: self.image.as_chunks().0.iter().map(luma).collect(),
        }
    }
}

impl Sketch {
    /// With rows and columns exchanged, so that a filter need only be written for one of them.
    pub fn transposed(&self) -> Self {
        let (mut origin, mut factors) = (self.origin, self.factors);
        origin.reverse();
        factors.reverse();
        let mut pixels = vec![0.0; self.pixels.len()];
        for (x, column) in pixels.chunks_exact_mut(self.height).enumerate() {
            for (pixel, row) in column.iter_mut().zip(self.pixels.chunks_exact(self.width)) {
                *pixel = row[x];
            }
        }
        Self { origin, factors, width: self.height, height: self.width, pixels }
    }

    /// The edges of the sketch fill what lies outside it.
    pub fn resample(&self, window: Window) -> [[u8; SIDE]; SIDE] {
        let within =
            |side: usize| (window[side] - self.origin[side % 2]) / self.factors[side % 2] as f64;
        let across = taps(within(0)..within(2), self.width);
        let down = taps(within(1)..within(3), self.height);
        vectorized(
            #[inline(always)]
            || self.filtered(&across, &down),
        )
    }

    /// Both passes add whole rows, so that they vectorize. The first leaves its result transposed.
    #[inline(always)]
    fn filtered(&self, across: &[Taps; SIDE], down: &[Taps; SIDE]) -> [[u8; SIDE]; SIDE] {
        let (left, last) = (across[0].first, &across[SIDE - 1]);
        let mut sums = vec![0.0; last.first + last.weights.len() - left];
        let mut columns = vec![[0.0; SIDE]; sums.len()];
        for (y, Taps { first, weights }) in down.iter().enumerate() {
            sums.fill(0.0);
            for (row, &weight) in
                self.pixels[first * self.width..].chunks_exact(self.width).zip(weights)
            {
                add_scaled(&mut sums, &row[left..], weight);
            }
            for (column, &sum) in columns.iter_mut().zip(&sums) {
                column[y] = sum;
            }
        }
        let mut pixels = [[0; SIDE]; SIDE];
        for (x, Taps { first, weights }) in across.iter().enumerate() {
            let mut sums = [0.5; SIDE];
            for (column, &weight) in columns[first - left..].iter().zip(weights) {
                add_scaled(&mut sums, column, weight);
            }
            for (row, sum) in pixels.iter_mut().zip(sums) {
                row[x] = sum as u8;
            }
        }
        pixels
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [f32], row: &[f32], weight: f32) {
    for (sum, pixel) in sums.iter_mut().zip(row) {
        *sum += pixel * weight;
    }
}

/// The standard's bicubic filter over `span`, among `size` pixels.
fn taps(span: Range<f64>, size: usize) -> [Taps; SIDE] {
    let scale = (span.end - span.start) / SIDE as f64;
    let stretch = scale.max(1.0);
    let nearest = |at: isize| at.clamp(0, size as isize - 1) as usize;
    // A cast rounds towards zero, and `floor` is a call on the baseline of x86-64.
    let floor = |at: f64| at as isize - isize::from(at < 0.0);
    from_fn(|index| {
        let center = span.start + (index as f64 + 0.5) * scale;
        let from = floor((center - 2.0 * stretch).max(span.start));
        let to = floor((center + 2.0 * stretch).min(span.end));
        let first = nearest(from);
        let (mut weights, mut total) = (vec![0.0; nearest(to) - first + 1], 0.0);
        for at in from..=to {
            let covered = (at as f64 + 1.0).min(span.end) - (at as f64).max(span.start);
            let weight = (covered * cubic((at as f64 + 0.5 - center) * stretch.recip())) as f32;
            weights[nearest(at) - first] += weight;
            total += weight;
        }
        weights.iter_mut().for_each(|weight| *weight *= f32::recip(total));
        Taps { first, weights }
    })
}
