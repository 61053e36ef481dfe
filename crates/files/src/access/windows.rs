use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{ERROR_SUCCESS, LocalFree};
use windows_sys::Win32::Security::Authorization::{
    GetSecurityInfo, SE_FILE_OBJECT, SetSecurityInfo,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetSecurityDescriptorControl, PROTECTED_DACL_SECURITY_INFORMATION,
    SE_DACL_PROTECTED, UNPROTECTED_DACL_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ENCRYPTED, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NOT_CONTENT_INDEXED,
    FILE_ATTRIBUTE_SYSTEM, READ_CONTROL, WRITE_DAC,
};

/// A read-only file cannot be replaced, so that attribute would only keep the new one from being removed.
const KEPT_ATTRIBUTES: u32 = FILE_ATTRIBUTE_ENCRYPTED
    | FILE_ATTRIBUTE_HIDDEN
    | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED
    | FILE_ATTRIBUTE_SYSTEM;

/// It is not shared, so nobody can open it while it still has the ACL of its folder. Windows has no mode.
pub fn create(path: &Path, existing: Option<&Metadata>, _mode: u32) -> io::Result<File> {
    let attributes = existing.map_or(0, Metadata::file_attributes) & KEPT_ATTRIBUTES;
    let mut options = File::options();
    options.read(true).write(true).create_new(true).share_mode(0).attributes(attributes).open(path)
}

/// The ACL is kept where the system allows it: FAT has none, and a share may not let it be set.
pub fn inherit(_file: &File, path: &Path, original: &Path, _existing: &Metadata) -> io::Result<()> {
    let open = |path, access| File::options().access_mode(access).open(path);
    if let (Ok(from), Ok(to)) = (open(original, READ_CONTROL), open(path, READ_CONTROL | WRITE_DAC))
    {
        copy_acl(&from, &to);
    }
    Ok(())
}

fn copy_acl(from: &File, to: &File) {
    let (mut acl, mut descriptor) = (null_mut(), null_mut());
    // SAFETY: the handle is open, and each pointer is either null or leads to a live variable.
    let status = unsafe {
        GetSecurityInfo(
            from.as_raw_handle(),
            SE_FILE_OBJECT,
            DACL_SECURITY_INFORMATION,
            null_mut(),
            null_mut(),
            &mut acl,
            null_mut(),
            &mut descriptor,
        )
    };
    if status != ERROR_SUCCESS {
        return;
    }
    let (mut control, mut revision) = (0, 0);
    // SAFETY: the system has just made the descriptor.
    unsafe { GetSecurityDescriptorControl(descriptor, &mut control, &mut revision) };
    let inheritance = match control & SE_DACL_PROTECTED {
        0 => UNPROTECTED_DACL_SECURITY_INFORMATION,
        _ => PROTECTED_DACL_SECURITY_INFORMATION,
    };
    let (to, parts) = (to.as_raw_handle(), DACL_SECURITY_INFORMATION | inheritance);
    // SAFETY: the handle is open. The ACL lies within the descriptor, which is freed once, after its last use.
    unsafe {
        SetSecurityInfo(to, SE_FILE_OBJECT, parts, null_mut(), null_mut(), acl, null());
        LocalFree(descriptor);
    }
}
