use armillary::asset::Color;
use armillary::glam::DVec3;
use armillary::{Engine, Scene};

use crate::meshes::{COLLADA, STL, extent, parts};
use crate::support::*;

/// With the quirks of real files: the root is not first, and there is no effort, velocity or inertia.
pub const ARM: &str = r#"
<?xml version="1.0"?>
<robot name="arm" xmlns="http://www.ros.org/urdf" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <!-- café -- with two hyphens -->
  <link name="upper">
    <visual><origin xyz="0 0 0.5"/><geometry><cylinder radius="0.1" length="1"/></geometry><material name="later"/></visual>
    <visual><geometry><sphere radius="0.2"/></geometry><material><color rgba="0 0 1 1"/></material></visual>
    <collision><geometry><box size="1 2 3"/></geometry></collision>
  </link>
  <link name="base" colour="unknown"/><link name="finger"/><link name="thumb"/><link name="cart"/>
  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper"/>
    <origin xyz="0 0 1" rpy="1.5707963267948966 0 1.5707963267948966"/><axis xyz="0 3 0"/><limit lower="-2" upper="2"/>
  </joint>
  <joint name="grip" type="prismatic"><parent link="upper"/><child link="finger"/><origin xyz="0 0 1"/><limit upper="0.5"/></joint>
  <joint name="copy" type="continuous"><parent link="finger"/><child link="thumb"/><mimic joint="shoulder"/></joint>
  <joint name="free" type="floating"><parent link="base"/><child link="cart"/><origin xyz="0 2 0"/></joint>
  <transmission name="t"><joint name="shoulder"/></transmission>
  <gazebo><sensor:camera name="undeclared prefix"/></gazebo>
  <material name="later"><color rgba="1 0 0 1"/></material>
</robot>
"#;

fn with_mesh(mesh: &str) -> String {
    format!(
        r#"<robot><link name="part"><visual><geometry><mesh {mesh}/></geometry><material><color rgba="1 0 0 1"/></material></visual></link></robot>"#
    )
}

const RED: Color = Color::linear(1.0, 0.0, 0.0);

#[test]
fn a_robot_stands_upright_and_its_joints_move_it() {
    let mut engine = Folder::new().open("arm.urdf", ARM);
    // Roll then yaw take the link's x, y and z to the robot's y, z and x; the world's are the robot's x, z and -y.
    assert_near(position(&engine, "finger"), (1.0, 1.0, 0.0), 1e-12);
    assert_near(position(&engine, "cart"), (0.0, 0.0, -2.0), 1e-12);
    assert_near(extent(&engine, "upper", 0).1, (1.0, 1.1, 0.1), 1e-6);
    assert_eq!(
        parts(&engine, "upper")
            .iter()
            .map(|part| part.material.color)
            .collect::<Vec<_>>(),
        [RED, Color::linear(0.0, 0.0, 1.0)]
    );

    engine.set_joint("shoulder", std::f64::consts::FRAC_PI_2).unwrap();
    engine.set_joint("grip", 9.0).unwrap();
    engine.update();
    assert_near(position(&engine, "finger"), (-0.5, 1.0, -1.0), 1e-12);
    assert_near(
        (pose(&engine, "finger").inverse() * pose(&engine, "thumb")).transform_vector3(DVec3::Y),
        DVec3::Z,
        1e-12,
    );
}

#[test]
fn bullets_unlimited_and_spherical_joints_load() {
    for limit in [r#"lower="0" upper="-1""#, r#"lower="1" upper="-1""#] {
        let robot = ARM.replace(r#"upper="0.5""#, limit).replace("floating", "spherical");
        let mut engine = Folder::new().open("arm.urdf", robot);
        engine.set_joint("grip", 9.0).unwrap();
        engine.update();
        assert_near(position(&engine, "finger"), (1.0, 1.0, -9.0), 1e-12);
        assert_near(position(&engine, "cart"), (0.0, 0.0, -2.0), 1e-12);
    }
}

#[test]
fn a_robot_with_no_visuals_shows_what_it_has() {
    let folder = Folder::new();
    let robot = "<robot><link name='a'><collision><geometry><box size='2 4 6'/></geometry></collision></link></robot>";
    assert_near(
        extent(&folder.open("robot.urdf", robot), "a", 0).1,
        (1.0, 3.0, 2.0),
        1e-9,
    );
    assert_says(
        &folder.exits(0, "check robot.urdf").1,
        &["robot.urdf:1:", "collision shapes are shown"],
    );
    assert_eq!(folder.exits(0, "check robot.urdf --collision").1, "");
    folder.write("bare.urdf", "<robot><link name='a'/></robot>");
    assert_says(&folder.exits(0, "check bare.urdf").1, &["bare.urdf:1:", "invisible"]);
}

#[test]
fn a_scene_places_two_copies_and_mounts_a_camera_on_one() {
    let folder = Folder::new();
    folder.write("arm.urdf", ARM);
    let nodes = r#"(name: "left", model: "arm.urdf", joints: {"shoulder": 90}), (name: "right", transform: [Translate(5, 0, 0)], model: "arm.urdf", collision: true),
        (name: "eye", parent: "right/finger", transform: [Translate(0, 0, 0.25)], camera: Perspective())"#;
    let mut engine: Engine = folder.open("cell.ron", format!("Scene(nodes: [{nodes}])"));
    assert_near(position(&engine, "left/finger"), (0.0, 1.0, -1.0), 1e-12);
    assert_near(engine.view().pose.translation(), (6.25, 1.0, 0.0), 1e-12);
    assert_near(extent(&engine, "right/upper", 0).1, (6.5, 2.0, 0.5), 1e-9);
    assert_says(
        &engine.set_joint("shoulder", 0.0).unwrap_err().to_string(),
        &["ambiguous", "left/shoulder", "right/shoulder"],
    );
}

#[test]
fn meshes_are_found_in_their_packages_without_ros() {
    let folder = Folder::new();
    folder.write("work/renamed/package.xml", "<package><name> own </name></package>");
    for package in [
        "work/renamed",
        "work/beside",
        "far/away/deep/listed",
        "far/away/deep/other",
    ] {
        folder.write(
            &format!("{package}/meshes/{}.stl", package.rsplit('/').next().unwrap()),
            STL,
        );
    }
    for (path, flags) in [
        ("package://own/meshes/renamed.stl", ""),
        ("package://beside/meshes/beside.stl", ""),
        ("$(find own)/meshes/renamed.stl", ""),
        ("file://$(find beside)/meshes/beside.stl", ""),
        ("../meshes/renamed.stl", ""),
        ("meshes/renamed.stl", ""),
        ("package://listed/meshes/listed.stl", ""),
        (
            "package://given/meshes/other.stl",
            "--package given=far/away/deep/other",
        ),
    ] {
        folder.write("work/renamed/urdf/robot.urdf", with_mesh(&format!("filename='{path}'")));
        let output = folder
            .command(&format!("check work/renamed/urdf/robot.urdf {flags}"))
            .env("ROS_PACKAGE_PATH", folder.path("far"))
            .output()
            .unwrap();
        assert_says(
            &String::from_utf8_lossy(&[output.stdout, output.stderr].concat()),
            &["ok, 1 nodes, 2 triangles"],
        );
    }
}

#[test]
fn a_missing_mesh_is_a_placeholder_that_fails_the_check() {
    let folder = Folder::new();
    folder.write("robot.urdf", with_mesh("filename='package://absent/part.stl'"));
    assert_says(
        &folder.exits(0, "render robot.urdf --size 32x32 -o robot.png").1,
        &["warning", "robot.urdf:1:", "--package absent=DIR"],
    );
    let [red, green, blue, _] = folder.picture("robot.png")[(16, 16)].0;
    assert!(red > 150 && green < 100 && blue > 150);
    folder.exits(1, "check robot.urdf");
}

#[test]
fn scale_applies_and_a_meshs_own_materials_win() {
    let folder = Folder::new();
    folder.write("plain.stl", STL);
    folder.write("own.dae", COLLADA);
    folder.write(
        "stand-in.obj",
        "mtllib stand-in.mtl\nusemtl None\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    );
    folder.write("stand-in.mtl", "newmtl None\nKd 0.8 0.8 0.8\n");
    let open = |mesh| folder.open("robot.urdf", with_mesh(mesh));
    let scaled = open("filename='plain.stl' scale='-0.001 0.002 0.001'");
    let collada = open("filename='own.dae'");
    assert_near(extent(&scaled, "part", 0).0, (-0.001, 0.0, -0.002), 1e-12);
    assert_near(extent(&collada, "part", 0).0, (-2.0, 5.0, -5.0), 1e-9);
    let colors =
        [&scaled, &open("filename='stand-in.obj'"), &collada].map(|engine| parts(engine, "part")[0].material.color);
    assert_eq!(colors, [RED, RED, Color::linear(0.0, 1.0, 0.0)]);
}

#[test]
fn a_broken_robot_names_its_line() {
    let folder = Folder::new();
    assert!(
        Scene::load(folder.write("arm.urdf", ARM))
            .unwrap()
            .warnings()
            .is_empty()
    );
    for (good, bad, phrases) in [
        (
            r#"<parent link="base"/><child link="upper"/>"#,
            r#"<parent link="bsae"/><child link="upper"/>"#,
            [":12:", "did you mean `base`"],
        ),
        (
            r#"<parent link="base"/><child link="upper"/>"#,
            r#"<parent link="thumb"/><child link="upper"/>"#,
            [":11:", "cycle"],
        ),
        (
            r#"<child link="cart"/>"#,
            r#"<child link="thumb"/>"#,
            [":17:", "already the child"],
        ),
        (
            r#"<link name="cart"/>"#,
            r#"<link name="cart"/><link name="loose"/>"#,
            [":10:", "one root"],
        ),
        (
            r#"<link name="cart"/>"#,
            r#"<link name="base"/>"#,
            [":10:", "duplicate link name"],
        ),
        (
            r#"<mimic joint="shoulder"/>"#,
            r#"<mimic joint="copy"/>"#,
            [":16:", "cycle of mimic"],
        ),
        ("0 3 0", "0 0 0", [":13:", "axis cannot be zero"]),
        ("0 2 0", "0 nan 0", [":17:", "finite"]),
        ("continuous", "continous", [":16:", "did you mean `continuous`"]),
        ("0 2 0", "0 ${width} 0", [":17:", "unknown property `width`"]),
        (
            r#"lower="-2" upper="2""#,
            r#"lower="2" upper="-2""#,
            [":13:", "above the upper limit"],
        ),
        ("</robot>", "", [":20:", "truncated"]),
    ] {
        let leaves_no_robot = ["cycle", "unknown property", "truncated"];
        if leaves_no_robot.iter().any(|cause| phrases[1].starts_with(cause)) {
            folder.refuses("arm.urdf", ARM.replace(good, bad), &phrases);
        } else {
            assert!(
                folder
                    .spares("arm.urdf", ARM.replace(good, bad), &phrases)
                    .triangle_count()
                    > 0
            );
        }
    }
}

#[test]
fn an_origin_may_turn_by_a_quaternion() {
    let turned = ARM.replace(r#"xyz="0 2 0""#, r#"quat_xyzw="0 0 1 1""#);
    let engine = Folder::new().open("arm.urdf", turned);
    // A quarter turn about the URDF's z takes its x to its y, which is the world's -Z.
    assert_near(
        pose(&engine, "cart").transform_point3(DVec3::X),
        (0.0, 0.0, -1.0),
        1e-12,
    );
}

#[test]
fn what_is_doubtful_in_a_robot_is_named() {
    let folder = Folder::new();
    for (good, other, phrase) in [
        ("0 2 0", "0 2 0 7", "`xyz` has 4 numbers"),
        (r#"xyz="0 2 0""#, r#"xzy="0 2 0""#, "no `xzy`"),
        (
            r#"<sphere radius="0.2"/>"#,
            r#"<mesh filename=""/>"#,
            "`filename` is empty",
        ),
        (
            r#"<sphere radius="0.2"/>"#,
            r#"<sphere radius="1"/><box/>"#,
            "only the first shape",
        ),
        (
            r#"<material name="later"/>"#,
            r#"<material name="never"/>"#,
            "gives `never` a colour",
        ),
        ("0 0 1 1", "0 0 255 1", "run to 255"),
        (r#"name="arm""#, r#"version="2.0""#, "URDF 2"),
    ] {
        folder.warns("arm.urdf", ARM.replace(good, other), &["arm.urdf:", phrase]);
    }
    folder.write("broken.stl", [0; 80]);
    for (good, bad, phrase) in [
        (
            r#"<sphere radius="0.2"/>"#,
            r#"<mesh filename="broken.stl"/>"#,
            "broken.stl",
        ),
        (r#"<sphere radius="0.2"/>"#, "<cone/>", "unknown geometry `cone`"),
        (
            r#"<mimic joint="shoulder"/>"#,
            r#"<mimic joint="gone"/>"#,
            "unknown joint `gone`",
        ),
        ("<gazebo>", "<include filename='a.xml'/><gazebo>", "cannot find `a.xml`"),
    ] {
        folder.spares("arm.urdf", ARM.replace(good, bad), &["arm.urdf:", phrase]);
        assert_says(&folder.exits(1, "check arm.urdf").1, &[phrase]);
        folder.exits(0, "render arm.urdf --size 8x8 -o arm.png");
    }
}

#[test]
fn a_gltf_mesh_is_stood_upright_and_a_collada_one_only_when_asked() {
    let folder = Folder::new();
    // Both are squares in their own x and y, in files whose up is +Y.
    folder.write("a.gltf", crate::gltf::Gltf::square().text());
    folder.write("a.dae", crate::collada::square("", ""));
    for (file, option, is_turned) in [("a.gltf", "gltf_z_up", true), ("a.dae", "collada_up_axis", false)] {
        let visual = format!(r#"<visual><geometry><mesh filename="{file}" scale="1 2 3"/></geometry></visual>"#);
        folder.write("a.urdf", format!("<robot><link name='a'>{visual}</link></robot>"));
        for is_set in [false, true] {
            let scene = format!(r#"Scene(up: Z, nodes: [(model: "a.urdf", {option}: {is_set})])"#);
            let expected = if is_turned != is_set {
                (1.0, 0.0, 3.0)
            } else {
                (1.0, 2.0, 0.0)
            };
            assert_near(extent(&folder.open("scene.ron", scene), "a", 0).1, expected, 1e-9);
        }
        let drawn = |flag: &str| {
            folder.exits(0, &format!("render a.urdf --size 16x16 -o a.png {flag}"));
            folder.read("a.png")
        };
        assert!(drawn("") != drawn(&format!("--{}", option.replace('_', "-"))));
    }
}
