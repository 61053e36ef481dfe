//! The smallest DOC, XLS and PPT that reach each parser.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

/// By their paths.
pub type Streams = Vec<(String, Vec<u8>)>;

pub fn compound_file(streams: &[(String, Vec<u8>)]) -> Vec<u8> {
    let file = Cursor::new(Vec::new());
    let mut storage = cfb::CompoundFile::create_with_version(cfb::Version::V3, file).unwrap();
    for (path, bytes) in streams {
        if let Some((folder, _)) = path.rsplit_once('/') {
            storage.create_storage_all(folder).unwrap();
        }
        storage.create_stream(path).unwrap().write_all(bytes).unwrap();
    }
    storage.into_inner().into_inner()
}

fn shorts(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect()
}

fn longs(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u32).to_le_bytes()).collect()
}

fn join(parts: &[&[u8]]) -> Vec<u8> {
    parts.concat()
}

fn put(bytes: &mut Vec<u8>, at: usize, new: &[u8]) {
    bytes.resize(bytes.len().max(at + new.len()), 0);
    bytes[at..at + new.len()].copy_from_slice(new);
}

/// A stream of properties whose one section is named at `at`, and has a text with the id 2.
fn properties(at: usize, text: &[u8]) -> Vec<u8> {
    let names = join(&[&longs(&[1, 2, 10]), b"iscc_name\0"]);
    let places = longs(&[0, 2, 0, 24, 2, 24 + names.len()]);
    let mut stream = vec![0; at];
    stream.extend(join(&[&longs(&[at + 4]), &places, &names, &longs(&[0x1e, text.len()]), text]));
    stream
}

pub fn word() -> Streams {
    const TEXT_AT: usize = 800;
    const FIRST_OF_LIST: &[u8] = b"\0\0\x0b\x46\x01\0";
    const SPECIAL: &[u8] = b"\x55\x08\x01";
    const DELETED: &[u8] = b"\0\x08\x01";
    let runs: [(&[u8], &[u8]); 9] = [
        (b"Item\r", b""),
        (b"\x13", SPECIAL),
        (b"PAGE", b""),
        (b"\x14", SPECIAL),
        (b"Result", b""),
        (b"\x15", SPECIAL),
        (b"gone", DELETED),
        (b" kept\r", b""),
        (b"Note\r", b""),
    ];
    let text = runs.map(|run| run.0).concat();
    let mut main = shorts(&[0xa5ec, 193]);
    put(&mut main, 76, &longs(&[text.len() - 5, 5]));
    put(&mut main, TEXT_AT, &text);

    let (mut characters, mut end) = (longs(&[TEXT_AT]), TEXT_AT);
    for (index, (run, list)) in runs.into_iter().enumerate() {
        end += run.len();
        put(&mut characters, 4 * (index + 1), &longs(&[end]));
        put(&mut characters, 4 * (runs.len() + 1) + index, &[50 + 4 * index as u8]);
        put(&mut characters, 100 + 8 * index, &join(&[&[list.len() as u8], list]));
    }
    put(&mut characters, 511, &[runs.len() as u8]);
    let mut paragraphs = longs(&[TEXT_AT, TEXT_AT + 5, 50]);
    put(&mut paragraphs, 100, &join(&[&[0, 3], FIRST_OF_LIST]));
    put(&mut paragraphs, 511, &[1]);
    put(&mut main, 1024, &join(&[&characters, &paragraphs]));

    let definition = join(&[&longs(&[7]), &[0; 22], &[1, 0]]);
    let roman_from_four = join(&[&longs(&[4, 2]), &[0; 20], &shorts(&[2, 0, b')'.into()])]);
    let piece = longs(&[0, text.len()]);
    let mut tables = Vec::new();
    for (index, table) in [
        (1, shorts(&[4, 1, 10, 0])),
        (12, longs(&[TEXT_AT, end, 2])),
        (13, longs(&[TEXT_AT, end, 3])),
        (
            33,
            join(&[
                b"\x02\x10\0\0\0",
                &piece,
                &[0; 2],
                &longs(&[(2 * TEXT_AT) | 1 << 30]),
                &[0; 2],
            ]),
        ),
        (73, join(&[&shorts(&[1]), &definition, &roman_from_four])),
        (74, longs(&[1, 7, 0, 0, 0, 0])),
    ] {
        put(&mut main, 154 + 8 * index, &longs(&[tables.len(), table.len()]));
        tables.extend(table);
    }
    vec![
        ("WordDocument".into(), main),
        ("0Table".into(), tables),
        ("\u{5}SummaryInformation".into(), properties(44, b"Caf\xe9\0")),
        ("\u{5}DocumentSummaryInformation".into(), properties(64, b"Custom\0")),
    ]
}

pub fn excel() -> Streams {
    let record = |kind, parts: &[&[u8]]| join(&[&shorts(&[kind, join(parts).len()]), &join(parts)]);
    let workbook = [
        record(0x809, &[&shorts(&[0x600, 5])]),
        record(0x41e, &[&shorts(&[164, 8]), b"\0#,##0.00"]),
        record(0xe0, &[&shorts(&[0, 0])]),
        record(0xe0, &[&shorts(&[0, 164])]),
        record(0x85, &[&[0; 6], b"\x05\0Sheet"]),
        record(0xfc, &[&longs(&[1, 1]), b"\x06\0\0Shar"]),
        record(0x3c, &[b"\x01e\0d\0"]),
        record(0x0a, &[]),
        record(0x809, &[&shorts(&[0x600, 0x10])]),
        record(0x203, &[&shorts(&[0, 1, 1]), &1234.5f64.to_le_bytes()]),
        record(0xfd, &[&shorts(&[0, 0, 0]), &longs(&[0])]),
        record(0xbd, &[&shorts(&[1, 0, 0]), &longs(&[7 << 2 | 2]), &shorts(&[0])]),
        record(0x06, &[&shorts(&[2, 0, 0, 0, 0, 0, 0xffff])]),
        record(0x207, &[b"\x07\0\0Formula"]),
        record(0x1b6, &[&[0; 10], &shorts(&[3])]),
        record(0x3c, &[b"\0Box"]),
        record(0x0a, &[]),
    ];
    vec![("Workbook".into(), workbook.concat())]
}

/// One slide, with `object` on it.
pub fn powerpoint(object: &[u8]) -> Streams {
    let numbered = |instance: usize, kind, parts: &[&[u8]]| {
        join(&[&shorts(&[instance << 4, kind]), &longs(&[join(parts).len()]), &join(parts)])
    };
    let record = |kind, parts: &[&[u8]]| numbered(0, kind, parts);
    let shape = |text: &[u8]| record(0xf004, &[&record(0xf00d, &[&record(4008, &[text])])]);
    let options = numbered(1, 0xf00b, &[&shorts(&[0x10b]), &longs(&[9])]);
    let frame = record(0xf004, &[&options, &record(0xf011, &[&record(3009, &[&longs(&[9])])])]);
    let shapes =
        record(0xf003, &[&record(0xf003, &[&shape(b"Grouped")]), &shape(b"Shape"), &frame]);
    let slide = record(1006, &[&record(1036, &[&record(0xf002, &[&shapes])])]);

    let slides =
        record(4080, &[&record(1011, &[&longs(&[2, 0, 1, 256])]), &record(4008, &[b"Title"])]);
    let objects = record(1033, &[&record(4044, &[&record(4035, &[&longs(&[1, 0, 9, 0, 3])])])]);
    let document = record(1000, &[&objects, &slides]);
    let mut deflated = ZlibEncoder::new(longs(&[object.len()]), Compression::fast());
    deflated.write_all(object).unwrap();

    let mut stream = join(&[&document, &slide, &numbered(1, 4113, &[&deflated.finish().unwrap()])]);
    let places = longs(&[3 << 20 | 1, 0, document.len(), document.len() + slide.len()]);
    let edit = record(4085, &[&longs(&[0, 0, 0, stream.len(), 1, 0, 0])]);
    stream.extend(join(&[&record(6002, &[&places]), &edit]));
    vec![("PowerPoint Document".into(), stream)]
}

/// Workbooks with the cell "Locked" under Excel's built-in password, with MD5 and with SHA-1.
pub fn locked_workbooks() -> [Streams; 2] {
    [
        "09080400000605002f00360001000100010000000000000000000000000000000000bfdb5579e0430b27\
         033537201dc013a8b9e22ac174e6abe06f81e00f129b75f70a000000090804000006100004020f00e8f3\
         cdea3366981b49d7cb088f48210a000000",
        "09080400000605002f005e00010002000200040000001400000004000000000000000168000004800000\
         8000000010000000000000000000000000000000000000006ea672dc86e3f76a16c4d3d0ef561b111400\
         0000445b176c0b6265e4cbdaab7803fdae06ab1eca990a000000090804000006100004020f001edbb9df\
         998cd049325855c1880d1c0a000000",
    ]
    .map(|hex| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        vec![("Workbook".into(), (0..hex.len()).step_by(2).map(byte).collect())]
    })
}

/// `start` is the kind of the first record, which tells Excel 4 from Excel 95.
pub fn old_workbook(start: usize) -> Vec<u8> {
    let number = join(&[&shorts(&[0x203, 14, 0, 0, 0]), &2f64.to_le_bytes()]);
    join(&[
        &shorts(&[start, 4, 0x500, 0x10, 0x204, 11, 0, 0, 0, 3]),
        b"Old",
        &number,
        &shorts(&[0x0a, 0]),
    ])
}

pub fn word_95() -> Streams {
    let mut main = shorts(&[0xa5dc, 104]);
    put(&mut main, 24, &longs(&[400, 405]));
    put(&mut main, 400, b"Caf\xe9\r");
    vec![("WordDocument".into(), main)]
}
