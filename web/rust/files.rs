//! The files that a page has given, in place of a disk.
//!
//! A load cannot wait for a download. So each file that it misses is noted, and the page fetches those and loads again.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use armillary::scene::{Entry, FileSystem, tidied};
use wasm_bindgen::prelude::*;

#[derive(Default)]
struct Contents {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
    /// The names in each folder.
    folders: BTreeMap<PathBuf, BTreeSet<OsString>>,
    /// What was asked for and not there, with the likeliest places first.
    missed: Vec<PathBuf>,
}

/// Files in memory, by their paths.
#[wasm_bindgen]
#[derive(Clone, Default)]
pub struct Files(Arc<Mutex<Contents>>);

#[wasm_bindgen]
impl Files {
    /// There are none at first.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces one.
    pub fn add(&self, path: &str, bytes: Vec<u8>) {
        let path = key_of(path.as_ref());
        let mut contents = self.contents();
        for entry in path.ancestors() {
            if let Some((folder, name)) = entry.parent().zip(entry.file_name()) {
                contents
                    .folders
                    .entry(folder.to_owned())
                    .or_default()
                    .insert(name.to_owned());
            }
        }
        contents.files.insert(path, bytes.into());
    }

    /// Forgets all of them.
    pub fn clear(&self) {
        *self.contents() = Contents::default();
    }

    /// The paths at which loads have found nothing, since the last call.
    #[wasm_bindgen(js_name = takeMissed)]
    pub fn take_missed(&self) -> Vec<String> {
        let missed = std::mem::take(&mut self.contents().missed);
        missed.iter().map(|path| path.to_string_lossy().into_owned()).collect()
    }
}

impl Files {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The current folder is the root, so `/a` and `a` are one file.
fn key_of(path: &Path) -> PathBuf {
    tidied(path.strip_prefix("/").unwrap_or(path))
}

impl FileSystem for Files {
    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let path = key_of(path);
        let mut contents = self.contents();
        if let Some(bytes) = contents.files.get(&path) {
            return Ok(Entry::File(bytes.len() as u64));
        }
        if contents.folders.contains_key(&path) {
            return Ok(Entry::Folder);
        }
        contents.missed.push(path);
        Err(io::ErrorKind::NotFound.into())
    }

    fn open(&self, file: &Path) -> io::Result<Box<dyn Read + '_>> {
        let bytes = self.contents().files.get(&key_of(file)).cloned();
        Ok(Box::new(Cursor::new(bytes.ok_or(io::ErrorKind::NotFound)?)))
    }

    fn names_in(&self, folder: &Path) -> Vec<OsString> {
        let contents = self.contents();
        contents
            .folders
            .get(&key_of(folder))
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }

    /// From the root, so that a path that a xacro's `$(find ..)` has made is not taken for a relative one.
    fn absolute(&self, path: &Path) -> Option<PathBuf> {
        Some(Path::new("/").join(key_of(path)))
    }
}
