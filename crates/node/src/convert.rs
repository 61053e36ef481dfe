//! Values as they cross the boundary.

use std::path::PathBuf;

use iscc_kit_hash::{Digests, Error};
use iscc_kit_work::Work;
use napi::bindgen_prelude::*;
use napi_derive::napi;

/// Bytes for JavaScript, copied into a `Buffer`.
pub struct Bytes(pub Vec<u8>);

impl ToNapiValue for Bytes {
    unsafe fn to_napi_value(env: sys::napi_env, bytes: Self) -> Result<sys::napi_value> {
        Ok(BufferSlice::copy_from(&Env::from_raw(env), bytes.0)?.raw())
    }
}

/// A result is the Data digest, the Instance digest and the size as a little-endian double.
/// Making a JavaScript object for it would cost more than hashing a small input.
pub const RECORD_SIZE: usize = 72;

pub fn record(digests: &Digests) -> [u8; RECORD_SIZE] {
    let mut record = [0; RECORD_SIZE];
    record[..32].copy_from_slice(&digests.data.unwrap_or_default());
    record[32..64].copy_from_slice(&digests.instance.unwrap_or_default());
    record[64..].copy_from_slice(&(digests.size as f64).to_le_bytes());
    record
}

/// Why a file has no digest.
#[napi(object, object_from_js = false)]
pub struct Failure {
    /// The position of the file in its list or batch.
    pub index: u32,
    #[napi(ts_type = "'cancelled' | 'shrank' | 'open' | 'read'")]
    pub cause: &'static str,
    /// The system's error number.
    pub errno: Option<i32>,
    pub message: String,
}

impl Failure {
    pub fn new(index: usize, error: &Error) -> Self {
        let (cause, errno) = match error {
            Error::Cancelled => ("cancelled", None),
            Error::FileShrank => ("shrank", None),
            Error::Open(cause) => ("open", cause.raw_os_error()),
            Error::Read(cause) => ("read", cause.raw_os_error()),
        };
        Self { index: index as u32, cause, errno, message: error.to_string() }
    }
}

/// The results of hashing files.
#[napi(object, object_from_js = false)]
pub struct Outcomes {
    /// A record for each file; zeros for one that failed.
    #[napi(ts_type = "Buffer")]
    pub records: Bytes,
    pub failures: Vec<Failure>,
}

impl Outcomes {
    pub fn of(results: impl IntoIterator<Item = std::result::Result<Digests, Error>>) -> Self {
        let (mut records, mut failures) = (Vec::new(), Vec::new());
        for (index, result) in results.into_iter().enumerate() {
            records.extend(result.as_ref().map_or([0; RECORD_SIZE], record));
            failures.extend(result.err().map(|error| Failure::new(index, &error)));
        }
        Self { records: Bytes(records), failures }
    }
}

/// Bytes stand for a file name that is not UTF-8.
pub fn path(name: Either<String, &[u8]>) -> PathBuf {
    match name {
        Either::A(text) => iscc_kit_files::literal(text.into()),
        #[cfg(unix)]
        Either::B(bytes) => {
            <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
        }
        #[cfg(not(unix))]
        Either::B(bytes) => String::from_utf8_lossy(bytes).into_owned().into(),
    }
}

/// Zero threads means the cores that are free.
pub fn work(threads: u32) -> Work {
    Work::new((threads > 0).then_some(threads as usize))
}

pub fn failure(cause: impl ToString) -> napi::Error {
    napi::Error::from_reason(cause.to_string())
}
