//! `armillary check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use armillary::notation::printable;
use armillary::{Error, ErrorKind, Result, Scene};

use super::parsers;
use super::report::{complain, print};
use super::shared::Loading;

/// Goes through every scene, whatever becomes of the first.
pub(super) fn run(words: &[PathBuf], loading: &Loading) -> Result<ExitCode> {
    let mut scenes = Vec::new();
    let mut arguments = Vec::new();
    for word in words {
        match parsers::argument(&word.to_string_lossy()) {
            Ok(argument) if !word.exists() => arguments.push(argument),
            _ => scenes.push(word),
        }
    }
    if scenes.is_empty() {
        return Err(Error::new("there are only arguments here, and no scene to check"));
    }
    loading.start_threads()?;
    let mut status = ExitCode::SUCCESS;
    for path in scenes {
        match load_whole(path, loading, &arguments) {
            Ok(scene) => {
                let nodes = scene.node_count();
                let triangles = scene.triangle_count();
                let name = printable(&path.to_string_lossy());
                print(|out| writeln!(out, "{name}: ok, {nodes} nodes, {triangles} triangles"))?;
            }
            Err(error) => {
                complain("error", &error);
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

/// What is only a warning elsewhere fails here, if it leaves something out of the picture.
fn load_whole(path: &Path, loading: &Loading, arguments: &[(String, String)]) -> Result<Scene> {
    let scene = loading.load(path, arguments)?;
    let losses = scene.warnings().iter().filter(|warning| warning.is_loss()).count();
    if losses > 0 {
        let error = Error::new(format_args!("{losses} of its parts cannot be shown as they were meant"));
        return Err(error.with_kind(ErrorKind::Malformed).in_file(path));
    }
    Ok(scene)
}
