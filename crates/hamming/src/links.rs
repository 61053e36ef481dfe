//! The graph of a `Codes`, which holds its first rows. A search scans those that are not linked yet.
//!
//! The graph's point for a vector of bits is its row. Floats are too large to keep twice, so their
//! point is the number of the row.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use iscc_kit_floats as floats;
use iscc_kit_graph::{Graph, GraphError, MAX_CONNECTIVITY, Measure, near_ones_together};
use iscc_kit_work::{CpuLevel, lock, vectorized};

use crate::codes::Codes;
use crate::nearest::Nearest;
use crate::reader::Reader;
use crate::vectors::words_of;
use crate::whole::{Sought, WholeRows, bit_distance};
use crate::{Error, Kernel, Metric};

const MAX_EXPANSION: usize = 1 << 16;
/// Work stops only between stretches, so these keep one to about a second.
pub const MAX_STRETCH: usize = 1 << 13;
const STRETCH_BYTES: usize = 1 << 24;
/// Searches wait while each thread links so many rows, which takes some milliseconds.
const ROWS_PER_TURN: usize = 64;
/// A walk measures about so many rows for each that it considers. With fewer, a scan is faster.
const ROWS_PER_EXPANSION: usize = 8;
/// The point of a query among floats. No row has this number.
const QUERY: [u8; 4] = [0xff; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GraphSettings {
    /// The neighbours of a node, in graphs that are yet to be built.
    pub connectivity: usize,
    /// How many candidates a new node chooses its neighbours from.
    pub expansion_add: usize,
    /// How many candidates a search considers.
    pub expansion_search: usize,
}

impl GraphSettings {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let expansions = [self.expansion_add, self.expansion_search];
        if (2..=MAX_CONNECTIVITY).contains(&self.connectivity)
            && expansions.iter().all(|expansion| (1..=MAX_EXPANSION).contains(expansion))
        {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "connectivity must be from 2 to {MAX_CONNECTIVITY}, and each expansion from 1 to {MAX_EXPANSION}"
        )))
    }
}

/// Clones share the graph, and each sees only the rows that it had when it was made.
#[derive(Clone)]
pub struct Links {
    shared: Arc<Shared>,
    rows: usize,
    heap_bytes: usize,
}

struct Shared {
    /// Held while waiting for `linked`. Without it, a writer's next turn would overtake the searches.
    turnstile: Mutex<()>,
    linked: RwLock<Linked>,
}

struct Linked {
    graph: Graph,
    /// Those of all nodes, since an older clone's walk passes through newer ones.
    floats: Option<WholeRows>,
}

impl Links {
    pub fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
        codes: &Codes,
        is_sealed: bool,
    ) -> Option<Self> {
        let graph = Graph::from_bytes(bytes, point_size(codes), is_sealed.then(|| codes.rows()))?;
        (graph.size() <= codes.rows()).then(|| Self::around(graph, codes))
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        Ok(self.read().graph.to_bytes()?)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn heap_bytes(&self) -> usize {
        self.heap_bytes
    }

    /// Links the next stretch of rows, and returns how many. After an error, none of `codes` is linked.
    pub fn extend(
        codes: &mut Codes,
        settings: GraphSettings,
        threads: usize,
    ) -> Result<usize, Error> {
        let mut links = match codes.links.take() {
            Some(links) => links,
            None => Self::around(Graph::new(point_size(codes), settings.connectivity)?, codes),
        };
        // A stretch is linked region by region, which would skew a graph that it is a large part of.
        let most =
            (links.rows / 4).min(STRETCH_BYTES / codes.bytes).clamp(ROWS_PER_TURN, MAX_STRETCH);
        let rows = links.rows..codes.rows().min(links.rows + most);
        let (bytes, floats) = (points_of(codes, rows.clone()), floats_of(codes));
        let points: Vec<_> = bytes.chunks_exact(point_size(codes)).collect();
        let kernel = floats::Kernel::within(CpuLevel::chosen());
        let measure: &Measure =
            match floats.as_ref().and_then(|rows| Some((rows, rows.settings.space()?))) {
                Some((rows, space)) => &move |one, other| {
                    let pair = row_at(rows, one).zip(row_at(rows, other));
                    pair.map_or(f32::MAX, |(one, other)| space.estimate(kernel, one, other))
                },
                None => &between_bits(codes),
            };
        let order = near_ones_together(&points, threads, measure);
        let nodes: Vec<_> =
            order.into_iter().map(|place| (rows.start + place, points[place])).collect();
        // Each thread has a region of its own. Threads that shared a cluster would split it in two.
        let lane_size = nodes.len().div_ceil(threads).max(ROWS_PER_TURN);
        for turn in 0..lane_size.div_ceil(ROWS_PER_TURN) {
            let lanes: Vec<_> = nodes
                .chunks(lane_size)
                .filter_map(|lane| lane.chunks(ROWS_PER_TURN).nth(turn))
                .collect();
            let mut linked = links.write();
            linked.floats.clone_from(&floats);
            linked.graph.add(&lanes, settings.expansion_add, measure)?;
        }
        let heap_bytes = links.read().graph.heap_bytes();
        (links.rows, links.heap_bytes) = (rows.end, heap_bytes);
        codes.links = Some(links);
        Ok(rows.len())
    }

    /// Offers each query's `nearest` the linked rows that a walk finds, and returns for each whether
    /// it did. `sought` is for whole rows, and else empty.
    pub fn walk(
        &self,
        codes: &Codes,
        metric: Metric,
        (vectors, sought): (&[&[u8]], &[Sought]),
        nearest: &mut [Nearest],
        expansion: usize,
        kernel: Kernel,
    ) -> Result<Vec<bool>, Error> {
        let (linked, kernel) = (self.read(), floats::Kernel::within(kernel.level()));
        let is_wanted = |row| row < self.rows && codes.is_live(row);
        let walk = |(place, nearest): (usize, &mut Nearest)| {
            let (vector, count) = (vectors[place], nearest.count());
            let considered = expansion.max(count);
            // The graph knows nothing of the distances between prefixes.
            if vector.len() < codes.bytes || considered > codes.live_count() / ROWS_PER_EXPANSION {
                return Ok(false);
            }
            let by_bits = |words: &[u64]| {
                linked.graph.search(
                    bytemuck::cast_slice(words),
                    considered,
                    &between_bits(codes),
                    is_wanted,
                )
            };
            let found = match (sought.get(place), &linked.floats) {
                (Some(Sought::Floats(query)), Some(rows)) => {
                    let measure = |one: &[u8], other: &[u8]| {
                        let row = row_at(rows, if one == QUERY { other } else { one });
                        row.map_or(f32::MAX, |row| query.estimate(kernel, row))
                    };
                    linked.graph.search(&QUERY, considered, &measure, is_wanted)
                }
                (Some(Sought::Bits(words)), _) => by_bits(words),
                _ => by_bits(&words_of(&vector[..codes.bytes]).collect::<Vec<_>>()),
            }?;
            // Many equal vectors can cut off a part of the graph.
            let Some(&(_, farthest)) = found.get(count - 1) else { return Ok(false) };
            let divisor = if metric == Metric::Nphd { 8 * codes.bytes } else { 1 };
            for &(row, estimate) in found.iter().take_while(|&&(_, estimate)| estimate <= farthest)
            {
                let distance = match (sought.get(place), &codes.whole) {
                    (Some(sought), Some(whole)) => sought.distance(whole, row),
                    _ => f64::from(estimate) / divisor as f64,
                };
                nearest.offer(distance, codes.key(row));
            }
            Ok(true)
        };
        nearest.iter_mut().enumerate().map(walk).collect()
    }

    fn around(graph: Graph, codes: &Codes) -> Self {
        let (rows, heap_bytes) = (graph.size(), graph.heap_bytes());
        let linked = RwLock::new(Linked { graph, floats: floats_of(codes) });
        Self { shared: Arc::new(Shared { turnstile: Mutex::new(()), linked }), rows, heap_bytes }
    }

    fn read(&self) -> RwLockReadGuard<'_, Linked> {
        let _turn = lock(&self.shared.turnstile);
        self.shared.linked.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Linked> {
        let _turn = lock(&self.shared.turnstile);
        self.shared.linked.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl From<GraphError> for Error {
    fn from(cause: GraphError) -> Self {
        Self::TooLarge(format!("the graph does not fit in memory: {cause}"))
    }
}

fn floats_of(codes: &Codes) -> Option<WholeRows> {
    codes.whole.clone().filter(|whole| whole.settings.space().is_some())
}

fn point_size(codes: &Codes) -> usize {
    match &codes.whole {
        Some(whole) if whole.settings.space().is_some() => QUERY.len(),
        Some(whole) => 8 * whole.row_words,
        None => codes.bytes.next_multiple_of(8),
    }
}

fn points_of(codes: &Codes, rows: Range<usize>) -> Vec<u8> {
    let (mut points, mut reader) = (Vec::new(), Reader::new(codes));
    for row in rows {
        match &codes.whole {
            Some(whole) if whole.settings.space().is_some() => {
                points.extend((row as u32).to_le_bytes())
            }
            Some(whole) => points.extend(bytemuck::cast_slice::<_, u8>(whole.row(row))),
            None => points.extend(reader.words(row).flat_map(u64::to_le_bytes)),
        }
    }
    points
}

/// A point from a file may name any row.
#[inline]
fn row_at<'a>(rows: &'a WholeRows, point: &[u8]) -> Option<&'a [u64]> {
    let start = u32::from_le_bytes(point.try_into().ok()?) as usize * rows.row_words;
    rows.words.get(start..start + rows.row_words)
}

fn between_bits(codes: &Codes) -> impl Fn(&[u8], &[u8]) -> f32 + use<> {
    #[inline(always)]
    fn words(point: &[u8]) -> impl DoubleEndedIterator<Item = u64> {
        point.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
    }
    let metric = codes.whole.as_ref().map_or(Metric::Hamming, |whole| whole.settings.metric);
    move |one, other| {
        vectorized(
            #[inline(always)]
            || bit_distance(metric, words(one), words(other)) as f32,
        )
    }
}
