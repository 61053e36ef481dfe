//! The discrete cosine transform of the Image-Code, which iscc-lib keeps private.

use std::f64::consts::PI;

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
        let angle = (index as f64 + 0.5) * PI / length as f64;
        sums[index] = front + back;
        differences[index] = (front - back) / (angle.cos() * 2.0);
    }
    transform(sums, &mut values[..length / 2]);
    transform(differences, &mut values[..length / 2]);
    for (index, pair) in values.chunks_exact_mut(2).enumerate() {
        let odd = differences[index];
        pair[0] = sums[index];
        pair[1] = differences.get(index + 1).map_or(odd, |next| odd + next);
    }
}
