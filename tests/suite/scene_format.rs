use armillary::glam::DVec3;
use armillary::render::Samples;
use armillary::{Engine, Scene, Visual};
use serde_json::Value;

use crate::support::*;

fn numbers(matrix: &Value) -> Vec<f64> {
    serde_json::from_value::<[[f64; 4]; 4]>(matrix.clone())
        .unwrap()
        .into_iter()
        .flatten()
        .collect()
}

/// The fixture is frozen: it must open whole, with these matrices, in every later release.
#[test]
fn the_version_1_scene_gives_its_expected_matrices() {
    let folder = Folder::new();
    let fixtures = project_file("tests/fixtures/version-1");
    for entry in std::fs::read_dir(fixtures).unwrap().flatten() {
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let expected: Value = serde_json::from_slice(&folder.read("expected.json")).unwrap();
    let assert_same = |name: &str, found: &Value, wanted: &Value| {
        assert!(
            numbers(found)
                .iter()
                .zip(numbers(wanted))
                .all(|(a, b)| (a - b).abs() < 1e-9),
            "{name}: {found} is not {wanted}"
        );
    };
    let report = folder.json("inspect scene.ron --size 640x480 --time 1.5 --json");
    for (name, world) in expected["world"].as_object().unwrap() {
        let node = report["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .find(|node| node["name"] == **name)
            .unwrap_or_else(|| panic!("{name} is missing"));
        assert_same(name, &node["world"], world);
    }
    for (name, projection) in expected["projection"].as_object().unwrap() {
        assert_same(
            name,
            &folder.json(&format!("inspect scene.ron --size 640x480 --camera {name} --json"))["camera"]["projection"],
            projection,
        );
    }
    assert_eq!(folder.exits(0, "render scene.ron --size 64x48 -o scene.png").1, "");
}

#[test]
fn ron_may_be_written_loosely() {
    let engine = scene(
        "/* note */ version: Some(1), nodes: [(name: Some(\"n\"), transform: [Rotate(axis: [0, 0, 2], angle: 90, about: [1, 0, 0,],),],),],",
    );
    assert_near(position(&engine, "n"), (1.0, -1.0, 0.0), 1e-12);
    assert_eq!(Scene::from_ron("()").unwrap().node_count(), 0);
}

#[test]
fn each_shape_encloses_its_volume() {
    use std::f64::consts::PI;
    for (shape, expected) in [
        ("Box(size: (1, 2, 3))", 6.0),
        (
            "Box(size: (2, 2, 2), bevel: 0.1)",
            1.8 * 1.8 * 1.8 + 6.0 * 1.8 * 1.8 * 0.1 + 3.0 * PI * 0.01 * 1.8 + 4.0 / 3.0 * PI * 0.001,
        ),
        ("Sphere(radius: 2, segments: 128)", 32.0 / 3.0 * PI),
        ("Cylinder(radius: 1, height: 3, segments: 128)", 3.0 * PI),
        ("Cone(radius: 1, height: 3, segments: 128)", PI),
        (
            "Capsule(radius: 1, height: 2, segments: 128)",
            2.0 * PI + 4.0 / 3.0 * PI,
        ),
        ("Torus(radius: 2, tube: 0.5, segments: 192)", PI * PI),
    ] {
        let engine = scene(&format!(
            "meshes: {{\"m\": {shape}}}, nodes: [(name: \"n\", mesh: \"m\")]"
        ));
        let data = engine.world().get::<Visual>(engine.node("n").unwrap()).unwrap().parts()[0]
            .mesh
            .data();
        let corners = data
            .triangles
            .iter()
            .map(|triangle| triangle.map(|vertex| data.positions[vertex as usize].as_dvec3()));
        let volume: f64 = corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert!((volume / expected - 1.0).abs() < 0.004, "{shape} holds {volume}");
    }
}

#[test]
fn instances_share_their_geometry_and_keep_their_names_apart() {
    let engine = Engine::open("wagon").unwrap();
    let [one, other] = ["front-left/wheel", "back-right/wheel"].map(|name| {
        &engine
            .world()
            .get::<Visual>(engine.node(name).unwrap())
            .unwrap()
            .parts()[0]
            .mesh
    });
    assert!(std::sync::Arc::ptr_eq(one, other));
    assert_says(
        &engine.node("wheel").unwrap_err().to_string(),
        &["ambiguous", "front-right/wheel"],
    );
    let unnamed =
        scene(r#"prefabs: {"p": (name: "x")}, nodes: [(prefab: "p"), (transform: [Translate(1, 0, 0)], prefab: "p")]"#);
    assert_eq!(
        (position(&unnamed, "x"), position(&unnamed, "p#2/x")),
        (DVec3::ZERO, DVec3::X)
    );
}

#[test]
fn a_scene_with_no_camera_or_light_is_framed_and_lit() {
    for place in ["Scale(1e-4, 1e-4, 1e-4)", "Translate(500, 0, -90), Scale(300, 40, 40)"] {
        let frame = draw(
            &mut scene(&format!(
                "meshes: {{\"m\": Sphere()}}, nodes: [(transform: [{place}], mesh: \"m\")]"
            )),
            64,
            Samples::One,
        );
        let ids = frame.ids();
        let is_edge = |index: usize| [index % 64, index / 64].iter().any(|at| at % 63 == 0);
        assert!(
            (0..64 * 64)
                .filter(|index| is_edge(*index))
                .all(|index| ids[index] == 0)
        );
        assert!(ids.iter().filter(|id| **id == 1).count() > 200 && pixel(&frame, 32, 32)[0] > 120);
    }
}
