//! EPUB: the chapters in reading order, then the names and text of the other files.

use std::collections::{HashMap, HashSet};

use iscc_kit_xml::{Event, texts};

use super::Output;
use super::archive::{Archive, resolve};
use super::java::sort_as_hash_map;
use super::text::Text;
use crate::{Error, xml};

/// Parts of the media types of files that Tika passes over.
const LEFT_OUT: [&str; 4] = ["css", "svg", "x-ibooks", "x-dtbncx"];

struct Item {
    id: String,
    path: String,
    media_type: String,
}

pub fn extract(
    archive: &mut Archive,
    Output { text, properties, .. }: &mut Output,
) -> Result<(), Error> {
    let package = package_path(archive)?;
    let (mut items, mut spine) = (Vec::new(), Vec::new());
    let mut collect = texts(xml::dublin_core_key, |key, value| properties.add(key, value));
    archive.walk(&package, &mut |event| {
        if let Event::Start(element) = &event {
            let value = |name| element.get(name).unwrap_or_default().into_owned();
            match element.name {
                "item" => items.push(Item {
                    id: value("id"),
                    path: resolve(&package, &value("href")),
                    media_type: value("media-type").to_ascii_lowercase(),
                }),
                "itemref" => spine.push(value("idref")),
                _ => {}
            }
        }
        collect(event);
    })?;
    let encrypted = encrypted_paths(archive)?;

    sort_as_hash_map(&mut items, |item| &item.id);
    let by_id: HashMap<&str, &Item> = items.iter().map(|item| (item.id.as_str(), item)).collect();
    let mut chapters = HashSet::new();
    for item in spine.iter().filter_map(|id| by_id.get(id.as_str())) {
        if encrypted.contains(&item.path) {
            return Err(Error::Encrypted("the EPUB's chapters are encrypted (DRM)".into()));
        }
        // An item with a fragment repeats a part of another.
        if item.media_type.contains("html") && !item.path.contains('#') {
            read_chapter(archive, &item.path, text)?;
            chapters.insert(&item.id);
        }
    }
    let fonts = resolve(&package, "fonts");
    for Item { id, path, media_type } in &items {
        let is_left_out = LEFT_OUT.iter().any(|part| media_type.contains(part))
            || media_type.ends_with("/xml")
            || media_type.contains("font");
        if !is_left_out && !chapters.contains(id) && !encrypted.contains(path) && archive.has(path)
        {
            if !path.starts_with(&fonts) {
                text.line(path);
            }
            archive.embed(path, text)?;
            text.push("\n");
        }
    }
    Ok(())
}

fn package_path(archive: &mut Archive) -> Result<String, Error> {
    let mut path = None;
    archive.walk_if_present("META-INF/container.xml", &mut |event| {
        if let Event::Start(element) = event
            && element.name == "rootfile"
        {
            path = element.get("full-path").map(|url| resolve("", &url));
        }
    })?;
    path.or_else(|| archive.names().into_iter().find(|name| name.ends_with(".opf")))
        .ok_or(Error::Damaged("the EPUB has no package document".into()))
}

/// Fonts are often among them in a book that anyone can read.
fn encrypted_paths(archive: &mut Archive) -> Result<HashSet<String>, Error> {
    let mut paths = HashSet::new();
    archive.walk_if_present("META-INF/encryption.xml", &mut |event| {
        if let Event::Start(element) = event
            && element.name == "CipherReference"
        {
            paths.extend(element.get("URI").map(|url| resolve("", &url)));
        }
    })?;
    Ok(paths)
}

/// One that is not well-formed is read as HTML, as reading systems do.
fn read_chapter(archive: &mut Archive, path: &str, text: &mut Text) -> Result<(), Error> {
    let (bytes, context) = (archive.read(path)?, archive.context);
    let (mut chapter, mut bodies, mut scripts) = (Text::default(), 0, 0);
    let outcome = xml::walk(&bytes, context.settings.max_xml_depth, &mut |event| match event {
        Event::Start(element) => match element.name {
            "body" => bodies += 1,
            "script" | "style" => scripts += 1,
            name => chapter.start_element(name),
        },
        Event::End("body") => bodies -= 1,
        Event::End(name @ ("script" | "style")) => {
            scripts -= 1;
            chapter.push(if name == "script" && bodies > 0 { "\n" } else { "" });
        }
        _ if bodies == 0 || scripts > 0 => {}
        Event::End(name) => chapter.end_element(name),
        Event::Text(part) => chapter.push(part),
    });
    match outcome {
        Ok(()) => text.push(chapter.as_str()),
        Err(Error::Damaged(_)) => context.embed("chapter.html", &bytes, text)?,
        Err(error) => return Err(error.within(path)),
    }
    Ok(())
}
