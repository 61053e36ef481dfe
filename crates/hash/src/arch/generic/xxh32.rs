//! The steps of XXH32 with seed 0, one hash in each lane.

use super::Vector;

const PRIME_1: u32 = 0x9e37_79b1;
const PRIME_2: u32 = 0x85eb_ca77;
const PRIME_3: u32 = 0xc2b2_ae3d;
const PRIME_4: u32 = 0x27d4_eb2f;
const PRIME_5: u32 = 0x1656_67b1;

/// The bytes that one round of the four accumulators takes.
pub const STRIPE: usize = 16;

#[inline(always)]
pub fn initial_accumulators<V: Vector>(v: V) -> [V; 4] {
    [
        v.splat(PRIME_1.wrapping_add(PRIME_2)),
        v.splat(PRIME_2),
        v.splat(0),
        v.splat(PRIME_1.wrapping_neg()),
    ]
}

#[inline(always)]
pub fn round<V: Vector>(accumulator: V, word: V) -> V {
    absorb(accumulator, word, PRIME_2, 13, PRIME_1)
}

#[inline(always)]
fn absorb<V: Vector>(hash: V, input: V, input_prime: u32, rotation: u32, prime: u32) -> V {
    hash.add(input.mul(hash.splat(input_prime))).rotate_left(rotation).mul(hash.splat(prime))
}

/// Ends the hashes of inputs of `length` bytes. `tail` is the four words after the last stripe.
#[inline(always)]
pub fn finish<V: Vector>(accumulators: [V; 4], tail: [V; 4], length: V) -> V {
    let v = length;
    let [a, b, c, d] = accumulators;
    let merged =
        a.rotate_left(1).add(b.rotate_left(7)).add(c.rotate_left(12).add(d.rotate_left(18)));
    let has_stripe = length.at_least(v.splat(STRIPE as u32));
    let mut hash = v.splat(PRIME_5).replace(has_stripe, merged).add(length);

    let tail_length = length.and(v.splat(STRIPE as u32 - 1));
    let mut last_word = tail[0];
    for index in 0..3 {
        let has_word = tail_length.at_least(v.splat(4 * (index as u32 + 1)));
        hash = hash.replace(has_word, absorb(hash, tail[index], PRIME_3, 17, PRIME_4));
        last_word = last_word.replace(has_word, tail[index + 1]);
    }
    let odd_bytes = length.and(v.splat(3));
    for index in 0..3 {
        let has_byte = odd_bytes.at_least(v.splat(index + 1));
        let byte = last_word.shift_right(8 * index).and(v.splat(0xff));
        hash = hash.replace(has_byte, absorb(hash, byte, PRIME_5, 11, PRIME_1));
    }

    hash = hash.xor(hash.shift_right(15)).mul(v.splat(PRIME_2));
    hash = hash.xor(hash.shift_right(13)).mul(v.splat(PRIME_3));
    hash.xor(hash.shift_right(16))
}
