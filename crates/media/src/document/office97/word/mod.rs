//! Word: the body, then its text boxes, notes and comments, but no headers or footers.

mod body;
mod formatting;
mod header;
mod lists;
mod pictures;
mod pieces;
mod styles;

use self::body::Body;
use self::formatting::Formatting;
use self::header::{Header, Story, Table};
use self::pictures::Pictures;
use self::pieces::Pieces;
use super::storage::Folder;
use super::strings;
use crate::Error;
use crate::document::text::Text;
use crate::document::{Context, needs_password};

pub(super) fn extract(folder: Folder, context: Context, text: &mut Text) -> Result<(), Error> {
    let main = folder.stream("WordDocument")?.vital(context);
    let header = Header::of(&main)?;
    if header.is_encrypted() || folder.has("\tDRMContent") {
        return Err(needs_password());
    }
    if header.is_before_97() {
        return extract_old(header, &main, context, text);
    }
    let tables = folder.stream(header.table_stream())?.vital(context);
    let table = |table| header.table(table, &tables);
    let pieces = Pieces::read(table(Table::Pieces), &main, context)?;
    if pieces.units.len() < header.story(Story::Body).end {
        context.damaged("a part of the document's text is missing");
    }
    let formatting = Formatting::read(header, &tables, &main, &pieces, context)?;
    let data = folder.stream("Data")?.bytes;
    let body = pieces.clip(header.story(Story::Body));
    let runs = formatting.runs(0..pieces.units.len(), &pieces.units);
    let pictures = Pictures::new(runs, body.end, &data, table(Table::Drawings), &main, context);
    let numbering = lists::read(header.table_onward(Table::Lists, &tables), table(Table::ListUses));
    let mut reader = Body { text, numbering, pictures, context };
    reader.read(&pieces.units[body], &formatting)?;
    let mut pictures = reader.pictures;
    for story in [Story::TextBoxes, Story::Footnotes, Story::Comments, Story::Endnotes] {
        text.line(&String::from_utf16_lossy(&pieces.units[pieces.clip(header.story(story))]));
    }
    pictures.draw_the_rest(text)
}

/// Of Word 6 and 95, Tika takes all stories as they are stored.
fn extract_old(
    header: Header,
    main: &[u8],
    context: Context,
    text: &mut Text,
) -> Result<(), Error> {
    let encoding = header.old_encoding();
    let ranges = match header.old_piece_table() {
        Some(table) => pieces::old_ranges(table),
        None => vec![header.old_text()],
    };
    for range in ranges {
        context.spend(range.len().min(main.len()) as u64)?;
        match main.get(range) {
            Some(bytes) => text.push(&strings::decode(bytes, encoding)),
            None => context.damaged("a part of the document's text is missing"),
        }
    }
    text.push("\n");
    Ok(())
}
