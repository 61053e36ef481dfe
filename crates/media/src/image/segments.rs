//! Finds the XMP, IPTC and EXIF blocks of an image. What cannot be read counts as absent.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::ZlibDecoder;

use super::jpeg;
use crate::encoding::from_hex;

const MAX_UNPACKED_BYTES: u64 = 16 << 20;
const XMP_TAG: u64 = 700;
const IPTC_TAG: u64 = 33_723;

#[derive(Default)]
pub struct Blocks<'a> {
    pub xmp: Cow<'a, [u8]>,
    /// The records, bare or among Photoshop's resources.
    pub iptc: Cow<'a, [u8]>,
    /// A TIFF structure.
    pub exif: Cow<'a, [u8]>,
}

pub fn blocks(file: &[u8]) -> Blocks<'_> {
    match file {
        [0xff, 0xd8, ..] => of_jpeg(file),
        [0x89, b'P', b'N', b'G', _, _, _, _, chunks @ ..] => of_png(chunks),
        [b'R', b'I', b'F', b'F', _, _, _, _, _, _, _, _, chunks @ ..] => of_webp(chunks),
        _ => {
            let block = |tag| tiff_field(file, tag).unwrap_or_default().into();
            Blocks { xmp: block(XMP_TAG), iptc: block(IPTC_TAG), exif: file.into() }
        }
    }
}

fn of_jpeg(file: &[u8]) -> Blocks<'_> {
    let after = |prefix: &'static [u8]| {
        jpeg::header_segments(file).filter_map(move |segment| segment.strip_prefix(prefix))
    };
    Blocks {
        xmp: after(b"http://ns.adobe.com/xap/1.0/\0").next().unwrap_or_default().into(),
        iptc: after(b"Photoshop 3.0\0").flatten().copied().collect(),
        exif: after(b"Exif\0\0").next().unwrap_or_default().into(),
    }
}

fn of_png(mut rest: &[u8]) -> Blocks<'_> {
    let mut blocks = Blocks::default();
    let mut room = MAX_UNPACKED_BYTES;
    while let Some((&[a, b, c, d, ref kind @ ..], after)) = rest.split_first_chunk::<8>()
        && let Some((data, after)) =
            after.split_at_checked(u32::from_be_bytes([a, b, c, d]) as usize)
    {
        rest = after.get(4..).unwrap_or_default();
        if kind == b"eXIf" {
            blocks.exif = data.into();
        }
        let Some(end) = memchr::memchr(0, data).filter(|_| kind.ends_with(b"Xt")) else { continue };
        let mut text = || png_text(kind, &data[end + 1..], &mut room).unwrap_or_default();
        match &data[..end] {
            b"XML:com.adobe.xmp" => blocks.xmp = text().into(),
            b"Raw profile type xmp" => blocks.xmp = raw_profile(&text()).into(),
            b"Raw profile type iptc" => blocks.iptc = raw_profile(&text()).into(),
            b"Raw profile type exif" | b"Raw profile type APP1" => {
                blocks.exif = raw_profile(&text()).into();
            }
            _ => {}
        }
    }
    blocks
}

/// `data` follows the keyword. `room` is what may still be unpacked.
fn png_text(kind: &[u8], data: &[u8], room: &mut u64) -> Option<Vec<u8>> {
    let (is_packed, text) = match kind {
        b"zTXt" => (true, data.get(1..)?),
        b"iTXt" => (*data.first()? == 1, data.get(2..)?.splitn(3, |&byte| byte == 0).nth(2)?),
        _ => (false, data),
    };
    if !is_packed {
        return Some(text.into());
    }
    let mut unpacked = Vec::new();
    let outcome = ZlibDecoder::new(text).take(*room).read_to_end(&mut unpacked);
    *room -= unpacked.len() as u64;
    outcome.ok().map(|_| unpacked)
}

/// ImageMagick's form: a name, a length, then lines of hex digits.
fn raw_profile(text: &[u8]) -> Vec<u8> {
    let hex = text.trim_ascii_start().splitn(3, |&byte| byte == b'\n').nth(2).unwrap_or_default();
    from_hex(hex)
}

fn of_webp(mut rest: &[u8]) -> Blocks<'_> {
    let mut blocks = Blocks::default();
    while let Some((&[ref kind @ .., a, b, c, d], after)) = rest.split_first_chunk::<8>()
        && let Some((data, after)) =
            after.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize)
    {
        match kind {
            b"XMP " => blocks.xmp = data.into(),
            b"EXIF" => blocks.exif = data.into(),
            _ => {}
        }
        rest = after.get(data.len() % 2..).unwrap_or_default();
    }
    blocks
}

/// The bytes of a field in the first directory of a TIFF or BigTIFF structure.
pub fn tiff_field(tiff: &[u8], tag: u64) -> Option<&[u8]> {
    let tiff = tiff.strip_prefix(b"Exif\0\0").unwrap_or(tiff);
    let (is_big_endian, word, count_size) = match tiff.first_chunk()? {
        b"II*\0" => (false, 4, 2),
        b"MM\0*" => (true, 4, 2),
        b"II+\0" => (false, 8, 8),
        b"MM\0+" => (true, 8, 8),
        _ => return None,
    };
    let bytes = |at: u64, size: u64| tiff.get(at as usize..at.checked_add(size)? as usize);
    let number = |at: u64, size: u64| {
        let append = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
        let digits = bytes(at, size)?.iter();
        Some(if is_big_endian { digits.fold(0, append) } else { digits.rfold(0, append) })
    };
    let directory = number(word, word)?;
    let entry = (0..number(directory, count_size)?.min(0xffff))
        .map(|index| directory + count_size + index * (4 + 2 * word))
        .find(|&entry| number(entry, 2) == Some(tag))?;
    let item_size = match number(entry + 2, 2)? {
        3 => 2,
        4 => 4,
        _ => 1,
    };
    let (size, value) = (number(entry + 4, word)?.checked_mul(item_size)?, entry + 4 + word);
    bytes(if size <= word { value } else { number(value, word)? }, size)
}
