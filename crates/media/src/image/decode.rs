//! Decodes the first frame of an image to 8-bit RGB on white.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{
    DynamicImage, GrayImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage,
};

use super::segments::{blocks, tiff_field};
use super::{jpeg, quirks, tiff_extras};
use crate::Error;

/// Four channels of 32 bits.
const MAX_BYTES_PER_PIXEL: u64 = 16;
/// For what a decoder allocates beside pixels, such as a colour profile.
const DECODER_ALLOWANCE: u64 = 64 << 20;

/// The media type that the first bytes of a file show.
pub fn media_type(start: &[u8]) -> Result<&'static str, Error> {
    format_of(start).map(|format| format.to_mime_type())
}

fn format_of(file: &[u8]) -> Result<ImageFormat, Error> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tiff, WebP};
    match image::guess_format(file) {
        // Its signature has only two letters, so the size of its header must confirm it.
        Ok(Bmp) if matches!(file.get(14..18), None | Some([12..=124, 0, 0, 0])) => Ok(Bmp),
        Ok(format @ (Gif | Jpeg | Png | Tiff | WebP)) => Ok(format),
        _ if file.starts_with(b"II+\0") || file.starts_with(b"MM\0+") => Ok(Tiff),
        _ => Err(Error::Unsupported("it is not a JPEG, PNG, GIF, WebP, TIFF or BMP image".into())),
    }
}

pub struct Decoded {
    pub rgb: RgbImage,
    pub orientation: Orientation,
    /// What a 16-bit gray image shows, if `rgb` has lost that by clipping.
    pub unclipped: Option<GrayImage>,
}

impl From<(RgbImage, Orientation)> for Decoded {
    fn from((rgb, orientation): (RgbImage, Orientation)) -> Self {
        Self { rgb, orientation, unclipped: None }
    }
}

pub fn decode(file: &[u8], max_pixels: u64) -> Result<Decoded, Error> {
    let format = format_of(file)?;
    if format == ImageFormat::Jpeg
        && let Some(decoded) = jpeg::decode(file, max_pixels)?
    {
        return Ok(decoded.into());
    }
    if format == ImageFormat::Tiff
        && let Some(image) = tiff_extras::decode(file, max_pixels)?
    {
        return Ok((on_white(image), tiff_orientation(file)).into());
    }
    let mut limits = Limits::no_limits();
    limits.max_alloc =
        Some(max_pixels.saturating_mul(MAX_BYTES_PER_PIXEL).saturating_add(DECODER_ALLOWANCE));
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;

    let (width, height) = decoder.dimensions();
    check_size(width, height, max_pixels)?;
    let orientation = match format {
        ImageFormat::Tiff => tiff_orientation(file),
        _ => orientation_of(&mut decoder, format),
    };
    let image = DynamicImage::from_decoder(decoder)?;
    let unclipped = unclipped(&image);
    let rgb = on_white(quirks::as_in_pillow(to_eight_bits(image), file, format));
    Ok(Decoded { rgb, orientation, unclipped })
}

/// Scanners and microscopes often fill only 10 or 12 of the bits, so the highest eight in use count.
fn unclipped(image: &DynamicImage) -> Option<GrayImage> {
    let gray = image.as_luma16()?;
    let shift = gray.iter().max()?.checked_ilog2()?.checked_sub(7).filter(|&shift| shift > 0)?;
    let samples = gray.iter().map(|sample| (sample >> shift) as u8).collect();
    GrayImage::from_raw(gray.width(), gray.height(), samples)
}

pub fn check_size(width: u32, height: u32, max_pixels: u64) -> Result<(), Error> {
    match u64::from(width) * u64::from(height) {
        0 => Err(Error::Damaged("it has no pixels".into())),
        pixels if pixels > max_pixels => Err(Error::TooLarge(format!(
            "its {width}×{height} pixels exceed the limit of {max_pixels}"
        ))),
        _ => Ok(()),
    }
}

/// Metadata that cannot be read counts as absent.
fn orientation_of(decoder: &mut impl ImageDecoder, format: ImageFormat) -> Orientation {
    if format == ImageFormat::Gif {
        // Pillow does not read a GIF's XMP.
        return Orientation::NoTransforms;
    }
    let exif = decoder.exif_metadata().ok().flatten().unwrap_or_default();
    stated_orientation(&exif, &decoder.xmp_metadata().ok().flatten().unwrap_or_default())
}

fn tiff_orientation(file: &[u8]) -> Orientation {
    const ORIENTATION_TAG: u64 = 274;
    // In either byte order, all bytes but one are zero.
    let stated = tiff_field(file, ORIENTATION_TAG)
        .and_then(|bytes| Orientation::from_exif(*bytes.iter().max()?));
    stated.or_else(|| xmp_orientation(&blocks(file).xmp)).unwrap_or(Orientation::NoTransforms)
}

pub fn stated_orientation(exif: &[u8], xmp: &[u8]) -> Orientation {
    Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif))
        .or_else(|| xmp_orientation(xmp))
        .unwrap_or(Orientation::NoTransforms)
}

fn xmp_orientation(xmp: &[u8]) -> Option<Orientation> {
    const PROPERTY: &[u8] = b"tiff:Orientation";
    let digit = memchr::memmem::find_iter(xmp, PROPERTY).find_map(|at| {
        match xmp[at + PROPERTY.len()..] {
            [b'=', b'"', digit, ..] | [b'>', digit, ..] if digit.is_ascii_digit() => Some(digit),
            _ => None,
        }
    })?;
    Orientation::from_exif(digit - b'0')
}

/// Pillow keeps the high byte of colour, but clips plain gray at 255.
fn to_eight_bits(image: DynamicImage) -> DynamicImage {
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

fn on_white(image: DynamicImage) -> RgbImage {
    if !image.color().has_alpha() {
        return image.into_rgb8();
    }
    let rgba = image.into_rgba8();
    let mut rgb = RgbImage::new(rgba.width(), rgba.height());
    for (output, &[red, green, blue, alpha]) in
        rgb.as_chunks_mut::<3>().0.iter_mut().zip(rgba.as_chunks::<4>().0)
    {
        let alpha = u32::from(alpha);
        *output = [red, green, blue]
            .map(|value| ((u32::from(value) * alpha + 255 * (255 - alpha) + 127) / 255) as u8);
    }
    rgb
}

impl From<ImageError> for Error {
    fn from(error: ImageError) -> Self {
        let cause = error.to_string().trim_end().to_owned();
        match error {
            ImageError::Unsupported(_) => Self::Unsupported(cause),
            ImageError::Limits(_) => Self::TooLarge(cause),
            _ => Self::Damaged(cause),
        }
    }
}
