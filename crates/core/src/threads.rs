//! Whether there are threads, and work that needs one of its own.

use crate::error::{Error, ErrorKind, Result};

/// A browser gives WebAssembly one thread, which must never wait. rayon then does all its work on that one.
pub const HAS_THREADS: bool = cfg!(not(target_family = "wasm"));

/// Runs work that recurses deeply on a thread of its own. The caller's stack may be small, as those of a pool are.
///
/// With no threads it runs here, so the program must be linked with a large stack.
pub fn on_a_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    /// Only what is used is ever touched.
    const STACK_BYTES: usize = 64 << 20;
    if !HAS_THREADS {
        return Ok(work());
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work);
        let no_thread =
            |cause| Error::new(format_args!("cannot start a thread: {cause}")).with_kind(ErrorKind::OutOfMemory);
        Ok(thread
            .map_err(no_thread)?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
