//! Gives a new file the owner, the permissions and the attributes of the one that it replaces.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::{create, inherit};
#[cfg(windows)]
pub use windows::{create, inherit};
