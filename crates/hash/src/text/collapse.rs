//! The standard's `text_collapse`: NFD, lower case, drop white space and the categories C, M and P,
//! then NFKC. For nearly every character that is one look-up.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::fold::{self, MAX_FOLD_BYTES, fold};

/// Input bytes that are folded between two checks of the output's room.
const RUN: usize = 512;

pub fn collapse(text: &str) -> String {
    let pieces = super::pieces(text, starts_piece);
    pieces.map(|piece| collapse_piece(text, piece)).collect()
}

/// Whether nothing before `character` can compose with it or with what follows it.
pub fn starts_piece(character: char) -> bool {
    fold(character).length > 0
}

/// Collapses a piece that begins at the start of `text` or where [`starts_piece`] allows.
pub fn collapse_piece(text: &str, piece: Range<usize>) -> String {
    let mut output = String::with_capacity(piece.len());
    let mut needs_composing = false;
    let mut rest = &text[piece.clone()];
    let mut scratch = [0; (RUN + 1) * MAX_FOLD_BYTES];
    while !rest.is_empty() {
        rest = fold_run(rest, &mut scratch, &mut output);
        let Some(character) = rest.chars().next().filter(|&next| !fold(next).is_final) else {
            continue;
        };
        let (before, after) = (&text[..piece.end - rest.len()], character.len_utf8());
        if character == 'Σ' {
            // Only a sigma that ends a word becomes ς.
            let is_final = next_is_cased(before.chars().rev())
                && !next_is_cased(text[before.len() + after..].chars());
            output.push(if is_final { 'ς' } else { 'σ' });
        } else {
            fold::push_filtered(character, &mut output);
            needs_composing = true;
        }
        rest = &rest[after..];
    }
    // NFKC of text whose parts are in NFKC already equals NFKC of the original.
    if needs_composing { output.nfkc().collect() } else { output }
}

/// Folds a run of characters, up to the first that needs more than a look-up. Returns the rest.
fn fold_run<'a>(text: &'a str, scratch: &mut [u8], output: &mut String) -> &'a str {
    let latin = fold::page(0);
    let input = text.as_bytes();
    let (mut read, mut written) = (0, 0);
    while read < input.len().min(RUN) {
        if let Some(ascii) = input[read..].first_chunk::<8>().filter(|bytes| bytes.is_ascii()) {
            for &byte in ascii {
                let folded = latin[usize::from(byte)];
                scratch[written] = folded.bytes[0];
                written += usize::from(folded.length);
            }
            read += ascii.len();
            continue;
        }
        let Some(character) = text[read..].chars().next() else { break };
        let folded = fold(character);
        if !folded.is_final {
            break;
        }
        scratch[written..written + MAX_FOLD_BYTES].copy_from_slice(&folded.bytes);
        written += usize::from(folded.length);
        read += character.len_utf8();
    }
    debug_assert!(str::from_utf8(&scratch[..written]).is_ok());
    // SAFETY: the bytes are whole folds, each copied from a `String`; ASCII folds to one byte or none.
    output.push_str(unsafe { str::from_utf8_unchecked(&scratch[..written]) });
    &text[read..]
}

/// Whether the first of `neighbours` that case does not ignore is cased.
fn next_is_cased(mut neighbours: impl Iterator<Item = char>) -> bool {
    // The standard library keeps both properties private, but its own sigma rule shows them.
    let ends_word = |prefix: &str, neighbour: char| {
        let probe: String =
            prefix.chars().chain([neighbour].into_iter().nfd()).chain(['Σ']).collect();
        probe.to_lowercase().ends_with('ς')
    };
    let verdict = neighbours.find_map(|neighbour| match neighbour {
        'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω' => Some(true),
        ' ' => Some(false),
        _ if ends_word("", neighbour) => Some(true),
        _ if ends_word("A", neighbour) => None,
        _ => Some(false),
    });
    verdict.unwrap_or(false)
}
