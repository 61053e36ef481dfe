//! The spectrum of a real signal whose length is a power of two.
//!
//! Neighbouring samples are taken as one complex number, which halves the transform. A library
//! would bring kernels for every length and precision, which take longer to compile than this crate.

use std::f64::consts::PI;

pub struct Fourier {
    real: Vec<f64>,
    imaginary: Vec<f64>,
    /// At `half + k` is the cosine, and the sine, of `-πk / half`, for each power of two `half`.
    cosines: Vec<f64>,
    sines: Vec<f64>,
    /// Where the transform leaves each bin.
    places: Vec<usize>,
}

impl Fourier {
    pub fn new(length: usize) -> Self {
        let size = length / 2;
        let angles = (0..length).map(|at| {
            let half = 1_usize << at.max(1).ilog2();
            -PI * at.saturating_sub(half) as f64 / half as f64
        });
        Self {
            real: vec![0.0; size],
            imaginary: vec![0.0; size],
            cosines: angles.clone().map(f64::cos).collect(),
            sines: angles.map(f64::sin).collect(),
            places: (0..size)
                .map(|bin| bin.reverse_bits() >> (usize::BITS - size.ilog2()))
                .collect(),
        }
    }

    /// `pairs` is the whole signal, which has at least eight samples.
    #[inline(always)]
    pub fn transform(&mut self, pairs: impl Iterator<Item = [f64; 2]>) {
        for ((real, imaginary), pair) in self.real.iter_mut().zip(&mut self.imaginary).zip(pairs) {
            [*real, *imaginary] = pair;
        }
        for level in (2..self.real.len().ilog2()).rev() {
            let half = 1 << level;
            let (cosines, sines) = (&self.cosines[half..], &self.sines[half..]);
            let blocks = self.real.chunks_exact_mut(2 * half);
            for (real, imaginary) in blocks.zip(self.imaginary.chunks_exact_mut(2 * half)) {
                let ((a, b), (c, d)) = (real.split_at_mut(half), imaginary.split_at_mut(half));
                for at in 0..half / 4 {
                    let turn = [cosines, sines].map(|all| all.as_chunks().0[at]);
                    butterflies([&mut *a, b, c, d].map(|all| &mut all.as_chunks_mut().0[at]), turn);
                }
            }
        }
        // The last two levels turn by right angles only.
        let blocks = self.real.as_chunks_mut().0.iter_mut();
        for (real, imaginary) in blocks.zip(self.imaginary.as_chunks_mut().0) {
            let folded = |[a, b, c, d]: [f64; 4]| [a + c, b + d, a - c, b - d];
            let (x, y) = (folded(*real), folded(*imaginary));
            *real = [x[0] + x[1], x[0] - x[1], x[2] + y[3], x[2] - y[3]];
            *imaginary = [y[0] + y[1], y[0] - y[1], y[2] - x[3], y[2] + x[3]];
        }
    }

    /// The squared magnitude of a bin of the last signal, between zero and half the length.
    #[inline]
    pub fn energy(&self, bin: usize) -> f64 {
        let size = self.real.len();
        let [(a, b), (c, d)] = [self.places[bin], self.places[size - bin]]
            .map(|place| (self.real[place], self.imaginary[place]));
        // Twice the spectra of the even and of the odd samples.
        let (even, odd) = ((a + c, b - d), (b + d, c - a));
        let (cosine, sine) = (self.cosines[size + bin], self.sines[size + bin]);
        let real = even.0 + odd.0 * cosine - odd.1 * sine;
        let imaginary = even.1 + odd.0 * sine + odd.1 * cosine;
        (real * real + imaginary * imaginary) / 4.0
    }
}

/// Four at once. The real parts of both halves come first, and then the imaginary ones.
#[inline(always)]
fn butterflies(parts: [&mut [f64; 4]; 4], [cosines, sines]: [[f64; 4]; 2]) {
    use std::array::from_fn;
    let [a, b, c, d] = [*parts[0], *parts[1], *parts[2], *parts[3]];
    *parts[0] = from_fn(|at| a[at] + b[at]);
    *parts[1] = from_fn(|at| (a[at] - b[at]) * cosines[at] - (c[at] - d[at]) * sines[at]);
    *parts[2] = from_fn(|at| c[at] + d[at]);
    *parts[3] = from_fn(|at| (a[at] - b[at]) * sines[at] + (c[at] - d[at]) * cosines[at]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_energy_is_that_of_the_definition() {
        for length in [8, 16, 64, 1024] {
            let signal: Vec<f64> = (0..length).map(|at| ((at * at + 1) as f64).sin()).collect();
            let mut fourier = Fourier::new(length);
            fourier.transform(signal.as_chunks().0.iter().copied());
            for bin in 1..length / 2 {
                let part = |wave: fn(f64) -> f64| {
                    let angle = |at| 2.0 * PI * (at * bin % length) as f64 / length as f64;
                    (0..length).map(|at| signal[at] * wave(angle(at))).sum::<f64>().powi(2)
                };
                let error = fourier.energy(bin) - part(f64::cos) - part(f64::sin);
                assert!(error.abs() < 1e-9, "bin {bin} of {length} is off by {error}");
            }
        }
    }
}
