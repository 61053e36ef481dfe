//! Reading a document, and changing one at random.

use std::io::Cursor;

use iscc_kit_media::document::{Document, Settings, extract};
use iscc_kit_media::{Error, sniff};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

pub fn fuzz_config(usual_cases: u32) -> Config {
    Config {
        cases: std::env::var("FUZZ_CASES").map_or(usual_cases, |count| count.parse().unwrap()),
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn read(file: &[u8]) -> Result<Document, Error> {
    let settings =
        Settings { max_bytes: 1 << 20, max_xml_depth: 20, encoding: None, is_cancelled: &|| false };
    let mut file = Cursor::new(file);
    let format = sniff(&mut file, "")?.format;
    extract(&mut file, format, &settings)
}

/// Where, how many bytes go, and what comes: a byte, or a copy of some others.
pub type Edit = (Index, usize, Result<u8, (Index, usize)>);

pub fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let byte = prop_oneof![any::<u8>(), b'0'..=b'9', select(&b"\0\xff<>/\\{}&;%#-"[..])];
    let new = prop_oneof![byte.prop_map(Ok), (any::<Index>(), 0..40usize).prop_map(Err)];
    vec((any::<Index>(), prop_oneof![Just(1), 0..4usize], new), 1..4)
}

pub fn apply(bytes: &mut Vec<u8>, edits: Vec<Edit>) {
    for (place, gone, new) in edits {
        let span = |start: Index, size: usize| {
            let start = start.index(bytes.len() + 1);
            start..bytes.len().min(start + size)
        };
        let new =
            new.map_or_else(|(start, size)| bytes[span(start, size)].to_vec(), |byte| vec![byte]);
        bytes.splice(span(place, gone), new);
    }
}
