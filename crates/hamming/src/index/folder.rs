//! An index in a folder: opening, sealing, saving and compacting.
//!
//! A shard's file never changes. The manifest names those that count, so replacing it is the one
//! step that takes the folder from one state to the next.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use iscc_kit_work::Work;

use super::Index;
use super::filter::KeyFilter;
use super::graphs::link_shard;
use super::shard::{Shard, ShardFile, row_weight};
use crate::error::quoted;
use crate::reader::Reader;
use crate::store::graph_file::GraphFile;
use crate::store::manifest::{Entry, Manifest};
use crate::store::shard_file::{self, Header, Kind};
use crate::store::{Origin, is_temporary, sync_folder, write_durably};
use crate::{Error, GraphSettings, Settings};

const MANIFEST: &str = "manifest";
const FILTER: &str = "bloom.isbf";
const LOCK: &str = "lock";
const SHARD_EXTENSION: &str = "hamming";
const GRAPH_EXTENSION: &str = "graph";
const DEFAULT_SHARD_SIZE: usize = 1 << 30;
/// A reader may find a shard gone that the writer has just replaced.
const READ_ATTEMPTS: usize = 10;

#[derive(Clone, Copy)]
pub struct FolderOptions {
    /// For a new folder. One that exists has its own.
    pub settings: Option<Settings>,
    pub shard_size: Option<usize>,
    pub has_filter: bool,
    pub is_read_only: bool,
}

pub struct Folder {
    path: PathBuf,
    pub shard_size: usize,
    next_number: u64,
    /// The numbers of the files that the manifest names.
    saved: Vec<u64>,
    /// The system releases it when the process ends, however that happens.
    _lock: Option<File>,
}

impl Folder {
    pub fn file_count(&self) -> usize {
        self.saved.len()
    }

    /// Returns the shard as it is mapped from its new file.
    fn write(&mut self, shard: &Shard, settings: Settings) -> Result<Shard, Error> {
        let number = self.next_number;
        self.next_number += 1;
        let (path, header) = (
            file_path(&self.path, number, SHARD_EXTENSION),
            Header { kind: Kind::Shard, settings, blocks: 0 },
        );
        let checksum = write_durably(&path, |file| shard_file::write(&header, shard, file))?;
        let mut mapped = shard_file::map_written(&path)?;
        for (new, old) in mapped.segments.iter_mut().zip(&shard.segments) {
            new.codes.tables = old.codes.tables.clone();
            new.codes.links = old.codes.links.clone();
            new.codes.restore_dead(old.codes.dead().clone());
        }
        mapped.file = Some(ShardFile { number, checksum });
        Ok(mapped)
    }

    /// Unless their file is up to date. A sealed shard then reads them from there.
    fn write_graphs(&self, shard: &mut Shard, is_sealed: bool) -> Result<(), Error> {
        let Some(file) = shard.file.filter(|_| shard.linked_rows() > shard.saved_links) else {
            return Ok(());
        };
        let path = file_path(&self.path, file.number, GRAPH_EXTENSION);
        GraphFile::write(&path, shard, file.checksum)?;
        shard.saved_links = shard.linked_rows();
        if is_sealed && let Some(written) = GraphFile::map(&path) {
            written.read_into(shard, true);
        }
        Ok(())
    }

    fn write_sealed(&mut self, shard: &Shard, settings: Settings) -> Result<Shard, Error> {
        let mut mapped = self.write(shard, settings)?;
        self.write_graphs(&mut mapped, true).map(|()| mapped)
    }

    /// What cannot be removed now, as a mapped file on Windows, goes at a later time.
    fn remove_leftovers(&self) {
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_unused_shard =
                shard_number(&name).is_some_and(|number| !self.saved.contains(&number));
            if is_unused_shard || is_temporary(&name) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

impl Index {
    /// `open_graphs` must follow, unless only its figures are wanted.
    pub fn open(path: &Path, options: FolderOptions) -> Result<Self, Error> {
        if options.is_read_only {
            let mut attempts =
                std::iter::repeat_with(|| Self::resume(path, options, None)).take(READ_ATTEMPTS);
            let first = attempts.next().expect("there is at least one");
            return first.or_else(|error| match error {
                Error::Damaged(_) => attempts.find_map(Result::ok).ok_or(error),
                other => Err(other),
            });
        }
        let manifest = path.join(MANIFEST);
        if !manifest.exists() {
            check_unused(path)?;
            let missing = || {
                Error::Invalid(format!(
                    "{} has no index yet, so the length of its vectors must be given, as ndim or maxDim",
                    quoted(path)
                ))
            };
            options.settings.ok_or_else(missing)?.check()?;
            fs::create_dir_all(path).map_err(Error::io("mkdir", path))?;
            sync_folder(path)?;
        }
        let lock = lock(path)?;
        // Another process may have made it in the meantime.
        if let Some(settings) = options.settings.filter(|_| !manifest.exists()) {
            let shard_size = options.shard_size.unwrap_or(DEFAULT_SHARD_SIZE);
            Manifest {
                settings,
                graph: None,
                shard_size,
                next_number: 0,
                filter_checksum: 0,
                has_active: false,
                entries: Vec::new(),
            }
            .write(&manifest)?;
        }
        Self::resume(path, options, Some(lock))
    }

    fn resume(path: &Path, options: FolderOptions, lock: Option<File>) -> Result<Self, Error> {
        let manifest = Manifest::read(&path.join(MANIFEST))?;
        let Manifest { settings, graph, next_number, .. } = manifest;
        let read = |entry| read_shard(path, entry, settings);
        let mut sealed = manifest.entries.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let active = sealed.pop_if(|_| manifest.has_active).unwrap_or_default();
        let folder = Folder {
            path: path.into(),
            shard_size: options.shard_size.unwrap_or(manifest.shard_size),
            next_number,
            saved: manifest.entries.iter().map(|entry| entry.file.number).collect(),
            _lock: lock,
        };
        if !options.is_read_only {
            folder.remove_leftovers();
        }
        let read_filter = || {
            KeyFilter::read(
                &path.join(FILTER),
                manifest.filter_checksum,
                &active,
                settings.key_words,
            )
        };
        let filter = options.has_filter.then(read_filter).flatten();
        let is_read_only = options.is_read_only;
        let mut index = Self {
            sealed,
            active,
            folder: Some(folder),
            filter,
            graph,
            is_read_only,
            ..Self::new(settings)?
        };
        if options.has_filter && index.filter.is_none() && !is_read_only {
            index.rebuild_filter()?;
            index.save()?;
        }
        Ok(index)
    }

    /// Refills the Bloom filter, and returns the number of its keys.
    pub fn rebuild_filter(&mut self) -> Result<usize, Error> {
        self.check_writable()?;
        self.filter = Some(KeyFilter::of(self.shards(), &self.active, self.settings.key_words));
        Ok(self.size())
    }

    /// Makes all changes to a folder durable, at once.
    pub fn save(&mut self) -> Result<(), Error> {
        self.check_writable()?;
        self.prepare_to_save(self.active.live_count() == 0);
        let Some(folder) = &mut self.folder else { return Ok(()) };
        if self.active.file.is_none() && self.active.live_count() > 0 {
            // The shard in memory stays, since it has room to grow.
            self.active.file = folder.write(&self.active, self.settings)?.file;
            self.active.saved_links = 0;
        }
        self.sealed.iter_mut().try_for_each(|shard| folder.write_graphs(shard, true))?;
        folder.write_graphs(&mut self.active, false)?;
        let filter_checksum =
            self.filter.as_mut().map_or(Ok(0), |filter| filter.save(&folder.path.join(FILTER)))?;
        let entries: Vec<_> =
            self.sealed.iter().chain([&self.active]).filter_map(Entry::of).collect();
        let saved = entries.iter().map(|entry| entry.file.number).collect();
        let Folder { shard_size, next_number, .. } = *folder;
        let has_active = self.active.file.is_some();
        Manifest {
            settings: self.settings,
            graph: self.graph,
            shard_size,
            next_number,
            filter_checksum,
            has_active,
            entries,
        }
        .write(&folder.path.join(MANIFEST))?;
        folder.saved = saved;
        folder.remove_leftovers();
        self.dirty = 0;
        Ok(())
    }

    /// Writes the active shard out, unless `prepare_to_save` has made room. `save` makes it count.
    pub(super) fn seal(&mut self) -> Result<(), Error> {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        if self.active.weight(&self.settings) > folder.shard_size / 4 * 3 {
            self.sealed.push(folder.write_sealed(&self.active, self.settings)?);
            self.active = Shard::default();
            self.filter.iter_mut().for_each(|filter| filter.mark_as_added(&self.active));
        }
        Ok(())
    }

    /// Rewrites the sealed shards that have dead rows or lack slices, joined with any that are small, and
    /// saves. Returns how many rows were dropped. Its progress is counted in rows.
    pub fn compact(&mut self, work: &Work) -> Result<usize, Error> {
        self.check_writable()?;
        let dropped = self.tombstones();
        let is_outdated = |shard: &Shard| shard.dead_count() > 0 || shard.lacks_slices();
        if let Some(folder) = self.folder.as_mut().filter(|_| self.sealed.iter().any(is_outdated)) {
            let (settings, shard_size) = (self.settings, folder.shard_size);
            let is_rewritten =
                |shard: &Shard| is_outdated(shard) || shard.weight(&settings) < shard_size / 2;
            let old: Vec<_> = self.sealed.iter().filter(|shard| is_rewritten(shard)).collect();
            let new = rewrite(&old, folder, settings, self.graph, work)?;
            self.sealed.retain(|shard| !is_rewritten(shard));
            self.sealed.extend(new);
        }
        self.prepare_to_save(true);
        self.link_with_progress(work)?;
        self.save().map(|()| dropped)
    }
}

fn rewrite(
    old: &[&Shard],
    folder: &mut Folder,
    settings: Settings,
    graph: Option<GraphSettings>,
    work: &Work,
) -> Result<Vec<Shard>, Error> {
    work.expect(old.iter().map(|shard| shard.live_count() as u64).sum());
    let (mut written, mut shard, mut weight, shard_size) =
        (Vec::new(), Shard::default(), 0, folder.shard_size);
    let mut write = |mut shard: Shard| {
        link_shard(&mut shard, graph, work, |rows| work.advance(rows))?;
        folder.write_sealed(&shard, settings).map(|shard| written.push(shard))
    };
    for codes in old.iter().flat_map(|shard| &shard.segments).map(|segment| &segment.codes) {
        let mut reader = Reader::new(codes);
        for row in codes.live_rows(0) {
            shard.segment_for(codes.bytes, &settings).push_row(&mut reader, row);
            weight += row_weight(codes.bytes, &settings);
            if weight >= shard_size {
                write(std::mem::take(&mut shard))?;
                weight = 0;
            }
            work.check()?;
        }
        work.advance(if graph.is_some() { 0 } else { codes.live_count() });
    }
    if weight > 0 {
        write(shard)?;
    }
    Ok(written)
}

fn file_path(folder: &Path, number: u64, extension: &str) -> PathBuf {
    folder.join(format!("shard-{number:06}.{extension}"))
}

/// Of a shard's file, or of that of its graphs.
fn shard_number(name: &str) -> Option<u64> {
    let (number, extension) = name.strip_prefix("shard-")?.split_once('.')?;
    number.parse().ok().filter(|_| [SHARD_EXTENSION, GRAPH_EXTENSION].contains(&extension))
}

fn read_shard(folder: &Path, entry: &Entry, settings: Settings) -> Result<Shard, Error> {
    let path = file_path(folder, entry.file.number, SHARD_EXTENSION);
    let unread_graphs = GraphFile::map(&path.with_extension(GRAPH_EXTENSION));
    let damaged = |cause| Error::damaged(&quoted(&path), cause);
    let (header, mut shard) =
        shard_file::read(Origin::File(&path), true, Kind::Shard).map_err(|error| match error {
            Error::Foreign(_) => damaged("it is not a shard"),
            _ if error.is_not_found() => {
                Error::damaged(&quoted(folder), &format!("{} is missing", quoted(&path)))
            }
            other => other,
        })?;
    let is_named = header.settings == settings
        && shard.segments.len() == entry.dead.len()
        && shard.segments.iter_mut().zip(&entry.dead).all(|(segment, dead)| {
            let checksum = segment.codes.checksum.as_ref().map(|checksum| checksum.stated());
            checksum == Some(entry.file.checksum) && segment.codes.restore_dead(dead.clone())
        });
    (shard.file, shard.unread_graphs) = (Some(entry.file), unread_graphs);
    if is_named { Ok(shard) } else { Err(damaged("it is not the shard that the manifest names")) }
}

/// A new index must not take over, and then clear away, the remains of another.
fn check_unused(folder: &Path) -> Result<(), Error> {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if shard_number(&name).is_some() {
            return Err(Error::damaged(&quoted(folder), "it has shards, but no manifest"));
        }
        if name.ends_with(".usearch") {
            return Err(Error::Foreign(format!(
                "{} is a shard of iscc-usearch, which iscc-kit does not read",
                quoted(&entry.path())
            )));
        }
    }
    Ok(())
}

fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(LOCK);
    let file = File::options()
        .create(true)
        .append(true)
        .read(true)
        .open(&path)
        .map_err(Error::io("open", &path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Error::Locked(folder.into())),
        Err(TryLockError::Error(cause)) => Err(Error::io("flock", &path)(cause)),
    }
}
