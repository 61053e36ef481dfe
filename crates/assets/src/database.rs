//! The SQLite file of one index: its schema, its connections and its errors.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use iscc_kit_hamming::{Error, quoted};
use iscc_kit_work::lock;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, Transaction, TransactionBehavior};

use crate::AssetError;
use crate::store_lock::{FileIdentity, StoreLock};

/// "ISCC"
const APPLICATION_ID: i32 = 0x4953_4343;
const FORMAT_VERSION: i32 = 1;
/// How long a write waits for that of another process.
const BUSY_TIMEOUT: Duration = Duration::from_secs(60);
/// A write that leaves the log larger waits for the readers, and empties it.
const MAX_LOG_BYTES: u64 = 64 << 20;
const WAIT_FOR_READERS: Duration = Duration::from_secs(5);

/// An update gives an asset a new serial number, and logs the old one in `removals`. So a mirror
/// catches up by reading the ends of three tables. `entries` stands apart, so that it need not be read.
const SCHEMA: &str = "
    CREATE TABLE state (
        realm INTEGER,
        assets INTEGER NOT NULL,
        last_serial INTEGER NOT NULL,
        last_removal INTEGER NOT NULL
    ) STRICT;
    INSERT INTO state VALUES (NULL, 0, 0, 0);
    CREATE TABLE assets (serial INTEGER PRIMARY KEY, id INTEGER NOT NULL UNIQUE, units BLOB NOT NULL) STRICT;
    CREATE TABLE entries (serial INTEGER PRIMARY KEY, codes TEXT NOT NULL, metadata TEXT NOT NULL) STRICT;
    CREATE TABLE simprint_types (name TEXT PRIMARY KEY, bytes INTEGER NOT NULL) STRICT;
    CREATE TABLE simprints (
        serial INTEGER NOT NULL,
        type TEXT NOT NULL,
        chunks BLOB NOT NULL,
        PRIMARY KEY (serial, type)
    ) STRICT;
    CREATE TABLE removals (number INTEGER PRIMARY KEY, serial INTEGER NOT NULL) STRICT;
";

/// A failure within a transaction, before it is given the file's name.
pub enum Failure {
    Sql(rusqlite::Error),
    Damage(&'static str),
    Refusal(AssetError),
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sql(error)
    }
}

impl From<rusqlite::types::FromSqlError> for Failure {
    fn from(_: rusqlite::types::FromSqlError) -> Self {
        Self::Damage("a value has the wrong type")
    }
}

impl<E: Into<AssetError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Refusal(error.into())
    }
}

struct File {
    path: PathBuf,
    identity: FileIdentity,
    lock: StoreLock,
    /// The size of the log when readers last kept it from being emptied, or 0.
    stuck_log_bytes: AtomicU64,
}

impl File {
    /// SQLite alone never begins the log anew while readers overlap, or if each process ends after one write.
    fn bound_log(&self, writer: &Connection) {
        let mut log = self.path.clone().into_os_string();
        log.push("-wal");
        let bytes = std::fs::metadata(log).map_or(0, |log| log.len());
        if bytes <= MAX_LOG_BYTES {
            self.stuck_log_bytes.store(0, Relaxed);
        } else {
            // Not every write waits for one long reader.
            let waits = bytes > self.stuck_log_bytes.load(Relaxed) + MAX_LOG_BYTES;
            if !empty_log(writer, if waits { WAIT_FOR_READERS } else { Duration::ZERO }) && waits {
                self.stuck_log_bytes.store(bytes, Relaxed);
            }
        }
    }
}

pub struct Database {
    /// `None` in memory, where the writer is the only connection.
    file: Option<File>,
    writer: Mutex<Connection>,
    idle_readers: Mutex<Vec<Connection>>,
}

impl Database {
    pub fn in_memory() -> Result<Self, AssetError> {
        let create = || {
            let connection = Connection::open_in_memory()?;
            connection.execute_batch(SCHEMA).map(|()| connection)
        };
        let writer = create().map_err(|error| explain(None, error.into()))?;
        Ok(Self { file: None, writer: Mutex::new(writer), idle_readers: Mutex::default() })
    }

    pub fn create(path: &Path) -> Result<(), AssetError> {
        let create = || {
            Connection::open(path)?.execute_batch(&format!(
                "PRAGMA page_size = 8192;
                BEGIN;
                PRAGMA application_id = {APPLICATION_ID};
                PRAGMA user_version = {FORMAT_VERSION};
                {SCHEMA}
                COMMIT;
                PRAGMA journal_mode = WAL;"
            ))
        };
        create().map_err(|error| explain(Some(path), error.into()))
    }

    pub fn open(path: PathBuf, lock: StoreLock) -> Result<Self, AssetError> {
        let _held = lock.shared()?;
        let identity = FileIdentity::of(&path)?.ok_or(AssetError::NoIndex)?;
        let open = || {
            let writer = connect(&path)?;
            // The cache holds the pages of a large batch. The log is folded in at 48 MiB if no reader is in
            // the way, and the next write then begins it anew and cuts its file to 56 MiB.
            writer.execute_batch(
                "PRAGMA synchronous = FULL;
                PRAGMA fullfsync = ON;
                PRAGMA cache_size = -32768;
                PRAGMA wal_autocheckpoint = 6144;
                PRAGMA journal_size_limit = 58720256;",
            )?;
            Ok(writer)
        };
        let writer = Mutex::new(open().map_err(|failure| explain(Some(&path), failure))?);
        let file = Some(File { path, identity, lock, stuck_log_bytes: 0.into() });
        Ok(Self { file, writer, idle_readers: Mutex::default() })
    }

    /// False once any process has deleted the index, even if another has its name now.
    pub fn is_current(&self) -> Result<bool, Error> {
        let Some(file) = &self.file else { return Ok(true) };
        Ok(FileIdentity::of(&file.path)? == Some(file.identity))
    }

    /// What `work` has written is durable once this returns. If it fails, nothing was written.
    pub fn write<T>(
        &self,
        work: impl FnOnce(&Transaction) -> Result<T, Failure>,
    ) -> Result<T, AssetError> {
        let mut writer = lock(&self.writer);
        let result = self.transact(&mut writer, TransactionBehavior::Immediate, work);
        self.file.iter().for_each(|file| file.bound_log(&writer));
        result
    }

    /// `work` sees the index as it is at its first statement.
    pub fn read<T>(
        &self,
        work: impl FnOnce(&Transaction) -> Result<T, Failure>,
    ) -> Result<T, AssetError> {
        let Some(file) = &self.file else { return self.write(work) };
        let idle = lock(&self.idle_readers).pop();
        let mut reader = match idle {
            Some(reader) => reader,
            None => {
                let _held = file.lock.shared()?;
                if !self.is_current()? {
                    return Err(AssetError::NoIndex);
                }
                connect(&file.path).map_err(|failure| self.explain(failure))?
            }
        };
        let result = self.transact(&mut reader, TransactionBehavior::Deferred, work);
        lock(&self.idle_readers).push(reader);
        result
    }

    pub fn tidy(&self) {
        empty_log(&lock(&self.writer), Duration::ZERO);
    }

    pub fn explain(&self, failure: Failure) -> AssetError {
        explain(self.file.as_ref().map(|file| &*file.path), failure)
    }

    fn transact<T>(
        &self,
        connection: &mut Connection,
        behavior: TransactionBehavior,
        work: impl FnOnce(&Transaction) -> Result<T, Failure>,
    ) -> Result<T, AssetError> {
        let run = || {
            let transaction = connection.transaction_with_behavior(behavior)?;
            let result = work(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        run().map_err(|failure| self.explain(failure))
    }
}

/// Folds the log into the file. Where a reader or a full disk prevents that, the log stays valid, and
/// this returns false.
fn empty_log(writer: &Connection, patience: Duration) -> bool {
    let _ = writer.busy_timeout(patience);
    let was_busy = writer.query_one("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0));
    let _ = writer.busy_timeout(BUSY_TIMEOUT);
    was_busy == Ok(false)
}

/// The store's lock must be held, so that the file and its log are those of one index.
fn connect(path: &Path) -> Result<Connection, Failure> {
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path, flags)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.set_prepared_statement_cache_capacity(32);
    // The log and its index then keep their room, so that a store opens on a full disk.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    let pragma = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    let (application, version) = (pragma("application_id")?, pragma("user_version")?);
    if application != APPLICATION_ID {
        return Err(foreign(&quoted(path)).into());
    }
    if version > FORMAT_VERSION {
        let cause =
            format!("has format version {version}, which needs a newer version of iscc-kit");
        return Err(Error::Newer(format!("{} {cause}", quoted(path))).into());
    }
    Ok(connection)
}

fn foreign(name: &str) -> Error {
    Error::Foreign(format!("{name} is not an asset index of iscc-kit"))
}

fn explain(path: Option<&Path>, failure: Failure) -> AssetError {
    let name = || path.map_or("the index".into(), quoted);
    let error = match failure {
        Failure::Refusal(refusal) => return refusal,
        Failure::Damage(cause) => return Error::damaged(&name(), cause).into(),
        Failure::Sql(error) => error,
    };
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => {
            AssetError::DiskFull(format!("cannot write {}: the disk is full", name()))
        }
        Some(ErrorCode::DatabaseBusy) => Error::Locked(path.unwrap_or("".as_ref()).into()).into(),
        Some(ErrorCode::ReadOnly) => Error::ReadOnly.into(),
        Some(ErrorCode::NotADatabase) => foreign(&name()).into(),
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::ConstraintViolation | ErrorCode::Unknown)
        | None => Error::damaged(&name(), &error.to_string()).into(),
        Some(_) => AssetError::Storage(format!(
            "cannot use {}: {error}; check its permissions, and the free space and quota of its disk",
            name()
        )),
    }
}
