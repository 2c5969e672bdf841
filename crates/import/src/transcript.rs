//! All that one load has asked of the disk, with the answers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use armillary_core::error::{Error, ErrorKind, Result};

/// Paths are kept as text, so that it means the same on any machine.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// The file that a reference meant, by the file that it is written in and then by the reference.
    pub found: BTreeMap<String, BTreeMap<String, String>>,
    pub contents: BTreeMap<String, Vec<u8>>,
    /// The answers to other questions, such as an environment variable's value, by the file and then by the question.
    pub answers: BTreeMap<String, BTreeMap<String, String>>,
}

pub fn text_of(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

impl Transcript {
    pub fn note_found(&mut self, reference: &str, from: &Path, file: &Path) {
        let in_file = self.found.entry(text_of(from)).or_default();
        in_file.insert(reference.to_owned(), text_of(file));
    }

    pub fn note_contents(&mut self, file: &Path, bytes: &[u8]) {
        self.contents.entry(text_of(file)).or_insert_with(|| bytes.to_vec());
    }

    pub fn note_answer(&mut self, question: &str, about: &Path, answer: &str) {
        let of_file = self.answers.entry(text_of(about)).or_default();
        of_file.insert(question.to_owned(), answer.to_owned());
    }

    pub fn answer(&self, question: &str, about: &Path) -> Option<String> {
        self.answers.get(&text_of(about))?.get(question).cloned()
    }

    pub fn find(&self, reference: &str, from: &Path) -> Result<PathBuf> {
        let found = self
            .found
            .get(&text_of(from))
            .and_then(|in_file| in_file.get(reference));
        found.map(PathBuf::from).ok_or_else(|| missing(reference))
    }

    pub fn bytes(&self, file: &Path) -> Result<Vec<u8>> {
        let name = text_of(file);
        self.contents.get(&name).cloned().ok_or_else(|| missing(&name))
    }
}

fn missing(name: &str) -> Error {
    Error::new(format_args!("`{name}` could not be read when the archive was made")).with_kind(ErrorKind::FileNotFound)
}
