//! Light at the vertices: as a material of a scene, and as the fixed-function pipeline, against OpenGL's equations.

use armillary::asset::{Color, Encoding, Map, Material, Mesh, MeshData, Shading, Texture, shapes};
use armillary::classic::{Light, Mirror, Scene, Shadow, Surface};
use armillary::geometry::{Plane, parallel, perspective, viewing};
use armillary::glam::{DAffine3, DVec3, Vec3, dvec3, vec3};
use armillary::render::{Fog, Samples, SimdLevel};

use crate::frames::fnv_1a;
use crate::support::*;

const SIDE: u32 = 20;
const CORNERS: [DVec3; 3] = [dvec3(-1.0, -1.0, 0.0), dvec3(1.0, -1.0, 0.0), dvec3(1.0, 1.0, 0.0)];
const LAMP: DVec3 = dvec3(0.9, -0.7, 1.5);

/// A value that is worked out at the corners of the square's lower right half, at a point within that.
fn between_corners(x: f64, y: f64, at_corner: impl Fn(DVec3) -> f64) -> f64 {
    let weights = [(1.0 - x) / 2.0, (x - y) / 2.0, (1.0 + y) / 2.0];
    weights
        .iter()
        .zip(CORNERS)
        .map(|(weight, corner)| weight * at_corner(corner))
        .sum()
}

#[test]
fn a_classic_material_is_lit_at_its_vertices() {
    let mut engine = scene(&format!(
        "ambient: (0.1, 0.1, 0.1), nodes: [{FLAT_CAMERA}, (transform: [Translate(0.9, -0.7, 1.5)], light: Point(intensity: 1.5)),
        (mesh: {SQUARE}, material: (shading: Classic, color: (0.6, 0, 0), specular: (0, 0.7, 0), shininess: 20))]"
    ));
    let light = |corner: DVec3| 1.5 / corner.distance_squared(LAMP);
    let towards = |corner: DVec3| (LAMP - corner).normalize();
    let matt = between_corners(0.55, -0.35, |corner| light(corner) * towards(corner).z);
    let gloss = between_corners(0.55, -0.35, |corner| {
        light(corner) * (towards(corner) + DVec3::Z).normalize().z.powi(20)
    });
    assert_light(
        pixel(&draw(&mut engine, SIDE, Samples::Four), 15, 13),
        [0.6 * (0.1 + matt), 0.7 * gloss, 0.0],
    );
}

fn square() -> Mesh {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| vec3(x, y, 0.0));
    Mesh::new(MeshData::new(corners.into(), vec![[0, 1, 2], [0, 2, 3]])).unwrap()
}

/// It looks down from z = 5 at the square, with its near plane at z = 4 and its far plane at z = -4.
fn from_above<'a>() -> Scene<'a> {
    let view = DAffine3::from_translation(DVec3::NEG_Z * 5.0);
    Scene::new([SIDE; 2], view, parallel::orthographic(-1.0, 1.0, -1.0, 1.0, 1.0, 9.0))
}

fn at_height(z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::Z * z)
}

fn unlit(red: f32, green: f32, blue: f32, alpha: f32) -> Material {
    Material::new(Shading::Unlit, Color::linear(red, green, blue).with_alpha(alpha))
}

fn drawn(scene: &Scene) -> (Vec<[u8; 3]>, Vec<f32>) {
    let area = (scene.size[0] * scene.size[1]) as usize;
    let (mut rgb, mut depths) = (vec![[9; 3]; area], vec![9.0; area]);
    scene.draw(&mut rgb, &mut depths).unwrap();
    (rgb, depths)
}

#[track_caller]
fn assert_levels(found: [u8; 3], expected: [f64; 3]) {
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(level, share)| (f64::from(*level) - 255.0 * share).abs() <= 1.0);
    assert!(is_near, "{found:?} is not {:.1?}", expected.map(|share| share * 255.0));
}

#[test]
fn a_spot_follows_opengls_equation_and_rows_run_upwards() {
    let square = square();
    let mut material = Material::new(Shading::Classic, Color::linear(0.6, 0.0, 0.0));
    material.specular = Color::linear(0.0, 0.7, 0.0);
    material.emissive = Color::linear(0.0, 0.0, 0.25);
    material.shininess = 20.0;
    let mut spot = Light::new(DVec3::NEG_Z, Vec3::ONE);
    spot.position = Some(LAMP);
    spot.ambient = Vec3::splat(0.2);
    spot.attenuation = [0.5, 0.2, 0.1];
    spot.cutoff = Some(50f64.to_radians());
    spot.exponent = 2.0;
    let mut scene = from_above();
    scene.surfaces.push(Surface::new(&square, material, DAffine3::IDENTITY));
    scene.lights.push(spot);
    scene.ambient = Vec3::splat(0.1);

    let towards = |corner: DVec3| (LAMP - corner).normalize();
    let light = |corner: DVec3| {
        let distance = corner.distance(LAMP);
        let is_in_beam = towards(corner).z.acos() <= 50f64.to_radians();
        f64::from(is_in_beam) * towards(corner).z.powi(2) / (0.5 + 0.2 * distance + 0.1 * distance * distance)
    };
    assert_eq!(light(CORNERS[0]), 0.0, "one corner should be outside the beam");
    let halfway = |corner: DVec3| (towards(corner) + (DVec3::Z * 5.0 - corner).normalize()).normalize();
    let matt = between_corners(0.55, -0.35, |corner| {
        0.6 * (0.1 + light(corner) * (0.2 + towards(corner).z))
    });
    let gloss = between_corners(0.55, -0.35, |corner| 0.7 * light(corner) * halfway(corner).z.powi(20));
    let (rgb, depths) = drawn(&scene);
    assert_levels(rgb[6 * 20 + 15], [matt, gloss, 0.25]);
    assert!(depths.iter().all(|depth| (depth - 0.5).abs() < 1e-6));
}

#[test]
fn a_shadow_has_the_texels_of_its_map() {
    let square = square();
    let mut sun = Light::new(DVec3::NEG_Z, Vec3::splat(0.5));
    sun.specular = Vec3::ZERO;
    let mut scene = from_above();
    sun.shadow = Some(Shadow::new(
        scene.view_from_world,
        parallel::orthographic(-1.0, 1.0, -1.0, 1.0, 0.1, 9.0),
        5,
    ));
    scene.lights.push(sun);
    scene.ambient = Vec3::splat(0.25);
    let white = Material::new(Shading::Classic, Color::WHITE);
    scene
        .surfaces
        .push(Surface::new(&square, white.clone(), DAffine3::IDENTITY));
    // Above the camera's near plane. It holds the centres of the texels at x = 0 and 0.4, and at y = 0.
    let awning = DAffine3::from_translation(dvec3(0.2, 0.0, 4.5)) * DAffine3::from_scale(dvec3(0.25, 0.35, 1.0));
    scene.surfaces.push(Surface::new(&square, white, awning));

    for (place, pixel) in drawn(&scene).0.into_iter().enumerate() {
        let is_shaded = (8..16).contains(&(place % 20)) && (8..12).contains(&(place / 20));
        assert_levels(pixel, [if is_shaded { 0.25 } else { 0.75 }; 3]);
    }
}

#[test]
fn blends_go_in_the_order_given_and_write_no_depth() {
    let square = square();
    let mut scene = from_above();
    scene
        .surfaces
        .push(Surface::new(&square, unlit(0.0, 0.0, 1.0, 1.0), at_height(0.0)));
    scene
        .surfaces
        .push(Surface::new(&square, unlit(1.0, 0.0, 0.0, 0.4), at_height(2.0)));
    scene
        .surfaces
        .push(Surface::new(&square, unlit(0.0, 1.0, 0.0, 0.2), at_height(1.0)));
    scene
        .surfaces
        .push(Surface::new(&square, unlit(1.0, 1.0, 1.0, 0.9), at_height(-1.0)));
    scene.blend_order = vec![1, 2, 3, 1];
    let (rgb, depths) = drawn(&scene);
    assert_levels(rgb[47], [0.4 * 0.8 * 0.6 + 0.4, 0.2 * 0.6, 0.6 * 0.8 * 0.6]);
    assert!((depths[47] - 0.5).abs() < 1e-6);
}

#[test]
fn a_mirror_adds_what_is_above_it_and_fog_covers_both() {
    let square = square();
    let mut scene = from_above();
    let facing_down = |z| at_height(z) * DAffine3::from_rotation_x(std::f64::consts::PI);
    scene
        .surfaces
        .push(Surface::new(&square, unlit(0.4, 0.0, 0.0, 1.0), at_height(0.0)));
    scene
        .surfaces
        .push(Surface::new(&square, unlit(0.0, 1.0, 0.0, 1.0), facing_down(2.0)));
    scene
        .surfaces
        .push(Surface::new(&square, unlit(0.0, 0.0, 1.0, 1.0), facing_down(-1.0)));
    scene.mirror = Some(Mirror::new(0, Plane::new(DVec3::Z, DVec3::ZERO), 0.5));
    scene.fog = Some(Fog::new(Color::BLACK, 0.0, 10.0));
    assert_levels(drawn(&scene).0[47], [0.4 * 0.5, 0.5 * 0.3, 0.0]);
}

#[test]
fn what_does_not_fit_is_refused() {
    let mut scene = from_above();
    let error = |scene: &Scene| scene.draw(&mut [[0; 3]; 400], &mut [0.0; 399]).unwrap_err().to_string();
    assert_says(&error(&scene), &["depths", "399"]);
    scene.blend_order.push(3);
    assert_says(&error(&scene), &["no surface 3"]);
}

#[test]
fn the_pipeline_gives_the_committed_bytes_at_every_simd_level() {
    let [floor, ball] = [square(), Mesh::new(shapes::sphere(0.4, 96)).unwrap()];
    let texels: Vec<[u8; 4]> = (0..49)
        .map(|place| [place * 5, 255 - place * 3, place % 7 * 40, 255])
        .collect();
    let flat = Texture::new(7, 7, &texels, Encoding::Linear).unwrap();
    let mut boxed = Material::new(Shading::Classic, Color::WHITE);
    boxed.texture = Some(Map::new(Texture::cube(&[&flat]).unwrap()));
    let mut tiled = boxed.clone();
    tiled.texture = Some(Map::new(flat));
    tiled.texture.as_mut().unwrap().projected = true;

    let looking = |eye| viewing::view_matrix(&viewing::look_at(eye, DVec3::ZERO, DVec3::Z).unwrap()).unwrap();
    let mut scene = Scene::new(
        [301, 187],
        looking(dvec3(1.0, -2.0, 1.2)),
        perspective::symmetric(0.9, 1.6, 0.1, 50.0),
    );
    scene
        .surfaces
        .push(Surface::new(&floor, tiled, DAffine3::from_scale(DVec3::splat(5.0))));
    scene.surfaces.push(Surface::new(&ball, boxed, at_height(0.3)));
    let glass = Material::new(Shading::Classic, Color::linear(0.2, 0.5, 1.0).with_alpha(0.4));
    scene.surfaces.push(Surface::new(
        &ball,
        glass,
        DAffine3::from_translation(dvec3(0.6, -0.3, 0.5)),
    ));
    let mut spot = Light::new(-LAMP * 2.0, Vec3::splat(0.8));
    spot.position = Some(LAMP * 2.0);
    spot.shadow = Some(Shadow::new(
        looking(LAMP * 2.0),
        perspective::symmetric(1.0, 1.0, 0.1, 50.0),
        2048,
    ));
    scene.lights = vec![spot, Light::new(dvec3(0.0, 1.0, -1.0), Vec3::splat(0.3))];
    scene.blend_order = vec![2, 2];
    scene.mirror = Some(Mirror::new(0, Plane::new(DVec3::Z, DVec3::ZERO), 0.3));
    scene.fog = Some(Fog::new(Color::linear(0.5, 0.5, 0.6), 2.0, 8.0));

    for simd in [SimdLevel::Auto, SimdLevel::Avx2, SimdLevel::Baseline] {
        scene.simd = simd;
        let hashes = [Samples::One, Samples::Four].map(|samples| {
            scene.samples = samples;
            let (rgb, depths) = drawn(&scene);
            let depths = depths.iter().flat_map(|depth| depth.to_le_bytes());
            format!(
                "{:016x}",
                fnv_1a(&rgb.into_iter().flatten().chain(depths).collect::<Vec<u8>>())
            )
        });
        assert_eq!(
            hashes,
            ["a362be44e292f98f", "127d7e4af739360f"],
            "with {}",
            simd.instructions()
        );
    }
}
