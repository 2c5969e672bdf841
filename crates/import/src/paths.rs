//! From a path as an author wrote it to the file that they meant.

use std::path::{Component, Path, PathBuf};

use armillary_core::error::{Error, ErrorKind, Result, bail, ensure};

/// How far below an entry of `ROS_PACKAGE_PATH` a package is looked for.
const PACKAGE_DEPTH: usize = 3;
const MOST_TRIES_SHOWN: usize = 8;
/// A file's own folder and those above it, this many in all, count as near it.
const NEAR_FOLDERS: usize = 3;
/// No real `package.xml` is this large.
const MOST_MANIFEST_BYTES: u64 = 1 << 20;

pub(super) fn find(reference: &str, from: &Path, packages: &[(String, PathBuf)]) -> Result<PathBuf> {
    let [written, decoded] = spellings(reference);
    let folder = from.parent().unwrap_or(Path::new(""));
    let mut tried = Vec::new();
    for spelling in [&written, &decoded] {
        for candidate in candidates(spelling, folder, packages)? {
            if !tried.contains(&candidate) {
                if let Some(found) = in_any_case(&candidate)? {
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

/// A path with each `.` and `..` worked out, without asking the disk.
pub(super) fn tidied(path: &Path) -> PathBuf {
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

/// The paths that a reference might mean, with the likeliest first.
fn candidates(reference: &str, folder: &Path, packages: &[(String, PathBuf)]) -> Result<Vec<PathBuf>> {
    let full_folder = in_full(folder);
    if let Some((name, rest)) = split_package(reference) {
        // The last are for a package that was renamed, or copied without its manifest.
        let guesses = full_folder.ancestors().take(NEAR_FOLDERS + 1).map(Path::to_owned);
        let folders = package_folders(name, &full_folder, packages).into_iter().chain(guesses);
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

fn in_full(folder: &Path) -> PathBuf {
    std::fs::canonicalize(folder.join(".")).unwrap_or_else(|_| folder.to_owned())
}

/// The folder that is a package by its name, its manifest or the user's word.
pub(super) fn find_package(name: &str, from: &Path, packages: &[(String, PathBuf)]) -> Option<PathBuf> {
    let folders = package_folders(name, &in_full(from.parent()?), packages);
    std::path::absolute(folders.iter().find(|folder| folder.is_dir())?).ok()
}

fn package_folders(name: &str, folder: &Path, packages: &[(String, PathBuf)]) -> Vec<PathBuf> {
    let mut found: Vec<PathBuf> = packages
        .iter()
        .filter(|(given, _)| given == name)
        .map(|(_, path)| path.clone())
        .collect();
    found.extend(
        folder
            .ancestors()
            .filter(|above| is_package(above, name))
            .map(Path::to_owned),
    );
    let entries =
        |variable| std::env::var_os(variable).map_or(Vec::new(), |list| std::env::split_paths(&list).collect());
    for root in entries("ROS_PACKAGE_PATH").iter() {
        packages_below(root, name, PACKAGE_DEPTH, &mut found);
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
            .filter(|beside| beside.is_dir()),
    );
    for above in folder.ancestors().take(NEAR_FOLDERS) {
        packages_below(above, name, 1, &mut found);
    }
    found
}

fn packages_below(folder: &Path, name: &str, depth: usize, found: &mut Vec<PathBuf>) {
    if is_package(folder, name) {
        found.push(folder.to_owned());
    } else if depth > 0 {
        for entry in entries(folder).iter().filter(|entry| entry.is_dir()) {
            packages_below(entry, name, depth - 1, found);
        }
    }
}

fn is_package(folder: &Path, name: &str) -> bool {
    let declares_it = || {
        let manifest = Some(folder.join("package.xml")).filter(|path| {
            path.metadata()
                .is_ok_and(|about| about.is_file() && about.len() < MOST_MANIFEST_BYTES)
        })?;
        let text = super::Source::decode(&manifest, std::fs::read(&manifest).ok()?).text;
        Some(text.split_once("<name>")?.1.split_once('<')?.0.trim() == name)
    };
    folder.file_name().is_some_and(|own| own == name) || declares_it() == Some(true)
}

pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = listing.map(|entry| folder.join(entry.file_name())).collect();
    paths.sort();
    paths
}

/// The file itself, or the only one that differs from it just in letter case.
fn in_any_case(path: &Path) -> Result<Option<PathBuf>> {
    if path.exists() {
        return Ok(Some(path.to_owned()));
    }
    let folded = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
    let mut fits = vec![PathBuf::new()];
    for component in path.components() {
        let step = |folder: &PathBuf| match component {
            Component::Normal(name) if !folder.join(name).is_dir() => entries(folder)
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
        _ => Ok(fits.pop().filter(|fit| fit.exists())),
    }
}
