//! A file on disk or in memory.

use std::io::{Read, Seek, SeekFrom};

use crate::Error;

pub trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

pub fn size_of(file: &mut dyn Source) -> Result<u64, Error> {
    Ok(file.seek(SeekFrom::End(0))?)
}

/// Up to `count` bytes from `offset`.
pub fn read_at(file: &mut dyn Source, offset: u64, count: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(size_of(file)?.saturating_sub(offset).min(count) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read_whole(file: &mut dyn Source, max_bytes: u64) -> Result<Vec<u8>, Error> {
    if size_of(file)? > max_bytes {
        return Err(Error::too_many_bytes(max_bytes));
    }
    read_at(file, 0, max_bytes)
}
