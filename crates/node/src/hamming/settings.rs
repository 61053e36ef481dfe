//! The settings and figures of an index as they cross the boundary.

use iscc_kit_hamming::{GraphSettings, Metric, Settings, Stats};
use napi::bindgen_prelude::*;
use napi_derive::napi;

use crate::convert::failure;

#[napi(object)]
#[derive(Clone)]
pub struct IndexSettings {
    #[napi(ts_type = "'hamming' | 'nphd' | 'tanimoto' | 'sorensen' | 'cos' | 'ip' | 'l2sq'")]
    pub metric: String,
    #[napi(ts_type = "'b1' | 'f32' | 'f16' | 'i8'")]
    pub dtype: String,
    /// Of a vector as it is given.
    pub bytes: u32,
    pub key_words: u32,
    pub multi: bool,
}

impl TryFrom<IndexSettings> for Settings {
    type Error = Error;

    fn try_from(
        IndexSettings { metric, dtype, bytes, key_words, multi }: IndexSettings,
    ) -> Result<Self> {
        let known = Metric::ALL.iter().find(|known| (known.1, known.2) == (&metric, &dtype));
        let &(metric, ..) = known.ok_or_else(|| failure("no such metric"))?;
        Ok(Self { metric, bytes: bytes as usize, key_words: key_words as usize, multi })
    }
}

#[napi(object)]
#[derive(Clone, Copy)]
pub struct IndexGraph {
    pub connectivity: u32,
    pub expansion_add: u32,
    pub expansion_search: u32,
}

impl From<IndexGraph> for GraphSettings {
    fn from(graph: IndexGraph) -> Self {
        Self {
            connectivity: graph.connectivity as usize,
            expansion_add: graph.expansion_add as usize,
            expansion_search: graph.expansion_search as usize,
        }
    }
}

impl From<GraphSettings> for IndexGraph {
    fn from(graph: GraphSettings) -> Self {
        Self {
            connectivity: graph.connectivity as u32,
            expansion_add: graph.expansion_add as u32,
            expansion_search: graph.expansion_search as u32,
        }
    }
}

#[napi(object, object_to_js = false)]
pub struct FolderSettings {
    /// For a new folder.
    pub settings: Option<IndexSettings>,
    pub shard_size: Option<f64>,
    pub bloom_filter: bool,
    pub read_only: bool,
}

#[napi(object, object_from_js = false)]
#[derive(Clone)]
pub struct IndexStats {
    pub settings: IndexSettings,
    pub graph: Option<IndexGraph>,
    pub format_version: u32,
    pub size: f64,
    pub dirty: f64,
    pub read_only: bool,
    pub bloom_filter: bool,
    pub sealed_shards: f64,
    pub shard_files: f64,
    pub shard_size: f64,
    pub active_vectors: f64,
    pub active_capacity: f64,
    pub active_file_bytes: f64,
    pub tombstones: f64,
    pub heap_bytes: f64,
    pub table_bytes: f64,
}

impl From<Stats> for IndexStats {
    fn from(stats: Stats) -> Self {
        let Settings { metric, bytes, key_words, multi } = stats.settings;
        let (_, metric, dtype) = Metric::ALL[metric.number()];
        Self {
            settings: IndexSettings {
                metric: metric.into(),
                dtype: dtype.into(),
                bytes: bytes as u32,
                key_words: key_words as u32,
                multi,
            },
            graph: stats.graph.map(Into::into),
            format_version: stats.format_version as u32,
            size: stats.size as f64,
            dirty: stats.dirty as f64,
            read_only: stats.is_read_only,
            bloom_filter: stats.has_filter,
            sealed_shards: stats.sealed_shards as f64,
            shard_files: stats.shard_files as f64,
            shard_size: stats.shard_size as f64,
            active_vectors: stats.active_vectors as f64,
            active_capacity: stats.active_capacity as f64,
            active_file_bytes: stats.active_file_bytes as f64,
            tombstones: stats.tombstones as f64,
            heap_bytes: stats.heap_bytes as f64,
            table_bytes: stats.table_bytes as f64,
        }
    }
}
