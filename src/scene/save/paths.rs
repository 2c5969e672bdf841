//! The paths in a scene, for the folder that it is saved in.

use std::path::{Component, Path, PathBuf};

use armillary_import::{Record, identity};

use crate::scene::built_in;
use crate::scene::text::{Text, quoted};

/// Rewrites each path for another folder. `text` is still the one that `record` was read from.
pub(super) fn rewrite(text: &mut Text, record: &Record, folder: &Path) {
    let mut references: Vec<_> = record.references.iter().collect();
    // From the end, so that the earlier places stay true.
    references.sort_by_key(|reference| std::cmp::Reverse(reference.span.start));
    references.dedup_by_key(|reference| reference.span.start);
    for reference in references {
        let path = quoted(&path_from(folder, &reference.file));
        text.0.replace_range(reference.span.clone(), &path[1..path.len() - 1]);
    }
}

/// Writes down the packages that the scene was opened with, so that it opens without them.
pub(super) fn note_packages(text: &mut Text, packages: &[(String, PathBuf)], folder: &Path) {
    // Of two with one name, the first is the one that was searched first.
    for (name, package) in packages.iter().rev() {
        let map = text.get_or_set(text.root().start, "packages", "{}");
        text.set(map, &quoted(name), &quoted(&path_from(folder, &identity(package))));
    }
}

/// The folder that a scene's relative paths are from. A built-in scene has none, so its paths are absolute.
pub(crate) fn folder_of(scene: &Path) -> PathBuf {
    if built_in::has_file(scene) {
        return PathBuf::new();
    }
    identity(&Path::new(".").join(scene).with_file_name(""))
}

/// A file's path from a folder, with forward slashes. It is absolute if the two share nothing but the root.
pub(crate) fn path_from(folder: &Path, file: &Path) -> String {
    if built_in::has_file(file) {
        return file.to_string_lossy().into_owned();
    }
    // The file itself may be a link, whose own name gives its format.
    let file = folder_of(file).join(file.file_name().unwrap_or_default());
    let pairs = folder.components().zip(file.components());
    let shared: Vec<Component> = pairs
        .take_while(|(one, other)| one == other)
        .map(|(one, _)| one)
        .collect();
    let mut path = file.clone();
    if shared.iter().any(|part| matches!(part, Component::Normal(_))) {
        let ups = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
        path = ups.chain(file.components().skip(shared.len())).collect::<PathBuf>();
    }
    if path.as_os_str().is_empty() {
        return ".".to_owned();
    }
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
