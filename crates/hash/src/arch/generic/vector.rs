pub const MAX_LANES: usize = 16;

/// A register of `u32` lanes, in quads of four.
///
/// Making one is unsafe because the CPU must have the implementation's features. A value is proof
/// that it does, so the operations on values are safe.
pub trait Vector: Copy {
    const LANES: usize;
    type Mask: Copy;

    /// # Safety
    /// The CPU must have the features of this vector.
    unsafe fn zero() -> Self;

    fn splat(self, value: u32) -> Self;
    /// Loads the first `LANES` values.
    fn load(self, values: &[u32]) -> Self;
    /// Fills quad `q` with the 16 bytes at `address(q)`.
    ///
    /// # Safety
    /// Those bytes must be readable.
    unsafe fn load_quads(self, address: impl Fn(usize) -> *const u8) -> Self;
    /// Gives each lane the four bytes at `text[starts[lane] + skip]`. `starts` must rise by at most
    /// four a lane, and `text` must go on for 64 bytes after the last start and `skip`.
    fn load_words(self, text: &[u8], starts: &[u32], skip: usize) -> Self;
    /// Stores into the first `LANES` values.
    fn store(self, values: &mut [u32]);
    /// Stores the lanes of `mask` side by side and returns their number. It may overwrite the rest
    /// of the first `LANES` values.
    #[inline(always)]
    fn store_selected(self, mask: Self::Mask, values: &mut [u32]) -> usize {
        let (mut lanes, mut selected) = ([0; MAX_LANES], [0; MAX_LANES]);
        self.store(&mut lanes);
        self.splat(0).replace(mask, self.splat(1)).store(&mut selected);
        lanes.into_iter().zip(selected).take(Self::LANES).fold(0, |count, (value, is_selected)| {
            values[count] = value;
            count + is_selected as usize
        })
    }

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    fn rotate_left(self, bits: u32) -> Self;
    /// Transposes the 4×4 matrix that each quad forms across `rows`.
    fn transpose_quads(rows: [Self; 4]) -> [Self; 4];

    /// The lanes where `self >= other`.
    fn at_least(self, other: Self) -> Self::Mask;
    fn either(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn any(self, mask: Self::Mask) -> bool;
    /// Takes the lanes of `mask` from `other`.
    fn replace(self, mask: Self::Mask, other: Self) -> Self;
}
