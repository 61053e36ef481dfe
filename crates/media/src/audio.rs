//! The Chromaprint of decoded audio, as `fpcalc -raw -signed -length 0` gives it.

use rusty_chromaprint::{Configuration, Fingerprinter};

/// Chromaprint's own rate, so that it resamples nothing.
const SAMPLE_RATE: u32 = 11_025;

/// `pieces` hold little-endian 16-bit mono samples at 11,025 Hz, split anywhere. Under about three
/// seconds, the fingerprint is empty.
pub fn fingerprint(pieces: impl IntoIterator<Item = Vec<u8>>) -> Vec<i32> {
    let mut printer = Fingerprinter::new(&Configuration::preset_test2());
    printer.start(SAMPLE_RATE, 1).expect("the rate and channel count are valid");
    let mut pending = Vec::new();
    for piece in pieces {
        pending.extend(piece);
        let (pairs, rest) = pending.as_chunks();
        printer.consume(&pairs.iter().map(|&pair| i16::from_le_bytes(pair)).collect::<Vec<_>>());
        pending = rest.to_vec();
    }
    printer.finish();
    printer.fingerprint().iter().map(|&item| item as i32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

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
