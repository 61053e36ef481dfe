//! Reads files, and changes them so that a kill or a power cut leaves the old content or the new.
//!
//! Files are read, never mapped: a mapped file that shrinks kills the process with SIGBUS.

mod access;
mod cancellable;
mod names;
mod os;
mod rename;
mod replacement;
mod sync;

use std::io;
use std::path::{Path, PathBuf};

pub use cancellable::Cancellable;
pub use names::literal;
pub use os::{has_changed, open, read_at, stdin};
pub use rename::rename;
pub use replacement::{Replacement, check_writable, is_temporary, is_unchanged};
pub use sync::{sync_file, sync_folder};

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
