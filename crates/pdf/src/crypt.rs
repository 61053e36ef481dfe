//! The standard security handler, through lopdf.

use std::sync::Arc;

use lopdf::encryption::PasswordAlgorithm;
use lopdf::encryption::crypt_filters::{CryptFilter, IdentityCryptFilter};
use lopdf::{Dictionary, Document, EncryptionState, Object, ObjectId, Permissions};

use crate::Error;
use crate::body::size_at;

pub struct Crypt {
    /// `None` without the password, in a file where only attachments need it.
    state: Option<EncryptionState>,
    pub forbids_changes: bool,
}

/// What is encrypted.
#[derive(Clone, Copy)]
pub enum Kind<'a> {
    String,
    Stream,
    Metadata,
    /// A stream that names its own crypt filter.
    Named(&'a [u8]),
}

impl Crypt {
    /// `dictionary` holds no reference. The user's password and the owner's both open it.
    pub fn open(dictionary: Dictionary, id: Object, password: &str) -> Result<Self, Error> {
        let is_plain = size_at(&dictionary, b"V") >= Some(4)
            && is_identity(&dictionary, b"StmF")
            && is_identity(&dictionary, b"StrF");
        let stated = dictionary.get(b"P").and_then(Object::as_i64).unwrap_or(-1);
        let state = match Self::unlock(dictionary, id, password) {
            Err(Error::Encrypted(_)) if is_plain => None,
            unlocked => Some(unlocked?),
        };
        let permissions = Permissions::from_bits_truncate(stated as u64);
        Ok(Self { state, forbids_changes: !permissions.contains(Permissions::MODIFIABLE) })
    }

    fn unlock(
        mut dictionary: Dictionary,
        id: Object,
        password: &str,
    ) -> Result<EncryptionState, Error> {
        let handler = dictionary.get(b"Filter").and_then(Object::as_name).unwrap_or_default();
        if handler != b"Standard" {
            let handler = String::from_utf8_lossy(handler);
            return Err(Error::Encrypted(format!(
                "the PDF is encrypted with DRM or a certificate ({handler:?}), so a password cannot open it"
            )));
        }
        // Only version 2 takes its key length from here, and writers put all sorts of things there.
        if size_at(&dictionary, b"V") != Some(2) {
            dictionary.remove(b"Length");
        }
        let mut document = Document::new();
        let reference = document.add_object(dictionary);
        document.trailer.set("Encrypt", reference);
        document.trailer.set("ID", id);
        let unknown =
            |cause| Error::Unsupported(format!("the PDF's encryption cannot be read: {cause}"));
        let algorithm = PasswordAlgorithm::try_from(&document).map_err(unknown)?;
        // A password for a whole folder must not shut out the files that need none.
        let candidates = [
            algorithm.sanitize_password(password).unwrap_or_default(),
            password.into(),
            Vec::new(),
        ];
        let Some(fitting) =
            candidates.iter().find(|bytes| document.authenticate_raw_password(bytes).is_ok())
        else {
            let cause = if password.is_empty() {
                "the PDF needs a password"
            } else {
                "the password is wrong"
            };
            return Err(Error::Encrypted(cause.into()));
        };
        EncryptionState::decode(&document, fitting).map_err(unknown)
    }

    fn key(&self) -> &[u8] {
        self.state.as_ref().map_or(&[], |state| state.file_encryption_key())
    }

    pub fn decrypt(&self, kind: Kind, id: ObjectId, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let filter = self.filter(kind)?;
        let key = filter.compute_key(self.key(), id);
        key.and_then(|key| filter.decrypt(&key, bytes)).map_err(|cause| {
            Error::Damaged(format!("a stream in the PDF cannot be decrypted: {cause}"))
        })
    }

    pub fn encrypt(&self, kind: Kind, id: ObjectId, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let filter = self.filter(kind)?;
        let key = filter.compute_key(self.key(), id);
        key.and_then(|key| filter.encrypt(&key, bytes)).map_err(|cause| {
            Error::Unsupported(format!("the PDF's encryption cannot be written: {cause}"))
        })
    }

    fn filter(&self, kind: Kind) -> Result<Arc<dyn CryptFilter>, Error> {
        let Some(state) = &self.state else {
            return match kind {
                Kind::Named(name) if name != b"Identity" => {
                    Err(Error::Encrypted("the PDF needs a password".into()))
                }
                _ => Ok(Arc::new(IdentityCryptFilter)),
            };
        };
        let name = match kind {
            _ if state.version() < 4 => return Ok(state.get_stream_filter()),
            Kind::Named(name) => name,
            Kind::Metadata if !state.encrypt_metadata() => b"Identity",
            Kind::Metadata | Kind::Stream => state.default_stream_filter(),
            Kind::String => state.default_string_filter(),
        };
        if matches!(name, b"" | b"Identity") {
            return Ok(Arc::new(IdentityCryptFilter));
        }
        let unknown = || {
            Error::Unsupported(format!(
                "the PDF's crypt filter {:?} is unknown",
                String::from_utf8_lossy(name)
            ))
        };
        state.crypt_filters().get(name).cloned().ok_or_else(unknown)
    }
}

/// Whether the crypt filter that `key` names leaves data as it is, which is the default.
fn is_identity(dictionary: &Dictionary, key: &[u8]) -> bool {
    dictionary.get(key).ok().is_none_or(|name| name.as_name().is_ok_and(|name| name == b"Identity"))
}
