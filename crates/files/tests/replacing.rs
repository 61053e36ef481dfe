//! A replacement is whole or absent, and keeps what the old file had.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use iscc_kit_files::{FileError, Replacement, literal};
use tempfile::TempDir;

fn old_file() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    (folder, path)
}

fn replace(path: &Path) -> Result<(), FileError> {
    let mut replacement = Replacement::new(path)?;
    replacement.file.write_all(b"new").unwrap();
    replacement.commit()
}

/// Also checks that no temporary file is left.
fn only_content(folder: &TempDir, path: &Path) -> String {
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
    fs::read_to_string(path).unwrap()
}

#[test]
fn only_a_commit_replaces_the_file() {
    let (folder, path) = old_file();
    Replacement::new(&path).unwrap().file.write_all(b"new").unwrap();
    assert_eq!(only_content(&folder, &path), "old");
    replace(&path).unwrap();
    assert_eq!(only_content(&folder, &path), "new");
}

#[test]
fn a_name_like_that_of_a_device_is_a_file() {
    for name in ["aux.pdf", "nul", "draft."] {
        let folder = TempDir::new().unwrap();
        let path = literal(folder.path().join(name));
        replace(&path).unwrap();
        assert_eq!(only_content(&folder, &path), "new");
        assert_eq!(fs::read_dir(&folder).unwrap().next().unwrap().unwrap().file_name(), name);
        fs::remove_file(path).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_synced_is_no_error_but_a_missing_one_is() {
    assert!(fs::File::open("/proc").unwrap().sync_all().is_err());
    iscc_kit_files::sync_folder("/proc/version".as_ref()).unwrap();
    assert!(iscc_kit_files::sync_folder("/proc/missing/file".as_ref()).is_err());
}

#[cfg(target_os = "macos")]
#[test]
fn the_acl_is_kept() {
    use std::process::Command;
    let (_folder, path) = old_file();
    let chmod = Command::new("chmod").args(["+a", "everyone deny execute"]).arg(&path).status();
    assert!(chmod.unwrap().success());
    replace(&path).unwrap();
    let listing = Command::new("ls").arg("-le").arg(&path).output().unwrap().stdout;
    assert!(String::from_utf8(listing).unwrap().contains("everyone deny execute"));
}

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
    use windows_sys::Win32::Storage::FileSystem::FILE_SHARE_READ;

    use super::*;

    /// As a virus scanner or a PDF viewer does.
    fn hold(path: &Path) -> fs::File {
        fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(path).unwrap()
    }

    #[test]
    fn a_file_that_is_open_for_a_moment_is_replaced() {
        let (folder, path) = old_file();
        let (held, mut replacement) = (hold(&path), Replacement::new(&path).unwrap());
        replacement.file.write_all(b"new").unwrap();
        std::thread::spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(200));
            drop(held);
        });
        replacement.commit().unwrap();
        assert_eq!(only_content(&folder, &path), "new");
    }

    #[test]
    fn a_file_that_stays_open_is_reported_as_in_use() {
        let (folder, path) = old_file();
        let _held = hold(&path);
        let FileError { cause, .. } = replace(&path).unwrap_err();
        assert_eq!(cause.raw_os_error(), Some(ERROR_SHARING_VIOLATION as i32));
        assert_eq!(only_content(&folder, &path), "old");
    }
}
