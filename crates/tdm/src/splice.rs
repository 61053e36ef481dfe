//! XML that is changed by splicing its text, so that all else stays byte for byte.

use std::ops::Range;

use encoding_rs::WINDOWS_1252;
use iscc_kit_xml::{Error as XmlError, Node, Tree};

use crate::Error;

pub const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    /// Stands for any encoding of single bytes: each is kept as it is.
    Latin1,
    /// The bytes of a code unit, and whether the high one comes first.
    Wide(usize, bool),
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Wide(4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Self::Wide(4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Wide(2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Wide(2, true),
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            _ => Self::Latin1,
        }
    }

    fn width(self) -> usize {
        if let Self::Wide(width, _) = self { width } else { 1 }
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        match self {
            Self::Wide(_, false) => bytes.iter().rfold(0, |sum, &byte| sum << 8 | u32::from(byte)),
            _ => bytes.iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte)),
        }
    }
}

/// Whether it is not UTF-8, and yet names no other encoding.
pub fn has_stray_bytes(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).to_ascii_lowercase();
    let declaration =
        start.trim_start().strip_prefix("<?xml ").and_then(|rest| rest.split_once('>'));
    matches!(Encoding::of(bytes), Encoding::Latin1)
        && !declaration
            .is_some_and(|(fields, _)| fields.contains("encoding") && !fields.contains("utf"))
}

pub struct Xml {
    pub text: String,
    encoding: Encoding,
    /// What it is, for messages.
    name: &'static str,
    /// Bytes after the last tag, such as the NULs that some writers pad with.
    trailing: Vec<u8>,
}

impl Xml {
    pub fn decode(bytes: &[u8], name: &'static str) -> Result<Self, Error> {
        let encoding = Encoding::of(bytes);
        let (width, unit) = (encoding.width(), |bytes: &[u8]| encoding.unit(bytes));
        let last_tag = bytes.chunks_exact(width).rposition(|bytes| unit(bytes) == u32::from(b'>'));
        let (bytes, trailing) = bytes.split_at(last_tag.map_or(0, |at| (at + 1) * width));
        let units = bytes.chunks_exact(width).map(unit);
        let text = match encoding {
            Encoding::Utf8 => String::from_utf8(bytes.into()).ok(),
            Encoding::Wide(2, _) => {
                char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect()
            }
            _ => units.map(char::from_u32).collect(),
        };
        let text =
            text.ok_or_else(|| Error::Damaged(format!("the {name} is not valid Unicode")))?;
        Ok(Self { text, encoding, name, trailing: trailing.into() })
    }

    /// All of any bytes. A stray byte in UTF-8 is taken for Windows-1252.
    pub fn salvage(bytes: &[u8], name: &'static str) -> Self {
        let encoding = if has_stray_bytes(bytes) { Encoding::Utf8 } else { Encoding::of(bytes) };
        let units = bytes.chunks_exact(encoding.width()).map(|bytes| encoding.unit(bytes));
        let text = match encoding {
            Encoding::Utf8 => {
                let stray = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
                bytes
                    .utf8_chunks()
                    .flat_map(|run| [run.valid().into(), stray(run.invalid())])
                    .collect()
            }
            Encoding::Wide(2, _) => char::decode_utf16(units.map(|unit| unit as u16))
                .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            _ => units
                .map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
        };
        Self { text, encoding, name, trailing: Vec::new() }
    }

    /// With another text, which gets a byte order mark if its encoding needs one.
    pub fn with_text(self, mut text: String) -> Vec<u8> {
        if self.encoding.width() > 1 {
            text.insert(0, '\u{feff}');
        }
        Self { text, ..self }.edited(Edits::default())
    }

    /// Whether it holds no more than padding.
    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
            && self.trailing.iter().all(|byte| b"\0\t\n\r \xef\xbb\xbf\xfe\xff".contains(byte))
    }

    /// The ranges of its nodes are those of `text`.
    pub fn parse(&self) -> Result<Tree<'_>, Error> {
        let name = self.name;
        // A node from an entity has no place in the text that could be changed.
        if self.text.contains("<!ENTITY") && self.text.contains("<!DOCTYPE") {
            return Err(Error::Unsupported(format!(
                "the {name} defines entities, which are not supported"
            )));
        }
        // Other readers would not see a reservation in XML that has a flaw.
        Tree::strict(&self.text, MAX_DEPTH).map_err(|error| match error {
            XmlError::Malformed(cause) => {
                Error::Damaged(format!("the {name} is not well-formed XML: {cause}"))
            }
            XmlError::CutShort => {
                Error::Damaged(format!("the {name} is not well-formed XML: it is cut short"))
            }
            _ => Error::TooLarge(format!("the {name} {error}")),
        })
    }

    /// In the encoding that it had.
    pub fn edited(&self, Edits(mut edits): Edits) -> Vec<u8> {
        edits.sort_by_key(|(range, _)| (range.start, !range.is_empty(), usize::MAX - range.end));
        let (mut text, mut done) = (String::new(), 0);
        for (range, replacement) in edits {
            // What lies within a removed element is gone with it.
            if range.start >= done {
                text += &self.text[done..range.start];
                text += &replacement;
                done = range.end;
            }
        }
        text += &self.text[done..];
        let mut bytes = match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Latin1 => text.chars().map(|character| character as u8).collect(),
            Encoding::Wide(width, is_big) => {
                let units: Vec<u32> = match width {
                    2 => text.encode_utf16().map(u32::from).collect(),
                    _ => text.chars().map(u32::from).collect(),
                };
                let shifts =
                    (0..width).map(|place| 8 * if is_big { width - 1 - place } else { place });
                units
                    .into_iter()
                    .flat_map(|unit| shifts.clone().map(move |shift| (unit >> shift) as u8))
                    .collect()
            }
        };
        bytes.extend(&self.trailing);
        bytes
    }
}

#[derive(Default)]
pub struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: String) {
        self.0.push((range, text));
    }

    /// With the white space before it.
    pub fn remove(&mut self, tree: &Tree, range: Range<usize>) {
        self.replace(before_space(tree, range.start)..range.end, String::new());
    }

    /// After the last child. Removing what was added gives the text that there was.
    pub fn append(&mut self, element: Node, markup: &str) {
        let (tree, range) = (element.tree(), element.range());
        let text = &tree.source()[range.clone()];
        if text.ends_with("/>") {
            let name = element.qualified_name();
            return self.replace(range.end - 2..range.end, format!(">{markup}</{name}>"));
        }
        let at = before_space(tree, range.start + text.rfind('<').unwrap_or(0));
        self.replace(at..at, markup.into());
    }

    pub fn add_attribute(&mut self, element: Node, name: &str, value: &str) {
        let at = element.range().start + 1 + element.qualified_name().len();
        self.replace(at..at, format!(r#" {name}="{}""#, escaped(value)));
    }
}

fn before_space(tree: &Tree, at: usize) -> usize {
    tree.source()[..at].trim_end_matches([' ', '\t', '\r', '\n']).len()
}

/// In ASCII, which fits any encoding, for an attribute or a text.
pub fn escaped(text: &str) -> String {
    let escape = |character| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        ' '..='~' => String::from(character),
        _ => format!("&#x{:X};", u32::from(character)),
    };
    text.chars().map(escape).collect()
}
