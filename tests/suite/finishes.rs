//! Glass, varnish and cloth. The expected light is worked out here in f64, as each extension's specification writes it.

use std::f64::consts::PI;

use armillary::glam::{DVec3, dvec3};
use armillary::render::Samples;
use armillary::scene::LoadOptions;
use armillary::{Engine, Framebuffer, Scene};
use serde_json::json;

use crate::gltf::Gltf;
use crate::support::*;

const BASE: DVec3 = dvec3(0.6, 0.3, 0.1);
/// The degrees by which a surface, and the lamp, are turned from the viewer.
const ANGLES: [(f64, f64); 5] = [(0.0, 0.0), (0.0, 25.0), (30.0, 55.0), (60.0, 10.0), (75.0, 130.0)];

/// The normal, the way to the lamp, the way to the viewer, and the half vector.
struct Rays {
    n: DVec3,
    l: DVec3,
    v: DVec3,
    h: DVec3,
}

impl Rays {
    fn new(tilt: f64, lamp: f64) -> Self {
        let turned = |degrees: f64| dvec3(degrees.to_radians().sin(), 0.0, degrees.to_radians().cos());
        Self {
            n: turned(tilt),
            l: turned(lamp),
            v: DVec3::Z,
            h: (turned(lamp) + DVec3::Z).normalize(),
        }
    }

    /// glTF 2.0, appendix B.
    fn specular_brdf(&self, roughness: f64) -> f64 {
        let alpha_squared = roughness.powi(4);
        let distribution = alpha_squared / (PI * (self.n.dot(self.h).powi(2) * (alpha_squared - 1.0) + 1.0).powi(2));
        let smith = |cosine: f64| cosine.abs() + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt();
        distribution / (smith(self.n.dot(self.l)) * smith(self.n.dot(self.v)))
    }

    /// The `fresnel_mix` of `KHR_materials_specular`.
    fn dielectric(&self, f0_color: DVec3, ior: f64, weight: f64, base: DVec3) -> DVec3 {
        let f0 = (((1.0 - ior) / (1.0 + ior)).powi(2) * f0_color).min(DVec3::ONE);
        let fresnel = f0 + (1.0 - f0) * (1.0 - self.v.dot(self.h).abs()).powi(5);
        (1.0 - weight * fresnel.max_element()) * base + weight * fresnel * self.specular_brdf(0.5)
    }

    fn plain(&self) -> DVec3 {
        self.dielectric(DVec3::ONE, 1.5, 1.0, BASE / PI)
    }

    fn sheen_brdf(&self, roughness: f64) -> f64 {
        let alpha = roughness * roughness;
        let distribution =
            (2.0 + 1.0 / alpha) * (1.0 - self.n.dot(self.h).powi(2)).max(0.0).powf(0.5 / alpha) / (2.0 * PI);
        let mix = |from: f64, to: f64| from + (to - from) * (1.0 - alpha).powi(2);
        let curve = |x: f64| {
            mix(21.5473, 25.3245) / (1.0 + mix(3.82987, 3.32435) * x.powf(mix(0.19823, 0.16801)))
                + mix(-1.97760, -1.27393) * x
                + mix(-4.32054, -4.85967)
        };
        let lambda = |cosine: f64| match cosine {
            ..0.5 => curve(cosine).exp(),
            _ => (2.0 * curve(0.5) - curve((1.0 - cosine).max(0.0))).exp(),
        };
        let [to_lamp, to_viewer] = [self.l, self.v].map(|way| self.n.dot(way));
        distribution / ((1.0 + lambda(to_viewer) + lambda(to_lamp)) * 4.0 * to_viewer * to_lamp)
    }

    /// The sheen's BRDF times the cosine, over directions that are spread evenly on Fibonacci's spiral.
    fn sheen_albedo(&self, roughness: f64) -> f64 {
        const COUNT: u32 = 40_000;
        let shed = |index: u32| {
            let z = 1.0 - 2.0 * (f64::from(index) + 0.5) / f64::from(COUNT);
            let (sine, cosine) = (f64::from(index) * PI * (3.0 - 5f64.sqrt())).sin_cos();
            let l = dvec3(cosine, sine, 0.0) * (1.0 - z * z).sqrt() + DVec3::Z * z;
            let h = (l + self.v).normalize();
            match self.n.dot(l) {
                ..=0.0 => 0.0,
                lit => Self { l, h, ..*self }.sheen_brdf(roughness) * lit,
            }
        };
        (0..COUNT).map(shed).sum::<f64>() * 4.0 * PI / f64::from(COUNT)
    }
}

/// The middle of a turned square against black, under one lamp.
fn lit(fields: &str, tilt: f64, lamp: f64) -> [u8; 4] {
    let mut engine = scene(&format!(
        "background: (0, 0, 0), ambient: (0, 0, 0), nodes: [{FLAT_CAMERA}, (transform: [RotateY({lamp})], light: Directional),
        (transform: [RotateY({tilt})], mesh: {SQUARE}, material: (color: (0.6, 0.3, 0.1), {fields}))]"
    ));
    pixel(&draw(&mut engine, 33, Samples::One), 16, 16)
}

#[track_caller]
fn assert_brdf(fields: &str, brdf: impl Fn(&Rays) -> DVec3) {
    for (tilt, lamp) in ANGLES {
        let rays = Rays::new(tilt, lamp);
        assert_light(lit(fields, tilt, lamp), (brdf(&rays) * PI * rays.n.dot(rays.l)).into());
    }
}

#[test]
fn the_index_of_refraction_and_the_specular_values_set_the_fresnel_term() {
    assert_brdf("ior: 2.42", |rays| rays.dielectric(DVec3::ONE, 2.42, 1.0, BASE / PI));
    assert_brdf("ior: 0", |rays| DVec3::splat(rays.specular_brdf(0.5)));
    assert_brdf("specular_strength: 0", |_| BASE / PI);
    assert_brdf("ior: 2, specular_strength: 0.6, specular_color: (0.2, 1, 20)", |rays| {
        rays.dielectric(dvec3(0.2, 1.0, 20.0), 2.0, 0.6, BASE / PI)
    });
    assert_brdf("ior: 2, metallic: 0.7", |rays| {
        let metal = rays.specular_brdf(0.5) * (BASE + (1.0 - BASE) * (1.0 - rays.v.dot(rays.h)).powi(5));
        rays.dielectric(DVec3::ONE, 2.0, 1.0, BASE / PI).lerp(metal, 0.7)
    });
}

#[test]
fn a_clearcoat_lies_over_the_base_and_its_emission() {
    let share = |rays: &Rays| 0.8 * (0.04 + 0.96 * (1.0 - rays.n.dot(rays.v)).powi(5));
    assert_brdf("clearcoat: 0.8, clearcoat_roughness: 0.35", |rays| {
        rays.plain().lerp(DVec3::splat(rays.specular_brdf(0.35)), share(rays))
    });
    let left = 0.5 * (1.0 - share(&Rays::new(75.0, 0.0)));
    assert_light(lit("clearcoat: 0.8, emissive: (0.5, 0.5, 0.5)", 75.0, -90.0), [left; 3]);
}

#[test]
fn sheen_follows_charlie_and_takes_its_albedo_from_the_base() {
    let color = dvec3(0.2, 0.5, 0.9);
    for roughness in [0.4, 0.9] {
        assert_brdf(
            &format!("sheen_color: (0.2, 0.5, 0.9), sheen_roughness: {roughness}"),
            |rays| color * rays.sheen_brdf(roughness) + rays.plain() * (1.0 - 0.9 * rays.sheen_albedo(roughness)),
        );
    }
}

#[test]
fn a_lamp_behind_thin_glass_shines_through_it() {
    let mirrored = Rays::new(0.0, 20.0);
    let fresnel = 0.04 + 0.96 * (1.0 - mirrored.v.dot(mirrored.h)).powi(5);
    let btdf = BASE * mirrored.specular_brdf(0.7) * 0.5 * (1.0 - fresnel);
    let expected = btdf * PI * mirrored.n.dot(mirrored.l);
    assert_light(lit("transmission: 0.5, roughness: 0.7", 0.0, 160.0), expected.into());
}

/// Glass before a wall that is black left of x = 0, and white right of it. No light falls on the glass.
fn before_an_edge(steps: &str, fields: &str) -> Framebuffer {
    let mut engine = scene(&format!(
        "background: (0, 0, 0), ambient: (0, 0, 0), nodes: [{FLAT_CAMERA}, (light: Directional(intensity: 0)),
        (transform: [Translate(4, 0, -3), Scale(4)], mesh: {SQUARE}, material: (shading: Unlit)),
        (name: \"glass\", transform: [{steps}], mesh: {SQUARE}, material: (transmission: 1, {fields}))]"
    ));
    draw(&mut engine, 200, Samples::Four)
}

#[test]
fn glass_passes_what_fresnel_its_tint_and_beers_law_leave() {
    let thin = before_an_edge("", "color: (1, 0.5, 0.25), roughness: 0");
    assert_light(pixel(&thin, 100, 100), [0.96, 0.48, 0.24]);
    assert_light(pixel(&thin, 99, 100), [0.0; 3]);
    assert!(
        (thin.depths()[100 * 200 + 150] - 5.0).abs() < 1e-5,
        "it is a surface, to a sensor"
    );

    // A thickness is in the mesh's units, and an attenuation distance in metres.
    let fields = "roughness: 0, ior: 2, thickness: 0.3, attenuation_color: (0.8, 0.5, 0), attenuation_distance: 0.2";
    let thick = before_an_edge("Scale(2)", fields);
    assert_light(
        pixel(&thick, 150, 100),
        [0.8, 0.5, 0.0].map(|left: f64| left.powi(3) * 8.0 / 9.0),
    );
    assert_light(pixel(&before_an_edge("", "metallic: 1"), 150, 100), [0.0; 3]);
}

#[test]
fn a_volume_bends_light_by_snells_law() {
    let edge = |fields: &str| {
        let frame = before_an_edge("RotateY(50)", fields);
        let column = (60..140).find(|x| pixel(&frame, *x, 100)[0] > 180).unwrap();
        f64::from(column) / 100.0 - 1.0
    };
    assert_eq!(edge("roughness: 0, ior: 2"), 0.0, "a thin wall bends nothing");
    for ior in [1.0, 1.33, 2.42] {
        let incident = 50f64.to_radians();
        let shift = 0.5 * (incident - (incident.sin() / ior).asin()).sin();
        let found = edge(&format!("roughness: 0, thickness: 0.5, ior: {ior}"));
        assert!(
            (found - shift).abs() <= 0.011,
            "{found} is not {shift}, at an index of {ior}"
        );
    }
}

#[test]
fn rough_glass_blurs_what_is_behind_it() {
    let blurred_columns = |fields: &str| {
        let frame = before_an_edge("", fields);
        (0..200)
            .filter(|x| (30..240).contains(&pixel(&frame, *x, 100)[0]))
            .count()
    };
    let widths = ["roughness: 0", "roughness: 0.25", "roughness: 0.5"].map(blurred_columns);
    assert!(
        widths[0] == 0 && widths[1] > 3 && widths[2] > 3 * widths[1],
        "{widths:?}"
    );
    assert_eq!(blurred_columns("roughness: 0.5, ior: 1"), 0);
}

/// Each value of glTF, and each map by its own channel, must give what the same value does in RON.
#[test]
fn gltf_gives_each_extension_its_factors_and_channels() {
    let map = json!({"index": 0});
    // The texel is (51, 102, 153, 204): 0.2, 0.4, 0.6 and 0.8 as data, and 0.0331, 0.1329 and 0.3185 as a colour.
    let cases = [
        (json!({"KHR_materials_ior": {"ior": 3}}), "ior: 3"),
        (
            json!({"KHR_materials_specular": {"specularFactor": 0.5, "specularTexture": map, "specularColorFactor": [20, 20, 20], "specularColorTexture": map}}),
            "specular_strength: 0.4, specular_color: (0.662, 2.658, 6.37)",
        ),
        (
            json!({"KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatTexture": map, "clearcoatRoughnessFactor": 0.9, "clearcoatRoughnessTexture": map}}),
            "clearcoat: 0.2, clearcoat_roughness: 0.36",
        ),
        (
            json!({"KHR_materials_sheen": {"sheenColorFactor": [1, 1, 1], "sheenColorTexture": map, "sheenRoughnessFactor": 0.75, "sheenRoughnessTexture": map}}),
            "sheen_color: (0.0331, 0.1329, 0.3185), sheen_roughness: 0.6",
        ),
        (
            json!({
                "KHR_materials_transmission": {"transmissionFactor": 1, "transmissionTexture": map},
                "KHR_materials_volume": {"thicknessFactor": 0.5, "thicknessTexture": map, "attenuationColor": [0.9, 0.5, 0.2], "attenuationDistance": 0.3},
            }),
            "transmission: 0.2, thickness: 0.2, attenuation_color: (0.9, 0.5, 0.2), attenuation_distance: 0.3",
        ),
    ];
    let folder = Folder::new();
    let drawn = |node: &str| {
        let text = format!(
            "Scene(background: (1, 1, 1), ambient: (0, 0, 0), nodes: [{FLAT_CAMERA},
            (transform: [RotateY(110)], light: Directional(intensity: 0.6)), (transform: [RotateY(60)], {node})])"
        );
        pixel(&draw(&mut folder.open("scene.ron", text), 33, Samples::One), 16, 16)
    };
    let in_ron = |fields: &str| drawn(&format!("mesh: {SQUARE}, material: (color: (0.2, 0.2, 0.2), {fields})"));
    for (extensions, fields) in cases {
        let mut gltf = Gltf::square();
        crate::gltf_extensions::texture(&mut gltf, [51, 102, 153, 204]);
        let core = json!({"baseColorFactor": [0.2, 0.2, 0.2, 1], "metallicFactor": 0, "roughnessFactor": 0.5});
        gltf.root["extensionsUsed"] = extensions.as_object().unwrap().keys().cloned().collect();
        gltf.root["materials"][0] = json!({"pbrMetallicRoughness": core, "extensions": extensions});
        let file = folder.write("it.gltf", gltf.text());
        assert_eq!(Scene::load(file).unwrap().warnings(), &[]);
        let found = drawn("model: \"it.gltf\"");
        let differs = |other: [u8; 4]| found.iter().zip(other).any(|(one, other)| one.abs_diff(other) > 1);
        assert!(
            !differs(in_ron(fields)),
            "{found:?} is not {:?}, for {fields}",
            in_ron(fields)
        );
        assert!(differs(in_ron("")), "{fields} changes nothing");
    }
}

#[test]
fn a_clearcoat_has_normals_of_its_own() {
    let folder = Folder::new();
    // This leans 30° to the right, and so mirrors a lamp at 60°.
    folder.write_png("lean.png", 1, &[[191, 128, 238, 255]]);
    let highlight = |map: &str| {
        let text = format!(
            "Scene(ambient: (0, 0, 0), nodes: [{FLAT_CAMERA}, (transform: [RotateY(60)], light: Directional), (mesh: {SQUARE},
            material: (color: (0, 0, 0), specular_strength: 0, clearcoat: 1, clearcoat_roughness: 0.2, {map}: \"lean.png\"))])"
        );
        pixel(&draw(&mut folder.open("scene.ron", text), 9, Samples::One), 4, 4)[0]
    };
    assert!(highlight("clearcoat_normal_map") == 255 && highlight("normal_map") < 10);
}

#[test]
fn a_variant_is_chosen_by_name() {
    let mut gltf = Gltf::square();
    let unlit = |color: [u8; 4]| json!({"pbrMetallicRoughness": {"baseColorFactor": color}, "extensions": {"KHR_materials_unlit": {}}});
    gltf.root["materials"] = json!([unlit([1, 0, 0, 1]), unlit([0, 1, 0, 1])]);
    gltf.root["extensions"] = json!({"KHR_materials_variants": {"variants": [{"name": "Unmapped"}, {"name": "Lime"}]}});
    gltf.primitive()["extensions"] =
        json!({"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [1]}]}});
    let folder = Folder::new();
    let file = folder.write("it.gltf", gltf.text());
    for (variant, color) in [(None, [255, 0]), (Some("Unmapped"), [255, 0]), (Some("Lime"), [0, 255])] {
        let mut options = LoadOptions::default();
        options.variant = variant.map(str::to_owned);
        let mut engine = Engine::from_scene(&Scene::load_with(&file, &options).unwrap());
        assert_eq!(pixel(&draw(&mut engine, 4, Samples::One), 2, 2)[..2], color);
    }
    let mut placed = folder.open("scene.ron", r#"Scene(nodes: [(model: "it.gltf", variant: "lime")])"#);
    assert_eq!(pixel(&draw(&mut placed, 4, Samples::One), 2, 2), [0, 255, 0, 255]);
    assert_says(
        &folder.exits(1, "check it.gltf --variant Lima").1,
        &["it.gltf", "variant `Lima`", "Lime"],
    );
}

#[test]
fn other_extensions_and_impossible_values_are_named() {
    let folder = Folder::new();
    let mut gltf = Gltf::square();
    gltf.root["extensionsUsed"] = json!(["KHR_materials_iridescence"]);
    folder.warns("it.gltf", gltf.text(), &["KHR_materials_iridescence"]);
    gltf.root["materials"][0] = json!({"extensions": {"KHR_materials_ior": {"ior": 0.5}}});
    folder.spares("it.gltf", gltf.text(), &["materials[0]", "ior, 0.5"]);
    let with = |fields: &str| format!("Scene(nodes: [(mesh: Box, material: ({fields}))])");
    folder.refuses("scene.ron", with("ior: 0.5"), &["`ior` is at least 1"]);
    folder.refuses(
        "scene.ron",
        with("shading: Lambert, transmission: 1"),
        &["shading: Pbr"],
    );
}
