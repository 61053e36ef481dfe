use std::sync::OnceLock;

use iscc_kit_hash::{Platform, selftest};
use napi_derive::napi;

static CHOSEN: OnceLock<Platform> = OnceLock::new();

pub fn platform() -> Platform {
    *CHOSEN.get_or_init(Platform::best)
}

/// Caps the kernels of the process; the first call decides. False if no level has that name.
#[napi]
pub fn cap_kernels(level: String) -> bool {
    Platform::capped(&level).map(|capped| CHOSEN.get_or_init(|| capped)).is_some()
}

#[napi]
pub fn kernels_in_use() -> &'static str {
    platform().name()
}

#[napi]
pub fn supported_kernels() -> Vec<&'static str> {
    Platform::supported().into_iter().map(Platform::name).collect()
}

#[napi]
pub fn core_count() -> u32 {
    iscc_kit_hash::core_count() as u32
}

#[napi(catch_unwind)]
pub fn selftest() -> bool {
    selftest::passes(platform())
}
