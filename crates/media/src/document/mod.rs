//! The text and properties of documents, as Apache Tika extracts them for iscc-sdk.
//!
//! Tika's habits are kept where they reach the code: it numbers list items, for one, and counts the
//! names of embedded pictures as text.

mod archive;
mod cell_format;
mod code_pages;
mod embedded;
mod epub;
mod html;
mod html_tokens;
mod java;
mod list_labels;
mod markup;
mod metafile;
mod office97;
mod ooxml;
mod open_document;
mod rtf;
mod text;

use std::cell::{Cell, RefCell};

use iscc_kit_xml::{Event, texts};

pub use self::html::named_metas;
pub(crate) use self::markup::without_markup;
pub use self::text::MAX_CHARACTERS;
use self::text::Text;
use crate::encoding::{declared, decode};
use crate::metadata::{DOCUMENT_KEYS, Properties};
use crate::source::read_at;
use crate::{Encoding, Error, Findings, Format, Metadata, Source, read_whole, xml};

pub struct Settings<'a> {
    /// For all that is unpacked from an archive, and for a file that is read whole.
    pub max_bytes: u64,
    pub max_xml_depth: usize,
    /// Of a text that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// Asked between the parts of a document.
    pub is_cancelled: &'a dyn Fn() -> bool,
}

pub struct Document {
    pub text: String,
    pub metadata: Metadata,
    /// Whether there was more text than `MAX_CHARACTERS`.
    pub is_cut: bool,
    pub guessed_encoding: Option<&'static str>,
    pub findings: Findings,
}

pub fn extract(
    file: &mut dyn Source,
    format: Format,
    settings: &Settings,
) -> Result<Document, Error> {
    let (unpacked_bytes, findings) = (Cell::new(0), RefCell::default());
    let context =
        Context { settings, unpacked_bytes: &unpacked_bytes, findings: &findings, embedding: 0 };
    let mut output = Output::default();
    context.read(file, format, &mut output)?;
    let Output { text, properties, guessed_encoding } = output;
    let (text, is_cut) = text.finish();
    Ok(Document {
        text,
        metadata: properties.metadata(),
        is_cut,
        guessed_encoding,
        findings: findings.into_inner(),
    })
}

struct Output {
    text: Text,
    properties: Properties,
    guessed_encoding: Option<&'static str>,
}

impl Default for Output {
    fn default() -> Self {
        let properties = Properties::new(&DOCUMENT_KEYS);
        Self { text: Text::default(), properties, guessed_encoding: None }
    }
}

/// The limits and findings that a document shares with those inside it.
#[derive(Clone, Copy)]
struct Context<'a> {
    settings: &'a Settings<'a>,
    unpacked_bytes: &'a Cell<u64>,
    findings: &'a RefCell<Findings>,
    embedding: usize,
}

impl Context<'_> {
    fn read(self, file: &mut dyn Source, format: Format, output: &mut Output) -> Result<(), Error> {
        let Settings { max_bytes, encoding, .. } = *self.settings;
        match format {
            Format::PlainText => {
                let bytes = read_at(file, 0, text::MAX_ENCODED_BYTES)?;
                let decoded = decode(&bytes, encoding);
                // Padding and the end mark of DOS are not part of the text.
                output.text.line(decoded.text.trim_end_matches(['\0', '\x1a']));
                output.guessed_encoding = decoded.guess;
            }
            Format::Html => {
                let bytes = read_whole(file, max_bytes)?;
                let decoded = decode(&bytes, encoding.or_else(|| declared(&bytes)));
                html::extract(decoded.text.trim_end_matches(['\0', '\x1a']), output);
                output.guessed_encoding = decoded.guess;
            }
            Format::Xml => self.read_xml(&read_whole(file, max_bytes)?, output)?,
            Format::Rtf => rtf::extract(&read_whole(file, max_bytes)?, self, output)?,
            Format::Epub => epub::extract(&mut archive::Archive::open(file, self)?, output)?,
            Format::OpenDocument => {
                open_document::extract(&mut archive::Archive::open(file, self)?, output)?;
            }
            Format::OfficeOpenXml => ooxml::extract(archive::Archive::open(file, self)?, output)?,
            Format::Office97 => office97::extract(&read_whole(file, max_bytes)?, self, output)?,
            Format::EncryptedOffice => return Err(needs_password()),
            _ => return Err(Error::Unsupported("the file is not a document".into())),
        }
        Ok(())
    }

    fn read_xml(
        self,
        bytes: &[u8],
        Output { text, properties, .. }: &mut Output,
    ) -> Result<(), Error> {
        let mut collect = texts(xml::dublin_core_key, |key, value| properties.add(key, value));
        xml::walk(bytes, self.settings.max_xml_depth, &mut |event| {
            match &event {
                Event::Start(_) => text.push(" "),
                Event::Text(part) => text.push(part),
                Event::End(_) => {}
            }
            collect(event);
        })
    }

    fn check_cancelled(self) -> Result<(), Error> {
        if (self.settings.is_cancelled)() { Err(iscc_kit_work::Cancelled.into()) } else { Ok(()) }
    }

    /// Counts bytes that are unpacked, or that a file could have read over and over.
    fn spend(self, bytes: u64) -> Result<(), Error> {
        self.check_cancelled()?;
        let limit = self.settings.max_bytes;
        self.unpacked_bytes.set(self.unpacked_bytes.get().saturating_add(bytes));
        if self.unpacked_bytes.get() > limit {
            return Err(Error::TooLarge(format!(
                "the document unpacks to more than the limit of {limit} bytes"
            )));
        }
        Ok(())
    }

    fn damaged(self, cause: &str) {
        self.findings.borrow_mut().damaged(cause);
    }
}

fn needs_password() -> Error {
    Error::Encrypted("the document is protected by a password".into())
}
