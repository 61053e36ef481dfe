//! Storage of float vectors, and exact search among them.
//!
//! A [`Kernel`] only estimates, in 32-bit floats. Each distance that is reported is then computed
//! again in 64 bits and in one fixed order, so results are the same on every CPU.

mod arch;
mod half;
mod kernel;
mod query;
mod scan;
mod space;
#[cfg(test)]
mod tests;

pub use kernel::Kernel;
pub use query::Query;
pub use scan::scan;
pub use space::{Dtype, MAX_DIMENSIONS, Metric, Space};
