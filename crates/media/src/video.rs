//! Reads the frames of an MPEG-7 video signature, in the binary form that ffmpeg writes.

use crate::Error;

/// The values of a frame, each 0, 1 or 2.
pub const FRAME_SIZE: usize = 380;

// Places and sizes in bits.
const FRAME_COUNT: usize = 129;
const SEGMENT_COUNT: usize = 242;
const SEGMENTS: usize = SEGMENT_COUNT + 32;
const SEGMENT_SIZE: usize = 1344;
/// A flag, the time, the confidence and five words.
const FRAME_HEAD: usize = 81;
/// Five values share a byte, as its digits in base three.
const PLACE_VALUES: [usize; 5] = [81, 27, 9, 3, 1];
const FRAME_BITS: usize = FRAME_HEAD + 8 * FRAME_SIZE / PLACE_VALUES.len();

pub fn frames(signature: &[u8]) -> Result<Vec<[i32; FRAME_SIZE]>, Error> {
    let holds = |bits: u64| match bits <= 8 * signature.len() as u64 {
        true => Ok(()),
        false => Err(Error::Damaged("ffmpeg's video signature is cut short".into())),
    };
    let bit = |at: usize| usize::from(signature[at / 8] >> (7 - at % 8) & 1);
    let number = |at: usize, size: usize| (at..at + size).fold(0, |sum, at| sum << 1 | bit(at));

    holds(SEGMENTS as u64)?;
    let count = number(FRAME_COUNT, 32);
    // One flag lies between the segments and the frames.
    let first = SEGMENTS as u64 + number(SEGMENT_COUNT, 32) as u64 * SEGMENT_SIZE as u64 + 1;
    holds(first + count as u64 * FRAME_BITS as u64)?;

    let frame = |index: usize| {
        let start = first as usize + index * FRAME_BITS + FRAME_HEAD;
        let mut values = [0; FRAME_SIZE];
        for (group, digits) in values.as_chunks_mut().0.iter_mut().enumerate() {
            let byte = number(start + 8 * group, 8);
            *digits = PLACE_VALUES.map(|place| (byte / place % 3) as i32);
        }
        values
    };
    Ok((0..count).map(frame).collect())
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            cases: 3000,
            rng_seed: RngSeed::Fixed(24138),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn any_bytes_give_frames_that_fit_or_an_error(
            head in vec(prop_oneof![9 => Just(0), 1 => any::<u8>()], 0..36),
            body in vec(any::<u8>(), 0..700),
        ) {
            let signature = [head, body].concat();
            if let Ok(frames) = frames(&signature) {
                prop_assert!(frames.len() * FRAME_BITS <= 8 * signature.len());
                prop_assert!(frames.as_flattened().iter().all(|value| (0..3).contains(value)));
            }
        }
    }
}
