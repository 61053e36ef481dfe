//! Bicubic resampling with Pillow's results: the kernel widens when shrinking, its weights are in
//! fixed point, and each of the two passes rounds to eight bits.

use image::GrayImage;
use iscc_kit_work::vectorized;

pub const SIDE: usize = 32;
const FRACTION_BITS: u32 = 22;

/// The weights of the input pixels from `first` on, for one output pixel.
struct Taps {
    first: usize,
    weights: Vec<i32>,
}

pub fn bicubic(image: &GrayImage) -> [u8; SIDE * SIDE] {
    let (width, height) = (image.width() as usize, image.height() as usize);
    // Since version 13, Pillow begins with the height if that shrinks over twice as much.
    let resized = if height > SIDE && height + SIDE > 2 * width {
        resize_rows(&resize_columns(image, width), width)
    } else {
        resize_columns(&resize_rows(image, width), SIDE)
    };
    resized.try_into().expect("both sides were resized")
}

fn resize_rows(pixels: &[u8], width: usize) -> Vec<u8> {
    let mut output = vec![0; pixels.len() / width * SIDE];
    // The weights of all outputs take 16 bytes for each pixel of a row, so a very wide one goes by turns.
    let together = if width > 1 << 20 { 1 } else { SIDE };
    for start in (0..SIDE).step_by(together) {
        let all_taps: Vec<_> = (start..start + together).map(|index| taps(index, width)).collect();
        for (row, resized) in pixels.chunks_exact(width).zip(output.chunks_exact_mut(SIDE)) {
            for (pixel, Taps { first, weights }) in resized[start..].iter_mut().zip(&all_taps) {
                *pixel = rounded(vectorized(
                    #[inline(always)]
                    || weighted_sum(&row[*first..], weights),
                ));
            }
        }
    }
    output
}

fn resize_columns(pixels: &[u8], width: usize) -> Vec<u8> {
    let resized_row = |index| {
        let Taps { first, weights } = taps(index, pixels.len() / width);
        let mut sums = vec![0; width];
        for (row, weight) in pixels.chunks_exact(width).skip(first).zip(weights) {
            vectorized(
                #[inline(always)]
                || add_weighted(&mut sums, row, weight),
            );
        }
        sums.into_iter().map(rounded)
    };
    (0..SIDE).flat_map(resized_row).collect()
}

#[inline(always)]
fn weighted_sum(pixels: &[u8], weights: &[i32]) -> i32 {
    let mut sum = 0;
    for (&value, weight) in pixels.iter().zip(weights) {
        sum += i32::from(value) * weight;
    }
    sum
}

#[inline(always)]
fn add_weighted(sums: &mut [i32], pixels: &[u8], weight: i32) {
    for (sum, &value) in sums.iter_mut().zip(pixels) {
        *sum += i32::from(value) * weight;
    }
}

fn rounded(sum: i32) -> u8 {
    ((sum + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS).clamp(0, 255) as u8
}

fn taps(index: usize, input_size: usize) -> Taps {
    // Pillow passes the size through a 32-bit float.
    let scale = f64::from(input_size as f32) / SIDE as f64;
    let stretch = scale.max(1.0);
    let center = (index as f64 + 0.5) * scale;
    let first = (center - 2.0 * stretch + 0.5) as usize;
    let end = ((center + 2.0 * stretch + 0.5) as usize).min(input_size);
    let curve = (first..end).map(|x| cubic((x as f64 - center + 0.5) * stretch.recip()));
    let total: f64 = curve.clone().sum();
    let fixed_point = |weight: f64| (weight / total * f64::from(1 << FRACTION_BITS)).round() as i32;
    Taps { first, weights: curve.map(fixed_point).collect() }
}

/// Keys' cubic convolution kernel, with a = -0.5.
pub fn cubic(offset: f64) -> f64 {
    match offset.abs() {
        x if x < 1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x if x < 2.0 => (((x - 5.0) * x + 8.0) * x - 4.0) * -0.5,
        _ => 0.0,
    }
}
