//! One HEVC picture, from its coded bytes to RGB.

use hpvcd::{DecodeError, FrameYuv, SampleBuf, VideoDecoder};
use iscc_kit_pixels::colour::Ycbcr;
use iscc_kit_work::vectorized;

use super::items::Item;
use crate::Error;
use crate::bytes::{Rest, big_endian};

const FIRST_PARAMETER_SET: u8 = 32;
const SEQUENCE_PARAMETERS: u8 = 33;
/// A coded picture is padded to whole blocks.
const MAX_PADDING: u64 = 128;

/// What the samples mean, by the numbers of ITU-T H.273.
#[derive(Clone, Copy)]
pub struct Colours {
    matrix: usize,
    is_full_range: bool,
}

impl Colours {
    /// For transparency.
    pub const AS_STORED: Self = Self { matrix: usize::MAX, is_full_range: true };

    pub fn of(item: &Item) -> Option<Self> {
        let profiles = item.properties.iter().filter(|property| property.0 == b"colr");
        let profile = profiles.filter_map(|property| property.1.strip_prefix(b"nclx")).next()?;
        Some(Self { matrix: big_endian(profile, 4, 2)?, is_full_range: profile.get(6)? >> 7 == 1 })
    }
}

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub rgb: Vec<u8>,
}

/// `size` is what the container states, which the coded picture may not pass by much.
pub fn decode(
    decoder: &mut VideoDecoder,
    item: &Item,
    data: &[u8],
    size: (usize, usize),
    colours: Option<Colours>,
) -> Result<Picture, Error> {
    let damaged = || Error::Damaged("the image's HEVC data is damaged".into());
    let units = item
        .property(b"hvcC")
        .and_then(|configuration| units(configuration, data))
        .ok_or_else(damaged)?;
    let mut pictures = 0;
    for unit in units {
        // Higher layers refine or accompany the picture, and libheif passes over them too.
        let &[first, second @ ..8, third, ..] = unit else { continue };
        let kind = first >> 1 & 63;
        pictures += usize::from(kind < FIRST_PARAMETER_SET && third >> 7 == 1);
        if first & 1 == 1 || second == 0 || pictures > 1 {
            continue;
        }
        let fits = |(width, height)| {
            width <= size.0 as u64 + MAX_PADDING && height <= size.1 as u64 + MAX_PADDING
        };
        if kind == SEQUENCE_PARAMETERS && !coded_size(unit).is_some_and(fits) {
            return Err(damaged());
        }
        decoder.process_nal(kind, unit)?;
    }
    decoder.flush()?;
    let frame = decoder.take_frames(true).into_iter().next().ok_or_else(damaged)?;
    let signalled = frame.color();
    let colours = colours.or(Colours::of(item)).unwrap_or(Colours {
        matrix: signalled.matrix as usize,
        is_full_range: signalled.full_range,
    });
    let planes = frame.to_yuv();
    drop(frame);
    let rgb = match (&planes.y, &planes.cb, &planes.cr) {
        _ if planes.width * planes.height == 0 => return Err(damaged()),
        (SampleBuf::U8(luma), SampleBuf::U8(blue), SampleBuf::U8(red)) => {
            rgb(&planes, [luma, blue, red], colours)
        }
        (SampleBuf::U16(luma), SampleBuf::U16(blue), SampleBuf::U16(red)) => {
            rgb(&planes, [luma, blue, red], colours)
        }
        (SampleBuf::U16(luma), ..) => rgb(&planes, [luma, &[], &[]], colours),
        (SampleBuf::U8(luma), ..) => rgb(&planes, [luma, &[], &[]], colours),
    };
    Ok(Picture { width: planes.width, height: planes.height, rgb })
}

/// The NAL units of the decoder's configuration, and then those of the picture.
fn units<'a>(configuration: &'a [u8], data: &'a [u8]) -> Option<Vec<&'a [u8]>> {
    let (mut rest, mut units) = (Rest(configuration.get(21..)?), Vec::new());
    let length_size = rest.big_endian(1)? % 4 + 1;
    for _ in 0..rest.big_endian(1)? {
        rest.take(1)?;
        for _ in 0..rest.big_endian(2)? {
            units.push(rest.counted(2)?);
        }
    }
    let mut rest = Rest(data);
    while !rest.0.is_empty() {
        units.extend(Some(rest.counted(length_size)?).filter(|unit| unit.len() > 2));
    }
    Some(units)
}

/// The width and height in a sequence parameter set (H.265, 7.3.2.2), by which the decoder allocates.
fn coded_size(unit: &[u8]) -> Option<(u64, u64)> {
    let is_escape = |at: usize| unit[at - 2..=at] == [0, 0, 3];
    let bytes = (2..unit.len()).filter(|&at| !is_escape(at)).map(|at| unit[at]);
    let mut bits = bytes.flat_map(|byte| (0..8).rev().map(move |bit| u64::from(byte >> bit & 1)));
    let mut read = |count: u64| (0..count).try_fold(0, |sum: u64, _| Some(sum << 1 | bits.next()?));
    let layers = read(8)? >> 1 & 7;
    read(96)?;
    let flags = if layers > 0 { read(16)? } else { 0 };
    for layer in 0..layers {
        read(88 * (flags >> (15 - 2 * layer) & 1) + 8 * (flags >> (14 - 2 * layer) & 1))?;
    }
    let golomb = |read: &mut dyn FnMut(u64) -> Option<u64>| {
        let zeros = (0..32).find(|_| read(1) != Some(0))?;
        Some((1 << zeros) - 1 + read(zeros)?)
    };
    let (_id, chroma_format) = (golomb(&mut read)?, golomb(&mut read)?);
    read(u64::from(chroma_format == 3))?;
    Some((golomb(&mut read)?, golomb(&mut read)?))
}

/// It rounds as libheif does, in which each chroma sample stands for all its pixels.
fn rgb<Sample: Copy + Into<f32>>(
    frame: &FrameYuv,
    [luma, blue, red]: [&[Sample]; 3],
    colours: Colours,
) -> Vec<u8> {
    let FrameYuv { width, height, chroma_width, chroma_height, bit_depth, .. } = *frame;
    let unit = 1.0 / f32::from(1u16 << (bit_depth - 8));
    let (black, luma_scale, chroma_scale) =
        if colours.is_full_range { (0.0, 1.0, 1.0) } else { (16.0, 1.1689, 1.1429) };
    // Deep samples are rounded at their own depth, and then cut to eight bits.
    let cut = 0.5 - 0.5 * unit;
    let light = |sample: Sample| (sample.into() * unit - black) * luma_scale - cut;
    let chroma = |sample: Sample| (sample.into() * unit - 128.0) * chroma_scale;
    let matrix = match colours.matrix {
        1 => Ycbcr::new(0.2126, 0.0722),
        4 => Ycbcr::new(0.3, 0.11),
        7 => Ycbcr::new(0.212, 0.087),
        9 | 10 => Ycbcr::new(0.2627, 0.0593),
        _ => Ycbcr::BT_601,
    };
    let (across, down) = (u32::from(chroma_width < width), u32::from(chroma_height < height));
    let is_usual = bit_depth == 8 && colours.is_full_range && across + down == 2;
    let matrix = if is_usual { matrix.in_256ths() } else { matrix };
    let mut rgb = vec![0; 3 * width * height];
    vectorized(
        #[inline(always)]
        || {
            for (y, (output, luma)) in
                rgb.chunks_exact_mut(3 * width).zip(luma.chunks_exact(width)).enumerate()
            {
                let pixels = output.as_chunks_mut().0.iter_mut().zip(luma);
                if blue.is_empty() || colours.matrix == Colours::AS_STORED.matrix {
                    pixels.for_each(|(pixel, &luma)| *pixel = [(luma.into() * unit) as u8; 3]);
                    continue;
                }
                let row = (y >> down).min(chroma_height - 1) * chroma_width;
                let (blue, red) = (&blue[row..][..chroma_width], &red[row..][..chroma_width]);
                for (x, (pixel, &luma)) in pixels.enumerate() {
                    let at = (x >> across).min(chroma_width - 1);
                    *pixel = match colours.matrix {
                        0 => [red[at], luma, blue[at]].map(|sample| (light(sample) + 0.5) as u8),
                        _ => matrix.rgb(light(luma), chroma(blue[at]), chroma(red[at])),
                    };
                }
            }
        },
    );
    rgb
}

impl From<DecodeError> for Error {
    fn from(error: DecodeError) -> Self {
        use DecodeError::{
            AllocationFailed, LimitExceeded, Unsupported, UnsupportedBitDepth, UnsupportedChroma,
        };
        match error {
            Unsupported(_) | UnsupportedBitDepth(_) | UnsupportedChroma(_) => {
                Self::Unsupported(error.to_string())
            }
            LimitExceeded { .. } | AllocationFailed { .. } => Self::TooLarge(error.to_string()),
            _ => Self::Damaged(format!("the image's HEVC data is damaged ({error})")),
        }
    }
}
