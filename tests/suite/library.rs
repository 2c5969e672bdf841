//! A program can do in code whatever the command or a scene file can.

use std::f64::consts::FRAC_PI_2;
use std::time::Duration;

use armillary::camera::LensPreset;
use armillary::glam::{DQuat, DVec3, dvec3};
use armillary::live::LiveScene;
use armillary::motion::{Interpolation, Joint, JointKind, Keyframes, Keys};
use armillary::scene::LoadOptions;
use armillary::{Engine, ErrorKind, GlobalTransform, Name, Scene, Transform};

use crate::support::*;

/// Here the command is a part of another crate, so this compiles only while it uses nothing but the public library.
#[path = "../../src/cli/mod.rs"]
#[allow(dead_code, reason = "it is here to be compiled")]
mod command;

const TRIANGLE_OBJ: &str = "mtllib paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const PENDULUM_URDF: &str = r#"<robot name="pendulum">
  <link name="base"/>
  <link name="rod"><visual><geometry><mesh filename="package://parts/rod.obj"/></geometry></visual></link>
  <joint name="swing" type="continuous"><parent link="base"/><child link="rod"/><axis xyz="0 1 0"/></joint>
</robot>"#;

#[test]
fn a_preset_and_a_poster_are_those_of_the_command() {
    let folder = Folder::new();
    folder.exits(0, "render wagon --projection isometric --size 120x90 -o command.png");

    let mut engine = Engine::open("wagon").unwrap();
    engine.set_size(120, 90).unwrap();
    engine.set_projection(LensPreset::Isometric);
    assert!(engine.render().pixels().as_flattened() == folder.picture("command.png").as_raw());

    let mut rows = 0;
    engine
        .save_poster(folder.path("poster.png"), &engine.main_request(), 64, |band| {
            rows += band
        })
        .unwrap();
    assert_eq!(rows, 90);
    let poster = folder.picture("poster.png");
    assert!(share_off(poster.as_chunks().0, engine.render().pixels()) < 0.002);
}

#[test]
fn framing_shows_all_of_a_scene_from_the_side_that_is_asked_for() {
    let mut engine = scene(r#"meshes: {"cube": Box()}, nodes: [(transform: [Translate(7, 8, 9)], mesh: "cube")]"#);
    let camera = engine.frame_all(FRAC_PI_2, 0.0).unwrap();
    assert_near((camera.position - dvec3(7.0, 8.0, 9.0)).normalize(), DVec3::X, 1e-9);
    engine.set_viewpoint(camera);
    engine.update();
    let nearest_corner = engine.view().trace(&GlobalTransform::IDENTITY, dvec3(7.5, 8.5, 9.5));
    assert!((0.5..1.0).contains(&nearest_corner.ndc.unwrap().y));
    assert!(engine.frame_all(f64::NAN, 0.0).is_err());
}

#[test]
fn models_load_from_bytes_and_text_with_the_files_that_they_name() {
    let options = LoadOptions::default();
    let files = [
        ("kit/tri.obj", TRIANGLE_OBJ),
        ("kit/paint.mtl", "newmtl red\nKd 1 0 0\n"),
    ];
    let painted = Scene::from_files("kit/tri.obj", files, &options).unwrap();
    assert!(painted.warnings().is_empty(), "{:?}", painted.warnings());
    let mut engine = updated(&painted);
    let visual = engine
        .world_mut()
        .query::<&armillary::Visual>()
        .single(engine.world())
        .unwrap();
    assert_eq!(visual.parts()[0].material.color.rgb().to_array(), [1.0, 0.0, 0.0]);

    let files = [
        ("robot.urdf", PENDULUM_URDF),
        ("package://parts/rod.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"),
    ];
    let robot = Scene::from_files("robot.urdf", files, &options).unwrap();
    assert_eq!(robot.triangle_count(), 1);
    assert_eq!(updated(&robot).joints().names(), ["swing"]);

    // A binary STL: a header of 80 bytes, a count, and a normal, three corners and two spare bytes for each triangle.
    let mut stl = vec![0; 80];
    stl.extend(1u32.to_le_bytes());
    stl.extend(
        [0f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]
            .into_iter()
            .flat_map(f32::to_le_bytes),
    );
    stl.extend([0; 2]);
    assert_eq!(
        Scene::from_bytes("part.stl", stl, &options).unwrap().triangle_count(),
        1
    );

    let error = Scene::from_urdf("<robot name='r'>\n<link></robot>", &options).unwrap_err();
    assert_eq!(error.position().map(|(line, _)| line), Some(2));
}

#[test]
fn errors_have_a_kind_and_name_no_flag() {
    let folder = Folder::new();
    let arm = Engine::open("robot-arm").unwrap();
    let twins = scene(
        r#"prefabs: {"p": (children: [(name: "hand")])}, nodes: [(name: "a", prefab: "p"), (name: "b", prefab: "p")]"#,
    );
    let robot = Scene::from_urdf(PENDULUM_URDF, &LoadOptions::default());
    let missing_package = robot.map_or_else(|error| error, |scene| scene.warnings()[0].problem().clone());
    assert_eq!(missing_package.subject(), Some("parts"));
    let cases = [
        (missing_package, ErrorKind::PackageNotFound),
        (
            Scene::load(folder.path("absent.ron")).unwrap_err(),
            ErrorKind::FileNotFound,
        ),
        (
            Scene::load(folder.write("bad.ron", "Scene(nodes: [")).unwrap_err(),
            ErrorKind::Malformed,
        ),
        (
            Scene::load(folder.write("model.fbx", "")).unwrap_err(),
            ErrorKind::Unsupported,
        ),
        (arm.joint("elbo").unwrap_err(), ErrorKind::UnknownName),
        (twins.node("hand").unwrap_err(), ErrorKind::AmbiguousName),
        (
            Engine::new().set_size(1 << 20, 1).unwrap_err(),
            ErrorKind::LimitExceeded,
        ),
        (Engine::new().tick(-1.0).unwrap_err(), ErrorKind::InvalidArgument),
    ];
    for (error, kind) in cases {
        assert_eq!(error.kind(), kind, "{error}");
        assert!(
            !error.to_string().contains(" --") && !error.to_string().contains("`--"),
            "{error}"
        );
    }
}

#[test]
fn keyframes_made_in_code_move_a_node() {
    let rise = Keys::vectors([(0.0, DVec3::ZERO), (2.0, DVec3::Y * 4.0)], Interpolation::Linear).unwrap();
    let turn = Keys::rotations(
        [(0.0, DQuat::IDENTITY), (1.0, DQuat::from_rotation_z(FRAC_PI_2))],
        Interpolation::Linear,
    );
    let keyframes = Keyframes::default()
        .with_translation(rise.looping(2.0).unwrap())
        .with_rotation(turn.unwrap());
    let mut engine = Engine::new();
    engine
        .world_mut()
        .spawn((Name("lift".into()), Transform::from_xyz(10.0, 0.0, 0.0), keyframes));

    let pose = pose(at_time(&mut engine, 2.5), "lift");
    assert_near(pose.translation, [10.0, 1.0, 0.0], 1e-12);
    assert_near(pose.matrix3.x_axis, DVec3::Y, 1e-12);

    for keys in [vec![], vec![(1.0, 0.0), (0.0, 0.0)], vec![(0.0, f64::NAN)]] {
        assert!(Keys::numbers(keys, Interpolation::Linear).is_err());
    }
}

#[test]
fn a_joint_made_in_code_follows_keys_or_mimics_another() {
    let slide = |name: &str| {
        (
            Name(name.into()),
            Joint::new(name, JointKind::Prismatic, DVec3::X).unwrap(),
        )
    };
    let mut engine = Engine::new();
    let (name, joint) = slide("leader");
    let keys = Keys::numbers([(0.0, 0.0), (1.0, 2.0)], Interpolation::Linear).unwrap();
    let leader = engine.world_mut().spawn((name, joint.with_keys(keys))).id();
    let (name, joint) = slide("follower");
    let follower = engine
        .world_mut()
        .spawn((name, joint.mimicking(leader, -2.0, 0.5)))
        .id();
    let (name, joint) = slide("third");
    engine.world_mut().spawn((name, joint.mimicking(follower, 3.0, 1.0)));

    at_time(&mut engine, 0.5);
    assert_eq!(
        ["leader", "follower", "third"].map(|name| position(&engine, name).x),
        [1.0, -1.5, -3.5]
    );
    assert_eq!(engine.joints().names(), ["leader"]);
}

#[test]
fn a_list_of_joints_is_set_from_a_slice_or_not_at_all() {
    let mut engine = Engine::open("robot-arm").unwrap();
    assert_eq!(
        engine.joints().names(),
        ["waist", "shoulder", "elbow", "forearm", "wrist", "flange", "finger"]
    );
    let list = engine.joint_list(["elbow", "shoulder"]).unwrap();
    list.set(engine.world_mut(), &[0.5, 9.0]).unwrap();
    for refused in [&[0.1][..], &[0.1, f64::NAN], &[0.1, 0.1, 0.1]] {
        assert!(list.set(engine.world_mut(), refused).is_err());
    }
    engine.tick(1.0).unwrap();
    assert_eq!(list.values(engine.world()).unwrap(), [0.5, 100f64.to_radians()]);
}

#[test]
fn a_live_scene_is_loaded_again_at_each_save_with_no_window() {
    let folder = Folder::new();
    let save = |x: &str| {
        folder.write(
            "scene.ron",
            format!(r#"Scene(nodes: [(name: "a", transform: [Translate({x}, 0, 0)])])"#),
        )
    };
    let mut live = LiveScene::new(save("1"));
    let mut next = || live.poll(Duration::from_secs(90)).expect("no load came");
    let first = next().unwrap();
    assert!(!first.is_reload);

    save("one");
    assert_eq!(next().err().unwrap().kind(), ErrorKind::Malformed);

    save("2");
    let mut second = std::iter::repeat_with(next).find_map(Result::ok).unwrap();
    assert!(second.is_reload);
    second.engine.update();
    assert_eq!(position(&second.engine, "a").x, 2.0);
}
