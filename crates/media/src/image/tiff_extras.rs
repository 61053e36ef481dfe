//! The TIFFs that the image crate refuses: with a palette, gray with alpha, and JPEG in YCbCr.

use std::io::Cursor;

use image::{DynamicImage, GrayAlphaImage, RgbImage};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::decode::check_size;
use crate::Error;

const BLACK_IS_ZERO: u8 = 1;
const JPEG_COMPRESSION: u16 = 7;
const PALETTE: u16 = 3;
/// BigTIFF has 43, and another layout.
const CLASSIC_VERSION: usize = 42;
const ENTRY_SIZE: usize = 12;

/// `None` if the file is of none of these kinds.
pub fn decode(file: &[u8], max_pixels: u64) -> Result<Option<DynamicImage>, Error> {
    let relabelled = palette_as_gray(file);
    let mut decoder = Decoder::new(Cursor::new(relabelled.as_deref().unwrap_or(file)))?;
    let is_jpeg = decoder.find_tag_unsigned(Tag::Compression)? == Some(JPEG_COMPRESSION);
    let depth = match (decoder.colortype(), &relabelled) {
        (Ok(ColorType::Gray(depth @ (1 | 2 | 4 | 8))), Some(_)) => usize::from(depth),
        (Ok(ColorType::Multiband { bit_depth: 8, num_samples: 2 }), None) => 16,
        (Ok(ColorType::YCbCr(8)), None) if is_jpeg => 24,
        _ => return Ok(None),
    };
    let (width, height) = decoder.dimensions()?;
    check_size(width, height, max_pixels)?;

    let row_size = (width as usize * depth).div_ceil(8);
    let mut limits = Limits::default();
    limits.decoding_buffer_size = limits.decoding_buffer_size.max(row_size * height as usize);
    let mut decoder = decoder.with_limits(limits);
    let DecodingResult::U8(mut samples) = decoder.read_image()? else { return Ok(None) };
    let image = if relabelled.is_some() {
        let colours = decoder.get_tag_u16_vec(Tag::ColorMap)?;
        let rows = samples.chunks_exact(row_size);
        look_up(rows, width as usize, depth, &colours)
            .and_then(|rgb| RgbImage::from_raw(width, height, rgb))
            .map(DynamicImage::from)
    } else if depth == 24 {
        samples.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = rgb_of(*pixel));
        RgbImage::from_raw(width, height, samples).map(DynamicImage::from)
    } else {
        GrayAlphaImage::from_raw(width, height, samples).map(DynamicImage::from)
    };
    Ok(image)
}

/// From full-range YCbCr, as in JPEG.
fn rgb_of(ycbcr: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = ycbcr.map(f32::from);
    let (blue, red) = (blue - 128.0, red - 128.0);
    [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue]
        .map(|offset| (luma + offset + 0.5) as u8)
}

/// `colours` holds all reds, then all greens, then all blues.
fn look_up<'a>(
    rows: impl Iterator<Item = &'a [u8]>,
    width: usize,
    depth: usize,
    colours: &[u16],
) -> Option<Vec<u8>> {
    let count = 1 << depth;
    let colour = |row: &[u8], x: usize| {
        let index = usize::from(row[x * depth / 8] >> (8 - depth - x * depth % 8)) % count;
        [0, 1, 2].map(|channel| (colours[channel * count + index] >> 8) as u8)
    };
    (colours.len() == 3 * count)
        .then(|| rows.flat_map(|row| (0..width).flat_map(move |x| colour(row, x))).collect())
}

/// A copy that calls its palette indexes gray, which makes the decoder hand them out.
fn palette_as_gray(file: &[u8]) -> Option<Vec<u8>> {
    let is_big_endian = file.starts_with(b"MM");
    let number = |at: usize, size: usize| {
        let (bytes, append) =
            (file.get(at..at + size)?, |sum: usize, &byte| sum << 8 | usize::from(byte));
        Some(if is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        })
    };
    let directory = number(4, 4).filter(|_| number(2, 2) == Some(CLASSIC_VERSION))?;
    let mut entries = (0..number(directory, 2)?).map(|index| directory + 2 + index * ENTRY_SIZE);
    let tag = Some(Tag::PhotometricInterpretation.to_u16().into());
    let value = entries.find(|&entry| number(entry, 2) == tag)? + 8;
    (number(value, 2)? == usize::from(PALETTE)).then(|| {
        let mut copy = file.to_vec();
        copy[value + usize::from(is_big_endian)] = BLACK_IS_ZERO;
        copy
    })
}

impl From<TiffError> for Error {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(_) => Self::Unsupported(error.to_string()),
            TiffError::LimitsExceeded => Self::TooLarge(error.to_string()),
            _ => Self::Damaged(error.to_string()),
        }
    }
}
