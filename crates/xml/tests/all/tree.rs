//! A strict tree is compared with roxmltree's, on documents with random damage. `FUZZ_CASES` sets how
//! many are tried.

use std::cell::Cell;

use iscc_kit_xml::{Error, Node, Tree, walk};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const PROLOGS: [&str; 5] = [
    "",
    "\u{feff}",
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n",
    "\u{feff}<?xml version='1.0'?><!-- a --><!DOCTYPE a SYSTEM \"a.dtd\">",
    "\n<?xpacket begin=\"\u{feff}\"?>\n",
];
const BODIES: [&str; 3] = [
    "<a/>\n<?end?>",
    "<p:a xmlns:p='urn:p&amp;' xmlns:q=\"urn:q\" p:b = '1' q:b=\"&lt;\t2&#10;\" b='>'><q:c xml:lang='de'/></p:a >",
    "<é xmlns='urn:d'>x\r\n&amp;&#x41;<![CDATA[<&>]]>y<!-- c --><?pi a?><b xmlns=''>z<c-1.d/></b> </é>",
];
const INSERTED: [&str; 30] = [
    "",
    "<",
    ">",
    "/",
    "&",
    ";",
    "'",
    "\"",
    "=",
    " ",
    "\r",
    "-",
    "]]>",
    "1",
    "p",
    "q",
    "é",
    "×",
    "\u{1}",
    "\u{ffff}",
    "&#1;",
    "&nbsp;",
    "<b/>",
    "</b>",
    " b='2'",
    " r:b=''",
    "<!---->",
    "<?xml version='1.0'?>",
    "<?XML a?>",
    "<![CDATA[]]>",
];

/// It keeps a carriage return beside a reference, and takes a name with an empty prefix.
const MISREAD_BY_ROXMLTREE: [&str; 6] = ["\r&", ";\r", "<:", "/:", " :", "\r:"];

fn ours(node: Node) -> String {
    if !node.is_element() {
        return if node.is_remark() { "!".into() } else { node.text() };
    }
    let attributes = node.attributes().map(|it| (it.namespace, it.name, it.value, it.range));
    let own = (node.namespace(), node.name(), node.range(), attributes.collect::<Vec<_>>());
    let children: String = node.children().map(ours).collect();
    format!("{own:?}{:?}[{children}]", node.namespace_of("q"))
}

fn theirs(node: roxmltree::Node) -> String {
    if !node.is_element() {
        return if node.is_text() { node.text().unwrap().into() } else { "!".into() };
    }
    let attributes = node
        .attributes()
        .map(|it| (it.namespace().unwrap_or(""), it.name(), it.value(), it.range()));
    let (tag, attributes) = (node.tag_name(), attributes.collect::<Vec<_>>());
    let own = (tag.namespace().unwrap_or(""), tag.name(), node.range(), attributes);
    let children: String = node.children().map(theirs).collect();
    format!("{own:?}{:?}[{children}]", node.lookup_namespace_uri(Some("q")))
}

#[test]
fn a_strict_tree_is_that_of_another_parser() {
    let cases = std::env::var("FUZZ_CASES").map_or(50_000, |count| count.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        max_global_rejects: cases,
        ..Config::default()
    };
    let damage = vec((any::<Index>(), 0..3usize, select(&INSERTED)), 0..4);
    let accepted = Cell::new(0);
    let inputs = (select(&PROLOGS), select(&BODIES), damage);
    let outcome = TestRunner::new(config).run(&inputs, |(prolog, body, damage)| {
        let mut body: Vec<char> = body.chars().collect();
        for (place, removed, inserted) in damage {
            let start = place.index(body.len() + 1);
            body.splice(start..body.len().min(start + removed), inserted.chars());
        }
        let text: String = prolog.chars().chain(body).collect();
        prop_assume!(!MISREAD_BY_ROXMLTREE.iter().any(|part| text.contains(part)));
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let expected = roxmltree::Document::parse_with_options(&text, options);
        let expected = expected.ok().map(|document| theirs(document.root_element()));
        let strict = Tree::strict(&text, 9).ok().map(|tree| ours(tree.root()));
        let lenient = Tree::lenient(&text, 9).ok().map(|tree| ours(tree.root()));
        prop_assert_eq!(lenient.is_some(), walk(&text, 9, &mut |_| {}).is_ok());
        prop_assert_eq!(&strict, &expected, "{:?}", text);
        prop_assert!(strict.is_none() || strict == lenient);
        accepted.set(accepted.get() + u32::from(strict.is_some()));
        Ok(())
    });
    outcome.unwrap();
    assert!((cases / 5..cases / 2).contains(&accepted.get()), "{accepted:?}");
}

#[test]
fn a_flaw_is_named_with_its_line() {
    let text = "<a>\n<p:b/></a>";
    let expected = Error::Malformed("the undeclared prefix \"p\", in line 2".into());
    assert_eq!(Tree::strict(text, 9).err(), Some(expected));
    assert_eq!(Tree::lenient(text, 9).unwrap().root().elements().next().unwrap().name(), "b");
}

#[test]
fn limits_are_named() {
    assert_eq!(Tree::strict(&"<a>".repeat(10), 9).err(), Some(Error::TooDeep(9)));
    let many = format!("<a>{}</a>", "<b/>".repeat(4_000_000));
    assert_eq!(Tree::lenient(&many, 9).err(), Some(Error::TooManyNodes(4_000_000)));
}
