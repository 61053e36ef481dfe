//! usearch has scratch memory for a fixed number of threads, and fails a search for which none is left.

use std::sync::{Condvar, Mutex, PoisonError};

use iscc_kit_work::lock;

pub struct Seats {
    free: Mutex<usize>,
    freed: Condvar,
}

impl Seats {
    pub fn new(count: usize) -> Self {
        Self { free: Mutex::new(count), freed: Condvar::new() }
    }

    /// Waits for a seat. `task` must not panic.
    pub fn with<T>(&self, task: impl FnOnce() -> T) -> T {
        let waited = self.freed.wait_while(lock(&self.free), |free| *free == 0);
        *waited.unwrap_or_else(PoisonError::into_inner) -= 1;
        let result = task();
        *lock(&self.free) += 1;
        self.freed.notify_one();
        result
    }
}
