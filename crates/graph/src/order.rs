//! Adding a node mostly waits for memory. If near points are added one after another, each finds in
//! the cache what the one before it has read.

use std::convert::Infallible;

use iscc_kit_work::in_parallel;

use crate::Measure;

const POINTS_PER_PIVOT: usize = 24;

/// The places of `points`, grouped by the nearest of some among them, with near groups together.
pub fn near_ones_together(points: &[&[u8]], threads: usize, measure: &Measure) -> Vec<usize> {
    if points.len() < 8 * POINTS_PER_PIVOT {
        return (0..points.len()).collect();
    }
    // Multiples of the golden ratio spread evenly, and fall in step with no period of the points.
    let sampled =
        |number: usize| ((number as f64 * 0.618_033_988_75).fract() * points.len() as f64) as usize;
    let mut pivots: Vec<_> =
        (0..points.len() / POINTS_PER_PIVOT).map(|number| points[sampled(number)]).collect();
    let nearest = |point: &[u8], among: &[&[u8]]| {
        let distances = among.iter().map(|other| measure(point, other)).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(place, _)| place)
    };
    for next in 1..pivots.len() {
        let place = next + nearest(pivots[next - 1], &pivots[next..]);
        pivots.swap(next, place);
    }
    let Ok(shares) = in_parallel(0..points.len(), threads, |share| {
        Ok::<Vec<_>, Infallible>(
            share.map(|place| (nearest(points[place], &pivots), place)).collect(),
        )
    });
    let mut grouped = shares.concat();
    grouped.sort_unstable();
    grouped.into_iter().map(|(_, place)| place).collect()
}
