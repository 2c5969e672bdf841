//! Hears when files change.
//!
//! Folders are watched, not files: a file that an editor saves by renaming another is a new file. A watch dies with
//! its folder, and follows it if it is renamed. So the nearest folders that exist above a file are watched too, and any
//! change on the way to the file has the watches made again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use armillary_core::threads::HAS_THREADS;
use notify::event::ModifyKind;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::error::{Error, ErrorKind};
use crate::locking::locked;

/// Deleting a folder is heard from any depth, but renaming one only from this many steps. Those further up are busy.
const STEPS_WATCHED: usize = 3;
/// Folders may be made while the watches are. They are made again until nothing is new, but no more often than this.
const MOST_ROUNDS: usize = 8;

/// The paths that matter, spelt as the watcher reports them: each in its real folder.
#[derive(Clone, Default, PartialEq)]
struct Trail {
    files: BTreeSet<PathBuf>,
    /// The folders, and links to folders, on the way to them.
    steps: BTreeSet<PathBuf>,
}

impl Trail {
    /// As far as each file's folders exist just now.
    fn to(files: &BTreeSet<PathBuf>) -> Self {
        let mut trail = Self::default();
        for file in files {
            // A link is followed to what it names.
            let target = std::fs::canonicalize(file).ok();
            for path in std::iter::once(file).chain(&target) {
                trail.files.extend(in_real_folder(path));
                trail
                    .steps
                    .extend(path.ancestors().skip(1).filter_map(in_real_folder).take(STEPS_WATCHED));
            }
        }
        trail
    }

    fn folders(&self) -> BTreeSet<PathBuf> {
        let paths = self.files.iter().chain(&self.steps);
        paths.filter_map(|path| path.parent()).map(Path::to_owned).collect()
    }

    fn is_changed_by(&self, kind: EventKind, path: &Path) -> bool {
        match kind {
            // Loading reads the files, which must not start another load.
            EventKind::Access(_) => false,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) => {
                self.files.contains(path) || self.steps.contains(path)
            }
            _ => self.files.contains(path),
        }
    }
}

fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(std::fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?))
}

/// The default one hears nothing.
#[derive(Default)]
pub(super) struct Watch {
    watcher: Option<RecommendedWatcher>,
    /// Why there is no watcher, until that has been said.
    failure: Option<Error>,
    /// Absolute paths, which need not exist.
    files: BTreeSet<PathBuf>,
    trail: Arc<Mutex<Trail>>,
    watched_folders: BTreeSet<PathBuf>,
}

impl Watch {
    /// `on_change` is called on another thread, with the paths that matter.
    pub fn new(on_change: impl Fn(Vec<PathBuf>) + Send + 'static) -> Self {
        if !HAS_THREADS {
            return Self::default();
        }
        let trail = Arc::new(Mutex::new(Trail::default()));
        let shared_trail = trail.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let matters = |path: &PathBuf| locked(&shared_trail).is_changed_by(event.kind, path);
            let paths: Vec<PathBuf> = event.paths.iter().filter(|path| matters(path)).cloned().collect();
            if !paths.is_empty() {
                on_change(paths);
            }
        });
        let explain = |cause| Error::new(format_args!("saves will not be followed: {cause}")).with_kind(ErrorKind::Io);
        let failure = watcher.as_ref().err().map(explain);
        Self {
            watcher: watcher.ok(),
            failure,
            files: BTreeSet::new(),
            trail,
            watched_folders: BTreeSet::new(),
        }
    }

    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    /// Watches these absolute paths.
    pub fn set(&mut self, files: impl IntoIterator<Item = PathBuf>, keeps_old_files: bool) {
        if !keeps_old_files {
            self.files.clear();
        }
        self.files.extend(files);
        self.follow_trail();
    }

    /// Makes every watch anew, since a folder may no longer be the one that was watched under its name.
    ///
    /// It is deaf for a moment, so call it before the files are read.
    pub fn renew(&mut self) {
        self.watch_only(BTreeSet::new());
        self.follow_trail();
    }

    fn follow_trail(&mut self) {
        let mut trail = Trail::to(&self.files);
        for _ in 0..MOST_ROUNDS {
            locked(&self.trail).clone_from(&trail);
            self.watch_only(trail.folders());
            let now = Trail::to(&self.files);
            if now == trail {
                return;
            }
            trail = now;
        }
    }

    fn watch_only(&mut self, folders: BTreeSet<PathBuf>) {
        if let Some(watcher) = &mut self.watcher {
            for folder in self.watched_folders.difference(&folders) {
                let _already_gone = watcher.unwatch(folder);
            }
            for folder in folders.difference(&self.watched_folders) {
                let _cannot_be_watched = watcher.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        self.watched_folders = folders;
    }
}
