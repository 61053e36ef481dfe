use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, RgbImage};

use super::colour::{on_white, to_eight_bits, unclipped};

pub struct Decoded {
    /// On white.
    pub rgb: RgbImage,
    pub orientation: Orientation,
    /// What a 16-bit gray image shows, if `rgb` has lost that by clipping.
    pub unclipped: Option<GrayImage>,
}

impl Decoded {
    pub fn new(image: DynamicImage, orientation: Orientation) -> Self {
        let unclipped = unclipped(&image);
        Self { rgb: on_white(to_eight_bits(image)), orientation, unclipped }
    }
}
