//! The text that a Windows metafile draws. Charts and formulas are often pasted as one.

use encoding_rs::{UTF_16LE, WINDOWS_1252};

use super::text::Text;

const EMF_TEXT: usize = 84;
const WMF_TEXT: usize = 0x0521;
const WMF_TEXT_WITH_OPTIONS: usize = 0x0a32;
/// With either of these options, a rectangle comes before the text.
const WMF_OPAQUE_OR_CLIPPED: usize = 6;

/// Returns whether `file` is a metafile. It is read as far as it is sound.
pub fn extract(file: &[u8], text: &mut Text) -> bool {
    match file {
        [1, 0, 0, 0, ..] if file.get(40..44) == Some(b" EMF") => read_emf(file, text),
        [0xd7, 0xcd, 0xc6, 0x9a, ..] => read_wmf(file.get(40..).unwrap_or_default(), text),
        [1 | 2, 0, 9, 0, 0, 1 | 3, ..] => read_wmf(file.get(18..).unwrap_or_default(), text),
        _ => return false,
    };
    true
}

fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    Some(bytes.get(at..at + size)?.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

fn read_emf(mut rest: &[u8], text: &mut Text) -> Option<()> {
    loop {
        let (record, after) = rest.split_at_checked(number(rest, 4, 4)?.max(8))?;
        if number(record, 0, 4)? == EMF_TEXT {
            let (length, start) = (number(record, 44, 4)?, number(record, 48, 4)?);
            let drawn =
                UTF_16LE.decode_without_bom_handling(record.get(start..start + 2 * length)?).0;
            text.line(drawn.trim_end_matches('\0'));
        }
        rest = after;
    }
}

fn read_wmf(mut rest: &[u8], text: &mut Text) -> Option<()> {
    loop {
        let (record, after) = rest.split_at_checked(2 * number(rest, 0, 4)?.max(3))?;
        rest = after;
        let (length, start) = match number(record, 4, 2)? {
            WMF_TEXT => (number(record, 6, 2)?, 8),
            WMF_TEXT_WITH_OPTIONS => {
                let has_rectangle = number(record, 12, 2)? & WMF_OPAQUE_OR_CLIPPED != 0;
                (number(record, 10, 2)?, if has_rectangle { 22 } else { 14 })
            }
            _ => continue,
        };
        let drawn = record.get(start..start + length).unwrap_or_default();
        text.line(WINDOWS_1252.decode_without_bom_handling(drawn).0.trim_end_matches('\0'));
    }
}
