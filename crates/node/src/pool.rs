//! Runs work off the event loop, on threads of our own: Node's pool stays free for its I/O.
//!
//! A task never waits for another. The facade limits how many run at once.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use iscc_kit_work::lock;
use napi::bindgen_prelude::*;

use crate::convert::failure;

const IDLE_LIFETIME: Duration = Duration::from_secs(5);

type Task = Box<dyn FnOnce() + Send>;

struct Pool {
    tasks: VecDeque<Task>,
    idle_threads: usize,
}

static POOL: Mutex<Pool> = Mutex::new(Pool { tasks: VecDeque::new(), idle_threads: 0 });
static TASK_ADDED: Condvar = Condvar::new();

/// Returns a promise for the result of `task`.
pub fn promise<'env, T: ToNapiValue + Send + 'static>(
    env: &'env Env,
    task: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<Object<'env>> {
    let mut pool = lock(&POOL);
    if pool.idle_threads <= pool.tasks.len() {
        thread::Builder::new().name("iscc-kit".into()).spawn(serve)?;
        pool.idle_threads += 1;
    }
    let (deferred, promise) = env.create_deferred()?;
    pool.tasks.push_back(Box::new(move || {
        let result = catch_unwind(AssertUnwindSafe(task))
            .unwrap_or_else(|_| Err(failure("internal error in iscc-kit")));
        deferred.resolve(|_| result);
    }));
    drop(pool);
    TASK_ADDED.notify_one();
    Ok(promise)
}

fn serve() {
    loop {
        let waited =
            TASK_ADDED.wait_timeout_while(lock(&POOL), IDLE_LIFETIME, |pool| pool.tasks.is_empty());
        let (mut pool, _) = waited.unwrap_or_else(PoisonError::into_inner);
        pool.idle_threads -= 1;
        let Some(task) = pool.tasks.pop_front() else {
            #[cfg(target_os = "linux")]
            crate::memory::ALLOCATOR.release_spares();
            return;
        };
        drop(pool);
        task();
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        crate::memory::trim_now_and_then();
        lock(&POOL).idle_threads += 1;
    }
}
