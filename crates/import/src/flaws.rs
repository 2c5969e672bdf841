//! A flaw in one part of a file costs that part only.

use std::path::Path;

use armillary_core::error::{Error, Result};

use super::Files;

/// A file may have a flaw on each of a million lines. No more than this many are reported one by one.
const MOST_LISTED: usize = 10;

/// The flaws of one file, for which parts of it have been left out.
#[derive(Default)]
pub(super) struct Flaws {
    listed: Vec<Error>,
    unlisted: usize,
}

impl Flaws {
    pub fn is_empty(&self) -> bool {
        self.listed.is_empty()
    }

    pub fn add(&mut self, flaw: Error) {
        self.add_with(|| flaw);
    }

    /// For a flaw that may come so often that describing each would be slow.
    pub fn add_with(&mut self, describe: impl FnOnce() -> Error) {
        if self.listed.len() < MOST_LISTED {
            self.listed.push(describe());
        } else {
            self.unlisted += 1;
        }
    }

    /// The part, or `None` if it is flawed. Only a part that is beyond a limit, or the memory, still stops the load.
    pub fn spare<T>(&mut self, part: Result<T>) -> Result<Option<T>> {
        match part {
            Ok(part) => Ok(Some(part)),
            Err(error) if error.is_fatal() => Err(error),
            Err(flaw) => {
                self.add(flaw);
                Ok(None)
            }
        }
    }

    /// Warns of each as a loss. If nothing is left to draw, the first is an error instead.
    pub fn report(mut self, files: &Files, path: &Path, has_anything_left: bool) -> Result<()> {
        if !has_anything_left && !self.listed.is_empty() {
            return Err(self.listed.swap_remove(0));
        }
        if self.unlisted > 0 {
            let more = format_args!("{} more parts are flawed", self.unlisted);
            self.listed.push(Error::new(more));
        }
        for flaw in self.listed {
            files.warn_of_loss(flaw.in_contents_of(path));
        }
        Ok(())
    }
}
