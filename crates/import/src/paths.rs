//! From a path as an author wrote it to the file that they meant.

use std::path::{Component, Path, PathBuf};

use armillary_core::error::{Error, ErrorKind, Result, bail, ensure};

use super::Source;
use super::file_system::{FileSystem, tidied};

/// How far below an entry of `ROS_PACKAGE_PATH` a package is looked for.
const PACKAGE_DEPTH: usize = 3;
const MOST_TRIES_SHOWN: usize = 8;
/// A file's own folder and those above it, this many in all, count as near it.
const NEAR_FOLDERS: usize = 3;
/// No real `package.xml` is this large.
const MOST_MANIFEST_BYTES: u64 = 1 << 20;

/// Where to look.
pub(super) struct Search<'a> {
    pub system: &'a (dyn FileSystem + 'static),
    /// The ROS packages that the user or a scene has named.
    pub packages: std::sync::Arc<[(String, PathBuf)]>,
}

impl Search<'_> {
    pub(super) fn find(&self, reference: &str, from: &Path) -> Result<PathBuf> {
        let [written, decoded] = spellings(reference);
        let folder = from.parent().unwrap_or(Path::new(""));
        let mut tried = Vec::new();
        for spelling in [&written, &decoded] {
            for candidate in self.candidates(spelling, folder)? {
                if !tried.contains(&candidate) {
                    if let Some(found) = self.in_any_case(&candidate)? {
                        return Ok(found);
                    }
                    tried.push(candidate);
                }
            }
        }
        let shown: Vec<_> = tried
            .iter()
            .take(MOST_TRIES_SHOWN)
            .map(|path| path.to_string_lossy())
            .collect();
        let more = if tried.len() > shown.len() {
            format!(" and {} more", tried.len() - shown.len())
        } else {
            String::new()
        };
        let missing = format!("cannot find `{reference}`; tried {}{more}", shown.join(", "));
        let Some((package, _)) = split_package(&written) else {
            bail!(FileNotFound: "{missing}")
        };
        let error = Error::new(format_args!("{missing}; say where the package `{package}` is"));
        Err(error.with_kind(ErrorKind::PackageNotFound).about(package))
    }

    /// The paths that a reference might mean, with the likeliest first.
    fn candidates(&self, reference: &str, folder: &Path) -> Result<Vec<PathBuf>> {
        let full_folder = self.in_full(folder);
        if let Some((name, rest)) = split_package(reference) {
            // The last are for a package that was renamed, or copied without its manifest.
            let guesses = full_folder.ancestors().take(NEAR_FOLDERS + 1).map(Path::to_owned);
            let folders = self.package_folders(name, &full_folder).into_iter().chain(guesses);
            return Ok(folders.map(|package| package.join(rest)).collect());
        }
        let path = reference.strip_prefix("file://").unwrap_or(reference);
        ensure!(!path.contains("://"), Unsupported: "`{reference}` is not a local file, and nothing is fetched");
        let mut found = vec![folder.join(path)];
        let has_drive = path.as_bytes().get(1) == Some(&b':');
        if path.starts_with('/') || has_drive {
            // An absolute path from the author's machine: some tail of it is near the file that names it.
            let tails = path
                .match_indices('/')
                .map(|(slash, _)| &path[slash + 1..])
                .filter(|tail| !tail.starts_with('/'));
            found.extend(tails.flat_map(|tail| {
                full_folder
                    .ancestors()
                    .take(NEAR_FOLDERS)
                    .map(move |near| near.join(tail))
            }));
        }
        Ok(found)
    }

    fn in_full(&self, folder: &Path) -> PathBuf {
        self.system
            .canonical(&folder.join("."))
            .unwrap_or_else(|| folder.to_owned())
    }

    /// The folder that is a package by its name, its manifest or the user's word.
    pub(super) fn find_package(&self, name: &str, from: &Path) -> Option<PathBuf> {
        let folders = self.package_folders(name, &self.in_full(from.parent()?));
        self.system
            .absolute(folders.iter().find(|folder| self.system.is_folder(folder))?)
    }

    fn package_folders(&self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let mut found: Vec<PathBuf> = self
            .packages
            .iter()
            .filter(|(given, _)| given == name)
            .map(|(_, path)| path.clone())
            .collect();
        found.extend(
            folder
                .ancestors()
                .filter(|above| self.is_package(above, name))
                .map(Path::to_owned),
        );
        let entries = |variable| {
            self.system
                .variable(variable)
                .map_or(Vec::new(), |list| std::env::split_paths(&list).collect())
        };
        for root in entries("ROS_PACKAGE_PATH").iter() {
            self.packages_below(root, name, PACKAGE_DEPTH, &mut found);
        }
        found.extend(
            entries("AMENT_PREFIX_PATH")
                .iter()
                .map(|prefix| prefix.join("share").join(name)),
        );
        found.extend(
            folder
                .ancestors()
                .map(|above| above.join(name))
                .filter(|beside| self.system.is_folder(beside)),
        );
        for above in folder.ancestors().take(NEAR_FOLDERS) {
            self.packages_below(above, name, 1, &mut found);
        }
        found
    }

    fn packages_below(&self, folder: &Path, name: &str, depth: usize, found: &mut Vec<PathBuf>) {
        if self.is_package(folder, name) {
            found.push(folder.to_owned());
        } else if depth > 0 {
            for entry in self
                .system
                .entries(folder)
                .iter()
                .filter(|entry| self.system.is_folder(entry))
            {
                self.packages_below(entry, name, depth - 1, found);
            }
        }
    }

    fn is_package(&self, folder: &Path, name: &str) -> bool {
        let declares_it = || {
            let manifest = folder.join("package.xml");
            let text = Source::decode(&manifest, self.system.start_of(&manifest, MOST_MANIFEST_BYTES)?).text;
            Some(text.split_once("<name>")?.1.split_once('<')?.0.trim() == name)
        };
        folder.file_name().is_some_and(|own| own == name) || declares_it() == Some(true)
    }

    /// The file itself, or the only one that differs from it just in letter case.
    fn in_any_case(&self, path: &Path) -> Result<Option<PathBuf>> {
        if self.system.exists(path) {
            return Ok(Some(path.to_owned()));
        }
        let folded = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
        let mut fits = vec![PathBuf::new()];
        for component in path.components() {
            let step = |folder: &PathBuf| match component {
                Component::Normal(name) if !self.system.is_folder(&folder.join(name)) => self
                    .system
                    .entries(folder)
                    .into_iter()
                    .filter(|entry| entry.file_name().map(folded) == Some(folded(name)))
                    .collect(),
                _ => vec![folder.join(component)],
            };
            fits = fits.iter().flat_map(step).collect();
        }
        match &fits[..] {
            [first, second, ..] => Err(Error::new(format_args!(
                "`{}` could be {} or {}",
                path.display(),
                first.display(),
                second.display()
            ))),
            _ => Ok(fits.pop().filter(|fit| self.system.exists(fit))),
        }
    }
}

/// A reference with forward slashes, and the same with its percent escapes undone.
fn spellings(reference: &str) -> [String; 2] {
    let written = reference.trim().replace('\\', "/");
    let decoded = percent_encoding::percent_decode_str(&written)
        .decode_utf8_lossy()
        .into_owned();
    [written, decoded]
}

/// The [`tidied`] path that a reference means among files that are not on disk.
pub(super) fn find_among(reference: &str, from: &Path, exists: impl Fn(&Path) -> bool) -> Option<PathBuf> {
    let folder = from.parent().unwrap_or(Path::new(""));
    let candidates = spellings(reference).map(|spelling| [tidied(&folder.join(&spelling)), tidied(spelling.as_ref())]);
    candidates.into_iter().flatten().find(|path| exists(path))
}

/// The package that a path names, and the path within it.
fn split_package(reference: &str) -> Option<(&str, &str)> {
    let reference = reference.strip_prefix("file://").unwrap_or(reference);
    let (name, rest) = match reference.strip_prefix("$(find") {
        Some(call) => call.trim_start_matches("-pkg-share").split_once(')')?,
        None => reference
            .strip_prefix("package://")
            .or(reference.strip_prefix("model://"))?
            .split_once('/')?,
    };
    Some((name.trim(), rest.trim_start_matches('/')))
}
