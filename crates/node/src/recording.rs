//! Audio-Codes and Video-Codes of what ffmpeg puts out, off the event loop.

use std::sync::mpsc::{Sender, channel};

use iscc_kit_media::video;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::convert::failure;
use crate::pool;
use crate::units::refused;

/// Samples on their way to the fingerprinter, which is several times as fast as a decoder.
#[napi]
#[derive(Default)]
pub struct AudioFeed(Option<Sender<Vec<u8>>>);

#[napi]
impl AudioFeed {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Resolves after `end`, to the code, or to null if the audio is too short.
    #[napi(ts_return_type = "Promise<string | null>")]
    pub fn start<'env>(&mut self, env: &'env Env, bits: u32) -> Result<Object<'env>> {
        let (sender, pieces) = channel();
        self.0 = Some(sender);
        pool::promise(env, move || {
            let fingerprint = iscc_kit_chromaprint::fingerprint(pieces);
            let code = iscc_lib::gen_audio_code_v0(&fingerprint, bits).map_err(refused)?;
            Ok((!fingerprint.is_empty()).then_some(code.iscc))
        })
    }

    #[napi]
    pub fn write(&self, samples: &[u8]) {
        if let Some(sender) = &self.0 {
            // If the fingerprinter has failed, its promise says so.
            let _ = sender.send(samples.to_vec());
        }
    }

    #[napi]
    pub fn end(&mut self) {
        self.0 = None;
    }
}

/// The code of the signature in a file and its number of frames, or null if it has none.
#[napi(ts_return_type = "Promise<[string, number] | null>")]
pub fn video_code<'env>(env: &'env Env, signature_path: String, bits: u32) -> Result<Object<'env>> {
    pool::promise(env, move || {
        let frames = video::frames(&std::fs::read(signature_path)?).map_err(failure)?;
        if frames.is_empty() {
            return Ok(None);
        }
        Ok(Some((
            iscc_lib::gen_video_code_v0(&frames, bits).map_err(refused)?.iscc,
            frames.len() as u32,
        )))
    })
}
