//! JPEG, decoded to the same pixels as libjpeg-turbo gives Pillow.

use image::RgbImage;
use image::metadata::Orientation;
use libjpeg_turbo_rs::{Decoder, PixelFormat};

use super::decode::{check_size, stated_orientation};
use super::segments::blocks;
use crate::Error;

const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
/// Encoders write about ten. Each costs a pass over the whole image.
const MAX_SCANS: u32 = 500;

/// `None` if this decoder refuses the file. The more lenient one then has a turn, and words the error.
pub fn decode(file: &[u8], max_pixels: u64) -> Result<Option<(RgbImage, Orientation)>, Error> {
    // A decoder would fill up with gray, and say nothing.
    if !segments(file).any(|(marker, _)| marker == END_OF_IMAGE) {
        return Err(Error::Damaged("the JPEG is cut short".into()));
    }
    let Ok(mut decoder) = Decoder::new(file) else { return Ok(None) };
    let (width, height) = (decoder.header().width.into(), decoder.header().height.into());
    check_size(width, height, max_pixels)?;
    decoder.set_scan_limit(MAX_SCANS);
    decoder.set_output_format(PixelFormat::Rgb);
    let pixels = decoder.decode_image().ok().map(|image| image.into_vec());
    let rgb = pixels.and_then(|pixels| RgbImage::from_raw(width, height, pixels));
    let blocks = blocks(file);
    Ok(rgb.map(|rgb| (rgb, stated_orientation(&blocks.exif, &blocks.xmp))))
}

/// The content of each segment before the pixels.
pub fn header_segments(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    segments(file).take_while(|&(marker, _)| marker != START_OF_SCAN).map(|(_, content)| content)
}

/// Markers and their content. Those of a thumbnail lie inside a segment, and are skipped.
fn segments(mut rest: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        loop {
            rest = &rest[memchr::memchr(0xff, rest)? + 1..];
            match *rest {
                [END_OF_IMAGE, ..] => return Some((END_OF_IMAGE, &[][..])),
                // Fill, a stuffed byte in the scan, or a marker without a segment.
                [0xff | 0x00 | 0x01 | 0xd0..=0xd8, ..] => {}
                [marker, high, low, ..] => {
                    let end = 1 + usize::from(u16::from_be_bytes([high, low]));
                    let content = rest.get(3..end).unwrap_or_default();
                    rest = rest.get(end..)?;
                    return Some((marker, content));
                }
                _ => return None,
            }
        }
    })
}
