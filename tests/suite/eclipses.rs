//! The real stars, the shadows of worlds and rings, and the light around them.

use armillary::glam::{DVec3, dvec3};
use armillary::render::Samples;
use armillary::{Engine, Framebuffer, GlobalTransform};

use crate::support::*;

fn moment(name: &str, hours_later: f64) -> (Engine, Framebuffer) {
    let mut engine = Engine::open("solar-system-true").unwrap();
    engine.set_moment(name).unwrap();
    engine.set_time(hours_later * 3600.0);
    engine.settings_mut().annotations = false;
    let frame = draw(&mut engine, 300, Samples::One);
    (engine, frame)
}

/// The points of a world that face the Sun well, in the frame of a node, each with its brightness.
fn day_side(engine: &Engine, frame: &Framebuffer, node: &str, radius: f64) -> Vec<(DVec3, u8)> {
    let world = pose(engine, node);
    let sunwards = (position(engine, "sun") - world.translation).normalize();
    let points = frame
        .points()
        .map(|(point, _, color)| (point - world.translation, color));
    points
        .filter(|(point, _)| point.length() < 1.01 * radius && point.normalize().dot(sunwards) > 0.5)
        .map(|(point, color)| (world.matrix3.transpose() * point, color[0].max(color[1]).max(color[2])))
        .collect()
}

/// From a right ascension and a declination in degrees.
fn direction((ascension, declination): (f64, f64)) -> DVec3 {
    let [ascension, declination, tilt] = [ascension, declination, 23.4393f64].map(f64::to_radians);
    let (y, z) = (declination.cos() * ascension.sin(), declination.sin());
    dvec3(
        declination.cos() * ascension.cos(),
        z * tilt.cos() - y * tilt.sin(),
        -y * tilt.cos() - z * tilt.sin(),
    )
}

#[test]
fn orion_is_where_it_belongs() {
    // Right ascension and declination in degrees, and by falling brightness: Rigel, Alnilam, Mintaka and Meissa.
    let stars = [(78.634, -8.202), (84.053, -1.202), (83.002, -0.299), (83.784, 9.934)];
    let [x, y, z] = direction(stars[1]).to_array();
    let mut engine = scene(&format!(
        "background: (0, 0, 0), real_stars: true, nodes: [(transform: [LookAt(eye: (0, 0, 0), target: ({x}, {y}, {z}))], camera: Perspective(fov_y: 30))]"
    ));
    let frame = draw(&mut engine, 900, Samples::One);
    let light_near = |star| {
        let place = engine
            .view()
            .trace(&GlobalTransform::IDENTITY, direction(star))
            .window
            .unwrap();
        let around = (0..25).map(|step| pixel(&frame, place.x as u32 + step % 5 - 2, place.y as u32 + step / 5 - 2));
        around.map(|color| (f64::from(color[2]) / 255.0).powf(2.2)).sum::<f64>()
    };
    let lights = stars.map(light_near);
    assert!(
        lights.is_sorted_by(|one, next| one > next) && lights[3] > 0.5,
        "{lights:?}"
    );
    assert_eq!(light_near((84.053, -0.6)), 0.0);
}

#[test]
fn the_earth_swings_about_the_barycentre() {
    // Over a month, the barycentre's path is smooth. The Earth is 1/82.3 of the way to the Moon from it, the other way.
    let mut engine = Engine::open("solar-system-true").unwrap();
    let mut wobble = |share: f64| {
        let mut at = |days: f64| {
            let engine = at_time(&mut engine, days * 86_400.0);
            position(engine, "earth").lerp(position(engine, "moon"), share)
        };
        // The sixth difference takes the year's curve away, and keeps the month's.
        let weights = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0].into_iter();
        (0..)
            .zip(weights)
            .map(|(step, weight)| at(f64::from(step) * 7.0) * weight)
            .sum::<DVec3>()
            .length()
    };
    let [of_the_earth, of_the_barycentre] = [0.0, 1.0 / 82.3].map(&mut wobble);
    assert!(
        of_the_earth > 2e7 && of_the_barycentre < of_the_earth / 8.0,
        "{of_the_earth} and {of_the_barycentre}"
    );
}

#[test]
fn the_moons_shadow_is_on_mexico_at_the_greatest_eclipse_of_2024() {
    let (engine, frame) = moment("solar-eclipse", 0.0);
    let points = day_side(&engine, &frame, "earth-axis", 6378e3);
    let (darkest, level) = *points.iter().min_by_key(|(_, level)| *level).unwrap();
    // NASA gives 25.3° north, 104.1° west.
    let [latitude, longitude] = [25.3f64, -104.1].map(f64::to_radians);
    let greatest = dvec3(
        latitude.cos() * longitude.cos(),
        latitude.sin(),
        -latitude.cos() * longitude.sin(),
    );
    let kilometres = darkest.angle_between(greatest) * 6371.0;
    assert!(level < 25 && kilometres < 400.0, "level {level}, {kilometres} km away");
}

#[test]
fn the_moon_turns_dark_and_red_in_the_eclipse_of_2025() {
    // Totality was from 06:26 to 07:31, and the penumbra was met at 03:57.
    let brightest = |hours: f64| {
        let frame = moment("lunar-eclipse", hours).1;
        // A star may spill over the very limb.
        let facing = frame.normals().into_iter().zip(frame.pixels().iter().copied());
        let on_the_moon = facing.filter(|(normal, _)| normal[2] > 0.45).map(|(_, color)| color);
        on_the_moon.max_by_key(|color| color[1]).unwrap()
    };
    for [red, green, ..] in [-0.45, 0.0, 0.45].map(brightest) {
        assert!(green < 75 && red > green + green / 2, "{red}, {green}");
    }
    assert!(brightest(-3.2)[1] > 200 && brightest(-1.5)[1] > 100);
}

#[test]
fn ios_shadow_crosses_jupiter() {
    let shadow = |hours: f64| {
        let (engine, frame) = moment("io-shadow", hours);
        let io = position(&engine, "io") - position(&engine, "jupiter");
        let rays = (position(&engine, "io") - position(&engine, "sun")).normalize();
        let points = day_side(&engine, &frame, "jupiter", 71_492e3).into_iter();
        let behind_io: Vec<_> = points
            .filter(|(point, _)| (*point - io).reject_from(rays).length() < 1000e3)
            .collect();
        assert!(!behind_io.is_empty() && behind_io.iter().all(|(_, level)| *level < 40));
        behind_io[0].0
    };
    // Io goes 17.3 km in a second.
    let speed = shadow(-0.25).distance(shadow(0.25)) / 1800.0;
    assert!((speed - 17.3e3).abs() < 2e3, "{speed}");
}

/// A white wall at z = 0, under a sun at z = 1000 with a radius of 10, and a world at z = 100 that the camera is behind.
fn wall_behind(world: &str) -> Framebuffer {
    let mut engine = scene(&format!(
        "ambient: (0, 0, 0), nodes: [(transform: [Translate(0, 0, 5)], camera: Orthographic(height: 20, near: 1, far: 9)),
        (transform: [Scale(10)], mesh: {SQUARE}, material: (shading: Lambert)),
        (transform: [Translate(0, 0, 1000)], light: Point(fades: false, radius: 10)),
        (transform: [Translate(0, 0, 100)], {world})]"
    ));
    draw(&mut engine, 201, Samples::One)
}

#[test]
fn umbra_penumbra_and_annular_eclipse_match_rays_to_the_suns_disc() {
    for radius in [0.5, 1.2, 6.0] {
        let frame = wall_behind(&format!("body: (radius: {radius}), mesh: Sphere(radius: {radius})"));
        for column in (100..200).step_by(3) {
            let point = DVec3::X * (f64::from(column) - 100.0) * 20.0 / 201.0;
            let square =
                (0..160_000).map(|ray| (dvec3(f64::from(ray % 400), f64::from(ray / 400), 199.5) - 199.5) / 20.0);
            let rays = square
                .filter(|on_sun| on_sun.length() < 10.0)
                .map(|on_sun| on_sun + DVec3::Z * 1000.0 - point);
            let misses: Vec<bool> = rays
                .map(|ray| (DVec3::Z * 100.0 - point).reject_from(ray).length() > radius)
                .collect();
            let seen = misses.iter().filter(|misses| **misses).count() as f64 / misses.len() as f64;
            let found = f64::from(pixel(&frame, column, 100)[0]);
            assert!(
                (srgb(seen - 0.004) - 1.0..=srgb(seen + 0.004) + 1.0).contains(&found),
                "{found} for {seen} at {point}"
            );
        }
    }
}

#[test]
fn a_ring_shades_by_its_opacity_and_is_shaded_by_its_world() {
    let ringed = |tilt: u32| {
        format!(
            "body: (radius: 1.5), children: [(mesh: Sphere(radius: 1.5)), (transform: [RotateX({tilt})],
            mesh: Ring(inner: 4, outer: 7.5), material: (shading: Scattering, color: (1, 1, 1, 0.75), double_sided: true))]"
        )
    };
    // From the sun, 0.9 at the world is 1 on the wall.
    let frame = wall_behind(&ringed(90));
    for (column, light) in [(100, 0.0), (130, 1.0), (164, 0.25), (199, 1.0)] {
        assert_light(pixel(&frame, column, 100), [light; 3]);
    }

    let mut engine = scene(&format!(
        "background: (0, 0, 0), ambient: (0, 0, 0), nodes: [(transform: [Translate(0, 0, 20)], camera: Orthographic(height: 20)),
        (transform: [Translate(-1000, 0, -10)], light: Point(fades: false, radius: 1)), ({})]",
        ringed(90)
    ));
    let frame = draw(&mut engine, 201, Samples::One);
    for (x, y, light) in [(155, 100, 0.0), (45, 100, 0.75), (100, 45, 0.75), (155, 120, 0.75)] {
        assert_light(pixel(&frame, x, y), [light; 3]);
    }
}

#[test]
fn air_makes_a_blue_rim_on_the_day_side_and_a_glow_stays_behind_what_hides_its_sun() {
    for camera in ["Orthographic(height: 4, far: 200)", "Perspective(fov_y: 2.2915)"] {
        let world = |body: &str, others: &str| {
            let mut engine = scene(&format!(
                "background: (0, 0, 0), ambient: (0, 0, 0), nodes: [(transform: [Translate(0, 0, 100)], camera: {camera}),
                (transform: [RotateY(90)], light: Directional), (body: (radius: 1, {body}), mesh: Sphere(radius: 1), material: \"black\"), {others}]"
            ));
            draw(&mut engine, 400, Samples::Four)
        };
        let air = world("atmosphere: (height: 0.1)", "");
        let [red, _, blue, _] = pixel(&air, 305, 200);
        assert!(blue > 60 && blue > red + 30, "{red}, {blue}");
        assert_eq!([pixel(&air, 95, 200), pixel(&air, 312, 200)], [[0, 0, 0, 255]; 2]);

        let card = "(transform: [Translate(-1.5, 0, 2)], mesh: Box(size: (0.5, 0.5, 0.1)), material: (shading: Unlit, color: \"black\"))";
        let sun = world("glow: (1, 0.5, 0)", card);
        let outwards = [302, 320, 350, 399].map(|x| pixel(&sun, x, 200)[0]);
        assert!(
            outwards.is_sorted_by(|inner, outer| inner > outer) && outwards[0] > 200,
            "{outwards:?}"
        );
        assert_eq!(pixel(&sun, 50, 200), [0, 0, 0, 255]);
    }
}

#[test]
fn detail_keeps_a_surface_sharp_from_close_by_and_fades_from_afar() {
    let grain = |detail: &str, height: f64| {
        let mut engine = scene(&format!(
            "nodes: [(transform: [Translate(0, 0, 5)], camera: Orthographic(height: {height})), (transform: [RotateY(60)], light: Directional),
            (transform: [Translate(0.013, 0.027, 0)], mesh: {SQUARE}, material: (shading: Lambert, color: \"gray\", {detail}))]"
        ));
        let frame = draw(&mut engine, 64, Samples::One);
        (8..56)
            .map(|x| u32::from(pixel(&frame, x, 32)[0].abs_diff(pixel(&frame, x + 2, 32)[0])))
            .sum::<u32>()
    };
    let detail = "detail: (size: 0.05, craters: 0.2)";
    assert_eq!([grain("", 0.01), grain(detail, 2.0)], [0; 2]);
    for height in [0.3, 0.03, 0.003] {
        assert!(grain(detail, height) > 48, "at {height}");
    }
}

#[test]
fn a_moment_is_named_on_the_command_line() {
    let folder = Folder::new();
    let found = folder.json("inspect solar-system-true --moment lunar-eclipse --json");
    assert_eq!(
        (&found["date"], &found["camera"]["name"]),
        (&"2025-03-14T06:59:00Z".into(), &"lunar-eclipse".into())
    );
    assert_says(
        &folder.exits(1, "inspect solar-system-true --moment solar-eclips").1,
        &["moment", "solar-eclipse"],
    );
    folder.refuses(
        "scene.ron",
        r#"Scene(nodes: [(camera: Perspective, moment: (date: "soon"))])"#,
        &["`soon` is not a date"],
    );
    folder.refuses(
        "scene.ron",
        r#"Scene(nodes: [(moment: (date: "2024-01-01"))])"#,
        &["needs a `camera`"],
    );
}

#[test]
fn cities_shine_by_night_and_the_desert_does_not() {
    let mut engine = scene(
        r#"ambient: (0, 0, 0), nodes: [
            (model: "solar-system-true"),
            (name: "above", parent: "earth-axis", transform: [LookAt(eye: (9e6, 6e6, -5e6))], camera: Perspective()),
        ]"#,
    );
    engine.set_camera("above").unwrap();
    engine.set_date("2025-01-01T00:00:00Z".parse().unwrap());
    engine.settings_mut().annotations = false;
    let frame = draw(&mut engine, 900, Samples::One);
    let red_at = |place: [f64; 2]| {
        let [latitude, longitude] = place.map(f64::to_radians);
        let on_unit_sphere = dvec3(longitude.cos(), latitude.tan(), -longitude.sin()).normalize();
        let at = crate::hands::pixel_of(&engine, engine.node("earth-axis").unwrap(), on_unit_sphere * 6372e3);
        pixel(&frame, at.x as u32, at.y as u32)[0]
    };
    let [cairo, great_sand_sea] = [[30.05, 31.25], [23.0, 25.0]];
    assert!(red_at(cairo) > 150 && red_at(great_sand_sea) < 20);
}

/// The picture from the origin towards a right ascension and a declination, in degrees.
fn sky_towards(place: (f64, f64), fields: &str) -> Framebuffer {
    let [x, y, z] = direction(place).to_array();
    let camera = format!("transform: [LookAt(eye: (0, 0, 0), target: ({x}, {y}, {z}))], camera: Perspective(fov_y: 8)");
    draw(&mut scene(&format!("{fields}, nodes: [({camera})]")), 101, Samples::One)
}

#[test]
fn betelgeuse_is_red_and_rigel_is_blue() {
    let color_of = |star| pixel(&sky_towards(star, "real_stars: true"), 50, 50);
    let [betelgeuse, rigel] = [(88.793, 7.407), (78.634, -8.202)].map(color_of);
    assert!(betelgeuse[0] > betelgeuse[2] + 60 && rigel[2] > rigel[0] + 20);
}

#[test]
fn the_milky_way_runs_along_the_galaxys_equator() {
    let glow_at = |place| {
        let frame = sky_towards(place, "milky_way: true");
        frame.pixels().iter().map(|color| f64::from(color[1])).sum::<f64>() / frame.pixels().len() as f64
    };
    // The Large Sagittarius Star Cloud, Sadr, the Carina Nebula and the Large Magellanic Cloud.
    for bright in [(271.0, -29.0), (305.6, 40.3), (161.3, -59.9), (80.9, -69.8)] {
        assert!(glow_at(bright) > 12.0, "{bright:?}");
    }
    for galactic_pole in [(192.86, 27.13), (12.86, -27.13)] {
        assert!(glow_at(galactic_pole) < 4.0);
    }
}

#[test]
fn a_line_joins_the_stars_of_orions_belt() {
    let between_alnilam_and_mintaka = (83.528, -0.751);
    let blue = |fields| pixel(&sky_towards(between_alnilam_and_mintaka, fields), 50, 50)[2];
    assert!(blue("real_stars: true, overlays: [Constellations]") > blue("real_stars: true") + 60);
}
