//! Makes an image smaller by whole factors, in one pass over its pixels.

use image::RgbImage;
use iscc_kit_work::vectorized;

use super::trim::Area;

/// The mean colour of each box of `area`. A box is `across` wide and `down` high, except where the
/// area ends.
pub fn shrunk(image: &RgbImage, area: Area, [across, down]: [usize; 2]) -> RgbImage {
    let (width, height) = (area.width().div_ceil(across), area.height().div_ceil(down));
    let mut small = RgbImage::new(width as u32, height as u32);
    let mut sums = vec![[0u32; 3]; area.width()];
    let tops = (area.top..area.bottom).step_by(down);
    for (top, means) in tops.zip(small.as_chunks_mut::<3>().0.chunks_exact_mut(width)) {
        let rows = top..area.bottom.min(top + down);
        sums.fill([0; 3]);
        for y in rows.clone() {
            vectorized(
                #[inline(always)]
                || add(sums.as_flattened_mut(), area.row(image, y).as_flattened()),
            );
        }
        let share_of = |columns: usize| ((columns * rows.len()) as f32).recip();
        let (boxes, share) = (sums.chunks_exact(across), share_of(across));
        let rest = boxes.remainder();
        boxes.zip(&mut *means).for_each(|(columns, mean)| *mean = mean_of(columns, share));
        if !rest.is_empty() {
            means[width - 1] = mean_of(rest, share_of(rest.len()));
        }
    }
    small
}

#[inline(always)]
fn mean_of(columns: &[[u32; 3]], share: f32) -> [u8; 3] {
    let (mut red, mut green, mut blue) = (0, 0, 0);
    for column in columns {
        red += i64::from(column[0]);
        green += i64::from(column[1]);
        blue += i64::from(column[2]);
    }
    let mean = |sum: i64| (sum as f32 * share + 0.5) as u8;
    [mean(red), mean(green), mean(blue)]
}

#[inline(always)]
fn add(sums: &mut [u32], samples: &[u8]) {
    for (sum, &sample) in sums.iter_mut().zip(samples) {
        *sum = sum.wrapping_add(sample.into());
    }
}
