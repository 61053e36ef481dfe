//! Appends to a file in one step, without copying it.
//!
//! A buffered write grows a file page by page, so a kill can leave a part. A direct write on ext4 grows
//! it once, after all its blocks are written, and a signal does not interrupt the wait for them. Its
//! blocks are reserved beforehand, so it cannot run out of room. File systems that can clone a file
//! need none of this, since a copy costs them nothing.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// Holds the file's lock.
pub struct Appender(File);

impl Appender {
    /// The file must end at a multiple of this after an append.
    pub const BLOCK: usize = 4096;

    /// `None` where an append would not be atomic, or would also change the file under another name.
    #[cfg(target_os = "linux")]
    pub fn open(path: &Path) -> Option<Self> {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        const EXT4: u64 = 0xef53;
        let direct = rustix::fs::OFlags::DIRECT.bits() as i32;
        let file = File::options().write(true).custom_flags(direct).open(path).ok()?;
        let metadata = file.metadata().ok()?;
        let is_fit = rustix::fs::fstatfs(&file).ok()?.f_type as u64 == EXT4
            && metadata.nlink() == 1
            && metadata.blksize() == Self::BLOCK as u64;
        (is_fit && file.try_lock().is_ok()).then_some(Self(file))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn open(_: &Path) -> Option<Self> {
        None
    }

    /// `readable` is the same file. If this fails, the file is as it was.
    pub fn append(mut self, mut readable: &File, tail: &[u8]) -> io::Result<()> {
        let before = self.0.metadata()?;
        let kept = (before.len() % Self::BLOCK as u64) as usize;
        let (start, size) = (before.len() - kept as u64, kept + tail.len());
        assert!(size.is_multiple_of(Self::BLOCK));
        let mut memory = vec![0; size + Self::BLOCK];
        let skipped = memory.as_ptr().addr().wrapping_neg() % Self::BLOCK;
        let blocks = &mut memory[skipped..][..size];
        readable.seek(SeekFrom::Start(start))?;
        readable.read_exact(&mut blocks[..kept])?;
        blocks[kept..].copy_from_slice(tail);

        let mut write = || {
            #[cfg(target_os = "linux")]
            match rustix::fs::fallocate(
                &self.0,
                rustix::fs::FallocateFlags::KEEP_SIZE,
                start,
                size as u64,
            ) {
                // A file from ext3 cannot reserve blocks.
                Ok(()) | Err(rustix::io::Errno::OPNOTSUPP) => {}
                Err(cause) => return Err(cause.into()),
            }
            self.0.seek(SeekFrom::Start(start))?;
            self.0.write_all(blocks)?;
            self.0.sync_data()
        };
        write().inspect_err(|_| {
            let _ = self.0.set_len(before.len());
            let _ = before.modified().and_then(|time| self.0.set_modified(time));
        })
    }
}
