//! The file formats. Each is a run of little-endian 64-bit words: a signature, a version, the content,
//! and the XXH3 of all that.

mod durable;
pub mod graph_file;
pub mod manifest;
pub mod shard_file;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

pub use iscc_kit_files::is_temporary;
use xxhash_rust::xxh3::xxh3_64;

pub use self::durable::{sync_folder, write_durably};
use crate::error::quoted;
use crate::words::Words;
use crate::{Error, Metric, Settings};

#[cfg(target_endian = "big")]
compile_error!("index files are mapped as they are, so the CPU must be little-endian");

struct Format {
    signature: &'static [u8; 8],
    /// The one that is written. All before it are read too.
    version: u64,
}

impl Format {
    fn first_words(&self) -> [u64; 2] {
        [u64::from_le_bytes(*self.signature), self.version]
    }
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a Path),
    Bytes(&'a [u8]),
}

/// The words of a file whose signature and version are right.
#[derive(Clone)]
struct Content {
    /// For messages.
    name: String,
    words: Words,
    /// Where the next field is.
    position: usize,
}

impl Content {
    fn open(origin: Origin, maps: bool, format: &Format, what: &str) -> Result<Self, Error> {
        let signature = format.signature;
        let name = if let Origin::File(path) = origin { quoted(path) } else { "the data".into() };
        let (words, size) = match origin {
            Origin::Bytes(bytes) => (
                read_words(bytes, bytes.len(), signature).expect("memory can be read"),
                bytes.len(),
            ),
            Origin::File(path) => read_file(path, maps, signature)?,
        };
        match words[..] {
            [first, ..] if first != u64::from_le_bytes(*signature) => {
                Err(Error::Foreign(format!("{name} is not {what} of iscc-kit")))
            }
            [] => Err(Error::Foreign(format!("{name} is too short to be {what}"))),
            [_, version @ ..=0xff, ..] if version > format.version => Err(Error::Newer(format!(
                "{name} is in format version {version}, so it is damaged or needs a later iscc-kit"
            ))),
            [_, 1..=0xff, _, ..] if size % 8 == 0 => Ok(Self { name, words, position: 2 }),
            _ => Err(Error::damaged(&name, "it is cut short or has changed")),
        }
    }

    fn version(&self) -> u64 {
        self.words[1]
    }

    fn damaged(&self, cause: &str) -> Error {
        Error::damaged(&self.name, cause)
    }

    /// The next `count` words, which must come before the checksum.
    fn take(&mut self, count: usize) -> Result<Words, Error> {
        let end = self.position.checked_add(count).filter(|&end| end < self.words.len());
        let end = end.ok_or_else(|| self.damaged("it is cut short"))?;
        Ok(self.words.part(std::mem::replace(&mut self.position, end)..end))
    }

    fn word(&mut self) -> Result<u64, Error> {
        Ok(self.take(1)?[0])
    }

    fn size(&mut self) -> Result<usize, Error> {
        Ok(self.word()? as usize)
    }

    fn settings(&mut self) -> Result<Settings, Error> {
        let metric = Metric::ALL.get(self.size()?);
        let &(metric, ..) = metric.ok_or_else(|| self.damaged("its metric is not known"))?;
        let settings = Settings {
            metric,
            bytes: self.size()?,
            key_words: self.size()?,
            multi: self.word()? != 0,
        };
        settings.check().map(|()| settings).map_err(|_| self.damaged("its settings are not valid"))
    }

    fn check_end(&self) -> Result<(), Error> {
        if self.position + 1 == self.words.len() {
            Ok(())
        } else {
            Err(self.damaged("it is longer than it says"))
        }
    }

    fn checksum(&self) -> Checksum {
        Checksum { name: self.name.clone(), file: self.words.clone(), is_right: OnceLock::new() }
    }
}

fn words_of_settings(settings: &Settings) -> [u64; 4] {
    [
        settings.metric.number() as u64,
        settings.bytes as u64,
        settings.key_words as u64,
        settings.multi.into(),
    ]
}

/// The words and the size in bytes.
fn read_file(path: &Path, maps: bool, signature: &[u8; 8]) -> Result<(Words, usize), Error> {
    // Opening a FIFO would wait for a writer.
    let metadata = path.metadata().map_err(Error::io("open", path))?;
    if !metadata.is_file() || metadata.len() < 8 {
        return Ok((Words::default(), 0));
    }
    let file = File::open(path).map_err(Error::io("open", path))?;
    let size = file.metadata().map_err(Error::io("read", path))?.len() as usize;
    let words = match maps {
        // SAFETY: our files are only ever replaced whole, which leaves a mapping as it is. Every place
        // that is read from one is checked against its bounds before it is used.
        true => unsafe { memmap2::Mmap::map(&file) }.map(Words::mapped),
        false => read_words(&file, size, signature),
    };
    Ok((words.map_err(Error::io("read", path))?, size))
}

/// Stops after a first word that is not `signature`.
fn read_words(mut source: impl Read, size: usize, signature: &[u8; 8]) -> std::io::Result<Words> {
    let mut words = Words::zeros((size / 8).min(1));
    source.read_exact(bytemuck::cast_slice_mut(words.make_mut()))?;
    if words.bytes() == signature {
        words.grow_with_zeros(size / 8);
        source.read_exact(bytemuck::cast_slice_mut(&mut words.make_mut()[1..]))?;
    }
    Ok(words)
}

/// The check of a whole file, which is made once.
pub struct Checksum {
    name: String,
    file: Words,
    is_right: OnceLock<bool>,
}

impl Checksum {
    pub fn stated(&self) -> u64 {
        self.file[self.file.len() - 1]
    }

    pub fn verify(&self) -> Result<(), Error> {
        let content = &self.file.bytes()[..8 * (self.file.len() - 1)];
        match self.is_right.get_or_init(|| xxh3_64(content) == self.stated()) {
            true => Ok(()),
            false => Err(Error::damaged(&self.name, "its checksum is wrong")),
        }
    }
}
