//! The standard's text clean-up for metadata, as iscc-core does it.
//!
//! iscc-lib differs: it keeps the spaces of a blank line, pairs CR and LF before it drops control
//! characters, and does not count U+001C to U+001F as white space.

use unicode_general_category::get_general_category;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfkc_quick};

fn is_space(character: char) -> bool {
    character.is_whitespace() || ('\u{1c}'..='\u{1f}').contains(&character)
}

fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// NFKC without control characters, with `\n` line ends, single blank lines and trimmed ends.
pub fn clean(text: &str) -> String {
    let printable = printable(text).replace("\r\n", "\n");
    let mut cleaned = String::with_capacity(printable.len());
    for line in printable.trim_matches(is_space).split(is_line_break) {
        if !line.chars().all(is_space) {
            cleaned.extend([line, "\n"]);
        } else if !cleaned.ends_with("\n\n") {
            cleaned.push('\n');
        }
    }
    cleaned.pop();
    cleaned
}

/// NFKC without control characters. Nothing composes with what precedes an ASCII character, so runs
/// of ASCII are copied, but for the last of each, which may take an accent.
fn printable(mut rest: &str) -> String {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\n');
    let is_kept = |&character: &char| {
        is_line_break(character) || !get_general_category(character).abbreviation().starts_with('C')
    };
    let mut kept = String::with_capacity(rest.len());
    while let Some(first) = rest.bytes().position(|byte| !is_plain(byte)) {
        let start = first.saturating_sub(1);
        let end = rest[first..].bytes().position(is_plain).map_or(rest.len(), |size| first + size);
        kept.push_str(&rest[..start]);
        let run = &rest[start..end];
        match is_nfkc_quick(run.chars()) {
            IsNormalized::Yes => kept.extend(run.chars().filter(is_kept)),
            _ => kept.extend(run.nfkc().filter(is_kept)),
        }
        rest = &rest[end..];
    }
    kept + rest
}

/// Joins the words of `text` with single spaces.
pub fn remove_newlines(text: &str) -> String {
    text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The whole characters within the first `max_bytes` of `text`, without surrounding space.
pub fn trim(text: &str, max_bytes: usize) -> &str {
    let end = (0..=max_bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    text[..end.unwrap_or(0)].trim_matches(is_space)
}
