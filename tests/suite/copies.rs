//! Placing a scene under a node, duplicating an engine, and archiving a scene's files.

use armillary::glam::{DAffine3, dvec3};
use armillary::render::Samples;
use armillary::scene::{Archive, LoadOptions};
use armillary::{Engine, ErrorKind, Name, Scene, Transform};

use crate::models::*;
use crate::support::*;

#[test]
fn a_duplicate_draws_the_same_and_moves_by_itself() {
    for (name, _) in Scene::built_in() {
        let mut engine = Engine::open(name).unwrap();
        engine.set_time(4.5);
        engine.settings_mut().overlays.joint_axes = true;
        let before = draw(&mut engine, 160, Samples::One);
        let mut twin = engine.duplicate();
        let same = draw(&mut twin, 160, Samples::One);
        assert!(same.pixels() == before.pixels() && same.ids() == before.ids(), "{name}");

        twin.set_time(9.0);
        let later = draw(&mut twin, 160, Samples::One);
        assert!(
            draw(&mut engine, 160, Samples::One).pixels() == before.pixels(),
            "{name}"
        );
        engine.set_time(9.0);
        assert!(
            draw(&mut engine, 160, Samples::One).pixels() == later.pixels(),
            "{name}"
        );
    }
}

#[test]
fn a_scene_under_a_node_takes_its_name_and_a_link_can_be_put_anywhere() {
    let arm = Scene::from_urdf(&seven_axis_arm(), &LoadOptions::default()).unwrap();
    let mut engine = Engine::new();
    let host = engine
        .world_mut()
        .spawn((Name("left".into()), Transform::from_xyz(5.0, 0.0, 0.0)))
        .id();
    assert_eq!(engine.spawn_under(&arm, host).unwrap().len(), 9);
    engine.set_joint("left/joint2", 0.5).unwrap();
    engine.settle();
    assert_near(position(&engine, "left/link1"), [5.0, 0.333, 0.0], 1e-15);

    let wanted = DAffine3::from_translation(dvec3(1.0, 2.0, 3.0)) * DAffine3::from_rotation_z(0.3);
    let link = engine.node("link2").unwrap();
    engine.set_pose(link, wanted).unwrap();
    engine.settle();
    assert!(engine.pose(link).unwrap().abs_diff_eq(wanted, 1e-14));

    engine.world_mut().despawn(host);
    assert!(engine.pose(link).is_err() && engine.spawn_under(&arm, host).is_err());
}

#[test]
fn an_archive_opens_after_its_files_are_gone_and_a_cut_one_is_refused() {
    let folder = Folder::new();
    write_lift(&folder);
    folder.write(
        "parts/sheet.obj",
        "mtllib paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    );
    folder.write("parts/paint.mtl", "newmtl red\nKd 1 0 0\n");
    let text = r#"Scene(nodes: [(model: "lift.gltf", clip: "high"), (model: "PARTS\\sheet.obj"), (model: "wagon")])"#;
    let (archive, scene) = Archive::load(folder.write("scene.ron", text), &LoadOptions::default()).unwrap();
    let bytes = archive.to_bytes();
    drop(folder);

    let mut engines = [scene, Archive::from_bytes(&bytes).unwrap().open().unwrap()].map(|scene| updated(&scene));
    assert_near(position(&engines[1], "lift"), [0.0, 2.0, 0.0], 0.0);
    let [before, after] = engines.each_mut().map(|engine| draw(engine, 100, Samples::Four));
    assert!(before.pixels() == after.pixels());
    for length in 0..bytes.len() {
        assert_eq!(
            Archive::from_bytes(&bytes[..length]).unwrap_err().kind(),
            ErrorKind::Malformed
        );
    }
}
