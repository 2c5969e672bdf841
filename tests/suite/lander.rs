//! The lander example, played with no window.

use armillary::Recording;
use armillary::input::InputEvent;
use armillary::prelude::*;

use crate::support::*;

#[path = "../../examples/lander.rs"]
#[rustfmt::skip]
#[allow(dead_code, reason = "the tests stand in for its `main`")]
pub mod example;

use example::{Flight, Outcome};

fn flight(engine: &Engine) -> &Flight {
    engine.world().resource()
}

fn replayed(name: &str) -> Engine {
    let mut engine = example::game().unwrap();
    engine
        .replay(&Recording::load(project_file("tests/fixtures/lander").join(name)).unwrap())
        .unwrap();
    engine
}

#[test]
fn a_flight_that_was_recorded_in_the_window_lands_on_the_pad() {
    let engine = replayed("landing.ron");
    let Flight { outcome, position, .. } = *flight(&engine);
    assert!(matches!(outcome, Outcome::Landed { score } if score > 0), "{outcome:?}");
    // The nearest pad is 9 m in radius with its deck at 0.4 m, and the feet are 2 m below the craft's centre.
    assert!(
        position.with_y(0.0).length() < 9.0 && (position.y - 2.4).abs() < 0.3,
        "{position}"
    );

    let picture = |engine: &Engine| engine.draw(&engine.main_request(), Images::COLOR).unwrap();
    assert!(picture(&engine).pixels() == picture(&replayed("landing.ron")).pixels());
}

#[test]
fn scenery_comes_as_it_flies_and_goes_when_it_is_left_behind() {
    let mut engine = example::game().unwrap();
    let mut meshes_around = |place: DVec3| {
        engine.world_mut().resource_mut::<Flight>().position = place;
        engine.tick(0.1).unwrap();
        let mut meshes = engine
            .world_mut()
            .query_filtered::<&GlobalTransform, (With<Visual>, With<Parent>)>();
        let distance = |pose: &GlobalTransform| (pose.translation() - place).xz().abs().max_element();
        meshes.iter(engine.world()).map(distance).collect::<Vec<f64>>()
    };
    for place in [dvec3(-250.0, 200.0, 0.0), dvec3(250.0, 200.0, 0.0)] {
        let distances = meshes_around(place);
        // Seven plots by seven, each of 50 m, with up to five rocks of two meshes.
        assert!(distances.len() > 400, "{}", distances.len());
        assert!(distances.iter().all(|distance| *distance < 180.0));
    }
}

#[test]
fn with_its_engine_off_it_falls_as_on_the_moon_and_crashes() {
    let mut engine = example::game().unwrap();
    engine.tick(5.0).unwrap();
    assert_eq!(flight(&engine).outcome, Outcome::Waiting);
    engine.feed(InputEvent::KeyDown(Key::Space));
    engine.feed(InputEvent::KeyUp(Key::Space));
    engine.tick(0.1).unwrap();

    let before = flight(&engine).clone();
    engine.tick(2.0).unwrap();
    let fallen = before.position.y + before.velocity.y * 2.0 - flight(&engine).position.y;
    assert!((fallen - 1.62 * 2.0 * 2.0 / 2.0).abs() < 0.02, "{fallen}");

    engine.tick(8.0).unwrap();
    assert_eq!(flight(&engine).outcome, Outcome::Crashed("Too fast"));
    engine.feed(InputEvent::KeyDown(Key::R));
    engine.tick(0.1).unwrap();
    assert_eq!(flight(&engine).outcome, Outcome::Waiting);
    engine.feed(InputEvent::KeyDown(Key::Escape));
    engine.update();
    assert!(engine.wants_to_quit());
}
