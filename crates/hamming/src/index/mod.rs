//! An index of vectors by key: in memory, viewed in one file, or in a folder of shards.

mod filter;
mod folder;
mod graphs;
pub(crate) mod segment;
pub(crate) mod shard;
mod write;

use std::io::Write;

use self::filter::KeyFilter;
use self::folder::Folder;
pub use self::folder::FolderOptions;
use self::segment::Segment;
use self::shard::{Shard, row_weight};
pub use self::write::OnExisting;
use crate::codes::Codes;
use crate::search::search;
use crate::store::{Origin, manifest, shard_file};
use crate::{Error, GraphSettings, Key, Neighbour, Request, Settings, Snapshot, Vectors};

/// A look-up in the Bloom filter costs about as much as one in each of so many segments.
const SEGMENTS_WORTH_A_FILTER: usize = 6;

pub struct Index {
    settings: Settings,
    /// The oldest first. Only their marks of dead rows change.
    sealed: Vec<Shard>,
    active: Shard,
    folder: Option<Folder>,
    filter: Option<KeyFilter>,
    graph: Option<GraphSettings>,
    is_read_only: bool,
    /// The changes since it was saved or loaded.
    dirty: u64,
    /// All keys from the size up to this one were found taken, when keys were last numbered on.
    free_key_hint: Key,
}

pub struct Stats {
    pub settings: Settings,
    pub graph: Option<GraphSettings>,
    /// Of the manifest.
    pub format_version: u64,
    pub size: usize,
    pub dirty: u64,
    pub is_read_only: bool,
    pub has_filter: bool,
    pub sealed_shards: usize,
    /// The sealed shards, and the active one if it has been saved.
    pub shard_files: usize,
    pub shard_size: usize,
    pub active_vectors: usize,
    /// How many of the longest vectors the active shard takes in all.
    pub active_capacity: usize,
    pub active_file_bytes: usize,
    pub tombstones: usize,
    /// Without mapped files, and without `table_bytes`.
    pub heap_bytes: usize,
    pub table_bytes: usize,
}

impl Index {
    pub fn new(settings: Settings) -> Result<Self, Error> {
        settings.check()?;
        Ok(Self {
            settings,
            sealed: Vec::new(),
            active: Shard::default(),
            folder: None,
            filter: None,
            graph: None,
            is_read_only: false,
            dirty: 0,
            free_key_hint: 0,
        })
    }

    /// From what `write_to` wrote. A view is read-only.
    pub fn load(origin: Origin, is_view: bool) -> Result<Self, Error> {
        let (header, active) = shard_file::read(origin, is_view, shard_file::Kind::Index)?;
        Ok(Self { active, is_read_only: is_view, ..Self::new(header.settings)? })
    }

    /// Writes an index that is not in a folder.
    pub fn write_to(&self, output: &mut dyn Write) -> std::io::Result<()> {
        let header = shard_file::Header {
            kind: shard_file::Kind::Index,
            settings: self.settings,
            blocks: 0,
        };
        shard_file::write(&header, &self.active.without_dead(&self.settings), output).map(drop)
    }

    pub fn mark_saved(&mut self) {
        self.dirty = 0;
    }

    /// Of an index that is not in a folder. The two share their memory until one is written to.
    pub fn copy(&self) -> Self {
        let mut active = self.active.clone();
        for Segment { codes, .. } in &mut active.segments {
            codes.tables = codes.tables.fork();
        }
        Self {
            active,
            sealed: Vec::new(),
            folder: None,
            filter: None,
            is_read_only: false,
            ..*self
        }
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn size(&self) -> usize {
        self.shards().map(Shard::live_count).sum()
    }

    pub fn stats(&self) -> Stats {
        let shard_size = self.shard_size();
        let filter_bytes = self.filter.as_ref().map_or(0, KeyFilter::bytes);
        Stats {
            settings: self.settings,
            graph: self.graph,
            format_version: manifest::version_for(&self.settings, self.graph),
            size: self.size(),
            dirty: self.dirty,
            is_read_only: self.is_read_only,
            has_filter: self.filter.is_some(),
            sealed_shards: self.sealed.len(),
            shard_files: self.folder.as_ref().map_or(0, Folder::file_count),
            shard_size,
            active_vectors: self.active.live_count(),
            active_capacity: shard_size.div_ceil(row_weight(self.settings.bytes, &self.settings)),
            active_file_bytes: shard_file::size_of(&self.active),
            tombstones: self.tombstones(),
            heap_bytes: filter_bytes + self.segments().map(Segment::heap_bytes).sum::<usize>(),
            table_bytes: self.all_codes().map(|codes| codes.tables.bytes()).sum(),
        }
    }

    pub fn search(
        &self,
        queries: &Vectors,
        request: Request,
    ) -> Result<Vec<Vec<Neighbour>>, Error> {
        search(&self.settings, self.graph, &self.all_codes().collect::<Vec<_>>(), queries, request)
    }

    /// To search on another thread, whatever is written meanwhile.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            settings: self.settings,
            graph: self.graph,
            all_codes: self.all_codes().cloned().collect(),
        }
    }

    /// The newest vector of each key.
    pub fn get(&self, keys: &[Key]) -> Result<Vec<Option<Vec<u8>>>, Error> {
        self.verify()?;
        let vector = |key| {
            self.candidates(key).find_map(|segment| Some(segment.codes.vector(segment.find(key)?)))
        };
        Ok(keys.iter().map(|&key| vector(key)).collect())
    }

    /// How many vectors each key has.
    pub fn count(&self, keys: &[Key]) -> Result<Vec<u64>, Error> {
        self.verify()?;
        Ok(keys
            .iter()
            .map(|&key| self.candidates(key).map(|segment| segment.count(key)).sum())
            .collect())
    }

    /// Must pass before any row is read. Only the first time costs anything.
    pub fn verify(&self) -> Result<(), Error> {
        self.all_codes().try_for_each(Codes::verify)
    }

    /// The dead rows that stay until `compact`. Dropping those of a graph means building it again.
    fn tombstones(&self) -> usize {
        let active = self.graph.map(|_| &self.active);
        self.sealed.iter().chain(active).map(Shard::dead_count).sum()
    }

    fn shard_size(&self) -> usize {
        self.folder.as_ref().map_or(usize::MAX, |folder| folder.shard_size)
    }

    fn shards(&self) -> impl DoubleEndedIterator<Item = &Shard> {
        self.sealed.iter().chain([&self.active])
    }

    fn segments(&self) -> impl DoubleEndedIterator<Item = &Segment> {
        self.shards().flat_map(|shard| &shard.segments)
    }

    fn all_codes(&self) -> impl Iterator<Item = &Codes> {
        self.segments().map(|segment| &segment.codes)
    }

    /// The segments that may hold `key`, the newest first.
    #[inline]
    fn candidates(&self, key: Key) -> impl Iterator<Item = &Segment> {
        let sealed = if self.may_be_sealed(key) { &self.sealed[..] } else { &[] };
        sealed.iter().chain([&self.active]).flat_map(|shard| &shard.segments).rev()
    }

    #[inline]
    fn may_be_sealed(&self, key: Key) -> bool {
        let mut in_range = self
            .sealed
            .iter()
            .flat_map(|shard| &shard.segments)
            .filter(|segment| segment.may_hold(key));
        match &self.filter {
            Some(filter) if in_range.nth(SEGMENTS_WORTH_A_FILTER).is_some() => filter.may_hold(key),
            _ => true,
        }
    }
}
