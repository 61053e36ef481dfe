//! A new file that takes the place of another once it is whole.

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use crate::FileError;

/// Unless it is committed, it is removed.
pub struct Replacement {
    /// Open for reading too.
    pub file: File,
    /// As the caller named it, for errors.
    path: PathBuf,
    target: PathBuf,
    temporary: Option<PathBuf>,
}

impl Replacement {
    /// An existing file keeps its mode, and a link keeps pointing to it.
    pub fn new(path: &Path) -> Result<Self, FileError> {
        Self::with_mode(path, 0o666)
    }

    /// `mode`, less the umask, is for a file that is new. Windows has none.
    #[cfg_attr(not(unix), expect(unused_variables))]
    pub fn with_mode(path: &Path, mode: u32) -> Result<Self, FileError> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let name = format!(".iscc-{:016x}.tmp", RandomState::new().hash_one(0));
        let (temporary, existing) = (target.with_file_name(name), target.metadata().ok());
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if existing.is_some() { 0o600 } else { mode },
        );
        let file = options.read(true).write(true).create_new(true).open(&temporary);
        let file = file.map_err(FileError::of("open", path))?;
        let replacement = Self { file, path: path.into(), target, temporary: Some(temporary) };
        if let Some(existing) = existing {
            replacement.inherit(&existing).map_err(FileError::of("write", path))?;
        }
        Ok(replacement)
    }

    /// The owner and the extended attributes, such as an ACL, are kept where the system allows it.
    fn inherit(&self, existing: &Metadata) -> io::Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};

            use xattr::FileExt;
            let _ = fchown(&self.file, Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(&self.file, None, Some(existing.gid())));
            for name in xattr::list(&self.target).into_iter().flatten() {
                if let Ok(Some(value)) = xattr::get(&self.target, &name) {
                    let _ = self.file.set_xattr(name, &value);
                }
            }
        }
        self.file.set_permissions(existing.permissions())
    }

    pub fn commit(mut self) -> Result<(), FileError> {
        let temporary = self.temporary.as_ref().expect("only a commit takes it");
        let renamed = self.file.sync_all().and_then(|()| fs::rename(temporary, &self.target));
        renamed.map_err(FileError::of("write", &self.path))?;
        self.temporary = None;
        sync_folder(&self.target)
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        // The failure that led here is the one to report.
        let _ = self.temporary.as_ref().map(fs::remove_file);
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

/// Makes the name of `path` durable. Windows has no such step.
pub fn sync_folder(path: &Path) -> Result<(), FileError> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
    match cfg!(unix) {
        true => File::open(folder)
            .and_then(|folder| folder.sync_all())
            .map_err(FileError::of("fsync", folder)),
        false => Ok(()),
    }
}

/// Whether a kill may have left a `Replacement` of this name behind.
pub fn is_temporary(name: &str) -> bool {
    name.starts_with(".iscc-") && name.ends_with(".tmp")
}
