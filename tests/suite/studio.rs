//! The studio's ground, ambient occlusion, bloom, anisotropic filtering and antialiased cut-outs.

use armillary::glam::{DVec3, dvec3};
use armillary::render::Samples;
use armillary::{Engine, Framebuffer, GlobalTransform};

use crate::support::*;

const TRIANGLE_ON_ITS_TIP: &str = "v 0 0 0\nv 1 1 0\nv -1 1 0\nv 0 1 1\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";

/// The colour at which a point of the world shows.
fn color_at(engine: &Engine, frame: &Framebuffer, point: DVec3) -> [u8; 4] {
    let place = engine.view().trace(&GlobalTransform::IDENTITY, point).window.unwrap();
    pixel(frame, place.x as u32, place.y as u32)
}

#[test]
fn the_ground_is_in_the_picture_and_in_no_sensor() {
    let folder = Folder::new();
    folder.write("tip.obj", TRIANGLE_ON_ITS_TIP);
    let files = |flag: &str| {
        let sensors = "--depth d.npy --ids i.npy --normals n.npy --points p.ply";
        folder.exits(0, &format!("render tip.obj --size 160x120 -o c.png {sensors} {flag}"));
        // A point's colour may have ambient occlusion in it.
        let points = folder.read("p.ply").len();
        (
            folder.picture("c.png"),
            ["d.npy", "i.npy", "n.npy"].map(|name| folder.read(name)),
            points,
        )
    };
    let (bare, bare_sensors, bare_points) = files("");
    let (staged, sensors, points) = files("--studio");
    assert!(sensors == bare_sensors && points == bare_points);
    assert_eq!(bare.get_pixel(20, 115).0, [0x30, 0x36, 0x42, 255]);
    assert!(staged.get_pixel(20, 115).0[0] > 0x50);

    // Over nothing, the ground is only its shadow.
    let (cut_out, ..) = files("--studio --transparent");
    assert_eq!(cut_out.get_pixel(0, 119).0[3], 0);
    assert!(
        cut_out
            .pixels()
            .filter(|pixel| pixel.0[..3] == [0; 3] && pixel.0[3] > 40)
            .count()
            > 200
    );
}

#[test]
fn the_shadow_falls_from_the_lamp_and_from_the_lowest_point() {
    for (up, turn) in [("Y", ""), ("Z", "RotateX(90),")] {
        // The ball is turned, so its box reaches lower than it does.
        let mut engine = scene(&format!(
            "up: {up}, background: (1, 1, 1), ground: (color: (1, 1, 1), grid: (0, 0, 0, 0)), nodes: [(transform: [{turn}], children: [
                (transform: [Translate(3, 5.5, 0), RotateZ(45)], mesh: Sphere),
                (transform: [LookAt(eye: (-0.8, 1, 0), up: (0, 0, 1))], light: Directional),
                (transform: [LookAt(eye: (3, 6.2, 4), target: (3, 5, 0), up: (0, 1, 0))], camera: Perspective(fov_y: 70)),
            ])]"
        ));
        let frame = draw(&mut engine, 400, Samples::Four);
        let on_ground = |x: f64, z: f64| {
            let point = if up == "Y" {
                dvec3(3.0 + x, 5.0, z)
            } else {
                dvec3(3.0 + x, -z, 5.0)
            };
            color_at(&engine, &frame, point)[0]
        };
        assert!(on_ground(0.0, 0.1) < 130, "it touches the ground");
        assert!(
            on_ground(0.6, 0.0) + 40 < on_ground(-0.6, 0.0),
            "its shadow is away from the lamp"
        );
        assert_eq!([on_ground(-2.0, 0.0), on_ground(0.0, 2.0)], [255; 2]);
        let across: Vec<u8> = (0..60)
            .map(|step| on_ground(0.6 + f64::from(step) / 60.0, 0.0))
            .collect();
        assert!(
            across.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 20),
            "its edge is soft: {across:?}"
        );
    }
}

#[test]
fn the_grid_is_on_round_numbers_fades_and_stays_put() {
    let mut engine = scene(
        "background: (0, 0, 0), ground: (color: (0, 0, 0), grid: (1, 1, 1), shadow: 0), nodes: [
            (name: \"lift\", transform: [Translate(0.3, 0, 0.2)], joint: Prismatic(axis: (0, 1, 0)), mesh: Box(size: (3, 3, 3))),
            (transform: [LookAt(eye: (0, 20, 9))], camera: Perspective(fov_y: 60))]",
    );
    for lift in [0.0, 1.0] {
        let joint = engine.joint("lift").unwrap();
        engine
            .world_mut()
            .get_mut::<armillary::motion::Joint>(joint)
            .unwrap()
            .set(lift);
        let frame = draw(&mut engine, 500, Samples::Four);
        let at = |x: f64| color_at(&engine, &frame, dvec3(x, -1.5, 2.5))[0];
        assert!(
            at(3.0) > 60 && at(3.5) == 0 && at(4.0) > 60,
            "{:?}",
            [3.0, 3.5, 4.0].map(at)
        );
        assert_eq!(at(11.0), 0);
    }
}

#[test]
fn ambient_occlusion_takes_about_half_the_light_from_a_square_corner() {
    for camera in ["Perspective(fov_y: 30)", "Orthographic(height: 3)"] {
        let corner = |ambient: f64, lamp: f64| {
            let mut engine = scene(&format!(
                "ambient: ({ambient}, {ambient}, {ambient}), ambient_occlusion: (radius: 0.5, strength: 1), nodes: [
                (mesh: Plane(size: (20, 20)), material: (shading: Lambert)),
                (transform: [RotateX(90)], mesh: Plane(size: (20, 20)), material: (shading: Lambert)),
                (transform: [RotateX(-90)], light: Directional(intensity: {lamp})),
                (transform: [LookAt(eye: (0, 4, 4))], camera: {camera})]"
            ));
            let frame = draw(&mut engine, 400, Samples::One);
            [0.03, 1.0].map(|z| color_at(&engine, &frame, dvec3(0.0, 0.0, z)))
        };
        let [in_corner, in_the_open] = corner(0.8, 0.0);
        assert!(
            (srgb(0.8 * 0.45)..srgb(0.8 * 0.8)).contains(&in_corner[0].into()),
            "{in_corner:?}"
        );
        assert_light(in_the_open, [0.8; 3]);
        for under_a_lamp in corner(0.0, 0.8) {
            assert_light(under_a_lamp, [0.8; 3]);
        }
    }
}

#[test]
fn bloom_spreads_its_share_of_the_light_beyond_white() {
    let glow = |material: &str| {
        let mut engine = scene(&format!(
            "background: (0, 0, 0), ambient: (0, 0, 0), bloom: (strength: 0.02, radius: 0.1),
            nodes: [{FLAT_CAMERA}, (light: Directional(intensity: 0)), (transform: [Scale(0.03125)], mesh: {SQUARE}, material: ({material}))]"
        ));
        let frame = draw(&mut engine, 256, Samples::Four);
        let linear = |byte: u8| {
            (0..10_000)
                .map(|step| f64::from(step) / 1e4)
                .find(|light| srgb(*light) >= byte.into())
        };
        let around = frame.pixels().iter().filter(|pixel| (1..255).contains(&pixel[0]));
        around.map(|pixel| linear(pixel[0]).unwrap()).sum::<f64>()
    };
    assert_eq!(glow("shading: Unlit"), 0.0);
    // It is 64 pixels, which themselves take some of the glow.
    let spread = 64.0 * 10.0 * 0.02;
    for material in [
        "shading: Unlit, color: (11, 11, 11)",
        "emissive: (1, 1, 1), emissive_strength: 11",
    ] {
        let found = glow(material);
        assert!((0.6 * spread..spread).contains(&found), "{found} of {spread}");
    }
}

#[test]
fn anisotropic_filtering_keeps_a_slanted_floor_sharp() {
    let folder = Folder::new();
    let stripes: Vec<[u8; 4]> = (0..64 * 64)
        .map(|texel| if texel % 8 < 4 { [0, 0, 0, 255] } else { [255; 4] })
        .collect();
    folder.write_png("stripes.png", 64, &stripes);
    // A pixel is one texel wide and eight long. Along the stripes that should lose nothing, and across them all.
    let row = |anisotropy: u32, rotation: u32| {
        let text = format!(
            "Scene(anisotropy: {anisotropy}, nodes: [{FLAT_CAMERA}, (transform: [Scale(1, 0.125, 1)], mesh: {SQUARE},
            material: (shading: Unlit, texture: (file: \"stripes.png\", rotation: {rotation})))])"
        );
        let frame = draw(&mut folder.open("scene.ron", text), 64, Samples::One);
        [17, 21].map(|x| pixel(&frame, x, 32))
    };
    let [dark, light] = row(16, 0);
    assert!(dark[0] < 8 && light[0] > 250, "{dark:?} and {light:?}");
    for grey in [row(1, 0), row(16, 90)].as_flattened() {
        assert!((f64::from(grey[0]) - srgb(0.5)).abs() < 10.0, "{grey:?}");
    }
    folder.refuses("scene.ron", "Scene(anisotropy: 17)", &["from 1 to 16"]);
}

#[test]
fn a_smooth_cutout_has_the_very_edge_that_a_triangle_has() {
    // Alpha is a half along a slanting line, and the other mesh ends there.
    let fading = SQUARE.replace(
        "uvs:",
        "colors: [(1, 1, 1, 0.2), (1, 1, 1, 0.7), (1, 1, 1, 0.81), (1, 1, 1, 0.31)], uvs:",
    );
    let cut =
        "Triangles(positions: [(0.2, -1, 0), (1, -1, 0), (1, 1, 0), (-0.24, 1, 0)], indices: [(0, 1, 2), (0, 2, 3)])";
    let frame = |smooth: bool, mesh: &str| {
        let nodes = format!("{FLAT_CAMERA}, (mesh: {mesh}, material: (shading: Unlit, alpha: Mask(0.5)))");
        draw(
            &mut scene(&format!("smooth_cutouts: {smooth}, nodes: [{nodes}]")),
            64,
            Samples::Four,
        )
    };
    let [smooth, jagged, triangles] = [frame(true, &fading), frame(false, &fading), frame(false, cut)];
    assert!(share_off(smooth.pixels(), triangles.pixels()) < 0.001);
    assert!(share_off(jagged.pixels(), triangles.pixels()) > 0.008);
    assert_eq!(smooth.depths(), jagged.depths());
}

#[test]
fn no_effect_shows_a_seam_between_a_posters_sectors() {
    let folder = Folder::new();
    for scene in ["staged.ron", "sunlit.ron", "worlds.ron"] {
        for (name, flag) in [("whole.png", ""), ("sectors.png", "--sector 75")] {
            let mut command = folder.command(&format!("render --size 400x300 -o {name} {flag}"));
            assert!(
                command
                    .arg(project_file("tests/fixtures/frames").join(scene))
                    .status()
                    .unwrap()
                    .success()
            );
        }
        let [whole, sectors] = ["whole.png", "sectors.png"].map(|name| folder.picture(name).into_raw());
        // A soft effect's seam would be faint and long, so even two levels count.
        let differing = whole
            .iter()
            .zip(&sectors)
            .filter(|(one, other)| one.abs_diff(**other) >= 2)
            .count();
        assert!(differing < whole.len() / 500, "{differing} bytes of {scene}");
    }
}
