//! The gear table in eight lanes. NEON has no gather, and a load into one lane waits for the others.
//!
//! So each of a quad's lanes has a table of whole registers, with the value in that lane and zeros in
//! the rest. A look-up is one load and one OR. The four tables take 16 KiB.

use std::arch::aarch64::*;

use super::vector::Neon;
use crate::arch::generic::chunker::{GearLanes, ROUND};
use crate::arch::generic::{MAX_LANES, Vector};
use crate::tables::GEAR;

/// The bytes of a lane that one scalar load fetches.
const WORD: usize = 8;

#[repr(C, align(64))]
struct Tables([[[u32; 4]; 256]; 4]);

static PADDED_GEAR: Tables = {
    let mut tables = [[[0; 4]; 256]; 4];
    let mut entry = 0;
    while entry < 4 * 256 {
        let (lane, byte) = (entry / 256, entry % 256);
        tables[lane][byte][lane] = GEAR[byte];
        entry += 1;
    }
    Tables(tables)
};

impl GearLanes for Neon {
    #[inline(always)]
    unsafe fn scan_round(
        data: &[u8],
        offsets: &[u32; MAX_LANES],
        state: &mut Self,
        mask: Self,
    ) -> Self {
        let (mut is_running, mut steps_passed) = (mask.splat(u32::MAX), mask.splat(0));
        for start in (0..ROUND as usize).step_by(WORD) {
            let words: [u64; Self::LANES] = std::array::from_fn(|lane| {
                // SAFETY: the word lies within the round, for which the caller vouches.
                unsafe {
                    data.as_ptr().add(offsets[lane] as usize + start).cast::<u64>().read_unaligned()
                }
            });
            for step in 0..WORD {
                for q in 0..2 {
                    // SAFETY: the target has NEON, and each load is of a whole row.
                    unsafe {
                        let [a, b, c, d] = std::array::from_fn(|lane| {
                            let byte = (words[4 * q + lane] >> (8 * step)) as u8;
                            vld1q_u32(PADDED_GEAR.0[lane][usize::from(byte)].as_ptr())
                        });
                        let gear = vorrq_u32(vorrq_u32(a, b), vorrq_u32(c, d));
                        state.0[q] = vsraq_n_u32::<1>(gear, state.0[q]);
                        is_running.0[q] =
                            vandq_u32(is_running.0[q], vtstq_u32(state.0[q], mask.0[q]));
                    }
                }
                // A lane that has not cut is all ones, which is minus one.
                steps_passed = steps_passed.sub(is_running);
            }
        }
        steps_passed
    }
}
