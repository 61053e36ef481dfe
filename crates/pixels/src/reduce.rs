use image::{GrayImage, RgbImage};
use iscc_kit_work::vectorized;

use crate::trim::{self, Area, Trim};
use crate::{Decoded, SIDE, View, colour, orientation, resize, thumbnail, views};

/// What is made of a picture besides its gray pixels.
#[derive(Clone, Copy)]
pub struct Extras {
    pub views: bool,
    pub thumbnail: bool,
}

pub struct Reduced {
    /// Row by row.
    pub pixels: [u8; SIDE * SIDE],
    pub views: Vec<View>,
    /// A JPEG.
    pub thumbnail: Option<Vec<u8>>,
}

pub fn reduce(decoded: Decoded, trim: Trim, extras: Extras) -> Reduced {
    let Decoded { rgb, orientation, unclipped } = decoded;
    // Turning comes last, when there is a third as much to turn.
    let area = trim::content_area(&rgb, orientation, trim);
    let gray = vectorized(
        #[inline(always)]
        || gray(&rgb, area),
    );
    let (mut views, mut thumbnail) = (Vec::new(), None);
    let is_clipped = unclipped.is_some();
    if extras.views || extras.thumbnail {
        let shown = unclipped.map_or(rgb, |gray| colour::on_white(gray.into()));
        if extras.views {
            views = views::views(&shown, orientation, trim, is_clipped);
        }
        thumbnail = extras.thumbnail.then(|| thumbnail::thumbnail(&shown, orientation));
    } else {
        drop((rgb, unclipped));
    }
    let pixels = resize::bicubic(&orientation::upright(gray, orientation));
    Reduced { pixels, views, thumbnail }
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
