//! The files of `assets/`, compiled into the binary.
//!
//! In WebAssembly the large pictures are not. A load asks its file system for them, by their `built-in:` paths.

use std::path::{Path, PathBuf};

use armillary_import::BuiltIn;

pub(super) const FILES: BuiltIn = BuiltIn { find, file };

/// Stands for the folder in a path.
const FOLDER: &str = "built-in:";

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_bytes!(concat!("../../assets/", $name)))),*] };
}

const SCENES: &[(&str, &[u8])] = files![
    "workbench.ron",
    "robot-arm.ron",
    "solar-system.ron",
    "solar-system-true.ron",
    "transform-order.ron",
    "shear-and-mirror.ron",
    "frames.ron",
    "wagon.ron",
    "humanoid.ron",
    "aircraft.ron",
    "projections.ron",
    "vanishing-points.ron",
    "dolly-zoom.ron",
    "off-axis-window.ron",
    "depth-precision.ron",
    "lidar.ron",
    "mirror.ron",
    "matrices-2d.ron",
    "gimbal-lock.ron",
    "clipping.ron",
];

const PARTS: &[(&str, &[u8])] = files![
    "parts/arm.ron",
    "parts/bench-arm.ron",
    "parts/stage.ron",
    "parts/axes.ron",
    "parts/house.ron",
    "parts/untitled.ron",
    "parts/axes-2d.ron",
    "parts/gimbal.ron",
    "parts/letter.obj",
    "parts/paper.ron",
    "textures/tiles.png",
];

/// The figures of the course in `web/`.
const FIGURES: &[(&str, &[u8])] = files![
    "course/active-passive.ron",
    "course/any-axis.ron",
    "course/arm.ron",
    "course/camera.ron",
    "course/clipping.ron",
    "course/columns.ron",
    "course/cube.ron",
    "course/depth.ron",
    "course/directions.ron",
    "course/dolly.ron",
    "course/frustum.ron",
    "course/gimbal.ron",
    "course/journey.ron",
    "course/normals.ron",
    "course/order.ron",
    "course/parallel.ron",
    "course/pinhole.ron",
    "course/pivot.ron",
    "course/two-frames.ron",
    "course/vanishing.ron",
    "course/wheels.ron",
];

/// Lists files whose bytes are left out of WebAssembly, where every visitor would have to download them.
macro_rules! large_files {
    ($($name:literal),* $(,)?) => {
        const LARGE_NAMES: &[&str] = &[$($name),*];
        const LARGE: &[(&str, &[u8])] = if cfg!(target_family = "wasm") { &[] } else { files![$($name),*] };
    };
}

large_files![
    "textures/thumbnails.jpg",
    "textures/wood.jpg",
    "textures/milky-way-1.png",
    "textures/milky-way-2.png",
    "textures/milky-way-3.png",
    "textures/milky-way-4.png",
    "textures/milky-way-5.png",
    "textures/milky-way-6.png",
    "textures/sun.jpg",
    "textures/mercury.jpg",
    "textures/venus.jpg",
    "textures/earth.jpg",
    "textures/earth-day.jpg",
    "textures/earth-ground.jpg",
    "textures/earth-night.jpg",
    "textures/moon.jpg",
    "textures/moon-craters.jpg",
    "textures/moon-normals.jpg",
    "textures/mars.jpg",
    "textures/jupiter.jpg",
    "textures/jupiter-clouds.jpg",
    "textures/saturn.jpg",
    "textures/uranus.jpg",
    "textures/neptune.jpg",
    "textures/pluto.jpg",
    "textures/io.jpg",
    "textures/europa.jpg",
    "textures/ganymede.jpg",
    "textures/callisto.jpg",
    "textures/titan.jpg",
    "textures/ice.jpg",
    "textures/regolith.jpg",
    "textures/rings.png",
];

fn path_of(name: &str) -> PathBuf {
    PathBuf::from(format!("{FOLDER}{name}"))
}

/// Each scene's name, and the first line of its opening comment.
pub(crate) fn scenes() -> impl Iterator<Item = (&'static str, &'static str)> {
    SCENES.iter().map(|(file, bytes)| {
        let first_line = std::str::from_utf8(bytes).ok().and_then(|text| text.lines().next());
        (
            file.trim_end_matches(".ron"),
            first_line.unwrap_or_default().trim_start_matches("// "),
        )
    })
}

pub(crate) fn scene(name: &str) -> Option<PathBuf> {
    scenes()
        .any(|(known, _)| known == name)
        .then(|| path_of(&format!("{name}.ron")))
}

/// Whether it is the name of a built-in scene, or the path of a built-in file.
pub(crate) fn is_built_in(path: &Path) -> bool {
    scene(&path.to_string_lossy()).is_some() || has_file(path)
}

/// Whether a node lets a scene that places it have its name. A scene that an older release opened may have added a Pluto
/// of its own, and its mentions of that must go on meaning that one.
pub(super) fn gives_way(scene: &Path, node: &str) -> bool {
    const NEWER_NODES: [&str; 4] = ["pluto", "pluto-axis", "totality", "totality-at-sunset"];
    NEWER_NODES.contains(&node) && has_file(scene)
}

/// What the window's "New" opens.
#[cfg(feature = "viewer")]
pub(crate) const UNTITLED: &str = "built-in:parts/untitled.ron";

/// A scene to start from.
pub(crate) const STARTER: &str = include_str!("../../assets/parts/starter.ron");

fn name_of(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix(FOLDER)
}

/// Whether it is the path of a built-in file.
pub(crate) fn has_file(path: &Path) -> bool {
    file(path).is_some() || name_of(path).is_some_and(|name| LARGE_NAMES.contains(&name))
}

/// The contents of a file that is compiled in.
pub(crate) fn file(path: &Path) -> Option<&'static [u8]> {
    let name = name_of(path)?;
    SCENES
        .iter()
        .chain(PARTS)
        .chain(FIGURES)
        .chain(LARGE)
        .find(|(known, _)| *known == name)
        .map(|(_, bytes)| *bytes)
}

/// A built-in file: named with the prefix, by a scene's bare name, or relative to another built-in file.
fn find(reference: &str, from: &Path) -> Option<PathBuf> {
    let relative = || {
        let folder = Path::new(name_of(from)?).parent()?.to_str()?;
        Some(path_of(&match reference.strip_prefix("../") {
            None if !folder.is_empty() => format!("{folder}/{reference}"),
            above => above.unwrap_or(reference).to_owned(),
        }))
    };
    [Some(PathBuf::from(reference)), scene(reference), relative()]
        .into_iter()
        .flatten()
        .find(|path| has_file(path))
}
