//! A program's own shaders.

use armillary::prelude::*;
use armillary::render::{Samples, SimdLevel};
use armillary::scene::Archive;
use armillary::shader::LANES;

use crate::frames::fnv_1a;
use crate::support::*;

#[path = "../../examples/shader.rs"]
#[rustfmt::skip]
#[allow(dead_code, reason = "the tests stand in for its `main`")]
mod example;

#[inline(always)]
fn matt(fragments: &Fragments) -> Rgba {
    let mut light = fragments.ambient();
    for lamp in fragments.lights() {
        light += lamp.color * lamp.shadow * fragments.normal().dot(lamp.direction).max(0.0);
    }
    (fragments.color() * light).opaque()
}

/// A scene whose materials may name the shader `own`.
fn shaded(shader: impl Shader, fields: &str) -> Engine {
    let mut options = LoadOptions::default();
    options.shaders.register("own", shader);
    updated(&Scene::from_ron_with(&format!("Scene({fields})"), &options).unwrap_or_else(|error| panic!("{error}")))
}

/// A square of 2 m, with this shader, that fills a picture of 100 pixels.
fn square(shader: impl Shader, material: &str, steps: &str) -> Engine {
    let node = format!(r#"(transform: [{steps}], mesh: {SQUARE}, material: (shader: "own", {material}))"#);
    shaded(
        shader,
        &format!("background: (0, 0, 1), nodes: [{node}, {FLAT_CAMERA}]"),
    )
}

#[test]
fn lamberts_law_as_a_shader_gives_the_built_in_picture() {
    let fields = |material: &str| {
        format!(
            r#"ambient: (0.1, 0.1, 0.2), fog: (start: 4, end: 30), exposure: 1.2, tone_map: Neutral,
            materials: {{"m": ({material}, color: (0.9, 0.6, 0.3))}},
            nodes: [
                (mesh: Plane(size: (9, 9)), material: "m"),
                (transform: [Translate(0, 1, 0), Scale(1, 0.6, -1)], mesh: Sphere(radius: 1), material: "m"),
                (transform: [RotateY(30), RotateX(-50)], light: Directional(intensity: 0.5, shadows: true)),
                (transform: [Translate(-2, 2, 1)], light: Point(color: (0, 1, 0), intensity: 2)),
                (transform: [Translate(2, 3, 0), RotateX(-90)], light: Spot(intensity: 5, shadows: true)),
                (transform: [LookAt(eye: (0, 4, 6), target: (0, 0, 0))], camera: Perspective),
            ]"#
        )
    };
    for samples in [Samples::One, Samples::Four] {
        let own = draw(&mut shaded(matt, &fields(r#"shader: "own""#)), 200, samples);
        let built_in = draw(&mut scene(&fields("shading: Lambert")), 200, samples);
        let bytes = own.pixels().as_flattened().iter().zip(built_in.pixels().as_flattened());
        assert!(bytes.map(|(one, other)| one.abs_diff(*other)).max() <= Some(2));
        assert_eq!(own.depths(), built_in.depths());
    }
}

#[test]
fn a_shader_is_told_where_each_point_is_and_what_time_it_is() {
    // The middle of the pixel (74, 39) is at x = 0.49 and y = 0.21.
    let seen = |shader: fn(&Fragments) -> Vec3s| {
        let mut engine = square(
            move |fragments: &Fragments| shader(fragments).opaque(),
            "",
            "Translate(0.25, 0, 0.5)",
        );
        at_time(&mut engine, 0.3);
        pixel(&draw(&mut engine, 100, Samples::One), 74, 39)
    };
    assert_light(seen(|at| at.position()), [0.49, 0.21, 0.5]);
    assert_light(seen(|at| at.local_position()), [0.24, 0.21, 0.0]);
    assert_light(
        seen(|at| Vec3s::new(at.uv().x, at.uv().y, at.time())),
        [0.62, 0.395, 0.3],
    );
    assert_light(seen(|at| at.normal() * 0.5 + at.to_viewer() * 0.25), [0.0, 0.0, 0.75]);
    assert_light(
        seen(|at| Vec3s::new(at.metres_per_pixel(), at.uv_per_pixel(), 0.0)),
        [0.02, 0.01, 0.0],
    );
}

#[test]
fn a_shader_reads_a_texture_of_its_own_where_it_likes() {
    let texels = [[255, 0, 0, 255], [0, 255, 0, 255]];
    let map = Map::new(Texture::new(2, 1, &texels, Encoding::Srgb).unwrap());
    let mirrored = move |at: &Fragments| at.texture_at(&map, Vec2s::new(1.0 - at.uv().x, 0.5), 0.0);
    let frame = draw(&mut square(mirrored, "", ""), 102, Samples::One);
    assert_eq!([pixel(&frame, 76, 50), pixel(&frame, 25, 50)], texels);
}

#[test]
fn a_shaders_alpha_blends_with_what_is_behind() {
    let veil = |_: &Fragments| Vec3s::from(Vec3::X).with_alpha(0.25);
    let frame = draw(&mut square(veil, "alpha: Blend", ""), 100, Samples::Four);
    assert_light(pixel(&frame, 30, 30), [0.25, 0.0, 0.75]);
}

#[test]
fn a_colour_that_is_no_number_stays_in_its_own_pixels() {
    let broken = |at: &Fragments| {
        let value = at.position().x.less_than(0.0).select(f32::NAN, 0.5);
        Vec3s::new(value, value / 0.0, value).opaque()
    };
    let mut engine = square(broken, "", "");
    assert_light(pixel(&draw(&mut engine, 100, Samples::Four), 50, 50), [0.5, 1.0, 0.5]);
    engine.look_mut().bloom = Some(Bloom::default());
    let frame = draw(&mut engine, 100, Samples::Four);
    assert_eq!(pixel(&frame, 5, 50), [0, 0, 0, 255]);
    assert_eq!(pixel(&frame, 50, 50)[1], 255);
}

#[test]
fn a_shader_that_is_not_registered_is_refused_by_name_and_place() {
    let text = "Scene(\n    materials: {\"m\": (shader: \"matte\")},\n)";
    let refusal = Scene::from_ron(text).unwrap_err().to_string();
    assert_says(&refusal, &["scene.ron:2:", "`matte`", "registered none"]);

    let mut options = LoadOptions::default();
    options.shaders.register("matt", matt);
    let refusal = Scene::from_ron_with(text, &options).unwrap_err().to_string();
    assert_says(&refusal, &["scene.ron:2:", "did you mean `matt`"]);
}

#[test]
fn a_shader_that_has_no_triangle_to_colour_gets_a_warning() {
    let mut options = LoadOptions::default();
    options.shaders.register("matt", matt);
    let warnings = |mesh: &str| {
        let text = format!("Scene(nodes: [\n(mesh: {mesh}, material: (shader: \"matt\"))])");
        let scene = Scene::from_ron_with(&text, &options).unwrap();
        Vec::from_iter(scene.warnings().iter().map(ToString::to_string))
    };
    assert!(warnings("Sphere").is_empty());
    for shape in ["Lines", "Points"] {
        let said = warnings(&format!("{shape}(positions: [(0, 0, 0), (1, 0, 0)])"));
        assert_eq!(said.len(), 1);
        assert_says(&said[0], &["scene.ron:2:", "only triangles"]);
    }
}

#[test]
fn an_archive_that_was_sent_opens_once_it_is_given_its_shaders_again() {
    let mut options = LoadOptions::default();
    options
        .shaders
        .register("red", |_: &Fragments| Vec3s::from(Vec3::X).opaque());
    let text = format!(r#"Scene(nodes: [(mesh: {SQUARE}, material: (shader: "red")), {FLAT_CAMERA}])"#);
    let (archive, _) = Archive::load_bytes("scene.ron", text, &options).unwrap();
    let received = Archive::from_bytes(&archive.to_bytes()).unwrap();
    assert_says(&received.open().unwrap_err().to_string(), &["`red`", "registered none"]);

    let scene = received.with_shaders(options.shaders).open().unwrap();
    let frame = draw(&mut updated(&scene), 10, Samples::One);
    assert_eq!(pixel(&frame, 5, 5), [255, 0, 0, 255]);
}

#[test]
fn the_functions_of_floats_agree_with_the_standard_librarys() {
    #[track_caller]
    fn agree(ours: fn(Floats) -> Floats, exact: fn(f64) -> f64, [least, most]: [f32; 2]) {
        const RUNS: usize = 500;
        for run in 0..RUNS {
            let inputs = std::array::from_fn(|lane| {
                least + (most - least) * (run * LANES + lane) as f32 / (RUNS * LANES) as f32
            });
            for (input, found) in inputs.into_iter().zip(ours(Floats(inputs)).0) {
                let expected = exact(input.into());
                let error = (f64::from(found) - expected).abs() / expected.abs().max(1.0);
                assert!(error < 2e-5, "{input} gives {found}, not {expected}");
            }
        }
    }
    agree(Floats::sin, f64::sin, [-50.0, 50.0]);
    agree(Floats::cos, f64::cos, [-50.0, 50.0]);
    agree(Floats::exp, f64::exp, [-20.0, 20.0]);
    agree(Floats::log2, f64::log2, [1e-6, 300.0]);
    agree(Floats::floor, f64::floor, [-9.0, 9.0]);
    agree(Floats::fract, |value| value.rem_euclid(1.0), [-9.0, 9.0]);
    agree(|base| base.powf(2.4), |base| base.powf(2.4), [0.0, 4.0]);
}

#[test]
fn the_example_gives_the_committed_bytes_at_every_simd_level() {
    let mut engine = example::pond().unwrap();
    at_time(&mut engine, 1.5);
    for level in [SimdLevel::Auto, SimdLevel::Avx2, SimdLevel::Baseline] {
        engine.settings_mut().simd = level;
        let frame = draw(&mut engine, 187, Samples::Four);
        let hash = format!("{:016x}", fnv_1a(frame.pixels().as_flattened()));
        let left = || crate::frames::leave_picture("pond", level, frame.width(), frame.pixels());
        assert!(
            hash == "1f7f990004bb07d6",
            "the hash is {hash}; see {}",
            left().display()
        );
    }
}
