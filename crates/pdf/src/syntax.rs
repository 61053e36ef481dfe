//! Parses objects from a part of a file, and notes where their pieces lie.

use std::ops::Range;

use lopdf::{Dictionary, Object, ObjectId, StringFormat};

use crate::Error;

const MAX_DEPTH: usize = 100;
/// Of one object. A value of two bytes in the file takes over a hundred in memory.
pub const MAX_VALUES: usize = 500_000;

/// The bytes are no object. If `Parser::is_at_end`, more of the file may make them one.
pub struct Malformed;

type Parsed<T> = Result<T, Malformed>;

pub struct Parser<'a> {
    bytes: &'a [u8],
    pub at: usize,
    /// Whether it has looked past its bytes.
    pub is_at_end: bool,
    /// Each string, and where it is written.
    pub strings: Vec<(Range<usize>, Vec<u8>)>,
    /// Where the outermost dictionary has its `/Metadata` entries.
    pub metadata_entries: Vec<Range<usize>>,
    /// How many it has read, at any depth.
    pub values: usize,
    is_too_deep: bool,
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, 0 | b'\t' | b'\n' | 0x0c | b'\r' | b' ')
}

fn is_regular(byte: u8) -> bool {
    !is_space(byte) && !b"()<>[]{}/%".contains(&byte)
}

fn hex_digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

impl<'a> Parser<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            at: 0,
            is_at_end: false,
            strings: Vec::new(),
            metadata_entries: Vec::new(),
            values: 0,
            is_too_deep: false,
        }
    }

    /// Tells a limit that has stopped it from bytes that are malformed.
    pub fn check_limits(&self) -> Result<(), Error> {
        let excess = match self.values {
            _ if self.is_too_deep => format!("is nested deeper than the limit of {MAX_DEPTH}"),
            0..=MAX_VALUES => return Ok(()),
            _ => format!("has more values than the limit of {MAX_VALUES}"),
        };
        Err(Error::TooLarge(format!("an object in the PDF {excess}")))
    }

    /// What it has read so far.
    pub fn taken(&self) -> &'a [u8] {
        &self.bytes[..self.at]
    }

    pub fn peek(&mut self) -> Option<u8> {
        let byte = self.bytes.get(self.at).copied();
        self.is_at_end |= byte.is_none();
        byte
    }

    fn next(&mut self) -> Parsed<u8> {
        let byte = self.peek().ok_or(Malformed)?;
        self.at += 1;
        Ok(byte)
    }

    pub fn take_while(&mut self, is_part: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.peek().is_some_and(&is_part) {
            self.at += 1;
        }
        &self.bytes[start..self.at]
    }

    /// Comments too.
    pub fn skip_space(&mut self) {
        self.take_while(is_space);
        while self.peek() == Some(b'%') {
            self.take_while(|byte| byte != b'\n' && byte != b'\r');
            self.take_while(is_space);
        }
    }

    /// Takes `text` if it comes next.
    pub fn takes(&mut self, text: &[u8]) -> bool {
        let rest = &self.bytes[self.at..];
        self.is_at_end |= rest.len() < text.len() && text.starts_with(rest);
        let is_next = rest.starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    pub fn keyword(&mut self, word: &[u8]) -> Parsed<()> {
        self.skip_space();
        if self.takes(word) { Ok(()) } else { Err(Malformed) }
    }

    pub fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        self.skip_space();
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        str::from_utf8(digits).ok().and_then(|text| text.parse().ok()).ok_or(Malformed)
    }

    /// `12 0 obj`
    pub fn header(&mut self) -> Parsed<ObjectId> {
        let id = (self.number()?, self.number()?);
        self.keyword(b"obj").map(|()| id)
    }

    pub fn object(&mut self) -> Parsed<Object> {
        self.nested(0)
    }

    fn nested(&mut self, depth: usize) -> Parsed<Object> {
        self.skip_space();
        let start = self.at;
        self.values += 1;
        self.is_too_deep |= depth > MAX_DEPTH;
        if self.is_too_deep || self.values > MAX_VALUES {
            Err(Malformed)
        } else if self.takes(b"<<") {
            self.dictionary(depth).map(Object::Dictionary)
        } else if self.takes(b"[") {
            let mut items = Vec::new();
            while self.keyword(b"]").is_err() {
                items.push(self.nested(depth + 1)?);
            }
            Ok(Object::Array(items))
        } else if self.takes(b"/") {
            Ok(Object::Name(self.name()))
        } else if let Some(opening @ (b'(' | b'<')) = self.peek() {
            self.at += 1;
            let text = if opening == b'(' { self.literal_string()? } else { self.hex_string()? };
            self.strings.push((start..self.at, text.clone()));
            Ok(Object::String(text, StringFormat::Hexadecimal))
        } else {
            self.word()
        }
    }

    fn dictionary(&mut self, depth: usize) -> Parsed<Dictionary> {
        let mut dictionary = Dictionary::new();
        while self.keyword(b">>").is_err() {
            let start = self.at;
            self.keyword(b"/")?;
            let (key, value) = (self.name(), self.nested(depth + 1)?);
            if depth == 0 && key == b"Metadata" {
                self.metadata_entries.push(start..self.at);
            }
            dictionary.set(key, value);
        }
        Ok(dictionary)
    }

    fn word(&mut self) -> Parsed<Object> {
        let start = self.at;
        if let (Ok(number), Ok(generation)) = (self.number(), self.number())
            && self.keyword(b"R").is_ok()
        {
            return Ok(Object::Reference((number, generation)));
        }
        self.at = start;
        Ok(match str::from_utf8(self.take_while(is_regular)).map_err(|_| Malformed)? {
            "true" => Object::Boolean(true),
            "false" => Object::Boolean(false),
            "null" => Object::Null,
            // Readers take a number such as `0.0-1` or `--5` for zero.
            word if !word.is_empty()
                && word.bytes().all(|byte| b"+-.0123456789eE".contains(&byte)) =>
            {
                word.parse()
                    .map_or_else(|_| Object::Real(word.parse().unwrap_or(0.0)), Object::Integer)
            }
            _ => return Err(Malformed),
        })
    }

    fn name(&mut self) -> Vec<u8> {
        let (mut rest, mut name) = (self.take_while(is_regular), Vec::new());
        while let [first, after @ ..] = rest {
            let escaped = after
                .get(..2)
                .filter(|_| *first == b'#')
                .and_then(|pair| Some(hex_digit(pair[0])? << 4 | hex_digit(pair[1])?));
            name.push(escaped.unwrap_or(*first));
            rest = &after[if escaped.is_some() { 2 } else { 0 }..];
        }
        name
    }

    fn hex_string(&mut self) -> Parsed<Vec<u8>> {
        let text = self.take_while(|byte| byte.is_ascii_hexdigit() || is_space(byte));
        let digits: Vec<_> = text.iter().filter_map(|&byte| hex_digit(byte)).collect();
        self.keyword(b">")?;
        Ok(digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect())
    }

    /// A bare CR is kept, since writers put the bytes of keys and of ciphertext there unescaped.
    fn literal_string(&mut self) -> Parsed<Vec<u8>> {
        let (mut text, mut depth) = (Vec::new(), 0usize);
        loop {
            match self.next()? {
                b')' if depth == 0 => return Ok(text),
                b'\\' => text.extend(self.escape()?),
                byte => {
                    depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
                    text.push(byte);
                }
            }
        }
    }

    fn escape(&mut self) -> Parsed<Option<u8>> {
        Ok(Some(match self.next()? {
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'b' => 8,
            b'f' => 12,
            end @ (b'\r' | b'\n') => {
                _ = end == b'\r' && self.takes(b"\n");
                return Ok(None);
            }
            first @ b'0'..=b'7' => {
                let mut value = first - b'0';
                for _ in 0..2 {
                    let Some(digit @ b'0'..=b'7') = self.peek() else { break };
                    (value, self.at) = (value << 3 | (digit - b'0'), self.at + 1);
                }
                value
            }
            other => other,
        }))
    }
}
