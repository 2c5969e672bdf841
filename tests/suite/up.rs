//! Worlds in which +Z is up.

use armillary::camera::LensPreset;
use armillary::controls::Action;
use armillary::glam::{DAffine3, DVec3, dvec2, dvec3};
use armillary::input::Key;
use armillary::render::Samples;
use armillary::scene::LoadOptions;
use armillary::{Engine, Scene, Up};

use crate::hands::*;
use crate::support::*;

/// A post half a metre high, with a boom of 0.6 m along x that slews about z.
const CRANE: &str = r#"<robot name="crane">
  <link name="base"><visual><origin xyz="0 0 0.25"/><geometry><box size="0.1 0.1 0.5"/></geometry></visual></link>
  <link name="boom"><visual><origin xyz="0.3 0 0"/><geometry><box size="0.6 0.06 0.06"/></geometry></visual></link>
  <link name="tool"/>
  <joint name="slew" type="continuous">
    <parent link="base"/><child link="boom"/><origin xyz="0 0 0.5"/><axis xyz="0 0 1"/></joint>
  <joint name="mount" type="fixed"><parent link="boom"/><child link="tool"/><origin xyz="0.6 0 0"/></joint>
</robot>"#;

/// What is (x, y, z) with Z up is (x, z, -y) with Y up.
fn with_y_up(point: DVec3) -> DVec3 {
    dvec3(point.x, point.z, -point.y)
}

fn with_z_up(scene: &str) -> Scene {
    let mut options = LoadOptions::default();
    options.up = Some(Up::Z);
    Scene::load_with(scene, &options).unwrap()
}

#[test]
fn the_command_line_takes_and_gives_a_urdfs_own_axes() {
    let folder = Folder::new();
    folder.write("crane.urdf", CRANE);
    let report = folder.json("inspect crane.urdf --up z --joint slew=90 --json --point tool:0,0,0");
    let tool: [f64; 3] = serde_json::from_value(report["point"]["world"].clone()).unwrap();
    assert_near(tool.into(), [0.0, 0.6, 0.5], 1e-15);
    let base: [[f64; 4]; 4] = serde_json::from_value(report["nodes"][0]["world"].clone()).unwrap();
    assert_eq!(base, armillary::glam::DMat4::IDENTITY.to_cols_array_2d());

    let answer = folder.json("ik crane.urdf --up z --tip tool --target 0.36,0.48,0.5 --json");
    assert!((answer["joints"]["slew"].as_f64().unwrap() - f64::atan2(0.48, 0.36)).abs() < 1e-5);

    folder.exits(0, "render crane.urdf --up z --size 80x60 --points cloud.ply");
    let file = folder.read("cloud.ply");
    let body = file.windows(11).position(|bytes| bytes == b"end_header\n").unwrap() + 11;
    let points = file[body..].chunks(3 * 8 + 3 * 4 + 3);
    let heights = points.map(|point| f64::from_le_bytes(point[16..24].try_into().unwrap()));
    assert!((heights.fold(0.0, f64::max) - 0.53).abs() < 1e-4);
}

#[test]
fn a_scene_with_z_up_stands_its_shapes_models_and_unwritten_axes_upright() {
    let folder = Folder::new();
    folder.write("crane.urdf", CRANE);
    folder.write(
        "y-up.ron",
        r#"Scene(nodes: [(name: "lamp", transform: [Translate(1, 2, 3)])])"#,
    );
    folder.write("flat.obj", "v 0 0 1\nv 1 0 1\nv 0 1 1\nf 1 2 3\n");
    let mut engine = folder.open(
        "cell.ron",
        r#"Scene(nodes: [
            (name: "left", model: "crane.urdf", transform: [Translate(0, 2, 0)]),
            (model: "y-up.ron"),
            (model: "flat.obj", transform: [Translate(20, 0, 0)]),
            (name: "floor", mesh: Plane(size: (2, 8)), transform: [Translate(10, 0, 0)]),
            (name: "post", mesh: Cylinder(radius: 0.1, height: 4), transform: [Translate(-5, 0, 0)]),
            (name: "eye", transform: [LookAt(eye: (0, -3, 0), target: (0, 0, 0))]),
            (joint: Prismatic(value: 2), children: [(name: "lift")]),
            (spin: (rate: 90), children: [(name: "hand", transform: [Translate(1, 0, 0)])]),
        ], up: Z)"#,
    );
    assert_eq!(engine.up(), Up::Z);
    assert_near(position(&engine, "left/tool"), [0.6, 2.0, 0.5], 0.0);
    assert_near(position(&engine, "lamp"), [1.0, -3.0, 2.0], 1e-15);
    assert_near(position(&engine, "lift"), [0.0, 0.0, 2.0], 0.0);
    assert_near(pose(&engine, "eye").matrix3.y_axis, DVec3::Z, 1e-15);
    for (x, y, height) in [(10.0, 3.9, 0.0), (-5.0, 0.01, 2.0), (20.2, 0.2, 1.0)] {
        let ray = armillary::geometry::Ray {
            origin: dvec3(x, y, 9.0),
            direction: DVec3::NEG_Z,
        };
        assert_near(engine.cast_ray(&ray).unwrap().point, [x, y, height], 1e-6);
    }
    assert_near(position(at_time(&mut engine, 1.0), "hand"), DVec3::Y, 1e-15);

    // It can itself be placed in a world with Y up.
    let outer = folder.open("outer.ron", r#"Scene(nodes: [(model: "cell.ron")])"#);
    assert_near(position(&outer, "tool"), [0.6, 0.5, -2.0], 1e-15);
    folder.refuses("x-up.ron", "Scene(up: X)", &["X", "Y", "Z"]);
}

#[test]
fn a_spawned_scene_stands_upright_in_the_world_that_it_joins() {
    let mut engine = Engine::with_up(Up::Z);
    engine.spawn(&Scene::from_urdf(CRANE, &LoadOptions::default()).unwrap());
    engine.update();
    assert_eq!(pose(&engine, "tool"), DAffine3::from_translation(dvec3(0.6, 0.0, 0.5)));
}

#[test]
fn a_scene_looks_the_same_whichever_axis_is_up() {
    let folder = Folder::new();
    let shiny = folder.write(
        "shiny.ron",
        r#"Scene(environment: (visible: true), overlays: [Horizon], nodes: [
            (mesh: Sphere, material: (metallic: 1, roughness: 0.2)),
            (mesh: Cone, material: (shading: Lambert), transform: [Translate(1, 0, 0)]),
            (mesh: Plane(size: (40, 40)), transform: [Translate(0, -0.5, 0)])])"#,
    );
    for scene in ["robot-arm", "dolly-zoom", shiny.to_str().unwrap()] {
        for preset in [None, Some(LensPreset::Plan), Some(LensPreset::Cabinet)] {
            let [y_up, z_up] = [Scene::load(scene).unwrap(), with_z_up(scene)].map(|scene| {
                let mut engine = updated(&scene);
                if let Some(preset) = preset {
                    engine.set_projection(preset);
                }
                engine.settings_mut().annotations = false;
                draw(&mut engine, 120, Samples::Four)
            });
            // Only the edges of shadows may differ, since their maps lie another way.
            assert!(share_off(y_up.pixels(), z_up.pixels()) < 0.01, "{scene} {preset:?}");
        }
    }
}

#[test]
fn the_camera_is_steered_alike_whichever_axis_is_up() {
    let moves: [fn(&mut Engine); 6] = [
        |engine| drag(engine, dvec2(30.0, 30.0), dvec2(90.0, 40.0)),
        // This one would end under the floor.
        |engine| drag(engine, dvec2(30.0, 600.0), dvec2(0.0, -400.0)),
        |engine| hold(engine, &[Key::W, Key::E, Key::ArrowLeft], 0.3, 3),
        |engine| act(engine, Action::SideView(1)),
        |engine| act(engine, Action::SideView(-1)),
        |engine| act(engine, Action::FrameAll),
    ];
    let mut y_up = open("robot-arm");
    let mut z_up = controlled(Engine::from_scene(&with_z_up("robot-arm")));
    for step in moves {
        let before = y_up.view().pose;
        for engine in [&mut y_up, &mut z_up] {
            step(engine);
            engine.tick(2.0).unwrap();
        }
        assert_ne!(y_up.view().pose, before);
        let [expected, found] = [&y_up, &z_up].map(|engine| engine.view().pose.affine());
        assert_near(with_y_up(found.translation), expected.translation, 1e-5);
        assert_near(with_y_up(found.matrix3.y_axis), expected.matrix3.y_axis, 1e-5);
    }
}

const ANGLES: &str = r#"up: Z, nodes: [
    (name: "craft", transform: [YawPitchRoll(90, 30, 90)]),
    (name: "eye", transform: [PolarView(distance: 2, elevation: 30)]),
    (name: "planet", orbit: (a: 3, mean_longitude: 90), rotation: (meridian: 90)),
]"#;

#[test]
fn angles_and_orbits_go_round_z_from_version_2_on() {
    let root_3 = 3f64.sqrt();
    // The version comes last, after all that depends on it.
    let engine = scene(&format!("{ANGLES}, version: 2"));
    let craft = pose(&engine, "craft").matrix3;
    assert_near(craft.x_axis, [0.0, root_3 / 2.0, -0.5], 1e-12);
    assert_near(craft.z_axis, [1.0, 0.0, 0.0], 1e-12);
    assert_near(position(&engine, "eye"), [0.0, -root_3, 1.0], 1e-12);
    assert_near(pose(&engine, "eye").matrix3.x_axis, DVec3::X, 1e-12);
    assert_near(position(&engine, "planet"), [0.0, 3.0, 0.0], 1e-12);
    assert_near(pose(&engine, "planet").matrix3.x_axis, DVec3::Y, 1e-12);
    assert_near(pose(&engine, "planet").matrix3.z_axis, DVec3::Z, 1e-12);
}

#[test]
fn in_version_1_they_still_go_round_y() {
    for version in ["version: 1,", ""] {
        let engine = scene(&format!("{version} {ANGLES}"));
        let root_3 = 3f64.sqrt();
        assert_near(pose(&engine, "craft").matrix3.z_axis, [root_3 / 2.0, -0.5, 0.0], 1e-12);
        assert_near(position(&engine, "eye"), [0.0, 1.0, root_3], 1e-12);
        assert_near(position(&engine, "planet"), [0.0, 0.0, -3.0], 1e-12);
        assert_near(pose(&engine, "planet").matrix3.y_axis, DVec3::Y, 1e-12);
    }
}
