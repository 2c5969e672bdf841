//! A scene's `pose`, and the saving of one.

use std::path::Path;
use std::time::Duration;

use armillary::controls::Action;
use armillary::glam::{DVec3, dvec2, dvec3};
use armillary::live::LiveScene;
use armillary::render::Samples;
use armillary::{Engine, Scene};

use crate::hands::*;
use crate::models::*;
use crate::support::*;

fn load(scene: impl AsRef<Path>) -> (LiveScene, Engine) {
    let mut live = LiveScene::new(scene.as_ref());
    let mut engine = controlled(live.poll(Duration::MAX).unwrap().unwrap().engine);
    engine.set_size(400, 400).unwrap();
    engine.update();
    (live, engine)
}

/// Drags the node with this id by its middle handle, and the camera round.
fn disturb(engine: &mut Engine, id: u32) {
    let node = engine.entity_of(id).unwrap();
    select_entity(engine, Some(node));
    let before = *engine.world().get::<armillary::Transform>(node).unwrap();
    drag(engine, pixel_of(engine, node, DVec3::ZERO), dvec2(25.0, -15.0));
    assert_ne!(engine.world().get::<armillary::Transform>(node).unwrap().0, before.0);
    select_entity(engine, None);
    act(engine, Action::Orbit(dvec2(0.1, 0.05)));
}

#[track_caller]
fn assert_opens_the_same(engine: &mut Engine, saved: &Path) {
    let scene = Scene::load(saved).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(scene.warnings(), []);
    let mut reopened = Engine::from_scene(&scene);
    reopened.tick(1.0).unwrap();
    let [before, after] = [engine, &mut reopened].map(|engine| draw(engine, 120, Samples::One));
    assert!(before.ids().iter().any(|id| *id != 0));
    assert_eq!(share_off(before.pixels(), after.pixels()), 0.0);
}

#[test]
fn a_scene_that_is_saved_with_z_up_opens_as_it_stood() {
    let folder = Folder::new();
    let robot =
        r#"<robot name="r"><link name="a"><visual><geometry><box size="1 2 3"/></geometry></visual></link></robot>"#;
    let scene = "Scene(nodes: [(mesh: Cone), (mesh: Box, transform: [Translate(2, 0, 0)])])";
    for (name, text) in [("robot.urdf", robot), ("scene.ron", scene)] {
        let mut options = armillary::scene::LoadOptions::default();
        options.up = Some(armillary::Up::Z);
        let mut live = LiveScene::new(folder.write(name, text)).with_options(options);
        let mut engine = controlled(live.poll(Duration::MAX).unwrap().unwrap().engine);
        disturb(&mut engine, 1);
        live.save_as(&engine, &folder.path("saved.ron"), true).unwrap();
        assert_opens_the_same(&mut engine, &folder.path("saved.ron"));
    }
}

#[test]
fn angles_in_a_model_of_another_version_are_saved_as_they_stood() {
    let folder = Folder::new();
    for (outer, inner) in [(1, 2), (2, 1), (2, 2)] {
        let part = "(mesh: Box(size: (1, 2, 3)), transform: [Translate(0, 0, 1), YawPitchRoll(20, 30, 40)])";
        folder.write("part.ron", format!("Scene(version: {inner}, up: Z, nodes: [{part}])"));
        let cell = format!(r#"Scene(version: {outer}, up: Z, nodes: [(model: "part.ron")])"#);
        let (live, mut engine) = load(folder.write("cell.ron", cell));
        disturb(&mut engine, 2);
        live.save_as(&engine, &folder.path("saved.ron"), true).unwrap();
        assert_opens_the_same(&mut engine, &folder.path("saved.ron"));
    }
}

#[test]
fn a_view_through_a_real_lens_is_saved_with_that_lens() {
    let folder = Folder::new();
    let camera = "Intrinsics(fx: 200, distortion: (-0.05, 0.01, 0, 0), fisheye: true)";
    let text = format!("Scene(nodes: [(mesh: Box), (camera: {camera}, transform: [Translate(0, 0, 1.5)])])");
    let (live, mut engine) = load(folder.write("scene.ron", text));
    act(&mut engine, Action::Orbit(dvec2(0.1, 0.05)));
    assert!(engine.view().entity.is_none() && engine.view().lens().is_some());
    live.save_as(&engine, &folder.path("saved.ron"), false).unwrap();
    assert_opens_the_same(&mut engine, &folder.path("saved.ron"));
}

#[test]
fn a_pose_sets_nodes_by_address_and_joints_and_time() {
    let engine = scene(
        r#"nodes: [(name: "a", children: [(), (children: [(name: "b")])]), (joint: Prismatic(), children: [(name: "c")]),
                   (spin: (rate: 90), children: [(name: "d", transform: [Translate(1, 0, 0)])])],
        pose: (time: 1, transforms: {"a > 2": [Translate(0, 5, 0)], "> 2": [Translate(7, 0, 0)]}, joints: {"joint": 3})"#,
    );
    assert_near(position(&engine, "b"), [0.0, 5.0, 0.0], 0.0);
    assert_near(position(&engine, "c"), [7.0, 3.0, 0.0], 0.0);
    assert_near(position(&engine, "d"), [0.0, 0.0, -1.0], 1e-15);
}

#[test]
fn a_pose_that_does_not_fit_its_scene_is_refused_at_its_line() {
    let cases = [
        (r#"transforms: {"bax": []}"#, "did you mean `box`"),
        (r#"transforms: {"box > 1": []}"#, "child 1 where there are 0"),
        (r#"joints: {"hinge": 1}"#, "unknown joint"),
        (r#"camera: "box""#, "no camera"),
        (r#"date: "soon""#, "not a date"),
        ("tiem: 1", "did you mean `time`"),
    ];
    for (pose, cause) in cases {
        let text = format!("Scene(nodes: [(name: \"box\")],\npose: ({pose}))");
        Folder::new().refuses("a.ron", text, &[":2:", cause]);
    }
}

#[test]
fn built_in_scenes_open_as_they_were_saved_in_mid_motion() {
    // The arm is carrying its block by then, and the planets are at another date.
    for (name, id) in [("robot-arm", 7), ("wagon", 7), ("humanoid", 7)] {
        let folder = Folder::new();
        let (live, mut engine) = load(name);
        engine.tick(3.5).unwrap();
        hold(&mut engine, &[armillary::input::Key::X], 0.2, 2);
        disturb(&mut engine, id);
        live.save_as(&engine, &folder.path("copy.ron"), false).unwrap();
        assert_opens_the_same(&mut engine, &folder.path("copy.ron"));
    }
}

#[test]
fn a_visit_to_the_moon_opens_at_its_date_and_place() {
    let folder = Folder::new();
    let (live, mut engine) = load("solar-system-true");
    engine.set_date("2031-03-04T05:06:07.25Z".parse().unwrap());
    let base = engine.node("moon-base").unwrap();
    act(&mut engine, Action::GoTo(base));
    engine.tick(60.0).unwrap();
    act(&mut engine, Action::Daylight);
    live.save_as(&engine, &folder.path("visit.ron"), false).unwrap();
    assert_opens_the_same(&mut engine, &folder.path("visit.ron"));
}

#[test]
fn a_copy_in_another_folder_keeps_its_comments_and_finds_its_files_and_can_be_saved_again() {
    let folder = Folder::new();
    folder.write_png("work/paint.png", 1, &[[255, 0, 0, 255]]);
    folder.write("work/parts/post.ron", "Scene(nodes: [(mesh: Cylinder)])");
    let original = folder.write(
        "work/scene.ron",
        r#"// Mine (do not lose this).
        /* Nor (this). */ Scene(nodes: [
            (mesh: Box, material: (texture: "paint.png")),
            (transform: [Translate(2, 0, 0)], model: "parts\\post.ron"),
        ])"#,
    );
    folder.write("other/keep", "");
    let (live, mut engine) = load(&original);
    disturb(&mut engine, 3);
    let copy = folder.path("other/copy.ron");
    live.save_as(&engine, &copy, false).unwrap();
    assert_opens_the_same(&mut engine, &copy);

    let (live, mut engine) = load(&copy);
    disturb(&mut engine, 1);
    live.save_as(&engine, &copy, true).unwrap();
    assert_opens_the_same(&mut engine, &copy);
    let text = std::fs::read_to_string(copy).unwrap();
    assert_says(&text, &["// Mine (do not lose this).", "../work/paint.png"]);
    assert_eq!(text.matches("pose:").count(), 1);
}

#[test]
fn a_model_opened_alone_is_saved_with_its_look() {
    let folder = Folder::new();
    let robot = folder.write("arm.urdf", seven_axis_arm());
    for (model, id) in [(robot, 3), (project_file("tests/fixtures/frames/flag.gltf"), 1)] {
        let (live, mut engine) = load(model);
        hold(&mut engine, &[armillary::input::Key::X], 0.4, 2);
        disturb(&mut engine, id);
        live.save_as(&engine, &folder.path("posed.ron"), true).unwrap();
        assert_opens_the_same(&mut engine, &folder.path("posed.ron"));
    }
}

#[test]
fn two_copies_of_a_model_keep_their_own_clips() {
    let folder = Folder::new();
    write_lift(&folder);
    let nodes = r#"(name: "a", model: "lift.gltf", clip: "low"), (name: "b", model: "lift.gltf", clip: "high")"#;
    let (live, engine) = load(folder.write("scene.ron", format!("Scene(nodes: [{nodes}])")));
    live.save_as(&engine, &folder.path("copy.ron"), false).unwrap();
    let copy = updated(&Scene::load(folder.path("copy.ron")).unwrap());
    assert_eq!(["a/lift", "b/lift"].map(|lift| position(&copy, lift).y), [1.0, 2.0]);
}

#[test]
fn saving_replaces_nothing_unasked_and_nothing_that_the_scene_is_made_from() {
    let folder = Folder::new();
    let part = folder.write("part.ron", "Scene()");
    let taken = folder.write("taken.ron", "precious");
    let (live, engine) = load(folder.write("scene.ron", r#"Scene(nodes: [(model: "part.ron")])"#));
    let refusal = |path: &Path, may_replace| live.save_as(&engine, path, may_replace).unwrap_err().to_string();
    assert_says(&refusal(&taken, false), &["taken.ron", "already exists"]);
    assert_says(&refusal(&part, true), &["part.ron", "made from it"]);
    assert_says(&refusal(&folder.path("robot.urdf"), true), &[".ron"]);
    assert_eq!(
        [folder.read("taken.ron"), folder.read("part.ron")],
        [b"precious".to_vec(), b"Scene()".to_vec()]
    );
}

#[test]
fn a_reload_keeps_a_move_and_its_undo_unless_the_file_has_moved_that_node() {
    let text = |other: f64| {
        format!(
            r#"nodes: [(name: "a", mesh: Box), (name: "b", transform: [Translate({other}, 0, 0)], mesh: Box),
            (transform: [Translate(0, 0, 9)], camera: Perspective)]"#
        )
    };
    let mut old = controlled(scene(&text(2.0)));
    disturb(&mut old, 2);
    disturb(&mut old, 1);
    let mut new = controlled(scene(&text(3.0)));
    new.carry_on_from(&old);
    assert_eq!(position(&new, "a"), position(&old, "a"));
    assert_eq!(position(&new, "b"), dvec3(3.0, 0.0, 0.0));
    act(&mut new, Action::Undo);
    assert_eq!(
        [position(&new, "a"), position(&new, "b")],
        [DVec3::ZERO, dvec3(3.0, 0.0, 0.0)]
    );
}
