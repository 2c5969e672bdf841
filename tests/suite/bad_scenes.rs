//! Broken scenes name their file, place and cause, and the limits hold.

use armillary::Scene;
use proptest::prelude::*;

use crate::support::*;

#[test]
fn a_misspelling_gets_its_line_a_caret_and_the_nearest_match() {
    let error = Scene::from_ron("Scene(\n  nodes: [(\n    trasnform: [],\n  )],\n)").unwrap_err();
    assert_eq!(
        error.to_string(),
        "scene.ron:3:5: unknown field `trasnform`; did you mean `transform`?\n    3 |     trasnform: [],\n      |     ^"
    );
}

#[test]
fn each_fault_is_reported_on_its_own_line() {
    let folder = Folder::new();
    for (second_line, cause) in [
        ("nodes: [(transform: [Translat(1, 2, 3)])]", "did you mean `Translate`"),
        (
            r#"meshes: {"ball": Sphere()}, nodes: [(mesh: "bal")]"#,
            "did you mean `ball`",
        ),
        (r#"materials: {"red": ()}, nodes: [(material: "rde")]"#, "`red`"),
        (r#"nodes: [(prefab: "none")]"#, "unknown prefab"),
        (r#"nodes: [(name: "base"), (parent: "bsae")]"#, "did you mean `base`"),
        (r#"nodes: [(name: "a"), (name: "a")]"#, "duplicate node name `a`"),
        (r#"meshes: {"a": Box(), "a": Box()}"#, "duplicate name `a`"),
        (
            r#"nodes: [(name: "a", parent: "b"), (name: "b", parent: "a")]"#,
            "cycle",
        ),
        (r#"nodes: [(name: "a", parent: "b", children: [(name: "b")])]"#, "cycle"),
        (
            r#"prefabs: {"a": (children: [(prefab: "b")]), "b": (prefab: "a")}"#,
            "cycle",
        ),
        (r#"nodes: [(model: "bad.ron")]"#, "cycle"),
        (r#"nodes: [(name: "a", joint: Revolute(mimic: (joint: "a")))]"#, "cycle"),
        ("nodes: [(transform: [Translate(NaN, 0, 0)])]", "finite"),
        ("nodes: [(spin: (rate: inf))]", "finite"),
        ("ambient: (1e999, 0, 0)", "finite"),
        ("nodes: [(joint: Revolute(axis: (0, 0, 0)))]", "cannot be zero"),
        ("nodes: [(joint: Revolute(limits: (10, -10)))]", "above the upper limit"),
        ("nodes: [(camera: Perspective(near: 5, far: 5))]", "must be below `far`"),
        (
            "nodes: [(transform: [LookAt(eye: (0, 5, 0))])]",
            "`up` lies along the gaze",
        ),
        (
            "nodes: [(transform: [Matrix([(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 1, 1)])])]",
            "last row",
        ),
        ("nodes: [(orbit: (e: 1.2))]", "ellipse"),
        (
            r#"nodes: [(name: "a", keyframes: (translation: [(2, (0, 0, 0)), (1, (0, 0, 0))]))]"#,
            "go back",
        ),
        (
            r#"meshes: {"m": Triangles(positions: [(0, 0, 0)], indices: [(0, 0, 1)])}"#,
            "index 1 is out of range",
        ),
        (r#"meshes: {"m": File("absent.obj")}"#, "tried"),
        (
            r#"materials: {"m": (texture: "https://example.invalid/a.png")}"#,
            "nothing is fetched",
        ),
        (r#"background: "bleu""#, "a colour"),
        ("novelty: 1, version: 3", "newer"),
        ("nodes: [(", "ends too soon"),
    ] {
        folder.refuses("bad.ron", format!("Scene(\n{second_line})"), &["bad.ron:2:", cause]);
    }
    folder.refuses("empty.ron", "", &["empty"]);
}

#[test]
fn children_nest_256_deep_and_parents_much_deeper() {
    let nested = |depth: usize| {
        format!(
            "Scene(nodes: [{}(){}])",
            "(children: [".repeat(depth),
            "])".repeat(depth)
        )
    };
    assert_eq!(Scene::from_ron(&nested(256)).unwrap().node_count(), 257);
    for depth in [257, 100_000] {
        Folder::new().refuses("deep.ron", nested(depth), &["256"]);
    }
    let links: String = (1..20_000)
        .map(|link| {
            format!(
                "(name: \"{link}\", parent: \"{}\", transform: [Translate(1, 0, 0)]),",
                link - 1
            )
        })
        .collect();
    assert_eq!(
        position(&scene(&format!("nodes: [{links} (name: \"0\")]")), "19999").x,
        19_999.0
    );
}

/// Under a cap of 200 MB of data and two seconds of CPU.
#[cfg(target_os = "linux")]
#[test]
fn what_is_over_a_limit_is_refused_before_it_takes_memory() {
    let folder = Folder::new();
    let doubling: String = (1..=40)
        .map(|level| {
            format!(
                "\"p{level}\": (children: [(prefab: \"p{0}\"), (prefab: \"p{0}\")]),",
                level - 1
            )
        })
        .collect();
    folder.write(
        "prefabs.ron",
        format!("Scene(prefabs: {{\"p0\": (), {doubling}}}, nodes: [(prefab: \"p40\")])"),
    );
    folder.write("0.ron", "Scene(nodes: [()])");
    for level in 1..=40 {
        let twice = format!("Scene(nodes: [(model: \"{0}.ron\"), (model: \"{0}.ron\")])", level - 1);
        folder.write(&format!("{level}.ron"), twice);
    }
    folder.write(
        "claims.stl",
        [&[0; 80][..], &4_000_000_000u32.to_le_bytes(), &[0; 50]].concat(),
    );
    for side in [16_000, 100_000] {
        let mut file = Vec::new();
        png::Encoder::new(&mut file, side, side)
            .write_header()
            .unwrap()
            .write_chunk(png::chunk::IDAT, &[0x78, 1, 0])
            .unwrap();
        folder.write(&format!("{side}.png"), file);
        folder.write(
            &format!("{side}.ron"),
            format!("Scene(materials: {{\"m\": (texture: \"{side}.png\")}})"),
        );
    }
    let spheres: String = (0..7)
        .map(|name| format!("\"{name}\": Sphere(segments: 4096),"))
        .collect();
    folder.write("spheres.ron", format!("Scene(meshes: {{{spheres}}})"));
    folder.write("zeros.gltf", r#"{"asset": {"version": "2.0"}, "accessors": [{"componentType": 5126, "type": "VEC3", "count": 4000000000}], "nodes": [{"mesh": 0}], "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]}"#);
    folder.write(
        "laughs.urdf",
        r#"<!DOCTYPE r [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><robot><link name="&b;"/></robot>"#,
    );
    folder.write(
        "long.urdf",
        format!(
            "<!DOCTYPE r [<!ENTITY a \"{}\">]><robot name=\"{}\"/>",
            "x".repeat(50_000),
            "&a;".repeat(50_000)
        ),
    );
    folder.write("deep.dae", "<COLLADA>".repeat(100_000));
    std::fs::File::create(folder.path("large.obj"))
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    for (arguments, cause) in [
        ("check prefabs.ron", "limit of 10000000 nodes"),
        ("check 40.ron", "limit of 10000000 nodes"),
        ("check claims.stl", "claims 4000000000 triangles"),
        ("check 16000.ron", "cannot hold"),
        ("check 100000.ron", "16384"),
        ("check spheres.ron", "limit of 100000000"),
        ("check zeros.gltf", "too many"),
        ("check laughs.urdf", "entity"),
        ("check long.urdf", "entities expand"),
        ("check deep.dae", "256"),
        ("check large.obj", "1 GiB"),
        ("render wagon --size 20000x20000 --depth depth.npy", "16384"),
    ] {
        let script = format!("ulimit -d 200000 -t 2; exec \"$0\" {arguments} --threads 2");
        let output = std::process::Command::new("bash")
            .args(["-c", &script])
            .arg(binary())
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert_says(&String::from_utf8_lossy(&output.stderr), &[cause]);
        assert_eq!(output.status.code(), Some(1), "{arguments}");
    }
}

#[test]
fn names_from_a_file_stay_text() {
    let folder = Folder::new();
    folder.write("names.ron", "Scene(nodes: [(name: \"a\u{1b}[2J\\\"b\")])");
    assert_says(&folder.exits(0, "inspect names.ron").0, &["a\\u{1b}[2J\"b"]);
    assert_eq!(
        folder.json("inspect names.ron --json")["nodes"][0]["name"],
        "a\u{1b}[2J\"b"
    );
    folder.write("names.ron", "Scene(nodes: [(mesh: \"\u{1b}[2J\")])");
    assert!(!folder.exits(1, "check names.ron").1.contains('\u{1b}'));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_damaged_file_loads_or_says_why_not(format in 0..5usize, place in any::<prop::sample::Index>(), cut in 0..12usize, patch in prop::sample::select(vec!["", "-1", "0", "1e308", "4294967296", "\"", "<", "é", "NaN"])) {
        let (name, text) = [
            ("a.ron", std::fs::read_to_string(project_file("assets/parts/starter.ron")).unwrap()),
            ("a.urdf", crate::urdf::ARM.to_owned()),
            ("a.dae", crate::meshes::COLLADA.to_owned()),
            ("a.obj", crate::meshes::OBJ.to_owned()),
            ("a.gltf", crate::gltf::skinned().text()),
        ][format].clone();
        let start = place.index(text.len());
        let damaged = [&text.as_bytes()[..start], patch.as_bytes(), &text.as_bytes()[(start + cut).min(text.len())..]].concat();
        match Scene::load(Folder::new().write(name, damaged)) {
            Ok(scene) => prop_assert_eq!(draw(&mut updated(&scene), 8, armillary::render::Samples::One).pixels().len(), 64),
            Err(error) => prop_assert!(error.file().is_some() && !error.cause().is_empty()),
        }
    }
}

#[test]
fn the_habits_of_other_engines_get_a_hint_that_helps() {
    let folder = Folder::new();
    for (node, phrase) in [
        ("mesh: Cube", "did you mean `Box`?"),
        ("mesh: Cube(size: (1, 1, 1))", "did you mean `Box`?"),
        ("light: Sun()", "did you mean `Directional`?"),
        ("transform: [Rotate(-90, 0, 0)]", "`RotateX(-90)`"),
        ("transform: [Rotate(90, 0, 0)]", "`RotateX(-90)`"),
        ("transform: [Rotate((1, 0, 0), 90)]", "`RotateX(-90)`"),
        ("mesh: Sphere(0.5)", "`radius: 0.5`"),
        ("mesh: Box(1, 2, 3)", "`Box(size: (1, 2, 3))`"),
        ("camera: Perspective(60)", "`Perspective(fov_y: 50)`"),
        ("mesh: Box, material: (color: (255, 0, 0, 255))", "not to 255"),
        ("rotation: (-90, 0, 0)", "to turn a node"),
        ("transform: [-90]", "expected a name"),
    ] {
        folder.refuses("a.ron", format!("(nodes: [({node})])"), &[phrase]);
        assert!(!folder.exits(1, "check a.ron").1.contains("r#"));
    }
}

#[test]
fn numbers_that_are_probably_not_meant_get_a_warning() {
    let folder = Folder::new();
    folder.warns("a.ron", "(\nstars: 1000000000)", &["a.ron:2:1", "1000000 are drawn"]);
    let painted = "(nodes: [(mesh: Box,\nmaterial: (color: (255, 128, 0)))])";
    folder.warns("a.ron", painted, &["a.ron:2:12", "\"#ff8000\""]);
    folder.warns("a.ron", "(background: [30, 30, 40])", &["\"#1e1e28\""]);
    let meant = "(caption: \"color: (255, 0, 0)\", // color: (255, 0, 0)\nmaterials: {\"a\": (emissive: (40, 20, 0))})";
    assert_eq!(armillary::Scene::from_ron(meant).unwrap().warnings(), []);
}
