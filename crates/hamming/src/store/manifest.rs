//! The manifest of a folder: its settings, its shards, and which of their rows are dead.
//!
//! Version 2 adds the settings of the graphs, and the metrics after NPHD. A folder that needs neither
//! is written in version 1, which earlier releases read too.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::{Content, Format, Origin, words_of_settings, write_durably};
use crate::index::shard::{Shard, ShardFile};
use crate::words::Words;
use crate::{Error, GraphSettings, Settings};

const FORMAT: Format = Format { signature: b"ISCCHMAN", version: 2 };

pub struct Manifest {
    pub settings: Settings,
    pub graph: Option<GraphSettings>,
    pub shard_size: usize,
    /// Of the next shard's file. No number is used twice.
    pub next_number: u64,
    pub filter_checksum: u64,
    /// Whether the last entry is the active shard.
    pub has_active: bool,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub file: ShardFile,
    /// For each segment.
    pub dead: Vec<Words>,
}

impl Entry {
    pub fn of(shard: &Shard) -> Option<Self> {
        let dead = shard.segments.iter().map(|segment| segment.codes.dead().clone()).collect();
        Some(Self { file: shard.file?, dead })
    }
}

impl Manifest {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut content = Content::open(Origin::File(path), false, &FORMAT, "a manifest")?;
        content.checksum().verify()?;
        let mut manifest = Self {
            settings: content.settings()?,
            graph: if content.version() == 1 { None } else { read_graph(&mut content)? },
            shard_size: content.size()?,
            next_number: content.word()?,
            filter_checksum: content.word()?,
            has_active: content.word()? != 0,
            entries: Vec::new(),
        };
        for _ in 0..content.word()? {
            let file = ShardFile { number: content.word()?, checksum: content.word()? };
            let dead =
                (0..content.word()?).map(|_| content.size().and_then(|size| content.take(size)));
            manifest.entries.push(Entry { file, dead: dead.collect::<Result<_, _>>()? });
        }
        content.check_end().map(|()| manifest)
    }

    pub fn write(&self, path: &Path) -> Result<(), Error> {
        let version = version_for(&self.settings, self.graph);
        let mut words = Format { version, ..FORMAT }.first_words().to_vec();
        words.extend(words_of_settings(&self.settings));
        if version > 1 {
            let graph = self
                .graph
                .map(|graph| [graph.connectivity, graph.expansion_add, graph.expansion_search]);
            words.extend(graph.unwrap_or_default().map(|setting| setting as u64));
        }
        words.extend([self.shard_size as u64, self.next_number, self.filter_checksum]);
        words.extend([self.has_active.into(), self.entries.len() as u64]);
        for Entry { file, dead } in &self.entries {
            words.extend([file.number, file.checksum, dead.len() as u64]);
            for bits in dead {
                words.push(bits.len() as u64);
                words.extend_from_slice(bits);
            }
        }
        words.push(xxh3_64(bytemuck::cast_slice(&words)));
        write_durably(path, |file| file.write_all(bytemuck::cast_slice(&words)))
    }
}

pub fn version_for(settings: &Settings, graph: Option<GraphSettings>) -> u64 {
    if settings.metric.is_sliced() && graph.is_none() { 1 } else { FORMAT.version }
}

fn read_graph(content: &mut Content) -> Result<Option<GraphSettings>, Error> {
    let graph = GraphSettings {
        connectivity: content.size()?,
        expansion_add: content.size()?,
        expansion_search: content.size()?,
    };
    match graph.check() {
        Ok(()) => Ok(Some(graph)),
        Err(_) if graph.connectivity == 0 => Ok(None),
        Err(_) => Err(content.damaged("the settings of its graph are not valid")),
    }
}
