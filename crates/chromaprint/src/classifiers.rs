//! From a run of chromas to the 32 bits of an item, two for each classifier.

use std::ops::Range;

use self::Part::{Chequer, HigherNotes, LaterFrames, MiddleFrames, MiddleNotes, Whole};
use super::chroma::Chroma;

pub const RUN: usize = 16;

/// A classifier compares the energy in this part of a rectangle with that in the rest of it.
#[derive(Clone, Copy)]
enum Part {
    Whole,
    HigherNotes,
    LaterFrames,
    Chequer,
    MiddleNotes,
    MiddleFrames,
}

/// Those of Chromaprint's default algorithm: the part, the rectangle's notes, its number of frames,
/// and the thresholds between the four results.
static CLASSIFIERS: [(Part, Range<usize>, usize, [f64; 3]); 16] = [
    (Whole, 4..7, 15, [1.98215, 2.35817, 2.63523]),
    (MiddleNotes, 4..10, 15, [-1.03809, -0.651211, -0.282167]),
    (HigherNotes, 0..4, 16, [-0.298702, 0.119262, 0.558497]),
    (Chequer, 8..10, 12, [-0.105439, 0.0153946, 0.135898]),
    (Chequer, 4..8, 8, [-0.142891, 0.0258736, 0.200632]),
    (MiddleNotes, 0..3, 5, [-0.826319, -0.590612, -0.368214]),
    (HigherNotes, 2..4, 9, [-0.557409, -0.233035, 0.0534525]),
    (LaterFrames, 7..10, 4, [-0.0646826, 0.00620476, 0.0784847]),
    (LaterFrames, 6..8, 16, [-0.192387, -0.029699, 0.215855]),
    (LaterFrames, 1..4, 2, [-0.0397818, -0.00568076, 0.0292026]),
    (MiddleFrames, 10..11, 15, [-0.53823, -0.369934, -0.190235]),
    (Chequer, 6..8, 10, [-0.124877, 0.0296483, 0.139239]),
    (LaterFrames, 1..2, 14, [-0.101475, 0.0225617, 0.231971]),
    (Chequer, 5..11, 4, [-0.0799915, -0.00729616, 0.063262]),
    (HigherNotes, 9..11, 12, [-0.272556, 0.019424, 0.302559]),
    (Chequer, 4..6, 14, [-0.164292, -0.0321188, 0.0846339]),
];
const GRAY_CODE: [u32; 4] = [0, 1, 3, 2];

pub fn item_of(run: &[Chroma; RUN]) -> u32 {
    CLASSIFIERS.iter().fold(0, |item, (part, notes, frames, thresholds)| {
        let (mut inside, mut outside) = (0.0, 0.0);
        for (frame, chroma) in run[..*frames].iter().enumerate() {
            for (note, energy) in chroma[notes.clone()].iter().enumerate() {
                match part.holds((frame, *frames), (note, notes.len())) {
                    true => inside += energy,
                    false => outside += energy,
                }
            }
        }
        let contrast = f64::ln((1.0 + inside) / (1.0 + outside));
        item << 2 | GRAY_CODE[thresholds.iter().filter(|&&least| contrast >= least).count()]
    })
}

impl Part {
    /// Each argument is a place in the rectangle, and the length of that side.
    fn holds(self, frame: (usize, usize), note: (usize, usize)) -> bool {
        let in_second_half = |(at, length): (usize, usize)| at >= length / 2;
        let in_middle = |(at, length): (usize, usize)| (length / 3..length / 3 * 2).contains(&at);
        match self {
            Whole => true,
            HigherNotes => in_second_half(note),
            LaterFrames => in_second_half(frame),
            Chequer => in_second_half(note) != in_second_half(frame),
            MiddleNotes => in_middle(note),
            MiddleFrames => in_middle(frame),
        }
    }
}
