//! Orbiting, zooming, panning and focusing, in every built-in scene and projection. `window::habits` has the real mouse.

use armillary::camera::LensPreset;
use armillary::controls::{Action, PilotMode};
use armillary::glam::{DVec2, DVec3, dvec2};
use armillary::input::{Key, MouseButton};
use armillary::motion::Clock;
use armillary::{Engine, Scene};

use crate::hands::*;
use crate::support::*;

/// The equatorial radius of WGS 84.
const EARTH_RADIUS: f64 = 6_378_137.0;

fn paused(name: &str) -> Engine {
    let mut engine = open(name);
    act(&mut engine, Action::Pause);
    engine
}

fn eye_in_frame_of(engine: &Engine, node: &str) -> DVec3 {
    engine
        .view()
        .pose
        .in_frame_of(&global(engine, node))
        .unwrap()
        .translation
}

fn visit(body: &str) -> Engine {
    let mut engine = paused("solar-system-true");
    let body = engine.node(body).unwrap();
    act(&mut engine, Action::GoTo(body));
    engine.tick(60.0).unwrap();
    engine
}

#[test]
fn in_every_scene_the_first_drag_orbits_and_the_keys_still_fly() {
    for (name, _) in Scene::built_in() {
        let mut engine = paused(name);
        let before = engine.view().pose.affine();
        drag(&mut engine, dvec2(30.0, 30.0), dvec2(100.0, 0.0));
        let after = engine.view().pose.affine();
        // Turning the head would leave the eye where it was. To orbit is to move left and look back in.
        let moved = before.inverse().transform_point3(after.translation);
        let gaze = before
            .inverse()
            .transform_vector3(after.transform_vector3(DVec3::NEG_Z));
        assert!(moved.x < 0.0 && gaze.x > 0.0, "{name}");

        hold(&mut engine, &[Key::ArrowLeft], 0.2, 2);
        assert_eq!(engine.view().pose.translation(), after.translation, "{name}");
    }
}

#[test]
fn what_is_under_the_pointer_stays_there_as_it_is_zoomed_or_follows_as_it_is_panned() {
    for preset in LensPreset::ALL {
        let mut engine = paused("projections");
        act(&mut engine, Action::SetProjection(*preset));
        let pointer = dvec2(690.5, 330.5);
        let point = engine.pick(engine.view(), pointer).unwrap().point;
        let beside = point + engine.view().pose.affine().transform_vector3(DVec3::X) * 0.01;
        let size = |engine: &Engine| pixel_of_point(engine, beside).distance(pixel_of_point(engine, point));
        let size_before = size(&engine);

        scroll(&mut engine, pointer, 5.0);
        assert!(pixel_of_point(&engine, point).distance(pointer) < 0.1, "{preset:?}");
        assert!(size(&engine) > 1.5 * size_before, "{preset:?}");
        for button in [MouseButton::Right, MouseButton::Middle] {
            let from = pixel_of_point(&engine, point);
            drag_with(&mut engine, button, from, dvec2(-80.0, 40.0));
            assert!(
                (pixel_of_point(&engine, point) - from).abs_diff_eq(dvec2(-80.0, 40.0), 0.5),
                "{preset:?}"
            );
        }
    }
}

#[test]
fn fly_mode_is_one_press_from_orbiting_by_mouse_and_orbit_mode_one_from_the_start() {
    let mut engine = paused("wagon");
    drag(&mut engine, dvec2(30.0, 30.0), dvec2(50.0, 0.0));
    tap(&mut engine, Key::O);
    let before = engine.view().pose;
    drag(&mut engine, dvec2(30.0, 30.0), dvec2(50.0, 0.0));
    assert_eq!(engine.view().pose.translation(), before.translation());
    assert_ne!(engine.view().pose, before);

    let mut engine = paused("wagon");
    let before = engine.view().pose.translation();
    tap(&mut engine, Key::O);
    hold(&mut engine, &[Key::ArrowLeft], 0.2, 2);
    assert_ne!(engine.view().pose.translation(), before);
}

#[test]
fn neither_the_wheel_nor_a_key_takes_the_camera_into_the_earth() {
    let ways: [fn(&mut Engine); 4] = [
        |engine| scroll(engine, dvec2(640.0, 360.0), 4.0),
        |engine| scroll(engine, dvec2(760.0, 250.0), 4.0),
        |engine| hold(engine, &[Key::W, Key::ShiftLeft], 0.2, 1),
        |engine| {
            act(engine, Action::SetMode(PilotMode::Flying));
            hold(engine, &[Key::W, Key::ShiftLeft], 0.2, 1);
        },
    ];
    for (number, closer) in ways.into_iter().enumerate() {
        let mut engine = visit("earth");
        let side = eye_in_frame_of(&engine, "earth").normalize();
        let mut least = f64::MAX;
        for _ in 0..60 {
            closer(&mut engine);
            least = least.min(eye_in_frame_of(&engine, "earth").length());
        }
        assert!(
            (EARTH_RADIUS..EARTH_RADIUS + 1e4).contains(&least),
            "way {number}: {least}"
        );
        assert!(
            eye_in_frame_of(&engine, "earth").dot(side) > 0.0,
            "way {number} came out on the far side"
        );

        act(&mut engine, Action::SetMode(PilotMode::Orbiting));
        for _ in 0..30 {
            scroll(&mut engine, dvec2(640.0, 360.0), -4.0);
        }
        assert!(
            eye_in_frame_of(&engine, "earth").length() > 2.0 * EARTH_RADIUS,
            "way {number} cannot be undone"
        );
    }
}

#[test]
fn orbiting_stays_above_the_moon_and_above_a_floor() {
    for (mut engine, ground) in [(visit("moon-base"), "moon-base"), (paused("wagon"), "floor")] {
        for round in 0..24 {
            // Further out each time, where the Moon's ground is rough.
            scroll(
                &mut engine,
                dvec2(640.0, 100.0),
                if ground == "floor" { -0.2 } else { -2.0 },
            );
            drag(&mut engine, dvec2(30.0, 600.0), dvec2(120.0, -300.0));
            hold(&mut engine, &[Key::ArrowDown, Key::Q], 0.3, 3);
            let down = armillary::geometry::Ray {
                origin: engine.view().pose.translation(),
                direction: -pose(&engine, ground).matrix3.y_axis,
            };
            if ground == "floor" {
                assert!(eye_in_frame_of(&engine, ground).y > 0.0, "round {round}");
            } else {
                // From under the ground a ray would meet only the globe, which is 200 m lower.
                let under = engine.cast_ray(&down).unwrap().entity;
                assert_ne!(engine.describe(under), "globe", "round {round}");
            }
        }
    }
}

#[test]
fn after_a_flight_to_a_tilted_link_the_floor_and_the_side_views_are_still_the_worlds() {
    let mut engine = paused("robot-arm");
    let elbow = engine.node("elbow").unwrap();
    act(&mut engine, Action::GoTo(elbow));
    come_to_rest(&mut engine);
    for step in 0..16 {
        drag(
            &mut engine,
            dvec2(30.0, 30.0),
            DVec2::from_angle(f64::from(step / 4) * 1.5) * 150.0,
        );
        assert!(engine.view().pose.translation().y > 0.0, "step {step}");
    }
    act(&mut engine, Action::ViewFrom(DVec3::X));
    come_to_rest(&mut engine);
    assert_near(engine.view().pose.affine().matrix3.z_axis, DVec3::X, 1e-9);
}

#[test]
fn the_camera_may_go_under_a_plane_that_has_something_under_it() {
    let mut engine = controlled(scene(
        "nodes: [(mesh: Plane), (transform: [Translate(0, -3, 0)], mesh: Box), (transform: [Translate(0, 1, 5)], camera: Perspective)]",
    ));
    hold(&mut engine, &[Key::Q], 2.0, 20);
    assert!(engine.view().pose.translation().y < 0.0);
}

#[test]
fn framing_the_true_solar_system_shows_all_of_neptunes_orbit_from_anywhere() {
    /// Neptune's semi-major axis is 30.07 au, and its orbit is all but a circle in the ecliptic.
    const RADIUS: f64 = 30.07 * 149_597_870_700.0;
    for mut engine in [paused("solar-system-true"), visit("moon-base"), visit("saturn")] {
        tap(&mut engine, Key::F);
        let rim = (0..36).map(|step| DVec2::from_angle(f64::from(step * 10).to_radians()) * RADIUS);
        let pixels: Vec<DVec2> = rim
            .map(|at| pixel_of_point(&engine, DVec3::new(at.x, 0.0, at.y)))
            .collect();
        let low = pixels.iter().copied().reduce(DVec2::min).unwrap();
        let high = pixels.iter().copied().reduce(DVec2::max).unwrap();
        assert!(low.min_element() > 0.0 && high.x < 1280.0 && high.y < 720.0);
        // Pluto's orbit is framed too, which is a third wider, and off centre by a quarter.
        assert!(((high - low) / dvec2(1280.0, 720.0)).max_element() > 0.4);
        assert!(pixel_of_point(&engine, DVec3::ZERO).distance(dvec2(640.0, 360.0)) < 100.0);
    }
}

#[test]
fn on_arrival_all_of_saturns_rings_show_even_in_an_upright_picture() {
    /// The outer edge of the F ring.
    const RADIUS: f64 = 140_220e3;
    for size in [dvec2(1280.0, 720.0), dvec2(500.0, 900.0)] {
        let mut engine = paused("solar-system-true");
        engine.set_size(size.x as u32, size.y as u32).unwrap();
        let saturn = engine.node("saturn").unwrap();
        act(&mut engine, Action::GoTo(saturn));
        engine.tick(60.0).unwrap();
        for step in 0..36 {
            let at = DVec2::from_angle(f64::from(step * 10).to_radians()) * RADIUS;
            let pixel = pixel_of(
                &engine,
                engine.node("saturn-axis").unwrap(),
                DVec3::new(at.x, 0.0, at.y),
            );
            assert!(pixel.min_element() > 0.0 && pixel.cmplt(size).all(), "{pixel}");
        }
    }
}

#[test]
fn low_over_a_planet_the_arrows_look_around_with_the_ground_below() {
    let mut engine = visit("earth");
    for _ in 0..40 {
        scroll(&mut engine, dvec2(640.0, 360.0), 1.0);
    }
    let eye = eye_in_frame_of(&engine, "earth");
    assert!(eye.length() < 1.1 * EARTH_RADIUS);
    hold(&mut engine, &[Key::ArrowUp], 1.0, 60);
    hold(&mut engine, &[Key::ArrowLeft], 1.5, 90);
    assert_near(eye_in_frame_of(&engine, "earth"), eye, 1.0);
    let axes = engine.view().pose.affine().matrix3;
    let vertical = eye.normalize();
    assert!(axes.z_axis.dot(vertical) < 0.7, "it still looks down");
    assert!(axes.x_axis.dot(vertical).abs() < 1e-6 && axes.y_axis.dot(vertical) > 0.5);
}

#[test]
fn daylight_is_a_coming_afternoon_on_the_moon_from_any_date() {
    for day in (0..30).step_by(5) {
        let mut engine = paused("solar-system-true");
        engine.set_date(
            "2024-04-08"
                .parse::<armillary::motion::Date>()
                .unwrap()
                .after(f64::from(day) * 86_400.0),
        );
        let before = engine.world().resource::<Clock>().date().days();
        tap(&mut engine, Key::L);
        let days = engine.world().resource::<Clock>().date().days() - before;
        let sunwards = global(&engine, "sun")
            .in_frame_of(&global(&engine, "moon-base"))
            .unwrap()
            .translation;
        // A lunar day is 29.5 of ours. At the base +Y is up and +Z is west.
        assert!((0.0..34.0).contains(&days), "{days}");
        assert!(sunwards.normalize().y > 0.5 && sunwards.z > 0.0);
    }
}
