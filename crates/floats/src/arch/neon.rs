//! A chunk is four registers.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::generic::Simd;
use crate::half::float_of_half;
use crate::space::{Chunk, widened};

super::kernel!(Neon, 6, 1);

#[derive(Clone, Copy)]
struct Neon;

impl Simd for Neon {
    type Lanes = [float32x4_t; 4];

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Lanes {
        // SAFETY: every arm64 CPU has NEON.
        unsafe { [vdupq_n_f32(value); 4] }
    }

    #[inline(always)]
    fn load(self, values: &Chunk<f32>) -> Self::Lanes {
        cast(*values)
    }

    #[inline(always)]
    fn load_halves(self, values: &Chunk<u16>) -> Self::Lanes {
        cast(widened(values, float_of_half))
    }

    #[inline(always)]
    fn load_bytes(self, values: &Chunk<i8>) -> Self::Lanes {
        cast(widened(values, f32::from))
    }

    #[inline(always)]
    fn store(self, lanes: Self::Lanes) -> Chunk<f32> {
        cast(lanes)
    }

    #[inline(always)]
    fn mul_add(self, a: Self::Lanes, b: Self::Lanes, c: Self::Lanes) -> Self::Lanes {
        // SAFETY: every arm64 CPU has NEON.
        unsafe {
            [
                vfmaq_f32(c[0], a[0], b[0]),
                vfmaq_f32(c[1], a[1], b[1]),
                vfmaq_f32(c[2], a[2], b[2]),
                vfmaq_f32(c[3], a[3], b[3]),
            ]
        }
    }

    #[inline(always)]
    fn add(self, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes {
        // SAFETY: every arm64 CPU has NEON.
        unsafe {
            [
                vaddq_f32(a[0], b[0]),
                vaddq_f32(a[1], b[1]),
                vaddq_f32(a[2], b[2]),
                vaddq_f32(a[3], b[3]),
            ]
        }
    }

    #[inline(always)]
    fn sum(self, lanes: Self::Lanes) -> f32 {
        // SAFETY: every arm64 CPU has NEON.
        unsafe {
            vaddvq_f32(vaddq_f32(vaddq_f32(lanes[0], lanes[1]), vaddq_f32(lanes[2], lanes[3])))
        }
    }
}
