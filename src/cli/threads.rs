//! The command's one pool of threads.

use armillary::{Error, Result};

/// 0 gives one thread for each core. The main thread is one of them, so that handing over work wakes one less.
pub(super) fn start(count: usize) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread();
    #[cfg(target_os = "linux")]
    let pool = {
        let main_core = rustix::thread::sched_getcpu();
        pool.start_handler(move |worker| step_aside(main_core, worker).unwrap_or(()))
    };
    pool.build_global()
        .map_err(|cause| Error::new(format_args!("cannot start the threads: {cause}")))
}

/// Moves a worker to a core of its own, and then frees it again. In a virtual machine Linux can leave a new thread on
/// its parent's core for a tenth of a second, which is longer than most renders take.
#[cfg(target_os = "linux")]
fn step_aside(main_core: usize, worker: usize) -> Option<()> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    let allowed = sched_getaffinity(None).ok()?;
    let mut own = CpuSet::new();
    // The cores that may be used, counted round from the main thread's own.
    let cores = (0..CpuSet::MAX_CPU)
        .map(|step| (main_core + step) % CpuSet::MAX_CPU)
        .filter(|core| allowed.is_set(*core));
    own.set(cores.clone().nth(worker.checked_rem(cores.count())?)?);
    sched_setaffinity(None, &own)
        .and_then(|()| sched_setaffinity(None, &allowed))
        .ok()
}
