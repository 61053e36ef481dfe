//! The crops that people make, and the windows that undo or repeat them.

use std::array::from_fn;

use image::metadata::Orientation;

use super::sketch::{Window, window_of};
use crate::trim::Area;

/// The shares of the width or height that are cut at the left, top, right and bottom.
pub type Crop = [f64; 4];

/// The most that undoing a crop adds on one side.
pub const MAX_PADDING: f64 = 0.25;

/// How a crop is shared among the sides, and the shares that it may take in all. A view finds a crop
/// to within about 2%. A quarter and a third change the usual formats into each other.
const KINDS: [(Crop, &[f64]); 7] = [
    ([0.5; 4], &[0.04, 0.07, 0.1, 0.13, 0.165, 0.2, 0.25]),
    ([0.5, 0.0, 0.5, 0.0], &[0.1, 0.17, 0.25, 0.33]),
    ([0.0, 0.5, 0.0, 0.5], &[0.1, 0.17, 0.25]),
    ([0.0, 0.0, 0.0, 1.0], &[0.04, 0.07, 0.1, 0.14, 0.2]),
    ([0.0, 1.0, 0.0, 0.0], &[0.05, 0.1]),
    ([1.0, 0.0, 0.0, 0.0], &[0.05, 0.1]),
    ([0.0, 0.0, 1.0, 0.0], &[0.05, 0.1]),
];

/// These are tried with further guesses.
const COMMONEST: [Crop; 3] = [[0.05; 4], [0.1; 4], [0.0, 0.0, 0.0, 0.1]];

pub fn all(orientation: Orientation) -> impl Iterator<Item = Crop> {
    let of_kind = |(sides, shares): (Crop, &'static [f64])| {
        shares.iter().map(move |share| sides.map(|side| side * share))
    };
    KINDS.into_iter().flat_map(of_kind).map(move |crop| as_stored(crop, orientation))
}

pub fn commonest(orientation: Orientation) -> [Crop; 3] {
    COMMONEST.map(|crop| as_stored(crop, orientation))
}

/// What the picture's original showed. Where it has a border, the original's was trimmed too.
pub fn undone(crop: Crop, whole: Area, content: Area) -> Window {
    let (outer, inner) = (window_of(whole), window_of(content));
    from_fn(|side| {
        let kept = 1.0 - crop[side] - crop[(side + 2) % 4];
        if outer[side] == inner[side] {
            moved(outer, side, -crop[side] / kept)
        } else {
            inner[side]
        }
    })
}

/// What a cropped copy of the picture shows, unless that is none of its content.
pub fn done(crop: Crop, whole: Area, content: Area) -> Option<Window> {
    let (outer, inner) = (window_of(whole), window_of(content));
    let window: Window =
        from_fn(|side| moved(outer, side, crop[side]).clamp(inner[side % 2], inner[side % 2 + 2]));
    (window[2] - window[0] >= 1.0 && window[3] - window[1] >= 1.0).then_some(window)
}

/// A side, moved inwards by a share of the size.
fn moved(window: Window, side: usize, share: f64) -> f64 {
    window[side] + share * (window[(side + 2) % 4] - window[side])
}

/// A crop of the picture as it is shown, for its pixels as they are stored.
fn as_stored([left, top, right, bottom]: Crop, orientation: Orientation) -> Crop {
    let exif = orientation.to_exif();
    let (mut across, mut down) = ([left, right], [top, bottom]);
    if exif > 4 {
        (across, down) = (down, across);
    }
    if matches!(exif, 2 | 3 | 7 | 8) {
        across.reverse();
    }
    if matches!(exif, 3 | 4 | 6 | 7) {
        down.reverse();
    }
    [across[0], down[0], across[1], down[1]]
}
