use std::io;

use iscc_kit_files::FileError;

/// Each holds the cause in words, without the name of the file.
#[derive(Debug)]
pub enum Error {
    Unsupported(String),
    Damaged(String),
    Encrypted(String),
    TooLarge(String),
    /// It may not be changed at all, and was not forced.
    Certified,
    /// Something else wrote to it meanwhile.
    Changed,
    /// Of the source.
    Read(io::Error),
    File(FileError),
}

impl Error {
    pub(crate) fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged(cause.into())
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::File(error)
    }
}
