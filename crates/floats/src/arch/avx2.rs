//! A chunk is two registers.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::generic::Simd;
use crate::space::Chunk;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
}

super::kernel!(
    #[target_feature(enable = "avx2,fma,f16c")]
    Avx2,
    6,
    1
);

/// Only the entry points make one.
#[derive(Clone, Copy)]
struct Avx2;

impl Simd for Avx2 {
    type Lanes = [__m256; 2];

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { [_mm256_set1_ps(value); 2] }
    }

    #[inline(always)]
    fn load(self, values: &Chunk<f32>) -> Self::Lanes {
        cast(*values)
    }

    #[inline(always)]
    fn load_halves(self, values: &Chunk<u16>) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let [low, high] = cast(*values);
            [_mm256_cvtph_ps(low), _mm256_cvtph_ps(high)]
        }
    }

    #[inline(always)]
    fn load_bytes(self, values: &Chunk<i8>) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let [low, high] = cast(*values);
            [
                _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_cvtsi64_si128(low))),
                _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_cvtsi64_si128(high))),
            ]
        }
    }

    #[inline(always)]
    fn store(self, lanes: Self::Lanes) -> Chunk<f32> {
        cast(lanes)
    }

    #[inline(always)]
    fn mul_add(self, a: Self::Lanes, b: Self::Lanes, c: Self::Lanes) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { [_mm256_fmadd_ps(a[0], b[0], c[0]), _mm256_fmadd_ps(a[1], b[1], c[1])] }
    }

    #[inline(always)]
    fn add(self, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { [_mm256_add_ps(a[0], b[0]), _mm256_add_ps(a[1], b[1])] }
    }

    #[inline(always)]
    fn sum(self, lanes: Self::Lanes) -> f32 {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let [low, high] = cast(_mm256_add_ps(lanes[0], lanes[1]));
            let [a, b, c, d]: [f32; 4] = cast(_mm_add_ps(low, high));
            (a + c) + (b + d)
        }
    }
}
