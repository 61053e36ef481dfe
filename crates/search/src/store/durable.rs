//! Replaces a file atomically and durably.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Error;

/// An existing file keeps its mode, and a link keeps pointing to it.
pub fn write_durably<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, Error> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let existing = target.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Err(Error::Invalid(format!("'{}' is not a regular file", path.display())));
    }
    let temporary =
        target.with_file_name(format!(".iscc-{:016x}.tmp", RandomState::new().hash_one(0)));
    let file = File::create_new(&temporary).map_err(Error::io("open", path))?;
    let fill = || {
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        let mut output = BufWriter::new(&file);
        let result = write(&mut output)?;
        output.flush()?;
        file.sync_all()?;
        fs::rename(&temporary, &target).map(|()| result)
    };
    let result = fill().map_err(|cause| {
        // The first failure is the one to report.
        let _ = fs::remove_file(&temporary);
        Error::io("write", path)(cause)
    })?;
    sync_folder(&target).map(|()| result)
}

/// Makes the name of `path` durable. Windows has no such step.
pub fn sync_folder(path: &Path) -> Result<(), Error> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
    match cfg!(unix) {
        true => File::open(folder)
            .and_then(|folder| folder.sync_all())
            .map_err(Error::io("fsync", folder)),
        false => Ok(()),
    }
}

/// Whether `write_durably` may have left a file of this name behind.
pub fn is_temporary(name: &str) -> bool {
    name.starts_with(".iscc-") && name.ends_with(".tmp")
}
