//! Decodes the first frame of an image to 8-bit RGB on white.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{
    DynamicImage, ImageBuffer, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits,
};
use iscc_kit_pixels::Decoded;
use iscc_kit_work::Work;

use super::format::{Format, format_of};
use super::orientation::{orientation_of, png_orientation, tiff_orientation};
use super::size::{check_size, max_allocation};
use super::{heif, jpeg, png, psd, quirks, tiff};
use crate::{Error, Findings};

pub fn decode(
    file: &[u8],
    max_pixels: u64,
    work: &Work,
    findings: &mut Findings,
) -> Result<Decoded, Error> {
    match format_of(file)? {
        Format::Tiff => {
            let inner =
                tiff::old_jpeg(file).map(|inner| jpeg::decode(&inner, max_pixels, findings));
            let image = match inner {
                Some(Ok(Some(decoded))) => decoded.rgb.into(),
                _ => tiff::decode(file, max_pixels, work, findings)?,
            };
            Ok(Decoded::new(image, tiff_orientation(file)))
        }
        Format::Psd => {
            Ok(Decoded::new(psd::decode(file, max_pixels, findings)?, Orientation::NoTransforms))
        }
        Format::Heif(_) => heif::decode(file, max_pixels, work, findings),
        Format::Common(format @ ImageFormat::Jpeg) => {
            match jpeg::decode(file, max_pixels, findings)? {
                Some(decoded) => Ok(decoded),
                None => decode_common(file, format, max_pixels, findings),
            }
        }
        Format::Common(format @ ImageFormat::Png) => {
            let mut first_findings = Findings::default();
            let first = decode_common(file, format, max_pixels, &mut first_findings);
            let has_failed =
                first_findings.damage.is_some() || matches!(first, Err(Error::Damaged(_)));
            match has_failed.then(|| png::with_right_checksums(file)).flatten() {
                Some(mended) => {
                    drop(first);
                    findings.damaged("a checksum in the PNG is wrong");
                    decode_common(&mended, format, max_pixels, findings)
                }
                None => {
                    *findings = first_findings;
                    first
                }
            }
        }
        Format::Common(format) => decode_common(file, format, max_pixels, findings),
    }
}

fn decode_common(
    file: &[u8],
    format: ImageFormat,
    max_pixels: u64,
    findings: &mut Findings,
) -> Result<Decoded, Error> {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(max_allocation(max_pixels));
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;

    let (width, height) = decoder.dimensions();
    check_size(width, height, max_pixels)?;
    let orientation = match format {
        ImageFormat::Png => png_orientation(file),
        _ => orientation_of(&mut decoder, format),
    };
    let image = as_far_as_it_goes(decoder, findings)?;
    Ok(Decoded::new(quirks::as_in_pillow(image, file, format), orientation))
}

/// What a decoder has written before it fails is kept, and the rest is zero.
fn as_far_as_it_goes(
    decoder: impl ImageDecoder,
    findings: &mut Findings,
) -> Result<DynamicImage, Error> {
    let ((width, height), colour) = (decoder.dimensions(), decoder.color_type());
    if colour.bytes_per_pixel() > colour.channel_count() {
        return Ok(DynamicImage::from_decoder(decoder)?);
    }
    let mut samples = vec![0; decoder.total_bytes() as usize];
    match decoder.read_image(&mut samples).map_err(Error::from) {
        Err(Error::Damaged(cause)) if samples.iter().any(|&sample| sample != 0) => {
            findings.damaged(cause)
        }
        outcome => outcome?,
    }
    let image = match colour.channel_count() {
        1 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLuma8),
        2 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLumaA8),
        3 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgb8),
        _ => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgba8),
    };
    Ok(image.expect("the decoder has stated this size"))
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
