//! What a program's systems see in a tick: input, the time step, fixed steps, and a recording of them.

use std::sync::{Arc, Mutex};

use armillary::bevy_ecs::prelude::*;
use armillary::controls::Control;
use armillary::glam::{DVec2, dvec2};
use armillary::input::{Input, InputEvent, Key, MouseButton, PadAxis, PadButton, PadId};
use armillary::motion::{Clock, Playback, Time};
use armillary::render::Images;
use armillary::{Engine, ErrorKind, GlobalTransform, Quit, Recording, Stage, Transform};

use crate::support::*;

#[derive(Resource, Default)]
struct Seen(Vec<(Input, Time)>);

fn look(input: Res<Input>, time: Res<Time>, mut seen: ResMut<Seen>) {
    seen.0.push((input.clone(), *time));
}

fn watched() -> Engine {
    let mut engine = Engine::new();
    engine.world_mut().init_resource::<Seen>();
    engine.add_systems(Stage::Motion, look);
    engine
}

/// The input that a system sees in a tick after these events.
fn after(engine: &mut Engine, events: &[InputEvent]) -> Input {
    for event in events {
        engine.feed(event.clone());
    }
    engine.update();
    engine.world().resource::<Seen>().0.last().unwrap().0.clone()
}

#[test]
fn a_press_and_a_release_are_each_new_for_one_tick() {
    let mut engine = watched();
    let mut state_after = |events: &[InputEvent]| {
        let input = after(&mut engine, events);
        [
            input.keys().just_pressed(Key::A),
            input.keys().held(Key::A),
            input.keys().just_released(Key::A),
        ]
    };
    let down = InputEvent::KeyDown(Key::A);
    let up = InputEvent::KeyUp(Key::A);
    assert_eq!(state_after(std::slice::from_ref(&down)), [true, true, false]);
    assert_eq!(state_after(&[]), [false, true, false]);
    assert_eq!(
        state_after(std::slice::from_ref(&down)),
        [false, true, false],
        "a repeat is no new press"
    );
    assert_eq!(state_after(&[InputEvent::FocusLost]), [false, false, true]);
    assert_eq!(
        state_after(&[down, up]),
        [true, false, true],
        "a tap within one tick is not lost"
    );
    assert_eq!(state_after(&[]), [false; 3]);
}

#[test]
fn the_mouse_sums_its_motion_and_its_wheel_over_a_tick() {
    let mut engine = watched();
    after(&mut engine, &[InputEvent::PointerMoved(10.0, 10.0)]);
    let events = [
        InputEvent::PointerMoved(14.0, 9.0),
        InputEvent::Wheel(0.0, 1.0),
        InputEvent::MouseDown(MouseButton::Right),
        InputEvent::PointerMoved(f64::NAN, 0.0),
        InputEvent::PointerMoved(20.0, 7.0),
        InputEvent::Wheel(-1.0, 2.0),
    ];
    let input = after(&mut engine, &events);
    assert_eq!(input.mouse().position(), Some(dvec2(20.0, 7.0)));
    assert_eq!(input.mouse().motion(), dvec2(10.0, -3.0));
    assert_eq!(input.mouse().wheel(), dvec2(-1.0, 3.0));

    let input = after(&mut engine, &[InputEvent::PointerLeft]);
    assert_eq!(input.mouse().position(), None);
    assert_eq!([input.mouse().motion(), input.mouse().wheel()], [DVec2::ZERO; 2]);
    assert!(input.mouse().buttons().held(MouseButton::Right));
}

#[test]
fn each_pad_has_a_round_dead_zone_and_lets_go_when_unplugged() {
    let mut engine = watched();
    let one = PadId(4);
    let other = PadId(7);
    let stick = |x, y| {
        [
            InputEvent::PadMoved(one, PadAxis::LeftStickX, x),
            InputEvent::PadMoved(one, PadAxis::LeftStickY, y),
        ]
    };
    let mut stick_after = |x, y| after(&mut engine, &stick(x, y)).pad(one).unwrap().left_stick();
    assert_eq!(stick_after(0.1, 0.1), DVec2::ZERO);
    // Each axis alone is within the dead zone, but together they are not.
    let diagonal = stick_after(0.14, 0.14);
    assert!(diagonal.x > 0.0 && diagonal.y == diagonal.x);
    assert!(stick_after(0.6, 0.8).abs_diff_eq(dvec2(0.6, 0.8), 1e-12));

    after(
        &mut engine,
        &[
            InputEvent::PadDown(one, PadButton::South),
            InputEvent::PadDown(other, PadButton::East),
        ],
    );
    let input = after(&mut engine, &[InputEvent::PadDisconnected(one)]);
    let unplugged = input.pad(one).unwrap();
    assert!(unplugged.buttons().just_released(PadButton::South));
    assert_eq!(unplugged.left_stick(), DVec2::ZERO);

    let input = after(&mut engine, &[]);
    assert_eq!(input.pads().len(), 1);
    assert_eq!(
        input.pad(other).unwrap().buttons().all_held().collect::<Vec<_>>(),
        [PadButton::East]
    );
}

#[test]
fn the_time_step_is_the_ticks_own_and_the_clock_follows_the_playback() {
    let mut engine = watched();
    engine.tick(0.25).unwrap();
    engine.world_mut().resource_mut::<Playback>().speed = -4.0;
    engine.tick(0.5).unwrap();
    engine.world_mut().resource_mut::<Playback>().paused = true;
    engine.tick(1.0).unwrap();
    for seconds in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(engine.tick(seconds).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }

    let seen = &engine.world().resource::<Seen>().0;
    let times: Vec<_> = seen
        .iter()
        .map(|(_, time)| (time.ticks(), time.delta(), time.elapsed()))
        .collect();
    assert_eq!(times, [(1, 0.25, 0.25), (2, 0.5, 0.75), (3, 1.0, 1.75)]);
    assert_eq!(engine.world().resource::<Clock>().seconds, 0.25 - 2.0);
}

#[test]
fn fixed_steps_do_not_depend_on_the_ticks_and_see_each_press_once() {
    for ticks in [1, 7, 30, 1000] {
        let mut engine = Engine::new();
        engine.world_mut().init_resource::<Seen>();
        engine.set_fixed_step(0.1).unwrap();
        engine.add_fixed_systems(look);
        engine.feed(InputEvent::KeyDown(Key::Space));
        engine.feed(InputEvent::KeyUp(Key::Space));
        for _ in 0..ticks {
            engine.tick(3.0 / f64::from(ticks)).unwrap();
        }
        engine.tick(0.025).unwrap();

        let seen = &engine.world().resource::<Seen>().0;
        assert_eq!(seen.len(), 30, "in {ticks} ticks");
        assert!(seen.iter().all(|(_, time)| time.delta() == 0.1));
        assert_eq!(
            seen.iter()
                .filter(|(input, _)| input.keys().just_pressed(Key::Space))
                .count(),
            1
        );
        assert!((engine.world().resource::<Time>().overstep() - 0.25).abs() < 1e-9);
        assert_eq!(engine.tick(1e300).unwrap_err().kind(), ErrorKind::LimitExceeded);
        assert!(engine.set_fixed_step(0.0).is_err());
    }
}

#[test]
fn a_fixed_step_sees_where_the_one_before_has_moved_things() {
    let mut engine = Engine::new();
    engine.world_mut().spawn(Transform::IDENTITY);
    let heights = Arc::new(Mutex::new(Vec::new()));
    let seen = heights.clone();
    engine.add_fixed_systems(move |node: Single<(&mut Transform, &GlobalTransform)>| {
        let (mut local, global) = node.into_inner();
        seen.lock().unwrap().push(global.translation().y);
        local.translation.y += 1.0;
    });
    engine.tick(3.0 / 60.0).unwrap();
    assert_eq!(*heights.lock().unwrap(), [0.0, 1.0, 2.0]);
}

#[test]
fn a_system_can_end_a_loop() {
    let mut engine = Engine::new();
    engine.add_systems(Stage::Input, |time: Res<Time>, mut quit: ResMut<Quit>| {
        if time.elapsed() >= 2.0 {
            quit.request();
        }
    });
    while !engine.wants_to_quit() {
        engine.tick(0.5).unwrap();
    }
    assert_eq!(engine.world().resource::<Time>().ticks(), 4);
}

#[test]
fn a_saved_recording_gives_the_same_frames() {
    let start = || {
        let mut engine = Engine::open("robot-arm").unwrap();
        engine.set_controls(Control::ALL);
        engine
    };
    let picture = |engine: &Engine| {
        engine
            .draw(&engine.main_request(), Images::COLOR)
            .unwrap()
            .pixels()
            .to_vec()
    };
    let events = [
        InputEvent::KeyDown(Key::X),
        InputEvent::PadMoved(PadId(0), PadAxis::LeftStickY, 0.7),
        InputEvent::PointerMoved(5.0, 5.0),
        InputEvent::MouseDown(MouseButton::Left),
        InputEvent::PointerMoved(11.5, 7.25),
        InputEvent::Wheel(0.0, -2.0),
    ];

    let mut played = start();
    played.world_mut().init_resource::<Recording>();
    played.set_size(96, 64).unwrap();
    let mut frames = Vec::new();
    for (index, event) in events.into_iter().enumerate() {
        played.feed(event);
        played.tick(0.1 / (index + 1) as f64).unwrap();
        frames.push(picture(&played));
    }
    assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));

    let folder = Folder::new();
    played
        .world()
        .resource::<Recording>()
        .save(folder.path("input.ron"))
        .unwrap();
    let recording = Recording::load(folder.path("input.ron")).unwrap();
    assert_eq!(recording.ticks.len(), frames.len());
    let mut replayed = start();
    for (tick, frame) in recording.ticks.iter().zip(frames) {
        replayed.replay_tick(tick).unwrap();
        assert!(picture(&replayed) == frame);
    }
}

#[test]
fn a_bad_recording_names_its_place() {
    let folder = Folder::new();
    let error = Recording::load(folder.write("bad.ron", "[\n(seconds: 1, events: [KeyDown(Spase)])]")).unwrap_err();
    assert_says(&error.to_string(), &["bad.ron:2:", "Spase"]);
    let backwards = Recording::load(folder.write("backwards.ron", "[(seconds: 1), (seconds: -1)]")).unwrap();
    assert_says(
        &Engine::new().replay(&backwards).unwrap_err().to_string(),
        &["tick 2", "not negative"],
    );
}
