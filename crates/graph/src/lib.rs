//! An HNSW graph over points whose distance the caller measures. The crate `usearch` builds and
//! walks it.
//!
//! A point is a few bytes, such as a short vector or the number of a long one. The caller numbers
//! the nodes from zero, and leaves no gap in a graph that it saves.

mod graph;
mod measure;
mod order;
mod seats;
mod soundness;
#[cfg(test)]
mod tests;

pub use graph::{Graph, GraphError, MAX_CONNECTIVITY};
pub use measure::Measure;
pub use order::near_ones_together;
