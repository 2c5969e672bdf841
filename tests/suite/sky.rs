use armillary::glam::{DVec3, dvec3};
use armillary::render::Samples;
use armillary::{Engine, GlobalTransform};

use crate::support::*;

const AU: f64 = 149_597_870_700.0;

fn on(date: &str, scene: &str) -> Engine {
    let mut engine = Engine::open(scene).unwrap();
    engine.set_date(date.parse().unwrap());
    engine.update();
    engine
}

fn between(engine: &Engine, from: &str, to: &str) -> DVec3 {
    position(engine, to) - position(engine, from)
}

fn degrees(one: DVec3, other: DVec3) -> f64 {
    one.angle_between(other).to_degrees()
}

#[test]
fn the_moon_covers_the_sun_on_the_day_of_the_2024_eclipse() {
    let engine = on("2024-04-08T18:17:00Z", "solar-system-true");
    assert!(degrees(between(&engine, "earth", "moon"), between(&engine, "earth", "sun")) < 0.5);
    let day_before = on("2024-04-07T18:17:00Z", "solar-system-true");
    assert!(
        degrees(
            between(&day_before, "earth", "moon"),
            between(&day_before, "earth", "sun")
        ) > 10.0
    );
}

#[test]
fn distances_are_metres_in_the_ecliptic_frame() {
    // JPL's DE421, in km along the ecliptic x, y and z of J2000.
    let engine = on("1969-07-20T20:17:00Z", "solar-system-true");
    let world = |x: f64, y: f64, z: f64| dvec3(x, z, -y) * 1000.0;
    assert_near(
        between(&engine, "sun", "earth"),
        world(72_158_161.0, -133_785_631.0, -8542.0),
        3e-4 * AU,
    );
    assert_near(
        between(&engine, "earth", "moon"),
        world(-385_291.0, -56_157.0, -9268.0),
        5e5,
    );
}

#[test]
fn the_easy_scene_keeps_the_true_directions() {
    let [easy, real] = ["solar-system", "solar-system-true"].map(|scene| on("2031-09-14", scene));
    for planet in [
        "mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune", "pluto",
    ] {
        assert!(
            degrees(between(&easy, "sun", planet), between(&real, "sun", planet)) < 0.001,
            "{planet}"
        );
    }
    for (planet, moon) in [
        ("earth", "moon"),
        ("jupiter", "io"),
        ("jupiter", "callisto"),
        ("saturn", "titan"),
    ] {
        assert!(
            degrees(between(&easy, planet, moon), between(&real, planet, moon)) < 0.5,
            "{moon}"
        );
    }
}

#[test]
fn the_earth_is_tilted_and_faces_the_sun_at_noon() {
    let engine = on("2024-06-20T12:00:00Z", "solar-system-true");
    let axes = pose(&engine, "earth-axis").matrix3;
    let sunwards = between(&engine, "earth", "sun");
    assert!((degrees(axes.y_axis, DVec3::Y) - 23.44).abs() < 0.01);
    // At the solstice the Sun is over the tropic, and at noon over Greenwich.
    assert!(
        (degrees(axes.y_axis, sunwards) - 66.56).abs() < 0.05
            && (axes.transpose() * sunwards.normalize()).z.abs() < 0.02
    );
    assert_eq!(
        pose(&engine, "moon").matrix3,
        armillary::glam::DMat3::IDENTITY,
        "a moon takes neither its planet's spin nor its size"
    );
}

#[test]
fn the_earth_is_always_in_the_sky_of_the_arm_on_the_moon() {
    let mut engine = Engine::open("solar-system-true").unwrap();
    engine.set_camera("moon-view").unwrap();
    for day in 1..29 {
        engine.set_date(format!("2027-02-{day:02}").parse().unwrap());
        engine.update();
        let earth = engine.view().trace(
            engine
                .world()
                .get::<GlobalTransform>(engine.node("earth").unwrap())
                .unwrap(),
            DVec3::ZERO,
        );
        let elevation = 90.0
            - degrees(
                pose(&engine, "moon-base").matrix3.y_axis,
                between(&engine, "moon-base", "earth"),
            );
        assert!(
            elevation > 5.0 && earth.clip.w > 0.0 && earth.ndc.unwrap().truncate().abs().max_element() < 1.0,
            "day {day}"
        );
    }
}

#[test]
fn the_arm_on_the_moon_does_not_jitter_as_the_moon_moves() {
    let depths = ["2000-01-01T12:00:00Z", "2043-07-19T03:04:05Z"].map(|date| {
        let mut engine = on(date, "solar-system-true");
        engine.set_camera("moon-view").unwrap();
        draw(&mut engine, 300, Samples::One)
            .depths()
            .into_iter()
            .map(|metres| metres.min(10.0) % 10.0)
            .collect::<Vec<_>>()
    });
    assert!(depths[0].iter().filter(|metres| **metres > 0.0).count() > 20_000);
    assert!(
        depths[0]
            .iter()
            .zip(&depths[1])
            .filter(|(a, b)| (*a - *b).abs() > 1e-4)
            .count()
            <= 2
    );
}

#[test]
fn a_comet_follows_keplers_laws() {
    let mut engine = scene(
        r#"calendar: (pace: 86400), nodes: [(name: "comet", orbit: (a: 10, e: 0.9, period: 100, inclination: 90))]"#,
    );
    assert_near(position(&engine, "comet"), (1.0, 0.0, 0.0), 1e-9);
    assert_near(position(at_time(&mut engine, 50.0), "comet"), (-19.0, 0.0, 0.0), 1e-7);
    // At the end of the minor axis the mean anomaly is 90° less e radians.
    let days = 100.0 * (0.25 - 0.9 / std::f64::consts::TAU);
    assert_near(
        position(at_time(&mut engine, days), "comet"),
        (-9.0, 19f64.sqrt(), 0.0),
        1e-7,
    );
}

#[test]
fn a_date_outside_the_elements_years_gets_a_warning() {
    let folder = Folder::new();
    assert_says(
        &folder.exits(0, "inspect solar-system --date 2400-01-01").1,
        &["warning", "1800 to 2050"],
    );
    assert_eq!(
        folder
            .exits(0, "inspect solar-system --date 2050-12-30T10:00:00+02:00")
            .1,
        ""
    );
    assert_eq!(
        folder.json("inspect solar-system --json")["date"],
        "2000-01-01T12:00:00Z"
    );
}

#[test]
fn a_scene_with_a_pluto_of_its_own_keeps_it() {
    let engine = scene(
        r#"nodes: [
            (model: "solar-system-true"),
            (name: "pluto", parent: "sun", transform: [Translate(1, 0, 0)]),
            (name: "charon", parent: "pluto", transform: [Translate(0, 5, 0)]),
        ],
        pose: (transforms: {"pluto": [Translate(2, 0, 0)]})"#,
    );
    assert_eq!(position(&engine, "charon"), dvec3(2.0, 5.0, 0.0));
    // Pluto was 30.2 au from the Sun at J2000.
    assert!((position(&engine, "pluto#2").length() / AU - 30.2).abs() < 0.05);
}
