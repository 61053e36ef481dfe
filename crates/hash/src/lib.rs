//! The parts of ISO 24138 whose cost grows with the input, on SIMD kernels and all cores.
//!
//! Results are raw digests. They depend on neither the [`Platform`] nor the number of threads.

mod arch;
pub mod chunker;
mod data;
mod dct;
mod error;
mod hasher;
mod input;
mod instance;
pub mod meta;
mod minhash;
mod pipeline;
mod platform;
pub mod selftest;
mod tables;
pub mod text;
mod work;

pub use dct::dct;
pub use error::Error;
pub use hasher::{BLOCK_SIZE, Digests, Hasher, Units};
pub use input::{FileQueue, hash_concatenated, hash_file, hash_stdin, open_file, read_at};
pub use minhash::MinHash;
pub use platform::Platform;
pub use work::{Work, core_count};
