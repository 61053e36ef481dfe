//! The gear table in eight lanes, without gathers, which are slow on AMD and on patched Intel CPUs.
//!
//! Each value lies between zeros. A load that begins `lane` places before it holds the value in that
//! lane and nothing else, so a look-up is one OR from memory.

use std::arch::x86_64::*;

use super::vector::Avx2;
use crate::arch::generic::chunker::{GearLanes, ROUND};
use crate::arch::generic::{MAX_LANES, Vector};
use crate::tables::GEAR;

const LANES: usize = Avx2::LANES;
/// Loads are what limits the scan, so one fetches the 16-bit row offsets of two steps.
const PAIRS: usize = ROUND as usize / 2;

/// One cache line, so that no load straddles two.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Row([u32; 2 * LANES]);

const ROW_SHIFT: i32 = size_of::<Row>().ilog2() as i32;

static PADDED_GEAR: [Row; 256] = {
    let mut rows = [Row([0; 2 * LANES]); 256];
    let mut byte = 0;
    while byte < rows.len() {
        rows[byte].0[LANES] = GEAR[byte];
        byte += 1;
    }
    rows
};

impl GearLanes for Avx2 {
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn scan_round(
        data: &[u8],
        offsets: &[u32; MAX_LANES],
        state: &mut Self,
        mask: Self,
    ) -> Self {
        // SAFETY: the caller vouches for the offsets.
        let rows = unsafe { row_offsets(data, offsets) };
        let table = PADDED_GEAR.as_ptr().cast::<u32>();
        let zero = _mm256_setzero_si256();
        let (mut has_cut, mut steps_passed) = (zero, mask.splat(ROUND));
        for pair in 0..PAIRS {
            let mut gears = [zero; 2];
            for (lane, rows) in rows.iter().enumerate() {
                for (gear, row) in gears.iter_mut().zip([rows[pair] & 0xffff, rows[pair] >> 16]) {
                    // SAFETY: `row` is the offset of a row, and eight values from `LANES - lane`
                    // lie within its sixteen.
                    let value = unsafe {
                        _mm256_loadu_si256(table.add(LANES - lane).byte_add(row as usize).cast())
                    };
                    *gear = _mm256_or_si256(*gear, value);
                }
            }
            for gear in gears {
                *state = state.shift_right(1).add(Avx2(gear));
                has_cut = _mm256_or_si256(has_cut, _mm256_cmpeq_epi32(state.and(mask).0, zero));
                // A lane that has cut is all ones, which is minus one.
                steps_passed = steps_passed.add(Avx2(has_cut));
            }
        }
        steps_passed
    }
}

/// Where in the table the row of each byte of the round begins.
///
/// # Safety
/// `data` must hold a whole round at each offset.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn row_offsets(data: &[u8], offsets: &[u32; MAX_LANES]) -> [[u32; PAIRS]; LANES] {
    let mut rows = [[0; PAIRS]; LANES];
    for (rows, &offset) in rows.iter_mut().zip(offsets) {
        for (index, rows) in rows.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            // SAFETY: the 16 bytes lie within the round, and `rows` has the size of a register.
            unsafe {
                let bytes = _mm_loadu_si128(data.as_ptr().add(offset as usize + 16 * index).cast());
                let scaled = _mm256_slli_epi16::<ROW_SHIFT>(_mm256_cvtepu8_epi16(bytes));
                _mm256_storeu_si256(rows.as_mut_ptr().cast(), scaled);
            }
        }
    }
    rows
}
