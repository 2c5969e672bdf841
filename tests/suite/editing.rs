//! Selecting, handles, dragged links, the target and undo. `window::habits` has the real mouse.

use armillary::controls::{Action, Reach, Selection};
use armillary::glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use armillary::input::{InputEvent, Key, MouseButton};
use armillary::motion::ik::{Chain, Target};
use armillary::scene::LoadOptions;
use armillary::{Engine, Scene};

use crate::hands::*;
use crate::models::seven_axis_arm;
use crate::support::*;

/// Looks down -Z at the origin, which is at this pixel. A metre is 100 pixels.
const CAMERA: &str = "(transform: [Translate(0, 0, 9)], camera: Orthographic(height: 7.2))";
const ORIGIN: DVec2 = dvec2(640.0, 360.0);
/// On the x arrow, and on the ring about z, of handles at the origin.
const ON_X_ARROW: DVec2 = dvec2(720.0, 360.0);
const ON_RING: DVec2 = dvec2(681.0, 319.0);

fn flat(nodes: &str) -> Engine {
    controlled(scene(&format!("nodes: [{nodes}, {CAMERA}]")))
}

fn selected(engine: &Engine) -> Option<String> {
    Some(engine.describe(engine.world().resource::<Selection>().node?))
}

fn chord(engine: &mut Engine, keys: &[Key]) {
    for key in keys {
        engine.feed(InputEvent::KeyDown(*key));
    }
    for key in keys.iter().rev() {
        engine.feed(InputEvent::KeyUp(*key));
    }
    engine.tick(0.1).unwrap();
}

#[test]
fn a_click_selects_the_nearest_named_ancestor_and_each_further_one_goes_deeper() {
    let mut engine =
        flat(r#"(name: "town", children: [(name: "house", children: [(title: "porch", children: [(mesh: Box)])])])"#);
    for expected in ["house", "porch", "box", "house"] {
        click(&mut engine, ORIGIN + 30.0);
        assert_eq!(selected(&engine).unwrap(), expected);
    }
}

#[test]
fn a_click_on_the_floor_deselects_unless_the_inspector_is_open() {
    let mut engine = open("robot-arm");
    let on_floor = dvec2(100.0, 650.0);
    select(&mut engine, "elbow");
    click(&mut engine, on_floor);
    assert_eq!(selected(&engine), None);
    tap(&mut engine, Key::I);
    click(&mut engine, on_floor);
    assert_eq!(selected(&engine).unwrap(), "floor");
}

#[test]
fn handles_move_and_turn_in_the_world_under_any_parent() {
    for parent in ["[]", "[RotateZ(40), RotateX(70), Scale(2)]", "[Scale(-1, 1, 1)]"] {
        let mut engine = flat(&format!(
            r#"(transform: {parent}, children: [(name: "box", mesh: Box)])"#
        ));
        let start = pose(&engine, "box").matrix3;
        select(&mut engine, "box");
        // A quarter of the way round, anticlockwise.
        drag(&mut engine, ON_RING, dvec2(-82.0, 0.0));
        let quarter_turn = DMat3::from_rotation_z(90f64.to_radians());
        assert!(
            pose(&engine, "box").matrix3.abs_diff_eq(quarter_turn * start, 0.02),
            "{parent}"
        );
        drag(&mut engine, ON_X_ARROW, dvec2(150.0, 70.0));
        assert_near(position(&engine, "box"), [1.5, 0.0, 0.0], 0.005);
        drag(&mut engine, ORIGIN + dvec2(150.0, 0.0), dvec2(-50.0, -200.0));
        assert_near(position(&engine, "box"), [1.0, 2.0, 0.0], 0.005);
        assert_eq!(engine.view().pose.translation(), dvec3(0.0, 0.0, 9.0));
    }
}

#[test]
fn a_selected_link_follows_the_pointer_within_its_limits_and_any_other_drag_orbits() {
    let arm = r#"(name: "hinge", joint: Revolute(axis: (0, 0, 1), limits: (-100, 100)), children: [
        (transform: [Translate(2, 0, 0)], mesh: Box)])"#;
    let on_link = ORIGIN + dvec2(200.0, 0.0);
    let mut engine = flat(arm);
    drag(&mut engine, on_link, dvec2(-200.0, -200.0));
    assert_eq!(joint(&engine, "hinge"), 0.0);
    assert!(engine.view().entity.is_none());

    let mut engine = flat(arm);
    click(&mut engine, on_link);
    drag(&mut engine, on_link, dvec2(-200.0, -200.0));
    assert!((joint(&engine, "hinge").to_degrees() - 90.0).abs() < 0.5);
    drag(&mut engine, ORIGIN + dvec2(0.0, -200.0), dvec2(-200.0, 150.0));
    assert!((joint(&engine, "hinge").to_degrees() - 100.0).abs() < 1e-9);

    click(&mut engine, DVec2::splat(5.0));
    assert_eq!(*engine.world().resource::<Selection>(), Selection::default());

    // With Ctrl it need not be selected.
    let mut engine = flat(arm);
    engine.feed(InputEvent::KeyDown(Key::ControlLeft));
    drag(&mut engine, on_link, dvec2(0.0, 200.0));
    assert!((joint(&engine, "hinge").to_degrees() + 45.0).abs() < 0.5);
}

#[test]
fn a_link_that_mimics_is_slid_through_its_leader() {
    let mut engine = flat(
        r#"(name: "leader", joint: Prismatic(axis: (0, 1, 0))),
        (name: "follower", joint: Prismatic(axis: (1, 0, 0), mimic: (joint: "leader", multiplier: 2)), children: [
            (transform: [Translate(0, 2, 0)], mesh: Box)])"#,
    );
    click(&mut engine, ORIGIN + dvec2(0.0, -200.0));
    drag(&mut engine, ORIGIN + dvec2(0.0, -200.0), dvec2(100.0, 0.0));
    assert_near(position(&engine, "follower"), DVec3::X, 1e-4);
    assert_near(position(&engine, "leader"), DVec3::Y / 2.0, 1e-4);
}

#[test]
fn each_drag_and_each_held_key_is_one_step_to_undo_and_redo() {
    let mut engine = flat(r#"(name: "box", mesh: Box), (name: "slide", joint: Prismatic(axis: (0, 1, 0)))"#);
    let state = |engine: &Engine| [position(engine, "box"), position(engine, "slide")];
    let mut states = vec![state(&engine)];
    select(&mut engine, "box");
    engine.feed(InputEvent::PointerMoved(ON_X_ARROW.x, ON_X_ARROW.y));
    engine.feed(InputEvent::MouseDown(MouseButton::Left));
    for step in 1..=5 {
        engine.feed(InputEvent::PointerMoved(
            ON_X_ARROW.x + 20.0 * f64::from(step),
            ON_X_ARROW.y,
        ));
        engine.tick(0.1).unwrap();
    }
    engine.feed(InputEvent::MouseUp(MouseButton::Left));
    engine.update();
    states.push(state(&engine));
    hold(&mut engine, &[Key::X], 1.0, 5);
    states.push(state(&engine));
    assert_eq!(states[2], [DVec3::X, DVec3::Y * 0.5]);

    // Z alone drives the joint, and must not with Ctrl.
    for expected in [1, 0, 0] {
        chord(&mut engine, &[Key::ControlLeft, Key::Z]);
        assert_eq!(state(&engine), states[expected]);
    }
    chord(&mut engine, &[Key::ControlLeft, Key::Y]);
    assert_eq!(state(&engine), states[1]);
    chord(&mut engine, &[Key::ControlLeft, Key::ShiftLeft, Key::Z]);
    assert_eq!(state(&engine), states[2]);
}

#[test]
fn the_target_turns_by_its_ring_and_goes_back_to_the_tip_on_undo() {
    let mut engine = flat(
        r#"(transform: [Translate(-2, 0, 0)], joint: Revolute(axis: (0, 0, 1), value: 60), children: [
            (transform: [Translate(2, 0, 0)], joint: Revolute(axis: (0, 0, 1), value: -120), children: [
                (name: "tool", transform: [Translate(2, 0, 0)], joint: Revolute(axis: (0, 0, 1), value: 60))])])"#,
    );
    tap(&mut engine, Key::T);
    drag(&mut engine, ON_RING, dvec2(-82.0, 0.0));
    come_to_rest(&mut engine);
    assert_near(pose(&engine, "tool").matrix3.x_axis, DVec3::Y, 0.02);
    assert_near(position(&engine, "tool"), DVec3::ZERO, 1e-5);
    drag(&mut engine, ON_X_ARROW, dvec2(50.0, 30.0));
    come_to_rest(&mut engine);
    assert_near(position(&engine, "tool"), DVec3::X / 2.0, 1e-3);

    act(&mut engine, Action::Undo);
    drag(&mut engine, ORIGIN, dvec2(0.0, -50.0));
    come_to_rest(&mut engine);
    assert_near(position(&engine, "tool"), DVec3::Y / 2.0, 1e-3);
}

#[test]
fn the_arm_reaches_whatever_the_solver_can_and_never_jumps() {
    const TICK: f64 = 1.0 / 60.0;
    const STEPS: u32 = 12;
    let robot = Scene::from_urdf(&seven_axis_arm(), &LoadOptions::default()).unwrap();
    let mut freed_from_a_limit = 0;
    for direction in 0..16 {
        let mut engine = controlled(Engine::from_scene(&robot));
        let tip = engine.node("tcp").unwrap();
        let chain = Chain::new(engine.world(), tip).unwrap();
        let joints = engine.joints();
        tap(&mut engine, Key::T);
        let start = pixel_of(&engine, tip, DVec3::ZERO);
        let end = start + DVec2::from_angle(f64::from(direction) * std::f64::consts::TAU / 16.0) * 300.0;
        let depth = -engine.view().trace(&global(&engine, "tcp"), DVec3::ZERO).view.z;
        let target = engine
            .view()
            .pose
            .affine()
            .transform_point3(engine.view().point_at(end, depth));

        engine.feed(InputEvent::PointerMoved(start.x, start.y));
        engine.feed(InputEvent::MouseDown(MouseButton::Left));
        for step in 1..=STEPS + 120 {
            if step <= STEPS {
                let pointer = start.lerp(end, f64::from(step) / f64::from(STEPS));
                engine.feed(InputEvent::PointerMoved(pointer.x, pointer.y));
            }
            let before = joints.values(engine.world()).unwrap();
            engine.tick(TICK).unwrap();
            let after = joints.values(engine.world()).unwrap();
            assert!(
                before.iter().zip(after).all(|(from, to)| (to - from).abs() < 0.1),
                "a jump towards {direction}"
            );
        }
        let is_reachable = chain.solve(&Target::position(target)).reached;
        assert_eq!(
            engine.world().resource::<Reach>().miss().is_none(),
            is_reachable,
            "towards {direction}"
        );
        if is_reachable {
            assert_near(position(&engine, "tcp"), target, 1e-4);
            freed_from_a_limit += usize::from(!chain.follow(&Target::position(target)).reached);
        }
    }
    assert!(freed_from_a_limit > 0, "no case needed more than sliding");
}

#[test]
fn a_click_in_the_transform_order_lesson_finds_the_node_with_both_steps() {
    let mut engine = open("transform-order");
    let turn = DMat3::from_rotation_y(60f64.to_radians());
    for (name, place) in [("t-r", DVec3::X * 2.0), ("r-t", turn * DVec3::X * 2.0)] {
        let node = engine.node(name).unwrap();
        let on_house = pixel_of(&engine, node, DVec3::Y * 0.6);
        click(&mut engine, on_house);
        assert_eq!(selected(&engine).unwrap(), name);
        let local = engine.world().get::<armillary::Transform>(node).unwrap();
        assert!(local.matrix3.abs_diff_eq(turn, 1e-12));
        assert_near(local.translation, place, 1e-12);
    }
}

#[test]
fn one_escape_does_not_quit_and_two_in_a_row_do() {
    let mut engine = open("wagon");
    for key in [Key::Escape, Key::Space, Key::Escape] {
        tap(&mut engine, key);
        assert!(!engine.wants_to_quit());
    }
    tap(&mut engine, Key::Escape);
    assert!(engine.wants_to_quit());
}

#[test]
fn snapped_handles_go_in_round_steps() {
    let mut engine = flat(r#"(name: "box", mesh: Box)"#);
    select(&mut engine, "box");
    tap(&mut engine, Key::F4);
    // From 45 degrees round the ring to 77.
    drag(&mut engine, ON_RING, dvec2(-28.0, -15.0));
    assert_near(pose(&engine, "box").matrix3.x_axis, (0.75f64.sqrt(), 0.5, 0.0), 1e-12);
    drag(&mut engine, ON_X_ARROW, dvec2(73.0, 0.0));
    assert_eq!(position(&engine, "box"), dvec3(0.7, 0.0, 0.0));

    // Ctrl frees it for one drag.
    engine.feed(InputEvent::KeyDown(Key::ControlLeft));
    drag(&mut engine, ON_X_ARROW + dvec2(70.0, 0.0), dvec2(13.0, 0.0));
    assert_near(position(&engine, "box"), (0.83, 0.0, 0.0), 1e-9);
}

#[test]
fn the_scale_handles_stretch_a_node_along_its_own_axes() {
    let mut engine = flat(r#"(name: "box", transform: [RotateZ(90)], mesh: Box)"#);
    select(&mut engine, "box");
    act(&mut engine, Action::Tool(-1));
    // Its own x points up the screen.
    drag(&mut engine, ORIGIN - dvec2(0.0, 80.0), dvec2(0.0, -80.0));
    let expected = DMat3::from_cols(DVec3::Y * 2.0, DVec3::NEG_X, DVec3::Z);
    assert!(pose(&engine, "box").matrix3.abs_diff_eq(expected, 1e-9));
    chord(&mut engine, &[Key::ControlLeft, Key::Z]);
    assert_near(pose(&engine, "box").matrix3.x_axis, DVec3::Y, 1e-12);
}
