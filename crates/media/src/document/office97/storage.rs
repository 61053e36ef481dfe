//! A compound file: folders of streams, each a chain of sectors.
//!
//! The `cfb` crate refuses a file that is cut short, and hides the shape of the directory's tree,
//! from which the order of embedded objects follows.

use super::strings;
use crate::Error;
use crate::bytes::{little_endian, slice};
use crate::document::Context;

const SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
const SECTOR_SHIFT_AT: usize = 30;
const DIRECTORY_AT: usize = 48;
const SMALL_TABLE_AT: usize = 60;
const MORE_TABLE_SECTORS_AT: usize = 68;
const TABLE_SECTORS: std::ops::Range<usize> = 76..512;
const SMALL_SECTOR_SIZE: usize = 64;
/// Shorter streams lie in the small sectors.
const MIN_LARGE_STREAM: usize = 4096;

const ENTRY_SIZE: usize = 128;
const NAME_SIZE: usize = 64;
const KIND_AT: usize = 66;
const SIBLINGS_AT: [usize; 2] = [68, 72];
const CHILD_AT: usize = 76;
const START_AT: usize = 116;
const SIZE_AT: usize = 120;
const STREAM: u8 = 2;

struct Entry {
    name: String,
    is_stream: bool,
    start: usize,
    size: usize,
    children: Vec<usize>,
}

struct Sectors<'a> {
    bytes: &'a [u8],
    size: usize,
    /// The number of the sector that follows each.
    table: &'a [u8],
}

pub struct Storage<'a> {
    sectors: &'a [u8],
    sector_size: usize,
    table: Vec<u8>,
    small_sectors: Vec<u8>,
    small_table: Vec<u8>,
    entries: Vec<Entry>,
    context: Context<'a>,
}

#[derive(Clone, Copy)]
pub struct Folder<'a> {
    storage: &'a Storage<'a>,
    entry: &'a Entry,
}

#[derive(Default)]
pub struct Stream {
    pub bytes: Vec<u8>,
    pub is_cut: bool,
}

impl<'a> Sectors<'a> {
    fn get(&self, number: usize) -> Option<&'a [u8]> {
        self.bytes.chunks(self.size).nth(number)
    }

    /// As much as there is, up to `limit` bytes. A chain ends where it runs into itself.
    fn chain(&self, start: usize, limit: usize) -> Vec<u8> {
        let (mut bytes, mut next) = (Vec::new(), Some(start));
        let mut seen = std::collections::HashSet::new();
        while let Some(number) = next.filter(|&number| bytes.len() < limit && seen.insert(number))
            && let Some(sector) = self.get(number)
        {
            bytes.extend(&sector[..sector.len().min(limit - bytes.len())]);
            next = little_endian(self.table, 4 * number, 4).filter(|_| sector.len() == self.size);
        }
        bytes
    }

    /// The header lists the first sectors of the table, and a chain of sectors the others.
    fn read_table(&self, header: &[u8]) -> Option<Vec<u8>> {
        let (mut list, mut table) = (header.get(TABLE_SECTORS)?, Vec::new());
        let mut next = little_endian(header, MORE_TABLE_SECTORS_AT, 4)?;
        let needed = 4 * self.bytes.len().div_ceil(self.size);
        loop {
            for number in list.chunks_exact(4) {
                if table.len() >= needed {
                    return Some(table);
                }
                let end = table.len() + self.size;
                table.extend(self.get(little_endian(number, 0, 4)?).unwrap_or_default());
                table.resize(end, u8::MAX);
            }
            let Some(more) = self.get(next).filter(|more| more.len() == self.size) else {
                return Some(table);
            };
            (list, next) = (&more[..self.size - 4], little_endian(more, self.size - 4, 4)?);
        }
    }
}

impl<'a> Storage<'a> {
    pub(in crate::document) fn open(file: &'a [u8], context: Context<'a>) -> Result<Self, Error> {
        context.check_cancelled()?;
        let cause = "the file's internal directory is cut short or damaged";
        Self::parse(file, context).ok_or_else(|| Error::Damaged(cause.into()))
    }

    fn parse(file: &'a [u8], context: Context<'a>) -> Option<Self> {
        let shift = little_endian(file, SECTOR_SHIFT_AT, 2).filter(|shift| matches!(shift, 9 | 12));
        let size = 1 << shift.filter(|_| file.starts_with(SIGNATURE))?;
        let bytes = file.get(size..)?;
        let table = Sectors { bytes, size, table: &[] }.read_table(file)?;
        let sectors = Sectors { bytes, size, table: &table };
        let chain_at = |at| Some(sectors.chain(little_endian(file, at, 4)?, file.len()));
        let entries = read_directory(&chain_at(DIRECTORY_AT)?)?;
        let small_sectors = sectors.chain(entries.first()?.start, file.len());
        let small_table = chain_at(SMALL_TABLE_AT)?;
        Some(Self {
            sectors: bytes,
            sector_size: size,
            table,
            small_sectors,
            small_table,
            entries,
            context,
        })
    }

    pub fn root(&self) -> Folder<'_> {
        Folder { storage: self, entry: &self.entries[0] }
    }

    fn read(&self, &Entry { start, size, .. }: &Entry) -> Result<Stream, Error> {
        let sectors = if size < MIN_LARGE_STREAM {
            Sectors {
                bytes: &self.small_sectors,
                size: SMALL_SECTOR_SIZE,
                table: &self.small_table,
            }
        } else {
            Sectors { bytes: self.sectors, size: self.sector_size, table: &self.table }
        };
        let bytes = sectors.chain(start, size);
        self.context.spend(bytes.len() as u64)?;
        Ok(Stream { is_cut: bytes.len() < size, bytes })
    }
}

/// Children are listed as Apache POI finds them: each before its right, then its left siblings.
fn read_directory(directory: &[u8]) -> Option<Vec<Entry>> {
    let mut entries: Vec<Entry> =
        directory.chunks_exact(ENTRY_SIZE).map(entry_of).collect::<Option<_>>()?;
    let link = |index: usize, at| little_endian(directory, index * ENTRY_SIZE + at, 4);
    let mut is_placed = vec![false; entries.len()];
    *is_placed.first_mut()? = true;
    let mut pending = vec![(0, link(0, CHILD_AT)?)];
    while let Some((parent, index)) = pending.pop() {
        if is_placed.get(index) == Some(&false) {
            is_placed[index] = true;
            entries[parent].children.push(index);
            for at in SIBLINGS_AT {
                pending.push((parent, link(index, at)?));
            }
            pending.push((index, link(index, CHILD_AT)?));
        }
    }
    Some(entries)
}

fn entry_of(bytes: &[u8]) -> Option<Entry> {
    Some(Entry {
        name: strings::utf16(slice(bytes, 0, NAME_SIZE)?).split('\0').next()?.into(),
        is_stream: bytes[KIND_AT] == STREAM,
        start: little_endian(bytes, START_AT, 4)?,
        size: little_endian(bytes, SIZE_AT, 4)?,
        children: Vec::new(),
    })
}

impl<'a> Folder<'a> {
    pub fn name(self) -> &'a str {
        &self.entry.name
    }

    pub fn is_empty(self) -> bool {
        self.entry.children.is_empty()
    }

    pub fn has(self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// One that is missing is empty.
    pub fn stream(self, name: &str) -> Result<Stream, Error> {
        let entry = self.find(name).filter(|entry| entry.is_stream);
        entry.map_or_else(|| Ok(Stream::default()), |entry| self.storage.read(entry))
    }

    pub fn folders(self) -> impl Iterator<Item = Self> {
        self.children().filter(|entry| !entry.is_stream).map(move |entry| Self { entry, ..self })
    }

    fn find(self, name: &str) -> Option<&'a Entry> {
        self.children().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    fn children(self) -> impl Iterator<Item = &'a Entry> {
        self.entry.children.iter().map(move |&index| &self.storage.entries[index])
    }
}

impl Stream {
    /// For a stream that holds text, whose loss is damage.
    pub(in crate::document) fn vital(self, context: Context) -> Vec<u8> {
        if self.is_cut {
            context.damaged("a part of the document is missing, so the file may be cut short");
        }
        self.bytes
    }
}
