//! The graphs of a shard: the checksum of the shard's file, and for each segment the size in bytes
//! and the bytes of its graph, filled up to whole words.
//!
//! All of it can be made again from the shard, so a file that cannot be used counts as missing.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::{Content, Format, Origin, write_durably};
use crate::Error;
use crate::index::shard::Shard;
use crate::links::Links;
use crate::words::Words;

const FORMAT: Format = Format { signature: b"ISCCHNSW", version: 1 };

#[derive(Clone)]
pub struct GraphFile(Content);

struct Part(Words, usize);

impl AsRef<[u8]> for Part {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes()[..self.1]
    }
}

impl GraphFile {
    pub fn map(path: &Path) -> Option<Self> {
        Content::open(Origin::File(path), true, &FORMAT, "a graph").ok().map(Self)
    }

    /// Gives the segments their graphs, as far as the file is sound and is that of this shard.
    pub fn read_into(self, shard: &mut Shard, is_sealed: bool) -> Option<()> {
        let Self(mut content) = self;
        content.checksum().verify().ok()?;
        if content.word().ok()? != shard.file?.checksum {
            return None;
        }
        for segment in &mut shard.segments {
            let size = content.size().ok()?;
            let part = Part(content.take(size.div_ceil(8)).ok()?, size);
            if let Some(links) = Links::from_bytes(part, &segment.codes, is_sealed) {
                segment.codes.links = Some(links);
            }
        }
        Some(())
    }

    pub fn write(path: &Path, shard: &Shard, shard_checksum: u64) -> Result<(), Error> {
        let links = shard.segments.iter().map(|segment| segment.codes.links.as_ref());
        let graphs = links.map(|links| links.map_or(Ok(Vec::new()), Links::to_bytes));
        let graphs = graphs.collect::<Result<Vec<_>, _>>()?;
        write_durably(path, |file| {
            let mut hasher = Xxh3::new();
            let mut write = |bytes: &[u8]| {
                hasher.update(bytes);
                file.write_all(bytes)
            };
            write(bytemuck::cast_slice(&FORMAT.first_words()))?;
            write(&shard_checksum.to_le_bytes())?;
            for graph in &graphs {
                write(&(graph.len() as u64).to_le_bytes())?;
                write(graph)?;
                write(&[0; 8][..graph.len().next_multiple_of(8) - graph.len()])?;
            }
            file.write_all(&hasher.digest().to_le_bytes())
        })
    }
}
