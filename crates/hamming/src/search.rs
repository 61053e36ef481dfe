//! A search over any number of `Codes`: which way each query takes, and on which threads.

use std::ops::Range;

use iscc_kit_floats as floats;
use iscc_kit_work::{Work, in_parallel};

use crate::codes::Codes;
use crate::nearest::Nearest;
use crate::reader::Reader;
use crate::scan::{Comparison, scan};
use crate::tables::Cost;
use crate::whole::{self, Sought};
use crate::{Error, GraphSettings, Kernel, Key, Metric, Neighbour, Settings, Vectors};

/// A thread is worth its start for about this many words to compare.
const WORDS_PER_THREAD: usize = 1 << 19;
/// So many queries share a pass over the codes.
const QUERIES_PER_PASS: usize = 128;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// At least 1.
    pub count: usize,
    /// The greatest distance, which may be infinite.
    pub radius: f64,
    /// Bypasses the graphs.
    pub is_exact: bool,
    pub kernel: Kernel,
    /// Its progress is counted in queries.
    pub work: &'a Work,
}

/// An index as it was at one moment.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) settings: Settings,
    pub(crate) graph: Option<GraphSettings>,
    pub(crate) all_codes: Vec<Codes>,
}

impl Snapshot {
    /// Calls `visit` with each key, and a way to get its vector, for `count` entries from `start`.
    pub fn entries(
        &self,
        mut start: usize,
        mut count: usize,
        mut visit: impl FnMut(Key, &mut dyn FnMut() -> Vec<u8>),
    ) -> Result<(), Error> {
        self.all_codes.iter().try_for_each(Codes::verify)?;
        for codes in &self.all_codes {
            let skipped = start.min(codes.live_count());
            let taken = count.min(codes.live_count() - skipped);
            (start, count) = (start - skipped, count - taken);
            if taken > 0 {
                let mut reader = Reader::new(codes);
                for row in codes.live_rows(skipped).take(taken) {
                    visit(codes.key(row), &mut || reader.vector(row));
                }
            }
        }
        Ok(())
    }

    pub fn search(
        &self,
        queries: &Vectors,
        request: Request,
    ) -> Result<Vec<Vec<Neighbour>>, Error> {
        search(
            &self.settings,
            self.graph,
            &self.all_codes.iter().collect::<Vec<_>>(),
            queries,
            request,
        )
    }
}

/// For each query, its neighbours from the nearest on.
pub fn search(
    settings: &Settings,
    graph: Option<GraphSettings>,
    all_codes: &[&Codes],
    queries: &Vectors,
    request: Request,
) -> Result<Vec<Vec<Neighbour>>, Error> {
    settings.check_vectors(queries)?;
    let may_be_negative = matches!(settings.metric, Metric::Floats(floats::Metric::Ip, _));
    if request.count == 0 || request.radius.is_nan() || request.radius < 0.0 && !may_be_negative {
        return Err(Error::Invalid("the count must be 1 or more, and the radius 0 or more".into()));
    }
    all_codes.iter().try_for_each(|codes| codes.verify())?;
    request.work.expect(queries.len() as u64);
    let words: usize = all_codes.iter().map(|codes| codes.rows() * codes.bytes.div_ceil(8)).sum();
    let threads = thread_count(words.saturating_mul(queries.len()), request.work.max_threads());
    // Threads share out the queries if there are enough, and else the rows.
    let (query_threads, row_threads) =
        if queries.len() >= 2 * threads { (threads, 1) } else { (1, threads) };
    let searcher =
        Searcher { settings, graph: graph.filter(|_| !request.is_exact), request, row_threads };
    let shares = in_parallel(0..queries.len(), query_threads, |share| {
        let mut results = Vec::with_capacity(share.len());
        for start in share.clone().step_by(QUERIES_PER_PASS) {
            let vectors: Vec<_> = (start..share.end.min(start + QUERIES_PER_PASS))
                .map(|index| queries.get(index))
                .collect();
            let mut nearest: Vec<_> =
                vectors.iter().map(|_| Nearest::new(request.count, request.radius)).collect();
            let sought: Vec<_> = match settings.metric.is_sliced() {
                true => Vec::new(),
                false => vectors.iter().map(|vector| Sought::new(settings, vector)).collect(),
            };
            for codes in all_codes {
                request.work.check()?;
                let walked = searcher.walk(codes, (&vectors, &sought), &mut nearest)?;
                match codes.whole {
                    Some(_) => searcher.search_whole(codes, &sought, &walked, &mut nearest)?,
                    None => searcher.search_sliced(codes, &vectors, &walked, &mut nearest)?,
                }
            }
            results.extend(nearest.into_iter().map(Nearest::finish));
            request.work.advance(vectors.len());
        }
        Ok::<_, Error>(results)
    })?;
    Ok(shares.into_iter().flatten().collect())
}

struct Searcher<'a> {
    settings: &'a Settings,
    graph: Option<GraphSettings>,
    request: Request<'a>,
    row_threads: usize,
}

impl Searcher<'_> {
    /// For each query, whether the graph has answered it for the linked rows.
    fn walk(
        &self,
        codes: &Codes,
        queries: (&[&[u8]], &[Sought]),
        nearest: &mut [Nearest],
    ) -> Result<Vec<bool>, Error> {
        let Some((links, graph)) = codes.links.as_ref().zip(self.graph) else {
            return Ok(vec![false; nearest.len()]);
        };
        links.walk(
            codes,
            self.settings.metric,
            queries,
            nearest,
            graph.expansion_search,
            self.request.kernel,
        )
    }

    fn search_whole(
        &self,
        codes: &Codes,
        sought: &[Sought],
        walked: &[bool],
        nearest: &mut [Nearest],
    ) -> Result<(), Error> {
        let Request { kernel, work, .. } = self.request;
        for (is_walked, start) in [(true, codes.linked_rows()), (false, 0)] {
            let places: Vec<_> =
                (0..sought.len()).filter(|&place| walked[place] == is_walked).collect();
            let queries: Vec<_> = places.iter().map(|&place| &sought[place]).collect();
            let words = queries.len() * (codes.rows() - start) * codes.bytes.div_ceil(8);
            if words == 0 {
                continue;
            }
            let shares =
                in_parallel(start..codes.rows(), thread_count(words, self.row_threads), |share| {
                    let mut branches: Vec<_> =
                        places.iter().map(|&place| nearest[place].branch()).collect();
                    whole::scan(kernel, codes, &queries, &mut branches, share, work)
                        .map(|()| branches)
                })?;
            for branches in shares {
                places
                    .iter()
                    .zip(branches)
                    .for_each(|(&place, branch)| nearest[place].merge(branch));
            }
        }
        Ok(())
    }

    fn search_sliced(
        &self,
        codes: &Codes,
        vectors: &[&[u8]],
        walked: &[bool],
        nearest: &mut [Nearest],
    ) -> Result<(), Error> {
        let tables = codes.tables.current();
        let covered = tables.as_ref().map_or(0, |tables| tables.rows()).min(codes.rows());
        let word_cost = Cost::of_scanned_word(
            codes.rows() * codes.bytes.div_ceil(8),
            vectors.len(),
            self.row_threads,
        );
        // Those that the graph or the tables have answered need only the rows that came later.
        let [mut linked, mut answered, mut open] = std::array::from_fn(|_| Group::default());
        for (index, (vector, nearest)) in vectors.iter().zip(&*nearest).enumerate() {
            let mut comparison =
                Comparison::new(codes, vector, self.settings.metric, nearest.branch());
            let group = match &tables {
                _ if walked[index] => &mut linked,
                Some(tables) if tables.search(self.request.kernel, &mut comparison, word_cost) => {
                    &mut answered
                }
                _ => &mut open,
            };
            group.indexes.push(index);
            group.comparisons.push(comparison);
        }
        for (mut group, start) in [(linked, codes.linked_rows()), (answered, covered), (open, 0)] {
            self.scan(&mut group.comparisons, start..codes.rows())?;
            for (index, comparison) in group.indexes.into_iter().zip(group.comparisons) {
                if !walked[index] {
                    codes.tables.note_scan(&comparison, codes.rows() - covered, word_cost);
                }
                nearest[index].merge(comparison.nearest);
            }
        }
        Ok(())
    }

    fn scan(&self, comparisons: &mut [Comparison], rows: Range<usize>) -> Result<(), Error> {
        let Request { kernel, work, .. } = self.request;
        let words: usize = comparisons.iter().map(|comparison| comparison.query.len()).sum();
        match thread_count(words * rows.len(), self.row_threads) {
            _ if words == 0 => Ok(()),
            1 => scan(kernel, comparisons, rows, work),
            threads => {
                let shares = in_parallel(rows, threads, |share| {
                    let mut branches: Vec<_> = comparisons.iter().map(Comparison::branch).collect();
                    scan(kernel, &mut branches, share, work).map(|()| branches)
                })?;
                for branches in shares {
                    comparisons
                        .iter_mut()
                        .zip(branches)
                        .for_each(|(whole, branch)| whole.merge(branch));
                }
                Ok(())
            }
        }
    }
}

#[derive(Default)]
struct Group<'a> {
    /// The place of each among the queries.
    indexes: Vec<usize>,
    comparisons: Vec<Comparison<'a>>,
}

pub fn thread_count(words: usize, max_threads: usize) -> usize {
    (words / WORDS_PER_THREAD).clamp(1, max_threads)
}
