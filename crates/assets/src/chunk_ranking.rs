//! Ranks assets by their simprints.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::{HashMap, HashMapExt};
use iscc_kit_hamming::Error;
use iscc_kit_hamming::scanning::{Codes, Reader, Sweep, thread_count};
use iscc_kit_work::{Work, in_parallel};

use crate::mirror::{Mirror, slot_at};
use crate::probe::{Probe, similarity};
use crate::query::{Query, Ranked, SimprintQuery, keep_best};

/// The pairs of a queried simprint and a chunk near it, for one type.
const MAX_HITS: usize = 8_000_000;
/// Threads that counted each hit together would wait for one another.
const HITS_COUNTED_AT_ONCE: usize = 1000;
const ROUNDING: f64 = 1e-14;

/// Sorted, an asset's hits stand together, and the nearest chunk leads those of each simprint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    slot: u32,
    /// Its place among the distinct simprints of the query.
    simprint: u32,
    distance: u32,
    pub row: u32,
}

/// What the simprints of one type have found.
pub struct TypeRanking<'a> {
    pub asked: &'a SimprintQuery,
    pub codes: &'a Codes,
    query: &'a Query,
    /// Each distinct simprint, with its places in the query.
    distinct: Vec<(&'a [u8], Vec<usize>)>,
    hits: Vec<Hit>,
    /// For each row that was hit, the number of assets that hold its simprint.
    frequencies: HashMap<u32, u32>,
    asset_count: f64,
    /// Of each distinct simprint, times its places.
    weights: Vec<f64>,
    total_weight: f64,
}

impl<'a> TypeRanking<'a> {
    /// `None` if the mirror has no such simprints.
    pub fn new(
        mirror: &'a Mirror,
        query: &'a Query,
        asked: &'a SimprintQuery,
        asset_count: u64,
        work: &Work,
    ) -> Result<Option<Self>, Error> {
        let codes = mirror.simprints.get(&asked.type_name);
        let Some(codes) = codes.filter(|codes| codes.bytes == asked.bytes) else { return Ok(None) };
        let mut places = BTreeMap::<_, Vec<_>>::new();
        for (place, simprint) in asked.simprints.chunks_exact(asked.bytes).enumerate() {
            places.entry(simprint).or_default().push(place);
        }
        let mut ranking = Self {
            asked,
            codes,
            query,
            distinct: places.into_iter().collect(),
            hits: Vec::new(),
            frequencies: HashMap::new(),
            asset_count: asset_count as f64,
            weights: Vec::new(),
            total_weight: 0.0,
        };
        ranking.hits = ranking.find(mirror, work)?;
        ranking.weigh();
        if !query.exact {
            ranking.hits.dedup_by_key(|hit| (hit.slot, hit.simprint));
        }
        Ok(Some(ranking))
    }

    fn find(&self, mirror: &Mirror, work: &Work) -> Result<Vec<Hit>, Error> {
        let Self { codes, query, .. } = *self;
        let threshold = if query.exact { 1.0 } else { query.simprint_threshold };
        let probes: Vec<_> =
            self.distinct.iter().map(|(bits, _)| Probe::new(codes, bits, threshold)).collect();
        let words = probes.iter().map(|probe| probe.words(codes)).sum();
        let threads = thread_count(words, work.max_threads());
        let too_many = || {
            let cause = format!("the simprints have more than {MAX_HITS} matching chunks");
            Error::TooLarge(format!("{cause}; search with fewer simprints, or raise the threshold"))
        };
        let found = AtomicUsize::new(0);
        let shares = in_parallel(0..codes.rows(), threads, |share| {
            let (mut hits, asked) = (Vec::new(), probes.iter().map(Probe::asked).collect());
            Sweep::new(query.kernel, codes, asked).run(share, work, |hit| {
                let slot = slot_at(codes, hit.row);
                if mirror.is_live(slot) {
                    let (simprint, row) = (hit.query as u32, hit.row as u32);
                    hits.push(Hit { slot: slot as u32, simprint, distance: hit.distance, row });
                    if hits.len().is_multiple_of(HITS_COUNTED_AT_ONCE)
                        && found.fetch_add(HITS_COUNTED_AT_ONCE, Relaxed) >= MAX_HITS
                    {
                        return Err(too_many());
                    }
                }
                Ok(probes[hit.query].limit)
            })?;
            Ok::<_, Error>(hits)
        })?;
        let mut hits = shares.concat();
        if hits.len() > MAX_HITS {
            return Err(too_many());
        }
        hits.sort_unstable();
        Ok(hits)
    }

    /// Every holder of a simprint that was hit is hit too, so the hits tell all frequencies.
    fn weigh(&mut self) {
        let mut rows: Vec<_> = self.hits.iter().map(|hit| hit.row as usize).collect();
        rows.sort_unstable();
        rows.dedup();
        let mut holders = HashMap::<Vec<u8>, (u32, Option<usize>)>::new();
        let mut reader = Reader::new(self.codes);
        for &row in &rows {
            let (count, last) = holders.entry(reader.vector(row)).or_default();
            let slot = Some(slot_at(self.codes, row));
            *count += u32::from(std::mem::replace(last, slot) != slot);
        }
        let frequency = |simprint: &[u8]| holders.get(simprint).map_or(0, |&(count, _)| count);
        self.frequencies =
            rows.iter().map(|&row| (row as u32, frequency(&reader.vector(row)))).collect();
        self.weights = (self.distinct.iter())
            .map(|(simprint, places)| places.len() as f64 * self.weight(frequency(simprint)))
            .collect();
        self.total_weight = self.weights.iter().sum();
    }

    fn weight(&self, frequency: u32) -> f64 {
        (1.0 + self.asset_count / f64::from(1 + frequency)).ln()
    }

    pub fn queried(&self) -> usize {
        self.asked.simprints.len() / self.asked.bytes
    }

    pub fn frequency(&self, hit: &Hit) -> u32 {
        self.frequencies[&hit.row]
    }

    pub fn similarity(&self, hit: &Hit) -> f64 {
        similarity(hit.distance, 8 * self.codes.bytes as u32)
    }

    pub fn hits_of(&self, slot: usize) -> &[Hit] {
        let first_from = |slot: usize| self.hits.partition_point(|hit| (hit.slot as usize) < slot);
        &self.hits[first_from(slot)..first_from(slot + 1)]
    }

    /// An asset's hits in the order of the query, each with the simprint that was asked for.
    pub fn in_query_order(&self, hits: &[Hit]) -> Vec<(&'a [u8], Hit)> {
        let mut placed = Vec::new();
        for &hit in hits {
            let (simprint, places) = &self.distinct[hit.simprint as usize];
            let places = if self.query.exact { &places[..1] } else { places };
            placed.extend(places.iter().map(|&place| (place, hit, *simprint)));
        }
        placed.sort_unstable();
        placed.into_iter().map(|(_, hit, simprint)| (simprint, hit)).collect()
    }

    /// Of one asset. `None` if it does not have the type.
    pub fn score(&self, hits: &[Hit]) -> Option<f64> {
        match hits {
            [] => None,
            _ if self.query.exact => {
                Some(self.exact_score(hits)).filter(|&score| score >= self.query.simprint_threshold)
            }
            _ => Some(self.weighted_score(hits)),
        }
    }

    /// Arranged so that no rounding is left where all chunks are equally near, or all simprints match.
    fn weighted_score(&self, hits: &[Hit]) -> f64 {
        let best = hits.iter().map(|hit| self.similarity(hit)).fold(0.0, f64::max);
        let (mut shortfall, mut of_stored, mut of_matched) = (0.0, 0.0, 0.0);
        for hit in hits {
            let places = self.distinct[hit.simprint as usize].1.len() as f64;
            let weight = places * self.weight(self.frequency(hit));
            shortfall += weight * (best - self.similarity(hit));
            of_stored += weight;
            of_matched += self.weights[hit.simprint as usize];
        }
        let coverage = of_stored / (of_stored + (self.total_weight - of_matched));
        (best - shortfall / of_stored) * coverage
    }

    fn exact_score(&self, hits: &[Hit]) -> f64 {
        let rarities: Vec<_> = (hits.chunk_by(|a, b| a.simprint == b.simprint))
            .map(|equal| 1.0 / f64::from(self.frequency(&equal[0])))
            .collect();
        let least = rarities.iter().copied().fold(1.0, f64::min);
        let span = rarities.iter().copied().fold(0.0, f64::max) - least;
        let scaled = |rarity: &f64| if span > 0.0 { (rarity - least) / span } else { 1.0 };
        let matched = rarities.len() as f64;
        let quality = rarities.iter().map(scaled).sum::<f64>() / matched;
        matched / self.queried() as f64 * quality
    }
}

pub fn best(mirror: &Mirror, query: &Query, types: &[TypeRanking]) -> Vec<Ranked> {
    let mut scores = Vec::new();
    for ranking in types {
        let by_asset = ranking.hits.chunk_by(|a, b| a.slot == b.slot);
        scores.extend(by_asset.filter_map(|hits| Some((hits[0].slot, ranking.score(hits)?))));
    }
    scores.sort_by_key(|&(slot, _)| slot);
    let ranked = scores.chunk_by(|a, b| a.0 == b.0).map(|of_asset| {
        let (slot, sum) = (of_asset[0].0 as usize, of_asset.iter().map(|pair| pair.1).sum::<f64>());
        Ranked { score: sum / of_asset.len() as f64, id: mirror.id(slot), slot }
    });
    let mut ranked: Vec<_> = ranked.filter(|asset| Some(asset.id) != query.excluded).collect();
    // Scores that only rounding sets apart are equal, and so are ordered by ID.
    ranked.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
    for tied in ranked.chunk_by_mut(|a, b| a.score - b.score < ROUNDING) {
        let score = tied[0].score;
        tied.iter_mut().for_each(|asset| asset.score = score);
    }
    keep_best(&mut ranked, query.limit);
    ranked
}
