use std::arch::aarch64::*;

use crate::arch::generic::Vector;

/// Two registers, so that one works while the other waits for its last result. A mask is one too.
#[derive(Clone, Copy)]
pub struct Neon(pub [uint32x4_t; 2]);

/// The expression for each of the two quads, whose number is `$q`.
macro_rules! per_quad {
    (|$q:ident| $value:expr) => {
        // SAFETY: the target has NEON. Each use that touches memory says why it may.
        unsafe {
            Neon([
                {
                    let $q = 0;
                    $value
                },
                {
                    let $q = 1;
                    $value
                },
            ])
        }
    };
}

macro_rules! binary_operations {
    ($($name:ident => $intrinsic:ident),+ $(,)?) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            per_quad!(|q| $intrinsic(self.0[q], other.0[q]))
        }
    )+};
}

impl Vector for Neon {
    const LANES: usize = 8;
    type Mask = Self;

    binary_operations! {
        add => vaddq_u32,
        sub => vsubq_u32,
        mul => vmulq_u32,
        min => vminq_u32,
        and => vandq_u32,
        xor => veorq_u32,
        at_least => vcgeq_u32,
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        per_quad!(|_q| vdupq_n_u32(0))
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Self {
        per_quad!(|_q| vdupq_n_u32(value))
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> Self {
        // Slicing checks the length.
        per_quad!(|q| vld1q_u32(values[4 * q..][..4].as_ptr()))
    }

    #[inline(always)]
    unsafe fn load_quads(self, address: impl Fn(usize) -> *const u8) -> Self {
        // The caller vouches for the addresses, and a load of bytes needs no alignment.
        per_quad!(|q| vreinterpretq_u32_u8(vld1q_u8(address(q))))
    }

    #[inline(always)]
    fn load_words(self, text: &[u8], starts: &[u32], skip: usize) -> Self {
        // SAFETY: slicing checks each quad's 16 bytes.
        let bytes =
            unsafe { self.load_quads(|q| text[starts[4 * q] as usize + skip..][..16].as_ptr()) };
        let starts = self.load(starts);
        let within_quad = starts.sub(per_quad!(|q| vdupq_laneq_u32::<0>(starts.0[q])));
        let picks = within_quad.mul(self.splat(0x0101_0101)).add(self.splat(0x0302_0100));
        per_quad!(|q| vreinterpretq_u32_u8(vqtbl1q_u8(
            vreinterpretq_u8_u32(bytes.0[q]),
            vreinterpretq_u8_u32(picks.0[q])
        )))
    }

    #[inline(always)]
    fn store(self, values: &mut [u32]) {
        for (q, quad) in self.0.into_iter().enumerate() {
            // SAFETY: the target has NEON, and slicing checks the length.
            unsafe { vst1q_u32(values[4 * q..][..4].as_mut_ptr(), quad) }
        }
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        per_quad!(|q| vshlq_u32(self.0[q], vdupq_n_s32(-(bits as i32))))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        // An addition, since that and the shift are one instruction.
        per_quad!(|q| vshlq_u32(self.0[q], vdupq_n_s32(bits as i32)))
            .add(self.shift_right(32 - bits))
    }

    #[inline(always)]
    fn transpose_quads([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let low = |x: Self, y: Self| per_quad!(|q| vzip1q_u32(x.0[q], y.0[q]));
        let high = |x: Self, y: Self| per_quad!(|q| vzip2q_u32(x.0[q], y.0[q]));
        let (ac_low, ac_high, bd_low, bd_high) = (low(a, c), high(a, c), low(b, d), high(b, d));
        [low(ac_low, bd_low), high(ac_low, bd_low), low(ac_high, bd_high), high(ac_high, bd_high)]
    }

    #[inline(always)]
    fn either(self, a: Self, b: Self) -> Self {
        per_quad!(|q| vorrq_u32(a.0[q], b.0[q]))
    }

    #[inline(always)]
    fn any(self, Self([low, high]): Self) -> bool {
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_u32(vorrq_u32(low, high)) != 0 }
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        per_quad!(|q| vbslq_u32(mask.0[q], other.0[q], self.0[q]))
    }
}
