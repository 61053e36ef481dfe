//! The ZIP archive of a document, unpacked within its limit.

use std::collections::HashMap;
use std::io::Read;

use iscc_kit_xml::Event;
use percent_encoding::percent_decode_str;
use zip::ZipArchive;
use zip::result::ZipError;

use super::text::Text;
use super::{Context, needs_password};
use crate::{Error, Source, xml};

/// What opening an entry counts as, so that no small part can be read without end.
const MIN_ENTRY_COST: u64 = 4096;

/// Pictures, sound, video and fonts hold no text, so they are never unpacked.
const WITHOUT_TEXT: [&str; 20] = [
    "avi", "bmp", "gif", "jpeg", "jpg", "m4a", "m4v", "mov", "mp3", "mp4", "ogg", "otf", "png",
    "tif", "tiff", "ttf", "wav", "webp", "woff", "woff2",
];

pub struct Archive<'a> {
    zip: ZipArchive<&'a mut dyn Source>,
    /// By name in lower case, since writers are careless of it.
    indexes: HashMap<String, usize>,
    pub(super) context: Context<'a>,
}

impl<'a> Archive<'a> {
    pub(super) fn open(file: &'a mut dyn Source, context: Context<'a>) -> Result<Self, Error> {
        let zip = ZipArchive::new(file).map_err(|error| match refusal(error) {
            Error::Damaged(cause) => Error::Damaged(format!(
                "the document's ZIP archive is cut short or damaged ({cause})"
            )),
            other => other,
        })?;
        let names = zip.file_names().enumerate();
        let indexes = names.filter_map(|(index, name)| Some((fold(&name.ok()?), index))).collect();
        Ok(Self { zip, indexes, context })
    }

    /// In the order in which they are stored.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().flatten().map(Into::into).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.index_of(name).is_some()
    }

    /// An entry that is missing is an error.
    pub fn walk(&mut self, name: &str, visit: &mut dyn FnMut(Event)) -> Result<(), Error> {
        let max_depth = self.context.settings.max_xml_depth;
        xml::walk(&self.read(name)?, max_depth, visit).map_err(|error| error.within(name))
    }

    pub fn walk_if_present(
        &mut self,
        name: &str,
        visit: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        if self.has(name) { self.walk(name, visit) } else { Ok(()) }
    }

    /// Adds the text of an entry that is a file of its own.
    pub fn embed(&mut self, name: &str, text: &mut Text) -> Result<(), Error> {
        let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        if WITHOUT_TEXT.contains(&extension.as_str()) {
            text.push("\n");
            return Ok(());
        }
        self.context.embed(name, &self.read(name)?, text)
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.zip.index_for_name(name).or_else(|| self.indexes.get(&fold(name)).copied())
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        self.unpack(name).map_err(|error| error.within(name))
    }

    fn unpack(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let index = self
            .index_of(name)
            .ok_or(Error::Damaged("a part of the document is missing".into()))?;
        let entry = self.zip.by_index(index).map_err(refusal)?;
        let size = entry.size();
        self.context.spend(size.max(MIN_ENTRY_COST))?;
        let mut bytes = Vec::with_capacity(size as usize + 1);
        entry.take(size + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 != size {
            return Err(Error::Damaged(
                "a part of the document does not have the size that its archive states".into(),
            ));
        }
        Ok(bytes)
    }
}

fn fold(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().replace('\\', "/").to_lowercase()
}

fn refusal(error: ZipError) -> Error {
    match error {
        ZipError::Io(cause) => cause.into(),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => needs_password(),
        other => Error::Damaged(other.to_string()),
    }
}

/// The entry that a URL in the entry `base` refers to.
pub fn resolve(base: &str, url: &str) -> String {
    let folder =
        base.rsplit_once('/').filter(|_| !url.starts_with('/')).map_or("", |split| split.0);
    let path = percent_decode_str(url).decode_utf8_lossy();
    let mut segments = Vec::new();
    for segment in folder.split('/').chain(path.split('/')) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            name => segments.push(name),
        }
    }
    segments.join("/")
}
