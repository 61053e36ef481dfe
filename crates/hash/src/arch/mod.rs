//! Kernels. Each back end exports the same four functions; `platform.rs` says what they do.
//!
//! `generic` holds the algorithms that are written once, for any vector width.

#[cfg(target_arch = "aarch64")]
pub mod aarch64;
pub mod all;
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
mod generic;
#[cfg(target_arch = "x86_64")]
pub mod x86_64;
