//! Photoshop's PSD and PSB. Only the merged picture is read, which follows the layers.

use image::{DynamicImage, GrayImage, RgbImage, RgbaImage};
use iscc_kit_pixels::colour::{LAB_WARNING, from_cmyk, from_lab, rgb_image};

use super::pack_bits;
use super::size::check_size;
use crate::bytes::{Rest, big_endian};
use crate::{Error, Findings};

const CUT_SHORT: &str = "the PSD is cut short";
const HEADER_SIZE: usize = 26;

const BITMAP: usize = 0;
const GRAY: usize = 1;
const INDEXED: usize = 2;
const RGB: usize = 3;
const CMYK: usize = 4;
const MULTICHANNEL: usize = 7;
const DUOTONE: usize = 8;
const LAB: usize = 9;

struct Psd<'a> {
    /// PSB has longer counts.
    is_big: bool,
    channels: usize,
    height: usize,
    width: usize,
    depth: usize,
    mode: usize,
    palette: &'a [u8],
    compression: usize,
    pixels: &'a [u8],
}

impl<'a> Psd<'a> {
    fn read(file: &'a [u8]) -> Option<Self> {
        let mut rest = Rest(file);
        let header = rest.take(HEADER_SIZE)?;
        let is_big = header[5] == 2;
        let (palette, _resources, _layers) =
            (rest.counted(4)?, rest.counted(4)?, rest.counted(if is_big { 8 } else { 4 })?);
        let compression = rest.big_endian(2)?;
        let [channels, height, width, depth, mode] = [(12, 2), (14, 4), (18, 4), (22, 2), (24, 2)]
            .map(|(at, size)| big_endian(header, at, size).unwrap_or(0));
        Some(Self {
            is_big,
            channels,
            height,
            width,
            depth,
            mode,
            palette,
            compression,
            pixels: rest.0,
        })
    }

    /// The first `count` channels, interleaved, with a byte for each sample.
    fn samples(&self, count: usize, findings: &mut Findings) -> Result<Vec<u8>, Error> {
        let count_size = if self.is_big { 4 } else { 2 };
        let mut rest = Rest(self.pixels);
        let row_sizes = rest.take(self.compression * count_size * self.channels * self.height);
        let mut row_sizes = Rest(row_sizes.ok_or(Error::Damaged(CUT_SHORT.into()))?);
        let mut samples = vec![0; count * self.width * self.height];
        let mut unpacked = vec![0; (self.width * self.depth).div_ceil(8)];
        for (channel, y) in
            (0..count).flat_map(|channel| (0..self.height).map(move |y| (channel, y)))
        {
            let row = match row_sizes.big_endian(count_size) {
                None => rest.take(unpacked.len()),
                Some(size) => rest.take(size).and_then(|packed| {
                    (pack_bits::unpack(packed, &mut unpacked) == unpacked.len())
                        .then_some(&unpacked[..])
                }),
            };
            let Some(row) = row else {
                findings.damaged("the PSD is cut short or damaged");
                break;
            };
            let pixels = samples[y * count * self.width..].chunks_exact_mut(count).take(self.width);
            for (x, pixel) in pixels.enumerate() {
                // Of 16 bits, the high byte comes first.
                let byte = row[x * self.depth / 8];
                pixel[channel] =
                    if self.depth == 1 { 255 * (byte >> (7 - x % 8) & 1) } else { byte };
            }
        }
        Ok(samples)
    }
}

pub fn decode(
    file: &[u8],
    max_pixels: u64,
    findings: &mut Findings,
) -> Result<DynamicImage, Error> {
    let psd = Psd::read(file).ok_or(Error::Damaged(CUT_SHORT.into()))?;
    let (width, height) = (psd.width as u32, psd.height as u32);
    check_size(width, height, max_pixels)?;
    let count = match (psd.mode, psd.depth, psd.compression) {
        (_, _, 2..) => {
            return Err(Error::Unsupported(
                "the PSD's merged picture is compressed with ZIP".into(),
            ));
        }
        (BITMAP, 1, _) | (INDEXED, 8, _) | (GRAY | MULTICHANNEL | DUOTONE, 8 | 16, _) => 1,
        // As Pillow has it, a fourth channel is transparency only if it is the last.
        (RGB, 8 | 16, _) if psd.channels == 4 => 4,
        (RGB | LAB, 8 | 16, _) => 3,
        (CMYK, 8 | 16, _) => 4,
        (mode, depth, _) => {
            return Err(Error::Unsupported(format!(
                "the PSD has {depth} bits in colour mode {mode}"
            )));
        }
    };
    if count > psd.channels || psd.mode == INDEXED && psd.palette.len() < 768 {
        return Err(Error::Damaged("the PSD lacks a channel or its palette".into()));
    }
    if psd.mode == LAB {
        findings.warn(LAB_WARNING);
    }
    let samples = psd.samples(count, findings)?;
    let mapped = |colour: &dyn Fn(&[u8]) -> [u8; 3]| {
        Some(rgb_image((width, height), &samples, count, colour))
    };
    let image = match (psd.mode, count) {
        (INDEXED, _) => {
            mapped(&|index| [0, 256, 512].map(|start| psd.palette[start + usize::from(index[0])]))
        }
        (CMYK, _) => mapped(&|inks| from_cmyk([0, 1, 2, 3].map(|ink| !inks[ink]))),
        (LAB, _) => mapped(&|lab| from_lab(lab[0], (lab[1] ^ 128) as i8, (lab[2] ^ 128) as i8)),
        (_, 1) => GrayImage::from_raw(width, height, samples).map(Into::into),
        (_, 3) => RgbImage::from_raw(width, height, samples).map(Into::into),
        _ => RgbaImage::from_raw(width, height, samples).map(Into::into),
    };
    Ok(image.expect("there is a sample for each channel of each pixel"))
}

/// The data of an image resource.
pub fn resource(file: &[u8], id: usize) -> Option<&[u8]> {
    let mut sections = Rest(file.get(HEADER_SIZE..)?);
    sections.counted(4)?;
    let mut rest = Rest(sections.counted(4)?);
    loop {
        let (_signature, found, name) = (rest.take(4)?, rest.big_endian(2)?, rest.counted(1)?);
        // The name with its length, and the data, are padded to an even size.
        rest.take(1 - name.len() % 2)?;
        let data = rest.counted(4)?;
        if found == id {
            return Some(data);
        }
        rest.take(data.len() % 2)?;
    }
}
