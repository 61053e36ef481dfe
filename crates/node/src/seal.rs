//! The files of a seal. Where its bytes go is decided in TypeScript.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use iscc_kit_pdf::Pdf;
use iscc_kit_seal::Piece;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::asynchronous::Job;
use crate::convert::{self, Bytes};
use crate::draft::Draft;
use crate::hashing::{BOTH_UNITS, new_hasher};
use crate::pool;
use crate::refusal::{Answer, Refusal};

#[napi(object, object_to_js = false)]
pub struct Span {
    pub start: i64,
    pub end: i64,
}

#[napi(object, object_from_js = false)]
pub struct Fingerprint {
    #[napi(ts_type = "Buffer")]
    pub sha256: Bytes,
    #[napi(ts_type = "Buffer")]
    pub record: Bytes,
}

fn pieces_of(parts: Vec<Either<&[u8], Span>>) -> Vec<Piece> {
    let piece = |part: Either<&[u8], Span>| match part {
        Either::A(bytes) => Piece::Bytes(bytes.into()),
        Either::B(Span { start, end }) => Piece::Range(start as u64..end as u64),
    };
    parts.into_iter().map(piece).collect()
}

struct Opened {
    path: PathBuf,
    file: File,
    metadata: Metadata,
}

impl Opened {
    fn new(path: PathBuf) -> Answer<Self> {
        let failed = |cause| Refusal::system("open", &path, &cause);
        // Opening a pipe could wait for ever.
        if !path.metadata().map_err(failed)?.is_file() {
            return Err(Refusal::not_regular("ISCC_UNSUPPORTED_MEDIA", &path));
        }
        let file = File::open(&path).map_err(failed)?;
        Ok(Self { metadata: file.metadata().map_err(failed)?, file, path })
    }

    fn changed(&self) -> Refusal {
        let cause = format!(
            "another program changed '{}' during the operation; try again",
            self.path.display()
        );
        Refusal::new("ISCC_FILE_CHANGED", cause)
    }

    fn refusal(&self, action: &str, path: &Path, cause: &io::Error) -> Refusal {
        match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.changed(),
            _ => Refusal::system(action, path, cause),
        }
    }
}

#[napi]
pub struct OpenFile(Option<Arc<Opened>>);

#[napi(ts_return_type = "Promise<OpenFile>")]
pub fn open_file<'env>(env: &'env Env, path: Either<String, &[u8]>) -> Result<Object<'env>> {
    let path = convert::path(path);
    pool::promise(env, move || Ok(OpenFile(Some(Arc::new(Opened::new(path)?)))))
}

#[napi]
impl OpenFile {
    fn opened(&self) -> Result<Arc<Opened>> {
        self.0.clone().ok_or_else(|| Refusal::new("ISCC_CLOSED", "the file is closed").into())
    }

    #[napi]
    pub fn size(&self) -> Result<f64> {
        Ok(self.opened()?.metadata.len() as f64)
    }

    #[napi(ts_return_type = "Promise<Buffer>")]
    pub fn read<'env>(&self, env: &'env Env, span: Span) -> Result<Object<'env>> {
        let opened = self.opened()?;
        pool::promise(env, move || {
            let bytes = iscc_kit_seal::read_range(&opened.file, span.start as u64..span.end as u64);
            Ok(Bytes(bytes.map_err(|cause| opened.refusal("read", &opened.path, &cause))?))
        })
    }

    /// Empty for a file that is too damaged to tell, and for a PDF that an update would harm.
    #[napi(ts_return_type = "Promise<string>")]
    pub fn sealable_type<'env>(&self, env: &'env Env, name: String) -> Result<Object<'env>> {
        let opened = self.opened()?;
        pool::promise(env, move || {
            let size = opened.metadata.len() as usize;
            Ok(match iscc_kit_media::sniff(&mut &opened.file, &name).map(|kind| kind.media_type) {
                Ok("application/pdf") if !Pdf::file_takes_update(&opened.file, size) => "",
                found => found.unwrap_or(""),
            })
        })
    }

    #[napi(ts_return_type = "Promise<Fingerprint>")]
    pub fn fingerprint<'env>(
        &self,
        env: &'env Env,
        job: &Job,
        parts: Vec<Either<&[u8], Span>>,
    ) -> Result<Object<'env>> {
        let (opened, work, pieces) = (self.opened()?, Arc::clone(&job.work), pieces_of(parts));
        pool::promise(env, move || {
            let iscc_kit_seal::Fingerprint { sha256, sum } =
                iscc_kit_seal::fingerprint(&opened.file, &pieces, new_hasher(BOTH_UNITS), &work)
                    .map_err(|cause| opened.refusal("read", &opened.path, &cause))?;
            let record = Bytes(convert::record(&sum).into());
            Ok(Fingerprint { sha256: Bytes(sha256.into()), record })
        })
    }

    /// Resolves once the bytes are on the disk. Only one copy may run at a time.
    #[napi(ts_return_type = "Promise<void>")]
    pub fn copy_to<'env>(
        &self,
        env: &'env Env,
        job: &Job,
        parts: Vec<Either<&[u8], Span>>,
        draft: &Draft,
    ) -> Result<Object<'env>> {
        let (opened, work, pieces) = (self.opened()?, Arc::clone(&job.work), pieces_of(parts));
        draft.write(env, move |path, output| {
            iscc_kit_seal::copy(&opened.file, &pieces, output, &work)
                .and_then(|()| iscc_kit_files::sync_file(output))
                .map_err(|cause| opened.refusal("write", path, &cause))
        })
    }

    /// Rejects if its name now leads to other content.
    #[napi(ts_return_type = "Promise<void>")]
    pub fn check_unchanged<'env>(&self, env: &'env Env) -> Result<Object<'env>> {
        let opened = self.opened()?;
        pool::promise(env, move || {
            match iscc_kit_files::is_unchanged(&opened.path, &opened.metadata) {
                true => Ok(()),
                false => Err(opened.changed().into()),
            }
        })
    }

    #[napi]
    pub fn close(&mut self) {
        self.0 = None;
    }
}
