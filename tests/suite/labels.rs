//! Labels for data sets, from the command and the library. The Python package's tests hold them against OpenCV.

use armillary::Engine;
use armillary::labels::AnnotationOptions;
use armillary::render::DrawRequest;
use serde_json::{Value, json};

use crate::support::*;

/// At 40x40, a unit is ten pixels, and the origin is in the middle.
const EYE: &str = r#"(name: "eye", camera: Orthographic(height: 4), transform: [Translate(0, 0, 5)])"#;

fn names_that_show(engine: &Engine) -> Vec<String> {
    let request = DrawRequest::new(engine.camera("eye").unwrap(), 40, 40);
    let found = engine.annotate(&request, &AnnotationOptions::default()).unwrap();
    found.iter().map(|thing| engine.describe(thing.entity)).collect()
}

#[test]
fn the_command_writes_each_instances_mask_boxes_and_pose() {
    let folder = Folder::new();
    let scene = format!(
        r#"Scene(prefabs: {{"pair": (children: [(mesh: Box), (mesh: Box, transform: [Translate(1, 0, 0)])])}}, nodes: [
            (name: "pair", prefab: "pair", transform: [Translate(-1, 1, 0)]),
            (name: "cover", mesh: Box, transform: [Translate(0.5, 1, 2)]),
            {EYE},
        ])"#
    );
    folder.write("cell.ron", scene);
    folder.exits(
        0,
        "render cell.ron --size 40x40 --instances masks.npy --annotations things.json",
    );

    let things: Value = serde_json::from_slice(&folder.read("things.json")).unwrap();
    let [pair, cover] = things.as_array().unwrap().as_slice() else {
        panic!("{things}")
    };
    assert_eq!((&pair["name"], &cover["name"]), (&json!("pair"), &json!("cover")));
    assert_eq!(pair["box"], json!([5, 5, 15, 10]));
    assert_eq!(pair["amodal_box"], json!([5, 5, 20, 10]));
    assert_eq!(pair["visible_fraction"], 0.75);
    let pose: [[f64; 4]; 4] = serde_json::from_value(pair["pose"].clone()).unwrap();
    assert_eq!(
        pose[..3],
        [[1.0, 0.0, 0.0, -1.0], [0.0, -1.0, 0.0, -1.0], [0.0, 0.0, -1.0, 5.0]]
    );

    let masks = folder.array("masks.npy", u32::from_le_bytes);
    for (index, id) in masks.into_iter().enumerate() {
        let expected = match (index % 40, index / 40) {
            (5..20, 5..15) => &pair["id"],
            (20..30, 5..15) => &cover["id"],
            _ => &json!(0),
        };
        assert_eq!(expected, id, "pixel {index}");
    }
}

#[test]
fn a_body_and_each_child_of_an_mjcf_world_is_an_instance() {
    let world = r#"<mujoco><worldbody>
        <camera name="eye" pos="0 0 9"/>
        <body name="arm" pos="-1 0 0"><geom size="0.5"/><body name="hand" pos="0 1 0"><geom size="0.5"/></body></body>
        <body name="ball" pos="1 0 0"><geom size="0.5"/></body>
    </worldbody></mujoco>"#;
    assert_eq!(
        names_that_show(&Folder::new().open("world.xml", world)),
        ["arm", "ball"]
    );

    if cfg!(feature = "physics") {
        let crate_on_a_shelf = r#"(name: "shelf", mesh: Box, children: [
            (name: "crate", rigid_body: (), transform: [Translate(0, 1.2, 0)], children: [(mesh: Box)]),
        ])"#;
        let engine = scene(&format!("nodes: [{crate_on_a_shelf}, {EYE}]"));
        assert_eq!(names_that_show(&engine), ["shelf", "crate"]);
    }
}

#[test]
fn a_cloud_of_points_has_an_amodal_mask_too() {
    let folder = Folder::new();
    let properties = "property float x\nproperty float y\nproperty float z";
    let cloud = format!("ply\nformat ascii 1.0\nelement vertex 2\n{properties}\nend_header\n-1 0 0\n1 0 0\n");
    folder.write("scan.ply", cloud);
    let scene = format!(
        r#"Scene(nodes: [
            (mesh: File("scan.ply"), material: (point_size: 12)),
            (mesh: Box, transform: [Translate(1, 0, 2), Scale(1.8)]),
            {EYE},
        ])"#
    );
    let engine = folder.open("scan.ron", scene);
    let request = DrawRequest::new(engine.camera("eye").unwrap(), 40, 40);
    let cloud = &engine.annotate(&request, &AnnotationOptions::default()).unwrap()[0];
    assert_eq!(cloud.visible_fraction(), 0.5);
    let [left, top, width, height] = cloud.visible.bounds();
    assert_eq!(cloud.amodal.bounds(), [left, top, width + 20, height]);
}

#[test]
fn the_commands_flow_is_the_same_in_any_range_of_frames() {
    let folder = Folder::new();
    let slide = "(translation: [(0, (0, 0, 0)), (1, (3, 1, 0))])";
    folder.write(
        "slide.ron",
        format!("Scene(nodes: [(mesh: Box, keyframes: {slide}), {EYE}])"),
    );
    folder.exits(
        0,
        "render slide.ron --size 40x40 --fps 10 --frames 0..3 --flow all-%d.npy",
    );
    folder.exits(
        0,
        "render slide.ron --size 40x40 --fps 10 --frames 2..3 --flow last-%d.npy",
    );
    assert_eq!(folder.read("all-2.npy"), folder.read("last-2.npy"));

    let flow = |name: &str| folder.array(name, f32::from_le_bytes);
    assert!(flow("all-0.npy").iter().all(|shift| *shift == 0.0));
    let shifts = flow("all-2.npy");
    let moving: Vec<_> = shifts
        .as_chunks()
        .0
        .iter()
        .filter(|shift| **shift != [0.0; 2])
        .collect();
    assert_eq!(moving.len(), 100);
    assert!(
        moving
            .iter()
            .all(|[x, y]| (x - 3.0).abs() < 1e-4 && (y + 1.0).abs() < 1e-4)
    );
}

#[test]
fn the_commands_sensed_depths_follow_their_seed() {
    let folder = Folder::new();
    let wall = "(mesh: Box(size: (9, 9, 2)), transform: [Translate(0, 0, -3)]), (camera: Perspective(fov_y: 45))";
    folder.write("wall.ron", format!("Scene(nodes: [{wall}])"));
    folder.exits(
        0,
        "render wall.ron --size 64x48 --sensor-depth one.npy --seed 5 --threads 1",
    );
    folder.exits(
        0,
        "render wall.ron --size 64x48 --sensor-depth frame-%d.npy --seed 4 --frames 0..2",
    );
    assert_eq!(folder.read("one.npy"), folder.read("frame-1.npy"));
    assert_ne!(folder.read("one.npy"), folder.read("frame-0.npy"));

    // At 2 m the paper has 5.7 mm of noise and steps of 11.4 mm, whose rounding adds a twelfth of their square.
    let depths = folder.array("one.npy", f32::from_le_bytes);
    let variance = depths.iter().map(|depth| (depth - 2.0).powi(2)).sum::<f32>() / depths.len() as f32;
    let expected = 0.0057f32.powi(2) + 0.0114f32.powi(2) / 12.0;
    assert!((variance / expected - 1.0).abs() < 0.1, "{variance}");
}

#[test]
fn a_photograph_is_behind_the_scene_in_a_poster_too() {
    let folder = Folder::new();
    let ramps: Vec<[u8; 4]> = (0..40)
        .flat_map(|y| (0..40).map(move |x| [6 * x, 6 * y, 9, 255]))
        .collect();
    folder.write_png("ramps.png", 40, &ramps);
    let red_box = r#"(mesh: Box, material: (color: "red", shading: Unlit))"#;
    folder.write("box.ron", format!("Scene(stars: 500, nodes: [{red_box}, {EYE}])"));
    folder.exits(0, "render box.ron --size 40x40 --photograph ramps.png -o own.png");
    for (x, y, found) in folder.picture("own.png").enumerate_pixels() {
        let is_box = (15..25).contains(&x) && (15..25).contains(&y);
        let expected = if is_box {
            [255, 0, 0, 255]
        } else {
            ramps[(y * 40 + x) as usize]
        };
        assert_eq!(found.0, expected, "({x}, {y})");
    }

    folder.exits(0, "render box.ron --size 90x50 --photograph ramps.png -o whole.png");
    folder.exits(
        0,
        "render box.ron --size 90x50 --photograph ramps.png -o poster.png --sector 16",
    );
    assert_eq!(folder.picture("whole.png"), folder.picture("poster.png"));
}

#[test]
fn labels_that_cannot_be_written_are_refused() {
    let folder = Folder::new();
    folder.write("box.ron", format!("Scene(nodes: [(mesh: Box), {EYE}])"));
    folder.write("torn.png", &png(2, &[[0; 4]; 4])[..30]);
    for (status, flags, phrases) in [
        (2, "--flow flow.npy", ["--frames", "required"]),
        (
            1,
            "--flow flow.png --frames 0..2 --instances masks.npy",
            ["flow", ".npy"],
        ),
        (1, "--instances masks.jpg", ["masks.jpg", ".npy"]),
        (1, "--sensor-depth depth.npy", ["box.ron", "parallel projection"]),
        (1, "--photograph torn.png -o out.png", ["torn.png", "picture"]),
        (1, "--photograph missing.png -o out.png", ["missing.png", "cannot read"]),
    ] {
        assert_says(&folder.exits(status, &format!("render box.ron {flags}")).1, &phrases);
    }
    assert_eq!(folder.names(), ["box.ron", "torn.png"]);
}

#[test]
fn one_node_settles_where_its_joints_and_its_carrier_put_it() {
    let mut engine = scene(
        r#"nodes: [
            (name: "slide", joint: Prismatic(axis: (1, 0, 0))),
            (name: "twin", joint: Prismatic(axis: (0, 1, 0), mimic: (joint: "slide", multiplier: 2)), children: [
                (name: "tip", mesh: Box, transform: [Translate(0, 0, 1)]),
            ]),
            (name: "lift", keyframes: (translation: [(0, (0, 0, 0)), (4, (0, 4, 0))])),
            (name: "load", transform: [Translate(5, 0, 0)], carried: (legs: [(by: "lift", from: 1, until: 3)])),
        ]"#,
    );
    engine.set_joint("slide", 0.5).unwrap();
    engine.settle_node(engine.node("tip").unwrap());
    assert_near(position(&engine, "tip"), (0.0, 1.0, 1.0), 1e-12);

    engine.set_joint("slide", 1.0).unwrap();
    let twin = engine.node("twin").unwrap();
    engine.settle_subtree(twin);
    assert_near(engine.bounds(twin).unwrap().max, (0.5, 2.5, 1.5), 1e-6);

    engine.set_time(2.5);
    engine.settle_node(engine.node("load").unwrap());
    assert_near(position(&engine, "load"), (5.0, 1.5, 0.0), 1e-12);
}

#[cfg(feature = "physics")]
#[test]
fn what_is_let_fall_rests_on_the_table_or_is_named() {
    let mut engine = scene(
        r#"nodes: [
        (mesh: Box(size: (2, 1, 2))),
        (name: "crate", mesh: Box(size: (0.2, 0.2, 0.2)), transform: [Translate(0, 1, 0), RotateZ(20)]),
        (name: "beside", mesh: Sphere(radius: 0.1), transform: [Translate(5, 1, 0)]),
        (name: "empty"),
    ]"#,
    );
    let [lands, misses, empty] = ["crate", "beside", "empty"].map(|name| engine.node(name).unwrap());
    assert_eq!(engine.let_fall(&[lands, misses], 2.0).unwrap(), [misses]);
    let bounds = engine.bounds(lands).unwrap();
    assert!(
        (bounds.min.y - 0.5).abs() < 2e-3 && (bounds.max.y - 0.7).abs() < 2e-3,
        "{bounds:?}"
    );
    assert_says(
        &engine.let_fall(&[empty], 2.0).unwrap_err().to_string(),
        &["`empty`", "no shape"],
    );
}
