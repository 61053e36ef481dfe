//! The lowest frequencies of 32×32 pixels, of which an Image-Code is the signs. Turning or mirroring
//! a picture only moves and negates them, so those views cost no transform of their own.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use image::metadata::Orientation;
use iscc_kit_work::vectorized;

use crate::SIDE;

const KEPT: usize = 16;
/// What is smaller is zero but for rounding, as in a flat or a symmetrical picture.
const NOISE: f64 = 1e-6;

/// By pixel, then by frequency.
static COSINES: LazyLock<[[f64; KEPT]; SIDE]> = LazyLock::new(|| {
    from_fn(|at| from_fn(|frequency| (PI * (at as f64 + 0.5) * frequency as f64 / 32.0).cos()))
});

/// By the frequency down, then by that across.
pub struct Spectrum([[f64; KEPT]; KEPT]);

impl Spectrum {
    pub fn of(pixels: &[[u8; SIDE]; SIDE]) -> Self {
        let cosines = &*COSINES;
        Self(vectorized(
            #[inline(always)]
            || transform(pixels, cosines),
        ))
    }

    /// The 256 bits of the Image-Code, for the picture as `orientation` shows it.
    pub fn digest(&self, orientation: Orientation) -> [u8; 32] {
        let exif = orientation.to_exif();
        let (mirrors, flips) = (matches!(exif, 2 | 3 | 7 | 8), matches!(exif, 3 | 4 | 6 | 7));
        let shown = |down: usize, across: usize| {
            let (y, x) = if exif > 4 { (across, down) } else { (down, across) };
            let value = if self.0[y][x].abs() < NOISE { 0.0 } else { self.0[y][x] };
            if (mirrors && x % 2 == 1) != (flips && y % 2 == 1) { -value } else { value }
        };
        let words = [(0, 0), (0, 8), (8, 0), (8, 8)].map(|(top, left)| {
            above_median(from_fn(|index| shown(top + index / 8, left + index % 8))).to_be_bytes()
        });
        words.as_flattened().try_into().expect("four words are 32 bytes")
    }
}

#[inline(always)]
fn transform(pixels: &[[u8; SIDE]; SIDE], cosines: &[[f64; KEPT]; SIDE]) -> [[f64; KEPT]; KEPT] {
    let mut spectrum = [[0.0; KEPT]; KEPT];
    for (row, weights) in pixels.iter().zip(cosines) {
        let mut across = [0.0; KEPT];
        for (&pixel, cosines) in row.iter().zip(cosines) {
            add_scaled(&mut across, cosines, pixel.into());
        }
        for (sums, &weight) in spectrum.iter_mut().zip(weights) {
            add_scaled(sums, &across, weight);
        }
    }
    spectrum
}

#[inline(always)]
fn add_scaled(sums: &mut [f64; KEPT], values: &[f64; KEPT], weight: f64) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += value * weight;
    }
}

/// The first value is the highest bit.
fn above_median(values: [f64; 64]) -> u64 {
    let lower_middle = *values.clone().select_nth_unstable_by(31, f64::total_cmp).1;
    values.iter().fold(0, |bits, &value| bits << 1 | u64::from(value > lower_middle))
}

#[cfg(test)]
mod tests {
    use image::{DynamicImage, GrayImage};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            cases: 200,
            rng_seed: RngSeed::Fixed(24138),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn a_digest_is_the_standards_of_the_turned_pixels(
            pixels in vec(any::<u8>(), SIDE * SIDE),
            exif in 1..=8u8,
        ) {
            let orientation = Orientation::from_exif(exif).unwrap();
            let spectrum = Spectrum::of(pixels.as_chunks().0.try_into().unwrap());
            let mut turned = DynamicImage::from(GrayImage::from_raw(32, 32, pixels).unwrap());
            turned.apply_orientation(orientation);
            let code = iscc_lib::gen_image_code_v0(turned.as_bytes(), 256).unwrap().iscc;
            let (.., digest) = iscc_lib::iscc_decode(&code).unwrap();
            prop_assert_eq!(spectrum.digest(orientation).to_vec(), digest);
        }
    }
}
