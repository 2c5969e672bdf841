//! The real window, on an X server of its own. It needs Xvfb and xdotool, which `scripts/setup` installs.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::*;

const WIDTH: usize = 1000;
const HEIGHT: usize = 600;
/// Between the inspector's panels, and under the status text.
const MIDDLE: (usize, usize) = (435, 300);

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

/// A red tile on a slide, against blue.
const SCENE: &str = r#"Scene(
    background: (0, 0, 1),
    meshes: {"tile": Box(size: (1, 1, 0.1))},
    materials: {"paint": (shading: Unlit, texture: "paint.png")},
    nodes: [
        (name: "tile", joint: Prismatic(axis: (0, 1, 0), limits: (-2, 2)), mesh: "tile", material: "paint"),
        (transform: [Translate(0, 0, 4)], camera: Perspective(fov_y: 50)),
    ],
)"#;

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Desktop {
    viewer: Process,
    _server: Process,
    display: String,
    window: String,
    folder: Folder,
}

impl Desktop {
    /// `None` when the tools are missing, unless `ARMILLARY_TEST_WINDOW` is set, as `scripts/test` does.
    fn open(flags: &str, environment: &[(&str, &str)]) -> Option<Self> {
        if ["Xvfb", "xdotool"].iter().any(|tool| Command::new(tool).arg("-help").output().is_err()) {
            assert!(std::env::var_os("ARMILLARY_TEST_WINDOW").is_none(), "Xvfb and xdotool are needed");
            eprintln!("skipped: Xvfb or xdotool is missing");
            return None;
        }
        let folder = Folder::new();
        folder.write("scene.ron", SCENE);
        folder.write_png("paint.png", 1, &[[255, 0, 0, 255]]);
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                &format!("{WIDTH}x{HEIGHT}x24"),
                "-fbdir",
            ])
            .arg(folder.path(""));
        let (mut server, mut number) =
            (Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());

        let mut viewer = folder.command(&format!("scene.ron --size {WIDTH}x{HEIGHT} {flags}"));
        viewer.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1").envs(environment.iter().copied());
        let viewer = Process(viewer.stderr(std::fs::File::create(folder.path("errors.txt")).unwrap()).spawn().unwrap());
        let mut desktop = Self { viewer, _server: server, display, window: String::new(), folder };
        wait_until("the window", || {
            assert!(desktop.viewer.0.try_wait().unwrap().is_none(), "{}", desktop.errors());
            desktop.window = desktop.xdotool("search --onlyvisible --name scene.ron");
            !desktop.window.is_empty()
        });
        desktop.xdotool(&format!("windowfocus --sync {}", desktop.window));
        Some(desktop)
    }

    fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    fn errors(&self) -> String {
        String::from_utf8_lossy(&self.folder.read("errors.txt")).into_owned()
    }

    /// The server keeps its screen in a file that ends with the pixels.
    fn color_at(&self, (x, y): (usize, usize)) -> [u8; 3] {
        let screen = self.folder.read("Xvfb_screen0");
        let pixel = &screen[screen.len() - 4 * (WIDTH * HEIGHT - y * WIDTH - x)..];
        [pixel[2], pixel[1], pixel[0]]
    }

    #[track_caller]
    fn shows(&self, color: [u8; 3], at: (usize, usize)) {
        wait_until(&format!("{color:?} at {at:?}"), || self.color_at(at) == color);
    }

    #[track_caller]
    fn is_titled(&self, title: &str) {
        wait_until(title, || self.xdotool(&format!("getwindowname {}", self.window)) == format!("{title} - Armillary"));
    }

    /// Clock ticks of user and system time.
    fn cpu_ticks(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    fn comes_to_rest(&self) {
        wait_until("the viewer to use no CPU", || {
            let before = self.cpu_ticks();
            std::thread::sleep(std::time::Duration::from_millis(700));
            self.cpu_ticks() == before
        });
    }
}

#[test]
fn keys_change_the_picture_under_each_presenter() {
    for presenter in ["pixels", "softbuffer"] {
        let Some(mut desktop) = Desktop::open(&format!("--presenter {presenter}"), &[]) else { return };
        desktop.shows(RED, (500, 300));
        desktop.xdotool("keydown d");
        desktop.shows(BLUE, (500, 300));
        // The key is still down when the focus goes.
        desktop.xdotool(&format!("windowfocus {}", desktop.xdotool("search --maxdepth 0 .*")));
        desktop.comes_to_rest();
        desktop.xdotool(&format!("keyup d windowfocus --sync {} key c", desktop.window));
        desktop.shows(RED, (500, 300));
        desktop.xdotool(&format!(
            "windowunmap --sync {0} windowmap --sync {0} windowsize {0} 400 500 windowfocus --sync {0}",
            desktop.window
        ));
        desktop.shows(RED, (200, 250));
        desktop.xdotool("key p");
        wait_until("a screenshot", || desktop.folder.path("armillary-scene-1.png").exists());
        assert_eq!(desktop.folder.picture("armillary-scene-1.png").dimensions(), (400, 500));
        desktop.xdotool("key n");
        desktop.is_titled("robot-arm");
        desktop.xdotool("key Escape");
        wait_until("the viewer to quit", || {
            desktop.viewer.0.try_wait().unwrap().is_some_and(|status| status.success())
        });
        assert!(!desktop.errors().contains("softbuffer"), "{}", desktop.errors());
    }
}

#[test]
fn with_no_adapter_softbuffer_takes_over_and_says_so() {
    let Some(desktop) = Desktop::open("", &[("WGPU_BACKEND", "metal"), ("WINIT_X11_SCALE_FACTOR", "1.5")]) else {
        return;
    };
    // At this scale the window is half as large again, so its middle is further on.
    desktop.shows(RED, (750, 450));
    assert_says(&desktop.errors(), &["so softbuffer shows the frames"]);
}

#[test]
fn a_person_selects_slides_and_saves_with_the_inspector_open() {
    for presenter in ["pixels", "softbuffer"] {
        let Some(desktop) = Desktop::open(&format!("--presenter {presenter}"), &[]) else { return };
        let (beside, above) = ((MIDDLE.0 - 40, MIDDLE.1 - 40), (MIDDLE.0 - 40, MIDDLE.1 - 200));
        desktop.shows(BLUE, beside);
        desktop.xdotool("key i");
        desktop.shows(RED, beside);
        desktop.xdotool(&format!("mousemove {} {} click 1", MIDDLE.0, MIDDLE.1));
        desktop.is_titled("scene.ron: tile");

        // Four fifths along the joint's slider lifts the tile by about 1.3.
        desktop.xdotool("mousemove 758 32 sleep 0.3 mousedown 1 sleep 0.3 mouseup 1");
        desktop.shows(BLUE, beside);
        desktop.shows(RED, (above.0 + 10, above.1 + 40));

        desktop.folder.write_png("paint.png", 1, &[[0, 255, 0, 255]]);
        desktop.shows(GREEN, (above.0 + 10, above.1 + 40));
        desktop.folder.write("scene.ron", SCENE.replace("nodes:", "nodse:"));
        desktop.is_titled("scene.ron: tile (error)");
        desktop.shows(GREEN, (above.0 + 10, above.1 + 40));
        wait_until("the error's plate", || desktop.color_at((MIDDLE.0, 400)) != BLUE);
        assert_says(&desktop.errors(), &["scene.ron:5:", "did you mean `nodes`"]);

        std::fs::rename(
            desktop.folder.write("scene.ron~", SCENE.replace("(0, 0, 1)", "(1, 0, 0)")),
            desktop.folder.path("scene.ron"),
        )
        .unwrap();
        desktop.is_titled("scene.ron: tile");
        desktop.shows(RED, (MIDDLE.0, 400));
        desktop.shows(GREEN, (above.0 + 10, above.1 + 40));
    }
}

#[test]
fn a_window_destroyed_from_outside_ends_the_program_calmly() {
    for presenter in ["pixels", "softbuffer"] {
        let Some(mut desktop) = Desktop::open(&format!("--presenter {presenter}"), &[]) else { return };
        desktop.xdotool("key n");
        desktop.is_titled("robot-arm");
        desktop.xdotool(&format!("windowclose {}", desktop.window));
        wait_until("the viewer to end", || desktop.viewer.0.try_wait().unwrap().is_some());
        assert!(!desktop.errors().contains("panicked"), "{}", desktop.errors());
    }
}
