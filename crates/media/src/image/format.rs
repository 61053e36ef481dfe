//! The formats of images, by their first bytes.

use image::ImageFormat;

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// One that the image crate reads.
    Common(ImageFormat),
    Tiff,
    Psd,
    /// With its media type.
    Heif(&'static str),
}

pub const AVIF: &str = "image/avif";

pub fn media_type(start: &[u8]) -> Result<&'static str, Error> {
    Ok(match format_of(start)? {
        Format::Common(format) => format.to_mime_type(),
        Format::Tiff => "image/tiff",
        Format::Psd => "image/vnd.adobe.photoshop",
        Format::Heif(media_type) => media_type,
    })
}

pub fn format_of(file: &[u8]) -> Result<Format, Error> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tiff, WebP};
    let format = match (image::guess_format(file), file) {
        // Its signature has only two letters, so the size of its header must confirm it.
        (Ok(Bmp), _) if matches!(file.get(14..18), None | Some([12..=124, 0, 0, 0])) => {
            Some(Format::Common(Bmp))
        }
        (Ok(format @ (Gif | Jpeg | Png | WebP)), _) => Some(Format::Common(format)),
        (Ok(Tiff), _) | (_, [b'I', b'I', b'+', 0, ..] | [b'M', b'M', 0, b'+', ..]) => {
            Some(Format::Tiff)
        }
        (_, [b'8', b'B', b'P', b'S', 0, 1 | 2, ..]) => Some(Format::Psd),
        (_, [0, _, _, size, b'f', b't', b'y', b'p', brands @ ..]) => {
            let known = usize::from(*size).saturating_sub(8).max(4).min(brands.len());
            heif_type(brands[..known].as_chunks().0).map(Format::Heif)
        }
        _ => None,
    };
    format.ok_or_else(|| {
        Error::Unsupported(
            "the file is not a JPEG, PNG, GIF, WebP, TIFF, BMP, HEIC, AVIF, SVG or PSD image"
                .into(),
        )
    })
}

/// The first brand is the major one. The general ones leave the codec to those that follow.
fn heif_type(brands: &[[u8; 4]]) -> Option<&'static str> {
    let is_avif = |brand: &[u8; 4]| matches!(brand, b"avif" | b"avis");
    match brands.first()? {
        brand if is_avif(brand) => Some(AVIF),
        [b'h', b'e', b'i' | b'v', _] => Some("image/heic"),
        [b'm', b'i' | b's', b'f', _] => {
            Some(if brands.iter().any(is_avif) { AVIF } else { "image/heif" })
        }
        _ => None,
    }
}
