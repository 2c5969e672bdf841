//! glTF's extensions, and the finer points of its core.

use armillary::glam::{Vec3, vec3};
use armillary::render::Samples;
use armillary::{Engine, Scene};
use serde_json::{Value, json};

use crate::gltf::{Gltf, skinned};
use crate::meshes::{extent, parts};
use crate::support::*;

/// `tests/fixtures/compressed/make.mjs` says what these hold, and writes them with the reference encoders.
const COMPRESSED: [&str; 9] = [
    "draco-edgebreaker",
    "draco-sequential",
    "meshopt",
    "meshopt-filters",
    "meshopt-khronos",
    "webp-lossless",
    "webp-lossy",
    "ktx2-etc1s",
    "ktx2-uastc",
];

fn compressed(name: &str) -> Vec<u8> {
    std::fs::read(project_file(&format!("tests/fixtures/compressed/{name}.glb"))).unwrap()
}

/// Gives the square a texture of one colour, and returns its use.
pub fn texture(gltf: &mut Gltf, color: [u8; 4]) -> Value {
    gltf.primitive()["attributes"]["TEXCOORD_0"] = gltf.floats("VEC2", &[0.5; 8]);
    let view = gltf.view(&png(1, &[color]));
    gltf.root["images"] = json!([{"bufferView": view}]);
    gltf.root["textures"] = json!([{"source": 0}]);
    json!({"index": 0})
}

#[test]
fn each_compressed_file_gives_the_dome_that_it_was_made_from() {
    let folder = Folder::new();
    let drawn = |name: &str, seconds: f64| {
        let scene = Scene::load(folder.write("dome.glb", compressed(name))).unwrap();
        assert_eq!((scene.triangle_count(), scene.warnings()), (128, &[][..]), "{name}");
        let mut engine = Engine::from_scene(&scene);
        engine.set_time(seconds);
        draw(&mut engine, 64, Samples::One)
    };
    for name in COMPRESSED {
        let frame = drawn(name, 0.0);
        for (place, (depth, normal)) in frame.depths().iter().zip(frame.normals()).enumerate() {
            let x = ((place % 64) as f32 + 0.5) / 32.0 - 1.0;
            let y = 1.0 - ((place / 64) as f32 + 0.5) / 32.0;
            let expected_normal = vec3(x * (1.0 - y * y), y * (1.0 - x * x), 1.0).normalize();
            // The tolerances are those of its eight flat cells a side.
            assert!(
                (5.0 - depth - (1.0 - x * x) * (1.0 - y * y) / 2.0).abs() < 0.03,
                "{name} at {x}, {y}"
            );
            assert!(Vec3::from(normal).dot(expected_normal) > 0.995, "{name} at {x}, {y}");
        }
        for seconds in [0.0, 0.5] {
            let [ours, plain] = [name, "plain"].map(|name| drawn(name, seconds));
            // Lossy codecs blur the lines between the texture's quarters.
            let allowed = if name == "webp-lossy" || name == "ktx2-etc1s" {
                0.3
            } else {
                0.02
            };
            assert!(
                share_off(ours.pixels(), plain.pixels()) < allowed,
                "{name} at {seconds} s"
            );
        }
    }
}

#[test]
fn a_damaged_stream_is_a_flaw_and_never_a_panic() {
    let folder = Folder::new();
    for name in COMPRESSED {
        let whole = compressed(name);
        let start = whole.windows(4).position(|bytes| bytes == b"BIN\0").unwrap() + 4;
        let mut noticed = 0;
        for place in (start..whole.len()).step_by(23) {
            let mut damaged = whole.clone();
            damaged[place..(place + 23).min(whole.len())].fill(0xfe);
            let loaded = Scene::load(folder.write("dome.glb", damaged));
            noticed += usize::from(loaded.map_or(true, |scene| !scene.warnings().is_empty()));
        }
        assert!(noticed > 0, "{name}");
    }
}

#[test]
fn instances_are_placed_within_their_node() {
    let mut gltf = Gltf::square();
    let quarter = 0.5f32.sqrt();
    let attributes = json!({
        "TRANSLATION": gltf.floats("VEC3", &[0.0, 0.0, 0.0, 5.0, 0.0, 0.0]),
        "ROTATION": gltf.floats("VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, quarter, quarter]),
        "SCALE": gltf.floats("VEC3", &[1.0, 1.0, 1.0, 3.0, 1.0, 1.0]),
    });
    gltf.root["nodes"][0] = json!({"name": "it", "mesh": 0, "scale": [2, 1, 1], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}});
    let engine = gltf.open();
    assert_near(extent(&engine, "it", 0).1, (2.0, 1.0, 0.0), 1e-6);
    assert_near(extent(&engine, "it", 1).1, (12.0, 3.0, 0.0), 1e-6);
}

#[test]
fn specular_glossiness_becomes_the_material_that_reflects_as_much() {
    // A base colour c with metalness m has the specular colour 0.04 (1 - m) + c m, and scatters 0.96 c (1 - m).
    for (grey, metalness) in [(0.5f32, 0.0f32), (0.8, 1.0), (0.6, 0.5)] {
        let specular = 0.04 * (1.0 - metalness) + grey * metalness;
        let diffuse = 0.96 * grey * (1.0 - metalness) / (1.0 - specular);
        let older = json!({"diffuseFactor": [diffuse, diffuse, diffuse, 1], "specularFactor": [specular, specular, specular], "glossinessFactor": 0.25});
        let mut gltf = Gltf::square();
        gltf.root["materials"][0] = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": older}});
        let engine = gltf.open();
        let material = &parts(&engine, "it")[0].material;
        assert!(
            material.color.rgb().abs_diff_eq(Vec3::splat(grey), 1e-3),
            "{material:?}"
        );
        assert!(
            (material.metallic - metalness).abs() < 1e-3 && material.roughness == 0.75,
            "{material:?}"
        );
    }
    let mut gltf = Gltf::square();
    let older = json!({"diffuseTexture": texture(&mut gltf, [0, 255, 0, 255]), "diffuseFactor": [1, 0.5, 1, 1], "specularFactor": [0.04, 0.04, 0.04]});
    gltf.root["materials"][0]["extensions"]["KHR_materials_pbrSpecularGlossiness"] = older;
    assert_light(pixel(&gltf.drawn(4), 2, 2), [0.0, 0.5, 0.0]);
}

#[test]
fn glass_is_clear_only_where_its_maps_say_so() {
    let is_solid = |transmitted: Option<u8>, metal: Option<u8>| {
        let mut gltf = Gltf::square();
        let used = texture(&mut gltf, [transmitted.unwrap_or(0), 0, metal.unwrap_or(0), 255]);
        gltf.root["materials"][0] = json!({
            "pbrMetallicRoughness": {"metallicFactor": u8::from(metal.is_some()), "metallicRoughnessTexture": metal.and(Some(&used))},
            "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1, "transmissionTexture": transmitted.and(Some(&used))}},
        });
        let glass = pixel(&gltf.drawn(4), 1, 1);
        gltf.root["materials"][0]["extensions"] = json!({});
        glass[0].abs_diff(pixel(&gltf.drawn(4), 1, 1)[0]) <= 1
    };
    assert!(is_solid(Some(0), None) && is_solid(None, Some(255)));
    assert!(!is_solid(Some(255), None) && !is_solid(None, Some(0)) && !is_solid(None, None));
}

#[test]
fn normals_follow_morphs_and_skins_and_not_the_skinned_node() {
    let expected = vec3(1.0, 0.0, 1.0).normalize();
    let assert_tilted = |gltf: &Gltf| {
        let normal = Vec3::from(gltf.drawn(8).normals()[4 * 8 + 4]);
        assert!(normal.abs_diff_eq(expected, 1e-4), "{normal}");
    };
    let mut morphed = Gltf::square();
    morphed.primitive()["targets"] =
        json!([{"POSITION": morphed.floats("VEC3", &[0.0, 0.0, 1.0, 0.0, 0.0, -1.0, 0.0, 0.0, -1.0, 0.0, 0.0, 1.0])}]);
    morphed.root["meshes"][0]["weights"] = json!([1]);
    assert_tilted(&morphed);
    for scale in [[1, 1, 3], [-2, 1, 1]] {
        let mut gltf = skinned();
        gltf.primitive()["attributes"]["NORMAL"] = gltf.floats("VEC3", &expected.to_array().repeat(4));
        gltf.root["nodes"][0]["scale"] = json!(scale);
        assert_tilted(&gltf);
    }
}

#[test]
fn a_camera_ignores_the_scale_above_it() {
    let mut gltf = Gltf::square();
    let unscaled = gltf.drawn(8);
    gltf.root["nodes"][1]["scale"] = json!([3, 0.5, 0.01]);
    let scaled = gltf.drawn(8);
    assert_eq!(
        (scaled.depths(), scaled.pixels()),
        (unscaled.depths(), unscaled.pixels())
    );
    assert_eq!(scaled.depths()[0], 5.0);
}

#[test]
fn a_whole_number_may_have_a_point_or_an_exponent() {
    let mut gltf = Gltf::square();
    gltf.root["nodes"][0]["name"] = json!("a \"1.0\"");
    let text = gltf
        .text()
        .replace("\"count\": 4", "\"count\": 4.0")
        .replace("5126", "5.126e3");
    assert_eq!(
        parts(&Folder::new().open("it.gltf", text), "a \"1.0\"")[0]
            .mesh
            .data()
            .triangles
            .len(),
        2
    );
}

#[test]
fn an_extension_that_is_not_read_is_named_and_a_flaw_costs_one_part() {
    let folder = Folder::new();
    for (list, name) in [
        ("extensionsUsed", "KHR_node_visibility"),
        ("extensionsRequired", "KHR_materials_iridescence"),
    ] {
        let mut gltf = Gltf::square();
        gltf.root[list] = json!([name]);
        assert_eq!(folder.warns("it.gltf", gltf.text(), &[name]).triangle_count(), 2);
    }
    for (pointer, value, phrase) in [
        ("/images/0", json!({"bufferView": 0}), "images[0]"),
        ("/meshes/0/primitives/1/attributes/POSITION", json!(99), "primitives[1]"),
        ("/materials/0/alphaMode", json!("CLEAR"), "materials[0]"),
        ("/cameras/0/orthographic/zfar", json!(0.5), "znear"),
        ("/animations/0/samplers/0/input", json!(99), "animations[0]"),
    ] {
        let mut gltf = skinned();
        gltf.root["materials"][0] = json!({"emissiveTexture": texture(&mut gltf, [9; 4]), "alphaMode": "OPAQUE"});
        gltf.root["meshes"][0]["primitives"] =
            json!([gltf.primitive().clone(), {"attributes": {"POSITION": 0}, "mode": 0}]);
        *gltf.root.pointer_mut(pointer).unwrap() = value;
        assert_eq!(folder.spares("it.gltf", gltf.text(), &[phrase]).triangle_count(), 2);
    }
}

#[test]
fn a_ktx2_header_is_not_taken_at_its_word() {
    // The fuzzer found this: the length of the largest level went straight to the allocator.
    let mut file = compressed("ktx2-uastc");
    let start = file.windows(7).position(|bytes| bytes == b"\xabKTX 20").unwrap();
    file[start + 96..][..8].copy_from_slice(&(1u64 << 62).to_le_bytes());
    Folder::new().spares("dome.glb", file, &["images[0]", "claims 4611686018427387904 bytes"]);
}

#[test]
fn instances_are_counted_before_they_are_made() {
    let mut gltf = Gltf::square();
    let zeros = gltf.accessor(json!({"componentType": 5126, "type": "VEC3", "count": 200_000}));
    let node = json!({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": zeros}}}});
    gltf.root["nodes"] = json!(vec![node; 51]);
    gltf.root["scenes"] = json!([]);
    Folder::new().refuses("many.gltf", gltf.text(), &["limit of 10000000"]);
}
