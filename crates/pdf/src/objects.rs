//! Looks objects up by their number, decrypts streams, and unpacks them.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use lopdf::{Dictionary, Object, ObjectId};

use crate::Error;
use crate::body::{Body, Indirect, MAX_OBJECT_BYTES, object_too_large, size_of};
use crate::crypt::{Crypt, Kind};
use crate::syntax::{MAX_VALUES, Malformed, Parser};
use crate::xref::{Entry, Xref};

/// Of references that lead to references, and of what `direct` follows.
const MAX_HOPS: usize = 8;
/// About what a parsed value takes in memory, with the spare room of its list.
const VALUE_BYTES: usize = 256;
/// Likewise for an object's place in a stream, and its entry in a rebuilt table.
const PLACE_BYTES: usize = 64;

pub struct Objects<'a> {
    pub body: Body<'a>,
    pub xref: Xref,
    pub crypt: Option<Crypt>,
    /// `None` while one is being read, since its own dictionary may point into it.
    object_streams: RefCell<HashMap<u32, Option<Rc<ObjectStream>>>>,
}

struct ObjectStream {
    /// The number of each object, and where it begins.
    places: Vec<(u32, usize)>,
    data: Vec<u8>,
}

pub struct Content {
    pub id: ObjectId,
    pub bytes: Vec<u8>,
    /// The name in its `/Crypt` filter.
    pub crypt_filter: Option<Vec<u8>>,
}

impl<'a> Objects<'a> {
    pub fn new(body: Body<'a>, xref: Xref, password: &str) -> Result<Self, Error> {
        let mut objects = Self { body, xref, crypt: None, object_streams: RefCell::default() };
        let trailer = &objects.xref.trailer;
        match objects.direct(objects.field(trailer, b"Encrypt")?, 0)? {
            Object::Dictionary(dictionary) => {
                let id = match objects.direct(objects.field(trailer, b"ID")?, 0)? {
                    Object::Array(id) if !id.is_empty() => id,
                    _ => vec![Object::string_literal("")],
                };
                objects.crypt = Some(Crypt::open(dictionary, id.into(), password)?);
            }
            _ if matches!(trailer.get(b"Encrypt"), Err(_) | Ok(Object::Null)) => {}
            _ => return Err(Error::damaged("the PDF's encryption dictionary is missing")),
        }
        Ok(objects)
    }

    /// Adds the objects of these streams to a rebuilt table. What is later in the file is newer.
    pub fn list_packed(&mut self, streams: &[u32]) -> Result<(), Error> {
        let mut listed = self.xref.rebuilt.clone();
        let offset_of = |number| match self.xref.rebuilt.get(&number) {
            Some(Entry::At { offset, .. }) => Some(*offset),
            _ => None,
        };
        for &stream in streams {
            for (index, &(number, _)) in self.object_stream(stream)?.places.iter().enumerate() {
                if offset_of(number) < offset_of(stream) {
                    listed.insert(number, Entry::Packed { stream, index });
                }
            }
            self.object_streams.borrow_mut().clear();
        }
        self.xref = Xref::rebuilt(listed, std::mem::take(&mut self.xref.trailer));
        Ok(())
    }

    /// Runs `parse` at the start of an object, and tells it whether that is in an object stream.
    pub fn parse<T>(
        &self,
        id: ObjectId,
        parse: impl Fn(&mut Parser, bool) -> Result<T, Malformed>,
    ) -> Result<Option<T>, Error> {
        let Entry::Packed { stream, .. } = self.xref.entry(&self.body, id.0)? else {
            let parsed = self
                .indirect(id)?
                .map(|found| self.body.parse(found.start, |parser| parse(parser, false)));
            return parsed.transpose();
        };
        let stream = self.object_stream(stream)?;
        let malformed = || Error::Damaged(format!("the PDF's object {} is malformed", id.0));
        let start =
            stream.places.iter().find(|(number, _)| *number == id.0).ok_or_else(malformed)?.1;
        let data = stream.data.get(start..).ok_or_else(malformed)?;
        let mut parser = Parser::new(&data[..data.len().min(MAX_OBJECT_BYTES)]);
        let parsed = parse(&mut parser, true);
        self.body.spend(parser.at + stream.places.len())?;
        parser.check_limits()?;
        if parser.is_at_end && data.len() > MAX_OBJECT_BYTES {
            return Err(object_too_large());
        }
        parsed.map(Some).map_err(|_| malformed())
    }

    /// `None` for one that is free, or in an object stream.
    fn indirect(&self, id: ObjectId) -> Result<Option<Indirect>, Error> {
        let Entry::At { offset, .. } = self.xref.entry(&self.body, id.0)? else { return Ok(None) };
        match self.body.indirect(offset)? {
            found if found.id.0 == id.0 => Ok((found.id == id).then_some(found)),
            _ => Err(Error::Damaged(format!(
                "the PDF's object {} is not where the cross-reference table says",
                id.0
            ))),
        }
    }

    /// Strings stay encrypted, and a stream is its dictionary.
    pub fn resolve(&self, mut object: Object) -> Result<Object, Error> {
        for _ in 0..MAX_HOPS {
            let Object::Reference(id) = object else { return Ok(object) };
            let parsed = self.parse(id, |parser, _| Ok((parser.object()?, parser.values)))?;
            let (found, values) = parsed.unwrap_or((Object::Null, 0));
            self.body.spend(values * VALUE_BYTES)?;
            object = found;
        }
        Ok(Object::Null)
    }

    pub fn field(&self, dictionary: &Dictionary, key: &[u8]) -> Result<Object, Error> {
        dictionary.get(key).map_or(Ok(Object::Null), |object| self.resolve(object.clone()))
    }

    /// Empty if the field is no dictionary.
    pub fn dictionary(&self, dictionary: &Dictionary, key: &[u8]) -> Result<Dictionary, Error> {
        Ok(if let Object::Dictionary(found) = self.field(dictionary, key)? {
            found
        } else {
            Dictionary::new()
        })
    }

    /// A single value counts as a list of one.
    pub fn list(&self, dictionary: &Dictionary, key: &[u8]) -> Result<Vec<Object>, Error> {
        match self.field(dictionary, key)? {
            Object::Null => Ok(Vec::new()),
            Object::Array(items) => items.into_iter().map(|item| self.resolve(item)).collect(),
            other => Ok(vec![other]),
        }
    }

    /// Without any reference within it.
    fn direct(&self, object: Object, depth: usize) -> Result<Object, Error> {
        let mut object = if depth < MAX_HOPS { self.resolve(object)? } else { Object::Null };
        let inner: Vec<_> = match &mut object {
            Object::Array(items) => items.iter_mut().collect(),
            Object::Dictionary(dictionary) => {
                dictionary.iter_mut().map(|(_, value)| value).collect()
            }
            _ => Vec::new(),
        };
        for value in inner {
            *value = self.direct(std::mem::replace(value, Object::Null), depth + 1)?;
        }
        Ok(object)
    }

    /// `None` if the object is no stream. `kind` applies unless it has a `/Crypt` filter.
    pub fn content(&self, id: ObjectId, kind: Kind) -> Result<Option<Content>, Error> {
        let Some(Indirect {
            object: Object::Dictionary(dictionary), has_stream: true, end, ..
        }) = self.indirect(id)?
        else {
            return Ok(None);
        };
        let mut bytes =
            self.body.stream_data(end, size_of(&self.field(&dictionary, b"Length")?))?;
        let (mut parameters, mut filters) = (
            self.list(&dictionary, b"DecodeParms")?.into_iter(),
            self.list(&dictionary, b"Filter")?,
        );
        let mut crypt_filter = None;
        if filters.first().is_some_and(|first| first.as_name().is_ok_and(|name| name == b"Crypt")) {
            let own = self.direct(parameters.next().unwrap_or(Object::Null), 0)?;
            let name = own.as_dict().and_then(|own| own.get(b"Name")?.as_name());
            crypt_filter = Some(name.unwrap_or(b"Identity").to_vec());
            filters.remove(0);
        }
        if let (Some(crypt), false) = (&self.crypt, bytes.is_empty()) {
            bytes = crypt.decrypt(crypt_filter.as_deref().map_or(kind, Kind::Named), id, &bytes)?;
        }
        for filter in filters {
            let own = self.direct(parameters.next().unwrap_or(Object::Null), 0)?;
            bytes = self
                .body
                .unpack(Dictionary::from_iter([("Filter", filter), ("DecodeParms", own)]), bytes)?;
        }
        Ok(Some(Content { id, bytes, crypt_filter }))
    }

    fn object_stream(&self, number: u32) -> Result<Rc<ObjectStream>, Error> {
        let malformed = || Error::Damaged(format!("the PDF's object stream {number} is malformed"));
        let mut known = self.object_streams.borrow_mut();
        if let Some(stream) = known.get(&number) {
            return stream.clone().ok_or_else(malformed);
        }
        if known.values().filter(|stream| stream.is_none()).count() > MAX_HOPS {
            return Err(malformed());
        }
        known.insert(number, None);
        drop(known);
        let Object::Dictionary(dictionary) = self.resolve(Object::Reference((number, 0)))? else {
            return Err(malformed());
        };
        let size = |key: &[u8]| size_of(&self.field(&dictionary, key)?).ok_or_else(malformed);
        let (count, first) = (size(b"N")?, size(b"First")?);
        if count > MAX_VALUES {
            return Err(Error::TooLarge(format!(
                "a stream in the PDF has more objects than the limit of {MAX_VALUES}"
            )));
        }
        self.body.spend(count * PLACE_BYTES)?;
        let data = self.content((number, 0), Kind::Stream)?.ok_or_else(malformed)?.bytes;
        let mut parser = Parser::new(&data);
        let places =
            (0..count).map(|_| Ok((parser.number()?, first.saturating_add(parser.number()?))));
        let places = places.collect::<Result<_, Malformed>>().map_err(|_| malformed())?;
        let stream = Rc::new(ObjectStream { places, data });
        self.object_streams.borrow_mut().insert(number, Some(Rc::clone(&stream)));
        Ok(stream)
    }
}
