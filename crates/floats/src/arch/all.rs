//! Plain arrays, which the compiler puts into the vector registers that every CPU of the target has.

use super::generic::Simd;
use crate::half::float_of_half;
use crate::space::{CHUNK, Chunk, widened};

pub const PANEL_WIDTH: usize = CHUNK;

super::kernel!(Portable, 2, 1);

#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    type Lanes = Chunk<f32>;

    #[inline(always)]
    fn splat(self, value: f32) -> Self::Lanes {
        [value; CHUNK]
    }

    #[inline(always)]
    fn load(self, values: &Chunk<f32>) -> Self::Lanes {
        *values
    }

    #[inline(always)]
    fn load_halves(self, values: &Chunk<u16>) -> Self::Lanes {
        widened(values, float_of_half)
    }

    #[inline(always)]
    fn load_bytes(self, values: &Chunk<i8>) -> Self::Lanes {
        widened(values, f32::from)
    }

    #[inline(always)]
    fn store(self, lanes: Self::Lanes) -> Chunk<f32> {
        lanes
    }

    #[inline(always)]
    fn mul_add(self, mut a: Self::Lanes, b: Self::Lanes, c: Self::Lanes) -> Self::Lanes {
        a.iter_mut().zip(b).for_each(|(a, b)| *a *= b);
        self.add(a, c)
    }

    #[inline(always)]
    fn add(self, mut a: Self::Lanes, b: Self::Lanes) -> Self::Lanes {
        a.iter_mut().zip(b).for_each(|(a, b)| *a += b);
        a
    }

    #[inline(always)]
    fn sum(self, lanes: Self::Lanes) -> f32 {
        lanes.iter().sum()
    }
}
