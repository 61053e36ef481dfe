//! What a TIFF's samples mean, as Pillow reads them.

use image::{DynamicImage, GrayAlphaImage, GrayImage, ImageBuffer, RgbImage, RgbaImage};
use iscc_kit_pixels::colour::{Ycbcr, from_cmyk, from_lab, rgb_image, unmultiply};

use super::directory::Directory;
use super::layout::Layout;
use super::tags::photometric::{BLACK_IS_ZERO, CMYK, LAB, PALETTE, RGB, WHITE_IS_ZERO, YCBCR};
use super::tags::{self, compression, sample_format};
use crate::Error;
use crate::bytes::big_endian;

const UNSPECIFIED_EXTRA: usize = 0;
const PREMULTIPLIED_ALPHA: usize = 1;

/// The samples that count, with a byte for each. Gray of more than 8 bits has two.
pub struct Samples<'a> {
    layout: &'a Layout,
    directory: &'a Directory<'a>,
    channels: usize,
    is_wide_gray: bool,
    bytes: Vec<u8>,
}

impl<'a> Samples<'a> {
    pub fn new(directory: &'a Directory, layout: &'a Layout) -> Result<Self, Error> {
        let Layout { photometric, samples, bits, .. } = *layout;
        let has_alpha = |colours| {
            samples > colours && directory.number(tags::EXTRA_SAMPLES) != Some(UNSPECIFIED_EXTRA)
        };
        let channels = match photometric {
            WHITE_IS_ZERO | BLACK_IS_ZERO => 1 + usize::from(has_alpha(1)),
            PALETTE if bits <= 8 => 1,
            RGB => 3 + usize::from(has_alpha(3)),
            YCBCR | LAB => 3,
            CMYK => 4,
            _ => usize::MAX,
        };
        if channels > samples {
            return Err(Error::Unsupported(format!(
                "the TIFF has {samples} samples in the colour space {photometric}"
            )));
        }
        let is_wide_gray = channels == 1 && bits > 8;
        let bytes = vec![0; layout.width * layout.height * (channels + usize::from(is_wide_gray))];
        Ok(Self { layout, directory, channels, is_wide_gray, bytes })
    }

    /// Those that must be read.
    pub fn planes(&self) -> usize {
        if self.layout.is_planar { self.channels } else { 1 }
    }

    /// Takes a chunk's row, whose first pixel belongs at `left` and `top`.
    pub fn put(&mut self, row: &[u8], plane: usize, left: usize, top: usize) {
        let Layout { width, chunk_width, bits, .. } = *self.layout;
        let (stride, pixel_size) =
            (self.layout.chunk_samples(), self.channels + usize::from(self.is_wide_gray));
        let output = &mut self.bytes[(top * width + left) * pixel_size..]
            [..chunk_width.min(width - left) * pixel_size];
        if bits == 8 && stride == pixel_size {
            return output.copy_from_slice(&row[..output.len()]);
        }
        let channels = if self.layout.is_planar { plane..plane + 1 } else { 0..self.channels };
        for (x, pixel) in output.chunks_exact_mut(pixel_size).enumerate() {
            if self.is_wide_gray {
                pixel.copy_from_slice(
                    &(value_of(sample(row, x * stride, bits), self.layout) as u16).to_ne_bytes(),
                );
                continue;
            }
            for (place, channel) in channels.clone().enumerate() {
                pixel[channel] = narrowed(sample(row, x * stride + place, bits), self.layout);
            }
        }
    }

    pub fn into_image(self) -> Result<DynamicImage, Error> {
        let Self { layout, directory, channels, mut bytes, .. } = self;
        let size @ (width, height) = (layout.width as u32, layout.height as u32);
        let is_premultiplied = directory.number(tags::EXTRA_SAMPLES) == Some(PREMULTIPLIED_ALPHA);
        let image = match layout.photometric {
            _ if self.is_wide_gray => {
                let gray = bytes.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair));
                ImageBuffer::from_raw(width, height, gray.collect()).map(DynamicImage::ImageLuma16)
            }
            PALETTE => {
                let map: Vec<_> = directory.numbers(tags::COLOUR_MAP).take(768).collect();
                let count = map.len() / 3;
                let colour = |index: usize| {
                    [0, 1, 2].map(|part| {
                        if index < count { (map[part * count + index] >> 8) as u8 } else { 0 }
                    })
                };
                (count > 0).then(|| rgb_image(size, &bytes, 1, |index| colour(index[0].into())))
            }
            CMYK => {
                Some(rgb_image(size, &bytes, 4, |ink| from_cmyk([ink[0], ink[1], ink[2], ink[3]])))
            }
            LAB => {
                Some(rgb_image(size, &bytes, 3, |lab| from_lab(lab[0], lab[1] as i8, lab[2] as i8)))
            }
            YCBCR if layout.compression != compression::JPEG || layout.is_planar => {
                Some(from_ycbcr(directory, size, &bytes))
            }
            photometric => {
                if photometric == WHITE_IS_ZERO {
                    bytes.iter_mut().step_by(channels).for_each(|gray| *gray = !*gray);
                }
                if is_premultiplied && channels % 2 == 0 {
                    bytes.chunks_exact_mut(channels).for_each(unmultiply);
                }
                match channels {
                    1 => GrayImage::from_raw(width, height, bytes).map(Into::into),
                    2 => GrayAlphaImage::from_raw(width, height, bytes).map(Into::into),
                    3 => RgbImage::from_raw(width, height, bytes).map(Into::into),
                    _ => RgbaImage::from_raw(width, height, bytes).map(Into::into),
                }
            }
        };
        image.ok_or(Error::Damaged("the TIFF lacks its palette".into()))
    }
}

#[inline(always)]
fn sample(row: &[u8], index: usize, bits: usize) -> u64 {
    let (start, end) = (index * bits, (index + 1) * bits);
    let bytes = big_endian(row, start / 8, end.div_ceil(8) - start / 8).unwrap_or(0) as u64;
    bytes >> (end.wrapping_neg() % 8) & u64::MAX >> (64 - bits)
}

#[inline(always)]
fn value_of(sample: u64, &Layout { format, bits, .. }: &Layout) -> f64 {
    match (format, bits) {
        (sample_format::FLOAT, 32) => f32::from_bits(sample as u32).into(),
        (sample_format::FLOAT, _) => f64::from_bits(sample),
        (sample_format::SIGNED, _) => ((sample << (64 - bits)) as i64 >> (64 - bits)) as f64,
        _ => sample as f64,
    }
}

#[inline(always)]
fn narrowed(sample: u64, layout: &Layout) -> u8 {
    match layout.bits {
        _ if layout.format == sample_format::FLOAT => {
            (255.0 * value_of(sample, layout) + 0.5) as u8
        }
        bits @ 8.. => (sample >> (bits - 8)) as u8,
        _ if layout.photometric == PALETTE => sample as u8,
        1 => 255 * sample as u8,
        bits => (255 * sample / ((1 << bits) - 1)) as u8,
    }
}

fn from_ycbcr(directory: &Directory, size: (u32, u32), samples: &[u8]) -> DynamicImage {
    let matrix = directory
        .fractions(tags::YCBCR_COEFFICIENTS)
        .map_or(Ycbcr::BT_601, |[red, _, blue]| Ycbcr::new(red, blue));
    let limits = directory
        .fractions(tags::REFERENCE_BLACK_AND_WHITE)
        .unwrap_or([0.0, 255.0, 128.0, 255.0, 128.0, 255.0]);
    rgb_image(size, samples, 3, |pixel| {
        let [luma, blue, red] =
            [(0, 255.0), (1, 127.0), (2, 127.0)].map(|(at, range): (usize, f32)| {
                (f32::from(pixel[at]) - limits[2 * at]) * range
                    / (limits[2 * at + 1] - limits[2 * at])
            });
        matrix.rgb(luma, blue, red)
    })
}
