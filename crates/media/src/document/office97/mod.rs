//! Office 97-2003: Word, Excel and PowerPoint in a compound file.

mod drawing;
mod excel;
mod objects;
mod powerpoint;
mod properties;
mod storage;
mod strings;
mod word;

use self::objects::{Content, content_of};
pub(super) use self::objects::{Wrapped, wrapped_file};
use self::storage::{Folder, Storage};
use super::text::Text;
use super::{Context, Output, needs_password};
use crate::Error;

pub(super) fn extract(file: &[u8], context: Context, output: &mut Output) -> Result<(), Error> {
    if excel::is_bare(file) {
        return excel::extract_old(file, context, &mut output.text);
    }
    let storage = Storage::open(file, context)?;
    properties::read(storage.root(), &mut output.properties)?;
    read(storage.root(), context, &mut output.text)
}

fn read(folder: Folder, context: Context, text: &mut Text) -> Result<(), Error> {
    let objects: Vec<Folder> = match content_of(folder)? {
        Content::Word => {
            word::extract(folder, context, text)?;
            let pools = folder.folders().filter(|pool| pool.name() == "ObjectPool");
            pools
                .flat_map(Folder::folders)
                .filter(|object| object.name().starts_with('_'))
                .collect()
        }
        Content::Excel => {
            excel::extract(folder, context, text)?;
            folder.folders().filter(|object| object.name().starts_with("MBD")).collect()
        }
        Content::PowerPoint => {
            return powerpoint::extract(folder, context, text, &|object, text| {
                embed_stored(object, context, text)
            });
        }
        Content::Encrypted => return Err(needs_password()),
        _ if context.embedding == 0 => {
            return Err(Error::Damaged("the file's internal directory lists no document".into()));
        }
        Content::Chart | Content::WithoutText | Content::Empty => return Ok(()),
        Content::Foreign { description, .. } => return Err(Error::Unsupported(description.into())),
        Content::Package | Content::Native | Content::Contents => {
            return Err(Error::Unsupported("an OLE object that wraps a file".into()));
        }
    };
    objects.into_iter().try_for_each(|object| embed(object, object.name(), true, context, text))
}

fn embed_stored(
    object: powerpoint::Object,
    context: Context,
    text: &mut Text,
) -> Result<(), Error> {
    match Storage::open(object.file, context) {
        Ok(storage) => embed(storage.root(), object.name, object.shows_name, context, text),
        Err(Error::Damaged(cause)) => {
            context.pass_over(object.name, &cause);
            Ok(())
        }
        Err(error) => Err(error),
    }
}

/// Tika counts the name that it makes up for an object as text.
fn embed(
    object: Folder,
    name: &str,
    shows_name: bool,
    context: Context,
    text: &mut Text,
) -> Result<(), Error> {
    let content = content_of(object)?;
    if content == Content::Native && !shows_name {
        // Tika does not open a labelled file that lies on a slide.
        return Ok(());
    }
    let wrapped = objects::unwrap(object, content)?;
    let title = objects::title(name, content, wrapped.as_ref());
    if let Some(title) = title.as_ref().filter(|_| shows_name) {
        text.line(title);
    }
    let name = title.as_deref().unwrap_or(name);
    match wrapped {
        Some(Wrapped { file, .. }) => context.embed(name, &file, text),
        None if content == Content::Native => Ok(()),
        None => {
            context.read_inner(name, text, |inner, output| read(object, inner, &mut output.text))
        }
    }
}
