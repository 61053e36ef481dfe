//! Reads and writes TDM reservations (W3C TDMRep) in PDF and EPUB files.
//!
//! A PDF is read lazily, and changed by an incremental update, so neither costs more for a larger file.
//! lopdf gives the objects, the filters and the ciphers. It can only load a file whole, so the
//! cross-reference sections are read and written here.

mod declaration;
mod epub;
mod error;
mod input;
mod opf;
mod pdf;
mod stamp;
mod xml;
mod xmp;

pub use declaration::{Change, Declaration};
pub use error::Error;
pub use stamp::{Options, Outcome, Source, read, stamp, takes_update};
