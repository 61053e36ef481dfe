//! The Chromaprint of decoded audio, as `fpcalc -raw -signed -length 0` gives it.
//!
//! Each frame of the audio is reduced to the energy of the twelve notes. These chromas are smoothed
//! over time, and each run of sixteen gives one item of the fingerprint.

mod chroma;
mod classifiers;
mod fourier;

use self::chroma::{Analyser, Chroma, FRAME};
use self::classifiers::{RUN, item_of};

/// From the start of one frame to that of the next.
const HOP: usize = FRAME / 3;
const SMOOTHING: [f64; 5] = [0.25, 0.75, 1.0, 0.75, 0.25];
/// Anything weaker counts as silence.
const LEAST_NORM: f64 = 0.01;

/// `pieces` hold little-endian 16-bit mono samples at 11,025 Hz, split anywhere. Under about three
/// seconds, the fingerprint is empty.
pub fn fingerprint(pieces: impl IntoIterator<Item = Vec<u8>>) -> Vec<i32> {
    let mut analyser = Analyser::new();
    let (mut pending, mut items) = (Vec::new(), Vec::new());
    let (mut chromas, mut smooth) = (Vec::new(), Vec::new());
    for piece in pieces {
        pending.extend(piece);
        let mut samples = pending.as_chunks().0;
        let count = samples.len();
        while let Some(frame) = samples.first_chunk() {
            chromas.push(analyser.chroma_of(frame));
            samples = &samples[HOP..];
            if let Some(neighbours) = chromas.first_chunk() {
                smooth.push(smoothed(neighbours));
                chromas.remove(0);
            }
            if let Some(run) = smooth.first_chunk::<RUN>() {
                items.push(item_of(run) as i32);
                smooth.remove(0);
            }
        }
        pending.drain(..2 * (count - samples.len()));
    }
    items
}

/// It has a length of one, or is zero.
fn smoothed(neighbours: &[Chroma; SMOOTHING.len()]) -> Chroma {
    let sums: Chroma = std::array::from_fn(|note| {
        neighbours.iter().zip(SMOOTHING).map(|(chroma, weight)| chroma[note] * weight).sum()
    });
    let norm = sums.iter().map(|sum| sum * sum).sum::<f64>().sqrt();
    sums.map(|sum| if norm < LEAST_NORM { 0.0 } else { sum / norm })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The noise is a rumble, so that the lowest bins count too.
    #[test]
    fn noise_has_the_items_that_fpcalc_gives() {
        let (mut seed, mut level) = (1_u32, 0_i16);
        let samples = (0..45_000).flat_map(|_| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            level += (seed >> 24) as i16 - 128 - (level >> 6);
            level.to_le_bytes()
        });
        assert_eq!(
            fingerprint([samples.collect()]),
            [
                -1780201642,
                -1779088906,
                -1779055370,
                -1779051274,
                -1779046922,
                -1787304489,
                -1788351035,
                -1792541243,
                -1792815164,
                -1792811068,
                -1255932172
            ]
        );
    }

    #[test]
    fn the_split_makes_no_difference() {
        let sweep = |index: i32| ((f64::from(index).powi(2) / 2e5).sin() * 9000.0) as i16;
        let bytes: Vec<u8> = (0..60_000).map(sweep).flat_map(i16::to_le_bytes).collect();
        let whole = fingerprint([bytes.clone()]);
        assert!(whole.len() > 10);
        for size in [1, 777, 65_536] {
            assert_eq!(fingerprint(bytes.chunks(size).map(<[u8]>::to_vec)), whole);
        }
    }
}
