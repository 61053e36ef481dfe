//! A new file that takes the place of another once it is whole.

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use crate::{FileError, access, rename, sync_file, sync_folder};

/// Unless it is committed, it is removed.
pub struct Replacement {
    /// Open for reading too. It is declared first, so that it is closed before it is removed.
    pub file: File,
    /// As the caller named it, for errors.
    path: PathBuf,
    target: PathBuf,
    temporary: Temporary,
}

impl Replacement {
    /// An existing file keeps its permissions, and a link keeps pointing to it.
    pub fn new(path: &Path) -> Result<Self, FileError> {
        Self::with_mode(path, 0o666)
    }

    /// `mode`, less the umask, is for a file that is new. Windows has none.
    pub fn with_mode(path: &Path, mode: u32) -> Result<Self, FileError> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let name = format!(".iscc-{:016x}.tmp", RandomState::new().hash_one(0));
        let (temporary, existing) = (target.with_file_name(name), target.metadata().ok());
        let file = access::create(&temporary, existing.as_ref(), mode);
        let file = file.map_err(FileError::of("open", path))?;
        let inherited = existing
            .map_or(Ok(()), |existing| access::inherit(&file, &temporary, &target, &existing));
        let temporary = Temporary { path: temporary, is_renamed: false };
        let replacement = Self { file, path: path.into(), target, temporary };
        inherited.map(|()| replacement).map_err(FileError::of("write", path))
    }

    /// Close the old file first: FAT and most shares replace no file that is open.
    pub fn commit(self) -> Result<(), FileError> {
        let Self { file, path, target, mut temporary } = self;
        let synced = sync_file(&file);
        drop(file);
        synced.map_err(FileError::of("write", &path))?;
        rename(&temporary.path, &target).map_err(FileError::of("rename", &path))?;
        temporary.is_renamed = true;
        sync_folder(&target)
    }
}

struct Temporary {
    path: PathBuf,
    is_renamed: bool,
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// A rename would replace a read-only file all the same, and root could write to it.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    const EACCES: i32 = if cfg!(windows) { 5 } else { 13 };
    let opened = match path.metadata() {
        Err(_) => return Ok(()),
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(io::Error::from_raw_os_error(EACCES))
        }
        Ok(_) => File::options().write(true).open(path),
    };
    opened.map(drop).map_err(FileError::of("open", path))
}

/// Whether `path` still has the size and the time that it had `before`.
pub fn is_unchanged(path: &Path, before: &Metadata) -> bool {
    let state = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
    path.metadata().is_ok_and(|now| state(&now) == state(before))
}

/// Whether a kill may have left a `Replacement` of this name behind.
pub fn is_temporary(name: &str) -> bool {
    name.starts_with(".iscc-") && name.ends_with(".tmp")
}
