//! The start of the main stream, which tells where everything else lies.

use std::ops::Range;

use encoding_rs::Encoding;

use crate::Error;
use crate::bytes::{little_endian, slice};
use crate::document::office97::strings;

const SIGNATURE_HIGH_BYTE: u8 = 0xa5;
const VERSION_AT: usize = 2;
const FIRST_VERSION_OF_97: usize = 106;
const LANGUAGE_AT: usize = 6;
const FLAGS_AT: usize = 10;
const IS_IN_PIECES: usize = 0x4;
const IS_ENCRYPTED: usize = 0x100;
const USES_SECOND_TABLE: usize = 0x200;
const STORY_LENGTHS_AT: usize = 76;
const TABLES_AT: usize = 154;
const OLD_TEXT_AT: usize = 24;
const OLD_PIECE_TABLE_AT: usize = 0x160;

/// The code pages of Word 95, by primary language. All others are Western.
const CODE_PAGES: [(usize, &[usize]); 7] = [
    (1250, &[0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x24]),
    (1251, &[0x02, 0x19, 0x22, 0x23]),
    (1253, &[0x08]),
    (1254, &[0x1f]),
    (1255, &[0x0d]),
    (1256, &[0x01]),
    (1257, &[0x25, 0x26, 0x27]),
];

/// By their place in the text.
#[derive(Clone, Copy)]
pub enum Story {
    Body = 0,
    Footnotes = 1,
    Comments = 4,
    Endnotes = 5,
    TextBoxes = 6,
}

/// By their place in the header.
#[derive(Clone, Copy)]
pub enum Table {
    Styles = 1,
    CharacterPages = 12,
    ParagraphPages = 13,
    Pieces = 33,
    Drawings = 50,
    Lists = 73,
    ListUses = 74,
}

#[derive(Clone, Copy)]
pub struct Header<'a>(&'a [u8]);

impl<'a> Header<'a> {
    pub fn of(main: &'a [u8]) -> Result<Self, Error> {
        if main.len() < TABLES_AT || main[1] != SIGNATURE_HIGH_BYTE {
            return Err(Error::Damaged("the file lacks the header of a Word document".into()));
        }
        Ok(Self(main))
    }

    fn number(self, at: usize, size: usize) -> usize {
        little_endian(self.0, at, size).unwrap_or(0)
    }

    fn has(self, flag: usize) -> bool {
        self.number(FLAGS_AT, 2) & flag != 0
    }

    pub fn is_encrypted(self) -> bool {
        self.has(IS_ENCRYPTED)
    }

    pub fn is_before_97(self) -> bool {
        self.number(VERSION_AT, 2) < FIRST_VERSION_OF_97
    }

    pub fn table_stream(self) -> &'static str {
        if self.has(USES_SECOND_TABLE) { "1Table" } else { "0Table" }
    }

    pub fn story(self, story: Story) -> Range<usize> {
        let length = |index| self.number(STORY_LENGTHS_AT + 4 * index, 4);
        let start = (0..story as usize).map(length).sum();
        start..start + length(story as usize)
    }

    pub fn table(self, table: Table, tables: &[u8]) -> &[u8] {
        self.table_onward(table, tables).get(..self.place(table).1).unwrap_or_default()
    }

    /// With all that follows it, since the levels of lists lie past the stated end.
    pub fn table_onward(self, table: Table, tables: &[u8]) -> &[u8] {
        let (start, size) = self.place(table);
        tables.get(start..).filter(|_| size > 0).unwrap_or_default()
    }

    fn place(self, table: Table) -> (usize, usize) {
        let at = TABLES_AT + 8 * table as usize;
        (self.number(at, 4), self.number(at + 4, 4))
    }

    pub fn old_text(self) -> Range<usize> {
        self.number(OLD_TEXT_AT, 4)..self.number(OLD_TEXT_AT + 4, 4)
    }

    pub fn old_piece_table(self) -> Option<&'a [u8]> {
        let (start, size) =
            (self.number(OLD_PIECE_TABLE_AT, 4), self.number(OLD_PIECE_TABLE_AT + 4, 4));
        slice(self.0, start, size).filter(|_| self.has(IS_IN_PIECES))
    }

    pub fn old_encoding(self) -> &'static Encoding {
        const PRIMARY_LANGUAGE: usize = 0x3ff;
        let language = self.number(LANGUAGE_AT, 2) & PRIMARY_LANGUAGE;
        let known = CODE_PAGES.iter().find(|(_, languages)| languages.contains(&language));
        known.map_or(encoding_rs::WINDOWS_1252, |&(page, _)| strings::encoding_of(page))
    }
}
