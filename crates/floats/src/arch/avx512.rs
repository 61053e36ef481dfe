//! A chunk is one register.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::generic::Simd;
use crate::space::{CHUNK, Chunk};

pub const PANEL_WIDTH: usize = 2 * CHUNK;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw")
}

super::kernel!(
    #[target_feature(enable = "avx512f,avx512bw")]
    Avx512,
    12,
    2
);

/// Only the entry points make one.
#[derive(Clone, Copy)]
struct Avx512;

impl Simd for Avx512 {
    type Lanes = __m512;

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_set1_ps(value) }
    }

    #[inline(always)]
    fn load(self, values: &Chunk<f32>) -> Self::Lanes {
        cast(*values)
    }

    #[inline(always)]
    fn load_halves(self, values: &Chunk<u16>) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_cvtph_ps(cast(*values)) }
    }

    #[inline(always)]
    fn load_bytes(self, values: &Chunk<i8>) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(cast(*values))) }
    }

    #[inline(always)]
    fn store(self, lanes: Self::Lanes) -> Chunk<f32> {
        cast(lanes)
    }

    #[inline(always)]
    fn mul_add(self, a: Self::Lanes, b: Self::Lanes, c: Self::Lanes) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_fmadd_ps(a, b, c) }
    }

    #[inline(always)]
    fn add(self, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_add_ps(a, b) }
    }

    #[inline(always)]
    fn sum(self, lanes: Self::Lanes) -> f32 {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { _mm512_reduce_add_ps(lanes) }
    }
}
