//! Sixteen chunkers in the lanes of one register, each starting in its own part of the input.
//!
//! A lane runs the standard's algorithm, with its own position, so its cuts are exact for its
//! start. All lanes advance in rounds of 64 bytes. The strict and loose zones are whole numbers of
//! rounds, and a lane that cuts sits out the rest of the round.

use std::arch::x86_64::*;

use super::vector::Avx512;
use crate::arch::generic::Vector;
use crate::chunker::{Chain, STANDARD};
use crate::tables::GEAR;

const LANES: usize = Avx512::LANES;
const ROUND: u32 = 64;
/// Below this, joining sixteen chains costs more than one scalar scan.
const MIN_INPUT: usize = 64 * 1024;
/// How far each lane runs into the next one's part, where their cuts can fall in step.
const OVERLAP: u32 = 1024;

const _: () = assert!(
    ((STANDARD.center_size - STANDARD.min_size) as u32).is_multiple_of(ROUND)
        && ((STANDARD.max_size - STANDARD.min_size) as u32).is_multiple_of(ROUND)
);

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

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,popcnt")]
pub fn scan_chains(data: &[u8]) -> Vec<Chain> {
    // A logged cut shares 32 bits with the number of its lane.
    if data.len() < MIN_INPUT || data.len() > u32::MAX as usize / LANES {
        return Vec::new();
    }
    let v = super::vector();
    let part = (data.len() / LANES) as u32;
    let lane_numbers = v.load(&std::array::from_fn::<u32, LANES, _>(|lane| lane as u32));
    let last_round = v.splat(data.len() as u32 - ROUND);
    let min_size = v.splat(STANDARD.min_size as u32);

    let mut chunk_start = lane_numbers.mul(v.splat(part));
    let goal = chunk_start.add(v.splat(part + OVERLAP)).min(last_round);
    let mut position = chunk_start.add(min_size);
    let mut state = v.splat(0);
    let mut log = vec![0; data.len() / 512];
    let mut logged = 0;

    while position.at_least(goal) != u16::MAX {
        let in_bounds = last_round.at_least(position);
        let mut offsets = [0; LANES];
        position.min(last_round).store(&mut offsets);
        let loose = position.sub(chunk_start).at_least(v.splat(STANDARD.center_size as u32));
        let mask = v.splat(STANDARD.strict_mask).replace(loose, v.splat(STANDARD.loose_mask));

        // SAFETY: no offset is past `last_round`.
        let (steps_passed, uncut) = unsafe { scan_round(data, &offsets, &mut state, mask) };

        let end = position.add(steps_passed.add(v.splat(1)).min(v.splat(ROUND)));
        let full = end.sub(chunk_start).at_least(v.splat(STANDARD.max_size as u32));
        let cut = (!uncut | full) & in_bounds;
        position = position.replace(in_bounds, end).replace(cut, end.add(min_size));
        chunk_start = chunk_start.replace(cut, end);
        state = state.replace(cut, v.splat(0));

        if logged + LANES > log.len() {
            log.resize(2 * log.len(), 0);
        }
        let entries = end.mul(v.splat(LANES as u32)).add(lane_numbers);
        Avx512(_mm512_maskz_compress_epi32(cut, entries.0)).store(&mut log[logged..]);
        logged += cut.count_ones() as usize;
    }

    let mut chains: Vec<Chain> = (0..LANES as u32)
        .map(|lane| {
            let mut chain = Chain::with_capacity(2 * logged / LANES);
            chain.push(lane * part);
            chain
        })
        .collect();
    for entry in &log[..logged] {
        chains[*entry as usize % LANES].push(entry / LANES as u32);
    }
    chains
}

/// Rolls each lane over the round at its offset. Returns how many steps each passed without a cut,
/// and the lanes that passed them all.
///
/// # Safety
/// `data` must hold a whole round at each offset.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi")]
unsafe fn scan_round(
    data: &[u8],
    offsets: &[u32; LANES],
    state: &mut Avx512,
    mask: Avx512,
) -> (Avx512, __mmask16) {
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
    (steps_passed, uncut)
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
