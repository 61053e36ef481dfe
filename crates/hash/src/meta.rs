//! The Meta-Code digest. iscc-lib offers it only after its own text clean-up, which differs from
//! iscc-core's.

use crate::text;

const TEXT_WINDOW: usize = 3;
const BYTE_WINDOW: usize = 4;

/// What a Meta-Code describes beside the name. Empty text or bytes count as nothing.
#[derive(Clone, Copy)]
pub enum Extra<'a> {
    Text(&'a str),
    Bytes(&'a [u8]),
}

/// The SimHash of `name`; with `extra`, the first halves of both, alternating every four bytes.
pub fn hash(name: &str, extra: Extra<'_>) -> [u8; 32] {
    let name_hash = simhash_text(name);
    let extra_hash = match extra {
        Extra::Text("") | Extra::Bytes([]) => return name_hash,
        Extra::Text(text) => simhash_text(text),
        Extra::Bytes(bytes) => simhash(bytes.windows(BYTE_WINDOW.min(bytes.len()))),
    };
    std::array::from_fn(|index| [&name_hash, &extra_hash][index / 4 % 2][index / 8 * 4 + index % 4])
}

fn simhash_text(text: &str) -> [u8; 32] {
    let text = text::collapse(text);
    let bounds = || text.char_indices().map(|(offset, _)| offset);
    let starts = std::iter::once(0).chain(bounds().skip(1));
    let ends = bounds().skip(TEXT_WINDOW).chain([text.len()]);
    simhash(starts.zip(ends).map(|(start, end)| &text.as_bytes()[start..end]))
}

/// Each bit is set if it is set in the BLAKE3 of at least half of the `windows`.
fn simhash<'a>(windows: impl Iterator<Item = &'a [u8]>) -> [u8; 32] {
    let mut votes = [[0i64; 32]; 8];
    for window in windows {
        let digest = blake3::hash(window);
        for (bit, votes) in votes.iter_mut().enumerate() {
            for (vote, byte) in votes.iter_mut().zip(digest.as_bytes()) {
                *vote += i64::from(byte >> bit & 1) * 2 - 1;
            }
        }
    }
    std::array::from_fn(|byte| (0..8).map(|bit| u8::from(votes[bit][byte] >= 0) << bit).sum())
}
