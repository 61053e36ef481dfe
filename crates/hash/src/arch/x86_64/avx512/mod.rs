//! Needs VBMI (Ice Lake, Zen 4 and later). Older AVX-512 CPUs run the AVX2 kernels.

mod chunker;
mod vector;

back_end!(vector::Avx512, ["avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "popcnt"]);
