//! Writes a file so that it is never seen half done.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use crate::error::{Error, ErrorKind, Result};
use crate::locking::locked;

const BUFFER_BYTES: usize = 1 << 16;

/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    locked(&UNFINISHED)
}

/// Removes the temporary files of all that is being written, for a process that is about to exit, as on Ctrl-C.
///
/// No file is begun or finished while the returned guard lives.
pub fn abandon_unfinished_files() -> impl Drop {
    let paths = unfinished();
    for path in paths.iter() {
        let _already_gone = fs::remove_file(path);
    }
    paths
}

/// Writes beside `path`, and takes its place only once all is written.
pub(crate) fn replace_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    write(path, true, Box::new(|file, _| buffered(file, contents))).map_err(|cause| explain(&cause, path))
}

/// The same, for another program, which is told the name to write to.
pub(super) fn replace_file_by_name(path: &Path, write_to: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
    write(path, true, Box::new(|_, name| write_to(name))).map_err(|cause| explain(&cause, path))
}

/// Writes a new file, whole or not at all. One that exists is left as it is, and that is an error.
pub fn create_file(path: impl AsRef<Path>, contents: &[u8]) -> Result<()> {
    let path = path.as_ref();
    write(path, false, Box::new(|mut file, _| file.write_all(contents))).map_err(|cause| explain(&cause, path))
}

fn explain(cause: &io::Error, path: &Path) -> Error {
    let error = match cause.kind() {
        io::ErrorKind::AlreadyExists => Error::new("it already exists, and was left as it is"),
        _ => Error::new(format_args!("cannot write it: {cause}")),
    };
    error.with_kind(ErrorKind::Io).in_file(path)
}

fn buffered(file: &File, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, file);
    contents(&mut buffered).and_then(|()| buffered.flush())
}

/// Gets the file that is to be filled, and its absolute path. It is boxed so that [`write()`] is compiled only once.
type Fill<'a> = Box<dyn FnOnce(&File, &Path) -> io::Result<()> + 'a>;

fn write(path: &Path, may_replace: bool, fill: Fill) -> io::Result<()> {
    let existing = fs::metadata(path).ok().filter(|_| may_replace);
    if existing.as_ref().is_some_and(|about| !about.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fill(&File::options().write(true).open(path)?, &std::path::absolute(path)?);
    }
    if let Some(about) = &existing {
        check_writable(path, about)?;
    }
    let target = if existing.is_some() {
        fs::canonicalize(path)?
    } else {
        std::path::absolute(path)?
    };
    let temporary = {
        let mut paths = unfinished();
        let begin = |name: &Path| File::options().write(true).create_new(true).open(name);
        let temporary = tempfile::Builder::new()
            .prefix(".armillary-")
            .make_in(target.parent().unwrap_or(&target), begin)?;
        paths.push(temporary.path().to_owned());
        temporary
    };
    let mut filled = fill(temporary.as_file(), temporary.path());
    if filled.is_ok()
        && let Some(replaced) = existing
    {
        filled = temporary.as_file().set_permissions(replaced.permissions());
    }
    let mut paths = unfinished();
    paths.retain(|other| other != temporary.path());
    filled?;
    let kept = if may_replace {
        temporary.persist(target)
    } else {
        temporary.persist_noclobber(target)
    };
    kept.map(drop).map_err(|failure| failure.error)
}

/// Renaming asks only the folder's permission, and would take the place of a file that its owner has protected.
fn check_writable(path: &Path, about: &fs::Metadata) -> io::Result<()> {
    // The superuser may open anything, so the file's own mark counts too.
    let refusal = File::options().write(true).open(path).err();
    if about.permissions().readonly() || refusal.is_some_and(|cause| cause.kind() == io::ErrorKind::PermissionDenied) {
        return Err(io::Error::other("it is read-only, and was left as it is"));
    }
    Ok(())
}
