//! Maps large buffers itself on Linux, and leaves the others to the C library.
//!
//! glibc keeps freed buffers of up to 32 MiB in the arena of each thread, so a server's memory grows
//! until every arena has decoded a photo. Here, all threads share a few spare buffers. They also get
//! huge pages, since with small ones a fifth of the time for a photo goes to page faults.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::{null_mut, with_exposed_provenance_mut};
use std::sync::Mutex;

use crate::lock;

const MIN_MAPPED: usize = 1 << 20;
/// A smaller buffer would seldom hold a whole huge page.
const MIN_HUGE: usize = (4 << 20) + 1;
const MIN_PAGE: usize = 4096;
const MAX_SPARE: usize = 40 << 20;
const MAX_SPARE_TOTAL: usize = 128 << 20;
const MAX_SPARES: usize = 32;

#[derive(Clone, Copy)]
struct Mapping {
    address: usize,
    size: usize,
}

/// The oldest first.
struct Spares {
    mappings: [Mapping; MAX_SPARES],
    count: usize,
    bytes: usize,
}

impl Spares {
    fn take(&mut self, place: usize) -> Mapping {
        let mapping = self.mappings[place];
        self.mappings.copy_within(place + 1..self.count, place);
        (self.count, self.bytes) = (self.count - 1, self.bytes - mapping.size);
        mapping
    }

    fn shrink_to(&mut self, count: usize, bytes: usize) {
        while self.count > count || self.bytes > bytes {
            // SAFETY: a spare mapping has no other owner.
            unsafe { unmap(self.take(0)) };
        }
    }
}

pub struct Allocator(Mutex<Spares>);

impl Allocator {
    #[allow(clippy::new_without_default, reason = "it is only made for a static")]
    pub const fn new() -> Self {
        Self(Mutex::new(Spares {
            mappings: [Mapping { address: 0, size: 0 }; MAX_SPARES],
            count: 0,
            bytes: 0,
        }))
    }

    /// For when work has paused.
    pub fn release_spares(&self) {
        lock(&self.0).shrink_to(0, 0);
    }

    /// Also whether it is new, and so holds zeros.
    fn obtain(&self, size: usize) -> (*mut u8, bool) {
        let mut spares = lock(&self.0);
        if let Some(place) =
            spares.mappings[..spares.count].iter().rposition(|spare| spare.size == size)
        {
            return (with_exposed_provenance_mut(spares.take(place).address), false);
        }
        // As much goes as comes, so that spares never raise the peak.
        let kept = spares.bytes.saturating_sub(size);
        spares.shrink_to(MAX_SPARES, kept);
        drop(spares);
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: the system picks the address, so nothing that exists is touched.
        (advised(unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) }, size), true)
    }
}

/// Rounded up to one of eight steps between two powers of two, so that similar buffers can be reused.
#[inline]
fn mapped_size(size: usize, layout: Layout) -> Option<usize> {
    (size >= MIN_MAPPED && layout.align() <= MIN_PAGE)
        .then(|| size.next_multiple_of(1 << (size.ilog2() - 3)))
}

fn advised(mapping: *mut libc::c_void, size: usize) -> *mut u8 {
    if mapping == libc::MAP_FAILED {
        return null_mut();
    }
    if size >= MIN_HUGE {
        // SAFETY: this advice changes no content. If the system refuses it, the pages stay small.
        unsafe { libc::madvise(mapping, size, libc::MADV_HUGEPAGE) };
    }
    mapping.cast()
}

/// # Safety
/// Nothing may use the mapping afterwards.
unsafe fn unmap(Mapping { address, size }: Mapping) {
    // SAFETY: the caller gives up the whole mapping.
    unsafe { libc::munmap(with_exposed_provenance_mut(address), size) };
}

// SAFETY: the layout alone decides whether a buffer is mapped and how large its mapping is, so each
// goes back the way that it came. A mapping is aligned to a page, and has one owner at a time.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match mapped_size(layout.size(), layout) {
            Some(size) => self.obtain(size).0,
            // SAFETY: the caller keeps the same contract.
            None => unsafe { System.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some(size) = mapped_size(layout.size(), layout) else {
            // SAFETY: the caller keeps the same contract.
            return unsafe { System.alloc_zeroed(layout) };
        };
        let (buffer, is_new) = self.obtain(size);
        if !is_new {
            // SAFETY: the spare is ours now, and has at least this size.
            unsafe { buffer.write_bytes(0, layout.size()) };
        }
        buffer
    }

    #[inline]
    unsafe fn realloc(&self, buffer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller owns `buffer` with this layout and promises that the new one is valid.
        // The old buffer is given up only once the new one exists.
        unsafe {
            match (mapped_size(layout.size(), layout), mapped_size(size, layout)) {
                (None, None) => System.realloc(buffer, layout, size),
                (Some(old), Some(new)) if old == new => buffer,
                (Some(old), Some(new)) => {
                    advised(libc::mremap(buffer.cast(), old, new, libc::MREMAP_MAYMOVE), new)
                }
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(buffer, size.min(layout.size()));
                        self.dealloc(buffer, layout);
                    }
                    moved
                }
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, buffer: *mut u8, layout: Layout) {
        let Some(size) = mapped_size(layout.size(), layout) else {
            // SAFETY: the caller keeps the same contract.
            return unsafe { System.dealloc(buffer, layout) };
        };
        let mapping = Mapping { address: buffer.expose_provenance(), size };
        if size > MAX_SPARE {
            // SAFETY: the caller gives the buffer up.
            return unsafe { unmap(mapping) };
        }
        let spares = &mut *lock(&self.0);
        spares.shrink_to(MAX_SPARES - 1, MAX_SPARE_TOTAL - size);
        spares.mappings[spares.count] = mapping;
        (spares.count, spares.bytes) = (spares.count + 1, spares.bytes + size);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(size: usize) -> Layout {
        Layout::from_size_align(size, 64).unwrap()
    }

    #[test]
    fn a_buffer_keeps_its_content_through_every_change_of_size() {
        let (allocator, sizes) = (
            Allocator::new(),
            [9, MIN_MAPPED - 1, MIN_MAPPED, MIN_MAPPED + 9, MIN_MAPPED + 99, 5 << 20],
        );
        for (old, new) in sizes.into_iter().flat_map(|old| sizes.map(|new| (old, new))) {
            // SAFETY: each buffer is used within its size, and freed with its layout.
            unsafe {
                let buffer = allocator.alloc_zeroed(layout(old));
                assert!(std::slice::from_raw_parts(buffer, old) == vec![0; old]);
                buffer.write_bytes(7, old);
                let buffer = allocator.realloc(buffer, layout(old), new);
                assert!(std::slice::from_raw_parts(buffer, old.min(new)) == vec![7; old.min(new)]);
                buffer.write_bytes(8, new);
                allocator.dealloc(buffer, layout(new));
            }
        }
    }

    #[test]
    fn threads_share_the_spares_and_those_stay_bounded() {
        let allocator = Allocator::new();
        let borrow = |size: usize, count: usize| {
            // SAFETY: the size is not zero.
            let buffers: Vec<_> =
                (0..count).map(|_| unsafe { allocator.alloc(layout(size)) }).collect();
            // SAFETY: each was allocated with this layout.
            buffers.iter().for_each(|&buffer| unsafe { allocator.dealloc(buffer, layout(size)) });
            lock(&allocator.0).bytes
        };
        for _ in 0..20 {
            let spare_bytes =
                std::thread::scope(|scope| scope.spawn(|| borrow(12_000_000, 1)).join());
            assert_eq!(spare_bytes.unwrap(), 12 << 20);
        }
        assert_eq!(borrow(16 << 20, 1), 16 << 20);
        assert_eq!(borrow(16 << 20, 20), MAX_SPARE_TOTAL);
        assert_eq!(borrow(MIN_MAPPED, 200), MAX_SPARES * MIN_MAPPED);
        assert_eq!(borrow(2 * MAX_SPARE, 1), 0);
    }
}
