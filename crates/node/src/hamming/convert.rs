//! Keys, vectors, results and errors as they cross the boundary.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use iscc_kit_hamming::{
    Error as SearchError, Kernel, Key, Neighbour, Origin, Request, Vectors, write_durably,
};
use iscc_kit_work::{CpuLevel, Work};
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::asynchronous::Job;
use crate::convert::{self, Bytes};
use crate::pool;
use crate::refusal::Answer;
use crate::upload::Upload;

/// A result, or with a job the promise of one.
pub type Later<'env, T> = Either<T, Object<'env>>;

/// Runs `task` at once on borrowed inputs, or with a job on another thread and on inputs of its own.
pub fn run<'env, const N: usize, T: ToNapiValue + Send + 'static>(
    env: &'env Env,
    job: Option<&Job>,
    inputs: [Either<&[u8], &mut Upload>; N],
    task: impl FnOnce([&[u8]; N], &Work) -> Answer<T> + Send + 'static,
) -> Result<Later<'env, T>> {
    let Some(job) = job else {
        let borrowed = inputs.each_ref().map(|input| match input {
            Either::A(bytes) => *bytes,
            Either::B(upload) => &upload.0[..],
        });
        return Ok(Either::A(task(borrowed, &convert::work(0))?));
    };
    let owned = inputs.map(|input| match input {
        Either::A(bytes) => bytes.to_vec(),
        Either::B(upload) => upload.take(),
    });
    let work = Arc::clone(&job.work);
    pool::promise(env, move || Ok(task(owned.each_ref().map(Vec::as_slice), &work)?)).map(Either::B)
}

#[napi(object, object_to_js = false)]
#[derive(Clone, Copy)]
pub struct Wanted {
    pub count: f64,
    pub radius: f64,
    pub exact: bool,
    /// Of a call without a job. Zero means all cores.
    pub threads: u32,
}

impl Wanted {
    pub fn request(self, work: &Work) -> Request<'_> {
        Request {
            count: self.count as usize,
            radius: self.radius,
            is_exact: self.exact,
            kernel: Kernel::within(CpuLevel::chosen()),
            work,
        }
    }
}

/// `ends` has 32 bits for each vector. Without any, `bytes` are split evenly into `count`.
pub fn with_vectors<T>(
    bytes: &[u8],
    ends: &[u8],
    count: usize,
    task: impl FnOnce(&Vectors) -> std::result::Result<T, SearchError>,
) -> Answer<T> {
    let ends: Vec<u32> = ends.as_chunks().0.iter().map(|&end| u32::from_le_bytes(end)).collect();
    Ok(task(&if ends.is_empty() {
        Vectors::even(bytes, count)?
    } else {
        Vectors::ending_at(bytes, &ends)
    })?)
}

/// Each key has 8 or 16 bytes, from the lowest.
#[inline]
pub fn key_at(keys: &[u8], key_words: usize, index: usize) -> Key {
    match key_words {
        1 => u64::from_le_bytes(keys.as_chunks().0[index]).into(),
        _ => Key::from_le_bytes(keys.as_chunks().0[index]),
    }
}

pub fn keys_of(keys: &[u8], key_words: usize) -> Vec<Key> {
    (0..keys.len() / (8 * key_words)).map(|index| key_at(keys, key_words, index)).collect()
}

pub fn push_key(output: &mut Vec<u8>, key: Key, key_words: usize) {
    output.extend_from_slice(&key.to_le_bytes()[..8 * key_words]);
}

/// For each query: the number of neighbours and their distances as doubles, then their keys.
pub fn packed_neighbours(results: &[Vec<Neighbour>], key_words: usize) -> Bytes {
    let mut packed = Vec::with_capacity(results.iter().map(|found| 8 + 24 * found.len()).sum());
    for found in results {
        packed.extend((found.len() as f64).to_le_bytes());
        packed.extend(found.iter().flat_map(|neighbour| neighbour.distance.to_le_bytes()));
        found.iter().for_each(|neighbour| push_key(&mut packed, neighbour.key, key_words));
    }
    Bytes(packed)
}

/// A file if there is a path, and else the bytes.
pub fn origin<'a>(path: &'a Option<String>, bytes: &'a [u8]) -> Origin<'a> {
    path.as_deref().map_or(Origin::Bytes(bytes), |path| Origin::File(Path::new(path)))
}

/// To a file if there is a path, and else to the bytes that are returned.
pub fn save_to(
    path: Option<String>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Answer<Option<Bytes>> {
    let Some(path) = path else {
        let mut bytes = Vec::new();
        write(&mut bytes).expect("memory can be written to");
        return Ok(Some(Bytes(bytes)));
    };
    write_durably(Path::new(&path), write)?;
    Ok(None)
}
