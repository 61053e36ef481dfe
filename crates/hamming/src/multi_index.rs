//! An index over a fixed list of codes, whose tables are built at once.

use std::io::Write;

use iscc_kit_work::Work;

use crate::codes::{Codes, MAX_ROWS};
use crate::index::segment::Segment;
use crate::index::shard::Shard;
use crate::search::search;
use crate::store::shard_file::{self, Header, Kind};
use crate::tables::{Layout, Tables};
use crate::vectors::words_of;
use crate::{Error, Metric, Neighbour, Origin, Request, Settings, Vectors};

const MAX_BYTES: usize = 32;

/// A code's key is its position in the list.
#[derive(Clone)]
pub struct MultiIndex {
    codes: Codes,
    blocks: usize,
}

impl MultiIndex {
    /// `packed` holds codes of `bytes` each. By default, a block has about as many values as there are codes.
    pub fn new(
        packed: &[u8],
        bytes: usize,
        blocks: Option<usize>,
        work: &Work,
    ) -> Result<Self, Error> {
        if !(1..=MAX_BYTES).contains(&bytes)
            || packed.is_empty()
            || !packed.len().is_multiple_of(bytes)
        {
            return Err(Error::Invalid(format!(
                "{} bytes are not one or more codes of {} bits",
                packed.len(),
                8 * bytes
            )));
        }
        let rows = packed.len() / bytes;
        if rows > MAX_ROWS {
            return Err(Error::TooLarge(format!("a MultiIndex holds at most {MAX_ROWS} codes")));
        }
        let mut codes = Codes::never_sliced(bytes, 0);
        codes.reserve(rows);
        packed.chunks_exact(bytes).for_each(|code| codes.push(0, words_of(code)));
        let usual = ((8 * bytes) as f64 / (rows as f64).log2()).round() as usize;
        Self::with_tables(codes, blocks.unwrap_or(usual.clamp(2, 8 * bytes)), work)
    }

    pub fn load(origin: Origin, work: &Work) -> Result<Self, Error> {
        let (header, mut shard) = shard_file::read(origin, false, Kind::MultiIndex)?;
        let segment =
            shard.segments.pop().ok_or(Error::Damaged("the MultiIndex has no codes".into()))?;
        Self::with_tables(segment.codes, header.blocks, work)
    }

    fn with_tables(codes: Codes, blocks: usize, work: &Work) -> Result<Self, Error> {
        let bits = 8 * codes.bytes;
        if !(2..=bits).contains(&blocks) {
            return Err(Error::Invalid(format!("blocks must be from 2 to {bits}, got {blocks}")));
        }
        codes.tables.set(Tables::build(
            &codes,
            Layout::with_blocks(bits, blocks, codes.rows()),
            work,
        )?);
        Ok(Self { codes, blocks })
    }

    /// The tables are left out, and built again on loading.
    pub fn write_to(&self, output: &mut dyn Write) -> std::io::Result<()> {
        let settings = self.settings();
        let segment = Segment {
            codes: self.codes.clone(),
            seed: 0,
            ..Segment::new(settings.bytes, &settings)
        };
        let header = Header { kind: Kind::MultiIndex, settings, blocks: self.blocks };
        shard_file::write(&header, &Shard { segments: vec![segment], ..Shard::default() }, output)
            .map(drop)
    }

    pub fn search(
        &self,
        queries: &Vectors,
        request: Request,
    ) -> Result<Vec<Vec<Neighbour>>, Error> {
        search(&self.settings(), None, &[&self.codes], queries, request)
    }

    pub fn settings(&self) -> Settings {
        Settings { metric: Metric::Hamming, bytes: self.codes.bytes, key_words: 0, multi: false }
    }

    pub fn size(&self) -> usize {
        self.codes.rows()
    }

    pub fn blocks(&self) -> usize {
        self.blocks
    }

    pub fn table_bytes(&self) -> usize {
        self.codes.tables.bytes()
    }

    pub fn packed_codes(&self) -> Vec<u8> {
        let bytes_of =
            |row| self.codes.words(row).flat_map(u64::to_le_bytes).take(self.codes.bytes);
        (0..self.size()).flat_map(bytes_of).collect()
    }
}

impl PartialEq for MultiIndex {
    fn eq(&self, other: &Self) -> bool {
        let mut planes = self.codes.unsliced.iter().zip(&other.codes.unsliced);
        (self.blocks, self.codes.bytes) == (other.blocks, other.codes.bytes)
            && planes.all(|(a, b)| a[..] == b[..])
    }
}
