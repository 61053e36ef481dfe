//! From an image file to 32×32 gray pixels. Every step rounds as Pillow does, since iscc-sdk uses it.

mod decode;
mod jpeg;
mod metadata;
mod quirks;
mod resize;
mod segments;
mod tiff_extras;
mod trim;
mod vectorized;

use image::{DynamicImage, GrayImage, RgbImage};

pub use self::decode::media_type;
pub use self::metadata::metadata;
pub use self::resize::SIDE;
use self::trim::Area;
pub use self::trim::Trim;
use self::vectorized::vectorized;
use crate::source::read_at;
use crate::{Error, Source, read_whole};

pub struct Prepared {
    /// Row by row.
    pub pixels: [u8; SIDE * SIDE],
    /// As stored, before any rotation.
    pub width: u32,
    pub height: u32,
    pub media_type: &'static str,
}

/// The bytes of a file, unless its start shows that it is no image.
pub fn read(file: &mut dyn Source, max_bytes: u64) -> Result<Vec<u8>, Error> {
    media_type(&read_at(file, 0, 64)?)?;
    read_whole(file, max_bytes)
}

pub fn prepare(file: &[u8], trim: Trim, max_pixels: u64) -> Result<Prepared, Error> {
    let media_type = media_type(file)?;
    let (rgb, orientation) = decode::decode(file, max_pixels)?;
    let (width, height) = rgb.dimensions();
    // Turning comes last, when there is a third as much to turn.
    let area = trim::content_area(&rgb, orientation, trim);
    let gray = vectorized(
        #[inline(always)]
        || gray(&rgb, area),
    );
    drop(rgb);
    let mut upright = DynamicImage::from(gray);
    upright.apply_orientation(orientation);
    Ok(Prepared { pixels: resize::bicubic(&upright.into_luma8()), width, height, media_type })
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
