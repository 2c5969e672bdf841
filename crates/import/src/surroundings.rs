//! What a load asks of the machine, other than a file. An archive keeps the answers, and gives them again elsewhere.

use std::path::{Path, PathBuf};

use super::file_system::tidied;
use super::{Files, Format, Source, text_of};

/// This much of a file is enough to tell its format, even below a long licence.
const SNIFFED_BYTES: u64 = 1 << 14;
/// How each kind of robot starts, and what an archive keeps for it.
const ROBOTS: [(&str, &str, Format); 2] = [("<robot", "", Format::Urdf), ("<mujoco", "mjcf", Format::Mjcf)];
/// No path holds this, so it can part several.
const SEPARATOR: &str = "\0";

impl Files {
    /// The folder of a ROS package, as the file `from` would find it.
    pub(crate) fn package_folder(&self, name: &str, from: &Path) -> Option<String> {
        let search = || self.searching().find_package(name, from).map(|folder| text_of(&folder));
        self.ask(&format!("package {name}"), from, search)
    }

    /// An environment variable.
    pub(crate) fn variable(&self, name: &str) -> Option<String> {
        let value = || self.system().variable(name)?.into_string().ok();
        self.ask(&format!("variable {name}"), Path::new(""), value)
    }

    /// A folder's whole path.
    pub(crate) fn absolute(&self, folder: &Path) -> String {
        let whole = || {
            self.system()
                .absolute(&folder.join("."))
                .map(|whole| text_of(&tidied(&whole)))
        };
        self.ask("absolute", folder, whole).unwrap_or_else(|| text_of(folder))
    }

    /// The same path for a file, however it was reached.
    pub(crate) fn identity(&self, path: &Path) -> PathBuf {
        let found = self.ask("identity", path, || Some(text_of(&self.canonical(path))));
        found.map_or_else(|| path.to_owned(), PathBuf::from)
    }

    /// The files that fit a pattern such as `parts/*.xacro`, in alphabetical order. Only their names may vary.
    pub(crate) fn matching(&self, pattern: &str, from: &Path) -> Vec<PathBuf> {
        let search = || {
            let whole = from.with_file_name(pattern);
            let names = glob::Pattern::new(whole.file_name()?.to_str()?).ok()?;
            let fits = |path: &&PathBuf| {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                // Editors keep their copies in hidden files.
                names.matches(&name) && !name.starts_with('.')
            };
            let all = self.system().entries(whole.parent()?);
            Some(
                all.iter()
                    .filter(fits)
                    .map(|path| text_of(path))
                    .collect::<Vec<_>>()
                    .join(SEPARATOR),
            )
        };
        let found = self
            .ask(&format!("matching {pattern}"), from, search)
            .unwrap_or_default();
        found.split_terminator(SEPARATOR).map(PathBuf::from).collect()
    }

    /// Whether a file is a URDF or MJCF, whatever it is called. A xacro counts as a URDF.
    pub(crate) fn format_of_robot(&self, path: &Path) -> Option<Format> {
        let sniff = || {
            let text = Source::decode(path, self.start_of(path, SNIFFED_BYTES)?).text;
            if !text.trim_start().starts_with('<') {
                return None;
            }
            // A URDF may hold a `<mujoco>`, and either may mention the other in a comment.
            let mut outside_comments = text.split("<!--").enumerate().map(|(number, part)| match number {
                0 => part,
                _ => part.split_once("-->").map_or("", |(_, after)| after),
            });
            let root_in = |part: &str| {
                let found = ROBOTS
                    .iter()
                    .filter_map(|(start, answer, _)| Some((part.find(start)?, *answer)));
                found.min().map(|(_, answer)| answer.to_owned())
            };
            outside_comments.find_map(root_in)
        };
        let answer = self.ask("robot", path, sniff)?;
        ROBOTS.iter().find(|robot| robot.1 == answer).map(|robot| robot.2)
    }
}
