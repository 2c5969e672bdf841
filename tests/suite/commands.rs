//! What a game's systems ask for: scenes spawned and despawned, materials, clips, and things on the screen.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use armillary::bevy_ecs::system::RunSystemOnce;
use armillary::prelude::*;
use armillary::render::Samples;

use crate::models::write_lift;
use crate::support::*;

/// Gives commands as a system does, and ticks.
fn command<T: 'static>(engine: &mut Engine, give: impl Fn(&mut Commands) -> T + Send + Sync + 'static) -> T {
    let result = engine
        .world_mut()
        .run_system_once(move |mut commands: Commands| give(&mut commands));
    result.unwrap()
}

fn tile() -> Scene {
    let tile = format!(r#"(name: "face", transform: [Scale(0.25)], mesh: {SQUARE}, material: "red")"#);
    let text = format!(r#"Scene(materials: {{"red": (shading: Unlit, color: "red")}}, prefabs: {{"tile": {tile}}})"#);
    Scene::from_ron(&text).unwrap().prefab("tile").unwrap()
}

fn stage() -> Engine {
    scene(&format!("background: (0, 0, 0), nodes: [{FLAT_CAMERA}]"))
}

/// The colours at x = -0.5 and at x = 0.5.
fn left_and_right(engine: &mut Engine) -> [[u8; 4]; 2] {
    engine.tick(0.0).unwrap();
    let frame = draw(engine, 100, Samples::One);
    [pixel(&frame, 25, 50), pixel(&frame, 75, 50)]
}

#[test]
fn two_copies_of_a_prefab_are_spawned_painted_and_despawned_each_by_itself() {
    const RED: [u8; 4] = [255, 0, 0, 255];
    const GREEN: [u8; 4] = [0, 255, 0, 255];
    const BLACK: [u8; 4] = [0, 0, 0, 255];
    let mut engine = stage();
    let count = |engine: &mut Engine| engine.world_mut().query::<&Transform>().iter(engine.world()).count();
    let before = count(&mut engine);

    let tile = tile();
    let [left, right] = command(&mut engine, move |commands| {
        [("left", -0.5), ("right", 0.5)].map(|(name, x)| {
            commands
                .spawn_scene(&tile, (Name::new(name), Transform::from_xyz(x, 0.0, 0.0)))
                .id()
        })
    });
    assert_eq!(left_and_right(&mut engine), [RED, RED]);
    assert_eq!(position(&engine, "right/face"), dvec3(0.5, 0.0, 0.0));

    command(&mut engine, move |commands| {
        commands
            .entity(right)
            .change_materials(|material| material.color = Color::srgb(0x00_ff_00));
    });
    assert_eq!(left_and_right(&mut engine), [RED, GREEN]);

    command(&mut engine, move |commands| commands.entity(left).despawn());
    assert_eq!(left_and_right(&mut engine), [BLACK, GREEN]);
    command(&mut engine, move |commands| commands.entity(right).despawn());
    engine.update();
    assert_eq!(count(&mut engine), before);
}

#[test]
fn what_is_spawned_late_in_a_tick_shows_in_its_place_at_once() {
    let mut engine = stage();
    let tile = tile();
    engine.add_systems(Stage::Camera, move |mut commands: Commands| {
        commands.spawn_scene(&tile, Transform::from_xyz(0.5, 0.0, 0.0));
    });
    engine.tick(0.1).unwrap();
    let frame = engine.draw(&engine.main_request(), Images::IDS).unwrap();
    assert!(frame.ids().iter().any(|id| *id != 0));
    assert_eq!(
        frame.ids()[(frame.height() / 2 * frame.width() + frame.width() / 2) as usize],
        0
    );
}

#[test]
fn a_prefab_that_is_not_there_is_refused_by_name() {
    let scene = Scene::from_ron(r#"Scene(prefabs: {"rock": (mesh: Sphere)})"#).unwrap();
    assert_says(&scene.prefab("rocks").unwrap_err().to_string(), &["`rocks`", "`rock`"]);
}

#[test]
fn each_copy_of_a_model_plays_a_clip_of_its_own() {
    let folder = Folder::new();
    write_lift(&folder);
    let lift = Scene::load(folder.path("lift.gltf")).unwrap();
    assert_eq!(lift.clips(), ["low", "high"]);
    let mut engine = Engine::new();
    let [_, second] = command(&mut engine, move |commands| {
        ["first", "second"].map(|name| commands.spawn_scene(&lift, Name::new(name)).id())
    });
    let mut heights_after = |clip: &'static str| {
        command(&mut engine, move |commands| {
            commands.entity(second).play_clip(clip);
        });
        engine.tick(0.1)?;
        Ok::<_, armillary::Error>(["first/lift", "second/lift"].map(|node| position(&engine, node).y))
    };
    assert_eq!(heights_after("high").unwrap(), [1.0, 2.0]);
    assert_eq!(heights_after("none").unwrap(), [1.0, 0.0]);
    assert_says(&heights_after("hihg").unwrap_err().to_string(), &["`hihg`", "high"]);
    assert_eq!(heights_after("0").unwrap(), [1.0, 1.0]);
}

#[test]
fn rectangles_and_pictures_lie_at_their_anchors_and_blend() {
    let mut engine = stage();
    let flag = Arc::new(Picture::decode(&png(2, &[[255, 0, 0, 255], [0, 255, 0, 255]])).unwrap());
    engine.add_systems(Stage::Camera, move |mut sketch: ResMut<Sketch>| {
        let bar = ScreenRectangle::new(DVec2::ZERO, dvec2(30.0, 10.0), Color::WHITE.with_alpha(0.5));
        sketch.show(bar.with_offset(dvec2(5.0, 0.0)));
        sketch.show(ScreenRectangle::picture(DVec2::ONE, flag.clone()).with_size(dvec2(40.0, 20.0)));
        sketch.show(ScreenRectangle::new(DVec2::NAN, DVec2::INFINITY, Color::WHITE));
    });
    let frame = draw(&mut engine, 100, Samples::One);
    let lit = |y: u32| Vec::from_iter((0..100).filter(|x| pixel(&frame, *x, y) != [0, 0, 0, 255]));
    assert_eq!(lit(9), Vec::from_iter(5..35));
    assert!(lit(10).is_empty());
    // As in CSS, it is the sRGB bytes that are blended.
    assert_eq!(pixel(&frame, 20, 5), [128, 128, 128, 255]);
    assert_eq!(lit(80), Vec::from_iter(60..100));
    assert_eq!(
        [pixel(&frame, 61, 90), pixel(&frame, 98, 90)],
        [[255, 0, 0, 255], [0, 255, 0, 255]]
    );
}

#[test]
fn the_helpers_of_a_transform_turn_and_aim_it_as_bevys_do() {
    let mut pose = Transform::from_xyz(1.0, 0.0, 0.0).with_scale(dvec3(2.0, 3.0, 4.0));
    pose.rotate_y(FRAC_PI_2);
    assert_near(pose.forward(), DVec3::NEG_X, 1e-12);
    assert_near(pose.transform_point(DVec3::X), (1.0, 0.0, -2.0), 1e-12);
    pose.rotate_local_x(FRAC_PI_2);
    assert_near(pose.forward(), DVec3::Y, 1e-12);
    assert_near(pose.scale(), (2.0, 3.0, 4.0), 1e-12);
    pose.rotate_around(DVec3::ZERO, DQuat::from_rotation_z(FRAC_PI_2));
    assert_near(pose.translation, DVec3::Y, 1e-12);
    assert_near(pose.forward(), DVec3::NEG_X, 1e-12);

    let eye = Transform::from_xyz(0.0, 3.0, 4.0).looking_at(DVec3::ZERO, DVec3::Y);
    assert_near(eye.forward(), (0.0, -0.6, -0.8), 1e-12);
    assert_near(eye.up(), (0.0, 0.8, -0.6), 1e-12);
}

#[test]
fn a_quarter_turn_about_each_axis_follows_the_right_hand() {
    // It starts with its x along the world's y, its y along z, and its z along x.
    let start = Transform::from_rotation(DQuat::from_xyzw(0.5, 0.5, 0.5, 0.5));
    let assert_axes = |turn: fn(&mut Transform, f64), expected: [DVec3; 3]| {
        let mut pose = start;
        turn(&mut pose, FRAC_PI_2);
        let axes = [pose.local_x(), pose.local_y(), pose.local_z()];
        for (axis, expected) in axes.into_iter().zip(expected) {
            assert_near(axis, expected, 1e-12);
        }
    };
    let [x, y, z] = DVec3::AXES;
    assert_axes(Transform::rotate_x, [z, -y, x]);
    assert_axes(Transform::rotate_y, [y, x, -z]);
    assert_axes(Transform::rotate_z, [-x, z, y]);
    assert_axes(Transform::rotate_local_x, [y, x, -z]);
    assert_axes(Transform::rotate_local_y, [-x, z, y]);
    assert_axes(Transform::rotate_local_z, [z, -y, x]);
    assert_axes(|pose, angle| pose.rotate_axis(DVec3::NEG_X, angle), [-z, y, x]);

    let facing_x = Transform::IDENTITY.looking_to(x, y);
    let step = Transform::from_xyz(0.0, 0.0, -2.0);
    assert_near(facing_x.mul_transform(step).translation, 2.0 * x, 1e-12);
}
