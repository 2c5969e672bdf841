//! Gives the kernels enough stack in a build that is not optimised, such as a program's plain `cargo run`.
//!
//! A kernel is inlined whole. Without the optimiser, each vector that it ever computes then keeps a place of its own on
//! the stack. One function can take 5 MB so, and rayon's threads have 2 MB.

use armillary_core::threads::on_a_deep_stack;

/// Runs a kernel where it has room, and waits for it. In an optimised build, that is right here.
#[inline(always)]
pub(super) fn with_room(kernel: impl FnOnce() + Send) {
    if cfg!(not(unoptimised)) {
        return kernel();
    }
    on_a_deep_stack(kernel).expect("a thread can be started");
}
