//! Lets the compiler use AVX2 for a loop, where the CPU has it. The baseline of x86-64 cannot
//! multiply 32-bit lanes; that of arm64 can.

/// `work` must be `#[inline(always)]`, to be compiled both ways.
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the CPU has AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}
