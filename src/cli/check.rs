//! `armillary check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use armillary::{Error, ErrorKind, Result, Scene};

use super::report::{complain, print};
use super::shared::Loading;

/// Goes through every scene, whatever becomes of the first.
pub(super) fn run(scenes: &[PathBuf], loading: &Loading) -> Result<ExitCode> {
    loading.start_threads()?;
    let mut status = ExitCode::SUCCESS;
    for path in scenes {
        match load_whole(path, loading) {
            Ok(scene) => {
                let nodes = scene.node_count();
                let triangles = scene.triangle_count();
                print(|out| writeln!(out, "{}: ok, {nodes} nodes, {triangles} triangles", path.display()))?;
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
fn load_whole(path: &Path, loading: &Loading) -> Result<Scene> {
    let scene = loading.load(path)?;
    let missing = scene.warnings().iter().filter(|warning| warning.is_loss()).count();
    if missing > 0 {
        let error = Error::new(format_args!(
            "{missing} of the meshes and textures that it names cannot be shown"
        ));
        return Err(error.with_kind(ErrorKind::FileNotFound).in_file(path));
    }
    Ok(scene)
}
