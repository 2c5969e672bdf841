//! The files that were lately opened, kept from one run to the next with one path on each line.

use std::path::{Path, PathBuf};

use crate::export::replace_file;

const MOST_FILES: usize = 8;

#[derive(Default)]
pub(super) struct RecentFiles {
    /// Where the list is kept. With none, it lasts as long as the window.
    store: Option<PathBuf>,
    /// The latest first.
    files: Vec<PathBuf>,
}

impl RecentFiles {
    pub fn kept_in(store: Option<PathBuf>) -> Self {
        let mut recent = Self {
            store,
            files: Vec::new(),
        };
        recent.read();
        recent
    }

    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    fn read(&mut self) {
        if let Some(text) = self
            .store
            .as_ref()
            .and_then(|store| std::fs::read_to_string(store).ok())
        {
            let files = text.lines().map(PathBuf::from).filter(|file| file.is_absolute());
            self.files = files.take(MOST_FILES).collect();
        }
    }

    /// `file` is absolute.
    pub fn add(&mut self, file: &Path) {
        // Another window may have added its own meanwhile.
        self.read();
        self.files.retain(|other| other != file);
        self.files.insert(0, file.to_owned());
        self.files.truncate(MOST_FILES);

        let Some(store) = &self.store else { return };
        let lines: Vec<&str> = self.files.iter().filter_map(|file| file.to_str()).collect();
        // A list that cannot be kept, as in a home that is read-only, is no reason to trouble anyone.
        let _may_fail = std::fs::create_dir_all(store.with_file_name(""));
        let _may_fail = replace_file(store, |out| writeln!(out, "{}", lines.join("\n")));
    }
}
