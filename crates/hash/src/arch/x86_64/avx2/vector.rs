use std::arch::x86_64::*;

use crate::arch::generic::Vector;

#[derive(Clone, Copy)]
pub struct Avx2(pub __m256i);

impl Vector for Avx2 {
    const LANES: usize = 8;
    type Mask = __m256i;

    binary_operations! {
        add => _mm256_add_epi32,
        sub => _mm256_sub_epi32,
        mul => _mm256_mullo_epi32,
        min => _mm256_min_epu32,
        and => _mm256_and_si256,
        xor => _mm256_xor_si256,
    }

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller vouches for the CPU features.
        Self(unsafe { _mm256_setzero_si256() })
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm256_set1_epi32(value as i32) })
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> Self {
        // SAFETY: `self` proves the CPU features, and slicing checks the length.
        Self(unsafe { _mm256_loadu_si256(values[..Self::LANES].as_ptr().cast()) })
    }

    #[inline(always)]
    unsafe fn load_quads(self, address: impl Fn(usize) -> *const u8) -> Self {
        // SAFETY: `self` proves the CPU features, and the caller vouches for the addresses.
        Self(unsafe { _mm256_loadu2_m128i(address(1).cast(), address(0).cast()) })
    }

    #[inline(always)]
    fn load_words(self, text: &[u8], starts: &[u32], skip: usize) -> Self {
        // SAFETY: `self` proves the CPU features, and slicing checks each quad's 16 bytes.
        unsafe {
            let bytes = self.load_quads(|q| text[starts[4 * q] as usize + skip..][..16].as_ptr());
            let starts = self.load(starts);
            let within_quad = starts.sub(Self(_mm256_shuffle_epi32::<0>(starts.0)));
            let picks = within_quad.mul(self.splat(0x0101_0101)).add(self.splat(0x0302_0100));
            Self(_mm256_shuffle_epi8(bytes.0, picks.0))
        }
    }

    #[inline(always)]
    fn store(self, values: &mut [u32]) {
        // SAFETY: `self` proves the CPU features, and slicing checks the length.
        unsafe { _mm256_storeu_si256(values[..Self::LANES].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm256_srlv_epi32(self.0, self.splat(bits).0) })
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        let wrapped = self.shift_right(32 - bits);
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm256_or_si256(_mm256_sllv_epi32(self.0, self.splat(bits).0), wrapped.0) })
    }

    #[inline(always)]
    fn transpose_quads([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
        // SAFETY: the rows prove the CPU features.
        unsafe {
            let (ab_low, ab_high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
            let (cd_low, cd_high) = (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
            [
                Self(_mm256_unpacklo_epi64(ab_low, cd_low)),
                Self(_mm256_unpackhi_epi64(ab_low, cd_low)),
                Self(_mm256_unpacklo_epi64(ab_high, cd_high)),
                Self(_mm256_unpackhi_epi64(ab_high, cd_high)),
            ]
        }
    }

    #[inline(always)]
    fn at_least(self, other: Self) -> __m256i {
        // SAFETY: `self` proves the CPU features.
        unsafe { _mm256_cmpeq_epi32(self.min(other).0, other.0) }
    }

    #[inline(always)]
    fn either(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the CPU features.
        unsafe { _mm256_or_si256(a, b) }
    }

    #[inline(always)]
    fn any(self, mask: __m256i) -> bool {
        // SAFETY: `self` proves the CPU features.
        unsafe { _mm256_movemask_epi8(mask) != 0 }
    }

    #[inline(always)]
    fn replace(self, mask: __m256i, other: Self) -> Self {
        // SAFETY: `self` proves the CPU features.
        Self(unsafe { _mm256_blendv_epi8(self.0, other.0, mask) })
    }
}
