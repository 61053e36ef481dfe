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
mod parameters;
mod platform;
pub mod selftest;
mod tables;
pub mod text;

pub use dct::{dct, image_digest};
pub use error::Error;
pub use hasher::{Digests, Hasher, Units};
pub use input::{FileQueue, hash_concatenated, hash_file, hash_stdin};
pub use minhash::MinHash;
pub use parameters::BLOCK_SIZE;
pub use platform::Platform;
