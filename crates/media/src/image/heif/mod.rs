//! HEIC and AVIF, which share the HEIF container. The pixels of an AVIF are decoded elsewhere.

mod grid;
mod hevc;
mod items;
mod transform;

use image::imageops::{FilterType, resize};
use image::metadata::Orientation;
use image::{RgbImage, RgbaImage};
use iscc_kit_pixels::Decoded;
use iscc_kit_pixels::colour::unmultiply;
use iscc_kit_pixels::upright;
use iscc_kit_work::Work;

use self::grid::{CUT_SHORT, Grid};
use self::hevc::Colours;
use self::items::{Item, Items};
use self::transform::{Turn, cropped};
use crate::bytes::big_endian;
use crate::{Error, Findings};

const ALPHA_TYPES: [&[u8]; 2] =
    [b"urn:mpeg:hevc:2015:auxid:1", b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"];

/// The orientation in its EXIF only repeats what its properties say, so it does not count.
pub fn decode(
    file: &[u8],
    max_pixels: u64,
    work: &Work,
    findings: &mut Findings,
) -> Result<Decoded, Error> {
    let items = read(file)?;
    let mut picture = |item: &Item, colours| {
        if !matches!(item.kind, b"hvc1" | b"grid") {
            return Err(unsupported(item.kind));
        }
        let grid = Grid::of(&items, item, max_pixels)?;
        if grid.codec() != b"hvc1" {
            return Err(unsupported(grid.codec()));
        }
        Ok(cropped(grid.decode(colours, work, findings)?, item))
    };
    let primary = primary_of(&items)?;
    let (image, orientation) = picture(primary, Colours::of(primary))?;
    let is_alpha = |item: &&Item| {
        let kind = item.property(b"auxC").and_then(|kind| kind.get(4..)).unwrap_or_default();
        item.referred(b"auxl").contains(&items.primary)
            && ALPHA_TYPES.iter().any(|alpha| kind.starts_with(alpha))
    };
    let Some(alpha) = items.all.values().find(is_alpha) else {
        return Ok(Decoded::new(image.into(), orientation));
    };
    let (alpha, alpha_orientation) = picture(alpha, Some(Colours::AS_STORED))?;
    let mut rgba = with_alpha(&upright(image, orientation), upright(alpha, alpha_orientation));
    // iscc-sdk lays only straight colours on white. Of premultiplied ones, it drops the alpha.
    if !primary.referred(b"prem").is_empty() {
        for pixel in rgba.pixels_mut() {
            unmultiply(&mut pixel.0);
            pixel[3] = u8::MAX;
        }
    }
    Ok(Decoded::new(rgba.into(), Orientation::NoTransforms))
}

fn with_alpha(image: &RgbImage, mut alpha: RgbImage) -> RgbaImage {
    if alpha.dimensions() != image.dimensions() {
        alpha = resize(&alpha, image.width(), image.height(), FilterType::Nearest);
    }
    let mut rgba = RgbaImage::new(image.width(), image.height());
    for (output, (pixel, alpha)) in rgba.pixels_mut().zip(image.pixels().zip(alpha.pixels())) {
        output.0 = [pixel[0], pixel[1], pixel[2], alpha[0]];
    }
    rgba
}

fn read(file: &[u8]) -> Result<Items<'_>, Error> {
    Items::read(file).ok_or_else(|| match items::find(file, b"moov") {
        Some(_) => {
            Error::Unsupported("the file is an image sequence without a still picture".into())
        }
        None => Error::Damaged(CUT_SHORT.into()),
    })
}

fn primary_of<'a>(items: &'a Items<'a>) -> Result<&'a Item<'a>, Error> {
    items.all.get(&items.primary).ok_or(Error::Damaged(CUT_SHORT.into()))
}

fn unsupported(kind: &[u8]) -> Error {
    Error::Unsupported(format!("the picture has the rare HEIF type '{}'", kind.escape_ascii()))
}

/// Checks an AVIF before it goes to its decoder, which does not turn it.
pub fn avif_orientation(file: &[u8], max_pixels: u64) -> Result<Orientation, Error> {
    let items = read(file)?;
    let primary = primary_of(&items)?;
    match Grid::of(&items, primary, max_pixels)?.has_all_data() {
        true => Ok(Turn::of(primary).orientation()),
        false => Err(Error::Damaged(CUT_SHORT.into())),
    }
}

/// Each is empty if it is absent.
pub fn xmp_and_exif(file: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let Some(items) = Items::read(file) else { return Default::default() };
    // A depth map or a gain map has metadata of its own.
    let is_of_picture = |item: &&Item| matches!(item.referred(b"cdsc"), of if of.is_empty() || of.contains(&items.primary));
    let data = |is_wanted: fn(&&Item) -> bool| {
        items.data(items.all.values().filter(is_of_picture).find(is_wanted)?)
    };
    let xmp = data(|item| item.media_type == b"application/rdf+xml");
    let exif = data(|item| item.kind == b"Exif")
        .and_then(|exif| Some(exif.get(4 + big_endian(&exif, 0, 4)?..)?.to_vec()));
    (xmp.unwrap_or_default().into(), exif.unwrap_or_default())
}
