//! The first page of a TIFF. Libraries undo each compression, but none of them reads all the
//! layouts that scanners and faxes write.

mod chunks;
mod directory;
mod layout;
mod samples;
mod tags;

use image::DynamicImage;
use iscc_kit_pixels::colour::LAB_WARNING;
use iscc_kit_work::Work;

use self::chunks::Unpacker;
use self::directory::Directory;
pub use self::directory::tiff_field;
use self::layout::Layout;
use self::samples::Samples;
use self::tags::compression;
use crate::{Error, Findings};

const CUT_SHORT: &str = "the TIFF is cut short or damaged";
const NEEDED: [usize; 6] = [
    tags::BITS_PER_SAMPLE,
    tags::SAMPLE_FORMAT,
    tags::COLOUR_MAP,
    tags::JPEG_TABLES,
    tags::STRIP_SIZES,
    tags::TILE_SIZES,
];

pub fn decode(
    file: &[u8],
    max_pixels: u64,
    work: &Work,
    findings: &mut Findings,
) -> Result<DynamicImage, Error> {
    let directory = Directory::first(file)
        .filter(|directory| directory.is_whole && !directory.has_lost(&NEEDED));
    let directory = directory.ok_or(Error::Damaged(CUT_SHORT.into()))?;
    let layout = Layout::read(&directory, max_pixels)?;
    if layout.photometric == tags::photometric::LAB {
        findings.warn(LAB_WARNING);
    }
    let mut samples = Samples::new(&directory, &layout)?;
    let (unpacker, mut stored) =
        (Unpacker { directory: &directory, layout: &layout }, stored_chunks(&directory, &layout));
    let (mut rows, mut has_any) = (Vec::new(), false);
    for plane in 0..samples.planes() {
        for top in (0..layout.height).step_by(layout.chunk_height) {
            for left in (0..layout.width).step_by(layout.chunk_width) {
                work.check()?;
                rows.clear();
                rows.resize(layout.row_size() * layout.chunk_height.min(layout.height - top), 0);
                let is_whole =
                    unpacker.unpack(stored.next().unwrap_or_default(), &mut rows, findings)?;
                if !is_whole {
                    findings.damaged(CUT_SHORT);
                }
                has_any |= is_whole || rows.iter().any(|&byte| byte != 0);
                for (y, row) in rows.chunks_exact(layout.row_size()).enumerate() {
                    samples.put(row, plane, left, top + y);
                }
            }
        }
    }
    if has_any { samples.into_image() } else { Err(Error::Damaged(CUT_SHORT.into())) }
}

/// As much of each as the file has.
fn stored_chunks<'a>(
    directory: &'a Directory,
    layout: &'a Layout,
) -> impl Iterator<Item = &'a [u8]> {
    // Some programs list tiles under the tags of strips.
    let has_tiles = layout.is_tiled && directory.number(tags::TILE_OFFSETS).is_some();
    let (offsets, sizes) = if has_tiles {
        (tags::TILE_OFFSETS, tags::TILE_SIZES)
    } else {
        (tags::STRIP_OFFSETS, tags::STRIP_SIZES)
    };
    let mut sizes = directory.numbers(sizes);
    directory.numbers(offsets).map(move |offset| {
        let rest = directory.file.get(offset..).unwrap_or_default();
        // Where nothing is compressed, the size is known, and is often stated wrongly.
        let known = (layout.compression == compression::NONE)
            .then(|| layout.row_size() * (layout.chunk_height + 4) + 64);
        &rest[..known.or(sizes.next()).unwrap_or(usize::MAX).min(rest.len())]
    })
}

/// The JPEG file inside a TIFF of the kind that was given up in 1995, but that some scanners still write.
pub fn old_jpeg(file: &[u8]) -> Option<Vec<u8>> {
    let directory = Directory::first(file)?;
    (directory.number(tags::COMPRESSION)? == compression::OLD_JPEG).then_some(())?;
    let strip = directory.number(tags::STRIP_OFFSETS).and_then(|start| file.get(start..));
    if let Some(whole @ [0xff, 0xd8, ..]) =
        strip.filter(|_| directory.numbers(tags::STRIP_OFFSETS).count() == 1)
    {
        return Some(whole.into());
    }
    let header = file
        .get(directory.number(tags::OLD_JPEG_START)?..)
        .filter(|header| header.starts_with(b"\xff\xd8"))?;
    let stated = directory.number(tags::OLD_JPEG_SIZE).and_then(|size| header.get(..size));
    match (stated, strip) {
        (Some(stated), Some(strip))
            if stated.len() < directory.number(tags::STRIP_SIZES)?
                && directory.numbers(tags::STRIP_OFFSETS).count() == 1 =>
        {
            Some([stated, strip].concat())
        }
        _ => Some(header.into()),
    }
}
