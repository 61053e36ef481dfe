//! From an image file to 32×32 gray pixels. Every step rounds as Pillow does, since iscc-sdk uses it.

mod decode;
mod format;
mod heif;
mod jpeg;
mod jpeg_damage;
mod jpeg_markers;
mod metadata;
mod orientation;
mod pack_bits;
mod png;
mod psd;
mod quirks;
mod segments;
mod size;
pub mod svg;
mod tiff;

use image::RgbaImage;
use image::metadata::Orientation;
use iscc_kit_pixels::{Decoded, Extras, Reduced, reduce};
pub use iscc_kit_pixels::{SIDE, Trim, View, thumbnail_of_pixels};
use iscc_kit_work::Work;

pub use self::format::media_type;
pub use self::metadata::metadata;
use crate::source::read_at;
use crate::{Error, Findings, Source, read_whole};

pub struct Prepared {
    /// Row by row.
    pub pixels: [u8; SIDE * SIDE],
    /// As stored, before any rotation.
    pub width: u32,
    pub height: u32,
    pub media_type: &'static str,
    pub views: Vec<View>,
    /// A JPEG.
    pub thumbnail: Option<Vec<u8>>,
    pub findings: Findings,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub trim: Trim,
    pub max_pixels: u64,
    /// Whether these are to be made too, while the image is decoded.
    pub views: bool,
    pub thumbnail: bool,
}

/// The bytes of a file, unless its start shows that it is no image.
pub fn read(file: &mut dyn Source, max_bytes: u64) -> Result<Vec<u8>, Error> {
    media_type(&read_at(file, 0, 256)?)?;
    read_whole(file, max_bytes)
}

pub fn prepare(file: &[u8], settings: Settings, work: &Work) -> Result<Prepared, Error> {
    let mut findings = Findings::default();
    let decoded = decode::decode(file, settings.max_pixels, work, &mut findings)?;
    work.check()?;
    Ok(Prepared { findings, ..prepared(decoded, media_type(file)?, settings) })
}

/// Refuses an AVIF that is cut short or too large, before it is decoded.
pub fn check_avif(file: &[u8], max_pixels: u64) -> Result<(), Error> {
    heif::avif_orientation(file, max_pixels).map(drop)
}

/// For an AVIF or an SVG, whose pixels come from a decoder outside this crate.
pub fn prepare_rgba(
    file: &[u8],
    width: u32,
    mut rgba: Vec<u8>,
    settings: Settings,
) -> Result<Prepared, Error> {
    let height = (rgba.len() / 4).checked_div(width as usize).unwrap_or(0) as u32;
    size::check_size(width, height, settings.max_pixels)?;
    let (media_type, orientation) = match media_type(file) {
        Ok(media_type) => (media_type, heif::avif_orientation(file, settings.max_pixels)?),
        Err(_) => {
            rgba.as_chunks_mut().0.iter_mut().for_each(svg::unmultiply);
            (svg::MEDIA_TYPE, Orientation::NoTransforms)
        }
    };
    let image =
        RgbaImage::from_raw(width, height, rgba).expect("the height is derived from the size");
    Ok(prepared(Decoded::new(image.into(), orientation), media_type, settings))
}

fn prepared(decoded: Decoded, media_type: &'static str, settings: Settings) -> Prepared {
    let (width, height) = decoded.rgb.dimensions();
    let extras = Extras { views: settings.views, thumbnail: settings.thumbnail };
    let Reduced { pixels, views, thumbnail } = reduce(decoded, settings.trim, extras);
    Prepared { pixels, width, height, media_type, views, thumbnail, findings: Findings::default() }
}
