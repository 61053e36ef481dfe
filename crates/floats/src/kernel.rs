//! The one place that picks the instructions.

use iscc_kit_work::CpuLevel;

#[cfg(target_arch = "aarch64")]
use crate::arch::neon;
use crate::arch::portable;
#[cfg(target_arch = "x86_64")]
use crate::arch::{avx2, avx512};
use crate::space::{Chunk, Row};
use crate::{Metric, Space};

/// The rows that `products` takes at a time.
pub const TILE_ROWS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

macro_rules! dispatch {
    ($kernel:ident, $name:ident($($argument:ident),+)) => {
        match $kernel.0 {
            Instructions::Portable => portable::$name($($argument),+),
            #[cfg(target_arch = "aarch64")]
            Instructions::Neon => neon::$name($($argument),+),
            // SAFETY: `within` picks it only on a CPU that supports it.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { avx2::$name($($argument),+) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { avx512::$name($($argument),+) },
        }
    };
}

impl Kernel {
    /// The best that this CPU has within `level`.
    pub fn within(level: CpuLevel) -> Self {
        Self(match level {
            #[cfg(target_arch = "x86_64")]
            CpuLevel::Avx512 if avx512::is_supported() => Instructions::Avx512,
            #[cfg(target_arch = "x86_64")]
            CpuLevel::Avx512 | CpuLevel::Avx2 if avx2::is_supported() => Instructions::Avx2,
            #[cfg(target_arch = "aarch64")]
            CpuLevel::Neon => Instructions::Neon,
            _ => Instructions::Portable,
        })
    }

    /// The inner product with the row's values before they are scaled.
    #[inline]
    pub(crate) fn product(self, query: &[Chunk<f32>], row: &Row) -> f32 {
        dispatch!(self, product(query, row))
    }

    /// Rises with the distance. `one` has 32-bit floats, or the type of `other`.
    #[inline]
    pub(crate) fn estimate(self, metric: Metric, one: &Row, other: &Row) -> f32 {
        dispatch!(self, estimate(metric, one, other))
    }

    /// The queries of one panel.
    pub(crate) fn panel_width(self) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => avx512::PANEL_WIDTH,
            _ => portable::PANEL_WIDTH,
        }
    }

    /// `product` for each query of `panels` and each of the first `TILE_ROWS` of `rows`. A panel has
    /// the first value of each of its queries, then the second, and so on. The products of a row lie together.
    pub(crate) fn products(
        self,
        space: &Space,
        rows: &[u64],
        panels: &[Chunk<f32>],
        tile: &mut [[Chunk<f32>; TILE_ROWS]],
        products: &mut [Chunk<f32>],
    ) {
        dispatch!(self, products(space, rows, panels, tile, products))
    }
}
