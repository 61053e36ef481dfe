//! The crop, the turn and the mirroring that a picture's properties ask for.

use image::RgbImage;
use image::imageops::crop_imm;
use image::metadata::Orientation;
use iscc_kit_pixels::upright;

use super::items::Item;
use crate::bytes::big_endian;

/// Quarter turns clockwise, and then whether left and right are swapped.
#[derive(Clone, Copy, Default)]
pub struct Turn(usize, bool);

impl Turn {
    pub fn of(item: &Item) -> Self {
        item.properties.iter().fold(Self::default(), |turn, property| turn.then(property))
    }

    fn then(self, &(kind, content): &(&[u8], &[u8])) -> Self {
        let (Self(quarters, is_mirrored), value) =
            (self, usize::from(*content.first().unwrap_or(&0)));
        match kind {
            // The angle is anticlockwise.
            b"irot" => {
                Self((quarters + if is_mirrored { value } else { 4 - value % 4 }) % 4, is_mirrored)
            }
            b"imir" => Self((quarters + 2 - 2 * (value & 1)) % 4, !is_mirrored),
            _ => self,
        }
    }

    pub fn orientation(self) -> Orientation {
        use Orientation::*;
        let all = [
            [NoTransforms, Rotate90, Rotate180, Rotate270],
            [FlipHorizontal, Rotate90FlipH, FlipVertical, Rotate270FlipH],
        ];
        all[usize::from(self.1)][self.0]
    }
}

/// Crops the picture. The turn is left to the caller, who may have less to turn by then.
pub fn cropped(mut image: RgbImage, item: &Item) -> (RgbImage, Orientation) {
    let (mut turn, mut is_cropped) = (Turn::default(), false);
    for property in &item.properties {
        turn = turn.then(property);
        if property.0 == b"clap" && !std::mem::replace(&mut is_cropped, true) {
            image = upright(image, std::mem::take(&mut turn).orientation());
            if let Some([(left, width), (top, height)]) = aperture(property.1, image.dimensions()) {
                image = crop_imm(&image, left, top, width, height).to_image();
            }
        }
    }
    (image, turn.orientation())
}

/// The start and the length on each axis. The box has the size, and the offset of the centre.
fn aperture(content: &[u8], (width, height): (u32, u32)) -> Option<[(u32, u32); 2]> {
    let number = |at: usize| Some(f64::from(big_endian(content, at, 4)? as i32));
    let fraction =
        |at: usize| Some(number(at)? / number(at + 4)?).filter(|value| value.is_finite());
    let span = |at: usize, whole: u32| {
        let length = fraction(at)?;
        let start = (fraction(at + 16)? + (f64::from(whole) - length) / 2.0).floor() as u32;
        Some((start, (length.round() as u32).min(whole.checked_sub(start)?)))
            .filter(|span| span.1 > 0)
    };
    Some([span(0, width)?, span(8, height)?])
}
