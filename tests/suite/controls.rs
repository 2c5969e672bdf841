//! The engine's own controls, fed with no window. `window::controls_table` drives them through the real one.

use armillary::bevy_ecs::prelude::*;
use armillary::camera::Viewpoint;
use armillary::controls::{Action, BINDINGS, Control, Pilot, Reach, Selection};
use armillary::glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use armillary::input::{InputEvent, Key, PadAxis, PadButton, PadId};
use armillary::motion::{Clock, Playback};
use armillary::{Engine, GlobalTransform};

use crate::hands::*;
use crate::support::*;

#[test]
fn the_manual_lists_the_controls_that_the_window_shows() {
    let manual = std::fs::read_to_string(project_file("docs/controls.md")).unwrap();
    for row in BINDINGS {
        assert_says(&manual, &[&format!("| {} | {} | {} |", row.does, row.keys, row.pad)]);
    }
}

#[test]
fn each_control_works_alone_and_none_is_on_unasked() {
    let all_but_bindings = &Control::ALL[1..];
    let choices: [(&[Control], [bool; 3]); 5] = [
        (&[], [false; 3]),
        (all_but_bindings, [false; 3]),
        (&[Control::Bindings, Control::Flying], [true, false, false]),
        (&[Control::Bindings, Control::Playback], [false, true, false]),
        (&[Control::Bindings, Control::Joints], [false, false, true]),
    ];
    for (controls, expected) in choices {
        let mut engine = scene(r#"nodes: [(name: "hinge", joint: Revolute()), (camera: Perspective())]"#);
        engine.set_controls(controls);
        hold(&mut engine, &[Key::W, Key::Space, Key::X], 0.5, 2);
        let has_flown = engine.view().pose.translation() != DVec3::ZERO;
        let is_paused = engine.world().resource::<Playback>().paused;
        assert_eq!(
            [has_flown, is_paused, joint(&engine, "hinge") != 0.0],
            expected,
            "{controls:?}"
        );
    }
}

#[test]
fn a_key_that_repeats_acts_once_and_none_sticks_when_the_focus_goes() {
    let mut engine = open("wagon");
    for key in [Key::Space, Key::Space, Key::W] {
        engine.feed(InputEvent::KeyDown(key));
        engine.tick(0.1).unwrap();
    }
    assert!(engine.world().resource::<Playback>().paused);
    engine.feed(InputEvent::FocusLost);
    let before = engine.view().pose;
    engine.tick(0.1).unwrap();
    assert_eq!(engine.view().pose, before);
}

#[test]
fn a_chord_that_comes_and_goes_within_one_tick_is_still_a_chord() {
    let mut engine = open("wagon");
    engine.tick(1.0).unwrap();
    let pad = PadId(0);
    engine.feed(InputEvent::PadDown(pad, PadButton::Select));
    engine.feed(InputEvent::PadDown(pad, PadButton::East));
    engine.feed(InputEvent::PadUp(pad, PadButton::East));
    engine.feed(InputEvent::PadUp(pad, PadButton::Select));
    engine.update();
    assert_eq!(engine.world().resource::<Clock>().seconds, 0.0);
    assert_eq!(engine.world().resource::<Playback>().speed, 1.0);
}

#[test]
fn flying_does_not_depend_on_the_frame_rate() {
    for (name, orbits) in [("wagon", false), ("wagon", true), ("solar-system-true", false)] {
        let [start, slow, fast] = [0, 7, 240].map(|ticks| {
            let mut engine = open(name);
            tap(&mut engine, Key::Space);
            if orbits {
                tap(&mut engine, Key::O);
            }
            engine.feed(InputEvent::PadMoved(PadId(0), PadAxis::RightStickX, -0.6));
            engine.feed(InputEvent::PadMoved(PadId(0), PadAxis::RightStickY, 0.1));
            hold(&mut engine, &[Key::W], 1.0, ticks);
            engine.view().pose.translation()
        });
        assert!(slow.distance(fast) < 1e-3 * start.distance(fast), "{name}");
    }
}

#[test]
fn driving_a_joint_stops_the_demo_and_stays_within_limits() {
    let mut engine = open("robot-arm");
    engine.tick(1.0).unwrap();
    tap(&mut engine, Key::Digit2);
    hold(&mut engine, &[Key::X], 0.001, 1);
    let elbow = joint(&engine, "elbow");
    hold(&mut engine, &[Key::X], 5.0, 5);
    assert_eq!(joint(&engine, "shoulder"), 100f64.to_radians());
    assert_eq!(joint(&engine, "elbow"), elbow);
    tap(&mut engine, Key::M);
    tap(&mut engine, Key::Backspace);
    assert_eq!(joint(&engine, "elbow"), 80f64.to_radians());
}

#[test]
fn the_tool_follows_a_target_under_the_pointer() {
    let mut engine = open("robot-arm");
    let pixel = |engine: &Engine| {
        engine
            .view()
            .trace(&global(engine, "tool"), DVec3::ZERO)
            .window
            .unwrap()
            .truncate()
    };
    let before = pixel(&engine);
    tap(&mut engine, Key::T);
    drag(&mut engine, before, dvec2(72.0, 144.0));
    come_to_rest(&mut engine);
    assert!((pixel(&engine) - before).abs_diff_eq(dvec2(72.0, 144.0), 6.0));
    drag(&mut engine, before, dvec2(3600.0, 0.0));
    assert!(engine.world().resource::<Reach>().miss().unwrap() > 1.0);
}

#[test]
fn one_flight_goes_from_the_whole_system_to_the_arm_without_a_jump() {
    /// Mean radii in metres, from NASA's planetary fact sheets.
    const RADII: [(&str, f64); 3] = [("sun", 695_700e3), ("earth", 6_371e3), ("moon", 1_737.4e3)];
    let seen_from_base = |engine: &Engine, pose: GlobalTransform| -> DAffine3 {
        pose.in_frame_of(&global(engine, "moon-base")).unwrap()
    };
    for from in [None, Some("earth"), Some("moon")] {
        let mut engine = open("solar-system-true");
        if let Some(body) = from {
            select(&mut engine, body);
            tap(&mut engine, Key::G);
            engine.tick(60.0).unwrap();
        }
        select(&mut engine, "moon-base");
        tap(&mut engine, Key::G);
        let mut last = seen_from_base(&engine, engine.view().pose);
        while engine.world().resource::<Pilot>().is_travelling() {
            engine.tick(1.0 / 60.0).unwrap();
            let now = seen_from_base(&engine, engine.view().pose);
            let step = now.translation.distance(last.translation);
            assert!(
                step < 0.25 * last.translation.length(),
                "a jump on the way from {from:?}"
            );
            assert!(
                now.matrix3.abs_diff_eq(last.matrix3, 0.2),
                "a sudden turn on the way from {from:?}"
            );
            for (body, radius) in RADII {
                let centre = seen_from_base(&engine, global(&engine, body)).translation;
                assert!(centre.distance(now.translation) > radius, "inside the {body}");
            }
            last = now;
        }
        assert_near(last.translation, dvec3(0.45, 0.5, 1.9), 1e-6);
        // A metre or so from the arm, a second of flight covers about a metre.
        tap(&mut engine, Key::O);
        hold(&mut engine, &[Key::W], 0.5, 10);
        let moved = seen_from_base(&engine, engine.view().pose)
            .translation
            .distance(last.translation);
        assert!((0.3..0.8).contains(&moved));
    }
}

#[test]
fn time_runs_from_real_time_to_years_a_second_both_ways() {
    let mut engine = open("solar-system");
    let mut days_in_a_second = |action: Action| {
        act(&mut engine, action);
        let before = engine.world().resource::<Clock>().date().days();
        engine.tick(1.0).unwrap();
        engine.world().resource::<Clock>().date().days() - before
    };
    assert!((days_in_a_second(Action::TimeSpeed(-20)) * 86_400.0 - 1.0).abs() < 1e-6);
    assert!((days_in_a_second(Action::TimeSpeed(20)) - 3652.5).abs() < 1e-6);
    assert!((days_in_a_second(Action::Reverse) + 3652.5).abs() < 1e-6);
    assert_eq!(days_in_a_second(Action::Pause), 0.0);
}

#[test]
fn a_click_selects_a_node_and_its_nearest_vertex() {
    let mut engine = controlled(scene(
        r#"meshes: {"cube": Box()},
        nodes: [
            (name: "cube", transform: [Scale(2, 2, 2)], mesh: "cube"),
            (transform: [Translate(0, 0, 5)], camera: Orthographic(height: 4)),
        ]"#,
    ));
    drag(&mut engine, dvec2(700.0, 300.0), DVec2::ZERO);
    let selection = *engine.world().resource::<Selection>();
    assert_eq!(selection.node, engine.node("cube").ok());
    assert_eq!(selection.point, Some(DVec3::splat(0.5)));
    drag(&mut engine, dvec2(5.0, 5.0), DVec2::ZERO);
    assert_eq!(engine.world().resource::<Selection>().node, None);
}

#[test]
fn the_controls_outlive_what_a_program_despawns() {
    let mut engine = open("robot-arm");
    select(&mut engine, "tool");
    tap(&mut engine, Key::Digit3);
    tap(&mut engine, Key::T);
    tap(&mut engine, Key::G);
    let doomed: Vec<Entity> = ["base", "overview"].map(|name| engine.node(name).unwrap()).into();
    for entity in doomed {
        engine.world_mut().despawn(entity);
    }
    engine.tick(0.1).unwrap();
    hold(
        &mut engine,
        &[Key::W, Key::X, Key::G, Key::C, Key::F, Key::BracketRight],
        0.5,
        3,
    );
    assert_eq!(engine.world().resource::<Selection>().node, None);
    assert!(engine.view().pose.affine().is_finite());
}

#[test]
fn a_reload_keeps_the_camera_the_time_and_the_selection_and_nothing_else() {
    let mut old = controlled(scene(
        r#"nodes: [(name: "gone"), (name: "kept", joint: Revolute()), (name: "eye", camera: Perspective())]"#,
    ));
    select(&mut old, "kept");
    hold(&mut old, &[Key::W, Key::X], 2.0, 1);
    let mut new =
        scene(r#"nodes: [(name: "eye", camera: Perspective()), (name: "added"), (name: "kept", joint: Revolute())]"#);
    new.carry_on_from(&old);
    assert_eq!(new.world().resource::<Viewpoint>(), old.world().resource::<Viewpoint>());
    assert_eq!(new.world().resource::<Clock>().seconds, 2.0);
    assert_eq!(joint(&new, "kept"), 1.8);
    assert_eq!(new.world().resource::<Selection>().node, new.node("kept").ok());
    assert!(new.node("gone").is_err());
}
