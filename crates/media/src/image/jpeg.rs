//! JPEG, decoded to the same pixels as libjpeg-turbo gives Pillow.

use std::borrow::Cow;

use image::RgbImage;
use iscc_kit_pixels::Decoded;
use libjpeg_turbo_rs::{DecodeWarning, Decoder, PixelFormat};

use super::jpeg_damage::{has_all_scans, has_zeroed_part, zeros_can_be_data};
use super::jpeg_markers::{END_OF_IMAGE, MAX_SCANS, segments};
use super::orientation::stated_orientation;
use super::segments::blocks;
use super::size::check_size;
use crate::{Error, Findings};

const CUT_SHORT: &str = "the JPEG is cut short";
/// The last bytes of a scan may be zero by chance.
const KEPT_ZEROS: usize = 2;

/// `None` if this decoder refuses the file. The other one then has a turn, and words the error.
pub fn decode(
    file: &[u8],
    max_pixels: u64,
    findings: &mut Findings,
) -> Result<Option<Decoded>, Error> {
    let has_end = segments(file).any(|(marker, _)| marker == END_OF_IMAGE);
    let ended = if has_end { file.into() } else { with_end(file) };
    let outcome = match pixels(&ended, max_pixels, false)? {
        None => pixels(&ended, max_pixels, true)?,
        decoded => decoded,
    };
    let Some((rgb, is_whole)) = outcome else {
        // The other decoder would fill up with gray, and say nothing.
        return if has_end { Ok(None) } else { Err(Error::Damaged(CUT_SHORT.into())) };
    };
    if !has_end && (!is_whole || !has_all_scans(file)) {
        findings.damaged(CUT_SHORT);
    } else if !is_whole || has_zeroed_part(&ended) {
        findings
            .warn("the JPEG's picture data is damaged, so an intact copy may have another code");
    }
    let blocks = blocks(file);
    Ok(Some(Decoded::new(rgb.into(), stated_orientation(&blocks.exif, &blocks.xmp))))
}

/// Some phones write no end marker. Padding is dropped, since it would be decoded in place of what is missing.
fn with_end(file: &[u8]) -> Cow<'_, [u8]> {
    let zeros = file.iter().rev().take_while(|&&byte| byte == 0).count();
    let padding = if zeros_can_be_data(file) { 0 } else { zeros.saturating_sub(KEPT_ZEROS) };
    [&file[..file.len() - padding], &[0xff, END_OF_IMAGE]].concat().into()
}

/// With whether all of them could be decoded.
fn pixels(
    file: &[u8],
    max_pixels: u64,
    is_lenient: bool,
) -> Result<Option<(RgbImage, bool)>, Error> {
    let Ok(mut decoder) = Decoder::new(file) else { return Ok(None) };
    let (width, height) = (decoder.header().width.into(), decoder.header().height.into());
    check_size(width, height, max_pixels)?;
    decoder.set_scan_limit(MAX_SCANS);
    decoder.set_output_format(PixelFormat::Rgb);
    decoder.set_lenient(is_lenient);
    let Ok(image) = decoder.decode_image() else { return Ok(None) };
    let is_unsupported =
        |warning: &DecodeWarning| matches!(warning, DecodeWarning::UnsupportedRecovered { .. });
    if image.warnings.iter().any(is_unsupported) {
        return Ok(None);
    }
    let is_harmless =
        |warning: &DecodeWarning| matches!(warning, DecodeWarning::ExtraneousData { .. });
    let is_whole = image.warnings.iter().all(is_harmless);
    Ok(RgbImage::from_raw(width, height, image.into_vec()).map(|rgb| (rgb, is_whole)))
}
