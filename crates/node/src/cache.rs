//! The cache of results. Its calls are short, and so run on the event loop.

use napi_derive::napi;

use crate::convert::Bytes;

#[napi]
pub struct Cache(Option<iscc_kit_cache::Cache>);

#[napi]
impl Cache {
    #[napi(constructor)]
    pub fn new(path: String) -> Self {
        Self(Some(iscc_kit_cache::Cache::open(path.into())))
    }

    #[napi(catch_unwind, ts_return_type = "Buffer | null")]
    pub fn get(&mut self, key: String, stamp: String) -> Option<Bytes> {
        self.0.as_mut()?.get(key.as_bytes(), stamp.as_bytes()).map(Bytes)
    }

    #[napi(catch_unwind)]
    pub fn put(&mut self, key: String, stamp: String, value: &[u8]) {
        if let Some(cache) = &mut self.0 {
            cache.put(key.as_bytes(), stamp.as_bytes(), value.into());
        }
    }

    #[napi(catch_unwind)]
    pub fn flush(&mut self) {
        if let Some(cache) = &mut self.0 {
            cache.flush();
        }
    }

    #[napi(catch_unwind)]
    pub fn close(&mut self) {
        self.0 = None;
    }
}
