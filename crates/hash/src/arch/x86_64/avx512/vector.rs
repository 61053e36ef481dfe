use std::arch::x86_64::*;

use crate::arch::generic::Vector;

#[derive(Clone, Copy)]
pub struct Avx512(pub __m512i);

impl Vector for Avx512 {
    const LANES: usize = 16;
    type Mask = __mmask16;

    binary_operations! {
        add => _mm512_add_epi32,
        sub => _mm512_sub_epi32,
        mul => _mm512_mullo_epi32,
        min => _mm512_min_epu32,
        and => _mm512_and_si512,
        xor => _mm512_xor_si512,
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller vouches for the CPU features.
        Self(unsafe { _mm512_setzero_si512() })
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm512_set1_epi32(value as i32) })
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> Self {
        // SAFETY: `self` proves the CPU features, and slicing checks the length.
        Self(unsafe { _mm512_loadu_si512(values[..Self::LANES].as_ptr().cast()) })
    }

    #[inline(always)]
    unsafe fn load_quads(self, address: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: `self` proves the CPU features, and the caller vouches for the addresses.
        unsafe {
            let low = _mm256_loadu2_m128i(address(1).cast(), address(0).cast());
            let high = _mm256_loadu2_m128i(address(3).cast(), address(2).cast());
            Self(_mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high))
        }
    }

    #[inline(always)]
    fn load_words(self, text: &[u8], starts: &[u32], skip: usize) -> Self {
        let bytes = &text[starts[0] as usize + skip..][..64];
        let within = self.load(starts).sub(self.splat(starts[0]));
        let picks = within.mul(self.splat(0x0101_0101)).add(self.splat(0x0302_0100));
        // SAFETY: `self` proves the CPU features, and `bytes` has the length of a register.
        Self(unsafe { _mm512_permutexvar_epi8(picks.0, _mm512_loadu_si512(bytes.as_ptr().cast())) })
    }

    #[inline(always)]
    fn store(self, values: &mut [u32]) {
        // SAFETY: `self` proves the CPU features, and slicing checks the length.
        unsafe { _mm512_storeu_si512(values[..Self::LANES].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn store_selected(self, mask: __mmask16, values: &mut [u32]) -> usize {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm512_maskz_compress_epi32(mask, self.0) }).store(values);
        mask.count_ones() as usize
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm512_srlv_epi32(self.0, self.splat(bits).0) })
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm512_rolv_epi32(self.0, self.splat(bits).0) })
    }

    #[inline(always)]
    fn transpose_quads([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        // SAFETY: the rows prove the CPU features.
        unsafe {
            let (ab_low, ab_high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
            let (cd_low, cd_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
            [
                Self(_mm512_unpacklo_epi64(ab_low, cd_low)),
                Self(_mm512_unpackhi_epi64(ab_low, cd_low)),
                Self(_mm512_unpacklo_epi64(ab_high, cd_high)),
                Self(_mm512_unpackhi_epi64(ab_high, cd_high)),
            ]
        }
    }

    #[inline(always)]
    fn at_least(self, other: Self) -> __mmask16 {
        // SAFETY: `self` proves the CPU features.
        unsafe { _mm512_cmpge_epu32_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn either(self, a: Self::Mask, b: Self::Mask) -> Self::Mask {
        a | b
    }

    #[inline(always)]
    fn any(self, mask: __mmask16) -> bool {
        mask != 0
    }

    #[inline(always)]
    fn replace(self, mask: __mmask16, other: Self) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm512_mask_mov_epi32(self.0, mask, other.0) })
    }
}
