//! Turns files into the features that Content-Codes are computed from, as iscc-sdk does.

mod error;
pub mod image;

pub use error::Error;
