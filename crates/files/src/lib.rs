//! Changes files so that a kill or a power cut leaves the old content or the new.

mod append;
mod replacement;

use std::io;
use std::path::{Path, PathBuf};

pub use append::Appender;
pub use replacement::{Replacement, check_writable, is_temporary, is_unchanged, sync_folder};

#[derive(Debug)]
pub struct FileError {
    pub action: &'static str,
    pub path: PathBuf,
    pub cause: io::Error,
}

impl FileError {
    /// For `map_err`.
    pub fn of(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self { action, path: path.into(), cause }
    }
}
