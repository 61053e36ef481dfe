use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// A file that is to replace an `existing` one is private until it has inherited from that.
pub fn create(path: &Path, existing: Option<&Metadata>, mode: u32) -> io::Result<File> {
    let mode = if existing.is_some() { 0o600 } else { mode };
    File::options().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// The owner, the extended attributes and the ACL are kept where the system allows it.
pub fn inherit(file: &File, _path: &Path, original: &Path, existing: &Metadata) -> io::Result<()> {
    let _ = fchown(file, Some(existing.uid()), Some(existing.gid()))
        .or_else(|_| fchown(file, None, Some(existing.gid())));
    for name in xattr::list(original).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get(original, &name) {
            let _ = file.set_xattr(name, &value);
        }
    }
    #[cfg(target_os = "macos")]
    copy_acl(original, file);
    // FAT and many shares give all files one mode, and refuse any call that would set it.
    if file.metadata()?.permissions() == existing.permissions() {
        return Ok(());
    }
    file.set_permissions(existing.permissions())
}

/// Unlike Linux, macOS does not list the ACL among the extended attributes.
#[cfg(target_os = "macos")]
fn copy_acl(original: &Path, file: &File) {
    use std::os::fd::AsRawFd;
    let Ok(original) = crate::open(original) else { return };
    let (from, to) = (original.as_raw_fd(), file.as_raw_fd());
    // SAFETY: both descriptors stay open during the call, and its state may be null.
    unsafe { libc::fcopyfile(from, to, std::ptr::null_mut(), libc::COPYFILE_ACL) };
}
