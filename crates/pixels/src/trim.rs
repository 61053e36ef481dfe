//! Finds the picture within a plain border, whose colour is that of the top-left pixel.

use image::RgbImage;
use image::metadata::Orientation;

const TOLERANCE: u8 = 16;
const MAX_PASSES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trim {
    /// Repeated passes that allow for the noise of lossy formats.
    Tolerant,
    /// One pass without tolerance, as in older releases of iscc-sdk.
    Exact,
}

impl Trim {
    pub(super) fn tolerance(self) -> u8 {
        if self == Self::Exact { 0 } else { TOLERANCE }
    }
}

/// A box that is never empty. `right` and `bottom` lie just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

impl Area {
    pub fn of(image: &RgbImage) -> Self {
        Self { left: 0, top: 0, right: image.width() as usize, bottom: image.height() as usize }
    }

    pub fn width(self) -> usize {
        self.right - self.left
    }

    pub fn height(self) -> usize {
        self.bottom - self.top
    }

    pub fn row(self, image: &RgbImage, y: usize) -> &[[u8; 3]] {
        &image.as_chunks::<3>().0[y * image.width() as usize..][self.left..self.right]
    }

    fn sides(self) -> [usize; 4] {
        [self.left, self.top, self.right, self.bottom]
    }
}

/// `image` is as stored; `orientation` says which of its corners is shown at the top left.
pub fn content_area(image: &RgbImage, orientation: Orientation, trim: Trim) -> Area {
    trimmed(image, Area::of(image), orientation, trim.tolerance())
}

/// `area` without its border. With a tolerance, that is cut in repeated passes.
pub fn trimmed(image: &RgbImage, mut area: Area, orientation: Orientation, tolerance: u8) -> Area {
    let within =
        |area, tolerance| differing(image, area, corner(image, area, orientation), tolerance);
    if tolerance == 0 {
        return within(area, 0).unwrap_or(area);
    }
    for _ in 0..MAX_PASSES {
        let Some(inner) = within(area, tolerance) else { break };
        let sides_cut = area.sides().iter().zip(inner.sides()).filter(|&(&a, b)| a != b).count();
        // A cut on one side alone may be a clear sky rather than a border, unless its edge is sharp.
        if sides_cut == 0 || (sides_cut == 1 && within(area, tolerance / 2) != Some(inner)) {
            break;
        }
        area = inner;
    }
    area
}

fn corner(image: &RgbImage, area: Area, orientation: Orientation) -> [u8; 3] {
    let exif = orientation.to_exif();
    let x = if matches!(exif, 2 | 3 | 7 | 8) { area.width() - 1 } else { 0 };
    let y = if matches!(exif, 3 | 4 | 6 | 7) { area.bottom - 1 } else { area.top };
    area.row(image, y)[x]
}

/// The box around the pixels that differ from `border`. It reads little more than the border.
fn differing(image: &RgbImage, area: Area, border: [u8; 3], tolerance: u8) -> Option<Area> {
    let differs =
        |pixel: &[u8; 3]| pixel.iter().zip(border).any(|(a, b)| a.abs_diff(b) > tolerance);
    let has_content = |&y: &usize| area.row(image, y).iter().any(differs);
    let top = (area.top..area.bottom).find(has_content)?;
    let bottom = (top..area.bottom).rfind(has_content)? + 1;
    let (mut start, mut end) = (area.width(), 0);
    for y in top..bottom {
        let row = area.row(image, y);
        start = row[..start].iter().position(differs).unwrap_or(start);
        end += row[end..].iter().rposition(differs).map_or(0, |last| last + 1);
    }
    Some(Area { left: area.left + start, top, right: area.left + end, bottom })
}
