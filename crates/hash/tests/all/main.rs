//! The tests are one program, so that the generic code which they share is compiled once.

mod bytes;
mod files;
mod support;
mod text;
