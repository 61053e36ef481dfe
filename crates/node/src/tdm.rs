//! TDM reservations in files and in web pages.

use std::path::PathBuf;

use iscc_kit_media::document::named_metas;
use iscc_kit_tdm::{Change, Declaration, Error as TdmError, Options, Source};
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::convert::{self, Bytes};
use crate::pool;
use crate::refusal::Refusal;
use crate::upload::Upload;

#[napi(object)]
pub struct TdmValues {
    pub is_reserved: Option<bool>,
    pub policy: Option<String>,
}

#[napi(object, object_to_js = false)]
pub struct StampSettings {
    pub values: TdmValues,
    pub pdfa_schema: Option<bool>,
    pub password: String,
    pub force: bool,
    pub repair: bool,
    pub dry_run: bool,
}

#[napi(object, object_from_js = false)]
pub struct Stamped {
    pub changed: bool,
    pub warnings: Vec<&'static str>,
    /// If bytes have changed, and there is no output.
    #[napi(ts_type = "Buffer")]
    pub bytes: Option<Bytes>,
}

enum Owned {
    File(PathBuf),
    Bytes(Vec<u8>),
}

impl Owned {
    fn new(source: Either3<String, &[u8], &mut Upload>) -> Self {
        match source {
            Either3::A(name) => Self::File(convert::path(Either::A(name))),
            Either3::B(name) => Self::File(convert::path(Either::B(name))),
            Either3::C(upload) => Self::Bytes(upload.take()),
        }
    }

    fn source(&self) -> Source<'_> {
        match self {
            Self::File(path) => Source::File(path),
            Self::Bytes(bytes) => Source::Bytes(bytes),
        }
    }

    fn refusal(&self, error: TdmError) -> Refusal {
        match (error, self) {
            (TdmError::Unsupported(cause), _) => Refusal::new("ISCC_UNSUPPORTED_MEDIA", cause),
            (TdmError::Damaged(cause), _) => Refusal::new("ISCC_DAMAGED_FILE", cause),
            (TdmError::Encrypted(cause), _) => Refusal::new("ISCC_ENCRYPTED_FILE", cause),
            (TdmError::TooLarge(cause), _) => Refusal::new("ISCC_TOO_LARGE", cause),
            (TdmError::Certified, _) => Refusal::new(
                "ISCC_CERTIFIED_FILE",
                "the PDF is certified to allow no changes, and would lose that certification; write to another file (--output), or force the change (--force)",
            ),
            (TdmError::Locked, _) => Refusal::new(
                "ISCC_CERTIFIED_FILE",
                "a signature locks the PDF against changes, and would be broken; write to another file (--output), or force the change (--force)",
            ),
            (TdmError::Changed, _) => Refusal::new(
                "ISCC_FILE_CHANGED",
                "another program changed the file during the operation; try again",
            ),
            (TdmError::Read(cause), Self::File(path)) => Refusal::system("read", path, &cause),
            (TdmError::Read(cause), Self::Bytes(_)) => Refusal::new("ISCC_DAMAGED_FILE", cause),
            (TdmError::File(error), _) => error.into(),
        }
    }
}

/// A `Uint8Array` is the name of a file.
#[napi(ts_return_type = "Promise<TdmValues>")]
pub fn read_tdm<'env>(
    env: &'env Env,
    source: Either3<String, &[u8], &mut Upload>,
    password: String,
) -> Result<Object<'env>> {
    let owned = Owned::new(source);
    pool::promise(env, move || {
        let Declaration { is_reserved, policy } =
            iscc_kit_tdm::read(owned.source(), &password).map_err(|error| owned.refusal(error))?;
        Ok(TdmValues { is_reserved, policy })
    })
}

#[napi(ts_return_type = "Promise<Stamped>")]
pub fn stamp_tdm<'env>(
    env: &'env Env,
    source: Either3<String, &[u8], &mut Upload>,
    output: Option<Either<String, &[u8]>>,
    settings: StampSettings,
) -> Result<Object<'env>> {
    let (owned, output) = (Owned::new(source), output.map(convert::path));
    let StampSettings {
        values: TdmValues { is_reserved, policy },
        pdfa_schema,
        password,
        force,
        repair,
        dry_run,
    } = settings;
    pool::promise(env, move || {
        let change = Change { declaration: Declaration { is_reserved, policy }, pdfa_schema };
        let options =
            Options { password: &password, output: output.as_deref(), force, repair, dry_run };
        let outcome = iscc_kit_tdm::stamp(owned.source(), &change, &options)
            .map_err(|error| owned.refusal(error))?;
        Ok(Stamped {
            changed: outcome.is_changed,
            warnings: outcome.warnings,
            bytes: outcome.bytes.map(Bytes),
        })
    })
}

/// The name and the content of each `<meta>` before the body.
#[napi(catch_unwind)]
pub fn html_metas(page: &[u8]) -> Vec<(String, String)> {
    named_metas(page)
}
