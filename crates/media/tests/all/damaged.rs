//! Damaged images are refused or decoded, never a panic; and no image that is cut short gets a new code.

use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};
use iscc_kit_media::Error;
use iscc_kit_media::image::{Prepared, Settings, Trim, metadata, prepare, svg};
use iscc_kit_work::Work;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

const MAX_PIXELS: u64 = 100_000;
const PLAIN: Settings =
    Settings { trim: Trim::Tolerant, max_pixels: MAX_PIXELS, views: false, thumbnail: false };

/// Damage counts as a refusal, as it does unless the user is lenient.
fn prepared(file: &[u8], settings: Settings) -> Result<Prepared, Error> {
    let image = prepare(file, settings, &Work::new(Some(1)))?;
    image.findings.damage.clone().map_or(Ok(image), |cause| Err(Error::Damaged(cause)))
}

/// Those in the folder are tiny seeded pictures, in the formats for which there is no encoder here.
fn samples() -> Vec<Vec<u8>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, WebP};
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let image =
        RgbImage::from_fn(24, 17, |x, y| Rgb([x * 10, y * 15, x * y].map(|value| value as u8)));
    let encode = |format| {
        let mut file = Cursor::new(Vec::new());
        image.write_to(&mut file, format).unwrap();
        file.into_inner()
    };
    [Bmp, Gif, Jpeg, Png, WebP]
        .map(encode)
        .into_iter()
        .chain([palette_tiff()])
        .chain(jpegs(&image))
        .chain(paths.into_iter().map(|path| std::fs::read(path).unwrap()))
        .collect()
}

/// With the subsampling and the scans that the other encoder lacks.
fn jpegs(image: &RgbImage) -> [Vec<u8>; 2] {
    use libjpeg_turbo_rs::{PixelFormat, Subsampling, compress, compress_progressive};
    [compress, compress_progressive]
        .map(|encode| encode(image, 24, 17, PixelFormat::Rgb, 80, Subsampling::S420).unwrap())
}

/// Big-endian, 3×2 pixels of two bits: a red border around one blue pixel.
fn palette_tiff() -> Vec<u8> {
    let entries: [[u16; 3]; 7] = [
        [256, 1, 3],
        [257, 1, 2],
        [258, 1, 2],
        [262, 1, 3],
        [273, 1, 122],
        [279, 1, 2],
        [320, 12, 98],
    ];
    let mut words = vec![0x4d4d, 42, 0, 8, entries.len() as u16];
    for [tag, count, value] in entries {
        words.extend(if count == 1 {
            [tag, 3, 0, 1, value, 0]
        } else {
            [tag, 3, 0, count, 0, value]
        });
    }
    words.extend([0, 0, 0, 0xffff, 0, 0, 0, 0, 0, 0, 0, 0, 0xffff, 0, 0b0101_0100_0110_0100]);
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

#[test]
fn a_packed_palette_is_looked_up() {
    let luma_of_blue = 29;
    let image = prepared(&palette_tiff(), Settings { trim: Trim::Exact, ..PLAIN }).unwrap();
    assert_eq!(image.pixels, [luma_of_blue; 1024]);
}

#[test]
fn a_file_that_is_cut_short_is_refused_unless_all_pixels_are_there() {
    for file in samples() {
        let whole = prepared(&file, PLAIN).unwrap();
        for size in 0..file.len() {
            if let Ok(part) = prepared(&file[..size], PLAIN) {
                assert!(
                    part.pixels == whole.pixels,
                    "{} at {size} of {}",
                    whole.media_type,
                    file.len()
                );
            }
        }
    }
}

#[test]
fn the_pixel_limit_is_exact() {
    // A HEIC may be stored larger than it is shown.
    for file in samples().into_iter().filter(|file| !file[4..].starts_with(b"ftyp")) {
        let whole = prepared(&file, PLAIN).unwrap();
        let pixels = u64::from(whole.width * whole.height);
        assert!(prepared(&file, Settings { max_pixels: pixels, ..PLAIN }).is_ok());
        assert!(matches!(
            prepared(&file, Settings { max_pixels: pixels - 1, ..PLAIN }),
            Err(Error::TooLarge(_))
        ));
    }
}

const DRAWING: &str = r##"<svg width="9mm" height='2in' viewBox="0,0 9 4"><title>é</title><metadata xmlns:d="http://purl.org/dc/elements/1.1/"><Work><d:creator><Bag><li>A</li></Bag></d:creator></Work></metadata><use href="#a"/></svg>"##;

proptest! {
    #![proptest_config(Config {
        cases: std::env::var("FUZZ_CASES").map_or(20_000, |count| count.parse().unwrap()),
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn changed_bytes_cause_no_panic(
        mut file in select(samples()),
        edits in vec((any::<Index>(), any::<bool>(), prop_oneof![0..5u8, any::<u8>()]), 1..4),
    ) {
        for (place, in_header, byte) in edits {
            let at = place.index(if in_header { file.len().min(64) } else { file.len() });
            file[at] = byte;
        }
        metadata(&file);
        match prepared(&file, PLAIN) {
            Ok(image) => prop_assert!(u64::from(image.width) * u64::from(image.height) <= MAX_PIXELS),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }

    #[test]
    fn a_changed_drawing_is_refused_or_fits_the_limit(
        edits in vec((any::<Index>(), 0..4usize, "[ <>/\"'=:é0-9e.,-]{0,3}|NaN|inf| width='1pt'"), 0..4),
    ) {
        let mut text: Vec<char> = DRAWING.chars().collect();
        for (place, removed, inserted) in edits {
            let start = place.index(text.len());
            text.splice(start..text.len().min(start + removed), inserted.chars());
        }
        let file = String::from_iter(text).into_bytes();
        metadata(&file);
        if let Ok(svg::Drawing { canvas: (width, height), .. }) = svg::drawing(&file, MAX_PIXELS, 9) {
            prop_assert!((1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))));
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(24138),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_shape_has_views_and_a_thumbnail_and_keeps_its_code(
        [width, height] in [(); 2].map(|()| prop_oneof![1..6u32, 1..80u32, 400..700u32]),
        boxes in vec((any::<[Index; 4]>(), any::<[u8; 3]>()), 0..6),
        trim in select(vec![Trim::Exact, Trim::Tolerant]),
    ) {
        let mut image = RgbImage::new(width, height);
        for ([left, top, right, bottom], colour) in boxes {
            for y in top.index(height as usize)..=bottom.index(height as usize) {
                for x in left.index(width as usize)..=right.index(width as usize) {
                    image.put_pixel(x as u32, y as u32, Rgb(colour));
                }
            }
        }
        let mut file = Cursor::new(Vec::new());
        image.write_to(&mut file, ImageFormat::Bmp).unwrap();
        let plain = Settings { trim, max_pixels: 1 << 20, ..PLAIN };
        let full = prepared(file.get_ref(), Settings { views: true, thumbnail: true, ..plain }).unwrap();
        prop_assert_eq!(full.pixels, prepared(file.get_ref(), plain).unwrap().pixels);
        prop_assert!((7..=80).contains(&full.views.len()));
        let thumbnail = image::load_from_memory(&full.thumbnail.unwrap()).unwrap();
        prop_assert_eq!(thumbnail.width().max(thumbnail.height()), width.max(height).min(160));
    }
}
