//! The parts of a package, and the relationships that lead to them.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};
use std::rc::Rc;

use crate::Error;
use crate::document::archive::{Archive, resolve};
use crate::document::text::Text;
use crate::xml::Node;

/// The relationships to files of their own.
const EMBEDDED: [&str; 7] = ["aFChunk", "audio", "image", "media", "oleObject", "package", "video"];

pub struct Relationship {
    pub id: String,
    /// The last word of its type, which the transitional and the strict format share.
    pub kind: String,
    /// A part, or the URL of something outside.
    pub target: String,
}

pub struct Package<'a> {
    pub archive: Archive<'a>,
    relationships: HashMap<String, Rc<[Relationship]>>,
}

impl<'a> Package<'a> {
    pub fn new(archive: Archive<'a>) -> Self {
        Self { archive, relationships: HashMap::new() }
    }

    /// Those of `part`, or of the package for `""`, sorted by their ids as text.
    pub fn relationships(&mut self, part: &str) -> Result<Rc<[Relationship]>, Error> {
        if let Some(known) = self.relationships.get(part) {
            return Ok(Rc::clone(known));
        }
        let (folder, name) = part.split_at(part.rfind('/').map_or(0, |at| at + 1));
        let mut found = Vec::new();
        self.archive.walk_if_present(&format!("{folder}_rels/{name}.rels"), &mut |node| {
            if let Node::Start(element) = node
                && let (Some(id), Some(kind), Some(url)) =
                    (element.get("Id"), element.get("Type"), element.get("Target"))
            {
                let is_external = element.get("TargetMode").is_some_and(|mode| mode == "External");
                found.push(Relationship {
                    id: id.into(),
                    kind: kind.rsplit('/').next().unwrap_or_default().into(),
                    target: if is_external { url.into() } else { resolve(part, &url) },
                });
            }
        })?;
        found.sort_by(|a, b| a.id.cmp(&b.id));
        Ok(Rc::clone(self.relationships.entry(part.into()).or_insert(found.into())))
    }

    /// The parts of one kind that `part` refers to, and that exist.
    pub fn related(&mut self, part: &str, kind: &str) -> Result<Vec<String>, Error> {
        let all = self.relationships(part)?;
        let found = all.iter().filter(|link| link.kind == kind && self.archive.has(&link.target));
        Ok(found.map(|link| link.target.clone()).collect())
    }

    /// Adds the name and text of each file that `sources` embed, once.
    pub fn embed_files_of(&mut self, sources: &[String], text: &mut Text) -> Result<(), Error> {
        let (mut seen_sources, mut seen_files) = (HashSet::new(), HashSet::new());
        for source in sources.iter().filter(|source| seen_sources.insert(*source)) {
            for Relationship { kind, target, .. } in self.relationships(source)?.iter() {
                let is_file = EMBEDDED.contains(&kind.as_str()) && self.archive.has(target);
                if is_file && seen_files.insert(target.clone()) {
                    self.embed(target, kind, text)?;
                }
            }
        }
        Ok(())
    }

    fn embed(&mut self, part: &str, kind: &str, text: &mut Text) -> Result<(), Error> {
        if kind == "oleObject"
            && let Some(file) = wrapped_file(&self.archive.read(part)?)
        {
            return self.archive.context.embed("", &file, text);
        }
        text.line(part.rsplit('/').next().unwrap_or_default());
        self.archive.embed(part, text)
    }
}

/// The whole file that an OLE object may hold.
fn wrapped_file(object: &[u8]) -> Option<Vec<u8>> {
    let mut storage = cfb::CompoundFile::open(Cursor::new(object)).ok()?;
    let stream =
        ["Package", "CONTENTS"].into_iter().find_map(|name| storage.open_stream(name).ok())?;
    let mut file = Vec::new();
    stream.take(object.len() as u64).read_to_end(&mut file).ok().map(|_| file)
}

pub fn target_of<'a>(relationships: &'a [Relationship], id: &str) -> Option<&'a str> {
    let index = relationships.binary_search_by(|link| link.id.as_str().cmp(id)).ok()?;
    Some(&relationships[index].target)
}
