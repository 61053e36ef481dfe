//! No document, however it is changed, makes a parser panic or escape its limits.

use std::io::{Cursor, Write};

use iscc_kit_media::{Error, image, sniff};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use zip::write::SimpleFileOptions;

use crate::common::{apply, edits, fuzz_config, read};

type Parts = Vec<(&'static str, String)>;

const RTF: &str = r"{\rtf1\ansi\ansicpg932\deff0{\fonttbl{\f0\fcharset204 A;}}{\info{\upr{\title a}{\*\ud{\title b}}}}\uc2 \u-10179 ab\'e9\par{\pict\emfblip{\*\picprop{\sp{\sn wzDescription}{\sv c}}}0100}\bin2 }}end}";
const HTML: &str = "<!DOCTYPE html><meta charset=koi8-r><title>a</title><meta name=author content=b><p>c&eacute;<table><tr><td><li>d</table><iframe srcdoc='<p>e'></iframe><![CDATA[f]]><script>g</script>";
const XML: &str = r#"<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c&#65;&d;"><!ENTITY d "e">]><a xmlns:f="g">&b;<f:h i="j"/></a>"#;
const XMP: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:creator="a"><dc:title><rdf:Alt><rdf:li xml:lang="de">b</rdf:li></rdf:Alt></dc:title></rdf:Description></rdf:RDF>"#;

fn links(targets: &[(&str, &str)]) -> String {
    let link = |(kind, target): &(&str, &str)| {
        format!(r#"<R Id="{kind}" Type="a/{kind}" Target="{target}"/>"#)
    };
    format!("<Rs>{}</Rs>", targets.iter().map(link).collect::<String>())
}

fn office(main: &str, parts: &[(&'static str, &str)]) -> Parts {
    let start = [
        ("[Content_Types].xml", "<a/>".into()),
        ("_rels/.rels", links(&[("officeDocument", main)])),
    ];
    start.into_iter().chain(parts.iter().map(|&(name, text)| (name, text.into()))).collect()
}

/// Each is a file, or the entries of an archive.
fn samples() -> Vec<Parts> {
    let word = office(
        "word/d",
        &[
            (
                "word/d",
                r#"<d><p><pPr><ilvl val="1"/><numId val="1"/></pPr><t>a</t><footnoteReference id="1"/></p><tc><p><ruby><rt><t>b</t></rt></ruby></p></tc></d>"#,
            ),
            (
                "word/_rels/d.rels",
                &links(&[("numbering", "n"), ("footnotes", "f"), ("package", "e")]),
            ),
            (
                "word/n",
                r#"<n><abstractNum abstractNumId="0"><lvl ilvl="1"><start val="4294967295"/><numFmt val="lowerRoman"/><lvlText val="%1.%2é"/></lvl></abstractNum><num numId="1"><abstractNumId val="0"/></num></n>"#,
            ),
            ("word/f", r#"<f><footnote id="1"><p><t>c</t></p></footnote></f>"#),
            ("word/e", RTF),
        ],
    );
    let sheets = office(
        "xl/w",
        &[
            ("xl/w", r#"<w xmlns:r="r"><sheet name="a" r:id="worksheet"/></w>"#),
            (
                "xl/_rels/w.rels",
                &links(&[("worksheet", "s"), ("styles", "y"), ("sharedStrings", "t")]),
            ),
            (
                "xl/s",
                r#"<sheetData><row r="1"><c r="AB1" t="s"><v>0</v></c><c s="0"><v>-45000.5</v></c><c s="1"><v>1e300</v></c><c s="2"><v>9999999.99</v></c></row></sheetData>"#,
            ),
            (
                "xl/y",
                r#"<y><numFmts><numFmt numFmtId="200" formatCode="[h]:mm # ?/?;0.0E+0%"/></numFmts><cellXfs><xf numFmtId="200"/><xf numFmtId="14"/><xf numFmtId="12"/></cellXfs></y>"#,
            ),
            ("xl/t", "<t><si><t>b</t><rPh><t>c</t></rPh></si></t>"),
        ],
    );
    let slides = office(
        "ppt/p",
        &[
            ("ppt/p", "<p/>"),
            ("ppt/_rels/p.rels", &links(&[("slide", "s"), ("slideMaster", "s")])),
            ("ppt/s", "<s><sp><ph/><p><t>a</t></p></sp></s>"),
        ],
    );
    let book = vec![
        ("mimetype", "application/epub+zip".into()),
        ("a/b.opf", r#"<p><item id="c" href="../c%20d" media-type="html"/><item id="e" href="/e"/><itemref idref="c"/></p>"#.into()),
        ("c d", "<html><body><script>a</script><p>b</p></body></html>".into()),
        ("e", HTML.into()),
    ];
    let letter = vec![
        ("mimetype", "application/vnd.oasis.opendocument.text".into()),
        ("content.xml", r#"<a xmlns="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><p>b<p>c<tab/></p></p><d-template><p/></d-template></a>"#.into()),
    ];
    let files = [RTF, HTML, XML].map(|text| vec![("", text.into())]);
    [word, sheets, slides, book, letter].into_iter().chain(files).collect()
}

fn file_of(parts: Vec<(&str, Vec<u8>)>) -> Vec<u8> {
    if let [("", bytes)] = &parts[..] {
        return bytes.clone();
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(name, stored).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn as_bytes(parts: Parts) -> Vec<(&'static str, Vec<u8>)> {
    parts.into_iter().map(|(name, text)| (name, text.into_bytes())).collect()
}

fn tagged_images() -> Vec<Vec<u8>> {
    let tiff =
        b"II*\0\x08\0\0\0\x02\0\x3b\x01\x02\0\x02\0\0\0a\0\0\0\x9b\x9c\x01\0\x04\0\0\0b\0\0\0"
            .to_vec();
    let segment = |marker: u8, content: &[u8]| {
        [&[0xff, marker][..], &(content.len() as u16 + 2).to_be_bytes(), content].concat()
    };
    let jpeg = [
        b"\xff\xd8".to_vec(),
        segment(0xe1, &[b"Exif\0\0", &tiff[..]].concat()),
        segment(0xed, b"Photoshop 3.0\08BIM\x04\x04\0\0\0\0\0\x06\x1c\x02\x05\0\x01c"),
    ];
    let text = [b"XML:com.adobe.xmp\0\0\0\0\0", XMP.as_bytes()].concat();
    let png =
        [&b"\x89PNG\r\n\x1a\n"[..], &(text.len() as u32).to_be_bytes(), b"iTXt", &text].concat();
    let webp =
        [&b"RIFF\0\0\0\0WEBPXMP "[..], &(XMP.len() as u32).to_le_bytes(), XMP.as_bytes()].concat();
    vec![tiff, jpeg.concat(), png, webp]
}

fn metafiles() -> Vec<Vec<u8>> {
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let header = [words(&[1, 44, 0, 0, 0, 0, 0, 0, 0, 0]), b" EMF".to_vec()].concat();
    let emf = [header, words(&[84, 56, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 52]), b"h\0i\0".to_vec()];
    vec![emf.concat(), b"\x01\0\x09\0\0\x03............\x05\0\0\0\x21\x05\x02\0hi".to_vec()]
}

fn with_picture(picture: &[u8]) -> Vec<u8> {
    let hex: String = picture.iter().map(|byte| format!("{byte:02x}")).collect();
    format!(r"{{\rtf1{{\pict\emfblip {hex}}}}}").into_bytes()
}

#[test]
fn the_samples_are_sound_before_they_are_changed() {
    for parts in samples() {
        let text = read(&file_of(as_bytes(parts.clone()))).unwrap().text;
        assert!(!text.trim().is_empty(), "{parts:?}");
    }
    for file in tagged_images() {
        let metadata = image::metadata(&file);
        assert!(metadata.name.is_some() && metadata.creator.is_some(), "{metadata:?}");
    }
    for picture in metafiles() {
        assert!(read(&with_picture(&picture)).unwrap().text.contains("\nhi\n"));
    }
}

#[test]
fn an_archive_or_rtf_that_is_cut_short_is_refused() {
    for parts in samples().into_iter().filter(|parts| parts.len() > 1 || parts[0].1 == RTF) {
        let file = file_of(as_bytes(parts));
        for size in 64..file.len() {
            assert!(
                matches!(read(&file[..size]), Err(Error::Damaged(_))),
                "{size} of {}",
                file.len()
            );
        }
    }
}

proptest! {
    #![proptest_config(fuzz_config(30_000))]

    #[test]
    fn a_changed_part_gives_text_or_an_error(parts in select(samples()), part: Index, edits in edits()) {
        let mut parts = as_bytes(parts);
        apply(&mut part.get_mut(&mut parts).1, edits);
        match read(&file_of(parts)) {
            Ok(document) => prop_assert!(document.text.len() < 10_000),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }

    #[test]
    fn a_changed_archive_gives_text_or_an_error(parts in select(samples()), edits in edits()) {
        let mut file = file_of(as_bytes(parts));
        apply(&mut file, edits);
        prop_assert!(read(&file).map_or(0, |document| document.text.len()) < 10_000);
    }

    #[test]
    fn a_changed_metafile_leaves_its_document_readable(mut picture in select(metafiles()), edits in edits()) {
        apply(&mut picture, edits);
        prop_assert!(read(&with_picture(&picture)).is_ok());
    }

    #[test]
    fn changed_tags_give_no_more_than_the_file_holds(mut file in select(tagged_images()), edits in edits()) {
        apply(&mut file, edits);
        prop_assert!(image::metadata(&file).name.unwrap_or_default().len() <= file.len());
    }

    #[test]
    fn any_start_has_a_type(
        start in select(vec![&b""[..], b"ID3\x03\0\0\0\0", b"\xff\xfb", b"\xff\xf1", b"\x0b\x77", b"%PDF-", b"<!", b"\xff\xfe", b"\xd0\xcf\x11\xe0"]),
        rest in vec(prop_oneof![any::<u8>(), Just(0), Just(0xff)], 0..600),
    ) {
        let file = [start, &rest].concat();
        prop_assert!(sniff(&mut Cursor::new(&file), "a.html").unwrap().media_type.contains('/'));
        prop_assert!(!iscc_kit_pdf::is_whole(&file));
    }
}
