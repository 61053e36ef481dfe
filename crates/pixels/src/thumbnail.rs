//! A small JPEG of an image, for people to recognise it by.

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{FilterType, resize};
use image::metadata::Orientation;

use super::orientation::upright;
use super::shrink::shrunk;
use super::trim::Area;

const LONGER_SIDE: usize = 160;
const QUALITY: u8 = 70;

pub fn thumbnail(image: &RgbImage, orientation: Orientation) -> Vec<u8> {
    let area = Area::of(image);
    let longer = area.width().max(area.height());
    let sides = [area.width(), area.height()];
    let wanted = sides.map(|side| (side * LONGER_SIDE.min(longer)).div_ceil(longer));
    // Boxes do most of the way quickly, and a filter the rest.
    let factors = [0, 1].map(|axis| sides[axis] / wanted[axis]);
    let boxed = shrunk(image, area, factors);
    let small = resize(&boxed, wanted[0] as u32, wanted[1] as u32, FilterType::Triangle);
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, QUALITY)
        .encode_image(&upright(small, orientation))
        .expect("memory takes any small JPEG");
    jpeg
}

/// Of RGB pixels, row by row. `None` if they do not fill such an image.
pub fn thumbnail_of_pixels(width: u32, height: u32, pixels: Vec<u8>) -> Option<Vec<u8>> {
    let image = RgbImage::from_raw(width, height, pixels).filter(|_| width > 0 && height > 0)?;
    Some(thumbnail(&image, Orientation::NoTransforms))
}
