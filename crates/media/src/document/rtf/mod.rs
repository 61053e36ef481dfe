//! Rich Text Format.

mod characters;
mod objects;
mod tokens;

use std::collections::HashMap;

use encoding_rs::{Encoding, WINDOWS_1252};

use self::characters::special_character;
use self::tokens::{Token, next_token};
use super::code_pages::{character_set, code_page};
use super::{Context, Output, metafile};
use crate::Error;
use crate::encoding::from_hex;

/// Where the characters of a group go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Body,
    Nowhere,
    Fonts,
    Property(&'static str),
    Picture,
    /// The name, and the value, of a picture's property.
    PictureKey,
    PictureValue,
}

#[derive(Default)]
struct Picture {
    extension: &'static str,
    /// In hex. Of anything but a metafile, only the start.
    data: String,
    key: String,
    description: String,
}

#[derive(Clone, Copy)]
struct Group {
    destination: Destination,
    /// Of the font, if it has one of its own.
    encoding: Option<&'static Encoding>,
    /// How many characters stand in for each `\u`.
    fallback_length: usize,
    in_picture: bool,
    in_information: bool,
    /// In the form of a text that is there for readers without Unicode.
    in_ansi_copy: bool,
    in_object: bool,
}

pub(super) fn extract(file: &[u8], context: Context, output: &mut Output) -> Result<(), Error> {
    let group = Group {
        destination: Destination::Body,
        encoding: None,
        fallback_length: 1,
        in_picture: false,
        in_information: false,
        in_ansi_copy: false,
        in_object: false,
    };
    let mut reader = Reader {
        output,
        group,
        default_encoding: WINDOWS_1252,
        default_font: None,
        fonts: HashMap::new(),
        font: 0,
        bytes: Vec::new(),
        units: Vec::new(),
        property: String::new(),
        to_skip: 0,
        picture: Picture::default(),
        unnamed_pictures: 0,
    };
    objects::warn(file, context);
    let max_depth = context.settings.max_xml_depth;
    let mut outer = Vec::new();
    let mut rest = &file[memchr::memchr(b'{', file).unwrap_or(0)..];
    let mut is_first_in_group = false;
    while let Some(token) = next_token(&mut rest) {
        let opens_group = matches!(token, Token::Open);
        match token {
            Token::Symbol(b'*') if is_first_in_group => {
                reader.group.destination = Destination::Nowhere
            }
            Token::Open if outer.len() == max_depth => {
                let cause =
                    format!("the RTF's groups are nested deeper than the limit of {max_depth}");
                return Err(Error::TooLarge(cause));
            }
            Token::Open => {
                reader.flush();
                outer.push(reader.group);
            }
            Token::Close => {
                reader.leave(outer.pop().unwrap_or(group));
                if outer.is_empty() {
                    return Ok(());
                }
            }
            Token::Word(word, number) => reader.word(word, number),
            Token::Symbol(symbol) => reader.symbol(symbol),
            Token::Byte(byte) => reader.byte(byte),
        }
        is_first_in_group = opens_group;
    }
    Err(Error::Damaged("the RTF is cut short".into()))
}

struct Reader<'a> {
    output: &'a mut Output,
    group: Group,
    default_encoding: &'static Encoding,
    default_font: Option<i32>,
    fonts: HashMap<i32, &'static Encoding>,
    /// The font that is being defined.
    font: i32,
    /// Characters that are not decoded yet. Only one of the two holds any.
    bytes: Vec<u8>,
    units: Vec<u16>,
    property: String,
    to_skip: usize,
    picture: Picture,
    unnamed_pictures: usize,
}

impl Reader<'_> {
    fn byte(&mut self, byte: u8) {
        if self.to_skip > 0 {
            self.to_skip -= 1;
        } else if self.group.destination != Destination::Nowhere {
            if !self.units.is_empty() {
                self.flush();
            }
            self.bytes.push(byte);
        }
    }

    fn unit(&mut self, unit: u16) {
        if !self.bytes.is_empty() {
            self.flush();
        }
        self.units.push(unit);
    }

    fn symbol(&mut self, symbol: u8) {
        match symbol {
            b'~' => self.unit(0xa0),
            b'-' => self.unit(0xad),
            b'_' => self.unit(0x2011),
            b'\r' | b'\n' => self.unit(b'\n'.into()),
            _ => {}
        }
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        if let Some(character) = special_character(word) {
            return self.unit(character as u16);
        }
        if let ("u", Some(unit)) = (word, number) {
            self.unit(unit as u16);
            self.to_skip = self.group.fallback_length;
            return;
        }
        if let "f" | "plain" | "ansicpg" = word {
            self.flush();
        }
        let Group { destination, encoding, fallback_length, in_picture, in_information, .. } =
            &mut self.group;
        match (word, number) {
            ("uc", Some(length)) => *fallback_length = length.max(0) as usize,
            ("mac", _) => self.default_encoding = encoding_rs::MACINTOSH,
            ("ansicpg", Some(page)) => {
                self.default_encoding = code_page(page).unwrap_or(WINDOWS_1252)
            }
            ("deff", font) => self.default_font = font,
            ("f", Some(font)) if *destination == Destination::Fonts => self.font = font,
            ("f", Some(font)) => *encoding = self.fonts.get(&font).copied(),
            ("fcharset", Some(set)) => {
                self.fonts.extend(character_set(set).map(|set| (self.font, set)))
            }
            ("pict", _) => (*destination, *in_picture) = (Destination::Picture, true),
            ("jpegblip", _) => self.picture.extension = "jpg",
            ("pngblip", _) => self.picture.extension = "png",
            ("emfblip", _) => self.picture.extension = "emf",
            ("wmetafile", _) => self.picture.extension = "wmf",
            ("sn", _) if *in_picture => {
                *destination = Destination::PictureKey;
                self.picture.key.clear();
            }
            ("sv", _) if *in_picture && self.picture.key == "wzDescription" => {
                *destination = Destination::PictureValue;
            }
            ("upr" | "ud", _) => self.group.in_ansi_copy = word == "upr",
            ("object", _) => self.group.in_object = true,
            ("info", _) => (*destination, *in_information) = (Destination::Nowhere, true),
            ("annotation" | "atnauthor" | "atnid", _) => {
                *destination = Destination::Body;
                self.output.text.push(" ");
            }
            _ => *destination = destination_of(word).unwrap_or(*destination),
        }
    }

    fn leave(&mut self, outer: Group) {
        self.flush();
        if let Destination::Property(key) = self.group.destination
            && outer.destination != self.group.destination
        {
            self.output.properties.add(key, &std::mem::take(&mut self.property));
        }
        if self.group.in_picture && !outer.in_picture {
            self.end_picture();
        }
        (self.group, self.to_skip) = (outer, 0);
    }

    fn end_picture(&mut self) {
        let Picture { extension, data, description, .. } = std::mem::take(&mut self.picture);
        let (text, data) = (&mut self.output.text, from_hex(data.as_bytes()));
        // LibreOffice calls every picture a PNG.
        let extension = if data.starts_with(b"\xff\xd8") { "jpg" } else { extension };
        let stem = if self.group.in_object { "thumbnail" } else { "file" };
        match description.rsplit(['/', '\\']).next().unwrap_or_default() {
            "" => {
                text.line(&format!("{stem}_{}.{extension}", self.unnamed_pictures));
                self.unnamed_pictures += 1;
            }
            name => text.line(name),
        }
        metafile::extract(&data, text);
        text.push("\n");
    }

    fn flush(&mut self) {
        let default_font = self.default_font.filter(|_| !self.group.in_information);
        let of_default_font = || self.fonts.get(&default_font?).copied();
        let encoding =
            self.group.encoding.or_else(of_default_font).unwrap_or(self.default_encoding);
        let text = match self.units.is_empty() {
            true => encoding.decode_without_bom_handling(&self.bytes).0,
            false => String::from_utf16_lossy(&self.units).into(),
        };
        match self.group.destination {
            Destination::Body => self.output.text.push(&text),
            Destination::Property(_) if self.group.in_ansi_copy => {}
            Destination::Property(_) => self.property.push_str(&text),
            Destination::Picture
                if self.picture.extension.ends_with("mf") || self.picture.data.is_empty() =>
            {
                self.picture.data += &text
            }
            Destination::PictureKey => self.picture.key += &text,
            Destination::PictureValue => self.picture.description += &text,
            Destination::Nowhere | Destination::Fonts | Destination::Picture => {}
        }
        self.bytes.clear();
        self.units.clear();
    }
}

fn destination_of(word: &str) -> Option<Destination> {
    Some(match word {
        "fonttbl" => Destination::Fonts,
        "title" => Destination::Property("dc:title"),
        "author" => Destination::Property("dc:creator"),
        "colortbl" | "listtext" | "stylesheet" => Destination::Nowhere,
        "fldrslt" | "shptxt" => Destination::Body,
        _ => return None,
    })
}
