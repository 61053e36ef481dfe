//! The Image-Codes that a picture's original would have, had the picture been made from it by one of
//! the usual edits. An index holds only the standard's codes, so a search tries these beside its own.

mod crops;
mod frame;
mod restore;
mod sketch;
mod spectrum;

use image::RgbImage;
use image::metadata::Orientation;

use self::restore::Guess;
use self::sketch::{Miniature, Sketch, Window, window_of};
use self::spectrum::Spectrum;
use super::trim::{Area, Trim, trimmed};

/// Fine enough to place a frame's edge.
const WHOLE_SIDE: usize = 512;
/// Fine enough to be resampled as if it were the picture.
const PART_SIDE: usize = 160;
/// Windows whose sides differ by a smaller share of their size give about the same code.
const LEAST_DIFFERENCE: f64 = 0.005;
/// A change of brightness, colour or size moves a border in or out of the standard's tolerance of 16.
const OTHER_TOLERANCES: [u8; 3] = [8, 12, 21];
/// The share of a picture's height in which most watermarks lie.
const CAPTION_HEIGHT: f64 = 0.12;
/// A code has 128 ones, or far fewer if its pixels are symmetrical or plain. Those lie near each other,
/// so a guess that ends in one would match flags, rings and icons.
const LEAST_ONES: u32 = 112;

pub struct View {
    /// What the picture is, compared with one that has this code.
    pub name: &'static str,
    pub digest: [u8; 32],
}

/// `image` is as it is stored. `is_clipped` says that its own code is not of these pixels.
pub fn views(
    image: &RgbImage,
    orientation: Orientation,
    trim: Trim,
    is_clipped: bool,
) -> Vec<View> {
    let whole = Area::of(image);
    let content = trimmed(image, whole, orientation, trim.tolerance());
    let of_whole = Miniature::new(image, whole, WHOLE_SIDE);
    let of_content = if content == whole {
        of_whole.smaller(PART_SIDE)
    } else {
        Miniature::new(image, content, PART_SIDE)
    };
    let (sketch, part) = (of_whole.gray(), of_content.gray());
    let plain = Spectrum::of(&part.resample(window_of(content)));
    let picture = Picture { image, orientation, trim, whole, content, sketch, part, plain };

    let mut views = Vec::new();
    if is_clipped {
        views.push(View { name: "16-bit", digest: picture.plain.digest(orientation) });
    }
    picture.add_turns(&mut views);
    let mut guesses = Vec::new();
    picture.add_other_areas(&mut guesses);
    picture.add_crops(&mut guesses);
    picture.add_watermarks(&mut guesses);
    let unclipped = restore::with_highlights(&of_content);
    guesses.push(picture.view("retouched", &unclipped, window_of(content)));
    let ones = |view: &View| view.digest.iter().map(|byte| byte.count_ones()).sum::<u32>();
    views.extend(guesses.into_iter().filter(|view| ones(view) >= LEAST_ONES));
    views
}

struct Picture<'a> {
    image: &'a RgbImage,
    orientation: Orientation,
    trim: Trim,
    whole: Area,
    /// What the standard hashes.
    content: Area,
    /// Of the whole.
    sketch: Sketch,
    /// Of the content.
    part: Sketch,
    plain: Spectrum,
}

impl Picture<'_> {
    fn add_turns(&self, views: &mut Vec<View>) {
        let is_mirror = |orientation: Orientation| matches!(orientation.to_exif(), 2 | 4 | 5 | 7);
        let turns = (1..=8).filter_map(Orientation::from_exif);
        for turn in turns.filter(|&turn| turn != self.orientation) {
            let name =
                if is_mirror(turn) == is_mirror(self.orientation) { "turned" } else { "mirrored" };
            // A border has the colour of the top-left corner, which is another one now.
            let area = trimmed(self.image, self.whole, turn, self.trim.tolerance());
            views.push(View { name, digest: self.digest_of(area, turn) });
        }
    }

    fn add_other_areas(&self, views: &mut Vec<View>) {
        let within = |area, tolerance| trimmed(self.image, area, self.orientation, tolerance);
        let mut areas = vec![("retouched", self.whole)];
        areas
            .extend(OTHER_TOLERANCES.map(|tolerance| ("retouched", within(self.whole, tolerance))));
        for area in frame::framed_areas(&self.sketch, self.whole) {
            areas.push(("framed", area));
            let inner = frame::without_bleed(area);
            let content = within(inner, self.trim.tolerance());
            areas.extend((content != inner).then_some(("framed", content)));
        }
        let mut tried = vec![window_of(self.content)];
        for (name, area) in areas {
            if is_new(window_of(area), &mut tried) {
                views.push(View { name, digest: self.digest_of(area, self.orientation) });
            }
        }
    }

    fn add_crops(&self, views: &mut Vec<View>) {
        let Self { whole, content, orientation, .. } = *self;
        let extended = restore::extended(&self.part, crops::MAX_PADDING, Guess::Lines);
        let mut tried = vec![window_of(content)];
        for crop in crops::all(orientation) {
            let undone = ("cropped", Some(crops::undone(crop, whole, content)));
            for (name, window) in [undone, ("uncropped", crops::done(crop, whole, content))] {
                let window = window.filter(|&window| is_new(window, &mut tried));
                views.extend(window.map(|window| self.view(name, &extended, window)));
            }
        }
        // No guess suits all pictures. The last repeats the edges, and takes no border off.
        let blurred = restore::extended(&self.part, crops::MAX_PADDING, Guess::Blur);
        for crop in crops::commonest(orientation) {
            views.push(self.view("cropped", &blurred, crops::undone(crop, whole, content)));
            views.push(self.view("cropped", &self.sketch, crops::undone(crop, whole, whole)));
        }
    }

    fn add_watermarks(&self, views: &mut Vec<View>) {
        let content = window_of(self.content);
        for radius in [1, 3] {
            let clean = restore::without_light_marks(&self.part, radius);
            views.push(self.view("watermarked", &clean, content));
        }
        // A program that adds a caption saves the picture upright.
        if self.orientation == Orientation::NoTransforms {
            let clean = restore::with_bottom_guessed(&self.part, CAPTION_HEIGHT);
            views.push(self.view("watermarked", &clean, content));
        }
    }

    fn view(&self, name: &'static str, sketch: &Sketch, window: Window) -> View {
        View { name, digest: Spectrum::of(&sketch.resample(window)).digest(self.orientation) }
    }

    fn digest_of(&self, area: Area, orientation: Orientation) -> [u8; 32] {
        if area == self.content {
            return self.plain.digest(orientation);
        }
        let [across, down] = self.sketch.factors;
        let is_coarse = (area.width() / across).min(area.height() / down) < PART_SIDE / 2;
        let own = is_coarse.then(|| Miniature::new(self.image, area, PART_SIDE).gray());
        let pixels = own.as_ref().unwrap_or(&self.sketch).resample(window_of(area));
        Spectrum::of(&pixels).digest(orientation)
    }
}

/// If so, it joins those that were tried.
fn is_new(window: Window, tried: &mut Vec<Window>) -> bool {
    let differs = |other: &Window, side: usize| {
        let size = window[side % 2 + 2] - window[side % 2];
        (window[side] - other[side]).abs() > LEAST_DIFFERENCE * size
    };
    let is_new = tried.iter().all(|other| (0..4).any(|side| differs(other, side)));
    tried.extend(is_new.then_some(window));
    is_new
}
