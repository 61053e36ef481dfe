mod vector;

back_end!(vector::Avx2, crate::arch::all::scan_chains, ["avx2"]);
