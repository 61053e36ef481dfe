//! The archive of an EPUB. Entries that do not change are copied as they are packed.

use std::io::{self, Read, Seek, Write};

use percent_encoding::percent_decode_str;
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::repair::repaired;
use crate::splice::Xml;
use crate::{Declaration, Error, opf};

const MAX_PART_BYTES: u64 = 64 << 20;
const MAX_PACKAGES: usize = 64;
const CONTAINER: &str = "container.xml";
const MIMETYPE: &str = "mimetype";
const MEDIA_TYPE: &[u8] = b"application/epub+zip";

pub trait Readable: Read + Seek {}
impl<T: Read + Seek> Readable for T {}

/// New content for the entries at these places.
pub type Patches = Vec<(usize, Vec<u8>)>;

pub struct Epub<'a> {
    zip: ZipArchive<Box<dyn Readable + 'a>>,
    /// The place of each rendition's package document. The first is the default.
    packages: Vec<usize>,
    container: usize,
    /// Whether it mends XML that is broken.
    repairs: bool,
    mended_container: Option<Vec<u8>>,
    /// Whether it has had to, so far.
    pub was_repaired: bool,
}

impl<'a> Epub<'a> {
    pub fn open(file: Box<dyn Readable + 'a>, repairs: bool) -> Result<Self, Error> {
        let mut epub = Self {
            zip: ZipArchive::new(file).map_err(unreadable)?,
            packages: Vec::new(),
            container: 0,
            repairs,
            mended_container: None,
            was_repaired: false,
        };
        let not_epub = || Error::Unsupported("the file is a ZIP archive, but not an EPUB".into());
        epub.container = epub.place_of("META-INF/container.xml").ok_or_else(not_epub)?;
        let container = epub.unpack(epub.container)?;
        if repairs {
            let check = |bytes: &[u8]| Xml::decode(bytes, CONTAINER)?.parse().map(drop);
            epub.mended_container = repaired(&container, CONTAINER, &[], check)?;
            epub.was_repaired = epub.mended_container.is_some();
        }
        let container =
            Xml::decode(epub.mended_container.as_ref().unwrap_or(&container), CONTAINER)?;
        for rootfile in
            container.parse()?.root().descendants().filter(|node| node.name() == "rootfile")
        {
            let path = rootfile
                .attribute("full-path")
                .unwrap_or("")
                .trim_start_matches("./")
                .trim_start_matches('/');
            if rootfile.attribute("media-type").is_none_or(|kind| kind.contains("oebps-package")) {
                let place = epub
                    .place_of(path)
                    .or_else(|| epub.place_of(&percent_decode_str(path).decode_utf8_lossy()));
                epub.packages.push(place.ok_or_else(|| {
                    Error::Damaged(format!("the EPUB's package document {path:?} is missing"))
                })?);
            }
            if epub.packages.len() > MAX_PACKAGES {
                return Err(Error::TooLarge(format!(
                    "the EPUB has more than {MAX_PACKAGES} renditions"
                )));
            }
        }
        if epub.packages.is_empty() { Err(not_epub()) } else { Ok(epub) }
    }

    pub fn declaration(&mut self) -> Result<Declaration, Error> {
        opf::read(&self.unpack(self.packages[0])?)
    }

    pub fn is_signed(&self) -> bool {
        self.place_of("META-INF/signatures.xml").is_some()
    }

    pub fn patches(&mut self, wanted: &Declaration) -> Result<Patches, Error> {
        let mut patches =
            Vec::from_iter(self.mended_container.clone().map(|bytes| (self.container, bytes)));
        for place in self.packages.clone() {
            let bytes = self.unpack(place)?;
            let mended = if self.repairs { opf::repair(&bytes)? } else { None };
            self.was_repaired |= mended.is_some();
            let patched = opf::patch(mended.as_ref().unwrap_or(&bytes), wanted)?;
            patches.extend(patched.or(mended).map(|bytes| (place, bytes)));
        }
        Ok(patches)
    }

    /// `mimetype` comes first, and is stored.
    pub fn write(&mut self, patches: &Patches, output: impl Write + Seek) -> io::Result<()> {
        let mut zip = ZipWriter::new(output);
        let mimetype = self.zip.index_for_name(MIMETYPE);
        let stored = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored);
        zip.start_file(MIMETYPE, stored).map_err(plain)?;
        match mimetype {
            Some(place) => {
                let entry = self.zip.by_index(place).map_err(plain)?;
                io::copy(&mut entry.take(MAX_PART_BYTES), &mut zip)?;
            }
            None => zip.write_all(MEDIA_TYPE)?,
        }
        for place in (0..self.zip.len()).filter(|&place| Some(place) != mimetype) {
            let entry = self.zip.by_index_raw(place).map_err(plain)?;
            match patches.iter().find(|(patched, _)| *patched == place) {
                Some((_, bytes)) => {
                    let name =
                        String::from_utf8(entry.name_raw().into()).map_err(io::Error::other)?;
                    zip.start_file(name, entry.options()).map_err(plain)?;
                    zip.write_all(bytes)?;
                }
                None => zip.raw_copy_file(entry).map_err(plain)?,
            }
        }
        zip.set_raw_comment(self.zip.comment().into()).map_err(plain)?;
        zip.finish().map_err(plain)?.flush()
    }

    /// The name, the checksum and the size of each entry that a stamp leaves alone.
    pub fn other_entries(
        &mut self,
        has_new_container: bool,
    ) -> Result<Vec<(Vec<u8>, u32, u64)>, Error> {
        let mut entries = Vec::new();
        let may_change = |place: &usize| {
            self.packages.contains(place) || has_new_container && *place == self.container
        };
        for place in (0..self.zip.len()).filter(|place| !may_change(place)) {
            let entry = self.zip.by_index_raw(place).map_err(unreadable)?;
            if entry.name_raw() != MIMETYPE.as_bytes() {
                entries.push((entry.name_raw().into(), entry.crc32(), entry.compressed_size()));
            }
        }
        Ok(entries)
    }

    /// Writers are careless of letter case.
    fn place_of(&self, name: &str) -> Option<usize> {
        let mut names = self.zip.file_names();
        self.zip.index_for_name(name).or_else(|| {
            names.position(|other| other.is_ok_and(|other| other.eq_ignore_ascii_case(name)))
        })
    }

    fn unpack(&mut self, place: usize) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let entry = self.zip.by_index(place).map_err(unreadable)?;
        entry
            .take(MAX_PART_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| unreadable(cause.into()))?;
        if bytes.len() as u64 > MAX_PART_BYTES {
            return Err(Error::TooLarge(format!(
                "a part of the EPUB unpacks to more than {} MiB",
                MAX_PART_BYTES >> 20
            )));
        }
        Ok(bytes)
    }
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::Io(cause) if cause.raw_os_error().is_some() => Error::Read(cause),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Error::Encrypted("the ZIP archive is encrypted".into())
        }
        other => Error::Damaged(format!("the ZIP archive is cut short or damaged ({other})")),
    }
}

/// Keeps the system's error number.
fn plain(error: ZipError) -> io::Error {
    if let ZipError::Io(cause) = error { cause } else { io::Error::other(error) }
}
