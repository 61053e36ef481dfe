//! An HNSW graph over points whose distance the caller measures. The crate `usearch` builds and
//! walks it.
//!
//! A point is a few bytes, such as a short vector or the number of a long one. Its node is numbered
//! by the order in which it was added.

mod graph;
mod measure;
mod seats;
mod soundness;
#[cfg(test)]
mod tests;

pub use graph::{Graph, GraphError, MAX_CONNECTIVITY};
pub use measure::Measure;
