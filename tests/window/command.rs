//! The `armillary` command's own window.

use crate::desktop::*;
use crate::mouse;
use crate::support::*;
use armillary::glam::dvec2;

/// Of the picture beside the inspector.
const MIDDLE: (usize, usize) = (362, 300);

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

fn open(flags: &str, environment: &[(&str, &str)]) -> Desktop {
    let folder = Folder::new();
    folder.write("scene.ron", SCENE);
    folder.write_png("paint.png", 1, &[[255, 0, 0, 255]]);
    let mut command = folder.command(&format!("scene.ron --size {WIDTH}x{HEIGHT} {flags}"));
    command
        .env("WINIT_X11_SCALE_FACTOR", "1")
        .envs(environment.iter().copied());
    Desktop::start(folder, command, "scene.ron")
}

pub fn keys_change_the_picture_under_each_presenter() {
    for presenter in ["pixels", "softbuffer"] {
        let mut desktop = open(&format!("--presenter {presenter}"), &[]);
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
        // The bar takes two rows of so narrow a window, and the status line one.
        let (width, height) = desktop.folder.picture("armillary-scene-1.png").dimensions();
        assert!(width == 400 && (390..440).contains(&height), "{width}x{height}");
        desktop.xdotool("key n");
        desktop.is_titled("workbench");
        desktop.xdotool("key Escape key Escape");
        assert!(desktop.ends().success());
        assert!(!desktop.errors().contains("softbuffer"), "{}", desktop.errors());
    }
}

pub fn a_window_that_is_resized_in_the_middle_of_a_frame_goes_on() {
    let desktop = open("--presenter pixels", &[]);
    desktop.shows(RED, (500, 300));
    // A held key keeps the frames coming, as the window's corner is dragged.
    desktop.xdotool("keydown d");
    desktop.shows(BLUE, (500, 300));
    for step in 1..=20 {
        let (width, height) = (WIDTH - 30 * step, HEIGHT - 5 * step);
        desktop.within_one_frame(&format!("windowsize {} {width} {height}", desktop.window));
        // About as often as a window manager would.
        desktop.xdotool("sleep 0.05");
    }
    desktop.xdotool("keyup d key c");
    desktop.shows(RED, (200, 250));
    assert!(!desktop.errors().contains("softbuffer"), "{}", desktop.errors());
}

pub fn with_no_adapter_softbuffer_takes_over_and_says_so() {
    let desktop = open("", &[("WGPU_BACKEND", "metal"), ("WINIT_X11_SCALE_FACTOR", "1.5")]);
    // At this scale the window is half as large again, so its middle is further on.
    desktop.shows(RED, (750, 450));
    assert_says(&desktop.errors(), &["so softbuffer shows the frames"]);
}

pub fn a_person_selects_slides_and_saves_with_the_inspector_open() {
    for presenter in ["pixels", "softbuffer"] {
        let desktop = open(&format!("--presenter {presenter}"), &[]);
        // Clear of the handles of the selected tile.
        let beside = (MIDDLE.0 - 20, MIDDLE.1 + 20);
        let above = (MIDDLE.0 - 20, MIDDLE.1 - 180);
        desktop.shows(BLUE, beside);
        desktop.xdotool("key i");
        desktop.shows(RED, beside);
        desktop.xdotool(&format!("mousemove {} {} click 1", MIDDLE.0, MIDDLE.1));
        desktop.is_titled("scene.ron: tile");

        // Four fifths along the joint's slider lifts the tile by about 1.3.
        // As with a tap on a touchpad, the button goes down and up within one frame.
        desktop.catch_up();
        let (x, y) = desktop.widget("Slider of tile").at(dvec2(0.8, 0.5));
        desktop.within_one_frame(&format!("mousemove {x} {y} click 1"));
        desktop.shows(BLUE, beside);
        desktop.shows(RED, above);

        desktop.folder.write_png("paint.png", 1, &[[0, 255, 0, 255]]);
        desktop.shows(GREEN, above);
        desktop.folder.write("scene.ron", SCENE.replace("nodes:", "nodse:"));
        desktop.is_titled("scene.ron*: tile (error)");
        desktop.shows(GREEN, above);
        wait_until("the error's plate", || desktop.color_at((MIDDLE.0, 400)) != BLUE);
        assert_says(&desktop.errors(), &["scene.ron:5:", "did you mean `nodes`"]);

        std::fs::rename(
            desktop
                .folder
                .write("scene.ron~", SCENE.replace("(0, 0, 1)", "(1, 0, 0)")),
            desktop.folder.path("scene.ron"),
        )
        .unwrap();
        desktop.is_titled("scene.ron*: tile");
        desktop.shows(RED, (MIDDLE.0, 400));
        desktop.shows(GREEN, above);
    }
}

pub fn a_window_destroyed_from_outside_ends_the_program_calmly() {
    for presenter in ["pixels", "softbuffer"] {
        let mut desktop = open(&format!("--presenter {presenter}"), &[]);
        desktop.xdotool("key n");
        desktop.is_titled("workbench");
        desktop.xdotool(&format!("windowclose {}", desktop.window));
        desktop.ends();
        assert!(!desktop.errors().contains("panicked"), "{}", desktop.errors());
    }
}

#[cfg(feature = "gamepad")]
pub fn the_d_pad_wakes_a_window_at_rest_and_lets_it_rest_again() {
    use crate::pads::{Model, Touch};

    let desktop = open("--presenter softbuffer", &[]);
    desktop.shows(RED, (520, 320));
    desktop.comes_to_rest();
    desktop.pads.press(Model::Xbox, Touch::DPadUp);
    desktop.shows(BLUE, (520, 320));
    desktop.pads.release(Model::Xbox, Touch::DPadUp);
    // A button that stuck would keep the window drawing, even with the joint at its limit.
    desktop.comes_to_rest();
}

pub fn a_model_stands_on_a_ground_until_that_is_switched_off() {
    let folder = Folder::new();
    folder.write("tip.obj", "v 0 0 0\nv 1 1 0\nv -1 1 0\nf 1 2 3\n");
    let desktop = Desktop::command(folder, "tip.obj", "");
    wait_until("the ground", || desktop.color_at(mouse::NOWHERE)[0] > 0x50);
    desktop.press("Show");
    desktop.press("Studio ground");
    desktop.shows([0x30, 0x36, 0x42], mouse::NOWHERE);

    // It stays off when the file is saved, here with one more face.
    let beside_the_tip = (310, 350);
    let before = desktop.color_at(beside_the_tip);
    desktop.xdotool("key Escape");
    desktop
        .folder
        .write("tip.obj", "v 0 0 0\nv 1 1 0\nv -1 1 0\nv -1 0 0\nf 1 2 3\nf 1 3 4\n");
    wait_until("the new face", || desktop.color_at(beside_the_tip) != before);
    desktop.shows([0x30, 0x36, 0x42], mouse::NOWHERE);
}

pub fn a_click_on_a_moment_shows_its_eclipse() {
    // Paused, so that the window comes to rest between clicks.
    let folder = Folder::new();
    let paused = r#"Scene(ambient: (0, 0, 0), pose: (paused: true), nodes: [(model: "solar-system-true")])"#;
    folder.write("sky.ron", paused);
    let desktop = Desktop::command(folder, "sky.ron", "");
    desktop.press("Totality in Mexico");
    let [in_the_sky, on_the_moon, in_the_corona] = [(100, 100), (407, 300), (407, 356)];
    wait_until("the corona", || desktop.color_at(in_the_corona)[1] > 100);
    assert!(desktop.color_at(in_the_sky)[1] < 45 && desktop.color_at(on_the_moon)[1] < 45);

    desktop.turn_wheel(desktop.widget("Pluto").middle(), -5);
    desktop.press("Eclipse of the Moon");
    wait_until("a red Moon", || {
        let [red, green, _] = desktop.color_at((400, 380));
        red > 50 && green < red / 3 * 2
    });
}
