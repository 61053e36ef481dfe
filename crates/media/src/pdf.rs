//! What PDFium, which extracts the text, does not tell of a PDF: whether it is whole, and its XMP.

use std::panic::catch_unwind;

use lopdf::{Document, LoadOptions, Object};
use memchr::memmem;

use crate::metadata::{DOCUMENT_KEYS, Properties};
use crate::{Metadata, xmp};

const MAX_STREAM_BYTES: usize = 64 << 20;

/// PDFium would read what is left of a file that is cut short, and say nothing.
pub fn is_whole(file: &[u8]) -> bool {
    let last = |word: &[u8]| memmem::rfind(file, word);
    last(b"%%EOF").max(last(b"startxref")) > last(b" obj")
}

/// From the entries of the information dictionary, or else from XMP.
pub fn metadata(file: &[u8], information: &[(String, String)]) -> Metadata {
    let mut properties = Properties::new(&DOCUMENT_KEYS);
    for (key, value) in information {
        properties.add(key, value);
    }
    let packet = catch_unwind(|| xmp_packet(file)).ok().flatten().unwrap_or_default();
    for xmp::Property { key, items } in xmp::properties(&packet) {
        // A title or description that is not a list by language is malformed, and Tika skips it.
        let sound = items.iter().filter(|item| item.language.is_some() || key == "dc:creator");
        sound.for_each(|item| properties.add(&key, &item.text));
    }
    properties.metadata()
}

/// The document's own XMP packet. One that cannot be read counts as absent.
fn xmp_packet(file: &[u8]) -> Option<Vec<u8>> {
    // The dictionary of a stream is never compressed, so this spares most files the parsing.
    memmem::find(file, b"/XML")?;
    let options = LoadOptions {
        filter: Some(unless_page_content),
        max_decompressed_size: Some(MAX_STREAM_BYTES),
        ..LoadOptions::default()
    };
    let document = Document::load_mem_with_options(file, options).ok()?;
    let stream = document.catalog().ok()?.get_deref(b"Metadata", &document).ok()?;
    stream.as_stream().ok()?.get_plain_content_with_limit(MAX_STREAM_BYTES).ok()
}

/// Keeps images, fonts and pages out of memory.
fn unless_page_content(id: (u32, u16), object: &mut Object) -> Option<((u32, u16), Object)> {
    let is_needed = |kind: &[u8]| [&b"Metadata"[..], b"ObjStm", b"XRef"].contains(&kind);
    match object {
        Object::Stream(stream) if !stream.dict.get_type().is_ok_and(is_needed) => None,
        _ => Some((id, object.clone())),
    }
}
