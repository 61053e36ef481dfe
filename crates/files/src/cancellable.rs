use std::fs::File;
use std::io::{self, Read};

use iscc_kit_work::Work;

use crate::os;

/// A reader that notices cancellation while it waits for a slow writer. It then reports the end, so
/// check `work` afterwards.
pub struct Cancellable<'a> {
    file: File,
    work: &'a Work,
    has_begun: bool,
}

impl<'a> Cancellable<'a> {
    pub fn new(file: File, work: &'a Work) -> Self {
        Self { file, work, has_begun: false }
    }
}

impl Read for Cancellable<'_> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        while self.work.check().is_ok() {
            // On macOS, a wait does not end when a FIFO's writer leaves, so only a read can tell. Before
            // the first bytes, though, a read would take a writer that is yet to come for the end.
            if os::await_readable(&self.file)? || (self.has_begun && os::never_blocks(&self.file)) {
                match self.file.read(space) {
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    result => return result.inspect(|_| self.has_begun = true),
                }
            }
        }
        Ok(0)
    }
}
