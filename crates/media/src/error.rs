use std::{fmt, io};

/// Why a file gives no features. Each holds the cause in words.
#[derive(Debug)]
pub enum Error {
    Unsupported(String),
    Damaged(String),
    Encrypted(String),
    TooLarge(String),
    /// The system failed to read the file.
    Read(io::Error),
}

impl Error {
    pub fn too_many_bytes(limit: u64) -> Self {
        Self::TooLarge(format!("the file exceeds the limit of {limit} bytes"))
    }

    /// Names the part of the file in which the fault lies.
    pub(crate) fn within(self, part: &str) -> Self {
        let part = part.escape_debug();
        match self {
            Self::Damaged(cause) => Self::Damaged(format!("{cause}, in {part}")),
            Self::TooLarge(cause) => Self::TooLarge(format!("{cause}, in {part}")),
            other => other,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(cause)
            | Self::Damaged(cause)
            | Self::Encrypted(cause)
            | Self::TooLarge(cause) => f.write_str(cause),
            Self::Read(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<iscc_kit_work::Cancelled> for Error {
    fn from(_: iscc_kit_work::Cancelled) -> Self {
        Self::Read(io::ErrorKind::Interrupted.into())
    }
}

impl From<iscc_kit_xml::Error> for Error {
    fn from(error: iscc_kit_xml::Error) -> Self {
        use iscc_kit_xml::Error::{CutShort, Malformed};
        let cause = format!("the XML {error}");
        if let Malformed(_) | CutShort = error {
            Self::Damaged(cause)
        } else {
            Self::TooLarge(cause)
        }
    }
}

impl From<io::Error> for Error {
    /// Decompressors report bad data as I/O errors too, but without a system error number.
    fn from(error: io::Error) -> Self {
        match error.raw_os_error() {
            Some(_) => Self::Read(error),
            None => Self::Damaged(error.to_string()),
        }
    }
}
