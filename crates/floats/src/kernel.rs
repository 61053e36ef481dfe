//! The one place that picks the instructions.

use iscc_kit_work::CpuLevel;

use crate::arch::all;
#[cfg(target_arch = "aarch64")]
use crate::arch::neon;
#[cfg(target_arch = "x86_64")]
use crate::arch::{avx2, avx512};
use crate::space::{Chunk, Row};
use crate::{Metric, Space};

/// The rows that `products` takes at a time.
pub const TILE_ROWS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

iscc_kit_work::declare_instructions!();

impl Kernel {
    /// The best that this CPU has within `level`.
    pub fn within(level: CpuLevel) -> Self {
        Self(Instructions::within(level))
    }

    /// The inner product with the row's values before they are scaled.
    #[inline]
    pub(crate) fn product(self, query: &[Chunk<f32>], row: &Row) -> f32 {
        dispatch!(self.0, product(query, row))
    }

    /// Rises with the distance. `one` has 32-bit floats, or the type of `other`.
    #[inline]
    pub(crate) fn estimate(self, metric: Metric, one: &Row, other: &Row) -> f32 {
        dispatch!(self.0, estimate(metric, one, other))
    }

    /// The queries of one panel.
    pub(crate) fn panel_width(self) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => avx512::PANEL_WIDTH,
            _ => all::PANEL_WIDTH,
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
        dispatch!(self.0, products(space, rows, panels, tile, products))
    }
}
