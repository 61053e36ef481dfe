//! From a decoded picture to the 32×32 gray pixels of its Image-Code, to its views and to its
//! thumbnail. It knows no file format. Every step rounds as Pillow does, since iscc-sdk uses it.

pub mod colour;
mod decoded;
mod orientation;
mod reduce;
mod resize;
mod shrink;
mod thumbnail;
mod trim;
mod views;

pub use decoded::Decoded;
pub use orientation::upright;
pub use reduce::{Extras, Reduced, reduce};
pub use resize::SIDE;
pub use thumbnail::thumbnail_of_pixels;
pub use trim::Trim;
pub use views::View;
