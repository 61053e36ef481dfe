//! What one file holds: a segment for each length of vector.

use super::segment::Segment;
use crate::store::graph_file::GraphFile;
use crate::{Settings, whole};

/// At the usual load of its table.
const SLOT_BYTES_PER_ROW: usize = 12;

#[derive(Clone, Default)]
pub struct Shard {
    pub segments: Vec<Segment>,
    /// Its file in a folder, if that has just these rows.
    pub file: Option<ShardFile>,
    /// How many rows the graphs beside that file have.
    pub saved_links: usize,
    /// Mapped together with the shard, since a writer may remove it before it is read.
    pub unread_graphs: Option<GraphFile>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ShardFile {
    pub number: u64,
    pub checksum: u64,
}

impl Shard {
    /// To add rows to.
    #[inline]
    pub fn segment_for(&mut self, bytes: usize, settings: &Settings) -> &mut Segment {
        self.file = None;
        let known = self.segments.iter().position(|segment| segment.codes.bytes == bytes);
        let index = known.unwrap_or_else(|| {
            self.segments.push(Segment::new(bytes, settings));
            self.segments.len() - 1
        });
        &mut self.segments[index]
    }

    pub fn live_count(&self) -> usize {
        self.segments.iter().map(|segment| segment.codes.live_count()).sum()
    }

    pub fn dead_count(&self) -> usize {
        self.segments.iter().map(|segment| segment.codes.dead_count()).sum()
    }

    pub fn linked_rows(&self) -> usize {
        self.segments.iter().map(|segment| segment.codes.linked_rows()).sum()
    }

    pub fn unlinked_rows(&self) -> usize {
        self.live_count() + self.dead_count() - self.linked_rows()
    }

    pub fn lacks_slices(&self) -> bool {
        self.segments.iter().any(|segment| segment.codes.lacks_slices())
    }

    /// About the size of its file.
    pub fn weight(&self, settings: &Settings) -> usize {
        self.segments
            .iter()
            .map(|Segment { codes, .. }| codes.rows() * row_weight(codes.bytes, settings))
            .sum()
    }

    pub fn without_dead(&self, settings: &Settings) -> Self {
        let kept = self.segments.iter().filter(|segment| segment.codes.live_count() > 0);
        let purged = |segment: &Segment| match segment.codes.dead_count() {
            0 => segment.clone(),
            _ => segment.without_dead(settings),
        };
        Self { segments: kept.map(purged).collect(), ..Self::default() }
    }
}

#[inline]
pub fn row_weight(bytes: usize, settings: &Settings) -> usize {
    let words =
        if settings.metric.is_sliced() { bytes.div_ceil(8) } else { whole::row_words(settings) };
    8 * (words + settings.key_words + usize::from(settings.multi)) + SLOT_BYTES_PER_ROW
}
