//! What people bring from other viewers: the mouse in the picture, the bar, handles, undo and saving.

use armillary::glam::{DVec2, DVec3, dvec2, dvec3};
use armillary::{Engine, Scene};

use crate::desktop::*;
use crate::models::write_lift;
use crate::mouse::*;
use crate::probe::Report;
use crate::support::*;

/// A red crate, a lever on a hinge, and two cameras.
pub const YARD: &str = r#"
    background: (0, 0, 1),
    materials: {"red": (shading: Unlit, color: (1, 0, 0))},
    nodes: [
        (name: "crate", transform: [Translate(-2, 0, 0)], children: [
            (title: "lid", mesh: Box(size: (1, 1, 0.002)), material: "red"),
        ]),
        (name: "hinge", transform: [Translate(0.5, 0, 0)], joint: Revolute(axis: (0, 0, 1)), children: [
            (transform: [Translate(2, 0, 0)], mesh: Box(size: (1, 1, 0.002)), material: "red"),
        ]),
        (name: "front", transform: [Translate(0, 0, 6)], camera: Perspective(fov_y: 50)),
        (name: "back", transform: [Translate(0, 0, -6), RotateY(180)], camera: Perspective(fov_y: 50)),
    ],
"#;
const FRONT_EYE: DVec3 = dvec3(0.0, 0.0, 6.0);
/// From the crate's origin: on its lid but off the handles, on the x arrow, and on the ring about z.
const ON_LID: DVec2 = dvec2(-22.0, 22.0);
const ON_X_ARROW: DVec2 = dvec2(80.0, 0.0);
const ON_RING: DVec2 = dvec2(41.0, -41.0);

/// How many pixels a metre covers at the origin.
fn metre(report: &Report) -> f64 {
    report.picture_height / (2.0 * FRONT_EYE.z * 25f64.to_radians().tan())
}

pub fn orbit(desktop: &Desktop) {
    let start = desktop.report().eye();
    desktop.drag(1, NOWHERE, dvec2(100.0, 0.0));
    let report = desktop.sees("an orbit", |report| report.eye().x < -1.0);
    // The meshes lie in the plane z = 0, so it goes round the origin.
    assert!((report.eye().length() - start.length()).abs() < 1e-6);
    assert_near(report.ahead(), -report.eye().normalize(), 1e-6);
}

pub fn zoom(desktop: &Desktop, node: &str) {
    let before = desktop.report();
    desktop.turn_wheel(before.place_of(node), 2);
    let after = desktop.sees("a zoom", |report| report.eye().z < 5.0);
    assert!(near(after.place_of(node), before.place_of(node)));
}

pub fn pan(desktop: &Desktop, node: &str) {
    for button in [3, 2] {
        let before = desktop.report();
        let by = dvec2(60.0, 40.0);
        desktop.drag(button, before.place_of(node), by);
        let after = desktop.sees("a pan", |report| {
            near(report.place_of(node), moved(before.place_of(node), by))
        });
        assert_near(after.ahead(), before.ahead(), 1e-12);
    }
}

pub fn focus(desktop: &Desktop, node: &str) {
    let before = desktop.report();
    desktop.double_click(before.place_of(node));
    let after = desktop.sees("the focus", |report| {
        near(report.place_of(node), MIDDLE) && !report.is_travelling
    });
    assert!(after.eye().z < before.eye().z);
}

pub fn drag_a_link(desktop: &Desktop) {
    let report = desktop.report();
    let reach = 2.0 * metre(&report);
    let on_lever = moved(report.place_of("hinge"), DVec2::X * reach);
    desktop.click(on_lever);
    desktop.is_titled("scene.ron: hinge");
    desktop.drag(1, on_lever, dvec2(-reach, -reach));
    let report = desktop.sees("a quarter turn", |report| {
        (report.joints["hinge"].to_degrees() - 90.0).abs() < 1.0
    });
    assert_eq!(report.eye(), FRONT_EYE);
}

/// Selects the crate, and drags it a metre along x.
fn move_the_crate(desktop: &Desktop) -> DVec3 {
    let report = desktop.report();
    desktop.click(moved(report.place_of("crate"), ON_LID));
    desktop.drag(
        1,
        moved(report.place_of("crate"), ON_X_ARROW),
        dvec2(metre(&report), 30.0),
    );
    let report = desktop.sees("the crate to move", |report| {
        (report.place("crate").x + 1.0).abs() < 0.02
    });
    assert_eq!(report.place("crate").y, 0.0);
    report.place("crate")
}

pub fn a_click_selects_what_has_a_name_a_second_goes_deeper_and_handles_move_and_turn_it() {
    let desktop = Desktop::probe(YARD, false);
    let on_lid = moved(desktop.report().place_of("crate"), ON_LID);
    desktop.click(on_lid);
    desktop.is_titled("scene.ron: crate");
    desktop.click(on_lid);
    desktop.is_titled("scene.ron: lid");

    let place = move_the_crate(&desktop);
    desktop.is_titled("scene.ron*: crate");
    desktop.drag(1, moved(desktop.report().place_of("crate"), ON_RING), dvec2(-82.0, 0.0));
    desktop.sees("a quarter turn", |report| DVec3::from(report.x_axes["crate"]).y > 0.99);

    desktop.choose("Edit", "Undo");
    let report = desktop.sees("the turn to go", |report| report.x_axes["crate"] == [1.0, 0.0, 0.0]);
    assert_eq!(report.place("crate"), place);
    desktop.choose("Edit", "Undo");
    desktop.is_titled("scene.ron: crate");
    desktop.choose("Edit", "Redo");
    desktop.sees("the move to come back", |report| report.place("crate") == place);
}

pub fn save_as_keeps_the_pose_and_asks_before_it_overwrites() {
    let desktop = Desktop::probe(YARD, false);
    let taken = desktop.folder.write("taken.ron", "precious");
    drag_a_link(&desktop);
    let place = move_the_crate(&desktop);
    let angle = desktop.report().joints["hinge"];

    // Without its extension, the name is not one that the dialog itself knows to be taken.
    desktop.choose("Scene menu", "Save as");
    desktop.enter("taken");
    desktop.xdotool("key Escape");
    desktop.catch_up();
    desktop.choose("Scene menu", "Save as");
    desktop.enter("taken.ron");
    desktop.press("Cancel");
    assert_eq!(desktop.folder.read("taken.ron"), b"precious");
    desktop.xdotool("key Escape");
    desktop.catch_up();

    desktop.choose("Scene menu", "Save as");
    desktop.enter("taken.ron");
    desktop.press("Overwrite");
    desktop.is_titled("taken.ron: crate");
    let saved = updated(&Scene::load(taken).unwrap());
    assert_eq!(position(&saved, "crate"), place);
    assert_near(
        pose(&saved, "hinge").matrix3.x_axis,
        DVec2::from_angle(angle).extend(0.0),
        1e-12,
    );
}

pub fn two_steps_can_be_swapped_in_the_inspector_and_that_undone() {
    let scene = YARD.replace("[Translate(-2, 0, 0)]", "[Translate(-2, 0, 0), RotateZ(90)]");
    let desktop = Desktop::probe(&scene, false);
    desktop.press("Inspector");
    desktop.click(desktop.report().place_of("crate"));
    desktop.press("Swap with the step below");
    desktop.sees("the other order", |report| {
        report.place("crate").abs_diff_eq(DVec3::Y * -2.0, 1e-12)
    });
    desktop.xdotool("key ctrl+z");
    desktop.sees("the first order", |report| report.place("crate") == DVec3::X * -2.0);
}

pub fn leaving_with_a_moved_node_asks_first() {
    let mut desktop = Desktop::probe(YARD, false);
    move_the_crate(&desktop);
    desktop.xdotool("key n");
    desktop.catch_up();
    desktop.xdotool("key Escape");
    desktop.catch_up();
    desktop.is_titled("scene.ron*: crate");

    desktop.choose("Scene menu", "Quit");
    desktop.is_titled("scene.ron*: crate");
    desktop.point_at("Discard");
    desktop.xdotool("click 1");
    assert!(desktop.ends().success());
}

pub fn leaving_with_a_posed_joint_offers_to_save_it() {
    let desktop = Desktop::probe(YARD, false);
    drag_a_link(&desktop);
    desktop.choose("Scene menu", "New");
    desktop.press("Save");
    desktop.is_titled("untitled.ron");
    let saved = updated(&Scene::load(desktop.folder.path("scene.ron")).unwrap());
    assert_near(pose(&saved, "hinge").matrix3.x_axis, DVec3::Y, 0.02);
}

pub fn the_bar_and_the_corner_axes_work_by_mouse_alone() {
    let desktop = Desktop::probe(YARD, false);
    desktop.press("Faster");
    desktop.press("Run backwards");
    desktop.press("Pause");
    desktop.sees("the clock's buttons", |report| {
        report.is_paused && report.clock_speed == -2.0
    });
    desktop.press("Back to the start");
    desktop.sees("the start", |report| report.clock_seconds == 0.0);

    // Seen from the front, the knob of +X is near the right edge.
    desktop.click(desktop.widget("Corner axes").at(dvec2(0.86, 0.5)));
    let report = desktop.sees("the side view", |report| report.eye().x > 1.0 && !report.is_travelling);
    assert_near(report.eye(), DVec3::X * FRONT_EYE.z, 1e-6);
    desktop.press("Corner axes");
    let report = desktop.sees("the other side", |report| {
        report.eye().x < -1.0 && !report.is_travelling
    });
    assert_near(report.ahead(), DVec3::X, 1e-9);

    desktop.choose("Camera menu", "back");
    desktop.sees("the second camera", |report| report.camera.as_deref() == Some("back"));
    desktop.choose("Camera menu", "Fly mode");
    desktop.drag(1, NOWHERE, dvec2(100.0, 0.0));
    let report = desktop.sees("a drag to look right", |report| report.ahead().x < -0.1);
    assert_near(report.eye(), -FRONT_EYE, 1e-9);

    desktop.press("Screenshot");
    wait_until("a screenshot", || desktop.folder.path("armillary-scene-1.png").exists());
    desktop.press("Inspector");
    desktop.sees("the inspector", |report| report.picture_width < WIDTH as f64);
    desktop.press("Inspector");
    desktop.shows(BLUE, (500, 150));
    desktop.press("Help");
    wait_until("the help", || desktop.color_at((500, 150)) != BLUE);
}

pub fn the_scene_menu_has_the_built_in_ones_the_own_file_and_recent_ones() {
    let folder = Folder::new();
    folder.write("scene.ron", format!("Scene({YARD})"));
    let earlier = folder.write("earlier.ron", "Scene()");
    folder.write("state/armillary/recent-files.txt", earlier.to_str().unwrap());
    folder.write("another.ron", "Scene()");
    let desktop = Desktop::command(folder, "scene.ron", "--presenter softbuffer");

    desktop.choose("Scene menu", "projections");
    desktop.is_titled("projections");
    desktop.choose("Scene menu", "scene.ron");
    desktop.is_titled("scene.ron");
    desktop.choose("Scene menu", "earlier.ron");
    desktop.is_titled("earlier.ron");

    desktop.choose("Scene menu", "Open");
    desktop.double_press("another.ron");
    desktop.is_titled("another.ron");

    let list = String::from_utf8(desktop.folder.read("state/armillary/recent-files.txt")).unwrap();
    let names: Vec<&str> = list.lines().filter_map(|line| line.rsplit('/').next()).collect();
    assert_eq!(names, ["another.ron", "earlier.ron", "scene.ron"]);
}

pub fn a_robots_collision_shapes_frames_axes_and_masses_can_be_switched_on() {
    let folder = Folder::new();
    folder.write(
        "robot.urdf",
        r#"<robot name="r"><link name="base"/>
        <link name="arm">
            <visual><geometry><sphere radius="0.5"/></geometry></visual>
            <collision><geometry><box size="1 1 1"/></geometry></collision>
            <inertial><origin xyz="0 0 0.2"/><mass value="1"/><inertia ixx="0.05" iyy="0.05" izz="0.05"/></inertial>
        </link>
        <joint name="j" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 1 0"/></joint></robot>"#,
    );
    let desktop = Desktop::probe_file(folder, "robot.urdf", false);
    assert!(desktop.report().triangles > 12);
    desktop.press("Show");
    for (switch, name) in [
        ("Link frames", "link-frames"),
        ("Joint axes", "joint-axes"),
        ("Centres of mass", "centres-of-mass"),
        ("Inertia boxes", "inertia"),
    ] {
        desktop.press(switch);
        desktop.sees(name, |report| report.overlays.last().is_some_and(|last| last == name));
    }
    desktop.press("Collision shapes");
    let report = desktop.sees("the collision box", |report| report.triangles == 12);
    assert_eq!(report.overlays.len(), 4);
}

pub fn a_clip_can_be_chosen_even_in_a_placed_model_and_is_saved() {
    let folder = Folder::new();
    write_lift(&folder);
    folder.write("scene.ron", r#"Scene(nodes: [(model: "lift.gltf")])"#);
    let desktop = Desktop::probe_file(folder, "scene.ron", false);
    assert_eq!(desktop.report().place("lift").y, 1.0);
    desktop.choose("Clip", "high");
    desktop.sees("the other clip", |report| report.place("lift").y == 2.0);

    desktop.choose("Scene menu", "Save as");
    desktop.enter("high.ron");
    desktop.is_titled("high.ron");
    let mut saved = Engine::open(desktop.folder.path("high.ron")).unwrap();
    assert_eq!(position(at_time(&mut saved, 0.0), "lift").y, 2.0);
}

pub fn a_keyframe_takes_the_place_of_what_was_posed() {
    let folder = Folder::new();
    let rod = r#"<body><joint name="swing"/><geom size="0.1" pos="1 0 0"/></body>"#;
    let key = r#"<key name="raised" qpos="-1.25"/>"#;
    let model = format!("<mujoco><worldbody>{rod}</worldbody><keyframe>{key}</keyframe></mujoco>");
    folder.write("rod.xml", model);
    let desktop = Desktop::probe_file(folder, "rod.xml", false);
    desktop.xdotool("keydown x");
    desktop.sees("the joint driven", |report| report.joints["swing"] > 0.0);
    desktop.xdotool("keyup x");
    desktop.choose("Clip", "raised");
    desktop.sees("the keyframe", |report| report.joints["swing"] == -1.25);
}

pub fn a_pointer_that_only_hovers_lights_a_handle_and_the_window_rests_again() {
    let folder = Folder::new();
    folder.write("scene.ron", format!("Scene({YARD})"));
    let desktop = Desktop::command(folder, "scene.ron", "--presenter softbuffer");
    let (crate_x, y) = (304, 299);
    desktop.click((crate_x, y));
    desktop.is_titled("scene.ron: crate");
    let on_arrow = (crate_x + 72, y);
    wait_until("a red arrow", || {
        matches!(desktop.color_at(on_arrow), [200..=255, 0..150, 0..150])
    });
    desktop.xdotool(&format!("mousemove {} {y}", on_arrow.0));
    wait_until("a yellow arrow", || {
        matches!(desktop.color_at(on_arrow), [200..=255, 200..=255, 0..150])
    });
    desktop.point_at("Help");
    desktop.comes_to_rest();
    desktop.press("Deselect");
    desktop.is_titled("scene.ron");
}
