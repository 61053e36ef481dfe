//! PowerPoint: each slide with its master, comments, notes and objects, then the pictures.

mod directory;
mod shapes;

use std::collections::{HashMap, HashSet};

use self::directory::Directory;
use self::shapes::{Shapes, show_text};
use super::drawing::{Record, draw, inflate, records, stored_pictures};
use super::storage::Folder;
use super::strings;
use crate::Error;
use crate::document::Context;
use crate::document::text::Text;

const SLIDE: usize = 1006;
const SLIDE_DETAILS: usize = 1007;
const LISTED_PAGE: usize = 1011;
const OBJECT_LIST: usize = 1033;
const DRAWING_GROUP: usize = 1035;
const STRING: usize = 4026;
const OBJECT_DETAILS: usize = 4035;
const PAGE_LIST: usize = 4080;
const OBJECT_STORAGE: usize = 4113;
/// The records within each other that lead to the comments of a slide.
const COMMENTS_PATH: [usize; 3] = [5000, 5002, 5003];
const COMMENT: usize = 12000;

/// The instances of `PAGE_LIST`.
const SLIDES: usize = 0;
const MASTERS: usize = 1;
const NOTES: usize = 2;

const PAGE_ID_AT: usize = 12;
const MASTER_ID_AT: usize = 12;
const NOTES_ID_AT: usize = 16;
const OBJECT_ID_AT: usize = 8;
const STORAGE_ID_AT: usize = 16;

/// An embedded compound file.
pub struct Object<'a> {
    pub name: &'a str,
    pub shows_name: bool,
    pub file: &'a [u8],
}

type Embed<'a> = &'a dyn Fn(Object, &mut Text) -> Result<(), Error>;

pub(super) fn extract(
    folder: Folder,
    context: Context,
    text: &mut Text,
    embed: Embed,
) -> Result<(), Error> {
    let stream = folder.stream("PowerPoint Document")?.vital(context);
    let directory = Directory::read(&stream, &folder.stream("Current User")?.bytes, context)?;
    let document = directory
        .document()
        .ok_or(Error::Damaged("the presentation's list of slides is missing".into()))?;
    let mut show = Show {
        masters: pages(document, MASTERS),
        notes: pages(document, NOTES),
        objects: objects(document),
        master_texts: HashMap::new(),
        shown_objects: HashSet::new(),
        directory,
        context,
        embed,
    };
    let entries: Vec<Record> = listed(document, SLIDES).collect();
    for slide in entries.chunk_by(|_, next| next.kind != LISTED_PAGE) {
        if let [entry @ Record { kind: LISTED_PAGE, .. }, outline @ ..] = slide {
            show.slide(*entry, outline, text)?;
        }
    }
    let pictures = folder.stream("Pictures")?.vital(context);
    let group = document.child(DRAWING_GROUP).and_then(|group| records(group.body).next());
    for picture in stored_pictures(group, &pictures) {
        draw(picture, context, text)?;
    }
    let mut others = show.directory.ids_of_kind(OBJECT_STORAGE);
    others.retain(|id| !show.shown_objects.contains(id));
    for (index, id) in others.into_iter().enumerate() {
        show.object(id, &format!("UNKNOWN-{index}"), true, text)?;
    }
    Ok(())
}

fn listed(document: Record, instance: usize) -> impl Iterator<Item = Record> {
    let lists = document.children(PAGE_LIST).filter(move |list| list.instance == instance);
    lists.flat_map(|list| records(list.body))
}

/// For the id of each page, its id in the directory.
fn pages(document: Record, instance: usize) -> HashMap<usize, usize> {
    let entries = listed(document, instance).filter(|entry| entry.kind == LISTED_PAGE);
    entries.filter_map(|entry| entry.number(PAGE_ID_AT).zip(entry.number(0))).collect()
}

/// For the id of each object, its id in the directory.
fn objects(document: Record) -> HashMap<usize, usize> {
    let objects = document.children(OBJECT_LIST).flat_map(|list| records(list.body));
    let details = objects.filter_map(|object| object.child(OBJECT_DETAILS));
    details
        .filter_map(|details| details.number(OBJECT_ID_AT).zip(details.number(STORAGE_ID_AT)))
        .collect()
}

struct Show<'a> {
    directory: Directory<'a>,
    masters: HashMap<usize, usize>,
    notes: HashMap<usize, usize>,
    objects: HashMap<usize, usize>,
    master_texts: HashMap<usize, Text>,
    shown_objects: HashSet<usize>,
    context: Context<'a>,
    embed: Embed<'a>,
}

impl<'a> Show<'a> {
    /// `outline` has the text of its title and body, which the list of slides may keep.
    fn slide(&mut self, entry: Record, outline: &[Record], text: &mut Text) -> Result<(), Error> {
        let slide = self.record(entry.number(0))?.filter(|slide| slide.kind == SLIDE);
        if slide.is_none_or(|slide| slide.is_cut) {
            self.context.damaged("one of the slides cannot be read");
        }
        let linked = |at| slide?.child(SLIDE_DETAILS)?.number(at);
        if let Some(&master) = linked(MASTER_ID_AT).and_then(|id| self.masters.get(&id)) {
            self.master(master, text)?;
        }
        outline.iter().for_each(|&record| show_text(record, text));
        let shapes = slide.and_then(Shapes::of);
        if let Some(shapes) = shapes {
            shapes.show_ungrouped(text);
            shapes.show_tables(text);
            shapes.show_grouped(text);
        }
        slide.inspect(|&slide| show_comments(slide, text));
        let notes = self.record(linked(NOTES_ID_AT).and_then(|id| self.notes.get(&id).copied()))?;
        notes.and_then(Shapes::of).inspect(|notes| notes.show_ungrouped(text));
        for object in shapes.into_iter().flat_map(Shapes::object_ids) {
            if let Some(&id) = self.objects.get(&object) {
                self.shown_objects.insert(id);
                self.object(id, &format!("object {object}"), false, text)?;
            }
        }
        Ok(())
    }

    fn record(&self, id: Option<usize>) -> Result<Option<Record<'a>>, Error> {
        let record = id.and_then(|id| self.directory.get(id));
        self.context.spend(record.map_or(0, |record| record.body.len() as u64))?;
        Ok(record)
    }

    fn master(&mut self, id: usize, text: &mut Text) -> Result<(), Error> {
        if !self.master_texts.contains_key(&id) {
            let shapes = self.record(Some(id))?.and_then(Shapes::of);
            let own = self.master_texts.entry(id).or_default();
            shapes.inspect(|shapes| shapes.show_without_placeholders(own));
        }
        text.push(self.master_texts[&id].as_str());
        Ok(())
    }

    fn object(
        &self,
        id: usize,
        name: &str,
        shows_name: bool,
        text: &mut Text,
    ) -> Result<(), Error> {
        const DEFLATED: usize = 1;
        let Some(storage) = self.record(Some(id))?.filter(|record| record.kind == OBJECT_STORAGE)
        else {
            return Ok(());
        };
        if storage.instance != DEFLATED {
            return (self.embed)(Object { name, shows_name, file: storage.body }, text);
        }
        match inflate(storage.body.get(4..).unwrap_or_default(), self.context)? {
            Some(file) => (self.embed)(Object { name, shows_name, file: &file }, text)?,
            None => self.context.pass_over(name, "an OLE object whose data is corrupt"),
        }
        Ok(())
    }
}

/// Each as "Author (initials) - text".
fn show_comments(slide: Record, text: &mut Text) {
    const AUTHOR: usize = 0;
    const CONTENT: usize = 1;
    const INITIALS: usize = 2;
    let [tags, tag, data] = COMMENTS_PATH;
    let holders =
        slide.children(tags).flat_map(|tags| tags.children(tag)).flat_map(|tag| tag.children(data));
    for comment in holders.flat_map(|holder| holder.children(COMMENT)) {
        let [author, initials, content] = [AUTHOR, INITIALS, CONTENT].map(|instance| {
            let string = comment.children(STRING).find(|string| string.instance == instance);
            string.map(|string| strings::utf16(string.body)).unwrap_or_default()
        });
        text.line(&format!("{author} ({initials}) - {content}"));
    }
}
