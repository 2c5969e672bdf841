//! Loads, poses and draws a file of the kind that `FORMAT` names: ron, urdf, dae, gltf, glb, obj, stl or csv.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use armillary::{AngleUnit, Engine, Scene};

static FILE: LazyLock<(tempfile::TempDir, PathBuf)> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input").with_extension(std::env::var("FORMAT").expect("set FORMAT"));
    (folder, path)
});

static ARM: LazyLock<Scene> = LazyLock::new(|| {
    Scene::from_ron(r#"Scene(nodes: [(name: "elbow", joint: Revolute()), (name: "slide", joint: Prismatic())])"#).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = &FILE.1;
    std::fs::write(path, bytes).unwrap();
    let loaded = if path.extension().unwrap() == "csv" {
        let mut engine = Engine::from_scene(&ARM);
        engine.play_trajectory(path, AngleUnit::Degrees).map(|_| engine)
    } else {
        Engine::open(path)
    };
    match loaded {
        Ok(mut engine) => {
            engine.set_size(16, 12).unwrap();
            engine.set_time(0.7);
            // Shadow maps would take most of the time.
            engine.look_mut().rig_shadows = false;
            engine.render();
        }
        Err(error) => assert!(error.file().is_some() && !error.to_string().contains('\u{1b}'), "{error}"),
    }
});
