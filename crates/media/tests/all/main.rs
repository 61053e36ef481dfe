//! The tests are one program, so that the generic code which they share is compiled once.

mod common;
mod damaged;
mod documents;
mod office97;
mod office97_samples;
