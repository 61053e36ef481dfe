//! The gear table in sixteen lanes: it lies in registers, as four planes of bytes.

use std::arch::x86_64::*;

use super::vector::Avx512;
use crate::arch::generic::chunker::{GearLanes, ROUND};
use crate::arch::generic::{MAX_LANES, Vector};
use crate::tables::GEAR;

/// For each byte of a gear value, its 256 entries in four registers.
// SAFETY: both types are 1024 plain bytes, of which any pattern is valid.
static GEAR_PLANES: [[__m512i; 4]; 4] = unsafe {
    let mut planes = [0u8; 1024];
    let mut entry = 0;
    while entry < planes.len() {
        planes[entry] = GEAR[entry % 256].to_le_bytes()[entry / 256];
        entry += 1;
    }
    std::mem::transmute(planes)
};

impl GearLanes for Avx512 {
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi")]
    unsafe fn scan_round(
        data: &[u8],
        offsets: &[u32; MAX_LANES],
        state: &mut Self,
        mask: Self,
    ) -> Self {
        let v = mask;
        let mut steps_passed = v.splat(0);
        let mut uncut = u16::MAX;
        for skip in (0..ROUND as usize).step_by(16) {
            let mut rows = [v.0; 4];
            for (row, bytes) in rows.iter_mut().enumerate() {
                // SAFETY: these 16 bytes lie within the round that the caller vouches for.
                *bytes = unsafe {
                    v.load_quads(|q| data.as_ptr().add(offsets[4 * q + row] as usize + skip)).0
                };
            }
            // The first interleave orders the bytes by step, then lane. The second joins the planes.
            for four_steps in interleave_bytes(rows) {
                for gear in interleave_bytes(look_up_planes(four_steps)) {
                    *state = state.shift_right(1).add(Avx512(gear));
                    uncut = _mm512_mask_test_epi32_mask(uncut, state.0, mask.0);
                    steps_passed = steps_passed.replace(uncut, steps_passed.add(v.splat(1)));
                }
            }
        }
        steps_passed
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up_planes(bytes: __m512i) -> [__m512i; 4] {
    let upper_half = _mm512_movepi8_mask(bytes);
    let mut planes = [bytes; 4];
    for (plane, table) in planes.iter_mut().zip(&GEAR_PLANES) {
        let lower = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let upper = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        *plane = _mm512_mask_mov_epi8(lower, upper_half, upper);
    }
    planes
}

/// Within each quad: `a₀ b₀ c₀ d₀ a₁ b₁ …`, running on through the four results.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn interleave_bytes([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    let (ab_low, ab_high) = (_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b));
    let (cd_low, cd_high) = (_mm512_unpacklo_epi8(c, d), _mm512_unpackhi_epi8(c, d));
    [
        _mm512_unpacklo_epi16(ab_low, cd_low),
        _mm512_unpackhi_epi16(ab_low, cd_low),
        _mm512_unpacklo_epi16(ab_high, cd_high),
        _mm512_unpackhi_epi16(ab_high, cd_high),
    ]
}
