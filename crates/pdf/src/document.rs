//! A PDF, as far as its metadata needs it: the cross-reference sections, the catalog and one stream.

use std::fs::File;

use lopdf::{Dictionary, Object, ObjectId};

use crate::Error;
use crate::body::{Body, size_at};
use crate::crypt::Kind;
use crate::ends::{header_in, newest_section};
use crate::input::{Head, Input};
use crate::objects::{Content, Objects};
use crate::rebuild::rebuild;
use crate::signatures;
use crate::xref::Xref;

pub struct Pdf<'a> {
    pub(crate) objects: Objects<'a>,
    pub(crate) root: ObjectId,
    pub(crate) catalog: Dictionary,
    pub(crate) metadata: Option<Content>,
    pub is_certified: bool,
    /// Whether it has fast web view.
    pub is_linearized: bool,
}

impl<'a> Pdf<'a> {
    /// `header` is what [`header_in`] gave.
    pub fn open(input: Input<'a>, header: usize, password: &str) -> Result<Self, Error> {
        Self::from_section(
            newest_section(input)?.ok_or_else(cut_short)?,
            input,
            header,
            password,
            true,
        )
    }

    /// As if it had no metadata, so that an update replaces a stream that cannot be read.
    pub fn open_without_metadata(
        input: Input<'a>,
        header: usize,
        password: &str,
    ) -> Result<Self, Error> {
        Self::from_section(
            newest_section(input)?.ok_or_else(cut_short)?,
            input,
            header,
            password,
            false,
        )
    }

    /// The XMP packet of a file that needs no password, even if the mark of its end is lost.
    pub fn xmp_in(file: &[u8]) -> Result<Vec<u8>, Error> {
        let input = Input::new(Head::Bytes(file));
        let (start, header) = (newest_section(input)?, header_in(input)?);
        let pdf = Pdf::from_section(start.unwrap_or(0), input, header.unwrap_or(0), "", true)?;
        Ok(pdf.metadata.map(|content| content.bytes).unwrap_or_default())
    }

    /// Where the cross-reference section at `start` is of no use, the objects are searched for.
    fn from_section(
        start: usize,
        input: Input<'a>,
        header: usize,
        password: &str,
        reads_metadata: bool,
    ) -> Result<Self, Error> {
        let stated_size = linearized_size(&Body::new(input, header));
        let is_linearized =
            stated_size.is_some_and(|size| [input.len(), input.len() - header].contains(&size));
        // Offsets count from the header, but some writers count the bytes before it too.
        for origin in [header, 0].into_iter().take(1 + usize::from(header > 0)) {
            let body = Body::new(input, origin);
            match Xref::read(&body, start).and_then(|xref| {
                Self::of(Objects::new(body, xref, password)?, is_linearized, reads_metadata)
            }) {
                Err(Error::Damaged(_)) => {}
                opened => return opened,
            }
        }
        // The section for the first page ends like a whole file.
        if start == 0 && stated_size.is_some_and(|size| size > input.len()) {
            return Err(cut_short());
        }
        let body = Body::new(input, header);
        let (xref, object_streams) = rebuild(&body)?;
        let mut objects = Objects::new(body, xref, password)?;
        objects.list_packed(&object_streams)?;
        Self::of(objects, is_linearized, reads_metadata)
    }

    fn of(objects: Objects<'a>, is_linearized: bool, reads_metadata: bool) -> Result<Self, Error> {
        let trailer = &objects.xref.trailer;
        let root = trailer.get(b"Root").and_then(Object::as_reference);
        let root = root.map_err(|_| Error::damaged("the PDF has no catalog"))?;
        let catalog = objects.dictionary(trailer, b"Root")?;
        if objects.dictionary(&catalog, b"Pages")?.is_empty() {
            return Err(Error::damaged("the PDF's catalog leads to no pages"));
        }
        let metadata = match catalog.get(b"Metadata").and_then(Object::as_reference) {
            Ok(id) if reads_metadata => objects.content(id, Kind::Metadata)?,
            _ => None,
        };
        let is_certified = signatures::is_certified(&objects, &catalog)?;
        Ok(Self { objects, root, catalog, metadata, is_certified, is_linearized })
    }

    /// Empty if there is none.
    pub fn xmp(&self) -> &[u8] {
        self.metadata.as_ref().map_or(&[], |content| &content.bytes)
    }

    pub fn forbids_changes(&self) -> bool {
        self.objects.crypt.as_ref().is_some_and(|crypt| crypt.forbids_changes)
    }

    /// Whether a signature allows no changes. This reads all fields of its form.
    pub fn is_locked(&self) -> Result<bool, Error> {
        signatures::is_locked(&self.objects, &self.catalog)
    }

    pub fn was_rebuilt(&self) -> bool {
        self.objects.xref.offset.is_none()
    }

    /// Where the newest cross-reference section begins in the file.
    pub fn newest_section(&self) -> Option<usize> {
        Some(self.objects.body.origin + self.objects.xref.offset?)
    }

    /// Whether `file` is a PDF that loses nothing but fast web view to an update without objects.
    pub fn file_takes_update(file: &File, size: usize) -> bool {
        let input = Input::new(Head::File(file, size));
        let Ok(Some(header)) = header_in(input) else { return false };
        Pdf::open(input, header, "").is_ok_and(|pdf| pdf.takes_update())
    }

    /// A cross-reference stream takes its number from the size in the trailer, so that must be right.
    fn takes_update(&self) -> bool {
        let xref = &self.objects.xref;
        let has_free_number = size_at(&xref.trailer, b"Size") == Some(xref.size as usize);
        self.objects.crypt.is_none()
            && !self.was_rebuilt()
            && !self.is_certified
            && matches!(self.is_locked(), Ok(false))
            && (has_free_number || !xref.is_stream)
    }

    /// Whether this is `original` with other metadata, and needs no repair that this did not.
    pub fn is_update_of(&self, original: &Self) -> bool {
        let keys = |pdf: &Self| {
            pdf.catalog
                .iter()
                .map(|(key, _)| key.clone())
                .filter(|key| key != b"Metadata")
                .collect::<Vec<_>>()
        };
        !self.was_rebuilt()
            && keys(self) == keys(original)
            && self.catalog.get(b"Pages").ok() == original.catalog.get(b"Pages").ok()
            && self.objects.crypt.is_some() == original.objects.crypt.is_some()
    }
}

fn cut_short() -> Error {
    Error::damaged("the PDF is cut short")
}

/// The size that a linearized file states for itself, in its first object.
fn linearized_size(body: &Body) -> Option<usize> {
    let Object::Dictionary(first) = body.indirect(0).ok()?.object else { return None };
    size_at(&first, b"L").filter(|_| first.has(b"Linearized"))
}
