//! Recorded input, as RON with one tick on each line.

use std::io;
use std::path::Path;

use super::replace_file;
use crate::engine::Recording;
use crate::error::Result;

impl Recording {
    /// Writes it as text, which [`load`](Self::load) reads back exactly.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        replace_file(path.as_ref(), |file| {
            writeln!(file, "[")?;
            for tick in &self.ticks {
                writeln!(file, "    {},", ron::to_string(tick).map_err(io::Error::other)?)?;
            }
            writeln!(file, "]")
        })
    }
}
