//! MJCF. The Python package's tests hold poses, shapes, cameras and textures against MuJoCo itself.

use armillary::glam::{DVec3, dvec3};
use armillary::scene::LoadOptions;
use armillary::{Engine, ErrorKind, Scene, Up};

use crate::support::*;

fn model(top: &str, world: &str) -> String {
    format!("<mujoco>{top}\n<worldbody>\n{world}</worldbody></mujoco>")
}

fn z_up(text: &str) -> Engine {
    let scene = Scene::from_bytes("model.xml", text, &LoadOptions::default()).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(scene.warnings(), []);
    updated(&scene.with_up(Up::Z))
}

/// Where a ray straight down meets something.
fn height_at(engine: &Engine, x: f64, y: f64) -> Option<f64> {
    let ray = armillary::geometry::Ray {
        origin: dvec3(x, y, 100.0),
        direction: DVec3::NEG_Z,
    };
    engine.cast_ray(&ray).map(|hit| hit.point.z)
}

const BALL: &str = r#"<geom size="1"/>"#;

#[test]
fn it_opens_from_the_command_line_and_from_a_scene() {
    let folder = Folder::new();
    let key = r#"<keyframe><key name="out" qpos="0.5"/></keyframe>"#;
    let slider = r#"<body name="slide"><joint name="slide" type="slide" axis="0 1 0"/>
        <geom type="box" size="1 1 1"/><geom type="box" size="2 2 2" group="3" contype="0" conaffinity="0"/></body>"#;
    folder.write("slider.xml", format!("<!-- no <robot> -->{}", model(key, slider)));
    let point = |arguments: &str| {
        folder.json(&format!("inspect {arguments} --json --up z --point slide:0,0,0"))["point"]["world"][1].as_f64()
    };
    assert_eq!(point("slider.xml"), Some(0.0));
    assert_eq!(point("slider.xml --keyframe out"), Some(0.5));
    assert_eq!(point("slider.xml --joint slide=2"), Some(2.0));
    folder.write(
        "cell.ron",
        r#"(up: Z, nodes: [(model: "slider.xml", clip: "out", groups: [0, 3])])"#,
    );
    assert_eq!(point("cell.ron"), Some(0.5));
    for (arguments, triangles) in [
        ("slider.xml", 12),
        ("cell.ron", 24),
        ("slider.xml --groups 3,0 --collision", 12),
    ] {
        assert_eq!(
            folder.json(&format!("inspect {arguments} --json"))["triangles"],
            triangles
        );
    }
    assert_says(&folder.exits(1, "check slider.xml --groups 6").1, &["no group 6"]);
}

#[test]
fn places_may_be_given_in_the_worlds_frame() {
    let bodies = r#"<body name="thigh" pos="0 0 1"><body name="shin" pos="0 0 0.5">
        <joint name="knee" pos="0 0 0.75" axis="1 0 0"/><geom size="0.1" pos="0 0 0.25"/></body></body>"#;
    let mut engine = z_up(&model(r#"<compiler coordinate="global"/>"#, bodies));
    assert!((height_at(&engine, 0.0, 0.0).unwrap() - 0.35).abs() < 1e-6);
    engine.set_joint("knee", 90f64.to_radians()).unwrap();
    engine.update();
    assert_near(position(&engine, "shin"), [0.0, 0.25, 0.75], 1e-12);
}

#[test]
fn binary_meshes_and_height_fields_are_read() {
    let folder = Folder::new();
    let words =
        |whole: &[u32], real: &[f32]| [bytemuck::cast_slice::<_, u8>(whole), bytemuck::cast_slice(real)].concat();
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
    folder.write("corner.msh", words(&[4, 0, 0, 0], &corners));
    folder.write("ramp.bin", words(&[2, 2], &[5.0, 5.0, 7.0, 7.0]));
    folder.write_png(
        "ramp.png",
        2,
        &[[9, 9, 9, 255], [9, 9, 9, 255], [0, 0, 0, 255], [0, 0, 0, 255]],
    );
    let assets = r#"<asset><mesh file="corner.msh"/><hfield name="a" file="ramp.bin" size="1 1 4 1"/>
        <hfield name="b" file="ramp.png" size="1 1 4 1"/></asset>"#;
    let geoms = r#"<geom type="mesh" mesh="corner"/><geom type="hfield" hfield="a" pos="10 0 0"/>
        <geom type="hfield" hfield="b" pos="20 0 0"/>"#;
    let engine = updated(
        &Scene::load(folder.write("a.xml", model(assets, geoms)))
            .unwrap()
            .with_up(Up::Z),
    );
    for (x, y, height) in [(0.25, 0.25, 0.5), (10.0, 0.5, 3.0), (20.0, 0.5, 3.0)] {
        assert!((height_at(&engine, x, y).unwrap() - height).abs() < 1e-6, "{x}");
    }
}

#[test]
fn a_body_keeps_a_name_that_others_share_and_its_camera_is_not_the_default() {
    let body = format!(r#"<body name="eye" pos="1 0 0"><camera name="eye" pos="0 1 0"/><joint/>{BALL}</body>"#);
    let engine = z_up(&model("", &body));
    assert_near(position(&engine, "eye"), [1.0, 0.0, 0.0], 0.0);
    assert_eq!(engine.describe(engine.camera("eye").unwrap()), "camera/eye");
    assert_eq!(engine.joints().names(), ["joint 1"]);
    assert!(engine.view().pose.translation().distance(dvec3(1.0, 1.0, 0.0)) > 1.0);
}

#[test]
fn what_is_not_drawn_is_named() {
    let folder = Folder::new();
    for (top, world, phrase) in [
        (
            "",
            r#"<site size="1"/><site size="2"/>"#,
            "its marker is not drawn (in 2 places)",
        ),
        ("", r#"<composite type="cable"/>"#, "a <composite> is not drawn"),
        (
            "",
            r#"<geom size="1" rbga="1 0 0 1"/>"#,
            "unknown attribute `rbga`; did you mean `rgba`?",
        ),
        ("", "<goem/>", "did you mean `geom`?"),
        ("", r#"<light type="image"/>"#, "a light from an image"),
        ("<tendon><spatial/></tendon>", "", "a spatial tendon is not drawn"),
        (
            "<equality><connect/></equality>",
            "",
            "a <connect> equality is not solved",
        ),
        ("<deformable><skin/></deformable>", "", "a <skin> is not drawn"),
    ] {
        folder.warns("a.xml", model(top, &format!("{world}{BALL}")), &["a.xml:", phrase]);
    }
}

#[test]
fn a_flaw_costs_its_own_part() {
    let folder = Folder::new();
    let gone =
        r#"<asset><mesh file="gone.stl"/><texture name="t" file="gone.png"/><material name="m" texture="t"/></asset>"#;
    for (top, world, phrase) in [
        (gone, r#"<geom type="mesh" mesh="gone"/>"#, "gone.stl"),
        (gone, r#"<geom size="1" material="m"/>"#, "gone.png"),
        (gone, r#"<geom type="mesh" mesh="gonne"/>"#, "did you mean `gone`?"),
        (
            "",
            r#"<geom type="box" size="1"/>"#,
            "a.xml:3:1: a box needs a `size` above 0",
        ),
        (
            "",
            r#"<geom size="1" pos="nan 0 0"/>"#,
            "`pos`: expected a finite number",
        ),
        ("", r#"<geom size="1" class="none"/>"#, "unknown class `none`"),
        (
            "",
            r#"<geom size="1" quat="1 0 0 0" euler="1 2 3"/>"#,
            "both `quat` and `euler`",
        ),
        ("", r#"<body><joint axis="0 0 0"/></body>"#, "`axis` cannot be zero"),
        ("", r#"<body name="a"/><body name="a"/>"#, "duplicate body name `a`"),
    ] {
        assert!(
            folder
                .spares("a.xml", model(top, &format!("{world}{BALL}")), &[phrase])
                .triangle_count()
                > 0
        );
    }
}

#[test]
fn cycles_and_runaways_are_refused() {
    let folder = Folder::new();
    folder.refuses(
        "a.xml",
        r#"<mujoco><include file="a.xml"/></mujoco>"#,
        &["includes itself"],
    );
    folder.refuses(
        "a.xml",
        r#"<mujoco><asset><model file="a.xml"/></asset></mujoco>"#,
        &["includes itself"],
    );
    for level in 0..20 {
        let twice = format!(r#"<include file="{}.xml"/>"#, level + 1).repeat(2);
        folder.write(&format!("{level}.xml"), format!("<mujoco>{twice}</mujoco>"));
    }
    folder.write("20.xml", "<mujoco/>");
    let many = format!(r#"<replicate count="100000"><replicate count="100000">{BALL}</replicate></replicate>"#);
    let field = r#"<asset><hfield name="h" nrow="99999" ncol="99999" size="1 1 1 1"/></asset>"#;
    for path in [
        folder.path("0.xml"),
        folder.write("many.xml", model("", &many)),
        folder.write("field.xml", model(field, r#"<geom type="hfield" hfield="h"/>"#)),
        folder.write(
            "sky.xml",
            model(
                r#"<asset><texture type="skybox" builtin="flat" width="9000"/></asset>"#,
                BALL,
            ),
        ),
    ] {
        assert_eq!(
            Scene::load(&path).unwrap_err().kind(),
            ErrorKind::LimitExceeded,
            "{path:?}"
        );
    }
}
