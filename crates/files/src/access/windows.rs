use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, GetSecurityDescriptorControl,
    SE_DACL_AUTO_INHERIT_REQ, SE_DACL_AUTO_INHERITED, SetKernelObjectSecurity,
    SetSecurityDescriptorControl,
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

/// Not with `SetSecurityInfo`, which would add what the folder hands down, and so could widen the access.
fn copy_acl(from: &File, to: &File) {
    let (from, to, part) = (from.as_raw_handle(), to.as_raw_handle(), DACL_SECURITY_INFORMATION);
    let mut size = 0;
    // SAFETY: the handle is open, and with a length of 0 only `size` is written.
    unsafe { GetKernelObjectSecurity(from, part, std::ptr::null_mut(), 0, &mut size) };
    let mut space = vec![0_u64; size.div_ceil(8) as usize];
    let descriptor = space.as_mut_ptr().cast();
    // SAFETY: the handle is open, and `space` is aligned and has room for `size` bytes.
    if unsafe { GetKernelObjectSecurity(from, part, descriptor, size, &mut size) } == 0 {
        return;
    }
    let (mut control, mut revision) = (0, 0);
    // SAFETY: `space` now holds a descriptor, which outlives these calls, and the handle is open.
    unsafe {
        GetSecurityDescriptorControl(descriptor, &mut control, &mut revision);
        // The mark that the file follows its folder's later changes is kept only on request.
        if control & SE_DACL_AUTO_INHERITED != 0 {
            let request = SE_DACL_AUTO_INHERIT_REQ;
            SetSecurityDescriptorControl(descriptor, request, request);
        }
        SetKernelObjectSecurity(to, part, descriptor);
    }
}
