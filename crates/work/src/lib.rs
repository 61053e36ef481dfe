//! What all long work shares: cancelling, progress, threads, and the one choice of CPU level.

#[cfg(target_os = "linux")]
mod allocator;
mod cpu;
mod dispatch;
pub mod pipeline;
mod prefetch;
mod threads;
mod vectorized;
mod work;

#[cfg(target_os = "linux")]
pub use allocator::Allocator;
pub use cpu::CpuLevel;
pub use prefetch::prefetch;
pub use threads::{core_count, in_parallel, lock};
pub use vectorized::vectorized;
pub use work::{Cancelled, Seat, Work};
