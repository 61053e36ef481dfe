//! The Image-Code and its discrete cosine transform, with the same rounding on every platform.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

const SIDE: usize = 32;
/// What `cosine` gives for the lengths 2 to 32, correctly rounded. The C libraries differ in the last
/// bit, and in a picture with a regular pattern that bit decides ties at the median.
const COSINES: [f64; SIDE - 1] = [
    FRAC_1_SQRT_2,
    0.923_879_532_511_286_7,
    0.382_683_432_365_089_84,
    0.980_785_280_403_230_4,
    0.831_469_612_302_545_2,
    0.555_570_233_019_602_3,
    0.195_090_322_016_128_33,
    0.995_184_726_672_196_9,
    0.956_940_335_732_208_8,
    0.881_921_264_348_355,
    0.773_010_453_362_737,
    0.634_393_284_163_645_5,
    0.471_396_736_825_997_8,
    0.290_284_677_254_462_33,
    0.098_017_140_329_560_77,
    0.998_795_456_205_172_4,
    0.989_176_509_964_781,
    0.970_031_253_194_544,
    0.941_544_065_183_020_8,
    0.903_989_293_123_443_3,
    0.857_728_610_000_272_1,
    0.803_207_531_480_644_9,
    0.740_951_125_354_959_1,
    0.671_558_954_847_018_3,
    0.595_699_304_492_433_5,
    0.514_102_744_193_221_7,
    0.427_555_093_430_282_2,
    0.336_889_853_392_220_05,
    0.242_980_179_903_263_98,
    0.146_730_474_455_361_75,
    0.049_067_674_327_418_126,
];

/// The 256 bits of the Image-Code: which of the lowest frequencies lie above the median of their block.
pub fn image_digest(pixels: &[u8; SIDE * SIDE]) -> [u8; 32] {
    let transformed = |mut line: [f64; SIDE]| {
        transform(&mut line, &mut [0.0; SIDE]);
        line
    };
    let rows: [_; SIDE] = from_fn(|y| transformed(from_fn(|x| pixels[y * SIDE + x].into())));
    let columns: [_; 16] = from_fn(|x| transformed(from_fn(|y| rows[y][x])));
    let words = [(0, 0), (0, 8), (8, 0), (8, 8)].map(|(top, left)| {
        let block: [f64; 64] = from_fn(|index| columns[left + index % 8][top + index / 8]);
        let mut sorted = block;
        sorted.sort_unstable_by(f64::total_cmp);
        let median = (sorted[31] + sorted[32]) / 2.0;
        block.iter().fold(0, |word, &value| word << 1 | u64::from(value > median)).to_be_bytes()
    });
    words.as_flattened().try_into().expect("four words are 32 bytes")
}

/// The unscaled DCT-II by Lee's algorithm, or `None` unless the length is a power of two.
///
/// The order of the operations decides the rounding, and so is part of the result.
pub fn dct(values: &[f64]) -> Option<Vec<f64>> {
    values.len().is_power_of_two().then(|| {
        let mut result = values.to_vec();
        transform(&mut result, &mut vec![0.0; values.len()]);
        result
    })
}

fn transform(values: &mut [f64], scratch: &mut [f64]) {
    let length = values.len();
    if length == 1 {
        return;
    }
    let (sums, differences) = scratch.split_at_mut(length / 2);
    for index in 0..length / 2 {
        let (front, back) = (values[index], values[length - 1 - index]);
        sums[index] = front + back;
        differences[index] = (front - back) / (cosine(index, length) * 2.0);
    }
    transform(sums, &mut values[..length / 2]);
    transform(differences, &mut values[..length / 2]);
    for (index, pair) in values.chunks_exact_mut(2).enumerate() {
        let odd = differences[index];
        pair[0] = sums[index];
        pair[1] = differences.get(index + 1).map_or(odd, |next| odd + next);
    }
}

fn cosine(index: usize, length: usize) -> f64 {
    match length <= SIDE {
        true => COSINES[length / 2 - 1 + index],
        false => ((index as f64 + 0.5) * PI / length as f64).cos(),
    }
}

/// The vectors of the standard's reference were made with glibc, so iscc-lib is an oracle only there.
#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn check(pixels: [u8; SIDE * SIDE]) {
        let code = iscc_lib::gen_image_code_v0(&pixels, 256).unwrap().iscc;
        assert_eq!(image_digest(&pixels)[..], iscc_lib::iscc_decode(&code).unwrap().4);
    }

    #[test]
    fn chequered_pictures_have_the_ties_of_iscc_lib() {
        for (width, height) in
            (1..=16).flat_map(|width| (1..=16).map(move |height| (width, height)))
        {
            check(from_fn(|at| ((at % SIDE / width + at / SIDE / height) % 2 * 255) as u8));
        }
    }

    proptest! {
        #[test]
        fn any_picture_has_the_code_of_iscc_lib(pixels in prop::collection::vec(any::<u8>(), 1024)) {
            check(pixels.try_into().unwrap());
        }
    }
}
