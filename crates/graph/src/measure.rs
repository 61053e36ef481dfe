//! usearch takes one distance function for the life of a graph. Ours borrow what one call is about,
//! so that function passes on to the one that the calling thread has set.

use std::cell::Cell;

use usearch::b1x8;

/// The distance of two points. It must not panic, since it is called from C++.
pub type Measure<'a> = dyn Fn(&[u8], &[u8]) -> f32 + Sync + 'a;

thread_local! {
    static CURRENT: Cell<Option<*const Measure<'static>>> = const { Cell::new(None) };
}

pub fn with_measure<T>(measure: &Measure, task: impl FnOnce() -> T) -> T {
    struct Restore(Option<*const Measure<'static>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    // SAFETY: only the lifetime changes, and the pointer is taken back before this call ends.
    let erased = unsafe { std::mem::transmute::<*const Measure, *const Measure<'static>>(measure) };
    let _restore = Restore(CURRENT.replace(Some(erased)));
    task()
}

pub fn pass_on(index: &mut usearch::Index, point_size: usize) {
    index.change_metric::<b1x8>(Box::new(move |one, other| {
        let Some(measure) = CURRENT.get() else { return f32::MAX };
        // SAFETY: `with_measure` is still running on this thread. usearch passes points that it was
        // given or has loaded, and both are checked to have this size.
        let distance = unsafe {
            let [one, other] =
                [one, other].map(|point| std::slice::from_raw_parts(point.cast(), point_size));
            (*measure)(one, other)
        };
        // usearch is compiled on the promise that all floats are finite.
        if distance.is_finite() { distance } else { f32::MAX }
    }));
}
