//! Hashing of files, pipes and lists of files.

mod buffer;
mod queue;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use iscc_kit_files::{Cancellable, has_changed, open, read_at, stdin};
use iscc_kit_work::Work;

use self::buffer::Buffer;
pub use self::queue::FileQueue;
use crate::{BLOCK_SIZE, Digests, Error, Hasher};

/// Hashes what `path` names: a regular file on all threads, or a FIFO or device as a stream.
pub fn hash_file(hasher: Hasher, path: &Path, work: &Work) -> Result<Digests, Error> {
    work.check()?;
    let file = open(path).map_err(Error::Open)?;
    let metadata = file.metadata().map_err(Error::Read)?;
    // Files under /proc claim to be empty, and only a sequential read gives their content.
    if !metadata.is_file() || metadata.len() == 0 {
        return hash_stream(hasher, Cancellable::new(file, work), work);
    }
    work.expect(metadata.len());
    let digests = hash_regular_file(hasher, &file, metadata.len(), work)?;
    // Files under /sys are shorter than they claim, but go on claiming it.
    if digests.size < metadata.len() && has_changed(&file, &metadata).map_err(Error::Read)? {
        return Err(Error::FileShrank);
    }
    Ok(digests)
}

/// Hashes standard input from its current position.
pub fn hash_stdin(hasher: Hasher, work: &Work) -> Result<Digests, Error> {
    hash_stream(hasher, Cancellable::new(stdin().map_err(Error::Open)?, work), work)
}

/// Hashes files as one run of bytes. A file that fails is passed to `skip` with its index.
pub fn hash_concatenated(
    hasher: Hasher,
    paths: &[PathBuf],
    skip: impl FnMut(usize, Error) + Send,
    work: &Work,
) -> Result<Digests, Error> {
    hash_stream(hasher, Concatenation { paths, index: 0, current: None, skip, work }, work)
}

fn hash_regular_file(
    mut hasher: Hasher,
    file: &File,
    size: u64,
    work: &Work,
) -> Result<Digests, Error> {
    let read_block = |index: u64| {
        let offset = index * BLOCK_SIZE as u64;
        Buffer::fill(|space, filled| {
            let position = offset + filled as u64;
            // A short read that ends at the known size needs no second one to confirm the end.
            if filled > 0 && position == size { Ok(0) } else { read_at(file, space, position) }
        })
        .map_err(Error::Read)
    };
    let mut first_block = 0;
    if size < BLOCK_SIZE as u64 {
        let _seat = work.seat();
        let block = read_block(0)?;
        if block.as_ref().len() < BLOCK_SIZE {
            return hasher.finish(block.as_ref(), work);
        }
        hasher.update(block.as_ref(), work)?;
        first_block = 1;
    }
    let expected_blocks = size.div_ceil(BLOCK_SIZE as u64) as usize;
    hasher.absorb_blocks(expected_blocks, first_block.., read_block, work)?;
    hasher.finish(&[], work)
}

fn hash_stream(
    mut hasher: Hasher,
    mut reader: impl Read + Send,
    work: &Work,
) -> Result<Digests, Error> {
    let mut read_block = || {
        let block = Buffer::fill(|space, _| reader.read(space));
        work.check()?;
        block.map_err(Error::Read)
    };
    // Reading ahead once spares a short stream the helper threads.
    let first = read_block()?;
    if first.as_ref().len() < BLOCK_SIZE {
        return hasher.finish(first.as_ref(), work);
    }
    // A terminal would wait for more if it were read again after its end.
    let mut ended = false;
    let rest = std::iter::from_fn(|| {
        (!ended).then(&mut read_block).inspect(|block| {
            ended = !block.as_ref().is_ok_and(|block| block.as_ref().len() == BLOCK_SIZE);
        })
    });
    hasher.absorb_blocks(
        usize::MAX,
        std::iter::once(Ok(first)).chain(rest),
        |block| block,
        work,
    )?;
    hasher.finish(&[], work)
}

struct Concatenation<'a, S> {
    paths: &'a [PathBuf],
    index: usize,
    current: Option<Cancellable<'a>>,
    skip: S,
    work: &'a Work,
}

impl<S> Concatenation<'_, S> {
    fn read_current(&mut self, space: &mut [u8]) -> Result<usize, Error> {
        let reader = match &mut self.current {
            Some(reader) => reader,
            None => {
                let file = open(&self.paths[self.index]).map_err(Error::Open)?;
                self.current.insert(Cancellable::new(file, self.work))
            }
        };
        buffer::retry_interrupted(|| reader.read(space)).map_err(Error::Read)
    }
}

impl<S: FnMut(usize, Error)> Read for Concatenation<'_, S> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        while self.index < self.paths.len() && self.work.check().is_ok() {
            match self.read_current(space) {
                Ok(0) => {}
                Ok(count) => return Ok(count),
                Err(error) => (self.skip)(self.index, error),
            }
            self.current = None;
            self.index += 1;
        }
        Ok(0)
    }
}
