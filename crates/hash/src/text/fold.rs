//! What collapsing makes of each character alone, worked out once for each page of 256.
//!
//! The tables come from the same crates as iscc-lib's, so the two agree on new characters.

use std::sync::OnceLock;

use unicode_general_category::get_general_category;
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

pub const MAX_FOLD_BYTES: usize = 6;
const PAGES: usize = char::MAX as usize / 256 + 1;

#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub struct Fold {
    /// The collapsed character in UTF-8, padded.
    pub bytes: [u8; MAX_FOLD_BYTES],
    pub length: u8,
    /// False if the result depends on the neighbours or does not fit; `length` is then 0.
    pub is_final: bool,
}

pub type Page = [Fold; 256];

#[inline]
pub fn page(index: usize) -> &'static Page {
    static TABLE: [OnceLock<Box<Page>>; PAGES] = [const { OnceLock::new() }; PAGES];
    TABLE[index].get_or_init(|| {
        Box::new(std::array::from_fn(|low| {
            // Surrogates are never looked up.
            compute(char::from_u32((index * 256 + low) as u32).unwrap_or_default())
        }))
    })
}

#[inline]
pub fn fold(character: char) -> Fold {
    page(character as usize / 256)[character as usize % 256]
}

/// Appends `character` decomposed, in lower case and filtered: all steps but the last NFKC.
///
/// Canonical reordering is left out, because it moves only marks, and those are dropped.
pub fn push_filtered(character: char, output: &mut String) {
    decompose_canonical(character, |part| output.extend(part.to_lowercase().filter(is_kept)));
}

fn is_kept(character: &char) -> bool {
    let category = get_general_category(*character).abbreviation();
    !character.is_whitespace() && !category.starts_with(['C', 'M', 'P'])
}

fn compute(character: char) -> Fold {
    let mut filtered = String::new();
    push_filtered(character, &mut filtered);
    let folded: String = filtered.nfkc().collect();
    let joins_previous = filtered.nfkd().next().is_some_and(|first| {
        canonical_combining_class(first) != 0
            || is_nfkc_quick(std::iter::once(first)) != IsNormalized::Yes
    });
    let mut bytes = [0; MAX_FOLD_BYTES];
    if joins_previous || character == 'Σ' || folded.len() > MAX_FOLD_BYTES {
        return Fold { bytes, length: 0, is_final: false };
    }
    bytes[..folded.len()].copy_from_slice(folded.as_bytes());
    Fold { bytes, length: folded.len() as u8, is_final: true }
}
