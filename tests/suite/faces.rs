//! Large flat triangles are shaded by a quicker way, which must miss nothing that a pixel's own shading would show.

use armillary::Framebuffer;
use armillary::glam::{DVec2, DVec3, dvec2, dvec3};
use armillary::render::Samples;

use crate::shading::brdf;
use crate::support::*;

/// Several tiles, and not a whole number of blocks.
const SIDE: u32 = 322;

fn square_under(material: &str, more_nodes: &str, samples: Samples) -> Framebuffer {
    let nodes = format!("(mesh: {SQUARE}, material: ({material})), {FLAT_CAMERA}, {more_nodes}");
    draw(
        &mut scene(&format!("ambient: (0.02, 0.02, 0.02), nodes: [{nodes}]")),
        SIDE,
        samples,
    )
}

/// Each pixel, with the point of the square at its centre.
fn points(frame: &Framebuffer) -> impl Iterator<Item = (DVec2, [u8; 4])> {
    let across = |pixel: u32| (f64::from(pixel) + 0.5) / f64::from(SIDE) * 2.0 - 1.0;
    let pixels = (0..).zip(frame.pixels());
    pixels.map(move |(number, pixel)| (dvec2(across(number % SIDE), -across(number / SIDE)), *pixel))
}

#[test]
fn every_pixel_under_a_lamp_is_within_a_level_of_the_formula() {
    // The lowest lamp is under half a pixel above the square, so that its light peaks between the corners of a block.
    for (height, intensity) in [(0.8, 0.4), (0.1, 0.01), (0.003, 0.000_005)] {
        let lamp = dvec3(0.31, -0.207, height);
        let node = format!("(transform: [Translate(0.31, -0.207, {height})], light: Point(intensity: {intensity}))");
        for roughness in [None, Some(0.2), Some(0.6)] {
            let material = match roughness {
                None => "shading: Lambert, color: (0.7, 0.7, 0.7)".to_owned(),
                Some(roughness) => format!("color: (0.7, 0.7, 0.7), metallic: 0.5, roughness: {roughness}"),
            };
            for (point, found) in points(&square_under(&material, &node, Samples::One)) {
                let offset = lamp - point.extend(0.0);
                let towards = offset.normalize();
                let reflected = roughness.map_or(0.7, |roughness| {
                    std::f64::consts::PI * brdf(0.7, 0.5, roughness, towards)
                });
                assert_light(
                    found,
                    [0.7 * 0.02 + reflected * intensity * towards.z / offset.length_squared(); 3],
                );
            }
        }
    }
}

#[test]
fn a_beam_narrower_than_a_block_shows() {
    // Pixel (161, 161) is in the middle of a block, and its centre is 1/322 from the origin along each axis.
    let beam =
        "(transform: [Translate(0.003106, -0.003106, 0.05)], light: Spot(inner: 2, outer: 5, intensity: 0.00125))";
    let frame = square_under("shading: Lambert", beam, Samples::One);
    assert_light(pixel(&frame, 161, 161), [0.52; 3]);
    assert_light(pixel(&frame, 163, 163), [0.02; 3]);
}

#[test]
fn the_shadow_of_a_thin_rod_crosses_a_face_unbroken() {
    // The light slants by 45°, so the shadow lies as far to the side as the rod is high. It is two pixels wide.
    let rod = "(transform: [Translate(0.6, 0, 0.5)], mesh: Box(size: (0.009, 1.6, 0.003))), \
        (transform: [RotateY(45)], light: Directional(shadows: true))";
    for samples in [Samples::One, Samples::Four] {
        let mut shaded = 0;
        for (point, found) in points(&square_under("shading: Lambert", rod, samples)) {
            let lit = 0.02 + DVec3::Z.dot(dvec3(1.0, 0.0, 1.0).normalize());
            if (point.x - 0.1).abs() < 0.003 && point.y.abs() < 0.75 {
                assert!(f64::from(found[0]) < srgb(lit * 0.4), "{found:?} at {point}");
                shaded += 1;
            } else if (point.x - 0.1).abs() > 0.03 && point.x < 0.5 {
                assert_light(found, [lit; 3]);
            }
        }
        assert!(shaded > 200);
    }
}

/// Bilinear filtering in linear light, as OpenGL's specification gives it, with each wrap.
#[test]
fn a_magnified_texture_is_within_a_level_of_the_formula() {
    let texels = [
        [255, 0, 40, 255],
        [0, 255, 90, 255],
        [10, 20, 255, 255],
        [0, 0, 0, 255],
        [200, 9, 77, 255],
        [255; 4],
    ];
    let folder = Folder::new();
    folder.write_png("six.png", 3, &texels);
    type Wrap = fn(i32, i32) -> i32;
    let wraps: [(&str, Wrap); 3] = [
        ("Repeat", |texel, count| texel.rem_euclid(count)),
        ("Clamp", |texel, count| texel.clamp(0, count - 1)),
        ("Mirror", |texel, count| {
            texel.rem_euclid(2 * count).min((-1 - texel).rem_euclid(2 * count))
        }),
    ];
    for (name, wrap) in wraps {
        let map = format!(r#"(file: "six.png", wrap: {name}, scale: (3, 3), offset: (-1, -1))"#);
        let node = format!("(mesh: {SQUARE}, material: (shading: Unlit, texture: {map}))");
        let mut engine = folder.open("square.ron", format!("Scene(nodes: [{node}, {FLAT_CAMERA}])"));
        for (point, found) in points(&draw(&mut engine, SIDE, Samples::One)) {
            let uv = dvec2(point.x + 1.0, 1.0 - point.y) * 1.5 - 1.0;
            let place = uv * dvec2(3.0, 2.0) - 0.5;
            let (first, share) = (place.floor().as_ivec2(), place - place.floor());
            let texel = |right: i32, down: i32| {
                let bytes = texels[(wrap(first.y + down, 2) * 3 + wrap(first.x + right, 3)) as usize];
                dvec3(linear(bytes[0]), linear(bytes[1]), linear(bytes[2]))
            };
            let row = |down| texel(0, down).lerp(texel(1, down), share.x);
            assert_light(found, row(0).lerp(row(1), share.y).to_array());
        }
    }
}

/// IEC 61966-2-1.
fn linear(level: u8) -> f64 {
    let value = f64::from(level) / 255.0;
    if value <= 0.04045 {
        value / 12.92
    } else {
        ((value + 0.055) / 1.055).powf(2.4)
    }
}

#[test]
fn a_tile_that_one_triangle_covers_is_the_same_whether_or_not_it_is_read_again() {
    // The wall is drawn first, as it is the nearest. The ball comes through it, and the box stays behind it.
    let mut engine = scene(
        "nodes: [(transform: [Translate(0, 0, 5)], camera: Perspective),
            (transform: [RotateY(30), Translate(3, -9, 0), Scale(20)], mesh: Box(size: (1, 2, 0.001)), material: \"red\"),
            (transform: [Translate(0.5, 0.4, -0.4)], mesh: Sphere, material: \"blue\"),
            (transform: [Translate(-1, -1, -2)], mesh: Box, material: \"lime\")]",
    );
    let with_sensors = draw(&mut engine, 512, Samples::One);
    engine.settings_mut().sensors = false;
    let pixels = engine.render().pixels();
    assert!(pixels == with_sensors.pixels());
    let shows = |channel: usize| {
        pixels
            .iter()
            .any(|pixel| (0..3).all(|other| other == channel || pixel[channel] / 2 > pixel[other]))
    };
    assert_eq!([shows(0), shows(1), shows(2)], [true, false, true]);
}
