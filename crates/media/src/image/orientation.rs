//! Which way up a picture is, as Pillow reads it.

use image::metadata::Orientation;
use image::{ImageDecoder, ImageFormat};

use super::png;
use super::segments::blocks;
use super::tiff::tiff_field;

/// Metadata that cannot be read counts as absent.
pub fn orientation_of(decoder: &mut impl ImageDecoder, format: ImageFormat) -> Orientation {
    if format == ImageFormat::Gif {
        // Pillow does not read a GIF's XMP.
        return Orientation::NoTransforms;
    }
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    stated_orientation(&exif, &decoder.xmp_metadata().ok().flatten().unwrap_or_default())
}

/// Its EXIF may follow the pixels, where the decoder has not looked yet.
pub fn png_orientation(file: &[u8]) -> Orientation {
    // Pillow does not know the name under which old programs store it.
    let is_known = |(kind, data): (&[u8], &[u8])| {
        kind == b"eXIf" || data.starts_with(b"Raw profile type exif\0")
    };
    let blocks = blocks(file);
    stated_orientation(
        if png::chunks(file).any(is_known) { &blocks.exif } else { &[] },
        &blocks.xmp,
    )
}

pub fn tiff_orientation(file: &[u8]) -> Orientation {
    const ORIENTATION_TAG: usize = 274;
    // In either byte order, all bytes but one are zero.
    let stated = tiff_field(file, ORIENTATION_TAG)
        .and_then(|bytes| Orientation::from_exif(*bytes.iter().max()?));
    stated.or_else(|| xmp_orientation(&blocks(file).xmp)).unwrap_or(Orientation::NoTransforms)
}

pub fn stated_orientation(exif: &[u8], xmp: &[u8]) -> Orientation {
    Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif))
        .or_else(|| xmp_orientation(xmp))
        .unwrap_or(Orientation::NoTransforms)
}

fn xmp_orientation(xmp: &[u8]) -> Option<Orientation> {
    const PROPERTY: &[u8] = b"tiff:Orientation";
    let digit = memchr::memmem::find_iter(xmp, PROPERTY).find_map(|at| {
        match xmp[at + PROPERTY.len()..] {
            [b'=', b'"', digit, ..] | [b'>', digit, ..] if digit.is_ascii_digit() => Some(digit),
            _ => None,
        }
    })?;
    Orientation::from_exif(digit - b'0')
}
