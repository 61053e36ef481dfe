//! How a crate picks among its kernels, which have the same names in a module for each instruction set.

/// Declares the enum `Instructions` and the macro `dispatch!(instructions, kernel(arguments))`.
/// The modules `all`, `neon`, `avx2` and `avx512` must be in scope, on the targets that have them.
/// Each module for x86 has an `is_supported`, since crates differ in the features that they need.
// rustfmt indents the inner macro further with each run.
#[rustfmt::skip]
#[macro_export]
macro_rules! declare_instructions {
    () => {
        /// Only `within` may make one, which the dispatch relies on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Instructions {
            Portable,
            #[cfg(target_arch = "aarch64")]
            Neon,
            #[cfg(target_arch = "x86_64")]
            Avx2,
            #[cfg(target_arch = "x86_64")]
            Avx512,
        }

        impl Instructions {
            /// The fastest that this CPU can run, and that are no wider than `level`.
            fn within(level: $crate::CpuLevel) -> Self {
                match level {
                    #[cfg(target_arch = "x86_64")]
                    $crate::CpuLevel::Avx512 if avx512::is_supported() => Self::Avx512,
                    #[cfg(target_arch = "x86_64")]
                    $crate::CpuLevel::Avx512 | $crate::CpuLevel::Avx2 if avx2::is_supported() => {
                        Self::Avx2
                    }
                    #[cfg(target_arch = "aarch64")]
                    $crate::CpuLevel::Neon => Self::Neon,
                    _ => Self::Portable,
                }
            }
        }

        macro_rules! dispatch {
            ($instructions:expr, $kernel:ident $arguments:tt) => {
                match $instructions {
                    Instructions::Portable => all::$kernel $arguments,
                    #[cfg(target_arch = "aarch64")]
                    Instructions::Neon => neon::$kernel $arguments,
                    // SAFETY: `within` makes this variant only after detecting the kernel's features.
                    #[cfg(target_arch = "x86_64")]
                    Instructions::Avx2 => unsafe { avx2::$kernel $arguments },
                    // SAFETY: as above.
                    #[cfg(target_arch = "x86_64")]
                    Instructions::Avx512 => unsafe { avx512::$kernel $arguments },
                }
            };
        }
    };
}
