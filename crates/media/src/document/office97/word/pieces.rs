//! The text of a document, put together from the pieces in which it is stored.

use std::ops::Range;

use crate::Error;
use crate::bytes::{Rest, little_endian};
use crate::document::Context;
use crate::document::office97::strings;

const DESCRIPTOR_SIZE: usize = 8;
const HAS_NARROW_CHARACTERS: usize = 1 << 30;

pub struct Piece {
    /// In the text.
    pub start: usize,
    /// In the main stream.
    pub bytes: Range<usize>,
    pub character_size: usize,
}

#[derive(Default)]
pub struct Pieces {
    pub units: Vec<u16>,
    pub list: Vec<Piece>,
}

impl Pieces {
    pub(super) fn read(table: &[u8], main: &[u8], context: Context) -> Result<Self, Error> {
        let mut pieces = Self::default();
        let places = places(table).ok_or(Error::Damaged(
            "the table that locates the document's text is missing".into(),
        ))?;
        for (place, length) in places {
            let (at, character_size) = match place & HAS_NARROW_CHARACTERS {
                0 => (place, 2),
                _ => ((place ^ HAS_NARROW_CHARACTERS) / 2, 1),
            };
            let size = length * character_size;
            let rest = main.get(at..).unwrap_or_default();
            // All pieces together fit in the stream, unless they repeat each other.
            let bytes =
                &rest[..size.min(rest.len()).min(main.len().saturating_sub(pieces.units.len()))];
            context.check_cancelled()?;
            pieces.list.push(Piece {
                start: pieces.units.len(),
                bytes: at..at + bytes.len(),
                character_size,
            });
            match character_size {
                1 => pieces.units.extend(strings::western(bytes).encode_utf16()),
                _ => pieces.units.extend(strings::units(bytes)),
            }
            if bytes.len() < size {
                context.damaged("a part of the document's text is missing");
                break;
            }
        }
        Ok(pieces)
    }

    pub fn clip(&self, range: Range<usize>) -> Range<usize> {
        range.start.min(self.units.len())..range.end.min(self.units.len())
    }
}

/// Before Word 97, a character is always a byte.
pub fn old_ranges(table: &[u8]) -> Vec<Range<usize>> {
    places(table).unwrap_or_default().into_iter().map(|(at, length)| at..at + length).collect()
}

/// The place of each piece, and the number of its characters.
fn places(table: &[u8]) -> Option<Vec<(usize, usize)>> {
    const FORMATTING: usize = 1;
    let mut rest = Rest(table);
    while rest.little_endian(1)? == FORMATTING {
        let size = rest.little_endian(2)?;
        rest.take(size)?;
    }
    let size = rest.little_endian(4)?;
    let pieces = ranged(rest.take(size)?, DESCRIPTOR_SIZE);
    pieces
        .map(|(range, descriptor)| Some((little_endian(descriptor, 2, 4)?, range.len())))
        .collect()
}

/// Word's usual table: the bounds of some ranges, then an item for each range.
pub fn ranged(table: &[u8], item_size: usize) -> impl Iterator<Item = (Range<usize>, &[u8])> {
    let count = table.len().saturating_sub(4) / (4 + item_size);
    let bound = move |index: usize| little_endian(table, 4 * index, 4).unwrap_or(0);
    let items = table.get(4 * (count + 1)..).unwrap_or_default().chunks_exact(item_size);
    items.take(count).enumerate().map(move |(index, item)| (bound(index)..bound(index + 1), item))
}
