//! Excel: the sheets of a workbook, then the text of its pictures.

mod old;
mod password;
mod records;
mod sheets;

use self::records::{END, PASSWORD, Record, START, records};
use self::sheets::Sheets;
use super::drawing::{draw, record_at, stored_pictures};
use super::storage::Folder;
use crate::Error;
use crate::document::text::Text;
use crate::document::{Context, needs_password};

const DRAWING_GROUP: usize = 0x00eb;
const OLD_STARTS: [usize; 2] = [0x0209, 0x0409];
/// About the bytes of memory that a cell or a shared string takes.
const VALUE_COST: usize = 64;
const EXCEL_95: usize = 0x0500;

pub(super) fn extract(folder: Folder, context: Context, text: &mut Text) -> Result<(), Error> {
    let name = if folder.has("Workbook") { "Workbook" } else { "Book" };
    let mut stream = folder.stream(name)?.vital(context);
    let first = records(&stream).next().filter(|first| first.kind == START);
    let first =
        first.ok_or(Error::Damaged("the file lacks the header of an Excel workbook".into()))?;
    if first.short(0) == Some(EXCEL_95) {
        return extract_old(&stream, context, text);
    }
    password::decrypt(&mut stream, context)?;
    let max_values = context.settings.max_bytes as usize / VALUE_COST;
    let (mut sheets, mut drawings) = (Sheets::new(text, max_values), Vec::new());
    walk(&stream, context, |record| {
        if record.kind == DRAWING_GROUP {
            drawings.extend(record.reader(0)?.bytes(stream.len()));
        }
        sheets.visit(record)
    })?;
    if sheets.is_overfull {
        return Err(Error::TooLarge(format!(
            "a sheet has more than the limit of {max_values} values"
        )));
    }
    sheets.end_sheet();
    sheets.show_extras();
    let pictures = stored_pictures(record_at(&drawings, 0), &[]);
    pictures.into_iter().try_for_each(|picture| draw(picture, context, text))
}

/// Excel 3 and 4 write their records without a compound file around them.
pub fn is_bare(file: &[u8]) -> bool {
    records(file).next().is_some_and(|first| OLD_STARTS.contains(&first.kind))
}

pub(super) fn extract_old(stream: &[u8], context: Context, text: &mut Text) -> Result<(), Error> {
    if records(stream).any(|record| record.kind == PASSWORD) {
        return Err(needs_password());
    }
    let mut reader = old::Reader::new(text);
    walk(stream, context, |record| reader.visit(record))
}

/// `visit` returns `None` for a record that it cannot read.
fn walk(
    stream: &[u8],
    context: Context,
    mut visit: impl FnMut(&Record) -> Option<()>,
) -> Result<(), Error> {
    let (mut open_parts, mut missing_sheets) = (0usize, 0usize);
    for record in records(stream) {
        context.check_cancelled()?;
        match record.kind {
            kind if kind == START || OLD_STARTS.contains(&kind) => {
                missing_sheets = missing_sheets.saturating_sub((open_parts == 0).into());
                open_parts += 1;
            }
            // Padding follows the last sheet.
            _ if open_parts == 0 => break,
            END => open_parts -= 1,
            records::SHEET_NAME => missing_sheets += 1,
            _ => {}
        }
        if visit(&record).is_none() {
            context.damaged("some of the workbook's cells cannot be read");
        }
    }
    if open_parts > 0 || missing_sheets > 0 {
        context.damaged("the workbook ends before its last sheet is complete");
    }
    Ok(())
}
