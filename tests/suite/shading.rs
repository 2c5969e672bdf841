//! Colours against the formulas of the scene format.

use std::f64::consts::PI;

use armillary::glam::{DVec3, dvec3};
use armillary::render::Samples;
use armillary::{Engine, Framebuffer};

use crate::support::*;

const OVERHEAD: &str = "(light: Directional())";

fn square(folder: &Folder, top: &str, material: &str, lights: &str) -> Engine {
    let nodes = format!("(mesh: \"square\", material: \"it\"), {FLAT_CAMERA}, {lights}");
    folder.open(
        "square.ron",
        format!("Scene({top} meshes: {{\"square\": {SQUARE}}}, materials: {{\"it\": ({material})}}, nodes: [{nodes}])"),
    )
}

fn painted(folder: &Folder, material: &str, side: u32) -> Framebuffer {
    draw(
        &mut square(folder, "ambient: (0, 0, 0),", material, OVERHEAD),
        side,
        Samples::One,
    )
}

fn middle(top: &str, material: &str, lights: &str) -> [u8; 4] {
    pixel(
        &draw(&mut square(&Folder::new(), top, material, lights), 9, Samples::Four),
        4,
        4,
    )
}

/// glTF 2.0, appendix B, with the normal and the viewer along +Z.
pub fn brdf(base: f64, metallic: f64, roughness: f64, light: DVec3) -> f64 {
    let half = (light + DVec3::Z).normalize();
    let alpha_squared = roughness.powi(4);
    let distribution = alpha_squared / (PI * (half.z * half.z * (alpha_squared - 1.0) + 1.0).powi(2));
    let visibility = 1.0 / ((light.z + (alpha_squared + (1.0 - alpha_squared) * light.z * light.z).sqrt()) * 2.0);
    let head_on = 0.04 + (base - 0.04) * metallic;
    let fresnel = head_on + (1.0 - head_on) * (1.0 - half.z).powi(5);
    (1.0 - fresnel) * base * (1.0 - metallic) / PI + fresnel * distribution * visibility
}

#[test]
fn every_srgb_level_comes_back_unchanged() {
    let folder = Folder::new();
    let levels = (0..=255)
        .map(|level: u8| [level, 255 - level, level / 2, 255])
        .collect::<Vec<_>>();
    folder.write_png("levels.png", 16, &levels);
    assert_eq!(
        painted(&folder, r#"shading: Unlit, texture: "levels.png""#, 16).pixels(),
        levels
    );
    assert_eq!(
        middle("", r##"shading: Unlit, color: "#0180fe""##, ""),
        [1, 128, 254, 255]
    );
}

#[test]
fn lambert_sums_ambient_and_each_light() {
    let lights = "(transform: [RotateX(60)], light: Directional(color: (1, 0.5, 0), intensity: 0.8)), \
        (transform: [Translate(0, 3, 4)], light: Point(intensity: 5)), (transform: [RotateX(180)], light: Directional())";
    let found = middle(
        "ambient: (0.1, 0.1, 0.2),",
        "shading: Lambert, color: (1, 0.5, 0.5)",
        lights,
    );
    assert_light(found, [0.1 + 0.4 + 0.16, 0.5 * (0.1 + 0.2 + 0.16), 0.5 * (0.2 + 0.16)]);
}

#[test]
fn pbr_is_the_brdf_of_the_gltf_specification() {
    for (metallic, roughness, degrees) in [(0.0, 0.5, 0.0), (1.0, 0.3, 25.0), (0.4, 0.9, 70.0), (0.0, 0.15, 4.0f64)] {
        let lamp = format!("(transform: [RotateY({degrees})], light: Directional(intensity: 0.3))");
        let found = middle(
            "ambient: (0.05, 0.05, 0.05),",
            &format!("color: (0.8, 0.4, 0.1), metallic: {metallic}, roughness: {roughness}"),
            &lamp,
        );
        let light = dvec3(degrees.to_radians().sin(), 0.0, degrees.to_radians().cos());
        assert_light(
            found,
            [0.8, 0.4, 0.1].map(|base| base * 0.05 + PI * brdf(base, metallic, roughness, light) * 0.3 * light.z),
        );
    }
}

#[test]
fn a_spot_ends_at_its_cone_and_a_light_at_its_range() {
    let lit = |light: &str| {
        draw(
            &mut square(
                &Folder::new(),
                "ambient: (0, 0, 0),",
                "shading: Lambert",
                &format!("(transform: [Translate(0, 0, 1)], light: {light})"),
            ),
            21,
            Samples::One,
        )
    };
    let spot = lit("Spot(intensity: 0.5, inner: 10, outer: 30)");
    assert_light(pixel(&spot, 10, 10), [0.5; 3]);
    assert_light(pixel(&spot, 17, 10), [0.0; 3]);
    assert_light(
        pixel(&lit("Point(intensity: 0.5, range: 2)"), 10, 10),
        [0.5 * (1.0 - 1.0 / 16.0); 3],
    );
}

#[test]
fn textures_filter_in_linear_light_and_wrap_as_asked() {
    let folder = Folder::new();
    folder.write_png("pair.png", 2, &[[0, 0, 0, 255], [255; 4]]);
    let row = |options: &str| {
        let frame = painted(
            &folder,
            &format!("shading: Unlit, texture: (file: \"pair.png\", scale: (2, 1), {options})"),
            8,
        );
        (0..8).map(move |x| pixel(&frame, x, 3))
    };
    for (options, expected) in [
        ("", [0.25, 0.25, 0.75, 0.75, 0.25, 0.25, 0.75, 0.75]),
        ("wrap: Clamp", [0.0, 0.25, 0.75, 1.0, 1.0, 1.0, 1.0, 1.0]),
        ("wrap: Mirror", [0.0, 0.25, 0.75, 1.0, 1.0, 0.75, 0.25, 0.0]),
        (
            "nearest: true, offset: (0.5, 0)",
            [1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0],
        ),
    ] {
        for (found, level) in row(options).zip(expected) {
            assert_light(found, [level; 3]);
        }
    }
}

#[test]
fn a_distant_checker_is_its_mean() {
    let folder = Folder::new();
    let checker: Vec<[u8; 4]> = (0..64 * 64)
        .map(|index| {
            if (index + index / 64) % 2 == 0 {
                [255; 4]
            } else {
                [0, 0, 0, 255]
            }
        })
        .collect();
    folder.write_png("checker.png", 64, &checker);
    for found in painted(&folder, r#"shading: Unlit, texture: "checker.png""#, 11)
        .pixels()
        .iter()
    {
        assert_light(*found, [0.5; 3]);
    }
}

#[test]
fn interpolation_is_correct_in_perspective() {
    let mut engine = scene(
        r#"meshes: {"ramp": Triangles(positions: [(-9, -1, -1), (9, -1, -1), (9, -1, -11), (-9, -1, -11)], indices: [(0, 1, 2), (0, 2, 3)],
            colors: [(0, 0, 0), (0, 0, 0), (1, 1, 1), (1, 1, 1)])},
        materials: {"plain": (shading: Unlit)}, nodes: [(mesh: "ramp", material: "plain"), (camera: Perspective(fov_y: 90))]"#,
    );
    let frame = draw(&mut engine, 100, Samples::One);
    for row in [56, 62, 74, 90] {
        assert_light(
            pixel(&frame, 50, row),
            [(50.0 / (f64::from(row) + 0.5 - 50.0) - 1.0) / 10.0; 3],
        );
    }
}

#[test]
fn each_map_changes_its_own_term() {
    let folder = Folder::new();
    for (name, texel) in [
        ("tilt", [204, 128, 230, 255]),
        ("finish", [0, 102, 255, 255]),
        ("dim", [51, 0, 0, 255]),
        ("glow", [188, 0, 255, 255]),
    ] {
        folder.write_png(&format!("{name}.png"), 1, &[texel]);
    }
    let centre = |top, material, lights| {
        pixel(
            &draw(&mut square(&folder, top, material, lights), 9, Samples::One),
            4,
            4,
        )
    };
    let dark = "ambient: (0, 0, 0),";
    let slanted = "(transform: [RotateY(60)], light: Directional(intensity: 0.5))";
    // The map's normal is (0.6, 0, 0.8), and the light comes from (sin 60°, 0, cos 60°).
    assert_light(
        centre(dark, r#"shading: Lambert, normal_map: "tilt.png""#, slanted),
        [0.5 * (0.6 * 0.866 + 0.4); 3],
    );
    let metal = PI * brdf(1.0, 1.0, 0.4, dvec3(0.866_025, 0.0, 0.5)) * 0.25;
    assert_light(
        centre(
            dark,
            r#"metallic: 1, roughness: 1, metallic_roughness_map: "finish.png""#,
            slanted,
        ),
        [metal; 3],
    );
    assert_light(
        centre(
            "ambient: (0.5, 0.5, 0.5),",
            r#"shading: Lambert, occlusion_map: "dim.png", occlusion_strength: 0.5"#,
            slanted,
        ),
        [0.3 + 0.25; 3],
    );
    assert_light(
        centre(
            dark,
            r#"color: (0, 0, 0), shading: Lambert, emissive_map: "glow.png", emissive_strength: 0.5"#,
            slanted,
        ),
        [0.2514, 0.0, 0.5],
    );
}

#[test]
fn exposure_and_the_neutral_tone_map() {
    assert_light(
        middle(
            "ambient: (0.1, 0.2, 0.3), exposure: 2,",
            "shading: Lambert",
            "(light: Directional(intensity: 0))",
        ),
        [0.2, 0.4, 0.6],
    );
    let mapped = |ambient| {
        middle(
            &format!("ambient: {ambient}, tone_map: Neutral,"),
            "shading: Lambert",
            "(light: Directional(intensity: 0))",
        )
    };
    assert_light(mapped("(0.2, 0.4, 0.6)"), [0.16, 0.36, 0.56]);
    // Khronos's curve takes a grey of 2.04 to 1 - 0.24² / (2 + 0.24 - 0.76).
    assert_light(mapped("(2.04, 2.04, 2.04)"), [0.961; 3]);
}

#[test]
fn an_environment_lights_matt_and_metal_only_when_asked() {
    let unlit = "(light: Directional(intensity: 0))";
    let sky = "ambient: (0, 0, 0), environment: (zenith: (0.4, 0.4, 0.4), horizon: (0.4, 0.4, 0.4), ground: (0.4, 0.4, 0.4)),";
    assert_light(
        middle(sky, "shading: Lambert, color: (1, 0.5, 0)", unlit),
        [0.4, 0.2, 0.0],
    );
    assert_light(
        middle(sky, "metallic: 1, roughness: 0, color: (1, 0.5, 0)", unlit),
        [0.4, 0.2, 0.0],
    );
    assert_light(
        middle("ambient: (0, 0, 0),", "metallic: 1, roughness: 0", unlit),
        [0.0; 3],
    );
}
