//! Remembers results that can be computed again, in a SQLite file that processes may share.
//!
//! Nothing here fails: whatever goes wrong is a miss. An entry's checksum covers its key, its value
//! and a stamp of all that the value depends on, so one test finds both damage and staleness.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rusqlite::{Connection, Error, ErrorCode, OptionalExtension, params};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

const SETUP: &str = "
    PRAGMA page_size = 16384;
    PRAGMA auto_vacuum = INCREMENTAL;
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS entries (
        key INTEGER NOT NULL UNIQUE,
        day INTEGER NOT NULL,
        checksum INTEGER NOT NULL,
        value BLOB NOT NULL
    ) STRICT;
    CREATE INDEX IF NOT EXISTS entries_by_day ON entries (day);
";
const BUSY_TIMEOUT: Duration = Duration::from_millis(250);
/// An entry that has not been used for so long is dropped.
const KEPT_DAYS: i64 = 180;
/// A read notes its day only this seldom, so that most runs write nothing.
const DAYS_BETWEEN_NOTES: i64 = 30;
const ENTRIES_IN_WRITE: usize = 128;
/// Locking the file costs more than a read, so hits in a row share a lock, which other writers wait for.
const HITS_IN_READ: usize = 256;

struct Entry {
    key: i64,
    checksum: i64,
    value: Vec<u8>,
}

pub struct Cache {
    path: PathBuf,
    /// `None` if the file cannot be used.
    connection: Option<Connection>,
    may_start_anew: bool,
    today: i64,
    pending: Vec<Entry>,
    /// Of the read that is under way.
    hits: usize,
}

impl Cache {
    pub fn open(path: PathBuf) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self::open_on(path, (now.as_secs() / 86_400) as i64)
    }

    fn open_on(path: PathBuf, today: i64) -> Self {
        let mut cache = Self {
            path,
            connection: None,
            may_start_anew: true,
            today,
            pending: Vec::new(),
            hits: 0,
        };
        match connect(&cache.path) {
            Ok(connection) => cache.connection = Some(connection),
            Err(error) => cache.recover(&error),
        }
        cache
    }

    /// The value that was put with this key and this stamp, once it has been flushed.
    pub fn get(&mut self, key: &[u8], stamp: &[u8]) -> Option<Vec<u8>> {
        let value = self.read(key, stamp);
        self.hits += 1;
        // After a miss the caller computes, which may take long.
        if value.is_none() || self.hits >= HITS_IN_READ {
            self.end_read();
        }
        value
    }

    fn end_read(&mut self) {
        self.hits = 0;
        self.run(|sql| if sql.is_autocommit() { Ok(()) } else { sql.execute_batch("ROLLBACK") });
    }

    fn read(&mut self, key: &[u8], stamp: &[u8]) -> Option<Vec<u8>> {
        let (day, checksum, value): (i64, i64, Vec<u8>) = self.run(|sql| {
            if sql.is_autocommit() {
                sql.execute_batch("BEGIN")?;
            }
            sql.prepare_cached("SELECT day, checksum, value FROM entries WHERE key = ?")?
                .query_one([xxh3_64(key) as i64], |row| row.try_into())
                .optional()
        })??;
        if checksum != checksum_of([key, stamp, &value]) {
            return None;
        }
        if self.today - day >= DAYS_BETWEEN_NOTES {
            self.put(key, stamp, value.clone());
        }
        Some(value)
    }

    pub fn put(&mut self, key: &[u8], stamp: &[u8], value: Vec<u8>) {
        let checksum = checksum_of([key, stamp, &value]);
        self.pending.push(Entry { key: xxh3_64(key) as i64, checksum, value });
        if self.pending.len() >= ENTRIES_IN_WRITE {
            self.flush();
        }
    }

    /// Writes what was put, and lets other processes write.
    pub fn flush(&mut self) {
        self.end_read();
        let (pending, today) = (std::mem::take(&mut self.pending), self.today);
        if pending.is_empty() {
            return;
        }
        self.run(|sql| {
            let transaction = sql.transaction()?;
            let mut replace =
                transaction.prepare_cached("REPLACE INTO entries VALUES (?, ?, ?, ?)")?;
            for Entry { key, checksum, value } in &pending {
                replace.execute(params![key, today, checksum, value])?;
            }
            drop(replace);
            if transaction.execute("DELETE FROM entries WHERE day < ?", [today - KEPT_DAYS])? > 0 {
                // Each step frees one page.
                let mut vacuum = transaction.prepare("PRAGMA incremental_vacuum")?;
                vacuum.query_map([], |_| Ok(()))?.collect::<Result<(), _>>()?;
            }
            transaction.commit()
        });
    }

    fn run<T>(&mut self, work: impl FnOnce(&mut Connection) -> Result<T, Error>) -> Option<T> {
        work(self.connection.as_mut()?).inspect_err(|error| self.recover(error)).ok()
    }

    /// A damaged file is replaced, once. Other trouble, such as a lock or a full disk, may pass.
    fn recover(&mut self, error: &Error) {
        use ErrorCode::{ConstraintViolation, DatabaseCorrupt, NotADatabase, Unknown};
        let code = error.sqlite_error_code();
        if !matches!(
            code,
            None | Some(DatabaseCorrupt | NotADatabase | ConstraintViolation | Unknown)
        ) {
            return;
        }
        self.connection = None;
        if std::mem::take(&mut self.may_start_anew) && std::fs::remove_file(&self.path).is_ok() {
            self.connection = connect(&self.path).ok();
        }
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        self.flush();
    }
}

fn connect(path: &Path) -> Result<Connection, Error> {
    let connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.execute_batch(SETUP)?;
    Ok(connection)
}

fn checksum_of(parts: [&[u8]; 3]) -> i64 {
    let mut hasher = Xxh3::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.digest() as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value_of(number: u8) -> Vec<u8> {
        vec![number; 700]
    }

    fn filled(path: &Path, day: i64) {
        let mut cache = Cache::open_on(path.into(), day);
        (0..100).for_each(|number| cache.put(&[number], b"stamp", value_of(number)));
    }

    #[test]
    fn a_value_needs_its_key_and_its_stamp() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        filled(&path, 0);
        let mut cache = Cache::open_on(path, 0);
        assert_eq!(cache.get(&[7], b"stamp"), Some(value_of(7)));
        assert_eq!(cache.get(&[7], b"other"), None);
        assert_eq!(cache.get(&[200], b"stamp"), None);
    }

    #[test]
    fn only_entries_in_use_stay() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        filled(&path, 0);
        let full = path.metadata().unwrap().len();
        Cache::open_on(path.clone(), 100).get(&[1], b"stamp").unwrap();
        Cache::open_on(path.clone(), 200).put(b"new", b"", Vec::new());
        assert!(path.metadata().unwrap().len() < full);
        let mut cache = Cache::open_on(path, 200);
        assert_eq!([1, 2].map(|key| cache.get(&[key], b"stamp")), [Some(value_of(1)), None]);
    }

    #[test]
    fn damage_gives_no_wrong_value_and_mends_itself() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        filled(&path, 0);
        let intact = std::fs::read(&path).unwrap();
        for seed in 0..300u64 {
            let mut bytes = intact.clone();
            let random = |salt: u64| xxh3_64(&(1000 * seed + salt).to_le_bytes()) as usize;
            // The starts of pages hold their structure.
            let page = random(0) % intact.len() / 16384 * 16384;
            for salt in 1..9 {
                bytes[page + random(salt) % if seed % 2 == 0 { 120 } else { 16384 }] ^= 0x55;
            }
            bytes.truncate(if seed % 7 == 0 { random(9) % intact.len() } else { intact.len() });
            std::fs::write(&path, bytes).unwrap();
            let mut cache = Cache::open_on(path.clone(), 0);
            for number in 0..100 {
                assert!(cache.get(&[number], b"stamp").is_none_or(|got| got == value_of(number)));
            }
            drop(cache);
            // The first write may be the one that meets the damage.
            (0..2).for_each(|_| filled(&path, 0));
            let found = Cache::open_on(path.clone(), 0).get(&[99], b"stamp");
            assert_eq!(found, Some(value_of(99)), "seed {seed}");
        }
    }
}
