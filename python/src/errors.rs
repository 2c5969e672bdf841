//! From the engine's errors to Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use armillary::{Error, ErrorKind};
use pyo3::exceptions::{PyFileNotFoundError, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(armillary._errors, UnknownNameError);

pub trait OrRaise<T> {
    /// Turns an error into the exception of its kind, and lays it on an argument.
    fn or_raise(self, argument: &str) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self, argument: &str) -> PyResult<T> {
        self.map_err(|error| {
            let message = format!("{argument}: {error}");
            match error.kind() {
                ErrorKind::UnknownName | ErrorKind::AmbiguousName => UnknownNameError::new_err(message),
                ErrorKind::FileNotFound | ErrorKind::PackageNotFound => PyFileNotFoundError::new_err(message),
                ErrorKind::OutOfMemory => PyMemoryError::new_err(message),
                ErrorKind::Io => PyOSError::new_err(message),
                _ => PyValueError::new_err(message),
            }
        })
    }
}

pub fn refuse<T>(argument: &str, cause: impl std::fmt::Display) -> PyResult<T> {
    Err(PyValueError::new_err(format!("{argument}: {cause}")))
}

/// PyO3 would raise a panic as something that `except Exception` does not catch.
pub fn without_panics<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(PyRuntimeError::new_err(format!("a fault in Armillary itself: {cause}")))
    })
}
