//! The indexes of one folder, or of memory. The index `books` is the folder `index-books`.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use iscc_kit_files::{rename, sync_folder};
use iscc_kit_hamming::{Error, quoted};
use iscc_kit_work::lock;

use crate::database::Database;
use crate::store_lock::{FileIdentity, StoreLock};
use crate::{AssetError, AssetIndex};

const PREFIX: &str = "index-";
const DATABASE_FILE: &str = "assets.sqlite";
/// An index is made here, and moved here to be deleted, so that either happens at once.
const SCRATCH_FOLDER: &str = ".iscc-scratch";
const MAX_INDEXES: usize = 1000;

pub struct AssetStore {
    folder: Option<PathBuf>,
    /// In memory, these are all there are.
    open: Mutex<BTreeMap<String, Arc<AssetIndex>>>,
}

impl AssetStore {
    pub fn in_memory() -> Self {
        Self { folder: None, open: Mutex::default() }
    }

    /// Makes the folder if it is absent.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let missing: Vec<_> = folder.ancestors().take_while(|path| !path.exists()).collect();
        fs::create_dir_all(folder).map_err(Error::io("mkdir", folder))?;
        missing.into_iter().try_for_each(sync_folder)?;
        refuse_iscc_search(folder)?;
        Ok(Self { folder: Some(folder.into()), open: Mutex::default() })
    }

    /// Sorted.
    pub fn names(&self) -> Result<Vec<String>, Error> {
        let Some(folder) = &self.folder else {
            return Ok(lock(&self.open).keys().cloned().collect());
        };
        let mut names = Vec::new();
        for path in list(folder)? {
            let name = path.file_name().and_then(|name| name.to_str()?.strip_prefix(PREFIX));
            if let Some(name) = name.filter(|name| is_name(name))
                && path.join(DATABASE_FILE).exists()
            {
                names.push(name.into());
            }
        }
        names.sort();
        Ok(names)
    }

    pub fn index(&self, name: &str) -> Result<Arc<AssetIndex>, AssetError> {
        let mut open = lock(&self.open);
        if let Some(index) = open.get(name)
            && index.database.is_current()?
        {
            return Ok(Arc::clone(index));
        }
        open.remove(name);
        let folder = self.folder.as_deref().ok_or(AssetError::NoIndex)?;
        let path = folder_of(folder, name)?.join(DATABASE_FILE);
        let index = Arc::new(AssetIndex::new(Database::open(path, StoreLock::of(folder))?));
        open.insert(name.into(), Arc::clone(&index));
        Ok(index)
    }

    pub fn create(&self, name: &str) -> Result<(), AssetError> {
        let Some(folder) = &self.folder else {
            let mut open = lock(&self.open);
            check_room(name, &open.keys().cloned().collect::<Vec<_>>())?;
            open.insert(name.into(), Arc::new(AssetIndex::new(Database::in_memory()?)));
            return Ok(());
        };
        let _held = StoreLock::of(folder).exclusive()?;
        check_room(name, &self.names()?)?;
        let (scratch, target) = (cleared_scratch(folder)?, folder_of(folder, name)?);
        fs::create_dir(&scratch).map_err(Error::io("mkdir", &scratch))?;
        let file = scratch.join(DATABASE_FILE);
        Database::create(&file)?;
        sync_folder(&file)?;
        rename(&scratch, &target).map_err(Error::io("rename", &target))?;
        Ok(sync_folder(&target)?)
    }

    /// Needs no readable index, so a damaged one can go too.
    pub fn delete(&self, name: &str) -> Result<(), AssetError> {
        let was_open = lock(&self.open).remove(name).is_some();
        let Some(folder) = &self.folder else {
            return if was_open { Ok(()) } else { Err(AssetError::NoIndex) };
        };
        let _held = StoreLock::of(folder).exclusive()?;
        let target = folder_of(folder, name)?;
        FileIdentity::of(&target.join(DATABASE_FILE))?.ok_or(AssetError::NoIndex)?;
        rename(&target, &cleared_scratch(folder)?).map_err(Error::io("rename", &target))?;
        sync_folder(&target)?;
        cleared_scratch(folder)?;
        Ok(())
    }

    pub fn close(&self) {
        std::mem::take(&mut *lock(&self.open)).values().for_each(|index| index.database.tidy());
    }
}

fn is_name(name: &str) -> bool {
    name.len() <= 32
        && name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
}

/// The only place where a name becomes a path.
fn folder_of(store: &Path, name: &str) -> Result<PathBuf, AssetError> {
    is_name(name).then(|| store.join(format!("{PREFIX}{name}"))).ok_or(AssetError::NoIndex)
}

fn check_room(name: &str, names: &[String]) -> Result<(), AssetError> {
    if names.iter().any(|taken| taken == name) {
        return Err(AssetError::IndexExists);
    }
    if names.len() >= MAX_INDEXES {
        return Err(
            Error::TooLarge(format!("a store can have at most {MAX_INDEXES} indexes")).into()
        );
    }
    Ok(())
}

fn cleared_scratch(store: &Path) -> Result<PathBuf, Error> {
    let scratch = store.join(SCRATCH_FOLDER);
    match fs::remove_dir_all(&scratch) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::io("rm", &scratch)(cause)),
        _ => Ok(scratch),
    }
}

fn list(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = |entries: fs::ReadDir| entries.map(|entry| Ok(entry?.path())).collect();
    fs::read_dir(folder).and_then(paths).map_err(Error::io("scandir", folder))
}

fn refuse_iscc_search(folder: &Path) -> Result<(), Error> {
    for path in list(folder)? {
        let is_theirs = path.extension().is_some_and(|end| end == "lmdb" || end == "usearch");
        let file = if is_theirs { path } else { path.join("index.lmdb") };
        if file.exists() {
            return Err(Error::Foreign(format!(
                "{} is a file of iscc-search, which iscc-kit does not read: choose another folder, \
                and add the assets again",
                quoted(&file)
            )));
        }
    }
    Ok(())
}
