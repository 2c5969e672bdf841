//! Loads, poses and draws a file of the kind that `FORMAT` names: ron, urdf, xacro, mjcf, dae, gltf, glb, obj, stl, ply
//! or csv.
//!
//! With mtl, yaml or expression, the input is reached through a small file that names it or holds it.

#![no_main]

use std::sync::LazyLock;

use armillary::{AngleUnit, Engine, Scene};

const OBJ: &str = "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n";
/// What the MTL input can name as a map.
const PICTURE: &[u8] = b"\0\0\x02\0\0\0\0\0\0\0\0\0\x01\0\x01\0\x20\x08\xff\x80\x80\x80";

static FORMAT: LazyLock<String> = LazyLock::new(|| std::env::var("FORMAT").expect("set FORMAT"));

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.tga"), PICTURE).unwrap();
    folder
});

static ARM: LazyLock<Scene> = LazyLock::new(|| {
    Scene::from_ron(r#"Scene(nodes: [(name: "elbow", joint: Revolute()), (name: "slide", joint: Prismatic())])"#).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let write = |name: &str, contents: &[u8]| {
        let path = FOLDER.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path
    };
    let robot_with = |expression: &str| {
        let escaped = expression.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        write("robot.xacro", format!(r#"<robot><link name="a" value="${{{escaped}}}"/></robot>"#).as_bytes())
    };
    let input = write(&format!("input.{}", *FORMAT), bytes);
    let path = match FORMAT.as_str() {
        "mtl" => write("mesh.obj", OBJ.as_bytes()),
        "yaml" => robot_with("xacro.load_yaml('input.yaml')"),
        "expression" => robot_with(&String::from_utf8_lossy(bytes)),
        _ => input,
    };
    let loaded = if *FORMAT == "csv" {
        let mut engine = Engine::from_scene(&ARM);
        engine.play_trajectory(path, AngleUnit::Degrees).map(|_| engine)
    } else {
        Engine::open(path)
    };
    match loaded {
        // What these read is never drawn.
        Ok(_) if ["yaml", "expression"].contains(&FORMAT.as_str()) => {}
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
