//! The sky from the ground of a world.

use armillary::controls::Action;
use armillary::glam::{DVec3, dvec2};
use armillary::input::Key;
use armillary::render::Samples;
use armillary::{Engine, Framebuffer};

use crate::hands::*;
use crate::support::*;

/// The greatest eclipse of 8 April 2024, in NASA's Five Millennium Canon (Espenak and Meeus).
const GREATEST_ECLIPSE: &str = "2024-04-08T18:17:18Z";
const NAZAS: [f64; 2] = [25.2867, -104.1383];
const DALLAS: [f64; 2] = [32.7767, -96.797];

/// Stands there as the window's "Stand there" does.
fn stand(body: &str, [latitude, longitude]: [f64; 2], date: &str) -> Engine {
    let mut engine = open("solar-system-true");
    act(&mut engine, Action::Pause);
    engine.set_date(date.parse().unwrap());
    engine.settings_mut().annotations = false;
    let action = Action::Stand {
        body: engine.node(body).unwrap(),
        latitude: latitude.to_radians(),
        longitude: longitude.to_radians(),
    };
    act(&mut engine, action);
    engine
}

fn track(engine: &mut Engine, body: &str) {
    let body = engine.node(body).unwrap();
    act(engine, Action::Track(Some(body)));
}

/// The vertical and the east of a place, from its planet's axes alone.
fn up_and_east(engine: &Engine, axis: &str, place: [f64; 2]) -> [DVec3; 2] {
    let axes = pose(engine, axis).matrix3;
    let [latitude, longitude] = place.map(f64::to_radians);
    let on_the_equator = axes.x_axis * longitude.cos() - axes.z_axis * longitude.sin();
    let up = on_the_equator * latitude.cos() + axes.y_axis * latitude.sin();
    [up, axes.y_axis.cross(on_the_equator)]
}

/// The altitude and the azimuth in degrees at which the camera looks, while it tracks a body from the Earth.
fn altitude_and_azimuth(body: &str, place: [f64; 2], date: &str) -> [f64; 2] {
    let mut engine = stand("earth", place, date);
    track(&mut engine, body);
    let [up, east] = up_and_east(&engine, "earth-axis", place);
    let gaze = -engine.view().pose.affine().matrix3.z_axis;
    let azimuth = gaze.dot(east).atan2(gaze.dot(up.cross(east)));
    [gaze.dot(up).asin().to_degrees(), azimuth.to_degrees().rem_euclid(360.0)]
}

fn totality(seconds_later: f64) -> Framebuffer {
    let mut engine = Engine::open("solar-system-true").unwrap();
    engine.set_moment("totality").unwrap();
    engine.set_time(seconds_later);
    engine.settings_mut().annotations = false;
    draw(&mut engine, 300, Samples::One)
}

fn brightness(frame: &Framebuffer, x: u32, y: u32) -> u8 {
    pixel(frame, x, y)[1]
}

#[test]
fn the_sun_and_the_moon_stand_where_nasa_has_them_at_the_greatest_eclipse() {
    // The Canon gives one decimal. The eclipse is central there, so the Moon is at the same place.
    for body in ["sun", "moon"] {
        let [altitude, azimuth] = altitude_and_azimuth(body, NAZAS, GREATEST_ECLIPSE);
        assert!((altitude - 69.8).abs() < 0.06, "{body}: {altitude}");
        assert!((azimuth - 149.4).abs() < 0.08, "{body}: {azimuth}");
    }
}

#[test]
fn they_follow_de421_through_that_day_and_around_the_world() {
    // JPL's DE421, by Skyfield: apparent places with no refraction.
    let rows = [
        ("sun", DALLAS, "13:00", [10.577, 87.830]),
        ("moon", DALLAS, "13:00", [11.427, 90.402]),
        ("sun", DALLAS, "23:30", [16.472, 268.577]),
        ("moon", DALLAS, "23:30", [18.584, 268.715]),
        ("sun", [45.5, -73.57], "19:27", [40.058, 232.495]),
        ("moon", [45.5, -73.57], "19:27", [40.049, 232.482]),
        ("sun", [-33.87, 151.21], "02:00", [48.784, 358.862]),
        ("moon", [-33.87, 151.21], "02:00", [51.371, 344.659]),
    ];
    for (body, place, time, expected) in rows {
        let found = altitude_and_azimuth(body, place, &format!("2024-04-08T{time}:00Z"));
        let [altitude, azimuth]: [f64; 2] = expected;
        let across = (found[1] - azimuth) * altitude.to_radians().cos();
        let degrees = (found[0] - altitude).hypot(across);
        assert!(degrees < 0.015, "{body} from {place:?} at {time}: {found:?}");
    }
}

#[test]
fn in_totality_the_sky_is_dark_and_the_corona_is_around_a_dark_moon() {
    // The picture is 3 degrees high, so the Sun's radius is 27 pixels.
    let [before, during] = [-2.0 * 3600.0, 0.0].map(totality);
    assert_eq!(brightness(&before, 150, 150), 255);
    assert!(brightness(&before, 5, 5) > 100);
    assert!(brightness(&during, 5, 5) < 40 && brightness(&during, 150, 150) < 45);
    for (x, y) in [(180, 150), (119, 150), (150, 180), (150, 119)] {
        assert!(brightness(&during, x, y) > 100, "the corona at {x}, {y}");
    }
}

#[test]
fn totality_lasts_as_long_as_nasa_says() {
    const HALF_OF_IT: f64 = 268.0 / 2.0;
    let sun_shows = |seconds: f64| {
        let mut engine = stand("earth", NAZAS, GREATEST_ECLIPSE);
        engine.set_time(seconds);
        track(&mut engine, "sun");
        engine.update();
        let eye = engine.view().pose;
        let [sun, moon] = ["sun", "moon"].map(|body| global(&engine, body).in_frame_of(&eye).unwrap().translation);
        sun.angle_between(moon) + 695_700e3 / sun.length() > 1737.4e3 / moon.length()
    };
    for side in [-1.0, 1.0] {
        assert!(!sun_shows(side * (HALF_OF_IT - 25.0)) && sun_shows(side * (HALF_OF_IT + 25.0)));
    }
}

#[test]
fn the_horizon_is_level_anywhere_on_any_world_whatever_the_hands_do() {
    let worlds = [
        ("earth", DALLAS),
        ("moon", [-70.0, 12.0]),
        ("saturn", [45.0, 170.0]),
        ("pluto", [90.0, 0.0]),
    ];
    for (body, place) in worlds {
        let mut engine = stand(body, place, GREATEST_ECLIPSE);
        drag(&mut engine, dvec2(300.0, 300.0), dvec2(170.0, -40.0));
        hold(&mut engine, &[Key::ArrowLeft], 0.5, 10);
        engine.set_time(5000.0);
        engine.tick(0.0).unwrap();
        let [up, _] = up_and_east(&engine, &format!("{body}-axis"), place);
        let axes = engine.view().pose.affine().matrix3;
        assert!(axes.x_axis.dot(up).abs() < 1e-9 && axes.y_axis.dot(up) > 0.9, "{body}");

        let frame = draw(&mut engine, 200, Samples::One);
        let globe = frame.ids()[199 * 200];
        let ground_rows = |x: usize| (0..200).filter(|y| frame.ids()[y * 200 + x] == globe).count();
        assert!(globe != 0 && (20..100).contains(&ground_rows(0)), "{body}");
        assert!(ground_rows(0).abs_diff(ground_rows(199)) <= 1, "{body}");
    }
}

#[test]
fn a_tracked_body_stays_in_the_middle_until_the_person_looks_away() {
    let mut engine = stand("mars", [-4.6, 137.4], GREATEST_ECLIPSE);
    track(&mut engine, "jupiter");
    let off_centre = |engine: &mut Engine, hours: f64| {
        engine.set_time(hours * 3600.0);
        engine.tick(0.0).unwrap();
        let seen = global(engine, "jupiter").in_frame_of(&engine.view().pose).unwrap();
        seen.translation.angle_between(DVec3::NEG_Z)
    };
    assert!(off_centre(&mut engine, 3.0) < 1e-6);
    drag(&mut engine, dvec2(300.0, 300.0), dvec2(10.0, 0.0));
    assert!(off_centre(&mut engine, 6.0) > 0.3);
}

#[test]
fn a_bad_standpoint_is_refused() {
    let folder = Folder::new();
    let scene = |camera: &str| {
        format!(r#"Scene(nodes: [(name: "w", body: (radius: 0.5), mesh: Sphere), (camera: Perspective(), {camera})])"#)
    };
    for (camera, phrases) in [
        (r#"parent: "w", standpoint: (latitude: 91)"#, ["latitude", "91"]),
        (r#"parent: "w", standpoint: (tracks: "sol")"#, ["sol", "bad.ron:1"]),
        ("standpoint: ()", ["standpoint", "body"]),
    ] {
        folder.refuses("bad.ron", scene(camera), &phrases);
    }
}
