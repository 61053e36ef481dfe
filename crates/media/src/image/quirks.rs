//! Where the image crate and Pillow read the same file differently, this gives Pillow's pixels.

use image::{ColorType, DynamicImage, ImageFormat};
use iscc_kit_pixels::colour::mapped;

pub fn as_in_pillow(image: DynamicImage, file: &[u8], format: ImageFormat) -> DynamicImage {
    match format {
        ImageFormat::Png if has_colour_key(file) => match image.color() {
            ColorType::La8 => mapped(&image, |[gray, _]| [gray; 3]).into(),
            ColorType::La16 => image.into_luma16().into(),
            ColorType::Rgba8 => mapped(&image, |[red, green, blue, _]| [red, green, blue]).into(),
            ColorType::Rgba16 => image.into_rgb16().into(),
            _ => image,
        },
        ImageFormat::Gif => fill_around_frame(image, file),
        ImageFormat::Bmp => round_down_high_colour(image, file),
        _ => image,
    }
}

/// Whether any alpha comes from a gray or RGB PNG's transparent colour, which iscc-sdk ignores.
fn has_colour_key(png: &[u8]) -> bool {
    const COLOUR_TYPE_OFFSET: usize = 25;
    matches!(png.get(COLOUR_TYPE_OFFSET), Some(0 | 2))
}

/// Around a first frame without transparency, the canvas has the first colour of its palette.
fn fill_around_frame(mut image: DynamicImage, gif: &[u8]) -> DynamicImage {
    let first_colour = || {
        let mut decoder = gif::Decoder::new(gif).ok()?;
        decoder.next_frame_info().ok()??.transparent.is_none().then_some(())?;
        decoder.palette().ok()?.first_chunk::<3>().copied()
    };
    if let (Some([red, green, blue]), Some(rgba)) = (first_colour(), image.as_mut_rgba8()) {
        rgba.pixels_mut()
            .filter(|pixel| pixel[3] == 0)
            .for_each(|pixel| pixel.0 = [red, green, blue, 255]);
    }
    image
}

/// Channels of five or six bits are scaled to eight by rounding down.
fn round_down_high_colour(mut image: DynamicImage, bmp: &[u8]) -> DynamicImage {
    const DEPTH_AND_COMPRESSION: std::ops::Range<usize> = 28..31;
    const GREEN_MASK: std::ops::Range<usize> = 58..60;
    let green_levels: u32 = match (bmp.get(DEPTH_AND_COMPRESSION), bmp.get(GREEN_MASK)) {
        (Some([16, 0, 3]), Some([0xe0, 0x07])) => 63,
        (Some([16, 0, 3]), Some([0xe0, 0x03])) | (Some([16, 0, 0]), _) => 31,
        _ => return image,
    };
    for pixel in image.as_mut_rgb8().into_iter().flat_map(|rgb| rgb.pixels_mut()) {
        for (value, levels) in pixel.0.iter_mut().zip([31, green_levels, 31]) {
            *value = ((u32::from(*value) * levels + 127) / 255 * 255 / levels) as u8;
        }
    }
    image
}
