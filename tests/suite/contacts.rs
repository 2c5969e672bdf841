//! Contacts and distances, against geometry that is worked out here.

use armillary::contact::CollisionQuery;
use armillary::glam::{DVec3, dvec3};
use armillary::prelude::{Joint, Query, ResMut, Resource};
use armillary::{Engine, Scene, Stage};
use proptest::prelude::*;

use crate::support::*;

fn distance(engine: &Engine, one: &str, other: &str) -> f64 {
    let [one, other] = [one, other].map(|name| engine.node(name).unwrap());
    engine.collisions().distance(one, other).unwrap()
}

pub fn pairs(engine: &Engine) -> Vec<String> {
    let pairs = engine.collisions().pairs().into_iter();
    pairs
        .map(|pair| pair.map(|node| engine.describe(node)).join("+"))
        .collect()
}

fn posed<'a>(engine: &'a mut Engine, joints: &[(&str, f64)]) -> &'a Engine {
    for (name, value) in joints {
        engine.set_joint(name, *value).unwrap();
    }
    engine.settle();
    engine
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_ball_is_as_far_from_each_shape_as_its_formula_says(centre in prop::array::uniform3(-3.0..3.0f64)) {
        let [x, y, z] = centre;
        let engine = scene(&format!(
            r#"nodes: [(transform: [Translate(4e11, 0, 0), RotateX(20), RotateZ(50)], children: [
                (name: "ball", transform: [Translate({x:?}, {y:?}, {z:?})], mesh: Sphere(radius: 0.25)),
                (name: "box", transform: [Scale(-1, 2, 3)], mesh: Box()),
                (name: "capsule", mesh: Capsule(radius: 0.5, height: 2)),
                (name: "cylinder", transform: [Scale(2, 1, 2)], mesh: Cylinder(radius: 0.5, height: 2)),
                (name: "torus", mesh: Torus(radius: 2, tube: 0.5, segments: 128)),
            ])]"#
        ));
        let point = DVec3::from(centre);
        let out = x.hypot(z);
        let expected = [
            ("box", (point.abs() - dvec3(0.5, 1.0, 1.5)).max(DVec3::ZERO).length(), 1e-6),
            ("capsule", out.hypot((y.abs() - 1.0).max(0.0)) - 0.5, 1e-6),
            ("cylinder", (out - 1.0).max(0.0).hypot((y.abs() - 1.0).max(0.0)), 1e-6),
            ("torus", (out - 2.0).hypot(y) - 0.5, 2e-3),
        ];
        for (name, to_centre, tolerance) in expected {
            let found = distance(&engine, "ball", name).max(0.0);
            prop_assert!((found - (to_centre - 0.25).max(0.0)).abs() < tolerance, "{name}: {found}, {to_centre}");
        }
    }
}

#[test]
fn a_contact_has_its_depth_its_points_and_its_normal() {
    let engine = scene(
        r#"nodes: [
            (name: "slab", mesh: Box(size: (4, 1, 4))),
            (name: "sunk", transform: [Translate(1, 0.9, 0)], mesh: Sphere()),
            (name: "over", transform: [Translate(-1, 1.2, 0)], mesh: Sphere()),
            (name: "ghost", mesh: Sphere(), collider: (shape: Nothing)),
        ]"#,
    );
    assert_eq!(pairs(&engine), ["slab+sunk"]);
    let collisions = engine.collisions();
    let [sunk, over] = collisions.contacts(0.25)[..] else {
        panic!()
    };
    assert!((sunk.distance + 0.1).abs() < 1e-9 && (over.distance - 0.2).abs() < 1e-9);
    assert_near(sunk.normal, DVec3::Y, 1e-9);
    assert_near(over.points[0], [-1.0, 0.5, 0.0], 1e-9);
    assert_near(over.points[1], [-1.0, 0.7, 0.0], 1e-9);
    assert_eq!(collisions.contacts(0.0).len(), 1);
    assert_eq!(collisions.overlaps(sunk.nodes[1]).unwrap(), [sunk.nodes[0]]);
    let ghost = collisions.distance(engine.node("ghost").unwrap(), sunk.nodes[0]);
    assert_says(&ghost.unwrap_err().to_string(), &["no collision shape"]);
}

#[test]
fn a_closed_mesh_is_solid_and_keeps_its_holes() {
    let engine = scene(
        r#"meshes: {"ring": Torus(radius: 2, tube: 0.5), "bead": Torus(radius: 0.1, tube: 0.03)}, nodes: [
            (name: "ring", mesh: "ring"),
            (name: "in the hole", mesh: "bead"),
            (name: "in the tube", transform: [Translate(2, 0, 0)], mesh: "bead"),
            (name: "hull", transform: [Translate(0, 5, 0)], mesh: "ring", collider: (shape: Hull)),
            (name: "in the hull", transform: [Translate(0, 5, 0)], mesh: "bead"),
        ]"#,
    );
    assert_eq!(pairs(&engine), ["ring+in the tube", "hull+in the hull"]);
    assert!(distance(&engine, "ring", "in the tube") <= 0.0);
    assert!((distance(&engine, "ring", "in the hole") - 1.37).abs() < 5e-3);
}

/// Three links of a metre each, along x, that overlap at their joints. Only their collision shapes are so long.
const FOLDING: &str = r#"<robot name="folding">
    <link name="a"><visual><geometry><sphere radius="0.01"/></geometry></visual>
        <collision><origin xyz="0.5 0 0"/><geometry><box size="1.1 0.1 0.1"/></geometry></collision></link>
    <link name="b"><collision><origin xyz="0.5 0 0" rpy="0 1.5707963267949 0"/><geometry><cylinder radius="0.05" length="1.1"/></geometry></collision></link>
    <link name="mount"/>
    <link name="c"><collision><origin xyz="1 0 0"/><geometry><mesh filename="rod.obj" scale="2.1 0.1 0.1"/></geometry></collision></link>
    <link name="cover"><visual><geometry><sphere radius="3"/></geometry></visual></link>
    <joint name="ab" type="continuous"><parent link="a"/><child link="b"/><origin xyz="1 0 0"/><axis xyz="0 0 1"/></joint>
    <joint name="fix" type="fixed"><parent link="b"/><child link="mount"/><origin xyz="1 0 0"/></joint>
    <joint name="bc" type="continuous"><parent link="mount"/><child link="c"/><axis xyz="0 0 1"/></joint>
    <joint name="lid" type="fixed"><parent link="c"/><child link="cover"/></joint>
</robot>"#;
const CUBE: &str = "v -.5 -.5 -.5\nv .5 -.5 -.5\nv .5 .5 -.5\nv -.5 .5 -.5\nv -.5 -.5 .5\nv .5 -.5 .5\nv .5 .5 .5\nv -.5 .5 .5\n\
    f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const FOLDED: [(&str, f64); 2] = [("ab", 2.4), ("bc", 2.4)];
const SRDF: &str =
    r#"<robot name="folding"><group name="all"/><disable_collisions link1="c" link2="a" reason="Never"/></robot>"#;

#[test]
fn a_urdfs_links_collide_by_their_collision_shapes_and_not_across_one_joint() {
    let folder = Folder::new();
    folder.write("rod.obj", CUBE);
    let mut engine = folder.open("robot.urdf", FOLDING);
    assert_eq!(pairs(&engine), [""; 0]);
    assert!((distance(&engine, "a", "c") - 0.9).abs() < 1e-6);
    assert_eq!(pairs(posed(&mut engine, &FOLDED)), ["a+c"]);
    assert_eq!(engine.take_warnings(), []);

    let (excused, warnings) = engine.read_srdf(folder.write("elsewhere/any.xml", SRDF), None).unwrap();
    assert_eq!((excused.len(), warnings.len()), (1, 0));
    engine.excuse(excused[0][0], excused[0][1]).unwrap();
    assert_eq!(pairs(&engine), [""; 0]);
    assert_eq!(pairs(&engine.duplicate()), [""; 0]);
}

#[test]
fn an_srdf_is_found_by_its_file_or_by_its_robot() {
    for srdf in ["urdf/robot.srdf", "srdf/folding.srdf", "config/any.srdf"] {
        let folder = Folder::new();
        folder.write("urdf/rod.obj", CUBE);
        folder.write("urdf/another.srdf", r#"<robot name="another"/>"#);
        folder.write(srdf, SRDF);
        let mut engine = folder.open("urdf/robot.urdf", FOLDING);
        assert_eq!(pairs(posed(&mut engine, &FOLDED)), [""; 0], "{srdf}");
    }
}

#[test]
fn flaws_of_collision_shapes_are_told_once_when_those_are_first_used() {
    let folder = Folder::new();
    folder.write("robot.srdf", SRDF.replace(r#""a""#, r#""aa""#));
    let scene = Scene::load(folder.write("robot.urdf", FOLDING)).unwrap();
    assert_eq!(scene.warnings(), []);
    let mut engine = updated(&scene);
    engine.collisions();
    let said: Vec<String> = engine.take_warnings().iter().map(ToString::to_string).collect();
    assert_says(
        &said.join("\n"),
        &["robot.srdf:1:", "`aa`", "robot.urdf:6:", "rod.obj", "as it is drawn"],
    );
    posed(&mut engine, &FOLDED).collisions();
    assert_eq!(engine.take_warnings(), []);
}

#[test]
fn mjcf_geoms_collide_by_their_masks_hulls_and_exclusions() {
    let model = |contact: &str| {
        format!(
            r#"<mujoco><asset><mesh name="notch" vertex="0 0 0  1 0 0  0 1 0  0 0 1" face="0 2 1  0 1 3  0 3 2"/></asset>
            <worldbody><geom name="floor" type="plane" size="1 1 1" group="3"/>
                <body name="sunk" pos="50 0 0.05"><freejoint/><geom size="0.1"/></body>
                <body name="hull" pos="0 0 2"><freejoint/><geom type="mesh" mesh="notch" group="3"/></body>
                <body name="inside" pos="0.3 0.3 2.3"><freejoint/><geom size="0.01"/></body>
                <body name="masked" pos="0.2 0.2 2.2"><freejoint/><geom size="0.01" contype="2" conaffinity="2"/></body>
                <body name="rod" pos="5 0 1"><geom type="capsule" fromto="0 0 0 0 0 -0.5" size="0.1"/>
                    <geom size="9" contype="0" conaffinity="0"/></body>
            </worldbody><contact>{contact}</contact></mujoco>"#
        )
    };
    let engine = Folder::new().open("model.xml", model(""));
    assert_eq!(pairs(&engine), ["sunk+floor", "hull+inside"]);
    assert!((distance(&engine, "rod", "floor") - 0.4).abs() < 1e-7);
    let engine = Folder::new().open("model.xml", model(r#"<exclude body1="inside" body2="hull"/>"#));
    assert_eq!(pairs(&engine), ["sunk+floor"]);
}

#[test]
fn the_node_of_a_model_stands_for_its_parts() {
    let folder = Folder::new();
    folder.write("rod.obj", CUBE);
    folder.write("robot.urdf", FOLDING);
    let cell = |excused: &str| {
        let wall = format!(r#"(name: "wall", transform: [Translate(4, 0, 0)], mesh: Box(), excused: [{excused}])"#);
        folder.open(
            "cell.ron",
            format!(r#"Scene(up: Z, nodes: [(name: "arm", model: "robot.urdf"), {wall}])"#),
        )
    };
    assert_eq!(pairs(&cell("")), ["arm/c+wall"]);
    assert_eq!(pairs(&cell(r#""arm""#)), [""; 0]);
    let turned = [("ab", std::f64::consts::FRAC_PI_2)];
    assert!((distance(posed(&mut cell(""), &turned), "arm", "wall") - 2.45).abs() < 1e-6);
}

#[test]
fn a_system_stops_a_joint_at_its_first_contact() {
    #[derive(Resource, Default)]
    struct HasTouched(bool);
    let mut engine = scene(
        r#"nodes: [(name: "slide", joint: Prismatic(axis: (1, 0, 0)), mesh: Box()), (transform: [Translate(3.1, 0, 0)], mesh: Box())]"#,
    );
    engine.world_mut().init_resource::<HasTouched>();
    let feel = |query: CollisionQuery, mut joints: Query<&mut Joint>, mut has_touched: ResMut<HasTouched>| {
        has_touched.0 = !query.collisions().pairs().is_empty();
        for mut joint in joints.iter_mut().filter(|_| !has_touched.0) {
            let further = joint.value() + 0.25;
            joint.set(further);
        }
    };
    engine.add_systems(Stage::Input, feel);
    (0..20).for_each(|_| engine.update());
    assert_eq!(position(&engine, "slide").x, 2.25);
}

#[test]
fn flat_empty_huge_and_cyclic_things_do_no_harm() {
    let mut engine = scene(
        r#"nodes: [
            (name: "flat", transform: [Scale(1, 0, 1)], mesh: Sphere()),
            (name: "dot", transform: [Scale(0, 0, 0)], mesh: Torus()),
            (name: "line", transform: [Scale(0, 9, 0)], mesh: Cylinder()),
            (name: "huge", transform: [Scale(1e200, 1e200, 1e200)], mesh: Box()),
            (name: "dots", mesh: Points(positions: [(0, 0, 0)])),
            (name: "ball", transform: [Translate(0, 2, 0)], mesh: Sphere(), children: [(name: "child")]),
        ]"#,
    );
    assert!((distance(&engine, "flat", "ball") - 1.5).abs() < 1e-6);
    let [ball, child] = ["ball", "child"].map(|name| engine.node(name).unwrap());
    engine.world_mut().entity_mut(ball).insert(armillary::Parent(child));
    engine.update();
    assert!(pairs(&engine).contains(&"line+ball".to_owned()));
}
