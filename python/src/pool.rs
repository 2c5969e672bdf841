//! The threads that all of the engine's work runs on, with the interpreter's lock released.
//!
//! rayon's global pool is never used: a forked child would wait for ever on threads that it does not have.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::without_panics;

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;
/// How often long work looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

struct State {
    /// 0 gives one thread for each core.
    wanted: usize,
    /// With the id of the process that has its threads.
    pool: Option<(Arc<ThreadPool>, u32)>,
}

/// Python forks only while it holds its own lock, so this one is never held in the child.
fn state(_has_the_interpreter: Python) -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { wanted: 0, pool: None });
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    // To drop the parent's pool would be to wake threads that are not there.
    std::mem::forget(state.pool.take_if(|(_, process)| *process != std::process::id()));
    state
}

fn start(threads: usize) -> PyResult<(Arc<ThreadPool>, u32)> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    let pool = builder.thread_name(|number| format!("armillary-{number}")).build();
    let pool = pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start the threads: {cause}")))?;
    Ok((Arc::new(pool), std::process::id()))
}

fn current(py: Python) -> PyResult<Arc<ThreadPool>> {
    let mut state = state(py);
    let started = match state.pool.take() {
        Some(started) => started,
        None => start(state.wanted)?,
    };
    Ok(state.pool.insert(started).0.clone())
}

/// How many threads do the work.
#[pyfunction]
pub fn threads(py: Python) -> PyResult<usize> {
    Ok(current(py)?.current_num_threads())
}

/// Chooses how many threads do the work. 0 gives one for each core.
#[pyfunction]
pub fn set_threads(py: Python, count: usize) -> PyResult<()> {
    let pool = Some(start(count)?);
    *state(py) = State { wanted: count, pool };
    Ok(())
}

pub fn run<T: Send>(py: Python, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let pool = current(py)?;
    // With one thread there is nobody to share the work with, and handing it over would cost a small frame 2%.
    if pool.current_num_threads() == 1 && work_here_from_now_on() {
        return py.detach(|| without_panics(work));
    }
    py.detach(|| pool.install(|| without_panics(work)))
}

/// [`run`] for work that takes less time than it does to wake another thread.
pub fn run_briefly<T: Send>(py: Python, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    match work_here_from_now_on() {
        true => py.detach(|| without_panics(work)),
        false => run(py, work),
    }
}

/// Makes the calling thread a pool of one, if it is the first to ask, and returns whether it is one. That cannot be
/// undone and its memory is never freed, so it is not for threads that may come and go.
fn work_here_from_now_on() -> bool {
    static OWN_POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    let adopt = || {
        ThreadPoolBuilder::new()
            .num_threads(1)
            .use_current_thread()
            .build()
            .ok()
    };
    let own_pool = OWN_POOL.get_or_init(adopt).as_ref();
    own_pool.is_some_and(|pool| pool.current_thread_index().is_some())
}

/// Tells long work that its result is no longer wanted.
#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// [`run`], while the calling thread runs Python's signal handlers. If one raises, the work is asked to stop.
pub fn run_interruptibly<T: Send>(py: Python, work: impl FnOnce(&Stop) -> PyResult<T> + Send) -> PyResult<T> {
    let pool = current(py)?;
    let stop = &Stop::default();
    py.detach(|| {
        let (sender, outcome) = mpsc::channel();
        // The scope waits for the work, so nothing writes to an array after this returns.
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _was_interrupted = sender.send(without_panics(|| work(stop)));
            });
            loop {
                match outcome.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| stop.request())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => unreachable!("the work always sends its outcome"),
                }
            }
        })
    })
}
