//! Makes files and their names durable, as far as their file system can.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::FileError;

pub fn sync_file(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was `F_FULLFSYNC`, which most SMB servers refuse.
        #[cfg(unix)]
        Err(cause) if cfg!(target_os = "macos") && is_not_offered(&cause) => {
            Ok(rustix::fs::fsync(file)?)
        }
        result => result,
    }
}

/// Makes the name of `path` durable. A folder that cannot be synced is no error, but a failing disk is.
pub fn sync_folder(path: &Path) -> Result<(), FileError> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
    match open_folder(folder).and_then(|folder| sync_file(&folder)) {
        // One may be allowed to put files into a folder, and not to open it.
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => Ok(()),
        Err(cause) if is_not_offered(&cause) => Ok(()),
        result => result.map_err(FileError::of("fsync", folder)),
    }
}

#[cfg(unix)]
fn open_folder(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

#[cfg(unix)]
fn is_not_offered(cause: &io::Error) -> bool {
    use rustix::io::Errno;
    let refusals =
        [Errno::BADF, Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::NOTTY, Errno::OPNOTSUPP];
    Errno::from_io_error(cause).is_some_and(|errno| refusals.contains(&errno))
}

#[cfg(windows)]
fn open_folder(folder: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS;
    File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder)
}

/// Windows does not promise that a folder can be flushed, nor say how a file system refuses that.
#[cfg(windows)]
fn is_not_offered(_cause: &io::Error) -> bool {
    true
}
