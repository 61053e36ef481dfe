//! From an image file to 32×32 gray pixels. Every step rounds as Pillow does, since iscc-sdk uses it.

mod decode;
mod jpeg;
mod metadata;
mod quirks;
mod resize;
mod segments;
mod shrink;
mod thumbnail;
mod tiff_extras;
mod trim;
mod vectorized;
mod views;

use image::{DynamicImage, GrayImage, RgbImage};

use self::decode::Decoded;
pub use self::decode::media_type;
pub use self::metadata::metadata;
pub use self::resize::SIDE;
pub use self::thumbnail::thumbnail_of_pixels;
use self::trim::Area;
pub use self::trim::Trim;
use self::vectorized::vectorized;
pub use self::views::View;
use crate::source::read_at;
use crate::{Error, Source, read_whole};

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
}

/// What else is to be made of an image while it is decoded.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub views: bool,
    pub thumbnail: bool,
}

/// The bytes of a file, unless its start shows that it is no image.
pub fn read(file: &mut dyn Source, max_bytes: u64) -> Result<Vec<u8>, Error> {
    media_type(&read_at(file, 0, 64)?)?;
    read_whole(file, max_bytes)
}

pub fn prepare(
    file: &[u8],
    trim: Trim,
    max_pixels: u64,
    extras: Extras,
) -> Result<Prepared, Error> {
    let media_type = media_type(file)?;
    let Decoded { rgb, orientation, unclipped } = decode::decode(file, max_pixels)?;
    let (width, height) = rgb.dimensions();
    // Turning comes last, when there is a third as much to turn.
    let area = trim::content_area(&rgb, orientation, trim);
    let gray = vectorized(
        #[inline(always)]
        || gray(&rgb, area),
    );
    let (mut views, mut thumbnail) = (Vec::new(), None);
    let is_clipped = unclipped.is_some();
    if extras.views || extras.thumbnail {
        let shown = unclipped.map_or(rgb, |gray| DynamicImage::from(gray).into_rgb8());
        if extras.views {
            views = views::views(&shown, orientation, trim, is_clipped);
        }
        thumbnail = extras.thumbnail.then(|| thumbnail::thumbnail(&shown, orientation));
    } else {
        drop((rgb, unclipped));
    }
    let mut upright = DynamicImage::from(gray);
    upright.apply_orientation(orientation);
    let pixels = resize::bicubic(&upright.into_luma8());
    Ok(Prepared { pixels, width, height, media_type, views, thumbnail })
}

/// The luma of ITU-R 601, in 16-bit fixed point.
#[inline(always)]
fn gray(rgb: &RgbImage, area: Area) -> GrayImage {
    let mut gray = GrayImage::new(area.width() as u32, area.height() as u32);
    for (y, output) in (area.top..area.bottom).zip(gray.chunks_exact_mut(area.width())) {
        for (luma, pixel) in output.iter_mut().zip(area.row(rgb, y)) {
            let [red, green, blue] = pixel.map(u32::from);
            *luma = ((19_595 * red + 38_470 * green + 7471 * blue + 0x8000) >> 16) as u8;
        }
    }
    gray
}
