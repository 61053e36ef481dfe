//! DOC, XLS and PPT give their text, and no change to one makes a parser panic.

use std::io::Cursor;

use iscc_kit_media::document::{Settings, extract};
use iscc_kit_media::{Error, Format};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{apply, edits, fuzz_config, read};
use crate::office97_samples::{
    Streams, compound_file, excel, locked_workbooks, old_workbook, powerpoint, word, word_95,
};

fn samples() -> Vec<Streams> {
    let usual = [word(), excel(), powerpoint(&compound_file(&excel()))];
    usual.into_iter().chain([word_95(), excel_95()]).chain(locked_workbooks()).collect()
}

fn excel_95() -> Streams {
    vec![("Book".into(), old_workbook(0x809))]
}

fn words_of(streams: &Streams) -> String {
    let document = read(&compound_file(streams)).unwrap();
    assert_eq!((document.findings.warnings, document.findings.damage), (vec![], None));
    document.text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn word_with_object(streams: Streams) -> Streams {
    let inner = streams.into_iter().map(|(name, bytes)| (format!("ObjectPool/_1/{name}"), bytes));
    word().into_iter().chain(inner).collect()
}

const WORD_TEXT: &str = "iv) Item Result kept Note";
const EXCEL_TEXT: &str = "Sheet Shared 1,234.50 7 Formula Box";

#[test]
fn word_shows_labels_and_field_results_but_nothing_deleted() {
    assert_eq!(words_of(&word()), WORD_TEXT);
}

#[test]
fn excel_shows_cells_in_order_and_as_formatted() {
    assert_eq!(words_of(&excel()), EXCEL_TEXT);
}

#[test]
fn powerpoint_shows_a_slide_and_its_object() {
    let streams = powerpoint(&compound_file(&excel()));
    assert_eq!(words_of(&streams), format!("Title Shape Grouped {EXCEL_TEXT}"));
}

#[test]
fn the_title_is_read_and_a_custom_name_comes_before_it() {
    let name_of = |streams: &[_]| read(&compound_file(streams)).unwrap().metadata.name.unwrap();
    let mut streams = word();
    assert_eq!(name_of(&streams), "Custom");
    streams.retain(|(name, _)| !name.contains("DocumentSummary"));
    assert_eq!(name_of(&streams), "Café");
}

#[test]
fn an_embedded_workbook_is_read() {
    assert_eq!(words_of(&word_with_object(excel())), format!("{WORD_TEXT} _1.xls {EXCEL_TEXT}"));
}

#[test]
fn a_part_that_is_passed_over_is_named_with_its_type() {
    let mail = b"Subject: a\r\nMIME-Version: 1.0\r\n\r\nb";
    for (stream, bytes, kind) in [
        ("CONTENTS", &b"%PDF-1.4\n"[..], "application/pdf"),
        ("CONTENTS", mail, "e-mail"),
        ("VisioDocument", b"", "Visio"),
        ("Workbook", b"", "header of an Excel workbook"),
    ] {
        let file = compound_file(&word_with_object(vec![(stream.into(), bytes.into())]));
        let findings = read(&file).unwrap().findings;
        assert!(findings.warnings[0].contains("_1.") && findings.warnings[0].contains(kind));
        assert_eq!(findings.damage, None);
    }
}

#[test]
fn nesting_is_bounded() {
    let streams = (0..8).fold(excel(), |inner, _| word_with_object(inner));
    let warnings = read(&compound_file(&streams)).unwrap().findings.warnings;
    assert!(warnings[0].contains("nested too deeply"));
}

#[test]
fn an_object_unpacks_only_to_the_limit() {
    let file = compound_file(&powerpoint(&vec![0; 4 << 20]));
    assert!(matches!(read(&file), Err(Error::TooLarge(_))));
}

#[test]
fn an_encrypted_document_is_refused() {
    let mut streams = word();
    streams[0].1[11] |= 1;
    assert!(matches!(read(&compound_file(&streams)), Err(Error::Encrypted(_))));
}

#[test]
fn a_workbook_without_its_end_keeps_its_text_and_is_damaged() {
    let mut streams = excel();
    let workbook = &mut streams[0].1;
    workbook.truncate(workbook.len() - 4);
    let document = read(&compound_file(&streams)).unwrap();
    assert!(document.text.contains("Formula") && document.findings.damage.is_some());
}

#[test]
fn a_file_that_is_cut_short_never_gives_other_text_silently() {
    for file in samples().iter().map(|streams| compound_file(streams)) {
        let whole = read(&file).unwrap().text;
        for size in (0..file.len()).step_by(37) {
            if let Ok(document) = read(&file[..size]) {
                assert!(size == 0 || document.text == whole || document.findings.damage.is_some());
            }
        }
    }
}

#[test]
fn older_versions_give_their_text_as_it_is_stored() {
    assert_eq!(words_of(&word_95()), "Café");
    assert_eq!(words_of(&excel_95()), "Old 2.0");
    let settings =
        Settings { max_bytes: 1 << 20, max_xml_depth: 20, encoding: None, is_cancelled: &|| false };
    let excel_4 = extract(&mut Cursor::new(old_workbook(0x409)), Format::Office97, &settings);
    assert_eq!(excel_4.unwrap().text, "Old\n2.0\n");
}

#[test]
fn only_the_built_in_password_of_excel_opens_a_workbook() {
    const IN_THE_PROOF: usize = 64;
    for mut streams in locked_workbooks() {
        assert_eq!(words_of(&streams), "Locked");
        streams[0].1[IN_THE_PROOF] ^= 1;
        assert!(matches!(read(&compound_file(&streams)), Err(Error::Encrypted(_))));
    }
}

#[test]
fn an_object_in_rtf_is_named_unless_it_is_a_formula() {
    let file = br"{\rtf1{\object{\*\objclass Equation.3}}{\object{\*\objclass Excel.Sheet.8}}a}";
    let warnings = read(file).unwrap().findings.warnings;
    assert!(matches!(&warnings[..], [warning] if warning.contains("Excel.Sheet.8")));
}

#[test]
fn reading_stops_when_it_is_cancelled() {
    let settings =
        Settings { max_bytes: 1 << 20, max_xml_depth: 20, encoding: None, is_cancelled: &|| true };
    let outcome = extract(&mut Cursor::new(compound_file(&word())), Format::Office97, &settings);
    assert!(matches!(outcome, Err(Error::Read(_))));
}

proptest! {
    #![proptest_config(fuzz_config(20_000))]

    #[test]
    fn a_changed_stream_gives_text_or_an_error(mut streams in select(samples()), stream: Index, edits in edits()) {
        apply(&mut stream.get_mut(&mut streams).1, edits);
        prop_assert!(read(&compound_file(&streams)).map_or(0, |document| document.text.len()) < 20_000);
    }

    #[test]
    fn a_changed_compound_file_gives_text_or_an_error(
        mut file in select(samples().iter().map(|streams| compound_file(streams)).collect::<Vec<_>>()),
        edits in edits(),
    ) {
        apply(&mut file, edits);
        prop_assert!(read(&file).map_or(0, |document| document.text.len()) < 20_000);
    }
}
