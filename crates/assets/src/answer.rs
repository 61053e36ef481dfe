//! Runs queries on a mirror, and writes the matches of each as the JSON of the library's result.

use std::fmt::Write;

use data_encoding::{BASE32_NOPAD, BASE64URL_NOPAD};
use iscc_kit_hamming::Error;
use iscc_kit_work::Work;

use crate::AssetError;
use crate::chunk_ranking::{self, TypeRanking};
use crate::content_ranking::ContentRanking;
use crate::json::json_string;
use crate::mirror::{Mirror, place_at};
use crate::pass::{Explanation, Ranking, best_of_each};
use crate::query::{Query, Ranked};
use crate::record::{Record, unit_type_name};
use crate::unit_ranking::UnitRanking;

const MAX_ANSWER_BYTES: usize = 128 << 20;

/// The index that a mirror is of, or of which it holds a part.
pub struct Source<F> {
    pub realm: u8,
    pub asset_count: u64,
    /// Gives the JSON of an asset's metadata, or an empty string, by its serial number.
    pub metadata: F,
}

/// The answer of an index of `asset_count` assets, of which `records` hold all that can match.
pub fn rank_records(
    records: &[u8],
    realm: u8,
    asset_count: u64,
    query: &Query,
    work: &Work,
) -> Result<String, AssetError> {
    let (records, mut mirror) = (Record::read_all(records)?, Mirror::default());
    for (slot, record) in records.iter().enumerate() {
        mirror.push(slot as u64, record.id, record.units);
        if !record.simprints.iter().all(|list| mirror.push_simprints(slot, list)) {
            return Err(Error::Invalid("simprints of one type differ in length".into()).into());
        }
    }
    let metadata = |serial: u64| Ok(records[serial as usize].metadata.to_owned());
    let source = Source { realm, asset_count, metadata };
    answers(&mirror, std::slice::from_ref(query), &source, work)?.swap_remove(0)
}

/// The queries share one pass over the units. Where their answers grow large, only the first get one.
pub fn answers<'a, F: Fn(u64) -> Result<String, AssetError>>(
    mirror: &'a Mirror,
    queries: &'a [Query],
    source: &Source<F>,
    work: &Work,
) -> Result<Vec<Result<String, AssetError>>, Error> {
    let ranking = |query: &'a Query| -> Box<dyn Ranking + 'a> {
        match &query.content {
            Some(rule) => Box::new(ContentRanking::new(mirror, query, rule)),
            None => Box::new(UnitRanking::new(mirror, query)),
        }
    };
    let rankings: Vec<_> = queries.iter().map(ranking).collect();
    let (mut answers, mut bytes) = (Vec::new(), 0);
    for (ranking, best) in rankings.iter().zip(best_of_each(mirror, &rankings, work)?) {
        let answer = answer(mirror, &**ranking, best, source, work);
        bytes += answer.as_ref().map_or(0, String::len);
        answers.push(answer);
        if bytes > MAX_ANSWER_BYTES {
            break;
        }
    }
    Ok(answers)
}

fn answer<F: Fn(u64) -> Result<String, AssetError>>(
    mirror: &Mirror,
    ranking: &dyn Ranking,
    best: Vec<Ranked>,
    source: &Source<F>,
    work: &Work,
) -> Result<String, AssetError> {
    let query = ranking.query();
    let mut types = Vec::new();
    for asked in &query.simprints {
        types.extend(TypeRanking::new(mirror, query, asked, source.asset_count, work)?);
    }
    let mut json = Json(String::from(r#"{"globalMatches":["#));
    for asset in best {
        let Explanation { score, types, view } = ranking.explain(asset);
        json.open_match(source.realm, Ranked { score, ..asset }, view);
        for (unit_type, score) in types {
            json.item(format_args!(r#""{}":{score}"#, unit_type_name(unit_type)));
        }
        json.close_match(&(source.metadata)(mirror.serial(asset.slot))?)?;
    }
    json.0 += r#"],"chunkMatches":["#;
    for asset in chunk_ranking::best(mirror, query, &types) {
        json.open_match(source.realm, asset, None);
        types.iter().for_each(|ranking| json.simprint_type(ranking, asset.slot));
        json.close_match(&(source.metadata)(mirror.serial(asset.slot))?)?;
    }
    Ok(json.0 + "]}")
}

struct Json(String);

impl Json {
    /// Writes the next member of the list or the object that is open.
    fn item(&mut self, text: std::fmt::Arguments) {
        if !self.0.ends_with(['[', '{']) {
            self.0.push(',');
        }
        self.0.write_fmt(text).expect("a string takes any text");
    }

    /// `view` is its place among those of the query.
    fn open_match(&mut self, realm: u8, Ranked { score, id, .. }: Ranked, view: Option<usize>) {
        let id = BASE32_NOPAD.encode(&[&[0x60 | realm, 0x10][..], &id.to_be_bytes()].concat());
        self.item(format_args!(r#"{{"isccId":"ISCC:{id}","score":{score}"#));
        if let Some(view) = view {
            self.item(format_args!(r#""view":{view}"#));
        }
        self.0 += r#","types":{"#;
    }

    fn close_match(&mut self, metadata: &str) -> Result<(), Error> {
        self.0.push('}');
        if !matches!(metadata, "" | "{}") {
            self.item(format_args!(r#""metadata":{metadata}"#));
        }
        self.0.push('}');
        if self.0.len() > MAX_ANSWER_BYTES {
            let mib = MAX_ANSWER_BYTES >> 20;
            return Err(Error::TooLarge(format!(
                "the search results exceed {mib} MiB; ask for fewer with a lower limit"
            )));
        }
        Ok(())
    }

    fn simprint_type(&mut self, ranking: &TypeRanking, slot: usize) {
        let hits = ranking.hits_of(slot);
        let Some(score) = ranking.score(hits) else { return };
        let chunks = ranking.in_query_order(hits);
        let (name, matches, queried) =
            (json_string(&ranking.asked.type_name), chunks.len(), ranking.queried());
        self.item(format_args!(
            r#"{name}:{{"score":{score},"matches":{matches},"queried":{queried},"chunks":["#
        ));
        for (asked, hit) in chunks {
            let asked = BASE64URL_NOPAD.encode(asked);
            let stored = BASE64URL_NOPAD.encode(&ranking.codes.vector(hit.row as usize));
            let (score, freq) = (ranking.similarity(&hit), ranking.frequency(&hit));
            let (offset, size) = place_at(ranking.codes, hit.row as usize);
            self.item(format_args!(r#"{{"query":"{asked}","match":"{stored}","score":{score}"#));
            self.item(format_args!(r#""freq":{freq},"offset":{offset},"size":{size}}}"#));
        }
        self.0 += "]}";
    }
}
