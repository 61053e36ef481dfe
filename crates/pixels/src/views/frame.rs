//! Finds a picture within a frame: the window of a screenshot, a slide, or bars with a caption.
//!
//! Each side of such a picture is either the image's own, or a straight edge with a plain strip
//! outside it. A clear sky is plain too, but it ends at no straight edge.

use std::ops::Range;

use super::sketch::Sketch;
use crate::trim::Area;

/// Gray levels that differ by less are one colour, as after lossy compression.
const NOISE: f32 = 6.0;
/// The edges that are tried for each side.
const EDGES: usize = 6;
/// The least share of a side along which the picture differs from its frame.
const MIN_CONTRAST: f32 = 0.25;
/// The least share of a side along which the frame is plain.
const MIN_PLAIN: f32 = 0.85;
/// The least share of the image's width and height that a picture has.
const MIN_SIZE: f64 = 0.2;
const MAX_FRAMES: usize = 3;

/// The sketch as one side sees it: `depth` runs inwards from that side.
struct Side<'a> {
    sketch: &'a Sketch,
    origin: usize,
    inwards: isize,
    onwards: usize,
    depths: usize,
    length: usize,
}

struct Edge {
    /// Where the picture begins, to a fraction of a pixel.
    depth: f64,
    /// Running counts along it. Both are empty for the image's own side.
    plain: Vec<u16>,
    contrasting: Vec<u16>,
}

impl Side<'_> {
    fn at(&self, depth: usize, along: usize) -> f32 {
        let index = self.origin.wrapping_add_signed(self.inwards * depth as isize);
        self.sketch.pixels[index + along * self.onwards]
    }

    /// Whether the strip outside the line at `depth` is plain, and whether what lies inside differs.
    fn evidence(&self, depth: usize, along: usize) -> (bool, bool) {
        let outside = self.at(depth - 1, along);
        let others = [self.at(depth - 2, along), self.at(depth - 1, along.saturating_sub(3))];
        let is_plain = others.iter().all(|other| (other - outside).abs() <= NOISE);
        (is_plain, is_plain && (self.at(depth + 1, along) - outside).abs() > 2.0 * NOISE)
    }

    /// The image's own side first.
    fn edges(&self) -> Vec<Edge> {
        let deepest = ((1.0 - MIN_SIZE) * self.depths as f64) as usize;
        let mut strengths: Vec<_> = (2..deepest.min(self.depths.saturating_sub(2)))
            .map(|depth| {
                let places = (0..self.length).step_by(4);
                (4 * places.filter(|&along| self.evidence(depth, along).1).count(), depth)
            })
            .filter(|&(count, _)| count as f64 >= 0.1 * self.length as f64)
            .collect();
        strengths.sort_by_key(|&(count, depth)| (std::cmp::Reverse(count), depth));
        let mut depths: Vec<usize> = Vec::new();
        for (_, depth) in strengths {
            if depths.len() < EDGES && depths.iter().all(|other| other.abs_diff(depth) > 2) {
                depths.push(depth);
            }
        }
        let own = Edge { depth: 0.0, plain: Vec::new(), contrasting: Vec::new() };
        [own].into_iter().chain(depths.into_iter().map(|depth| self.edge(depth))).collect()
    }

    fn edge(&self, depth: usize) -> Edge {
        let (mut plain, mut contrasting) = (vec![0], vec![0]);
        // The step may lie within a pixel, or be blurred over two. How far each has got tells where.
        let mut steps = [0.0; 3];
        for along in 0..self.length {
            let (is_plain, contrasts) = self.evidence(depth, along);
            plain.push(plain[along] + u16::from(is_plain));
            contrasting.push(contrasting[along] + u16::from(contrasts));
            for (offset, step) in steps.iter_mut().enumerate().filter(|_| contrasts) {
                *step += (self.at(depth + offset, along) - self.at(depth - 1, along)).abs();
            }
        }
        let filled = |offset: usize| f64::from(steps[offset] / steps[1].max(steps[2])).min(1.0);
        Edge { depth: depth as f64 + 2.0 - filled(0) - filled(1), plain, contrasting }
    }
}

impl Edge {
    /// How much of `span` it shows along, unless it bounds no picture there.
    fn support(&self, span: &Range<f64>) -> Option<f32> {
        if self.plain.is_empty() {
            return Some(0.0);
        }
        let (start, end) = (span.start as usize, span.end as usize);
        let share = |counts: &[u16]| f32::from(counts[end] - counts[start]) / (end - start) as f32;
        let contrast = share(&self.contrasting);
        (share(&self.plain) >= MIN_PLAIN && contrast >= MIN_CONTRAST).then_some(contrast)
    }
}

/// The likeliest first. `sketch` is of `whole`, which is all of the image.
pub fn framed_areas(sketch: &Sketch, whole: Area) -> Vec<Area> {
    let (width, height) = (sketch.width, sketch.height);
    if width.min(height) < 32 {
        return Vec::new();
    }
    let edges = |origin, inwards, onwards, depths, length| {
        Side { sketch, origin, inwards, onwards, depths, length }.edges()
    };
    let stride = width as isize;
    let (lefts, rights) =
        (edges(0, 1, width, width, height), edges(width - 1, -1, width, width, height));
    let (tops, bottoms) = (
        edges(0, stride, 1, height, width),
        edges(width * (height - 1), -stride, 1, height, width),
    );

    let mut found = Vec::new();
    for (left, right, across) in spans(&lefts, &rights, width) {
        for (top, bottom, down) in spans(&tops, &bottoms, height) {
            let sides = [(left, &down), (right, &down), (top, &across), (bottom, &across)];
            let support: Option<f32> = sides.iter().map(|(edge, span)| edge.support(span)).sum();
            if let Some(support) = support.filter(|&support| support > 0.0) {
                let [x, y] = sketch.factors.map(|factor| factor as f64);
                let area = Area {
                    left: (across.start * x).round() as usize,
                    top: (down.start * y).round() as usize,
                    right: ((across.end * x).round() as usize).min(whole.right),
                    bottom: ((down.end * y).round() as usize).min(whole.bottom),
                };
                found.push((support, area));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(MAX_FRAMES).map(|(_, area)| area).collect()
}

/// The pairs of opposite edges that leave room for a picture.
fn spans<'a>(
    starts: &'a [Edge],
    ends: &'a [Edge],
    size: usize,
) -> impl Iterator<Item = (&'a Edge, &'a Edge, Range<f64>)> {
    let pairs = starts.iter().flat_map(move |start| {
        ends.iter().map(move |end| (start, end, start.depth..size as f64 - end.depth))
    });
    pairs.filter(move |(.., span)| span.end - span.start >= MIN_SIZE * size as f64)
}

/// Without the pixels into which the frame's colour has bled.
pub fn without_bleed(area: Area) -> Area {
    let by = (area.width().min(area.height()) / 64).min(2);
    Area {
        left: area.left + by,
        top: area.top + by,
        right: area.right - by,
        bottom: area.bottom - by,
    }
}
