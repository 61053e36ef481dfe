//! The part of sealing that grows with the file.
//!
//! A sealed file is its original with a few bytes put in, and the other way round. Either is a list of
//! [`Piece`]s of the one that is on disk, so it can be hashed or written in constant memory.

mod fingerprint;
mod pieces;

pub use fingerprint::{Fingerprint, fingerprint};
pub use pieces::{Piece, copy, read_range};
