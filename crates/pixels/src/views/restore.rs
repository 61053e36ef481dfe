//! Guesses at what an edit has taken from a picture.

use super::sketch::{Miniature, Sketch};

/// How far along an edge its pixels are averaged for each pixel of distance from it: where the picture
/// has no direction, and where it is all lines.
const SPREAD: f32 = 1.5;
const SPREAD_ALONG_LINES: f32 = 0.4;
/// The rows within an edge, and the pixels to each side, that show where its lines lead.
const DEPTH: usize = 3;
const REACH: usize = 7;
const MAX_SLANT: f32 = 3.0;

/// What lay beyond an edge was like that edge, the less exactly the farther away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guess {
    Blur,
    /// Lines that meet the edge also go on in their direction.
    Lines,
}

/// With `share` of its width and height added on each side.
pub fn extended(sketch: &Sketch, share: f64, guess: Guess) -> Sketch {
    let wider = with_more_rows(&sketch.transposed(), share, guess).transposed();
    with_more_rows(&wider, share, guess)
}

/// With its lowest `share` guessed from what lies above, as if a caption or a logo covered it.
pub fn with_bottom_guessed(sketch: &Sketch, share: f64) -> Sketch {
    let height = sketch.height - (share * sketch.height as f64) as usize;
    let pixels = sketch.pixels[..height * sketch.width].to_vec();
    with_more_rows(&Sketch { height, pixels, ..*sketch }, 2.0 * share, Guess::Lines)
}

fn with_more_rows(sketch: &Sketch, share: f64, guess: Guess) -> Sketch {
    let Sketch { origin: [left, top], factors, width, height, ref pixels } = *sketch;
    let added = (share * height as f64).ceil() as usize;
    let rows = || pixels.chunks_exact(width);
    let (above, below) = (Edge::new(rows(), guess), Edge::new(rows().rev(), guess));
    let mut all = Vec::with_capacity(pixels.len() + 2 * added * width);
    (0..added).rev().for_each(|distance| all.extend(above.row_at(distance)));
    all.extend(pixels);
    (0..added).for_each(|distance| all.extend(below.row_at(distance)));
    let origin = [left, top - (added * factors[1]) as f64];
    Sketch { origin, factors, width, height: height + 2 * added, pixels: all }
}

struct Edge {
    pixels: Sums,
    /// For each pixel, how far a line moves along the edge with each row, and how it is blurred.
    slants_and_spreads: Vec<(f32, f32)>,
}

impl Edge {
    /// `rows` go from the edge inwards.
    fn new<'a>(rows: impl Iterator<Item = &'a [f32]>, guess: Guess) -> Self {
        let rows: Vec<_> = rows.take(DEPTH + 1).map(|row| Sums::of(row.iter().copied())).collect();
        let width = rows[0].len();
        // The structure tensor: the products of the gradients along the edge and out through it.
        let mut products = vec![[0.0; 3]; width];
        for pair in rows.windows(2).filter(|_| guess == Guess::Lines) {
            let (outer, inner) = (&pair[0], &pair[1]);
            let both = |at: usize| outer.mean(at, 1) + inner.mean(at, 1);
            for (at, [xx, xy, yy]) in products.iter_mut().enumerate() {
                let along = (both((at + 1).min(width - 1)) - both(at.saturating_sub(1))) / 4.0;
                let out = outer.mean(at, 1) - inner.mean(at, 1);
                (*xx, *xy, *yy) = (*xx + along * along, *xy + along * out, *yy + out * out);
            }
        }
        let tensor = [0, 1, 2].map(|part| Sums::of(products.iter().map(|sums| sums[part])));
        let slant_and_spread = |at| {
            let [xx, xy, yy] = tensor.each_ref().map(|sums| sums.mean(at, REACH));
            let slant = (xy / (xx + 0.05 * yy + 0.15)).clamp(-MAX_SLANT, MAX_SLANT);
            let coherence = (xy * xy / (xx * yy + 0.01)).min(1.0);
            (slant, SPREAD + (SPREAD_ALONG_LINES - SPREAD) * coherence)
        };
        let slants_and_spreads = (0..width).map(slant_and_spread).collect();
        Self { pixels: rows.into_iter().next().expect("a sketch has a row"), slants_and_spreads }
    }

    fn row_at(&self, distance: usize) -> impl Iterator<Item = f32> {
        let distance = distance as f32;
        self.slants_and_spreads.iter().enumerate().map(move |(at, (slant, spread))| {
            let source = (at as f32 + slant * (distance + 1.0) + 0.5) as usize;
            self.pixels
                .mean(source.min(self.pixels.len() - 1), (spread * (distance + 0.5)) as usize)
        })
    }
}

/// The running sums of a row.
struct Sums(Vec<f64>);

impl Sums {
    fn of(values: impl Iterator<Item = f32>) -> Self {
        let mut sums = vec![0.0];
        values.for_each(|value| sums.push(sums[sums.len() - 1] + f64::from(value)));
        Self(sums)
    }

    fn len(&self) -> usize {
        self.0.len() - 1
    }

    fn mean(&self, at: usize, radius: usize) -> f32 {
        let (start, end) = (at.saturating_sub(radius), self.len().min(at + radius + 1));
        (self.0[end] - self.0[start]) as f32 / (end - start) as f32
    }
}

/// With the highlights raised that brightening has cut off, the more the larger they are. All is
/// darkened to make room for them, which does not change a code.
pub fn with_highlights(miniature: &Miniature) -> Sketch {
    const KNEE: u8 = 230;
    const MOST_LOST: f32 = 40.0;
    let clipped = miniature
        .luma_of(|value| (f32::from(value.saturating_sub(KNEE)) / f32::from(255 - KNEE)).powi(2));
    let blurred_rows = |sketch: &Sketch| {
        let rows =
            sketch.pixels.chunks_exact(sketch.width).map(|row| Sums::of(row.iter().copied()));
        let pixels =
            rows.flat_map(|sums| (0..sums.len()).map(move |at| sums.mean(at, 3))).collect();
        Sketch { pixels, ..*sketch }.transposed()
    };
    let around = blurred_rows(&blurred_rows(&clipped));
    let mut gray = miniature.gray();
    for ((pixel, clipped), around) in gray.pixels.iter_mut().zip(clipped.pixels).zip(around.pixels)
    {
        *pixel = (*pixel + MOST_LOST * clipped * around) * (255.0 / (255.0 + MOST_LOST));
    }
    gray
}

/// Without the light marks that are at most twice `radius` thick, such as the letters of a watermark.
/// In a smooth picture these outweigh all its own detail, and there this opening harms nothing else.
pub fn without_light_marks(sketch: &Sketch, radius: usize) -> Sketch {
    let darkest = extremes(&extremes(sketch, radius, f32::min).transposed(), radius, f32::min);
    extremes(&extremes(&darkest, radius, f32::max).transposed(), radius, f32::max)
}

/// Of each pixel and those up to `radius` above and below it.
fn extremes(sketch: &Sketch, radius: usize, pick: impl Fn(f32, f32) -> f32) -> Sketch {
    let mut picked = sketch.clone();
    for (y, row) in picked.pixels.chunks_exact_mut(sketch.width).enumerate() {
        let near = y.saturating_sub(radius)..sketch.height.min(y + radius + 1);
        for other in
            sketch.pixels[near.start * sketch.width..near.end * sketch.width].chunks(sketch.width)
        {
            row.iter_mut().zip(other).for_each(|(pixel, &other)| *pixel = pick(*pixel, other));
        }
    }
    picked
}
