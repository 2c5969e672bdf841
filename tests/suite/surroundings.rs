//! Fog, skyboxes, cube maps and projected maps.

use armillary::Engine;
use armillary::asset::{Encoding, Texture};
use armillary::render::{Samples, Skybox};

use crate::support::*;

const FACES: &str = r#"["0.png", "1.png", "2.png", "3.png", "4.png", "5.png"]"#;
const SIDE: u32 = 16;

/// Each face has a green of its own. Its right half has red, and its lower half blue.
fn texel(face: u8, is_right: bool, is_lower: bool) -> [u8; 4] {
    [200 * u8::from(is_right), 40 * face, 200 * u8::from(is_lower), 255]
}

fn folder_with_faces() -> Folder {
    let folder = Folder::new();
    for face in 0..6 {
        let pixels = (0..SIDE * SIDE).map(|place| texel(face, place % SIDE >= SIDE / 2, place / SIDE >= SIDE / 2));
        folder.write_png(&format!("{face}.png"), SIDE, &pixels.collect::<Vec<_>>());
    }
    folder
}

#[track_caller]
fn assert_shows_upright(engine: &mut Engine, face: u8) {
    for samples in [Samples::One, Samples::Four] {
        let frame = draw(engine, 40, samples);
        for (x, y) in [(10, 10), (30, 10), (10, 30), (30, 30)] {
            assert_eq!(
                pixel(&frame, x, y),
                texel(face, x > 20, y > 20),
                "face {face} at ({x}, {y})"
            );
        }
    }
}

/// For each face of a cube map: the way out through it, and the way to the top of its picture, in OpenGL's table.
const OUT_AND_UP: [([i32; 3], [i32; 3]); 6] = [
    ([1, 0, 0], [0, 1, 0]),
    ([-1, 0, 0], [0, 1, 0]),
    ([0, 1, 0], [0, 0, -1]),
    ([0, -1, 0], [0, 0, 1]),
    ([0, 0, 1], [0, 1, 0]),
    ([0, 0, -1], [0, 1, 0]),
];

#[test]
fn a_cube_map_shows_each_picture_on_its_own_side() {
    let folder = folder_with_faces();
    for (face, (out, up)) in (0..).zip(OUT_AND_UP) {
        let text = format!(
            "Scene(nodes: [(mesh: Box(size: (0.5, 0.5, 0.5)), material: (shading: Unlit, texture: (cube: {FACES}))),
            (transform: [LookAt(eye: {out:?}, up: {up:?})], camera: Orthographic(height: 0.5))])"
        );
        assert_shows_upright(&mut folder.open("box.ron", text), face);
    }
}

#[test]
fn a_skybox_reads_the_right_way_round_from_within() {
    let folder = folder_with_faces();
    for (face, ([x, y, z], [_, up_y, up_z])) in (0..).zip(OUT_AND_UP) {
        // The front is towards -Z with Y up, and towards +Y with Z up.
        for (axis, gaze, up) in [("Y", [x, y, -z], [0, up_y, -up_z]), ("Z", [x, z, y], [0, up_z, up_y])] {
            let text = format!(
                "Scene(up: {axis}, skybox: {FACES}, exposure: 3, nodes: [
                (transform: [LookAt(eye: (0, 0, 0), target: {gaze:?}, up: {up:?})], camera: Perspective(fov_y: 90))])"
            );
            assert_shows_upright(&mut folder.open("sky.ron", text), face);
        }
    }
}

#[test]
fn the_edge_between_two_faces_is_filtered_across() {
    let folder = Folder::new();
    for face in 0..6 {
        folder.write_png(&format!("{face}.png"), 2, &[[255 * u8::from(face == 0), 0, 0, 255]; 4]);
    }
    let text = format!(
        "Scene(skybox: {FACES}, nodes: [(transform: [LookAt(eye: (0, 0, 0), target: (1, 0, -1))], camera: Perspective())])"
    );
    assert_light(
        pixel(&draw(&mut folder.open("sky.ron", text), 101, Samples::One), 50, 50),
        [0.5, 0.0, 0.0],
    );
}

#[test]
fn a_projected_map_follows_positions_and_not_texture_coordinates() {
    let text = format!(
        r#"Scene(nodes: [{FLAT_CAMERA}, (mesh: Box(size: (2, 2, 1)),
        material: (shading: Unlit, texture: (file: "3.png", projected: true, scale: (0.5, -0.5), offset: (0.5, 0.5))))])"#
    );
    assert_shows_upright(&mut folder_with_faces().open("box.ron", text), 3);
}

#[test]
fn small_copies_of_a_picture_with_odd_sides_keep_it_in_place() {
    // Halving three columns to one must read the middle one, and not the first two.
    let folder = Folder::new();
    let row = [[0, 0, 0, 255], [255, 0, 0, 255], [0, 255, 0, 255]];
    folder.write_png("odd.png", 3, &row.repeat(3));
    let text = format!(
        r#"Scene(nodes: [{FLAT_CAMERA}, (mesh: {SQUARE}, material: (shading: Unlit, texture: (file: "odd.png", scale: (99, 99))))])"#
    );
    assert_light(
        pixel(&draw(&mut folder.open("far.ron", text), 8, Samples::One), 3, 3),
        [1.0, 0.0, 0.0],
    );
}

#[test]
fn fog_grows_evenly_with_the_distance_from_the_eye() {
    let mut engine = scene(&format!(
        "fog: (color: (0, 0, 1), start: 2, end: 7), background: (0, 1, 0), nodes: [
        (transform: [Translate(0, 0, 4)], camera: Perspective(fov_y: 90)),
        (transform: [Scale(3.5)], mesh: {SQUARE}, material: (shading: Unlit, color: (1, 0, 0)))]"
    ));
    let frame = draw(&mut engine, 9, Samples::Four);
    for x in [4, 5, 7] {
        let across = f64::from(x - 4) * 8.0 / 9.0;
        let thickness = (across.hypot(4.0) - 2.0) / 5.0;
        assert_light(pixel(&frame, x, 4), [1.0 - thickness, 0.0, thickness]);
    }
    assert_light(pixel(&draw(&mut engine, 90, Samples::Four), 0, 0), [0.0, 1.0, 0.0]);
}

#[test]
fn mistakes_are_named_at_their_place() {
    let folder = folder_with_faces();
    folder.write_png("wide.png", 2, &[[0; 4]; 2]);
    let refuses = |fields: &str, phrases: &[&str]| folder.refuses("bad.ron", format!("Scene(\n{fields})"), phrases);
    refuses(
        r#"skybox: ["0.png", "1.png"]"#,
        &["bad.ron:2:", "one picture or six", "not 2"],
    );
    refuses(r#"skybox: ["wide.png"]"#, &["bad.ron:2:", "squares", "2x1"]);
    refuses(r#"skybox: ["gone.png"]"#, &["bad.ron:2:", "gone.png"]);
    refuses("fog: (start: 5, end: 3)", &["bad.ron:2:", "3 is not more than 5"]);
    refuses(
        r#"materials: {"it": (texture: (file: "0.png", cube: ["0.png"]))}"#,
        &["bad.ron:2:", "not both"],
    );

    let flat = Texture::new(1, 1, &[[0; 4]], Encoding::Srgb).unwrap();
    assert_says(&Skybox::new(flat).unwrap_err().to_string(), &["cube map"]);
    let too_few = Texture::with_levels(4, 2, &[&[[0; 4]; 8], &[[0; 4]]], Encoding::Srgb);
    assert_says(&too_few.unwrap_err().to_string(), &["1 pixels", "2x1"]);
}
