//! The objects and streams at the offsets of a file.

use std::cell::Cell;

use lopdf::{Dictionary, Object, ObjectId, Stream};
use memchr::memmem;

use crate::Error;
use crate::input::Input;
use crate::syntax::{Malformed, Parser};

/// Of a stream, packed and unpacked.
pub const MAX_STREAM_BYTES: usize = 128 << 20;
/// Of an object without its stream.
pub const MAX_OBJECT_BYTES: usize = 16 << 20;
/// Of all that one reading parses and unpacks, beyond four times the file's size.
const MAX_WORK_BYTES: usize = 512 << 20;
const FIRST_WINDOW: usize = 4096;
/// How zlib's data for no bytes ends.
const EMPTY_CHECKSUM: [u8; 4] = [0, 0, 0, 1];

pub struct Body<'a> {
    pub input: Input<'a>,
    /// Where offsets count from: the header, if there are bytes before it.
    pub origin: usize,
    work: Cell<usize>,
}

pub struct Indirect {
    pub id: ObjectId,
    pub object: Object,
    /// The offset of the object itself, after `obj`.
    pub start: usize,
    /// That of its stream's data, or else of its end.
    pub end: usize,
    pub has_stream: bool,
}

impl<'a> Body<'a> {
    pub fn new(input: Input<'a>, origin: usize) -> Self {
        Self { input, origin, work: Cell::new(0) }
    }

    pub fn read(&self, offset: usize, count: usize) -> Result<std::borrow::Cow<'a, [u8]>, Error> {
        self.input.read(self.origin.saturating_add(offset), count)
    }

    /// Keeps a file from making the same bytes be parsed or unpacked without end.
    pub fn spend(&self, bytes: usize) -> Result<(), Error> {
        self.work.set(self.work.get() + bytes);
        if self.work.get() > MAX_WORK_BYTES + 4 * self.input.len() {
            return Err(Error::TooLarge(format!(
                "the PDF's structure unpacks to more than {} MiB",
                MAX_WORK_BYTES >> 20
            )));
        }
        Ok(())
    }

    /// Reads as much as `parse` needs.
    pub fn parse<T>(
        &self,
        offset: usize,
        parse: impl Fn(&mut Parser) -> Result<T, Malformed>,
    ) -> Result<T, Error> {
        let mut window = FIRST_WINDOW;
        loop {
            let bytes = self.read(offset, window)?;
            let mut parser = Parser::new(&bytes);
            let result = parse(&mut parser);
            self.spend(parser.at + 64)?;
            parser.check_limits()?;
            if !parser.is_at_end || bytes.len() < window {
                return result.map_err(|_| {
                    Error::Damaged(format!(
                        "the PDF is malformed near byte {}",
                        (self.origin + parser.at).saturating_add(offset)
                    ))
                });
            }
            window *= 8;
            if window > MAX_OBJECT_BYTES {
                return Err(object_too_large());
            }
        }
    }

    pub fn indirect(&self, offset: usize) -> Result<Indirect, Error> {
        self.parse(offset, |parser| {
            let (id, start, object) = (parser.header()?, parser.at, parser.object()?);
            let has_stream = parser.keyword(b"stream").is_ok();
            if has_stream {
                let spaces = parser.take_while(|byte| byte == b' ').len();
                if !(parser.takes(b"\r\n") || parser.takes(b"\n") || parser.takes(b"\r")) {
                    parser.at -= spaces;
                }
            }
            Ok(Indirect { id, object, start: offset + start, end: offset + parser.at, has_stream })
        })
    }

    /// The bytes of a stream's data. Where `stated` is wrong, it ends at the next `endstream`.
    pub fn stream_length(&self, start: usize, stated: Option<usize>) -> Result<usize, Error> {
        if let Some(length) = stated
            && Parser::new(&self.read(start.saturating_add(length), 64)?)
                .keyword(b"endstream")
                .is_ok()
        {
            return Ok(length);
        }
        let mut searched = 0;
        loop {
            let bytes = self.read(start + searched, 1 << 16)?;
            if let Some(end) = memmem::find(&bytes, b"endstream") {
                let line_end = [&b"\r\n"[..], b"\n", b"\r"]
                    .into_iter()
                    .find(|end_of_line| bytes[..end].ends_with(end_of_line));
                self.spend(end)?;
                return Ok(searched + end - line_end.map_or(0, <[u8]>::len));
            }
            self.spend(bytes.len())?;
            if bytes.len() < 1 << 16 {
                return Err(Error::damaged("a stream in the PDF has no end"));
            }
            searched += bytes.len() - 16;
        }
    }

    pub fn stream_data(&self, start: usize, stated: Option<usize>) -> Result<Vec<u8>, Error> {
        match self.stream_length(start, stated)? {
            length if length > MAX_STREAM_BYTES => Err(too_large()),
            length => self.spend(length).and_then(|()| Ok(self.read(start, length)?.into_owned())),
        }
    }

    /// `dictionary` names the filters, and holds no reference.
    pub fn unpack(&self, dictionary: Dictionary, data: Vec<u8>) -> Result<Vec<u8>, Error> {
        // lopdf gives nothing for data that does not inflate, which must not pass for an empty stream.
        let may_be_empty = data.len() < 8 || data.trim_ascii_end().ends_with(&EMPTY_CHECKSUM);
        let unpacked = Stream::new(dictionary, data)
            .get_plain_content_with_limit(MAX_STREAM_BYTES)
            .map_err(|cause| match cause {
                lopdf::Error::Decompress(lopdf::DecompressError::MemoryLimitExceeded {
                    ..
                }) => too_large(),
                _ => Error::Damaged(format!("a stream in the PDF cannot be unpacked: {cause}")),
            })?;
        if unpacked.is_empty() && !may_be_empty {
            return Err(Error::damaged("a stream in the PDF cannot be unpacked"));
        }
        self.spend(unpacked.len()).map(|()| unpacked)
    }
}

pub fn object_too_large() -> Error {
    Error::TooLarge(format!("an object in the PDF exceeds {} MiB", MAX_OBJECT_BYTES >> 20))
}

fn too_large() -> Error {
    Error::TooLarge(format!("a stream in the PDF exceeds {} MiB", MAX_STREAM_BYTES >> 20))
}

pub fn size_at(dictionary: &Dictionary, key: &[u8]) -> Option<usize> {
    size_of(dictionary.get(key).ok()?)
}

pub fn size_of(object: &Object) -> Option<usize> {
    object.as_i64().ok()?.try_into().ok()
}
