//! The scan's kernels: written once in `generic`, over the registers that each back end provides.

/// Defines a back end's kernels from an expression for its register, with any attributes.
macro_rules! kernels {
    ($register:expr $(, #[$attribute:meta])*) => {
        mod kernels {
            use std::ops::Range;

            use $crate::arch::generic::{slices, words};
            use $crate::query_word::QueryWord;
            use $crate::sieve::Sieve;
            use $crate::slices::{Block, Line, Sum, Threshold};
            use $crate::words::Words;

            #[allow(unused_imports, reason = "the portable register needs no name")]
            use super::*;

            $(#[$attribute])*
            pub fn find(
                planes: &[Words],
                rows: Range<usize>,
                query: &[QueryWord],
                limit: u32,
                found: &mut Vec<u32>,
            ) {
                words::find($register, planes, rows, query, limit, found);
            }

            $(#[$attribute])*
            pub fn add_up(
                block: &Block,
                tiles: Range<usize>,
                stage: &(Sum, Threshold),
                totals: &mut [Line],
                passed: &mut Vec<usize>,
            ) {
                slices::add_up($register, block, tiles, stage, totals, passed);
            }

            $(#[$attribute])*
            pub fn near_rows(stage: &(Sum, Threshold), totals: &[Line]) -> Line {
                slices::near_rows($register, stage, totals)
            }

            $(#[$attribute])*
            pub fn first_passed(
                copies: &mut slices::Copies,
                sieves: &[Sieve],
                upcoming: &mut slices::Upcoming,
            ) -> Option<usize> {
                slices::first_passed($register, copies, sieves, upcoming)
            }
        }
        pub use self::kernels::*;
    };
}

#[cfg(target_arch = "aarch64")]
pub mod aarch64;
pub mod all;
mod generic;
#[cfg(target_arch = "x86_64")]
pub mod x86_64;

pub use iscc_kit_work::prefetch;

pub use self::generic::slices::{Copies, Upcoming};
