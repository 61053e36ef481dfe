//! Image preparation off the event loop.

use std::io::Read;
use std::panic::catch_unwind;
use std::path::Path;
use std::sync::Arc;

use iscc_kit_hash::Work;
use iscc_kit_media::Error as MediaError;
use iscc_kit_media::image::{self, Trim};
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::asynchronous::Job;
use crate::convert::{self, Bytes, Failure};
use crate::pool;

/// Enough of a file to tell its type.
const SNIFF_SIZE: u64 = 64;

#[napi(object, object_to_js = false)]
#[derive(Clone, Copy)]
pub struct ImageSettings {
    pub exact_trim: bool,
    pub max_pixels: f64,
    pub max_bytes: f64,
}

#[napi(object, object_from_js = false)]
pub struct PreparedImage {
    #[napi(ts_type = "Buffer")]
    pub pixels: Bytes,
    pub width: u32,
    pub height: u32,
    pub mediatype: &'static str,
}

/// Why a file that could be read gives no features.
#[napi(object, object_from_js = false)]
pub struct Refusal {
    #[napi(ts_type = "'unsupported' | 'damaged' | 'tooLarge'")]
    pub kind: &'static str,
    pub message: String,
}

/// Has one of its fields.
#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct ImageOutcome {
    pub image: Option<PreparedImage>,
    pub refusal: Option<Refusal>,
    pub failure: Option<Failure>,
}

/// The bytes of one image, which JavaScript hands over in slices.
#[napi]
pub struct ImageFeed(Vec<u8>);

#[napi]
impl ImageFeed {
    #[napi(constructor)]
    pub fn new(size: f64) -> Self {
        Self(Vec::with_capacity(size as usize))
    }

    #[napi(catch_unwind)]
    pub fn stage(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    #[napi(ts_return_type = "Promise<ImageOutcome>")]
    pub fn finish<'env>(
        &mut self,
        env: &'env Env,
        settings: ImageSettings,
    ) -> Result<Object<'env>> {
        let file = std::mem::take(&mut self.0);
        pool::promise(env, move || Ok(prepare(&file, settings)))
    }

    /// Frees the bytes now: the garbage collector does not know their size.
    #[napi]
    pub fn release(&mut self) {
        self.0 = Vec::new();
    }
}

#[napi(ts_return_type = "Promise<ImageOutcome>")]
pub fn prepare_image_file<'env>(
    env: &'env Env,
    job: &Job,
    path: String,
    settings: ImageSettings,
) -> Result<Object<'env>> {
    let (path, work) = (convert::path(Either::A(path)), Arc::clone(&job.work));
    pool::promise(env, move || {
        Ok(match read_image(&path, settings.max_bytes as u64, &work) {
            Ok(file) => prepare(&file, settings),
            Err(error) => {
                ImageOutcome { failure: Some(Failure::new(0, &error)), ..Default::default() }
            }
        })
    })
}

/// Stops early if the file is no image, and one byte past the limit.
fn read_image(
    path: &Path,
    max_bytes: u64,
    work: &Work,
) -> std::result::Result<Vec<u8>, iscc_kit_hash::Error> {
    let mut reader = iscc_kit_hash::open_file(path, work)?.take(max_bytes + 1);
    let mut file = Vec::new();
    reader.by_ref().take(SNIFF_SIZE).read_to_end(&mut file).map_err(iscc_kit_hash::Error::Read)?;
    if image::media_type(&file).is_ok() {
        reader.read_to_end(&mut file).map_err(iscc_kit_hash::Error::Read)?;
    }
    work.check().map(|()| file)
}

fn prepare(file: &[u8], settings: ImageSettings) -> ImageOutcome {
    let trim = if settings.exact_trim { Trim::Exact } else { Trim::Tolerant };
    let prepared = if file.len() as f64 > settings.max_bytes {
        Err(MediaError::TooLarge(format!("it exceeds the limit of {} bytes", settings.max_bytes)))
    } else {
        catch_unwind(|| image::prepare(file, trim, settings.max_pixels as u64))
            .unwrap_or_else(|_| Err(MediaError::Damaged("the decoder failed".into())))
    };
    match prepared {
        Ok(image::Prepared { pixels, width, height, media_type: mediatype }) => {
            let image = PreparedImage { pixels: Bytes(pixels.into()), width, height, mediatype };
            ImageOutcome { image: Some(image), ..Default::default() }
        }
        Err(error) => {
            let kind = match error {
                MediaError::Unsupported(_) => "unsupported",
                MediaError::Damaged(_) => "damaged",
                MediaError::TooLarge(_) => "tooLarge",
            };
            ImageOutcome {
                refusal: Some(Refusal { kind, message: error.to_string() }),
                ..Default::default()
            }
        }
    }
}
