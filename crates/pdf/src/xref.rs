//! The cross-reference sections. A table's entries are read only when they are asked for.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use lopdf::{Dictionary, Object};

use crate::Error;
use crate::body::{Body, size_at, size_of};
use crate::syntax::{Malformed, Parser, is_space};

const ENTRY_BYTES: usize = 20;
const MAX_SECTIONS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Free,
    At {
        offset: usize,
        generation: u16,
    },
    /// Within the object stream of this number.
    Packed {
        stream: u32,
        index: usize,
    },
}

/// Each subsection is its object numbers, and where its entries begin.
enum Section {
    Table(Vec<(Range<u32>, usize)>),
    Stream { subsections: Vec<(Range<u32>, usize)>, widths: [usize; 3], data: Vec<u8> },
}

#[derive(Default)]
pub struct Xref {
    /// The newest first.
    sections: Vec<Section>,
    /// In their place, what a scan of a damaged file has found.
    pub rebuilt: BTreeMap<u32, Entry>,
    /// The offset of the newest section.
    pub offset: Option<usize>,
    pub is_stream: bool,
    pub trailer: Dictionary,
    /// Above every object number.
    pub size: u32,
}

impl Xref {
    pub fn read(body: &Body, offset: usize) -> Result<Self, Error> {
        let mut xref = Self { offset: Some(offset), ..Self::default() };
        let (mut next, mut seen) = (Some(offset), HashSet::new());
        while let Some(at) = next {
            if !seen.insert(at) || seen.len() > MAX_SECTIONS {
                return Err(Error::damaged("the PDF's cross-reference sections have no end"));
            }
            let (section, trailer) = read_section(body, at)?;
            xref.is_stream |= at == offset && matches!(section, Section::Stream { .. });
            xref.add(section, &trailer);
            if let Some(hidden) = size_at(&trailer, b"XRefStm") {
                xref.add(read_section(body, hidden)?.0, &trailer);
            }
            next = size_at(&trailer, b"Prev").filter(|&previous| previous > 0);
            if at == offset {
                xref.trailer = trailer;
            }
        }
        Ok(xref)
    }

    pub fn rebuilt(rebuilt: BTreeMap<u32, Entry>, trailer: Dictionary) -> Self {
        let size = rebuilt.keys().next_back().map_or(1, |last| last.saturating_add(1));
        Self { rebuilt, size: size.max(stated_size(&trailer)), trailer, ..Self::default() }
    }

    fn add(&mut self, section: Section, trailer: &Dictionary) {
        let (Section::Table(subsections) | Section::Stream { subsections, .. }) = &section;
        let ends = subsections.iter().map(|(numbers, _)| numbers.end);
        self.size = ends.fold(self.size.max(stated_size(trailer)), u32::max);
        self.sections.push(section);
    }

    pub fn entry(&self, body: &Body, number: u32) -> Result<Entry, Error> {
        // A hybrid file lists as free what the stream after its table holds.
        let mut is_freed = false;
        for section in &self.sections {
            match (section.entry(body, number)?, section) {
                (Some(entry), Section::Stream { .. }) => return Ok(entry),
                _ if is_freed => return Ok(Entry::Free),
                (Some(Entry::Free), _) => is_freed = true,
                (Some(entry), _) => return Ok(entry),
                (None, _) => {}
            }
        }
        Ok(self.rebuilt.get(&number).copied().unwrap_or(Entry::Free))
    }
}

fn stated_size(trailer: &Dictionary) -> u32 {
    size_at(trailer, b"Size").and_then(|size| size.try_into().ok()).unwrap_or(0)
}

impl Section {
    fn entry(&self, body: &Body, number: u32) -> Result<Option<Entry>, Error> {
        let (Self::Table(subsections) | Self::Stream { subsections, .. }) = self;
        body.spend(subsections.len())?;
        let found = subsections.iter().rfind(|(numbers, _)| numbers.contains(&number));
        let Some((numbers, start)) = found else { return Ok(None) };
        let place = (number - numbers.start) as usize;
        let Self::Stream { widths, data, .. } = self else {
            return body.parse(start + ENTRY_BYTES * place, table_entry).map(Some);
        };
        let mut row = &data[start + place * widths.iter().sum::<usize>()..];
        let [kind, first, second] = widths.map(|width| {
            let bytes = row.split_off(..width).expect("the length was checked");
            bytes.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
        });
        Ok(Some(match if widths[0] == 0 { 1 } else { kind } {
            1 => Entry::At { offset: first, generation: second as u16 },
            2 => Entry::Packed { stream: first as u32, index: second },
            _ => Entry::Free,
        }))
    }
}

fn table_entry(parser: &mut Parser) -> Result<Entry, Malformed> {
    let (offset, generation): (usize, u32) = (parser.number()?, parser.number()?);
    if parser.keyword(b"f").is_ok() {
        return Ok(Entry::Free);
    }
    parser.keyword(b"n")?;
    Ok(if offset == 0 { Entry::Free } else { Entry::At { offset, generation: generation as u16 } })
}

fn read_section(body: &Body, offset: usize) -> Result<(Section, Dictionary), Error> {
    let table =
        body.parse(offset, |parser| Ok(parser.keyword(b"xref").ok().map(|()| parser.at)))?;
    table.map_or_else(|| read_stream(body, offset), |length| read_table(body, offset + length))
}

/// Entries of another length than 20 bytes make it miss the next heading, and so count as damage.
fn read_table(body: &Body, mut at: usize) -> Result<(Section, Dictionary), Error> {
    let mut subsections = Vec::new();
    loop {
        let heading = body.parse(at, |parser| {
            if parser.keyword(b"trailer").is_ok() {
                return Ok(Err(parser.object()?));
            }
            let (first, count): (u32, u32) = (parser.number()?, parser.number()?);
            parser.take_while(is_space);
            Ok(Ok((first..first.checked_add(count).ok_or(Malformed)?, parser.at)))
        })?;
        match heading {
            Ok((numbers, length)) => {
                let start = at + length;
                at = start + ENTRY_BYTES * numbers.len();
                subsections.push((numbers, start));
            }
            Err(Object::Dictionary(trailer)) => return Ok((Section::Table(subsections), trailer)),
            Err(_) => return Err(Error::damaged("the PDF's trailer is malformed")),
        }
    }
}

fn read_stream(body: &Body, offset: usize) -> Result<(Section, Dictionary), Error> {
    let malformed = || Error::damaged("the PDF's cross-reference stream is malformed");
    let indirect = body.indirect(offset)?;
    let (Object::Dictionary(trailer), true) = (indirect.object, indirect.has_stream) else {
        return Err(malformed());
    };
    let sizes = |key: &[u8]| {
        trailer.get(key).ok()?.as_array().ok()?.iter().map(size_of).collect::<Option<Vec<_>>>()
    };
    let widths: [usize; 3] =
        sizes(b"W").and_then(|list| list.try_into().ok()).ok_or_else(malformed)?;
    if widths.iter().any(|&width| width > 8) {
        return Err(malformed());
    }
    let data = body
        .unpack(trailer.clone(), body.stream_data(indirect.end, size_at(&trailer, b"Length"))?)?;
    let (mut subsections, mut start) = (Vec::new(), 0);
    for &[first, count] in
        sizes(b"Index").unwrap_or(vec![0, stated_size(&trailer) as usize]).as_chunks().0
    {
        let end = u32::try_from(first.saturating_add(count)).map_err(|_| malformed())?;
        subsections.push((first as u32..end, start));
        start += count * widths.iter().sum::<usize>();
        if start > data.len() {
            return Err(malformed());
        }
    }
    Ok((Section::Stream { subsections, widths, data }, trailer))
}
