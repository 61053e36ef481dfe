//! Node-API bindings: conversion and scheduling only. The TypeScript facade checks the arguments.
//!
//! JavaScript memory is borrowed only within a synchronous call, and results are copied into
//! buffers that the engine owns, since Electron forbids external ones.

// napi-rs registers no exports in a test build, so they all look unused there.
#![cfg_attr(test, allow(dead_code))]

mod algorithms;
mod assets;
mod asynchronous;
mod batch;
mod cache;
mod convert;
mod copies;
mod draft;
mod feed;
mod hamming;
mod hashing;
mod images;
mod media_file;
mod media_results;
mod media_settings;
#[cfg(target_os = "linux")]
mod memory;
mod pdf;
mod platform;
mod pool;
mod recording;
mod refusal;
mod seal;
mod tdm;
mod text;
mod unique;
mod units;
mod upload;
