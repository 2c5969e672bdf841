//! Keyframes, trajectories, carrying and inverse kinematics.

use armillary::glam::{DQuat, DVec3, dvec3};
use armillary::motion::ik::{Chain, Target};
use armillary::{AngleUnit, Engine};
use proptest::prelude::*;

use crate::support::*;

/// Two links of length 1 that turn about Z, on a slide along Z.
const PLANAR_ARM: &str = r#"nodes: [
    (name: "slide", joint: Prismatic(axis: (0, 0, 1), limits: (0, 0.5))),
    (name: "shoulder", parent: "slide", joint: Revolute(axis: (0, 0, 1), limits: (-170, 170))),
    (name: "elbow", parent: "shoulder", transform: [Translate(1, 0, 0)], joint: Revolute(axis: (0, 0, 1), limits: (0, 150))),
    (name: "tip", parent: "elbow", transform: [Translate(1, 0, 0)]),
]"#;

fn chain(engine: &Engine, tip: &str) -> Chain {
    Chain::new(engine.world(), engine.node(tip).unwrap()).unwrap()
}

#[test]
fn keyframes_hold_interpolate_and_loop() {
    let keys = "translation: [(1, (0, 0, 0)), (3, (8, 0, 0))], rotation: [(1, RotateZ(0)), (3, RotateZ(120))], scale: [(1, (1, 1, 1)), (3, (5, 5, 5))]";
    for (options, seconds, share) in [
        ("", 1.5, 0.25),
        ("", -4.0, 0.0),
        ("", 9.0, 1.0),
        ("period: 4", 9.5, 0.25),
        ("interpolation: Step", 2.9, 0.0),
        ("interpolation: Smooth", 1.5, 0.15625f64),
    ] {
        let mut engine = scene(&format!(
            "nodes: [(name: \"n\", transform: [Translate(0, 0, 1)], keyframes: ({keys}, {options}))]"
        ));
        let (sin, cos) = (120.0 * share).to_radians().sin_cos();
        let expected = dvec3(8.0 * share, 0.0, 1.0) + dvec3(cos, sin, 0.0) * (1.0 + 4.0 * share);
        assert_near(
            pose(at_time(&mut engine, seconds), "n").transform_point3(DVec3::X),
            expected,
            1e-12,
        );
    }
}

#[test]
fn the_block_follows_the_gripper_and_stays_where_it_is_put() {
    let mut engine = Engine::open("robot-arm").unwrap();
    let grip = |engine: &Engine| pose(engine, "tool").inverse() * pose(engine, "block");
    let start = position(at_time(&mut engine, 0.0), "block");
    let picked = grip(at_time(&mut engine, 2.2));
    assert!(picked.translation.length() < 0.001, "the fingers close on the block");
    for seconds in [4.9, 2.5, 3.7, 15.0] {
        assert!(grip(at_time(&mut engine, seconds)).abs_diff_eq(picked, 1e-12));
    }
    // The high stand is 0.142 m tall and 0.5 m out, 50° round.
    assert_near(
        position(at_time(&mut engine, 6.2), "block"),
        (0.3214, 0.142 + 0.03, -0.3830),
        0.001,
    );
    assert_near(position(at_time(&mut engine, 11.5), "block"), start, 1e-9);
    engine.set_joint("waist", 2.0).unwrap();
    assert!(grip(at_time(&mut engine, 3.0)).abs_diff_eq(picked, 1e-12));
}

#[test]
fn a_trajectory_is_read_however_it_was_saved() {
    let folder = Folder::new();
    let utf_16: Vec<u8> = "\u{feff}time\tshoulder\tslide\r\n0\t0\t0\r\n2\t180\t0,5\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for table in [
        &b"time,shoulder,slide\n0,0,0\n2,180,0.5"[..],
        b"sep=;\r\nTime;shoulder [\xb0];slide (mm);\r\n0;0;0;\r\n2,0;180,0;500;\r\n;;;\r\n",
        b"# recorded\n  slide   t   shoulder[rad]\n0 0 0\n0.5 2 3.141592653589793\n",
        b"\"time [ms]\",\"shoulder\",\"slide\"\r0,0,0\r1000,90,\r2000,180,\"0,5\"\r",
        b"stamp|shoulder|slide\n1700000000|0|0\n1700000002|180|0.5\n",
        b"# time shoulder slide\n0 0 0\n2 180 0.5\n",
        b"Time,Shoulder,SLIDE,Remarks\n0,0,0,start\n# a pause\n2,180,0.5,\n",
        &utf_16,
    ] {
        let mut engine = scene(PLANAR_ARM);
        let warnings = engine
            .play_trajectory(folder.write("moves.csv", table), AngleUnit::Degrees)
            .unwrap();
        assert_says(&warnings[0].to_string(), &["outside the limits of joint `shoulder`"]);
        assert_near(position(at_time(&mut engine, 1.0), "tip"), (0.0, 2.0, 0.25), 1e-9);
    }
}

#[test]
fn a_bad_trajectory_names_its_line() {
    let folder = Folder::new();
    folder.write("arm.ron", format!("Scene({PLANAR_ARM})"));
    for (table, phrases) in [
        ("time,elbwo\n0,1\n", ["moves.csv:1:6", "did you mean `elbow`"]),
        ("time,elbow\n0,1\n1,one\n", ["moves.csv:3", "finite"]),
        ("time,elbow\n1,1\n0,1\n", ["moves.csv:3", "go back"]),
        ("time,elbow\n0,1\n1\n", ["moves.csv:3", "expected 2 cells"]),
        ("time,elbow,elbow\n0,1,1\n", ["moves.csv:1", "duplicate"]),
        ("time,elbow [m]\n0,1\n", ["moves.csv:1", "unit"]),
        ("time,elbow\n0,1\n#REF!,2\n", ["moves.csv:3", "#REF!"]),
        ("0,1\n1,2\n", ["moves.csv:1", "name the columns"]),
    ] {
        folder.write("moves.csv", table);
        assert_says(&folder.exits(1, "inspect arm.ron --trajectory moves.csv").1, &phrases);
    }
    folder.write("moves.csv", "time,elbow\n0,0\n1,1.5\n");
    assert_says(
        &folder.exits(0, "inspect arm.ron --trajectory moves.csv").1,
        &["look like radians"],
    );
    assert_eq!(
        folder.json("inspect arm.ron --trajectory moves.csv --radians --time 1 --json")["nodes"][2]["joint"]["value"],
        1.5
    );
}

#[test]
fn ik_finds_the_one_pose_within_limits_from_a_singular_start() {
    let folder = Folder::new();
    folder.write("arm.ron", format!("Scene({PLANAR_ARM})"));
    let answer = folder.json("ik arm.ron --tip tip --target -1,1,0.2 --json");
    let joints = DVec3::from(["slide", "shoulder", "elbow"].map(|name| answer["joints"][name].as_f64().unwrap()));
    assert_near(joints, (0.2, 90f64.to_radians(), 90f64.to_radians()), 1e-6);
    assert!(answer["position_error"].as_f64().unwrap() < 1e-6);
    assert_eq!(answer, folder.json("ik arm.ron --tip tip --target -1,1,0.2 --json"));
}

#[test]
fn ik_out_of_reach_exits_1_with_the_nearest_pose() {
    let folder = Folder::new();
    folder.write("arm.ron", format!("Scene({PLANAR_ARM})"));
    let (out, errors) = folder.exits(1, "ik arm.ron --tip tip --target 0,5,4.5 --json");
    let answer: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!((answer["position_error"].as_f64().unwrap() - 5.0).abs() < 1e-6 && answer["reached"] == false);
    assert_says(&errors, &["out of reach"]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn ik_reaches_any_pose_that_the_arm_can_take(shares in prop::array::uniform6(0.0..1.0)) {
        let mut engine = scene(r#"nodes: [(transform: [Translate(5, 1, 0), RotateX(30), Scale(2, 2, 2)], model: "built-in:parts/arm.ron")]"#);
        let chain = chain(&engine, "tool");
        for ((_, joint), share) in chain.joints().zip(shares) {
            engine.set_joint(joint.name(), joint.limits().0 + (joint.limits().1 - joint.limits().0) * share).unwrap();
        }
        let wanted = pose(at_time(&mut engine, 0.0), "tool");
        let solution = chain.solve(&Target::pose(wanted.translation, DQuat::from_mat3(&(wanted.matrix3 * 0.5))));
        prop_assert!(solution.reached && chain.joints().zip(&solution.joints).all(|((_, joint), (_, value))| (joint.limits().0..=joint.limits().1).contains(value)));
        solution.apply(engine.world_mut());
        prop_assert!(pose(at_time(&mut engine, 0.0), "tool").abs_diff_eq(wanted, 3e-5));
    }
}

#[test]
fn a_table_may_have_titles_a_row_of_units_and_an_empty_column() {
    let folder = Folder::new();
    for table in [
        "Run 7,,\n,,\ntime,slide,spare\n0,0,\n2,4,\n",
        "Logged on 2026-01-02\nrate;100\nsample;slide\n0;0\n2;4\n",
        "# a comment, with a comma\ntime,slide\nms,cm\n0,0\ntime,slide\n2000,400\n",
    ] {
        let mut engine =
            scene(r#"nodes: [(name: "slide", joint: Prismatic(axis: (1, 0, 0))), (name: "spare", joint: Revolute())]"#);
        engine
            .play_trajectory(folder.write("a.csv", table), armillary::AngleUnit::Degrees)
            .unwrap();
        assert_near(position(at_time(&mut engine, 1.0), "slide"), (2.0, 0.0, 0.0), 1e-12);
    }
}
