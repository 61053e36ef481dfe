//! Files, lists of files and the queue give the digests of their bytes.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use iscc_kit_hash::{
    BLOCK_SIZE, Error, FileQueue, Hasher, Platform, Units, hash_concatenated, hash_file,
};
use iscc_kit_work::Work;
use tempfile::TempDir;

use crate::support::{noise, reference};

const SIZES: [usize; 8] =
    [0, 1, 70_000, BLOCK_SIZE - 1, BLOCK_SIZE, BLOCK_SIZE + 1, 8 * BLOCK_SIZE, 9 * BLOCK_SIZE + 5];

fn hasher() -> Hasher {
    Hasher::new(Platform::chosen(), Units::Both)
}

fn write_files(folder: &TempDir) -> Vec<(PathBuf, Vec<u8>)> {
    let write = |size: usize| {
        let (path, bytes) = (folder.path().join(size.to_string()), noise(size as u64, size));
        fs::write(&path, &bytes).unwrap();
        (path, bytes)
    };
    SIZES.map(write).into()
}

#[test]
fn a_file_equals_its_bytes() {
    let folder = TempDir::new().unwrap();
    for (path, bytes) in write_files(&folder) {
        for threads in [1, 2, 5] {
            let digests = hash_file(hasher(), &path, &Work::new(Some(threads)));
            assert_eq!(digests.unwrap(), reference(&bytes), "{path:?} on {threads} threads");
        }
    }
}

#[test]
fn a_concatenation_skips_what_it_cannot_read() {
    let folder = TempDir::new().unwrap();
    let (mut paths, contents): (Vec<_>, Vec<_>) = write_files(&folder).into_iter().unzip();
    paths.insert(3, folder.path().join("missing"));
    let mut skipped = Vec::new();
    let digests =
        hash_concatenated(hasher(), &paths, |index, _| skipped.push(index), &Work::new(Some(3)));
    assert_eq!(digests.unwrap(), reference(&contents.concat()));
    assert_eq!(skipped, [3]);
}

#[test]
fn the_queue_keeps_order_around_failures() {
    let folder = TempDir::new().unwrap();
    let mut files: Vec<_> = write_files(&folder)
        .into_iter()
        .map(|(path, bytes)| (path, Some(reference(&bytes))))
        .collect();
    files.push((folder.path().join("missing"), None));
    let (paths, expected): (Vec<_>, Vec<_>) = files.into_iter().rev().cycle().take(400).unzip();

    let queue = FileQueue::new(Platform::chosen(), Arc::new(Work::new(Some(4))));
    paths.into_iter().for_each(|path| queue.push(path).unwrap());
    let batches = std::iter::repeat_with(|| queue.take()).take_while(|batch| !batch.is_empty());
    assert_eq!(batches.flatten().map(Result::ok).collect::<Vec<_>>(), expected);
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("sparse");
    let file = fs::File::create(&path).unwrap();
    // NTFS sets the whole size aside.
    file.set_len(if cfg!(windows) { 1 << 32 } else { 1 << 36 }).unwrap();
    let work = Work::new(Some(2));
    std::thread::scope(|scope| {
        let hashing = scope.spawn(|| hash_file(hasher(), &path, &work));
        while work.bytes_done() == 0 && !hashing.is_finished() {
            std::thread::yield_now();
        }
        file.set_len(1000).unwrap();
        assert!(matches!(hashing.join().unwrap(), Err(Error::FileShrank)));
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_claims_to_be_empty_is_read() {
    let path = PathBuf::from("/proc/version");
    let digests = hash_file(hasher(), &path, &Work::new(None));
    assert_eq!(digests.unwrap(), reference(&fs::read(&path).unwrap()));
}
