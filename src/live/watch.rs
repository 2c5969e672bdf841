//! Hears when files change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::error::{Error, ErrorKind};

/// Folders are watched, not files: a file that an editor saves by renaming another is a new file.
pub(super) struct Watch {
    watcher: Option<RecommendedWatcher>,
    /// Why there is no watcher, until that has been said.
    failure: Option<Error>,
    files: BTreeSet<PathBuf>,
}

impl Watch {
    /// `on_change` hears, on another thread, of every file in a watched folder.
    pub fn new(on_change: impl Fn(PathBuf) + Send + 'static) -> Self {
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            // Loading reads the files, which must not start another load.
            if matches!(event.kind, EventKind::Access(_)) {
                return;
            }
            for path in event.paths {
                on_change(path);
            }
        });
        let explain = |cause| Error::new(format_args!("saves will not be followed: {cause}")).with_kind(ErrorKind::Io);
        let failure = watcher.as_ref().err().map(explain);
        Self {
            watcher: watcher.ok(),
            failure,
            files: BTreeSet::new(),
        }
    }

    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    pub fn covers(&self, path: &Path) -> bool {
        self.files.contains(path)
    }

    pub fn set(&mut self, files: &[PathBuf], keeps_old_files: bool) {
        let mut files: BTreeSet<PathBuf> = files.iter().flat_map(|file| spellings(file)).collect();
        if keeps_old_files {
            files.extend(self.files.iter().cloned());
        }
        let before = folders_of(&self.files);
        let after = folders_of(&files);
        if let Some(watcher) = &mut self.watcher {
            for folder in before.difference(&after) {
                let _already_gone = watcher.unwatch(folder);
            }
            for folder in after.difference(&before) {
                let _cannot_be_watched = watcher.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        self.files = files;
    }
}

fn folders_of(files: &BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
    files
        .iter()
        .filter_map(|file| file.parent())
        .map(Path::to_owned)
        .collect()
}

/// Whether a path that the watcher reports is this file.
pub(super) fn is_same_file(file: &Path, reported: &Path) -> bool {
    spellings(file).any(|spelling| spelling == reported)
}

/// The file in its real folder, and what it links to if it is a link.
fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let in_real_folder = || {
        Some(
            std::fs::canonicalize(path.parent()?.join("."))
                .ok()?
                .join(path.file_name()?),
        )
    };
    [in_real_folder(), std::fs::canonicalize(path).ok()]
        .into_iter()
        .flatten()
}
