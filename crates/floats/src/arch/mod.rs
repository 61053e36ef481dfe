//! `generic` has the loops. Each other file has the few operations that they need, for one kind of CPU.

pub mod all;
#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
mod generic;
#[cfg(target_arch = "aarch64")]
pub mod neon;

/// The entry points of a kernel that keeps the sums of `$rows` rows by `$wide` chunks of queries in registers.
macro_rules! kernel {
    ($(#[$features:meta])? $simd:ident, $rows:literal, $wide:literal) => {
        use super::generic;
        use crate::kernel::TILE_ROWS;
        use crate::space::Row;
        use crate::{Metric, Space};

        $(#[$features])?
        pub fn product(query: &[Chunk<f32>], row: &Row) -> f32 {
            generic::product($simd, query, row)
        }

        $(#[$features])?
        pub fn estimate(metric: Metric, one: &Row, other: &Row) -> f32 {
            generic::estimate($simd, metric, one, other)
        }

        $(#[$features])?
        pub fn products(
            space: &Space,
            rows: &[u64],
            panels: &[Chunk<f32>],
            tile: &mut [[Chunk<f32>; TILE_ROWS]],
            products: &mut [Chunk<f32>],
        ) {
            generic::products::<_, $rows, $wide>($simd, space, rows, panels, tile, products)
        }
    };
}

use kernel;
