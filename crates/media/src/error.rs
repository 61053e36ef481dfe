use std::fmt;

/// Why a file gives no features. Each holds the cause in words.
#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    Unsupported(String),
    Damaged(String),
    TooLarge(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(cause) | Self::Damaged(cause) | Self::TooLarge(cause) => {
                f.write_str(cause)
            }
        }
    }
}

impl std::error::Error for Error {}
