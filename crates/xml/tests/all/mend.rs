//! Any damage is mended into well-formed XML. `FUZZ_CASES` sets how many texts are tried.

use iscc_kit_xml::{Tree, mend};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const SOUND: &str = r#"<?xml version="1.0"?><!-- a --><x:a xmlns:x="urn:x" b="é &amp;">
<x:c d='1' x:e="2">text &#233; <![CDATA[<&]]></x:c><meta f="3"/><?g h?><x:c><i>j</i></x:c></x:a>"#;
const PIECES: [&str; 26] = [
    "<",
    ">",
    "&",
    ";",
    "\"",
    "'",
    "=",
    "/",
    ":",
    " ",
    "é",
    "\0",
    "--",
    "]]>",
    "<!--",
    "<?",
    "?>",
    "&#0;",
    "&#x1;",
    "&nbsp;",
    "<y:k>",
    "</x:c>",
    "</x:a>",
    "<x:a>",
    " d=4",
    "<!DOCTYPE a [<!ENTITY amp2 '<'>]>",
];

#[test]
fn sound_xml_says_the_same_afterwards() {
    let content = |text: &str| {
        let tree = Tree::strict(text, 99).unwrap();
        let nodes = tree.root().descendants().map(|node| {
            let values: Vec<_> = node.attributes().map(|found| (found.name, found.value)).collect();
            format!("{} {} {values:?} {}", node.namespace(), node.name(), node.text())
        });
        nodes.collect::<Vec<_>>()
    };
    assert_eq!(content(&mend(SOUND, &[]).unwrap()), content(SOUND));
}

#[test]
fn damaged_xml_becomes_well_formed() {
    let cases = std::env::var("FUZZ_CASES").map_or(20_000, |count| count.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        ..Config::default()
    };
    let damage = vec((any::<Index>(), 0..4usize, select(&PIECES[..])), 1..6);
    let outcome = TestRunner::new(config).run(&(damage, any::<Index>()), |(damage, end)| {
        let mut text: Vec<_> = SOUND.chars().collect();
        for (place, removed, inserted) in damage {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + removed), inserted.chars());
        }
        text.truncate(end.index(4 * text.len()));
        let text = String::from_iter(text);
        let mended = mend(&text, &[]).unwrap();
        // A text without any element cannot become a document.
        let with_root = format!("{mended}<root/>");
        let flaw =
            Tree::strict(&mended, 99).err().filter(|_| Tree::strict(&with_root, 99).is_err());
        prop_assert_eq!(flaw, None, "{:?} became {:?}", text, mended);
        Ok(())
    });
    outcome.unwrap();
}
