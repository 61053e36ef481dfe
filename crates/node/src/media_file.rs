//! Sniffing, images and documents, off the event loop.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::PathBuf;
use std::sync::Arc;

use iscc_kit_files::Cancellable;
use iscc_kit_media::image;
use iscc_kit_media::{Error as MediaError, Kind, Source, document, read_whole, sniff};
use iscc_kit_work::Work;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::asynchronous::Job;
use crate::convert::{self, Bytes};
use crate::images::ImageContent;
use crate::media_results::{
    Answer, EmbeddedMetadata, FileKind, Findings, Refusal, TextContent, answer,
};
use crate::media_settings::MediaSettings;
use crate::pool;

#[napi(object, object_from_js = false)]
pub struct DocumentContent {
    pub text: TextContent,
    pub metadata: EmbeddedMetadata,
    /// The limit of characters, if the text was cut at it.
    pub cut_at: Option<u32>,
    pub guessed_encoding: Option<&'static str>,
    pub findings: Findings,
}

/// A regular file, or bytes that JavaScript hands over in slices. It serves one call.
#[napi]
pub struct MediaFile {
    work: Arc<Work>,
    path: Option<PathBuf>,
    bytes: Vec<u8>,
}

#[napi]
impl MediaFile {
    /// `source` is a path, or the number of bytes to come.
    #[napi(constructor)]
    pub fn new(job: &Job, source: Either3<String, &[u8], f64>) -> Self {
        let (path, size) = match source {
            Either3::A(name) => (Some(convert::path(Either::A(name))), 0.0),
            Either3::B(name) => (Some(convert::path(Either::B(name))), 0.0),
            Either3::C(size) => (None, size),
        };
        Self { work: Arc::clone(&job.work), path, bytes: Vec::with_capacity(size as usize) }
    }

    #[napi(catch_unwind)]
    pub fn stage(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// Frees the bytes now: the garbage collector does not know their size.
    #[napi]
    pub fn release(&mut self) {
        self.bytes = Vec::new();
    }

    #[napi(ts_return_type = "Promise<FileKind | Refusal>")]
    pub fn sniff<'env>(&mut self, env: &'env Env, name: String) -> Result<Object<'env>> {
        self.read(env, move |file, _| Ok(FileKind::from(sniff(file, &name)?)))
    }

    #[napi(ts_return_type = "Promise<ImageContent | Refusal>")]
    pub fn image<'env>(&mut self, env: &'env Env, settings: MediaSettings) -> Result<Object<'env>> {
        self.read(env, move |file, work| {
            let bytes = image::read(file, settings.max_bytes as u64)?;
            Ok(ImageContent::of(image::prepare(&bytes, settings.of_images(), work)?, &bytes))
        })
    }

    #[napi(ts_return_type = "Promise<EmbeddedMetadata | Refusal>")]
    pub fn image_metadata<'env>(&mut self, env: &'env Env, max_bytes: f64) -> Result<Object<'env>> {
        self.read(env, move |file, _| {
            Ok(EmbeddedMetadata::from(image::metadata(&read_whole(file, max_bytes as u64)?)))
        })
    }

    #[napi(ts_return_type = "Promise<DocumentContent | Refusal>")]
    pub fn document<'env>(
        &mut self,
        env: &'env Env,
        name: String,
        settings: MediaSettings,
    ) -> Result<Object<'env>> {
        self.read(env, move |file, work| {
            let Kind { format, .. } = sniff(file, &name)?;
            let limits = document::Settings {
                max_bytes: settings.max_bytes as u64,
                max_xml_depth: settings.max_xml_depth as usize,
                encoding: settings.encoding.as_deref().and_then(iscc_kit_media::encoding_named),
                is_cancelled: &|| work.check().is_err(),
            };
            let found = document::extract(file, format, &limits)?;
            Ok(DocumentContent {
                text: TextContent::of(&found.text, settings.granular, work)?,
                metadata: found.metadata.into(),
                cut_at: found.is_cut.then_some(document::MAX_CHARACTERS as u32),
                guessed_encoding: found.guessed_encoding,
                findings: found.findings.into(),
            })
        })
    }

    fn read<'env, T: ToNapiValue + Send + 'static>(
        &mut self,
        env: &'env Env,
        task: impl FnOnce(&mut dyn Source, &Work) -> Answer<T> + Send + 'static,
    ) -> Result<Object<'env>> {
        let (path, bytes) = (self.path.take(), std::mem::take(&mut self.bytes));
        let work = Arc::clone(&self.work);
        pool::promise(env, move || {
            Ok(answer(|| match path {
                Some(path) => {
                    task(&mut File::open(path).map_err(iscc_kit_hash::Error::Open)?, &work)
                }
                None => task(&mut Cursor::new(bytes), &work),
            }))
        })
    }
}

#[napi]
pub fn sniff_bytes(bytes: &[u8], name: String) -> Either<FileKind, Refusal> {
    answer(|| Ok(sniff(&mut Cursor::new(bytes), &name)?.into()))
}

/// All that a pipe or a device gives, since it can be read only once.
#[napi(ts_return_type = "Promise<Buffer | Refusal>")]
pub fn read_stream<'env>(
    env: &'env Env,
    job: &Job,
    path: Either<String, &[u8]>,
    max_bytes: f64,
) -> Result<Object<'env>> {
    let (path, work) = (convert::path(path), Arc::clone(&job.work));
    pool::promise(env, move || {
        Ok(answer(|| {
            let mut bytes = Vec::new();
            let file = iscc_kit_files::open(&path).map_err(iscc_kit_hash::Error::Open)?;
            let stream = Cancellable::new(file, &work);
            stream.take(max_bytes as u64 + 1).read_to_end(&mut bytes).map_err(MediaError::Read)?;
            work.check()?;
            if bytes.len() as f64 > max_bytes {
                return Err(MediaError::too_many_bytes(max_bytes as u64).into());
            }
            Ok(Bytes(bytes))
        }))
    })
}

#[napi]
pub fn is_known_encoding(label: String) -> bool {
    iscc_kit_media::encoding_named(&label).is_some()
}
