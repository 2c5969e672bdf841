use glam::{DVec2, DVec3, dvec2, dvec3};
use winit::keyboard::KeyCode as Key;

use super::controls::{HELP, Keyboard};
use super::input::{Action, Intent};
use super::picture::{Area, Picture};
use super::session::{Session, title};
use super::travel::bodies_seen_from;
use crate::camera::Viewpoint;
use crate::engine::Engine;
use crate::hierarchy::GlobalTransform;
use crate::motion::{Clock, Joint};
use crate::scene::Scene;

fn open(scene: &str) -> Session {
    Session::new(Engine::open(scene).unwrap(), scene.to_owned())
}

fn written(fields: &str) -> Session {
    Session::new(Engine::from_scene(&Scene::from_ron(&format!("Scene({fields})")).unwrap()), String::new())
}

fn hold(session: &mut Session, intent: Intent, seconds: f64, frames: u32) {
    for _ in 0..frames {
        session.advance(intent, seconds / f64::from(frames));
        session.engine.update();
    }
}

fn pose(session: &Session, node: &str) -> GlobalTransform {
    *session.engine.world().get(session.engine.node(node).unwrap()).unwrap()
}

fn joint(session: &Session, name: &str) -> f64 {
    session.engine.world().get::<Joint>(session.engine.joint(name).unwrap()).unwrap().value()
}

const FORWARDS: Intent = Intent { travel: DVec3::NEG_Z, turn: DVec2::ZERO, drive: 0.0, hurry: false };

#[test]
fn the_manual_lists_the_controls_that_the_window_shows() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/controls.md")).unwrap();
    HELP.iter().for_each(|row| assert!(manual.contains(&format!("| {} |", row.join(" | "))), "{row:?}"));
}

#[test]
fn keys_act_once_and_none_sticks_when_the_focus_goes() {
    let mut keyboard = Keyboard::default();
    assert_eq!([Key::Space, Key::Space, Key::KeyW].map(|key| keyboard.press(key)), [Some(Action::Pause), None, None]);
    assert_eq!(keyboard.intent(), FORWARDS);
    keyboard.release_all();
    assert_eq!(keyboard.intent(), Intent::default());
}

#[cfg(feature = "gamepad")]
#[test]
fn a_gamepad_has_a_radial_dead_zone_and_lets_go_when_unplugged() {
    use super::gamepad::{Gamepad, PadEvent::*};
    use gilrs::{Axis, Button};

    let mut pad = Gamepad::default();
    let mut after =
        |events: &[_]| (events.iter().filter_map(|event| pad.take(*event, false)).collect::<Vec<_>>(), pad.intent());
    assert!(after(&[Stick(Axis::LeftStickX, 0.1), Stick(Axis::LeftStickY, 0.1)]).1.is_idle());
    // Each axis alone is within the dead zone, but together they are not.
    let diagonal = after(&[Stick(Axis::LeftStickX, 0.14), Stick(Axis::LeftStickY, 0.14)]).1.travel;
    assert!(diagonal.x > 0.0 && diagonal.z == -diagonal.x);
    let full = after(&[
        Stick(Axis::LeftStickX, 0.6),
        Stick(Axis::LeftStickY, 0.8),
        Trigger(Button::RightTrigger2, 1.0),
        Stick(Axis::RightStickX, 1.0),
        Pressed(Button::DPadDown),
    ])
    .1;
    assert!(full.travel.abs_diff_eq(dvec3(0.6, 1.0, -0.8), 1e-12) && full.turn == DVec2::NEG_X && full.drive == -1.0);
    assert!(after(&[Disconnected]).1.is_idle());

    let (select, unselect) = (Pressed(Button::Select), Released(Button::Select));
    assert_eq!(
        after(&[Pressed(Button::South), Pressed(Button::RightTrigger), select, unselect]).0,
        [Action::Pause, Action::Joint(1), Action::Help]
    );
    assert_eq!(
        after(&[select, Pressed(Button::South), Pressed(Button::DPadUp), unselect]).0,
        [Action::ReleaseJoints, Action::FlyingSpeed(1.5)]
    );
    assert_eq!(pad.take(Pressed(Button::LeftTrigger), true), Some(Action::Body(-1)));
}

#[test]
fn flying_does_not_depend_on_the_frame_rate() {
    for (scene, orbiting) in [("wagon", false), ("wagon", true), ("solar-system-true", false)] {
        let [start, slow, fast] = [0, 7, 240].map(|frames| {
            let mut session = open(scene);
            (session.pilot.orbiting, session.playback.paused) = (orbiting, true);
            hold(&mut session, Intent { turn: dvec2(0.6, 0.1), ..FORWARDS }, 1.0, frames);
            session.engine.view().pose.translation()
        });
        assert!(slow.distance(fast) < 1e-3 * start.distance(fast), "{scene}");
    }
}

#[test]
fn driving_a_joint_stops_the_demo_and_stays_within_limits() {
    let mut session = open("robot-arm");
    hold(&mut session, Intent::default(), 1.0, 1);
    session.act(Action::JointNumber(1));
    hold(&mut session, Intent { drive: 1.0, ..Intent::default() }, 0.001, 1);
    let elbow = joint(&session, "elbow");
    hold(&mut session, Intent { drive: 1.0, ..Intent::default() }, 5.0, 5);
    assert_eq!((joint(&session, "shoulder"), joint(&session, "elbow")), (100f64.to_radians(), elbow));
    session.act(Action::ReleaseJoints);
    session.act(Action::Rewind);
    session.engine.update();
    assert_eq!(joint(&session, "elbow"), 80f64.to_radians());
}

#[test]
fn the_tool_follows_a_target_under_the_pointer() {
    let mut session = open("robot-arm");
    let pixel =
        |session: &Session| session.engine.view().trace(&pose(session, "tool"), DVec3::ZERO).window.unwrap().truncate();
    let before = pixel(&session);
    session.act(Action::ToggleReach);
    session.drag(dvec2(0.1, 0.2));
    session.engine.update();
    assert!((pixel(&session) - before).abs_diff_eq(dvec2(72.0, 144.0), 6.0));
    session.drag(dvec2(5.0, 0.0));
    assert!(session.reach.unwrap().miss.unwrap() > 1.0);
}

#[test]
fn one_flight_goes_from_the_whole_system_to_the_arm_without_a_jump() {
    for from in [None, Some("earth"), Some("moon")] {
        let mut session = open("solar-system-true");
        let base = session.engine.node("moon-base").unwrap();
        if let Some(body) = from {
            session.select(session.engine.node(body).ok());
            session.act(Action::GoToSelection);
            hold(&mut session, Intent::default(), 60.0, 1);
        }
        session.select(Some(base));
        session.act(Action::GoToSelection);
        let mut last = session.engine.view().pose.in_frame_of(&pose(&session, "moon-base")).unwrap();
        while session.pilot.travel.is_some() {
            hold(&mut session, Intent::default(), 1.0 / 60.0, 1);
            let now = session.engine.view().pose.in_frame_of(&pose(&session, "moon-base")).unwrap();
            assert!(
                now.translation.distance(last.translation) < 0.25 * last.translation.length(),
                "a jump on the way from {from:?}"
            );
            assert!(now.matrix3.abs_diff_eq(last.matrix3, 0.2), "a sudden turn on the way from {from:?}");
            assert!(
                bodies_seen_from(session.engine.world_mut(), Some(base))
                    .iter()
                    .all(|(_, centre, radius)| centre.distance(now.translation) > *radius)
            );
            last = now;
        }
        assert!(last.translation.abs_diff_eq(dvec3(0.45, 0.5, 1.9), 1e-6));
        // A metre or so from the arm, a second of flight covers about a metre.
        session.act(Action::ToggleOrbit);
        hold(&mut session, FORWARDS, 0.5, 10);
        let moved = session
            .engine
            .view()
            .pose
            .in_frame_of(&pose(&session, "moon-base"))
            .unwrap()
            .translation
            .distance(last.translation);
        assert!((0.3..0.8).contains(&moved));
    }
}

#[test]
fn time_runs_from_real_time_to_years_a_second_both_ways() {
    let mut session = open("solar-system");
    let mut days_in_a_second = |actions: &[Action]| {
        actions.iter().for_each(|action| session.act(*action));
        let before = session.engine.world().resource::<Clock>().date().days();
        hold(&mut session, Intent::default(), 1.0, 1);
        session.engine.world().resource::<Clock>().date().days() - before
    };
    assert!((days_in_a_second(&[Action::TimeSpeed(-1); 20]) * 86_400.0 - 1.0).abs() < 1e-6);
    assert!((days_in_a_second(&[Action::TimeSpeed(1); 20]) - 3652.5).abs() < 1e-6);
    assert!((days_in_a_second(&[Action::Reverse]) + 3652.5).abs() < 1e-6);
    assert_eq!(days_in_a_second(&[Action::Pause]), 0.0);
}

#[test]
fn a_click_selects_a_node_and_its_nearest_vertex() {
    let mut session = written(
        r#"meshes: {"cube": Box()}, nodes: [(name: "cube", transform: [Scale(2, 2, 2)], mesh: "cube"), (transform: [Translate(0, 0, 5)], camera: Orthographic(height: 4))]"#,
    );
    session.click(dvec2(700.0, 300.0), true);
    assert_eq!((session.selected, session.point), (session.engine.node("cube").ok(), Some(DVec3::splat(0.5))));
    session.click(dvec2(5.0, 5.0), true);
    assert_eq!(session.selected, None);
}

#[test]
fn a_reload_keeps_the_camera_the_time_and_the_selection_and_nothing_else() {
    let mut old =
        written(r#"nodes: [(name: "gone"), (name: "kept", joint: Revolute()), (name: "eye", camera: Perspective())]"#);
    old.select(old.engine.node("kept").ok());
    hold(&mut old, Intent { drive: 1.0, ..FORWARDS }, 2.0, 1);
    let mut new =
        written(r#"nodes: [(name: "eye", camera: Perspective()), (name: "added"), (name: "kept", joint: Revolute())]"#);
    new.carry_on_from(&mut old);
    assert_eq!(new.engine.world().resource::<Viewpoint>(), old.engine.world().resource::<Viewpoint>());
    assert_eq!((new.engine.world().resource::<Clock>().seconds, joint(&new, "kept")), (2.0, 1.8));
    assert_eq!(title(new.engine.world(), new.selected.unwrap()), "kept");
    assert!(new.engine.node("gone").is_err());
}

#[test]
fn a_slow_scene_is_coarse_only_while_the_camera_moves() {
    let (mut session, mut picture, area) =
        (open("wagon"), Picture::default(), Area { corner: glam::UVec2::ZERO, size: glam::uvec2(91, 60) });
    picture.resize(area.size);
    for (camera_moves, width) in [(true, 31.0), (false, 91.0)] {
        picture.fine_seconds = 0.25;
        picture.draw(&mut session, area, 1.0, camera_moves, false);
        assert_eq!((picture.is_coarse, session.engine.view().viewport.size.x), (camera_moves, width));
    }
}
