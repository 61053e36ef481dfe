//! The tests are one program, so that the generic code which they share is compiled once.

mod mend;
mod tree;
mod xmp;
