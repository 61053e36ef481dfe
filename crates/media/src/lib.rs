//! Turns files into the features that Content-Codes are computed from, as iscc-sdk does.

pub mod audio;
mod error;
pub mod image;
pub mod video;

pub use error::Error;
