//! Which properties each stretch of the text has.

use std::ops::Range;

use super::header::{Header, Table};
use super::pieces::{Pieces, ranged};
use super::styles::{ListItem, Styles, properties};
use crate::Error;
use crate::bytes::{little_endian, slice};
use crate::document::Context;

const PAGE_SIZE: usize = 512;
const PARAGRAPH_ITEM_SIZE: usize = 13;
const IS_DELETED: usize = 0x0800;
const IS_FIELD_DATA: usize = 0x0806;
const IS_OLE_OBJECT: usize = 0x080a;
const IS_SPECIAL: usize = 0x0855;
const IS_OBJECT: usize = 0x0856;
const PICTURE_PLACE: usize = 0x6a03;
const PICTURE_MARK: u16 = 0x01;
pub const FIELD_END: u16 = 0x15;

/// A range, and its list of properties.
type Span<'a> = (Range<usize>, &'a [u8]);

pub struct Formatting<'a> {
    /// Where each run ends. Neighbours with equal properties are one run.
    runs: Vec<(usize, &'a [u8])>,
    paragraphs: Vec<(usize, &'a [u8])>,
    styles: Styles,
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub start: usize,
    pub units: &'a [u16],
    properties: &'a [u8],
}

impl<'a> Formatting<'a> {
    pub(super) fn read(
        header: Header,
        tables: &[u8],
        main: &'a [u8],
        pieces: &Pieces,
        context: Context,
    ) -> Result<Self, Error> {
        let read = |table, item_size| {
            let spans = spans(header.table(table, tables), main, item_size, context);
            ends_in_text(&spans, pieces, context)
        };
        let mut runs = read(Table::CharacterPages, 1)?;
        runs.dedup_by(|next, run| {
            let is_same = next.1 == run.1;
            if is_same {
                run.0 = next.0;
            }
            is_same
        });
        let paragraphs = read(Table::ParagraphPages, PARAGRAPH_ITEM_SIZE)?;
        Ok(Self { runs, paragraphs, styles: Styles::read(header.table(Table::Styles, tables)) })
    }

    pub fn runs(&'a self, range: Range<usize>, units: &'a [u16]) -> impl Iterator<Item = Run<'a>> {
        let Range { mut start, end } = range;
        let mut runs = self.runs[self.runs.partition_point(|run| run.0 <= start)..].iter();
        std::iter::from_fn(move || {
            let (run_end, properties) = runs.next().copied().unwrap_or((end, &[]));
            let run = Run { start, units: units.get(start..run_end.min(end))?, properties };
            start += run.units.len();
            (!run.units.is_empty()).then_some(run)
        })
    }

    /// Of the paragraph whose mark is at `place`.
    pub fn list_item(&self, place: usize) -> Option<ListItem> {
        let index = self.paragraphs.partition_point(|paragraph| paragraph.0 <= place);
        self.styles.list_item(self.paragraphs.get(index)?.1)
    }
}

impl Run<'_> {
    fn value(self, code: usize) -> Option<usize> {
        let (_, value) =
            properties(self.properties).filter(|property| property.0 == code).last()?;
        little_endian(value, 0, value.len())
    }

    fn has(self, flag: usize) -> bool {
        self.value(flag).is_some_and(|value| value & 1 == 1)
    }

    pub fn is_deleted(self) -> bool {
        self.has(IS_DELETED)
    }

    /// Where its picture lies in the data stream, if it stands for one.
    pub fn picture_place(self) -> Option<usize> {
        let is_picture = matches!(self.units, [PICTURE_MARK] | [PICTURE_MARK, FIELD_END])
            && self.has(IS_SPECIAL)
            && ![IS_OBJECT, IS_OLE_OBJECT, IS_FIELD_DATA].into_iter().any(|flag| self.has(flag));
        is_picture.then(|| self.value(PICTURE_PLACE))?
    }
}

/// Of the main stream, in its order and without overlaps.
fn spans<'a>(pages: &[u8], main: &'a [u8], item_size: usize, context: Context) -> Vec<Span<'a>> {
    let mut spans: Vec<Span> = Vec::new();
    for (_, number) in ranged(pages, 4).take(main.len() / PAGE_SIZE) {
        let page = little_endian(number, 0, 3)
            .and_then(|number| slice(main, number * PAGE_SIZE, PAGE_SIZE));
        let table = page
            .and_then(|page| page.get(..4 + usize::from(page[PAGE_SIZE - 1]) * (4 + item_size)));
        let (Some(page), Some(table)) = (page, table) else {
            context.damaged("a part of the document's formatting is missing");
            continue;
        };
        spans.extend(ranged(table, item_size).map(|(range, item)| {
            let list = match (&page[2 * usize::from(item[0])..], item_size) {
                _ if item[0] == 0 => None,
                ([size, list @ ..], 1) => list.get(..usize::from(*size)),
                ([0, words, list @ ..], _) => list.get(..2 * usize::from(*words)),
                ([words, list @ ..], _) => list.get(..(2 * usize::from(*words)).saturating_sub(1)),
                _ => None,
            };
            (range, list.unwrap_or_default())
        }));
    }
    spans.retain(|(range, _)| !range.is_empty());
    spans.sort_by_key(|(range, _)| range.start);
    spans.dedup_by(|next, span| next.0.start < span.0.end);
    spans
}

/// Where in the text each span ends, in rising order.
fn ends_in_text<'a>(
    spans: &[Span<'a>],
    pieces: &Pieces,
    context: Context,
) -> Result<Vec<(usize, &'a [u8])>, Error> {
    let mut ends: Vec<(usize, &[u8])> = Vec::new();
    for piece in &pieces.list {
        context.check_cancelled()?;
        let first = spans.partition_point(|(range, _)| range.end <= piece.bytes.start);
        for (range, list) in
            spans[first..].iter().take_while(|(range, _)| range.start < piece.bytes.end)
        {
            let end = piece.start
                + (range.end.min(piece.bytes.end) - piece.bytes.start) / piece.character_size;
            if end > ends.last().map_or(0, |last| last.0) {
                ends.push((end, list));
            }
        }
    }
    Ok(ends)
}
