//! From the bytes of a text to its characters.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use encoding_rs::Encoding;
use encoding_rs::{ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memmem;

/// How far into a page its encoding may be declared.
const DECLARATION_REACH: usize = 8192;
/// The guess rests on this many bytes, from the first that is not ASCII.
const GUESS_SAMPLE: usize = 256 * 1024;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The encoding, if nothing in the file settles it.
    pub guess: Option<&'static str>,
}

/// By a label of the WHATWG Encoding Standard.
pub fn encoding_named(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// Unicode is told from the bytes, since a declaration often outlives a change of encoding.
/// Anything else is read as `legacy`, or else guessed.
pub fn decode<'a>(bytes: &'a [u8], legacy: Option<&'static Encoding>) -> Decoded<'a> {
    let certain = |text| Decoded { text, guess: None };
    let read_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0;
    if let Some(text) = utf32(bytes) {
        return certain(text.into());
    }
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return certain(encoding.decode_without_bom_handling(&bytes[mark..]).0);
    }
    let named_utf16 = legacy.filter(|&encoding| encoding == UTF_16LE || encoding == UTF_16BE);
    if let Some(encoding) = named_utf16.or_else(|| unmarked_utf16(bytes)) {
        return certain(read_as(encoding));
    }
    if bytes.is_ascii() && memmem::find(bytes, b"\x1b$B").is_some() {
        return certain(read_as(ISO_2022_JP));
    }
    if let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        return certain(text);
    }
    if is_mostly_utf8(bytes) {
        let strays = legacy.unwrap_or(WINDOWS_1252);
        let pieces = bytes.utf8_chunks().flat_map(|chunk| {
            [chunk.valid().into(), strays.decode_without_bom_handling(chunk.invalid()).0]
        });
        return Decoded {
            text: pieces.collect::<String>().into(),
            guess: legacy.is_none().then_some("UTF-8 with some windows-1252"),
        };
    }
    if let Some(encoding) = legacy {
        return certain(read_as(encoding));
    }
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(2);
    let end = bytes.len().min(start + GUESS_SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let encoding = detector.guess(None, Utf8Detection::Deny);
    Decoded { text: read_as(encoding), guess: Some(encoding.name()) }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (first, rest) = bytes.as_chunks::<4>().0.split_first()?;
    let read = match first {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    Some(rest.iter().map(|&unit| char::from_u32(read(unit)).unwrap_or('\u{fffd}')).collect())
}

/// Spaces and ASCII leave zeros in every second place, and alphabets a small number.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let has_high_byte_at = |place: usize| {
        let zeros = |place: usize| units.iter().filter(|unit| unit[place] == 0).count();
        let small = units.iter().filter(|unit| unit[place] < 0x10).count();
        zeros(place) > 8 * zeros(1 - place) && 4 * small > 3 * units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(at, _)| has_high_byte_at(at)).map(|x| x.1)
}

/// As when a few words were pasted in from an older file.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sequences, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sequences += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    sequences >= 3 * faults
}

/// The legacy encoding that an XML declaration or a `<meta>` tag names.
pub fn declared(markup: &[u8]) -> Option<&'static Encoding> {
    let head = markup[..markup.len().min(DECLARATION_REACH)].to_ascii_lowercase();
    let named = head.split(|&byte| byte == b'<').filter_map(|tag| {
        let key: &[u8] = match tag {
            [b'?', b'x', b'm', b'l', ..] => b"encoding",
            [b'm', b'e', b't', b'a', ..] => b"charset",
            _ => return None,
        };
        let tag = tag.split(|&byte| byte == b'>').next()?;
        let value = &tag[memmem::find(tag, key)? + key.len()..];
        let mut words = value.split(|byte| b"=\"' \t\r\n;/?".contains(byte));
        Encoding::for_label_no_replacement(words.find(|word| !word.is_empty())?)
    });
    // Bytes that are Unicode need no declaration, and for others this one is wrong.
    named.into_iter().find(|encoding| encoding.output_encoding() != UTF_8)
}

/// For tags in images and the like, which are UTF-8 or else Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes), Cow::from)
}

/// Skips all that is not a digit.
pub fn from_hex(text: &[u8]) -> Vec<u8> {
    let mut digits = text.iter().filter_map(|&byte| char::from(byte).to_digit(16));
    std::iter::from_fn(|| Some((digits.next()? << 4 | digits.next()?) as u8)).collect()
}
