use std::{fmt, io};

/// Why hashing stopped before the end of its input.
#[derive(Debug)]
pub enum Error {
    /// [`Work::cancel`](crate::Work::cancel) was called.
    Cancelled,
    /// The file was cut short while it was read, so its digest would describe no version of it.
    FileShrank,
    Open(io::Error),
    Read(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("the work was cancelled"),
            Self::FileShrank => f.write_str("the file shrank while it was read"),
            Self::Open(cause) | Self::Read(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
