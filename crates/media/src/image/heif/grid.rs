//! A picture that is one HEVC item, or a grid of them. Phones write tiles of 512 pixels a side.

use hpvcd::VideoDecoder;
use image::RgbImage;
use iscc_kit_work::{Work, in_parallel};

use super::hevc::{self, Colours};
use super::items::{Item, Items};
use crate::bytes::{Rest, big_endian};
use crate::image::size::{check_size, check_tiles};
use crate::{Error, Findings};

pub const CUT_SHORT: &str = "the HEIF file is cut short or damaged";

pub struct Grid<'a> {
    items: &'a Items<'a>,
    tiles: Vec<&'a Item<'a>>,
    columns: usize,
    pub size: (usize, usize),
    tile_size: (usize, usize),
}

impl<'a> Grid<'a> {
    pub fn of(items: &'a Items<'a>, item: &'a Item<'a>, max_pixels: u64) -> Result<Self, Error> {
        let grid = Self::read(items, item).ok_or(Error::Damaged(CUT_SHORT.into()))?;
        check_size(grid.size.0 as u32, grid.size.1 as u32, max_pixels)?;
        check_tiles(
            (grid.tile_size.0.max(64), grid.tile_size.1.max(64)),
            grid.tiles.len(),
            max_pixels,
        )?;
        Ok(grid)
    }

    fn read(items: &'a Items<'a>, item: &'a Item<'a>) -> Option<Self> {
        if item.kind != b"grid" {
            let size = size_of(item)?;
            return Some(Self { items, tiles: vec![item], columns: 1, size, tile_size: size });
        }
        let data = items.data(item)?;
        let mut rest = Rest(&data);
        let (field, rows, columns) =
            (2 << (rest.big_endian(2)? & 1), rest.big_endian(1)? + 1, rest.big_endian(1)? + 1);
        let size = (rest.big_endian(field)?, rest.big_endian(field)?);
        let tiles: Vec<_> =
            item.referred(b"dimg").iter().map(|id| items.all.get(id)).collect::<Option<_>>()?;
        let tile_size = size_of(tiles.first()?)?;
        let is_covered = tiles.len() == rows * columns
            && columns * tile_size.0 >= size.0
            && rows * tile_size.1 >= size.1;
        is_covered.then_some(Self { items, tiles, columns, size, tile_size })
    }

    pub fn codec(&self) -> &[u8] {
        self.tiles[0].kind
    }

    pub fn has_all_data(&self) -> bool {
        self.tiles.iter().all(|tile| self.items.data(tile).is_some())
    }

    /// A tile that cannot be decoded stays black, unless that is all of them.
    pub fn decode(
        &self,
        colours: Option<Colours>,
        work: &Work,
        findings: &mut Findings,
    ) -> Result<RgbImage, Error> {
        let ((width, height), (tile_width, tile_height)) = (self.size, self.tile_size);
        let rows = height.div_ceil(tile_height);
        let threads = work.max_threads().min(rows);
        let bands = in_parallel(0..rows, threads, |rows| {
            // A picture of one tile can still share its rows of blocks among threads.
            let mut decoder = VideoDecoder::with_threads(work.max_threads() / threads);
            let mut band =
                vec![
                    0;
                    3 * width * (height.min(rows.end * tile_height) - rows.start * tile_height)
                ];
            let mut failures = Vec::new();
            for (row, strip) in rows.zip(band.chunks_mut(3 * width * tile_height)) {
                for column in 0..width.div_ceil(tile_width) {
                    work.check()?;
                    let tile = self.tiles[row * self.columns + column];
                    match self.paste(&mut decoder, tile, colours, strip, column * tile_width) {
                        Err(Error::Damaged(cause)) => failures.push(cause),
                        outcome => outcome?,
                    }
                }
            }
            Ok::<_, Error>((band, failures))
        })?;
        let (bands, failures): (Vec<_>, Vec<_>) = bands.into_iter().unzip();
        match &failures.concat()[..] {
            all if all.len() == rows * width.div_ceil(tile_width) => {
                return Err(Error::Damaged(all[0].clone()));
            }
            [first, ..] => findings.damaged(first),
            [] => {}
        }
        let pixels =
            bands.into_iter().reduce(|mut whole, mut band| (whole.append(&mut band), whole).1);
        Ok(RgbImage::from_raw(width as u32, height as u32, pixels.unwrap_or_default())
            .expect("the bands cover it"))
    }

    fn paste(
        &self,
        decoder: &mut VideoDecoder,
        tile: &Item,
        colours: Option<Colours>,
        strip: &mut [u8],
        left: usize,
    ) -> Result<(), Error> {
        let data = self.items.data(tile).ok_or(Error::Damaged(CUT_SHORT.into()))?;
        let picture = hevc::decode(decoder, tile, &data, self.tile_size, colours)?;
        let (row_size, used) = (3 * self.size.0, self.tile_size.0.min(self.size.0 - left));
        if picture.width < used || picture.height < strip.len() / row_size {
            return Err(Error::Damaged(
                "a picture in the HEIF file is smaller than its stated size".into(),
            ));
        }
        for (output, row) in
            strip.chunks_exact_mut(row_size).zip(picture.rgb.chunks_exact(3 * picture.width))
        {
            output[3 * left..][..3 * used].copy_from_slice(&row[..3 * used]);
        }
        Ok(())
    }
}

fn size_of(item: &Item) -> Option<(usize, usize)> {
    let extent = item.property(b"ispe")?;
    Some((big_endian(extent, 4, 4)?, big_endian(extent, 8, 4)?))
}
