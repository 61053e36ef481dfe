//! Turns files into the features that Content-Codes are computed from, as iscc-sdk does.

mod bytes;
pub mod document;
mod encoding;
mod error;
mod findings;
pub mod image;
mod metadata;
pub mod pdf;
mod sniff;
mod source;
pub mod video;
mod xml;
mod xmp;

pub use encoding::{Encoding, encoding_named};
pub use error::Error;
pub use findings::Findings;
pub use metadata::Metadata;
pub use sniff::{Format, Kind, sniff};
pub use source::{Source, read_whole};
