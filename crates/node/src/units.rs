//! The generators that iscc-lib provides.

use iscc_kit_media::video::FRAME_SIZE;
use iscc_lib::IsccError;
use iscc_lib::codec::{MainType, SubType, Version, encode_component};
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::convert::{Bytes, failure};

pub fn refused(IsccError::InvalidInput(cause): IsccError) -> Error {
    failure(cause)
}

#[napi(catch_unwind)]
pub fn image_code(pixels: &[u8], bits: u32) -> Result<String> {
    let pixels = pixels.try_into();
    let digest = iscc_kit_hash::image_digest(pixels.map_err(|_| failure("expected 1024 pixels"))?);
    let unit = encode_component(MainType::Content, SubType::Image, Version::V0, bits, &digest);
    Ok(format!("ISCC:{}", unit.map_err(refused)?))
}

#[napi(catch_unwind)]
pub fn audio_code(chromaprint: &[i32], bits: u32) -> Result<String> {
    Ok(iscc_lib::gen_audio_code_v0(chromaprint, bits).map_err(refused)?.iscc)
}

/// `signatures` holds the frames back to back.
#[napi(catch_unwind, ts_return_type = "Buffer")]
pub fn hash_video(signatures: &[i32], bits: u32) -> Result<Bytes> {
    let frames: Vec<_> = signatures.chunks_exact(FRAME_SIZE).collect();
    iscc_lib::soft_hash_video_v0(&frames, bits).map(Bytes).map_err(refused)
}

#[napi(catch_unwind)]
pub fn composite_code(units: Vec<String>, wide: bool) -> Result<String> {
    let units: Vec<_> = units.iter().map(String::as_str).collect();
    Ok(iscc_lib::gen_iscc_code_v0(&units, wide).map_err(refused)?.iscc)
}
