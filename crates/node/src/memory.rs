//! Gives freed memory back to Linux, so that a server that runs for long does not grow.

use iscc_kit_work::Allocator;

#[global_allocator]
pub static ALLOCATOR: Allocator = Allocator::new();

/// glibc keeps the freed pages between small buffers, apart for each of its arenas, and tasks move
/// from one arena to another. This releases those pages, but no more than once in ten seconds.
#[cfg(target_env = "gnu")]
pub fn trim_now_and_then() {
    use std::sync::Mutex;
    use std::time::{Duration, Instant};

    const INTERVAL: Duration = Duration::from_secs(10);
    static LAST: Mutex<Option<Instant>> = Mutex::new(None);

    // SAFETY: this is glibc's signature, and any thread may call it at any time.
    unsafe extern "C" {
        safe fn malloc_trim(padding: usize) -> std::ffi::c_int;
    }

    let Ok(mut last) = LAST.try_lock() else { return };
    if last.get_or_insert_with(Instant::now).elapsed() >= INTERVAL {
        malloc_trim(0);
        *last = Some(Instant::now());
    }
}
