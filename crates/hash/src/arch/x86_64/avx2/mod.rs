mod chunker;
mod vector;

back_end!(vector::Avx2, ["avx2"]);
