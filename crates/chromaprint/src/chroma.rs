//! The energy of each of the twelve notes in a frame of audio, whatever the octave.

use std::f64::consts::TAU;

use iscc_kit_work::vectorized;

use super::fourier::Fourier;

pub const FRAME: usize = 4096;
const HERTZ_PER_BIN: f64 = 11_025.0 / FRAME as f64;
/// From 28 Hz to 3,520 Hz.
const BINS: std::ops::Range<usize> = 10..1308;
const LOWEST_A: f64 = 27.5;

pub type Chroma = [f64; 12];

pub struct Analyser {
    /// Hamming's, scaled so that the loudest sample counts as one.
    window: Vec<f64>,
    /// For each of `BINS`.
    notes: Vec<usize>,
    fourier: Fourier,
}

impl Analyser {
    pub fn new() -> Self {
        let weight = |at| 0.54 - 0.46 * (TAU * at as f64 / (FRAME - 1) as f64).cos();
        let octaves = |bin| (bin as f64 * HERTZ_PER_BIN / LOWEST_A).log2();
        let note = |bin| (12.0 * octaves(bin).rem_euclid(1.0)) as usize;
        Self {
            window: (0..FRAME).map(|at| weight(at) / f64::from(i16::MAX)).collect(),
            notes: BINS.map(note).collect(),
            fourier: Fourier::new(FRAME),
        }
    }

    /// Of little-endian samples.
    pub fn chroma_of(&mut self, frame: &[[u8; 2]; FRAME]) -> Chroma {
        let pairs = frame.as_chunks::<2>().0.iter().zip(self.window.as_chunks::<2>().0);
        let weighted = pairs.map(|(samples, weights)| {
            [0, 1].map(|at| f64::from(i16::from_le_bytes(samples[at])) * weights[at])
        });
        vectorized(
            #[inline(always)]
            || self.fourier.transform(weighted),
        );
        let mut chroma = Chroma::default();
        for (bin, &note) in BINS.zip(&self.notes) {
            chroma[note] += self.fourier.energy(bin);
        }
        chroma
    }
}
