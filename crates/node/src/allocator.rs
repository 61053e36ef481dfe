//! Asks Linux for huge pages under large buffers. With small ones, a fifth of the time for a photo
//! goes to page faults.

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;
/// A smaller buffer would seldom hold a whole huge page.
const MIN_SIZE: usize = 2 * HUGE_PAGE + 1;

struct WithHugePages;

#[global_allocator]
static ALLOCATOR: WithHugePages = WithHugePages;

fn advised(buffer: *mut u8, size: usize) -> *mut u8 {
    if size >= MIN_SIZE && !buffer.is_null() {
        let skipped = buffer.addr().wrapping_neg() % HUGE_PAGE;
        let length = (size - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies within the buffer, and this advice changes no content. If the
        // system refuses it, the pages stay small.
        unsafe { libc::madvise(buffer.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
    buffer
}

// SAFETY: each call goes to the system's allocator unchanged, and returns its result.
unsafe impl GlobalAlloc for WithHugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, buffer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.realloc(buffer, layout, size) }
    }

    unsafe fn dealloc(&self, buffer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(buffer, layout) }
    }
}
