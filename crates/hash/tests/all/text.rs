//! Text normalization and digests equal iscc-lib's.

use iscc_kit_hash::meta::{self, Extra};
use iscc_kit_hash::{Platform, selftest, text};
use iscc_kit_work::Work;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{config, digest_of, noise};

/// Characters whose result depends on their neighbours, and others of each UTF-8 length.
const AWKWARD: &str = "ΣΣσςΑα'.:\u{ad}\u{345}ʰ aA1\n\u{301}\u{323}İẞﬁ½㍿ﷺ\u{1100}\u{1161}\u{11a8}가각ㄱㅏ\
    ｶﾞﾟか゛\u{3099}\u{b47}\u{b3e}ำ¨Åя東𐐀𝐀🩷\u{16d63}\u{16d67}\u{200d}\u{1c}";

fn awkward_text(length: usize) -> impl Strategy<Value = String> {
    let character =
        prop_oneof![9 => select(AWKWARD.chars().collect::<Vec<_>>()), 1 => any::<char>()];
    vec(character, 0..length).prop_map(String::from_iter)
}

#[test]
fn every_character_collapses_as_in_the_reference() {
    let characters: Vec<char> = ('\0'..=char::MAX).collect();
    let contexts =
        [("", ""), ("aΣ", " "), (" ", "Σ "), ("aΣ", "a"), ("\u{1100}", "\u{1161}"), ("가", "ﾞ")];
    for (before, after) in contexts {
        // Above this lie only ideographs, tags and private use, which the first context covers.
        let last = if before.is_empty() { char::MAX } else { '\u{1ffff}' };
        for page in characters.chunks(256).take_while(|page| page[0] <= last) {
            let sample: String =
                page.iter().map(|middle| format!("{before}{middle}{after}")).collect();
            assert_eq!(
                text::collapse(&sample),
                iscc_lib::text_collapse(&sample),
                "from {:?}",
                page[0]
            );
        }
    }
}

proptest! {
    #![proptest_config(config(5000))]

    #[test]
    fn short_text_equals_the_reference(sample in awkward_text(120)) {
        prop_assert_eq!(text::collapse(&sample), iscc_lib::text_collapse(&sample));
        for platform in Platform::supported() {
            prop_assert!(selftest::agrees_on_text(platform, &sample, &Work::new(None)), "{:?}", platform);
        }
    }

    #[test]
    fn the_meta_digest_equals_the_reference(name in "[a-zÄя東𐐀]{1,20}", description in "[a-z ü.]{0,40}") {
        let theirs = iscc_lib::gen_meta_code_v0(&name, Some(&description), None, 256).unwrap();
        let extra = Extra::Text(theirs.description.as_deref().unwrap_or(""));
        prop_assert_eq!(meta::hash(&name, extra), digest_of(&theirs.iscc));
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn long_text_equals_the_reference_on_any_threads(
        words in vec(prop_oneof![awkward_text(6), "[a-zA-Z ,]{1,12}"], 1..60),
        count in 0..40_000usize,
        gap in prop_oneof![Just(0), 0..70_000usize],
        seed: u64,
        threads in 1..5usize,
    ) {
        let word = |pick: u8| words[usize::from(pick) % words.len()].as_str();
        let half: String = noise(seed, count / 2).into_iter().map(word).collect();
        // A long run that collapses to nothing leaves pieces shorter than a window.
        let sample = format!("{half}{}x{}{half}", ".".repeat(gap), " ".repeat(gap));
        prop_assert!(text::collapse(&sample) == iscc_lib::text_collapse(&sample));
        for platform in Platform::supported() {
            prop_assert!(selftest::agrees_on_text(platform, &sample, &Work::new(Some(threads))));
        }
    }
}

#[test]
fn a_long_run_of_composing_characters_equals_the_reference() {
    let sample = format!("\u{1100}{}", "\u{1161}\u{11a8}ﾞ".repeat(30_000));
    assert!(selftest::agrees_on_text(Platform::chosen(), &sample, &Work::new(Some(2))));
}
