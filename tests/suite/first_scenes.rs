//! What a beginner types, and what they are told.

use armillary::glam::dvec3;
use armillary::render::Samples;
use armillary::{Engine, Scene};

use crate::support::*;

fn picture(fields: &str) -> Vec<[u8; 4]> {
    draw(&mut scene(fields), 48, Samples::One).pixels().to_vec()
}

#[test]
fn short_forms_draw_what_the_long_forms_do() {
    let short = picture(
        r##"nodes: [
            (transform: [Scale(2)], mesh: Sphere, material: (color: "red")),
            (transform: [Translate(1.5, 0, 0)], mesh: Box(size: (1, 2, 1)), material: "#08f"),
            (transform: [Translate(0, 2, 2)], light: Point),
            (transform: [Translate(0, 0, 6)], camera: Perspective, joint: Revolute),
        ]"##,
    );
    let long = picture(
        r##"meshes: {"ball": Sphere(), "box": Box(size: (1, 2, 1))},
        materials: {"a": (color: "#ff0000"), "b": (color: "#0088ff")},
        nodes: [
            (transform: [Scale(2, 2, 2)], mesh: "ball", material: "a"),
            (transform: [Translate(1.5, 0, 0)], mesh: "box", material: "b"),
            (transform: [Translate(0, 2, 2)], light: Point()),
            (transform: [Translate(0, 0, 6)], camera: Perspective(), joint: Revolute()),
        ]"##,
    );
    assert!(short.iter().any(|[red, _, blue, _]| *red > 100 && *blue < 60));
    assert_eq!(short, long);
}

#[test]
fn colours_are_those_of_css() {
    let colors = [
        ("red", [255, 0, 0]),
        ("SteelBlue", [70, 130, 180]),
        ("#f80", [255, 136, 0]),
        ("#1a2f", [17, 170, 34]),
    ];
    for (name, expected) in colors {
        assert_eq!(picture(&format!("background: {name:?}"))[0][..3], expected, "{name}");
    }
}

#[test]
fn a_material_of_the_file_wins_over_a_colour_of_the_same_name() {
    let pixels = picture(&format!(
        r#"materials: {{"red": (shading: Unlit, color: "lime")}}, nodes: [(mesh: {SQUARE}, material: "red"), {FLAT_CAMERA}]"#
    ));
    assert_eq!(pixels[48 * 24 + 24], [0, 255, 0, 255]);
}

#[test]
fn mistakes_are_told_what_to_write_and_where() {
    let cases = [
        ("position: (1, 2, 3)", ":3:2:", "transform: [Translate(x, y, z)]"),
        ("light: Point(position: (1, 2, 3))", ":3:15:", "Translate"),
        ("mesh: \"sphere\"", ":3:9:", "`mesh: Sphere`"),
        ("scale: 2", ":3:2:", "Scale(2)"),
        ("color: \"red\"", ":3:2:", "material: (color:"),
        ("rotation: (0, 90, 0)", ":3:", "RotateY"),
        ("transform: [Scale(1, 2)]", ":3:", "one number or three"),
        ("transform: [Scale(1, NaN, NaN)]", ":3:", "finite"),
        ("mesh: Sphear", ":3:8:", "did you mean `Sphere`"),
        ("mesh: Sphere(\n  radus: 1)", ":4:3:", "did you mean `radius`"),
        ("mesh: Box(size: (1, -1, 1))", ":3:8:", "negative"),
        ("mesh: File(\"gone.obj\")", ":3:14:", "gone.obj"),
        (
            "mesh: Box, material: (color: \"reddish\")",
            ":3:",
            "a name such as \"red\"",
        ),
        ("mesh: Box, material: \"stel\"", ":3:24:", "unknown material `stel`"),
    ];
    for (field, place, advice) in cases {
        Folder::new().refuses("a.ron", format!("Scene(\nnodes: [\n({field})])"), &[place, advice]);
    }
}

#[test]
fn keys_that_lose_a_turn_get_a_warning_that_names_spin() {
    let warnings = |keys: &str| {
        let text = format!(r#"Scene(nodes: [(name: "top", keyframes: (rotation: [{keys}]))])"#);
        let scene = Scene::from_ron(&text).unwrap();
        scene.warnings().iter().map(ToString::to_string).collect::<String>()
    };
    assert_says(
        &warnings("(0, RotateY(0)), (4, RotateY(360))"),
        &["nothing moves", "spin: (axis: (0, 1, 0), rate: 90)"],
    );
    assert_says(
        &warnings("(0, RotateX(0)), (4, RotateX(359))"),
        &["shorter way", "spin"],
    );
    assert_eq!(
        warnings("(0, RotateY(0)), (1, RotateY(120)), (2, RotateY(240)), (3, RotateY(0))"),
        ""
    );
}

#[test]
fn a_scene_that_only_places_the_arm_opens_outside_it_and_render_says_where_it_looks_from() {
    let folder = Folder::new();
    folder.write("arm.ron", r#"Scene(nodes: [(model: "built-in:parts/arm.ron")])"#);
    let (_, note) = folder.exits(0, "render arm.ron --size 64x48 -o default.png");
    assert_says(&note, &["wrist-camera", "--from"]);
    let (_, note) = folder.exits(0, "render arm.ron --size 64x48 --camera wrist-camera -o wrist.png");
    assert_eq!(note, "");
    assert_eq!(folder.picture("default.png"), folder.picture("wrist.png"));

    // With no display, the window's own first view goes to a file.
    folder.exits(0, "arm.ron --size 64x48");
    folder.exits(0, "render arm.ron --size 64x48 --from 32,18 -o outside.png");
    assert_eq!(folder.picture("armillary-arm-1.png"), folder.picture("outside.png"));
}

#[test]
fn each_step_of_the_tutorial_opens_and_the_last_is_a_moving_hierarchy() {
    let tutorial = std::fs::read_to_string(project_file("docs/tutorial.md")).unwrap();
    let blocks = tutorial
        .split("```ron")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let scenes: Vec<Scene> = blocks.map(|text| Scene::from_ron(text).unwrap()).collect();
    assert_eq!(scenes.len(), 4);
    assert!(scenes.iter().all(|scene| scene.warnings().is_empty()));
    // After 3 s the year has turned by 90 degrees, and the month by 450 more.
    let mut engine = Engine::from_scene(&scenes[3]);
    assert_near(
        position(at_time(&mut engine, 3.0), "moon"),
        dvec3(-0.8, 0.0, -3.0),
        1e-12,
    );
}

#[test]
fn a_scenes_first_camera_takes_over_as_soon_as_it_is_saved() {
    let old = scene("nodes: [(mesh: Box)]");
    let mut new = scene(r#"nodes: [(mesh: Box), (name: "eye", camera: Perspective)]"#);
    new.carry_on_from(&old);
    assert_eq!(new.view().entity, new.node("eye").ok());
}

#[test]
fn a_node_with_no_name_is_described_by_what_it_is() {
    let mut engine = scene(
        r#"meshes: {"plank": Box()}, prefabs: {"fence": ()},
        nodes: [(title: "gate"), (mesh: "plank"), (mesh: Torus), (light: Spot), (camera: Orthographic), (prefab: "fence")]"#,
    );
    engine.settle();
    let titles: Vec<String> = (1..=7)
        .map(|id| engine.describe(engine.entity_of(id).unwrap()))
        .collect();
    assert_eq!(
        titles,
        [
            "gate",
            "plank",
            "torus",
            "spot light",
            "parallel camera",
            "fence",
            "empty frame"
        ]
    );
    assert!(engine.node("gate").is_err(), "a title is not a name");
}
