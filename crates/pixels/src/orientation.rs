//! Turns a picture the right way up.

use image::imageops::{
    flip_horizontal_in_place, flip_vertical_in_place, rotate90, rotate180_in_place, rotate270,
};
use image::metadata::Orientation;
use image::{ImageBuffer, Pixel};

/// Unlike `DynamicImage`'s, this is compiled here, where a clone's build optimizes it.
pub fn upright<P: Pixel<Subpixel = u8> + 'static>(
    mut image: ImageBuffer<P, Vec<u8>>,
    orientation: Orientation,
) -> ImageBuffer<P, Vec<u8>> {
    use Orientation::*;
    match orientation {
        Rotate90 | Rotate90FlipH => image = rotate90(&image),
        Rotate270 | Rotate270FlipH => image = rotate270(&image),
        Rotate180 => rotate180_in_place(&mut image),
        FlipVertical => flip_vertical_in_place(&mut image),
        NoTransforms | FlipHorizontal => {}
    }
    if matches!(orientation, FlipHorizontal | Rotate90FlipH | Rotate270FlipH) {
        flip_horizontal_in_place(&mut image);
    }
    image
}

#[cfg(test)]
mod tests {
    use image::{DynamicImage, GrayImage};

    use super::*;

    #[test]
    fn each_turn_is_that_of_the_image_crate() {
        let image = GrayImage::from_raw(3, 2, (0..6).collect()).unwrap();
        for orientation in (1..=8).map(|exif| Orientation::from_exif(exif).unwrap()) {
            let mut expected = DynamicImage::from(image.clone());
            expected.apply_orientation(orientation);
            assert_eq!(upright(image.clone(), orientation), expected.into_luma8());
        }
    }
}
