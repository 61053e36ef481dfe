use std::fmt;

use iscc_kit_work::{core_count, in_parallel};
use usearch::{Index, IndexOptions, MetricKind, ScalarKind, b1x8};

use crate::measure::{Measure, pass_on, with_measure};
use crate::seats::Seats;
use crate::soundness::sound_size;

pub const MAX_CONNECTIVITY: usize = 512;

/// What usearch reports, which is a lack of memory.
#[derive(Debug)]
pub struct GraphError(String);

impl<T: std::error::Error> From<T> for GraphError {
    fn from(error: T) -> Self {
        Self(error.to_string())
    }
}

impl fmt::Display for GraphError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Any number of threads may search it. Adding takes `&mut`, since usearch's searches read lists of
/// neighbours without locking them.
pub struct Graph {
    index: Index,
    point_size: usize,
    seats: Seats,
    /// What `index` points into, if it is a view. It is dropped after that.
    viewed: Option<Box<dyn AsRef<[u8]> + Send + Sync>>,
}

impl Graph {
    /// A node has up to `connectivity` neighbours on each level, and twice as many on the lowest.
    pub fn new(point_size: usize, connectivity: usize) -> Result<Self, GraphError> {
        let mut index = Index::new(&IndexOptions {
            dimensions: 8 * point_size,
            metric: MetricKind::Hamming,
            quantization: ScalarKind::B1,
            connectivity,
            expansion_add: 0,
            // A search then considers as many nodes as it is asked for.
            expansion_search: 1,
            multi: false,
        })?;
        pass_on(&mut index, point_size);
        Ok(Self { index, point_size, seats: Seats::new(seat_count()), viewed: None })
    }

    /// From what `to_bytes` gave, unless that is damaged or from another major version of usearch.
    /// With exactly `final_size` nodes it reads them in place, and cannot be added to.
    pub fn from_bytes(
        source: impl AsRef<[u8]> + Send + Sync + 'static,
        point_size: usize,
        final_size: Option<usize>,
    ) -> Option<Self> {
        let source = Box::new(source);
        let (mut graph, bytes) = (Self::new(point_size, 2).ok()?, (*source).as_ref());
        let size = sound_size(bytes, &graph.to_bytes().ok()?, point_size)?;
        if final_size == Some(size) {
            // SAFETY: the graph keeps the boxed source for as long as it lives.
            unsafe { graph.index.view_from_buffer(bytes) }.ok()?;
            graph.viewed = Some(source);
        } else {
            graph.index.load_from_buffer(bytes).ok()?;
        }
        pass_on(&mut graph.index, point_size);
        graph.index.reserve_capacity_and_threads(size, seat_count()).ok()?;
        Some(graph)
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, GraphError> {
        let mut bytes = vec![0; self.index.serialized_length()];
        self.index.save_to_buffer(&mut bytes)?;
        Ok(bytes)
    }

    pub fn size(&self) -> usize {
        self.index.size()
    }

    pub fn is_view(&self) -> bool {
        self.viewed.is_some()
    }

    /// About; asking usearch would take a pass over all nodes.
    pub fn heap_bytes(&self) -> usize {
        // Each node has two pointers and an entry in a hash table, wherever it lies itself.
        let node = (8 * self.index.connectivity() + 14).next_multiple_of(64) + self.point_size;
        self.size() * (40 + if self.is_view() { 0 } else { node })
    }

    /// Each node has its number and its point, and is linked to the best of its `expansion` nearest.
    /// The lanes are added side by side. Nodes that are added at the same moment cannot find each
    /// other, so near ones belong in the same lane.
    pub fn add(
        &mut self,
        lanes: &[&[(usize, &[u8])]],
        expansion: usize,
        measure: &Measure,
    ) -> Result<(), GraphError> {
        let (first, count) = (self.size(), lanes.iter().map(|lane| lane.len()).sum::<usize>());
        if first + count > self.index.capacity() {
            self.index
                .reserve_capacity_and_threads((first + count).max(2 * first), seat_count())?;
        }
        self.index.change_expansion_add(expansion);
        in_parallel(0..lanes.len(), lanes.len().clamp(1, seat_count()), |share| {
            with_measure(measure, || {
                lanes[share].iter().copied().flatten().try_for_each(|&(node, point)| {
                    self.index.add(node as u64, b1x8::from_u8s(point))
                })
            })
        })?;
        Ok(())
    }

    /// Up to `count` wanted nodes near `point` with their distances, the nearest first.
    /// `is_wanted` must not panic.
    pub fn search(
        &self,
        point: &[u8],
        count: usize,
        measure: &Measure,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Result<Vec<(usize, f32)>, GraphError> {
        let search = || {
            self.index
                .filtered_search(b1x8::from_u8s(point), count, |node| is_wanted(node as usize))
        };
        let found = self.seats.with(|| with_measure(measure, search))?;
        Ok(found.keys.iter().map(|&node| node as usize).zip(found.distances).collect())
    }
}

fn seat_count() -> usize {
    core_count() + 1
}
