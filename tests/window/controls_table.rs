//! Every row of the table of controls, through the X server or gilrs and the real window.

use armillary::Scene;
use armillary::controls::{BINDINGS, Binding};
use armillary::glam::{DVec3, dvec2, dvec3};

use crate::desktop::*;
use crate::mouse::{MIDDLE, NOWHERE};
use crate::pads::Model;
use crate::pads::Touch::{self, *};
use crate::player::Player;
use crate::probe::Report;
use crate::support::*;
use crate::{building, habits, workbench};

/// A flat arm whose first joint has keyframes, a tile far to one side, and two cameras.
const WORKSHOP: &str = r#"
    background: (0, 0, 1),
    meshes: {"tile": Box(size: (1, 1, 0.1))},
    materials: {"red": (shading: Unlit, color: (1, 0, 0))},
    nodes: [
        (name: "shoulder", joint: Revolute(axis: (0, 0, 1)), keyframes: (joint: [(0, 10), (1, 10)]), children: [
            (name: "elbow", transform: [Translate(1, 0, 0)], joint: Revolute(axis: (0, 0, 1), value: 90), children: [
                (name: "tool", transform: [Translate(1, 0, 0)]),
            ]),
        ]),
        (name: "tile", transform: [Translate(-2, 0, 0)], mesh: "tile", material: "red"),
        (name: "front", transform: [Translate(0, 0, 6)], camera: Perspective(fov_y: 50)),
        (name: "back", transform: [Translate(0, 0, -6), RotateY(180)], camera: Perspective(fov_y: 50)),
    ],
"#;
const FRONT_EYE: DVec3 = dvec3(0.0, 0.0, 6.0);
const TILE_CENTRE: DVec3 = dvec3(-2.0, 0.0, 0.0);
const ON_TILE: (usize, usize) = (304, 300);

/// Its site has night to begin with, and a day of 24 hours.
const SPACE: &str = r#"
    calendar: (),
    nodes: [
        (name: "near", body: (radius: 1), light: Point),
        (name: "far", transform: [Translate(100, 0, 0)], body: (radius: 1), rotation: (rate: 360), children: [
            (name: "site", transform: [Translate(1, 0, 0), RotateZ(-90)], body: (radius: 0.1)),
        ]),
        (name: "mast", joint: Revolute()),
        (name: "dish", joint: Revolute()),
        (transform: [Translate(0, 0, 50)], camera: Perspective()),
    ],
"#;

fn is_named(name: &Option<String>, expected: &str) -> bool {
    name.as_deref() == Some(expected)
}

fn fly(player: &Player) {
    assert_near(player.holds("w", LeftStickUp, Report::eye), DVec3::NEG_Z, 1e-3);
    assert_near(player.holds("s", LeftStickDown, Report::eye), DVec3::Z, 1e-3);
    assert_near(player.holds("a", LeftStickLeft, Report::eye), DVec3::NEG_X, 1e-3);
    assert_near(player.holds("d", LeftStickRight, Report::eye), DVec3::X, 1e-3);
    player.goes_back_to_the_front();
}

fn go_down_and_up(player: &Player) {
    assert_near(player.holds("q", LeftTrigger, Report::eye), DVec3::NEG_Y, 1e-3);
    assert_near(player.holds("e", RightTrigger, Report::eye), DVec3::Y, 1e-3);
    player.goes_back_to_the_front();
}

fn look(player: &Player) {
    let turns = [
        ("Left", RightStickLeft, DVec3::NEG_X),
        ("Right", RightStickRight, DVec3::X),
        ("Up", RightStickUp, DVec3::Y),
        ("Down", RightStickDown, DVec3::NEG_Y),
    ];
    for (key, touch, towards) in turns {
        assert_near(
            player.holds(key, touch, |report| report.ahead().with_z(0.0)),
            towards,
            1e-3,
        );
        assert_near(player.desktop.report().eye(), FRONT_EYE, 1e-9);
        player.goes_back_to_the_front();
    }
}

fn change_flying_speed(player: &Player) {
    player.taps_until("equal", &[Select, DPadUp], |report| report.flying_speed == 1.5);
    let report = player.taps_until("minus", &[Select, DPadDown], |report| report.flying_speed == 1.0);
    assert_eq!(report.chosen_joint, None, "a chord drove a joint");
}

fn fly_or_orbit(player: &Player) {
    player.taps_until("o", &[North], |report| report.is_orbiting);
    assert!(player.holds("Right", RightStickRight, Report::eye).x > 0.0);
    player.taps_until("o", &[North], |report| !report.is_orbiting);
    player.goes_back_to_the_front();
    if player.pad.is_none() {
        let desktop = &player.desktop;
        desktop.drag(1, NOWHERE, dvec2(100.0, 0.0));
        let report = desktop.sees("a drag to look right", |report| report.ahead().x > 0.1);
        assert_near(report.eye(), FRONT_EYE, 1e-9);
        desktop.turn_wheel(NOWHERE, 1);
        desktop.sees("the wheel to speed up", |report| report.flying_speed > 1.0);
        player.goes_back_to_the_front();
    }
}

fn frame_all(player: &Player) {
    let report = player.taps_until("f", &[ClickRightStick], |report| report.camera.is_none());
    assert_near((TILE_CENTRE - report.eye()).normalize(), report.ahead(), 1e-6);
    player.goes_back_to_the_front();
}

fn next_side_view(player: &Player) {
    for ahead in [DVec3::NEG_X, DVec3::Z] {
        player.taps_until("j", &[Select, ClickRightStick], |report| {
            report.ahead().abs_diff_eq(ahead, 1e-9)
        });
    }
    player.goes_back_to_the_front();
}

fn next_clip(pad: Option<Model>) {
    let folder = Folder::new();
    crate::models::write_lift(&folder);
    let desktop = Desktop::probe_file(folder, "lift.gltf", false);
    let player = Player::at(desktop, pad);
    player.taps_until("shift+k", &[Select, LeftBumper], |report| report.place("lift").y == 2.0);
    player.taps_until("k", &[Select, RightBumper], |report| report.place("lift").y == 1.0);
}

fn jump_to_daylight(pad: Option<Model>) {
    let player = Player::sits_down(SPACE, pad);
    assert!(player.desktop.report().place("site").x > 100.0);
    player.taps_until("l", &[Select, North], |report| report.place("site").x < 99.5);
}

/// Straight after the joints were let go, which is a change too.
fn undo_and_redo(player: &Player) {
    let on_its_keys = player.desktop.report().joints["shoulder"];
    player.taps_until("ctrl+z", &[Select, DPadLeft], |report| {
        report.joints["shoulder"] != on_its_keys
    });
    let report = player.taps_until("ctrl+y", &[Select, DPadRight], |report| {
        report.joints["shoulder"] == on_its_keys
    });
    assert_eq!(report.clock_speed, 1.0, "a chord changed the clock's speed");
}

fn start_open_and_save() {
    let player = Player::sits_down(WORKSHOP, None);
    player.tap("ctrl+shift+s", &[]);
    player.desktop.enter("copy");
    player.desktop.is_titled("copy.ron");
    assert_eq!(player.desktop.report().eye(), FRONT_EYE, "a command flew the camera");
    player.tap("ctrl+o", &[]);
    player.desktop.double_press("scene.ron");
    player.desktop.is_titled("scene.ron");

    player.desktop.click(ON_TILE);
    player.tap("Delete", &[]);
    player.desktop.is_titled("scene.ron*");
    player.tap("ctrl+s", &[]);
    player.desktop.is_titled("scene.ron");
    assert!(
        updated(&Scene::load(player.desktop.folder.path("scene.ron")).unwrap())
            .node("tile")
            .is_err()
    );
    player.tap("ctrl+n", &[]);
    player.desktop.is_titled("untitled.ron");
}

/// The pointer starts on the scene menu, and the pad is the scene's again afterwards.
fn work_the_menus(pad: Option<Model>) {
    let player = Player::sits_down(WORKSHOP, pad);
    let tap_each = |touches: &[Touch]| {
        for touch in touches {
            player.tap("", &[*touch]);
            player.desktop.catch_up();
        }
    };
    player.tap("", &[Select, ClickLeftStick]);
    player.desktop.catch_up();
    // The Add menu, and its second item.
    tap_each(&[DPadRight, South, DPadDown, South]);
    player.desktop.is_titled("scene.ron*: sphere");
    let report = player.desktop.report();
    assert!(
        !report.is_paused && report.clock_speed == 1.0,
        "the scene got the menus' buttons"
    );
    tap_each(&[East]);
    player.taps_until("", &[South], |report| report.is_paused);
}

fn fill_the_screen() {
    let desktop = Desktop::probe(WORKSHOP, false);
    desktop.xdotool(&format!("windowsize --sync {} 700 400", desktop.window));
    let _manager = desktop.start_window_manager();
    desktop.xdotool("key F11");
    desktop.sees("the whole screen", |report| report.picture_width == WIDTH as f64);
    desktop.choose("Camera menu", "Leave full screen");
    desktop.sees("a window again", |report| report.picture_width == 700.0);
}

/// Does something with the mouse in a scene of its own.
fn with_the_mouse(habit: impl Fn(&Desktop)) {
    habit(&Desktop::probe(habits::YARD, false));
}

fn next_camera(player: &Player) {
    player.taps_until("c", &[West], |report| is_named(&report.camera, "back"));
    player.goes_back_to_the_front();
}

fn next_projection(player: &Player) {
    // First comes the off-axis perspective, and then the plan.
    player.taps_until("v", &[Select, West], |report| report.camera.is_none());
    let report = player.taps_until("v", &[Select, West], |report| !report.is_perspective);
    assert_near(report.ahead(), DVec3::NEG_Y, 1e-9);
    player.goes_back_to_the_front();
}

fn next_scene(pad: Option<Model>) {
    let player = Player::sits_down(WORKSHOP, pad);
    player.tap("n", &[Start]);
    player.desktop.is_titled("workbench");
}

fn pause(player: &Player) {
    player.taps_until("space", &[South], |report| report.is_paused);
    let stopped = player.desktop.sees_steady("the clock", |report| report.clock_seconds);
    player.taps_until("space", &[South], |report| report.clock_seconds > stopped.clock_seconds);
}

fn change_clock_speed(player: &Player) {
    // Twice each, since a D-pad that is never released would count only once.
    player.taps_until("period", &[DPadRight], |report| report.clock_speed == 2.0);
    player.taps_until("period", &[DPadRight], |report| report.clock_speed == 4.0);
    player.taps_until("comma", &[DPadLeft], |report| report.clock_speed == 2.0);
    player.taps_until("comma", &[DPadLeft], |report| report.clock_speed == 1.0);
}

fn reverse(player: &Player) {
    player.taps_until("r", &[East], |report| report.clock_speed == -1.0);
    player.taps_until("r", &[East], |report| report.clock_speed == 1.0);
}

fn rewind(player: &Player) {
    player.taps_until("space", &[South], |report| {
        report.is_paused && report.clock_seconds != 0.0
    });
    let report = player.taps_until("BackSpace", &[Select, East], |report| report.clock_seconds == 0.0);
    assert_eq!(report.clock_speed, 1.0, "a chord reversed the clock");
    player.taps_until("space", &[South], |report| !report.is_paused);
}

fn choose_a_joint(player: &Player) {
    player.taps_until("bracketright", &[RightBumper], |report| {
        is_named(&report.chosen_joint, "shoulder")
    });
    player.taps_until("2", &[RightBumper], |report| is_named(&report.chosen_joint, "elbow"));
    player.taps_until("bracketleft", &[LeftBumper], |report| {
        is_named(&report.chosen_joint, "shoulder")
    });

    let in_space = Player::sits_down(SPACE, player.pad);
    in_space.taps_until("bracketleft", &[Select, LeftBumper], |report| {
        is_named(&report.chosen_joint, "dish")
    });
    in_space.taps_until("bracketright", &[Select, RightBumper], |report| {
        is_named(&report.chosen_joint, "mast")
    });
}

fn drive_a_joint(player: &Player) {
    let shoulder = |report: &Report| DVec3::X * report.joints["shoulder"];
    assert_near(player.holds("x", DPadUp, shoulder), DVec3::X, 1e-9);
    assert_near(player.holds("z", DPadDown, shoulder), DVec3::NEG_X, 1e-9);
}

fn reach(player: &Player) {
    player.taps_until("t", &[ClickLeftStick], |report| report.reaching_tip.is_some());
    let tip = |report: &Report| report.reaching_tip.unwrap().into();
    assert!(player.holds("a", LeftStickLeft, tip).x < -0.9);
    let report = player.taps_until("t", &[ClickLeftStick], |report| report.reaching_tip.is_none());
    assert_near(report.eye(), FRONT_EYE, 1e-9);
}

fn release_the_joints(player: &Player) {
    let is_on_its_keys = |report: &Report| (report.joints["shoulder"].to_degrees() - 10.0).abs() < 1e-9;
    assert!(!is_on_its_keys(&player.desktop.report()));
    let report = player.taps_until("m", &[Select, South], is_on_its_keys);
    assert!(!report.is_paused, "a chord paused the clock");
}

fn fly_to_a_body(pad: Option<Model>) {
    let player = Player::sits_down(SPACE, pad);
    player.taps_until("b", &[RightBumper], |report| is_named(&report.selected, "near"));
    player.taps_until("b", &[RightBumper], |report| is_named(&report.selected, "far"));
    let report = player.desktop.sees("the arrival", |report| !report.is_travelling);
    assert!(report.eye().distance(dvec3(100.0, 0.0, 0.0)) < 10.0);
    player.taps_until("shift+b", &[LeftBumper], |report| is_named(&report.selected, "near"));
}

fn select_and_go(player: &Player) {
    let (x, y) = ON_TILE;
    player.desktop.shows(RED, ON_TILE);
    player.desktop.xdotool(&format!("mousemove {x} {y} click 1"));
    player.desktop.is_titled("scene.ron: tile");
    player.taps_until("g", &[], |report| !report.is_travelling && report.camera.is_none());
    // The handles are around the very middle.
    player.desktop.shows(RED, (MIDDLE.0 - 90, MIDDLE.1 + 90));
    player.taps_until("Escape", &[], |report| report.selected.is_none());
    // A journey ends in orbit mode.
    player.taps_until("o", &[], |report| !report.is_orbiting);
    player.goes_back_to_the_front();
}

fn inspect(player: &Player) {
    player.taps_until("i", &[], |report| report.picture_width < WIDTH as f64);
    player.taps_until("i", &[], |report| report.picture_width == WIDTH as f64);
}

fn take_a_screenshot(player: &Player) {
    player.tap("p", &[Select, Start]);
    let folder = &player.desktop.folder;
    wait_until("a screenshot", || folder.path("armillary-scene-1.png").exists());
    let (x, y) = ON_TILE;
    assert_eq!(
        folder.picture("armillary-scene-1.png").get_pixel(x as u32, y as u32).0[..3],
        RED
    );
}

fn ask_for_help_and_quit(player: &mut Player) {
    player.desktop.shows(BLUE, MIDDLE);
    player.tap("h", &[Select]);
    wait_until("the help", || player.desktop.color_at(MIDDLE) != BLUE);
    player.tap("Escape", &[Select]);
    player.desktop.shows(BLUE, MIDDLE);
    if player.pad.is_none() {
        // The first may only drop the chosen joint, and the next only warns.
        player.taps_until("bracketright", &[], |report| report.chosen_joint.is_some());
        player.taps_until("Escape", &[], |report| report.chosen_joint.is_none());
        player.tap("Escape", &[]);
        player.desktop.catch_up();
        player.tap("Escape", &[]);
        assert!(player.desktop.ends().success());
    }
}

fn at_the_bench(seat: &mut Option<Player>, pad: Option<Model>) -> &Player {
    seat.get_or_insert_with(|| Player::at(workbench::open(), pad))
}

fn work_the_gripper(player: &Player) {
    workbench::rewind(&player.desktop);
    player.taps_until("Return", &[East], |report| report.joints["finger"] == 0.0);
    player.taps_until("Return", &[East], |report| report.joints["finger"] == 0.052);
}

fn add_a_waypoint(player: &Player) {
    player.taps_until("u", &[Select, North], |report| report.waypoints == 1);
}

fn play_the_waypoints(player: &Player) {
    let tool = |report: &Report| report.place("tool");
    let start = tool(&player.desktop.report());
    player.taps_until("t", &[ClickLeftStick], |report| report.reaching_tip.is_some());
    assert!(player.holds("a", LeftStickLeft, tool).x < -0.9);
    player.taps_until("y", &[Select, RightBumper], |report| {
        tool(report).distance(start) < 1e-6
    });
    player.taps_until("shift+u", &[Select, LeftBumper], |report| report.waypoints == 0);
}

/// Each row starts where the one before has ended: flying, at the front camera, with the clock running.
fn play_every_row(pad: Option<Model>) {
    let mut player = Player::sits_down(WORKSHOP, pad);
    let mut bench = None;
    let has_a_way = |row: &&Binding| !if pad.is_none() { row.keys } else { row.pad }.is_empty();
    for row in BINDINGS.iter().filter(has_a_way) {
        eprintln!("{row:?}");
        // Its window draws all the time, so it is open only for its own rows.
        bench = bench.filter(|_| row.group == "Workbench");
        match row.does {
            "Orbit" => with_the_mouse(habits::orbit),
            "Zoom" => with_the_mouse(|desktop| habits::zoom(desktop, "crate")),
            "Pan" => with_the_mouse(|desktop| habits::pan(desktop, "crate")),
            "Focus" => with_the_mouse(|desktop| habits::focus(desktop, "crate")),
            "Move a link" => with_the_mouse(habits::drag_a_link),
            "Next side view" => next_side_view(&player),
            "Next clip" => next_clip(pad),
            "Daylight" => jump_to_daylight(pad),
            "Undo, redo" => undo_and_redo(&player),
            "Add, and more" => with_the_mouse(building::add_by_a_right_click),
            "Delete; duplicate" => with_the_mouse(building::duplicate_and_delete),
            "Rename; reparent" => with_the_mouse(building::rename_and_reparent),
            "Other handles; snap" => with_the_mouse(building::scale_in_steps),
            "New, open, save" => start_open_and_save(),
            "Work the menus" => work_the_menus(pad),
            "Full screen" => fill_the_screen(),
            "Fly" => fly(&player),
            "Down, up" => go_down_and_up(&player),
            "Look" => look(&player),
            "Flying speed" => change_flying_speed(&player),
            "Fly or orbit" => fly_or_orbit(&player),
            "Frame all" => frame_all(&player),
            "Next camera" => next_camera(&player),
            "Next projection" => next_projection(&player),
            "Next scene" => next_scene(pad),
            "Pause" => pause(&player),
            "Slower, faster" => change_clock_speed(&player),
            "Reverse" => reverse(&player),
            "Back to the start" => rewind(&player),
            "Choose a joint" => choose_a_joint(&player),
            "Drive it" => drive_a_joint(&player),
            "Reach for a target" => reach(&player),
            "Let the joints move" => release_the_joints(&player),
            "Fly to the next body" => fly_to_a_body(pad),
            "Select; go to it" => select_and_go(&player),
            "Move a block" => workbench::move_a_block(),
            "Gripper" => work_the_gripper(at_the_bench(&mut bench, pad)),
            "Add a waypoint" => add_a_waypoint(at_the_bench(&mut bench, pad)),
            "Play them; clear them" => play_the_waypoints(at_the_bench(&mut bench, pad)),
            "Inspector" => inspect(&player),
            "Screenshot" => take_a_screenshot(&player),
            "Help; cancel; quit" => ask_for_help_and_quit(&mut player),
            other => panic!("the row `{other}` has no test"),
        }
    }
}

pub fn every_row_works_with_keyboard_and_mouse() {
    play_every_row(None);
}

#[cfg(feature = "gamepad")]
pub fn every_row_works_with_an_xbox_pad() {
    play_every_row(Some(Model::Xbox));
}

#[cfg(feature = "gamepad")]
pub fn every_row_works_with_a_pad_that_no_database_knows() {
    play_every_row(Some(Model::Unknown));
}
