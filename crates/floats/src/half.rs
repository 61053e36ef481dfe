//! Half-precision floats, in a form that the compiler turns into vector instructions.

/// Of a finite value. The bits move to their places, and the product corrects the exponent's bias.
#[inline(always)]
pub fn float_of_half(bits: u16) -> f32 {
    let moved = (i32::from(bits as i16) << 13) as u32 & 0x8fff_ffff;
    f32::from_bits(moved) * f32::from_bits((127 + 112) << 23)
}

/// The nearest, and the even one of two. The value must be within the range of the type.
#[inline(always)]
pub fn half_of_float(value: f32) -> u16 {
    let magnitude = if value.abs() < float_of_half(0x400) {
        // The last bit of a float near one half is worth as much as that of a subnormal half.
        (value.abs() + 0.5).to_bits() - 0.5f32.to_bits()
    } else {
        let bits = value.abs().to_bits() - (112 << 23);
        (bits + 0xfff + (bits >> 13 & 1)) >> 13
    };
    (value.to_bits() >> 16 & 0x8000 | magnitude) as u16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_finite_half_has_its_value_and_takes_those_nearest_to_it() {
        for bits in 0..0x7bff {
            let (exponent, fraction) = (i32::from(bits >> 10), f32::from(bits & 0x3ff));
            let whole = if exponent == 0 { fraction } else { 1024.0 + fraction };
            let value = whole * 2f32.powi(exponent.max(1) - 25);
            assert_eq!([float_of_half(bits), float_of_half(bits | 0x8000)], [value, -value]);
            let middle = (value + float_of_half(bits + 1)) / 2.0;
            let rounded = [-value, middle.next_down(), middle, middle.next_up()].map(half_of_float);
            assert_eq!(rounded, [bits | 0x8000, bits, bits + bits % 2, bits + 1]);
        }
    }
}
