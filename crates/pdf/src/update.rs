//! The incremental update that gives a PDF new metadata. It keeps to the strict syntax of PDF/A.

use std::collections::BTreeMap;
use std::io::Write;

use lopdf::{Dictionary, Object, ObjectId, StringFormat, Writer, dictionary};

use crate::crypt::Kind;
use crate::xref::Entry;
use crate::{Error, Pdf};

/// What a trailer says of its own section.
const OF_SECTION: [&str; 13] = [
    "Prev",
    "XRefStm",
    "Type",
    "W",
    "Index",
    "Length",
    "Filter",
    "DecodeParms",
    "F",
    "FFilter",
    "FDecodeParms",
    "DL",
    "Size",
];
/// A table has ten digits for an offset.
const MAX_TABLE_OFFSET: usize = 9_999_999_999;
/// Readers hold an object's number in a signed 32-bit integer.
const MAX_SIZE: u32 = i32::MAX as u32 - 2;

struct Update {
    bytes: Vec<u8>,
    /// The offset of its first byte.
    start: usize,
    entries: BTreeMap<u32, Entry>,
    size: u32,
}

impl Pdf<'_> {
    /// What to append.
    pub fn update(&self, xmp: &[u8]) -> Result<Vec<u8>, Error> {
        let (body, xref) = (&self.objects.body, &self.objects.xref);
        if xref.size > MAX_SIZE {
            return Err(Error::Damaged(format!(
                "the PDF claims to have an impossible number of objects ({})",
                xref.size
            )));
        }
        let start = body.input.len() - body.origin;
        // Without a section to refer back to, this one lists every object.
        let mut update =
            Update { bytes: vec![b'\n'], start, entries: xref.rebuilt.clone(), size: xref.size };

        // Under its old number, the stream needs no new catalog, which is the least change to a signed file.
        let id = self.metadata.as_ref().map_or_else(|| update.new_id(), |content| content.id);
        let mut dictionary = dictionary! { "Type" => "Metadata", "Subtype" => "XML" };
        let crypt_filter =
            self.metadata.as_ref().and_then(|content| content.crypt_filter.as_deref());
        if let Some(name) = crypt_filter {
            dictionary.set("Filter", vec!["Crypt".into()]);
            // That is the default, and exiftool reads it only as such.
            if name != b"Identity" {
                dictionary.set(
                    "DecodeParms",
                    vec![dictionary! { "Name" => Object::Name(name.into()) }.into()],
                );
            }
        }
        match &self.objects.crypt {
            Some(crypt) => update.add_stream(
                id,
                dictionary,
                &crypt.encrypt(crypt_filter.map_or(Kind::Metadata, Kind::Named), id, xmp)?,
            ),
            None => update.add_stream(id, dictionary, xmp),
        }
        if self.metadata.is_none() {
            update.add(self.root, &self.catalog_with(id)?);
        }

        // The ID stays, since the key rests on it, and PDF/A compares it with that of the first page.
        let mut trailer = xref.trailer.clone();
        for key in OF_SECTION {
            trailer.remove(key.as_bytes());
        }
        match xref.offset {
            Some(previous) => trailer.set("Prev", previous as i64),
            None => drop(update.entries.insert(0, Entry::Free)),
        }
        let offset = update.offset();
        let has_packed = update.entries.values().any(|entry| matches!(entry, Entry::Packed { .. }));
        if xref.is_stream || has_packed || offset > MAX_TABLE_OFFSET {
            update.add_xref_stream(trailer);
        } else {
            update.add_xref_table(trailer);
        }
        update.put(format_args!("startxref\n{offset}\n%%EOF\n"));
        Ok(update.bytes)
    }

    /// The catalog's own text, so that no number in it is rounded.
    fn catalog_with(&self, (number, generation): ObjectId) -> Result<Vec<u8>, Error> {
        let parsed = self.objects.parse(self.root, |parser, is_packed| {
            parser.object()?;
            Ok((
                parser.taken().to_vec(),
                parser.metadata_entries.clone(),
                if is_packed { parser.strings.clone() } else { Vec::new() },
            ))
        })?;
        let (text, old_entries, strings) = parsed
            .filter(|(text, ..)| text.ends_with(b">>"))
            .ok_or_else(|| Error::damaged("the PDF's catalog is malformed"))?;
        let mut splices: Vec<_> =
            old_entries.into_iter().map(|range| (range, Vec::new())).collect();
        // In an object stream, strings are not encrypted by themselves. Outside of it they must be.
        if let Some(crypt) = &self.objects.crypt {
            for (range, string) in strings {
                splices.push((
                    range,
                    written(&Object::String(
                        crypt.encrypt(Kind::String, self.root, &string)?,
                        StringFormat::Hexadecimal,
                    )),
                ));
            }
        }
        splices.push((
            text.len() - 2..text.len(),
            format!("\n/Metadata {number} {generation} R>>").into(),
        ));
        splices.sort_by_key(|(range, _)| range.start);
        let (mut catalog, mut done) = (Vec::new(), 0);
        for (range, replacement) in splices {
            if range.start >= done {
                catalog.extend(text[done..range.start].iter().chain(&replacement));
                done = range.end;
            }
        }
        Ok(catalog.trim_ascii_start().into())
    }
}

impl Update {
    fn offset(&self) -> usize {
        self.start + self.bytes.len()
    }

    fn new_id(&mut self) -> ObjectId {
        self.size += 1;
        (self.size - 1, 0)
    }

    fn put(&mut self, text: std::fmt::Arguments) {
        self.bytes.write_fmt(text).expect("memory can be written to");
    }

    fn add(&mut self, (number, generation): ObjectId, object: &[u8]) {
        self.entries.insert(number, Entry::At { offset: self.offset(), generation });
        self.put(format_args!("{number} {generation} obj\n"));
        self.bytes.extend(object.iter().chain(b"\nendobj\n"));
    }

    fn add_stream(&mut self, id: ObjectId, mut dictionary: Dictionary, data: &[u8]) {
        dictionary.set("Length", data.len() as i64);
        self.add(
            id,
            &[&written(&dictionary.into())[..], b"\nstream\n", data, b"\nendstream"].concat(),
        );
    }

    /// The entries by runs of numbers, each with its first.
    fn subsections(&self) -> Vec<(u32, Vec<Entry>)> {
        let entries: Vec<_> = self.entries.iter().collect();
        let runs = entries.chunk_by(|a, b| *a.0 + 1 == *b.0);
        runs.map(|run| (*run[0].0, run.iter().map(|(_, entry)| **entry).collect())).collect()
    }

    fn add_xref_table(&mut self, mut trailer: Dictionary) {
        // Some readers take a first subsection that does not begin at 0 for a mistake.
        self.entries.insert(0, Entry::Free);
        self.put(format_args!("xref\n"));
        for (first, entries) in self.subsections() {
            self.put(format_args!("{first} {}\n", entries.len()));
            for entry in entries {
                match entry {
                    Entry::At { offset, generation } => {
                        self.put(format_args!("{offset:010} {generation:05} n \n"))
                    }
                    _ => self.put(format_args!("0000000000 65535 f \n")),
                }
            }
        }
        trailer.set("Size", self.size);
        self.bytes.extend([&b"trailer\n"[..], &written(&trailer.into()), b"\n"].concat());
    }

    fn add_xref_stream(&mut self, mut trailer: Dictionary) {
        let id = self.new_id();
        self.entries.insert(id.0, Entry::At { offset: self.offset(), generation: 0 });
        // Not every reader takes a field of more than four bytes.
        let width = if self.offset() > u32::MAX as usize { 8 } else { 4 };
        let (mut index, mut data) = (Vec::<Object>::new(), Vec::new());
        for (first, entries) in self.subsections() {
            index.extend([first.into(), (entries.len() as i64).into()]);
            for entry in entries {
                let (kind, first, second) = match entry {
                    Entry::Free => (0, 0, 65535),
                    Entry::At { offset, generation } => (1, offset as u64, generation.into()),
                    Entry::Packed { stream, index } => (2, stream.into(), index as u32),
                };
                data.extend(
                    [&[kind][..], &first.to_be_bytes()[8 - width..], &second.to_be_bytes()]
                        .concat(),
                );
            }
        }
        trailer.extend(&dictionary! { "Type" => "XRef", "Size" => self.size, "W" => vec![1.into(), (width as i64).into(), 4.into()], "Index" => index });
        self.add_stream(id, trailer, &data);
    }
}

fn written(object: &Object) -> Vec<u8> {
    let mut bytes = Vec::new();
    Writer::write_object(&mut bytes, object).expect("memory can be written to");
    bytes
}
