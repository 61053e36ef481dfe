//! Brings pixels of any kind to 8-bit RGB, as Pillow does.

use image::{DynamicImage, GrayImage, RgbImage};

/// Scanners and microscopes often fill only 10 or 12 of the bits, so the highest eight in use count.
pub fn unclipped(image: &DynamicImage) -> Option<GrayImage> {
    let gray = image.as_luma16()?;
    let shift = gray.iter().max()?.checked_ilog2()?.checked_sub(7).filter(|&shift| shift > 0)?;
    let samples = gray.iter().map(|sample| (sample >> shift) as u8).collect();
    GrayImage::from_raw(gray.width(), gray.height(), samples)
}

/// Pillow keeps the high byte of colour, but clips plain gray at 255.
pub fn to_eight_bits(image: DynamicImage) -> DynamicImage {
    fn narrowed<P: image::Pixel<Subpixel = u8>>(
        size: (u32, u32),
        samples: &[u16],
        narrow: impl Fn(u16) -> u16,
    ) -> image::ImageBuffer<P, Vec<u8>> {
        let bytes = samples.iter().map(|&sample| narrow(sample) as u8).collect();
        image::ImageBuffer::from_raw(size.0, size.1, bytes).expect("the sample count is unchanged")
    }
    let (size, high_byte) = ((image.width(), image.height()), |sample| sample >> 8);
    match image {
        DynamicImage::ImageLuma16(gray) => {
            DynamicImage::ImageLuma8(narrowed(size, &gray, |sample| sample.min(255)))
        }
        DynamicImage::ImageLumaA16(gray) => {
            DynamicImage::ImageLumaA8(narrowed(size, &gray, high_byte))
        }
        DynamicImage::ImageRgb16(rgb) => DynamicImage::ImageRgb8(narrowed(size, &rgb, high_byte)),
        DynamicImage::ImageRgba16(rgba) => {
            DynamicImage::ImageRgba8(narrowed(size, &rgba, high_byte))
        }
        other => other,
    }
}

/// The image has eight bits. `DynamicImage`'s own conversions are slow in a clone's build.
pub fn on_white(image: DynamicImage) -> RgbImage {
    fn blended(value: u8, alpha: u8) -> u8 {
        let alpha = u32::from(alpha);
        ((u32::from(value) * alpha + 255 * (255 - alpha) + 127) / 255) as u8
    }
    match image {
        DynamicImage::ImageLuma8(_) => mapped(&image, |[gray]| [gray; 3]),
        DynamicImage::ImageLumaA8(_) => mapped(&image, |[gray, alpha]| [blended(gray, alpha); 3]),
        _ if image.color().has_alpha() => {
            mapped(&image.into_rgba8().into(), |[red, green, blue, alpha]| {
                [red, green, blue].map(|value| blended(value, alpha))
            })
        }
        _ => image.into_rgb8(),
    }
}

/// Of an image with `N` channels of eight bits.
pub fn mapped<const N: usize>(
    image: &DynamicImage,
    colour: impl Fn([u8; N]) -> [u8; 3],
) -> RgbImage {
    let mut rgb = RgbImage::new(image.width(), image.height());
    for (output, &pixel) in rgb.as_chunks_mut().0.iter_mut().zip(image.as_bytes().as_chunks().0) {
        *output = colour(pixel);
    }
    rgb
}

/// Divides the colours of a pixel by its alpha, which comes last.
pub fn unmultiply(pixel: &mut [u8]) {
    if let [colours @ .., alpha @ 1..=255] = pixel {
        colours.iter_mut().for_each(|value| {
            *value = (255 * u32::from(*value) / u32::from(*alpha)).min(255) as u8
        });
    }
}

pub fn from_cmyk([cyan, magenta, yellow, black]: [u8; 4]) -> [u8; 3] {
    let white = u32::from(255 - black);
    [cyan, magenta, yellow].map(|ink| (white - (u32::from(ink) * white + 127) / 255) as u8)
}

/// Pillow converts through a table of its colour engine.
pub const LAB_WARNING: &str = "the image has Lab colours, which iscc-sdk converts differently, so its code may differ by a few bits";

/// From CIELAB under D50 to sRGB.
pub fn from_lab(lightness: u8, a: i8, b: i8) -> [u8; 3] {
    const XYZ_TO_RGB: [[f32; 3]; 3] = [
        [3.133_856, -1.616_867, -0.490_615],
        [-0.978_768, 1.916_142, 0.033_454],
        [0.071_945, -0.228_991, 1.405_243],
    ];
    let y = (f32::from(lightness) * 100.0 / 255.0 + 16.0) / 116.0;
    let cubed =
        |t: f32| if t > 6.0 / 29.0 { t * t * t } else { (116.0 * t - 16.0) * 27.0 / 24_389.0 };
    let xyz = [
        0.9642 * cubed(y + f32::from(a) / 500.0),
        cubed(y),
        0.8249 * cubed(y - f32::from(b) / 200.0),
    ];
    XYZ_TO_RGB.map(|row| {
        let light = row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2];
        let value =
            if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light };
        (255.0 * value + 0.5) as u8
    })
}

/// Turns luma, and chroma around zero, into RGB. All are on a scale of 255.
#[derive(Clone, Copy)]
pub struct Ycbcr([f32; 4]);

impl Ycbcr {
    pub const BT_601: Self = Self::new(0.299, 0.114);

    /// By the shares of red and blue in the luma.
    pub const fn new(red: f32, blue: f32) -> Self {
        let (to_red, to_blue, green) = (2.0 - 2.0 * red, 2.0 - 2.0 * blue, 1.0 - red - blue);
        Self([to_red, to_blue * blue / green, to_red * red / green, to_blue])
    }

    pub fn in_256ths(self) -> Self {
        Self(self.0.map(|factor| (256.0 * factor).round() / 256.0))
    }

    #[inline(always)]
    pub fn rgb(self, luma: f32, blue: f32, red: f32) -> [u8; 3] {
        let Self([to_red, blue_to_green, red_to_green, to_blue]) = self;
        [to_red * red, -blue_to_green * blue - red_to_green * red, to_blue * blue]
            .map(|offset| (luma + offset + 0.5) as u8)
    }
}

/// `samples` has `channels` for each pixel.
pub fn rgb_image(
    (width, height): (u32, u32),
    samples: &[u8],
    channels: usize,
    colour: impl Fn(&[u8]) -> [u8; 3],
) -> DynamicImage {
    let mut rgb = RgbImage::new(width, height);
    for (output, pixel) in rgb.as_chunks_mut().0.iter_mut().zip(samples.chunks_exact(channels)) {
        *output = colour(pixel);
    }
    rgb.into()
}
