use crate::Error;

pub fn check_size(width: u32, height: u32, max_pixels: u64) -> Result<(), Error> {
    match u64::from(width) * u64::from(height) {
        0 => Err(Error::Damaged("the image has no pixels".into())),
        pixels if pixels > max_pixels => Err(Error::TooLarge(format!(
            "the image's {width}×{height} pixels exceed the limit of {max_pixels}"
        ))),
        _ => Ok(()),
    }
}

/// Four channels of 32 bits, and room for what a decoder needs beside pixels.
pub fn max_allocation(max_pixels: u64) -> u64 {
    max_pixels.saturating_mul(16).saturating_add(64 << 20)
}

/// Tiles reach past the picture, and all of them are decoded.
pub fn check_tiles(tile: (usize, usize), count: usize, max_pixels: u64) -> Result<(), Error> {
    let pixels = (tile.0 as u64).saturating_mul(tile.1 as u64).saturating_mul(count as u64);
    if pixels <= max_pixels.saturating_mul(2).saturating_add(1 << 20) {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the image's tiles have far more than the limit of {max_pixels} pixels"
    )))
}
