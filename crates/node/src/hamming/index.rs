//! The one index behind `NphdIndex`, `ShardedIndex` and `ShardedNphdIndex`.

use std::path::Path;
use std::sync::{Arc, Mutex, TryLockError};

use iscc_kit_hamming::{FolderOptions, Index, OnExisting, Snapshot};
use iscc_kit_work::lock;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use super::convert::{
    Later, Wanted, key_at, keys_of, origin, packed_neighbours, push_key, run, save_to, with_vectors,
};
use super::settings::{FolderSettings, IndexGraph, IndexSettings, IndexStats};
use crate::asynchronous::Job;
use crate::convert::{self, Bytes};
use crate::refusal::{Answer, Refusal, refused};
use crate::upload::Upload;

/// What searches and getters see while another thread writes.
struct Before {
    snapshot: Snapshot,
    stats: IndexStats,
}

struct Shared {
    /// Empty once it is closed.
    index: Mutex<Option<Index>>,
    before_write: Mutex<Option<Arc<Before>>>,
}

impl Shared {
    /// Waits for a write on another thread to end.
    fn with<T>(&self, task: impl FnOnce(&mut Index) -> Answer<T>) -> Answer<T> {
        task(lock(&self.index).as_mut().ok_or_else(Refusal::closed)?)
    }

    fn write<T>(&self, is_async: bool, task: impl FnOnce(&mut Index) -> Answer<T>) -> Answer<T> {
        self.with(|index| {
            let before = is_async.then(|| {
                Arc::new(Before { snapshot: index.snapshot(), stats: index.stats().into() })
            });
            *lock(&self.before_write) = before;
            let result = task(index);
            *lock(&self.before_write) = None;
            result
        })
    }

    /// Never waits for a write.
    fn peek<T>(
        &self,
        now: impl FnOnce(&Index) -> T,
        before: impl FnOnce(&Before) -> T,
    ) -> Answer<T> {
        loop {
            let guard = match self.index.try_lock() {
                Ok(guard) => Some(guard),
                Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => None,
            };
            if let Some(guard) = guard {
                return guard.as_ref().map(now).ok_or_else(Refusal::closed);
            }
            let published = lock(&self.before_write).clone();
            if let Some(published) = published {
                return Ok(before(&published));
            }
            // The writer is just beginning or ending.
            std::thread::yield_now();
        }
    }
}

#[napi]
pub struct HammingIndex {
    shared: Arc<Shared>,
    key_words: usize,
}

impl From<Index> for HammingIndex {
    fn from(index: Index) -> Self {
        let key_words = index.settings().key_words;
        Self {
            shared: Arc::new(Shared {
                index: Mutex::new(Some(index)),
                before_write: Mutex::default(),
            }),
            key_words,
        }
    }
}

#[napi(catch_unwind, ts_return_type = "HammingIndex | Promise<HammingIndex>")]
pub fn load_index<'env>(
    env: &'env Env,
    job: Option<&Job>,
    path: Option<String>,
    bytes: Either<&[u8], &mut Upload>,
    is_view: bool,
) -> Result<Later<'env, HammingIndex>> {
    run(env, job, [bytes], move |[bytes], _| Ok(Index::load(origin(&path, bytes), is_view)?.into()))
}

#[napi(catch_unwind, ts_return_type = "HammingIndex | Promise<HammingIndex>")]
pub fn open_index<'env>(
    env: &'env Env,
    job: Option<&Job>,
    path: String,
    folder: FolderSettings,
) -> Result<Later<'env, HammingIndex>> {
    let options = FolderOptions {
        settings: folder.settings.map(TryInto::try_into).transpose()?,
        shard_size: folder.shard_size.map(|size| size as usize),
        has_filter: folder.bloom_filter,
        is_read_only: folder.read_only,
    };
    run(env, job, [], move |[], _| Ok(Index::open(Path::new(&path), options)?.into()))
}

#[napi]
impl HammingIndex {
    #[napi(constructor, catch_unwind)]
    pub fn new(settings: IndexSettings) -> Result<Self> {
        Ok(Index::new(settings.try_into()?).map_err(refused)?.into())
    }

    #[napi(catch_unwind)]
    pub fn stats(&self) -> Result<IndexStats> {
        Ok(self.shared.peek(|index| index.stats().into(), |before| before.stats.clone())?)
    }

    /// The step after `openIndex`.
    #[napi(catch_unwind, ts_return_type = "void | Promise<void>")]
    pub fn open_graphs<'env>(
        &self,
        env: &'env Env,
        job: Option<&Job>,
        graph: Option<IndexGraph>,
    ) -> Result<Later<'env, ()>> {
        self.maintain(env, job, move |index, work| {
            Ok(index.open_graphs(graph.map(Into::into), work)?)
        })
    }

    #[napi(catch_unwind)]
    pub fn set_expansions(&self, add: u32, search: u32) -> Result<()> {
        Ok(self.shared.with(|index| Ok(index.set_expansions(add as usize, search as usize)?))?)
    }

    /// Returns a byte for each vector, 1 if it was stored. Without `keys`, those that it chose follow.
    #[napi(catch_unwind, ts_return_type = "Buffer | Promise<Buffer>")]
    #[allow(clippy::too_many_arguments)]
    pub fn put<'env>(
        &self,
        env: &'env Env,
        job: Option<&Job>,
        keys: Option<Either<&[u8], &mut Upload>>,
        bytes: Either<&[u8], &mut Upload>,
        ends: &[u8],
        count: u32,
        #[napi(ts_arg_type = "'add' | 'skip' | 'replace'")] on_existing: String,
    ) -> Result<Later<'env, Bytes>> {
        let on_existing = match on_existing.as_str() {
            "replace" => OnExisting::Replace,
            "skip" => OnExisting::Skip,
            _ => OnExisting::Add,
        };
        let (shared, key_words, is_async) =
            (Arc::clone(&self.shared), self.key_words, job.is_some());
        let (chooses_keys, count) = (keys.is_none(), count as usize);
        let inputs = [keys.unwrap_or(Either::A(&[])), bytes, Either::A(ends)];
        run(env, job, inputs, move |[keys, bytes, ends], work| {
            shared.write(is_async, |index| {
                let mut chosen = Vec::new();
                if chooses_keys {
                    index
                        .next_keys(count)?
                        .into_iter()
                        .for_each(|key| push_key(&mut chosen, key, key_words));
                }
                let keys = if chooses_keys { &chosen } else { keys };
                let (key_count, key_at) =
                    (keys.len() / (8 * key_words), |place| key_at(keys, key_words, place));
                let stored = with_vectors(bytes, ends, count, |vectors| {
                    index.put(key_count, key_at, vectors, on_existing, work)
                })?;
                Ok(Bytes(stored.into_iter().map(u8::from).chain(chosen).collect()))
            })
        })
    }

    #[napi(catch_unwind)]
    pub fn remove(&self, keys: &[u8]) -> Result<f64> {
        Ok(self.shared.with(|index| Ok(index.remove(&keys_of(keys, self.key_words))?))? as f64)
    }

    #[napi(catch_unwind, ts_return_type = "(Buffer | null)[]")]
    pub fn get(&self, keys: &[u8]) -> Result<Vec<Option<Bytes>>> {
        let vectors = self.shared.with(|index| Ok(index.get(&keys_of(keys, self.key_words))?))?;
        Ok(vectors.into_iter().map(|vector| vector.map(Bytes)).collect())
    }

    /// A double for each key.
    #[napi(catch_unwind, ts_return_type = "Buffer")]
    pub fn count(&self, keys: &[u8]) -> Result<Bytes> {
        let counts = self.shared.with(|index| Ok(index.count(&keys_of(keys, self.key_words))?))?;
        Ok(Bytes(counts.into_iter().flat_map(|count| (count as f64).to_le_bytes()).collect()))
    }

    #[napi(catch_unwind, ts_return_type = "Buffer")]
    pub fn search(&self, bytes: &[u8], ends: &[u8], count: u32, wanted: Wanted) -> Result<Bytes> {
        let (work, count) = (convert::work(wanted.threads), count as usize);
        let request = wanted.request(&work);
        let found = self.shared.peek(
            |index| with_vectors(bytes, ends, count, |queries| index.search(queries, request)),
            |before| {
                with_vectors(bytes, ends, count, |queries| before.snapshot.search(queries, request))
            },
        )??;
        Ok(packed_neighbours(&found, self.key_words))
    }

    #[napi(catch_unwind)]
    pub fn snapshot(&self) -> Result<IndexSnapshot> {
        let snapshot = self.shared.peek(Index::snapshot, |before| before.snapshot.clone())?;
        Ok(IndexSnapshot { snapshot: Some(snapshot), key_words: self.key_words })
    }

    /// Of an index that is not in a folder.
    #[napi(catch_unwind, ts_return_type = "Buffer | null | Promise<Buffer | null>")]
    pub fn save_to<'env>(
        &self,
        env: &'env Env,
        job: Option<&Job>,
        path: Option<String>,
    ) -> Result<Later<'env, Option<Bytes>>> {
        self.maintain(env, job, move |index, _| {
            index.verify()?;
            save_to(path, |output| index.write_to(output)).inspect(|_| index.mark_saved())
        })
    }

    #[napi(catch_unwind, ts_return_type = "void | Promise<void>")]
    pub fn save<'env>(&self, env: &'env Env, job: Option<&Job>) -> Result<Later<'env, ()>> {
        self.maintain(env, job, |index, _| Ok(index.save()?))
    }

    #[napi(catch_unwind, ts_return_type = "number | Promise<number>")]
    pub fn compact<'env>(&self, env: &'env Env, job: Option<&Job>) -> Result<Later<'env, f64>> {
        self.maintain(env, job, |index, work| Ok(index.compact(work)? as f64))
    }

    #[napi(catch_unwind, ts_return_type = "number | Promise<number>")]
    pub fn rebuild_bloom<'env>(
        &self,
        env: &'env Env,
        job: Option<&Job>,
        saves: bool,
    ) -> Result<Later<'env, f64>> {
        self.maintain(env, job, move |index, _| {
            let count = index.rebuild_filter()?;
            Ok(if saves { index.save() } else { Ok(()) }.map(|()| count as f64)?)
        })
    }

    #[napi(catch_unwind)]
    pub fn copy(&self) -> Result<Self> {
        Ok(self.shared.with(|index| Ok(index.copy()))?.into())
    }

    /// Frees the memory and the lock now. Searches that are under way keep what they need.
    #[napi]
    pub fn release(&self) {
        *lock(&self.shared.index) = None;
    }

    fn maintain<'env, T: ToNapiValue + Send + 'static>(
        &self,
        env: &'env Env,
        job: Option<&Job>,
        task: impl FnOnce(&mut Index, &iscc_kit_work::Work) -> Answer<T> + Send + 'static,
    ) -> Result<Later<'env, T>> {
        let (shared, is_async) = (Arc::clone(&self.shared), job.is_some());
        run(env, job, [], move |[], work| shared.write(is_async, |index| task(index, work)))
    }
}

/// An index as it was, to list, or for one search off the event loop.
#[napi]
pub struct IndexSnapshot {
    snapshot: Option<Snapshot>,
    key_words: usize,
}

#[napi]
impl IndexSnapshot {
    #[napi(catch_unwind, ts_return_type = "Buffer | Promise<Buffer>")]
    pub fn search<'env>(
        &mut self,
        env: &'env Env,
        job: &Job,
        bytes: &[u8],
        ends: &[u8],
        count: u32,
        wanted: Wanted,
    ) -> Result<Later<'env, Bytes>> {
        let (snapshot, key_words) =
            (self.snapshot.take().ok_or_else(Refusal::closed)?, self.key_words);
        run(env, Some(job), [Either::A(bytes), Either::A(ends)], move |[bytes, ends], work| {
            let found = with_vectors(bytes, ends, count as usize, |queries| {
                snapshot.search(queries, wanted.request(work))
            })?;
            Ok(packed_neighbours(&found, key_words))
        })
    }

    #[napi(catch_unwind, ts_return_type = "Buffer")]
    pub fn keys(&self, start: f64, count: f64) -> Result<Bytes> {
        let (snapshot, mut keys) =
            (self.snapshot.as_ref().ok_or_else(Refusal::closed)?, Vec::new());
        snapshot
            .entries(start as usize, count as usize, |key, _| {
                push_key(&mut keys, key, self.key_words)
            })
            .map_err(refused)?;
        Ok(Bytes(keys))
    }

    #[napi(catch_unwind, ts_return_type = "Buffer[]")]
    pub fn vectors(&self, start: f64, count: f64) -> Result<Vec<Bytes>> {
        let (snapshot, mut vectors) =
            (self.snapshot.as_ref().ok_or_else(Refusal::closed)?, Vec::new());
        snapshot
            .entries(start as usize, count as usize, |_, vector| vectors.push(Bytes(vector())))
            .map_err(refused)?;
        Ok(vectors)
    }

    /// Lets go of the index's memory now.
    #[napi]
    pub fn release(&mut self) {
        self.snapshot = None;
    }
}
