//! Renames a file or a folder, which Windows refuses while something has it open.

use std::path::Path;
use std::{fs, io};

#[cfg(unix)]
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Tries again for about a second, since virus scanners and indexers open each new file for a moment.
#[cfg(windows)]
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};
    let mut pauses = (0..10).map(|step| std::time::Duration::from_millis(1 << step));
    loop {
        let Err(cause) = fs::rename(from, to) else { return Ok(()) };
        if !is(&cause, ERROR_ACCESS_DENIED) && !is(&cause, ERROR_SHARING_VIOLATION) {
            return Err(cause);
        }
        match pauses.next() {
            Some(pause) => std::thread::sleep(pause),
            // "Access is denied" would send the user to look at permissions.
            None if is_in_use(from) || is_in_use(to) => {
                return Err(io::Error::from_raw_os_error(ERROR_SHARING_VIOLATION as i32));
            }
            None => return Err(cause),
        }
    }
}

/// Whether the file, or one directly within the folder, is open or mapped.
#[cfg(windows)]
fn is_in_use(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;

    use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
    let within = fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    within.chain([path.into()]).any(|path| {
        let alone = fs::File::options().read(true).share_mode(0).open(path);
        alone.is_err_and(|cause| is(&cause, ERROR_SHARING_VIOLATION))
    })
}

#[cfg(windows)]
fn is(cause: &io::Error, number: u32) -> bool {
    cause.raw_os_error() == Some(number as i32)
}
