//! The one interface through which a load finds and reads files.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// What is at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// A file of this many bytes.
    File(u64),
    /// A folder.
    Folder,
    /// Something that may never end if it is read, such as a pipe or a device.
    Other,
}

/// Where files come from: the [`Disk`], or an archive, a database or a browser's store of your own.
///
/// Every reader asks through this, for models, meshes, textures, includes and ROS packages alike. A path may hold
/// `.` and `..`, which [`tidied`] works out.
pub trait FileSystem: Send + Sync {
    /// What is at a path. If nothing is, the error's kind is [`io::ErrorKind::NotFound`].
    fn entry(&self, path: &Path) -> io::Result<Entry>;

    /// The bytes of a file. A load may stop before their end.
    fn open(&self, file: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The names in a folder, in any order. Without them, a path must have the right letter case, and a ROS
    /// package must be given or lie above the file that names it.
    fn names_in(&self, _folder: &Path) -> Vec<OsString> {
        Vec::new()
    }

    /// The whole path, with no link followed.
    fn absolute(&self, path: &Path) -> Option<PathBuf> {
        Some(tidied(path))
    }

    /// The same path for a file, however it was reached.
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.absolute(path)
    }

    /// An environment variable, such as `ROS_PACKAGE_PATH` or one that a xacro names.
    fn variable(&self, _name: &str) -> Option<OsString> {
        None
    }
}

impl dyn FileSystem {
    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.entry(path).is_ok()
    }

    pub(crate) fn is_folder(&self, path: &Path) -> bool {
        matches!(self.entry(path), Ok(Entry::Folder))
    }

    /// What is in a folder, in alphabetical order.
    pub(crate) fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self.names_in(folder).iter().map(|name| folder.join(name)).collect();
        paths.sort();
        paths
    }

    /// No more than so many bytes from the start of a file.
    pub(crate) fn start_of(&self, file: &Path, most_bytes: u64) -> Option<Vec<u8>> {
        let Ok(Entry::File(_)) = self.entry(file) else {
            return None;
        };
        let mut start = Vec::new();
        self.open(file).ok()?.take(most_bytes).read_to_end(&mut start).ok()?;
        Some(start)
    }
}

/// This machine's files and environment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl FileSystem for Disk {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let about = std::fs::metadata(path)?;
        Ok(if about.is_file() {
            Entry::File(about.len())
        } else if about.is_dir() {
            Entry::Folder
        } else {
            Entry::Other
        })
    }

    fn open(&self, file: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(std::fs::File::open(file)?))
    }

    fn names_in(&self, folder: &Path) -> Vec<OsString> {
        // The dot lets an empty path mean the current folder.
        let listing = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
        listing.map(|entry| entry.file_name()).collect()
    }

    fn absolute(&self, path: &Path) -> Option<PathBuf> {
        std::path::absolute(path).ok()
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        std::fs::canonicalize(path).ok()
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }
}

/// A path with each `.` and `..` worked out, without asking any file system.
pub fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => {
                tidy.pop();
            }
            other => tidy.push(other),
        }
    }
    tidy
}

/// The same path for a file on the [`Disk`], however it was reached.
#[doc(hidden)]
pub fn identity(path: &Path) -> PathBuf {
    Disk.canonical(path).unwrap_or_else(|| path.to_owned())
}
