use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use armillary::glam::{DAffine3, DVec3};
use armillary::render::Samples;
use armillary::{Engine, Framebuffer, GlobalTransform, Scene};
use proptest::test_runner::{Config, RngSeed};

/// Looks down -Z from z = 5 at a square two units wide.
pub const FLAT_CAMERA: &str = "(transform: [Translate(0, 0, 5)], camera: Orthographic(height: 2, near: 1, far: 9))";
/// A square two units wide that faces +Z, with (0, 0) of its texture at the top left.
pub const SQUARE: &str = "Triangles(positions: [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], \
    uvs: [(0, 1), (1, 1), (1, 0), (0, 0)], indices: [(0, 1, 2), (0, 2, 3)])";

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn write_png(&self, name: &str, width: u32, pixels: &[[u8; 4]]) {
        self.write(name, png(width, pixels));
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The numbers of a `.npy` file.
    pub fn array<T>(&self, name: &str, from_bytes: fn([u8; 4]) -> T) -> Vec<T> {
        const HEADER_BYTES: usize = 128;
        let file = self.read(name);
        file[HEADER_BYTES..]
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(from_bytes)
            .collect()
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = std::fs::read_dir(self.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn open(&self, name: &str, contents: impl AsRef<[u8]>) -> Engine {
        updated(&Scene::load(self.write(name, contents)).unwrap_or_else(|error| panic!("{error}")))
    }

    /// Asserts that a file is refused with a message that names it and holds each phrase.
    #[track_caller]
    pub fn refuses(&self, name: &str, contents: impl AsRef<[u8]>, phrases: &[&str]) {
        let Err(error) = Scene::load(self.write(name, contents)) else {
            panic!("{name} loaded; expected {phrases:?}")
        };
        assert_says(&error.to_string(), &[name]);
        assert_says(&error.to_string(), phrases);
    }

    /// Asserts that a file opens with a warning that holds each phrase, and that `check` would pass.
    #[track_caller]
    pub fn warns(&self, name: &str, contents: impl AsRef<[u8]>, phrases: &[&str]) -> Scene {
        self.opens_with_warning(name, contents.as_ref(), phrases, false)
    }

    /// Asserts that a file opens without a flawed part, so that `check` would fail.
    #[track_caller]
    pub fn spares(&self, name: &str, contents: impl AsRef<[u8]>, phrases: &[&str]) -> Scene {
        self.opens_with_warning(name, contents.as_ref(), phrases, true)
    }

    #[track_caller]
    fn opens_with_warning(&self, name: &str, contents: &[u8], phrases: &[&str], is_loss: bool) -> Scene {
        let scene = Scene::load(self.write(name, contents)).unwrap_or_else(|error| panic!("{error}"));
        let said: Vec<String> = scene.warnings().iter().map(ToString::to_string).collect();
        assert_says(&said.join("\n"), phrases);
        assert_eq!(
            scene.warnings().iter().any(|warning| warning.is_loss()),
            is_loss,
            "{said:?}"
        );
        scene
    }

    /// The binary, in this folder and with no display. Arguments are parted by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.command_of(binary());
        command.args(arguments.split_whitespace());
        command
    }

    /// Any program, in this folder and with no display.
    pub fn command_of(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path(""));
        for variable in ["DISPLAY", "WAYLAND_DISPLAY", "ROS_PACKAGE_PATH"] {
            command.env_remove(variable);
        }
        // The window keeps its list of recent files there.
        command.env("XDG_STATE_HOME", self.path("state"));
        command
    }

    /// Standard output and standard error of a run that must end with this status.
    #[track_caller]
    pub fn exits(&self, status: i32, arguments: &str) -> (String, String) {
        let Output {
            status: found,
            stdout,
            stderr,
        } = self.command(arguments).output().unwrap();
        let [out, errors] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(found.code(), Some(status), "armillary {arguments}\n{errors}");
        (out, errors)
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.exits(0, arguments).0).unwrap()
    }
}

pub fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let picture =
        image::RgbaImage::from_raw(width, pixels.len() as u32 / width, pixels.as_flattened().to_vec()).unwrap();
    picture.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}

/// The `armillary` command. `scripts/test-arm` puts one in its place that starts an emulator.
pub fn binary() -> PathBuf {
    std::env::var_os("ARMILLARY_TEST_BINARY").map_or(env!("CARGO_BIN_EXE_armillary").into(), PathBuf::from)
}

pub fn project_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub fn updated(scene: &Scene) -> Engine {
    let mut engine = Engine::from_scene(scene);
    engine.update();
    engine
}

/// A scene from what goes between the brackets of `Scene()`.
pub fn scene(fields: &str) -> Engine {
    updated(&Scene::from_ron(&format!("Scene({fields})")).unwrap_or_else(|error| panic!("{error}")))
}

pub fn at_time(engine: &mut Engine, seconds: f64) -> &Engine {
    engine.set_time(seconds);
    engine.update();
    engine
}

pub fn pose(engine: &Engine, node: &str) -> DAffine3 {
    engine
        .world()
        .get::<GlobalTransform>(engine.node(node).unwrap())
        .unwrap()
        .affine()
}

pub fn position(engine: &Engine, node: &str) -> DVec3 {
    pose(engine, node).translation
}

/// A square picture, with its sensor images.
pub fn draw(engine: &mut Engine, side: u32, samples: Samples) -> Framebuffer {
    engine.set_size(side, side).unwrap();
    engine.settings_mut().samples = samples;
    engine.settings_mut().sensors = true;
    engine.render().clone()
}

pub fn pixel(frame: &Framebuffer, x: u32, y: u32) -> [u8; 4] {
    frame.pixels()[(y * frame.width() + x) as usize]
}

/// IEC 61966-2-1.
pub fn srgb(linear: f64) -> f64 {
    let linear = linear.clamp(0.0, 1.0);
    255.0
        * if linear <= 0.0031308 {
            12.92 * linear
        } else {
            1.055 * linear.powf(1.0 / 2.4) - 0.055
        }
}

/// To within one level.
#[track_caller]
pub fn assert_light(found: [u8; 4], linear: [f64; 3]) {
    let expected = linear.map(srgb);
    assert!(
        expected
            .iter()
            .zip(found)
            .all(|(wanted, byte)| (wanted - f64::from(byte)).abs() <= 1.0),
        "{found:?} is not {expected:.1?}"
    );
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: impl Into<DVec3>, tolerance: f64) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, tolerance), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_says(message: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(message.contains(phrase), "expected `{phrase}` in:\n{message}");
    }
}

/// The share of pixels that differ by more than eight levels, as the comparison with llvmpipe counts them.
pub fn share_off(one: &[[u8; 4]], other: &[[u8; 4]]) -> f64 {
    assert_eq!(one.len(), other.len());
    one.iter()
        .zip(other)
        .filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 8))
        .count() as f64
        / one.len() as f64
}

/// Asks again and again. `None` if there is no answer in all the time that a slow machine could need.
pub fn wait_for<T>(mut answer: impl FnMut() -> Option<T>) -> Option<T> {
    let give_up = Instant::now() + Duration::from_secs(90);
    while Instant::now() < give_up {
        if let Some(found) = answer() {
            return Some(found);
        }
        std::thread::sleep(Duration::from_millis(40));
    }
    None
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    assert!(
        wait_for(|| holds().then_some(())).is_some(),
        "waited in vain for {what}"
    );
}
