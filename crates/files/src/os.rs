//! The ways of reading that differ between systems.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn has_changed(file: &File, before: &Metadata) -> io::Result<bool> {
    let now = file.metadata()?;
    Ok(now.len() != before.len() || now.modified().ok() != before.modified().ok())
}

/// Opens without waiting: a FIFO would otherwise block until it has a writer, beyond cancelling.
#[cfg(unix)]
pub fn open(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let nonblocking = rustix::fs::OFlags::NONBLOCK.bits() as i32;
    match File::options().read(true).custom_flags(nonblocking).open(path) {
        // A file server holds a lease on the file, and gives it up only to an open that waits.
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => File::open(path),
        result => result,
    }
}

#[cfg(unix)]
pub fn stdin() -> io::Result<File> {
    use std::os::fd::AsFd;
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

#[cfg(unix)]
pub fn read_at(file: &File, space: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, space, offset)
}

/// Waits a moment for data or the end, and says whether either came.
#[cfg(unix)]
pub fn await_readable(file: &File) -> io::Result<bool> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let patience = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };
    Ok(poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&patience))? > 0)
}

/// Whether a read returns at once, with or without data.
#[cfg(unix)]
pub fn never_blocks(file: &File) -> bool {
    rustix::fs::fcntl_getfl(file).is_ok_and(|flags| flags.contains(rustix::fs::OFlags::NONBLOCK))
}

/// For a folder, Windows would say that access is denied.
#[cfg(windows)]
pub fn open(path: &Path) -> io::Result<File> {
    use windows_sys::Win32::Foundation::ERROR_DIRECTORY_NOT_SUPPORTED;
    File::open(path).map_err(|cause| match path.is_dir() {
        true => io::Error::from_raw_os_error(ERROR_DIRECTORY_NOT_SUPPORTED as i32),
        false => cause,
    })
}

#[cfg(windows)]
pub fn stdin() -> io::Result<File> {
    use std::os::windows::io::AsHandle;
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn read_at(file: &File, space: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, space, offset)
}

/// Windows cannot poll a pipe, so cancellation is noticed when the read returns.
#[cfg(windows)]
pub fn await_readable(_file: &File) -> io::Result<bool> {
    Ok(true)
}

#[cfg(windows)]
pub fn never_blocks(_file: &File) -> bool {
    false
}
