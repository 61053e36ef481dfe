//! Node-API bindings: conversion and scheduling only. The TypeScript facade checks the arguments.
//!
//! JavaScript memory is borrowed only within a synchronous call, and results are copied into
//! buffers that the engine owns, since Electron forbids external ones.

mod algorithms;
mod asynchronous;
mod batch;
mod convert;
mod feed;
mod flake;
mod hashing;
mod platform;
mod pool;
mod text;
mod units;
