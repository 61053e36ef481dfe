//! Exact search among bit vectors by Hamming distance.
//!
//! Every index keeps its vectors as `Codes`, and asks `search` for the nearest. That scans them, or
//! probes their hash tables where this is cheaper. Results depend on neither, nor on the [`Kernel`]
//! or the number of threads.
//!
//! An index in a folder may instead have `whole` rows, for floats and for other distances of bits.
//! It may also keep `links`, which are graphs that find most of the nearest in less time.

mod arch;
mod bloom;
mod codes;
mod error;
mod index;
mod kernel;
mod links;
mod lsh;
mod matrix;
mod multi_index;
mod nearest;
mod query_word;
mod reader;
mod scan;
mod search;
mod sieve;
mod slices;
mod store;
mod sweep;
mod tables;
mod vectors;
mod whole;
mod words;

pub use bloom::ScalableBloomFilter;
pub use error::{Error, quoted};
pub use index::{FolderOptions, Index, OnExisting, Stats};
pub use kernel::Kernel;
pub use links::GraphSettings;
pub use lsh::Lsh;
pub use matrix::distance_matrix;
pub use multi_index::MultiIndex;
pub use nearest::Neighbour;
pub use search::{Request, Snapshot};
pub use store::{Origin, write_durably};
pub use tables::limit_table_memory;
pub use vectors::{Key, Metric, Settings, Vectors};

/// What a crate needs that scans codes in a way of its own.
pub mod scanning {
    pub use crate::codes::Codes;
    pub use crate::query_word::QueryWord;
    pub use crate::reader::Reader;
    pub use crate::search::thread_count;
    pub use crate::sieve::telling_words;
    pub use crate::slices::{LARGE_ROWS, TILE_ROWS};
    pub use crate::sweep::{Hit, Sweep};
    pub use crate::vectors::{bytes_of, words_of};
    pub use crate::words::Words;
}
