use armillary::glam::{DVec3, Vec3, vec2};
use armillary::render::Samples;
use armillary::{Engine, Framebuffer};
use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde_json::{Value, json};

use crate::meshes::{extent, parts};
use crate::support::*;

/// A document under construction: a square named `it`, and an orthographic camera that it fills.
pub struct Gltf {
    pub root: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    pub fn square() -> Self {
        let root = json!({
            "asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], "scenes": [{"nodes": [0, 1]}],
            "nodes": [{"name": "it", "mesh": 0}, {"camera": 0, "translation": [0, 0, 5]}],
            "cameras": [{"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 1, "zfar": 9}}],
            "materials": [{"extensions": {"KHR_materials_unlit": {}}}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 6, "material": 0}]}],
        });
        let mut gltf = Self {
            root,
            buffer: Vec::new(),
        };
        gltf.floats(
            "VEC3",
            &[-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0],
        );
        gltf
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let views = self.root["bufferViews"].as_array_mut().unwrap();
        views.push(json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        views.len() - 1
    }

    pub fn accessor(&mut self, accessor: Value) -> Value {
        let accessors = self.root["accessors"].as_array_mut().unwrap();
        accessors.push(accessor);
        json!(accessors.len() - 1)
    }

    fn bytes(&mut self, shape: &str, count: usize, normalized: bool, bytes: &[u8]) -> Value {
        let view = self.view(bytes);
        self.accessor(
            json!({"bufferView": view, "componentType": 5121, "normalized": normalized, "type": shape, "count": count}),
        )
    }

    pub fn floats(&mut self, shape: &str, values: &[f32]) -> Value {
        let view = self.view(bytemuck::cast_slice(values));
        let width = if shape == "MAT4" {
            16
        } else {
            shape[3..].parse().unwrap_or(1)
        };
        self.accessor(json!({"bufferView": view, "componentType": 5126, "type": shape, "count": values.len() / width}))
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.root["meshes"][0]["primitives"][0]
    }

    fn clip(&mut self, node: usize, path: &str, interpolation: &str, shape: &str, values: &[f32]) -> Value {
        let sampler = json!({"input": self.floats("SCALAR", &[0.0, 2.0]), "output": self.floats(shape, values), "interpolation": interpolation});
        json!({"name": interpolation, "samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": node, "path": path}}]})
    }

    pub fn text(&self) -> String {
        let mut root = self.root.clone();
        root["buffers"] = json!([{"byteLength": self.buffer.len(), "uri": format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&self.buffer))}]);
        serde_json::to_string_pretty(&root).unwrap()
    }

    fn binary(&self) -> Vec<u8> {
        let mut root = self.root.clone();
        root["buffers"] = json!([{"byteLength": self.buffer.len()}]);
        let text = root.to_string();
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [
            *b"glTF",
            word(2),
            word(28 + text.len() + self.buffer.len()),
            word(text.len()),
            *b"JSON",
        ];
        [
            header.as_flattened(),
            text.as_bytes(),
            &word(self.buffer.len()),
            b"BIN\0",
            &self.buffer,
        ]
        .concat()
    }

    pub fn open(&self) -> Engine {
        Folder::new().open("model.glb", self.binary())
    }

    /// Placed in a scene that adds nothing of its own.
    pub fn drawn(&self, side: u32) -> Framebuffer {
        let folder = Folder::new();
        folder.write("model.gltf", self.text());
        draw(
            &mut folder.open(
                "scene.ron",
                r#"Scene(background: (0, 0, 0), ambient: (0, 0, 0), nodes: [(model: "model.gltf")])"#,
            ),
            side,
            Samples::One,
        )
    }
}

/// The square's top follows a bone that hangs at its middle and turns a quarter in two seconds.
pub fn skinned() -> Gltf {
    let mut gltf = Gltf::square();
    gltf.primitive()["attributes"]["JOINTS_0"] = gltf.bytes("VEC4", 4, false, &[0, 1, 0, 0].repeat(4));
    gltf.primitive()["attributes"]["WEIGHTS_0"] = gltf.bytes(
        "VEC4",
        4,
        true,
        &[255, 0, 0, 0, 255, 0, 0, 0, 0, 255, 0, 0, 51, 204, 0, 0],
    );
    let binds = [0.0, -0.5].map(|y| armillary::glam::Mat4::from_translation(Vec3::Y * y).to_cols_array());
    gltf.root["skins"] = json!([{"joints": [2, 3], "inverseBindMatrices": gltf.floats("MAT4", binds.as_flattened())}]);
    gltf.root["nodes"]
        .as_array_mut()
        .unwrap()
        .extend([json!({"children": [3]}), json!({"translation": [0, 0.5, 0]})]);
    gltf.root["nodes"][0] = json!({"name": "it", "mesh": 0, "skin": 0, "translation": [70, 0, 0]});
    gltf.root["scenes"][0]["nodes"] = json!([0, 1, 2]);
    gltf.root["animations"] = json!([gltf.clip(
        3,
        "rotation",
        "LINEAR",
        "VEC4",
        &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.5f32.sqrt(), 0.5f32.sqrt()]
    )]);
    gltf
}

#[test]
fn every_primitive_mode_gives_its_elements() {
    for (mode, expected) in (0..).zip([
        (4, 0, 0),
        (0, 2, 0),
        (0, 4, 0),
        (0, 3, 0),
        (0, 0, 1),
        (0, 0, 2),
        (0, 0, 2),
    ]) {
        let mut gltf = Gltf::square();
        gltf.primitive()["indices"] = gltf.bytes(
            "SCALAR",
            4,
            false,
            if mode == 5 { &[0, 1, 3, 2] } else { &[0, 1, 2, 3] },
        );
        gltf.primitive()["mode"] = json!(mode);
        let engine = gltf.open();
        let data = parts(&engine, "it")[0].mesh.data();
        assert_eq!(
            (data.points.len(), data.lines.len(), data.triangles.len()),
            expected,
            "mode {mode}"
        );
        assert!(mode < 4 || data.normals.iter().all(|normal| *normal == Vec3::Z));
    }
}

#[test]
fn accessors_may_be_interleaved_quantized_and_sparse() {
    let mut gltf = Gltf::square();
    let interleaved = gltf.view(bytemuck::cast_slice::<i16, u8>(&[
        -32768, 0, 0, 77, 32767, 0, 0, 77, 0, 32767, 0, 77,
    ]));
    gltf.root["bufferViews"][interleaved]["byteStride"] = json!(8);
    let sparse = json!({"count": 1, "indices": {"bufferView": gltf.view(&[2]), "componentType": 5121}, "values": {"bufferView": gltf.view(bytemuck::cast_slice::<i16, u8>(&[0, 0, -32767]))}});
    gltf.primitive()["attributes"]["POSITION"] = gltf.accessor(json!({"bufferView": interleaved, "componentType": 5122, "normalized": true, "type": "VEC3", "count": 3, "sparse": sparse}));
    gltf.root["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    assert_eq!(
        parts(&gltf.open(), "it")[0].mesh.data().positions,
        [Vec3::NEG_X, Vec3::X, Vec3::NEG_Z]
    );
}

#[test]
fn nodes_compose_in_f64_and_a_negative_scale_keeps_the_front() {
    let mut gltf = Gltf::square();
    gltf.root["nodes"][0] = json!({"name": "it", "mesh": 0, "children": [2], "translation": [0.1, 0, 0], "rotation": [0, 0, 1, 0], "scale": [-2, 2, 2]});
    gltf.root["nodes"]
        .as_array_mut()
        .unwrap()
        .push(json!({"name": "it", "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]}));
    assert_near(position(&gltf.open(), "it#2"), (2.1, -4.0, 6.0), 1e-15);
    assert_eq!(gltf.drawn(4).pixels(), [[255; 4]; 16]);
}

#[test]
fn colour_is_factor_times_vertex_colour_times_a_transformed_map() {
    let mut gltf = Gltf::square();
    gltf.primitive()["attributes"]["COLOR_0"] = gltf.floats("VEC3", &[1.0, 0.5, 1.0].repeat(4));
    gltf.primitive()["attributes"]["TEXCOORD_0"] = gltf.floats("VEC2", &[0.0; 8]);
    gltf.primitive()["attributes"]["TEXCOORD_1"] = gltf.floats("VEC2", &[0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
    gltf.root["images"] =
        json!([{"bufferView": gltf.view(&png(2, &[[255; 4], [0, 255, 0, 255]])), "mimeType": "image/png"}]);
    gltf.root["samplers"] = json!([{"magFilter": 9728, "wrapS": 33071}]);
    gltf.root["textures"] = json!([{"source": 0, "sampler": 0}]);
    // The extension's quarter turn takes (u, v) to (v, -u), so the map's columns become rows.
    let map = json!({"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": {"rotation": std::f64::consts::FRAC_PI_2, "scale": [1, 2]}}});
    gltf.root["materials"][0]["pbrMetallicRoughness"] =
        json!({"baseColorFactor": [0.5, 0.5, 1, 1], "baseColorTexture": map});
    let frame = gltf.drawn(8);
    for y in 0..8 {
        assert_light(
            pixel(&frame, 6, y),
            if y < 2 { [0.5, 0.25, 1.0] } else { [0.0, 0.25, 0.0] },
        );
    }
    assert_eq!(parts(&gltf.open(), "it")[0].mesh.data().second_uvs[1], vec2(1.0, 1.0));
}

#[test]
fn alpha_modes_and_sides() {
    for (material, turned, expected) in [
        (json!({}), false, 1.0),
        (json!({"alphaMode": "BLEND"}), false, 0.4),
        (json!({"alphaMode": "MASK"}), false, 0.0),
        (json!({"alphaMode": "MASK", "alphaCutoff": 0.3}), false, 1.0),
        (json!({}), true, 0.0),
        (json!({"doubleSided": true}), true, 1.0),
    ] {
        let mut gltf = Gltf::square();
        gltf.root["materials"][0]
            .as_object_mut()
            .unwrap()
            .extend(material.as_object().unwrap().clone());
        gltf.root["materials"][0]["pbrMetallicRoughness"] = json!({"baseColorFactor": [1, 1, 1, 0.4]});
        gltf.root["nodes"][0]["rotation"] = if turned {
            json!([0, 1, 0, 0])
        } else {
            json!([0, 0, 0, 1])
        };
        assert_light(pixel(&gltf.drawn(4), 1, 1), [expected; 3]);
    }
}

#[test]
fn punctual_lights_emission_and_tangents() {
    let mut gltf = Gltf::square();
    gltf.root["extensions"] =
        json!({"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 25, "color": [1, 1, 0]}]}});
    gltf.root["nodes"][1]["extensions"] = json!({"KHR_lights_punctual": {"light": 0}});
    let glow = json!({"KHR_materials_emissive_strength": {"emissiveStrength": 4}});
    gltf.root["materials"] =
        json!([{"pbrMetallicRoughness": {"metallicFactor": 0}, "emissiveFactor": [0, 0, 0.1], "extensions": glow}]);
    // One lux arrives head on, where a fully rough dielectric's BRDF is (0.96 + 0.04 / 4) / π.
    let head_on = 0.97 / std::f64::consts::PI;
    assert_light(pixel(&gltf.drawn(9), 4, 4), [head_on, head_on, 0.4]);

    // The tangent is +Y and the map leans towards it, so the top of the square turns away from the lamp.
    gltf.primitive()["attributes"]["NORMAL"] = gltf.floats("VEC3", &[0.0, 0.0, 1.0].repeat(4));
    gltf.primitive()["attributes"]["TANGENT"] = gltf.floats("VEC4", &[0.0, 1.0, 0.0, 1.0].repeat(4));
    gltf.root["images"] = json!([{"bufferView": gltf.view(&png(1, &[[204, 128, 230, 255]]))}]);
    (gltf.root["textures"], gltf.root["materials"][0]["normalTexture"]) = (json!([{"source": 0}]), json!({"index": 0}));
    let frame = gltf.drawn(9);
    assert!(
        pixel(&frame, 4, 0)[0] + 10 < pixel(&frame, 4, 8)[0]
            && pixel(&frame, 0, 4)[0].abs_diff(pixel(&frame, 8, 4)[0]) <= 1
    );
}

#[test]
fn clips_interpolate_three_ways_and_can_be_chosen() {
    let folder = Folder::new();
    let mut gltf = Gltf::square();
    let ends = [0.0, 0.0, 0.0, 8.0, 0.0, 0.0];
    let spline = [0.0, 0.0, 4.0, -1.0, 8.0, 0.0].map(|x| [x, 0.0, 0.0]);
    gltf.root["animations"] = json!([
        gltf.clip(0, "translation", "LINEAR", "VEC3", &ends),
        gltf.clip(0, "translation", "STEP", "VEC3", &ends),
        gltf.clip(0, "translation", "CUBICSPLINE", "VEC3", spline.as_flattened()),
    ]);
    folder.write("model.gltf", gltf.text());
    // Hermite's weights at a quarter are 9/64 for the first slope, 5/32 for the second value and -3/64 for its slope.
    for (flags, expected) in [
        ("", 2.0),
        ("--clip STEP", 0.0),
        ("--clip 2", 2.0 * 4.0 * 9.0 / 64.0 + 8.0 * 5.0 / 32.0 + 2.0 * 3.0 / 64.0),
        ("--clip none", 0.0),
    ] {
        assert_eq!(
            folder.json(&format!("inspect model.gltf --time 4.5 --json {flags}"))["nodes"][0]["world"][0][3],
            expected,
            "{flags}"
        );
    }
    assert_says(
        &folder.exits(1, "check model.gltf --clip STEPP").1,
        &["did you mean `STEP`"],
    );
}

#[test]
fn a_skin_follows_its_bones_and_not_its_own_node() {
    let mut engine = skinned().open();
    let engine = at_time(&mut engine, 2.0);
    let placed: Vec<DVec3> = parts(engine, "it")[0]
        .mesh
        .data()
        .positions
        .iter()
        .map(|vertex| pose(engine, "it").transform_point3(vertex.as_dvec3()))
        .collect();
    // About (0, 0.5), a quarter turn takes (1, 1) to (-0.5, 1.5), and (-1, 1) to (-0.5, -0.5).
    for (corner, expected) in [
        (1, (1.0, -1.0, 0.0)),
        (2, (-0.5, 1.5, 0.0)),
        (5, (-0.2 - 0.4, 0.2 - 0.4, 0.0)),
    ] {
        assert_near(placed[corner], expected, 1e-4);
    }
}

#[test]
fn a_skin_shows_though_its_node_is_scaled_to_nothing() {
    let mut flattened = skinned();
    flattened.root["nodes"][0]["scale"] = json!([0, 0, 0]);
    let ray = armillary::geometry::Ray {
        origin: DVec3::new(0.5, -0.7, 3.0),
        direction: DVec3::NEG_Z,
    };
    assert_eq!(flattened.open().cast_ray(&ray).map(|hit| hit.distance), Some(3.0));
}

#[test]
fn morph_targets_add_by_their_weights() {
    let mut gltf = Gltf::square();
    gltf.primitive()["targets"] = json!([{"POSITION": gltf.floats("VEC3", &[4.0, 0.0, 0.0].repeat(4))}, {"POSITION": gltf.floats("VEC3", &[0.0, 0.0, 2.0].repeat(4))}]);
    gltf.root["meshes"][0]["weights"] = json!([0.5, 0]);
    assert_near(extent(&gltf.open(), "it", 0).1, (3.0, 1.0, 0.0), 1e-6);
    gltf.root["animations"] = json!([gltf.clip(0, "weights", "LINEAR", "SCALAR", &[1.0, 0.0, 0.0, 1.0])]);
    assert_near(extent(at_time(&mut gltf.open(), 1.5), "it", 0).1, (2.0, 1.0, 1.5), 1e-6);
}

#[test]
fn flat_triangles_that_meet_at_rest_can_be_morphed_apart() {
    // A hundred squares of two triangles each, with no vertex shared. Every second triangle moves out of the picture.
    let square = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];
    let corners = (0..100).flat_map(|n| square.map(|[x, y]| [n % 10 + x, n / 10 + y]));
    let positions: Vec<f32> = corners
        .flat_map(|[x, y]| [x as f32 / 5.0 - 1.0, y as f32 / 5.0 - 1.0, 0.0])
        .collect();
    let moves = [[0.0; 9], [9.0; 9]].concat().repeat(100);
    let mut gltf = Gltf::square();
    *gltf.primitive() = json!({
        "attributes": {"POSITION": gltf.floats("VEC3", &positions), "NORMAL": gltf.floats("VEC3", &[0.0, 0.0, 1.0].repeat(600))},
        "targets": [{"POSITION": gltf.floats("VEC3", &moves)}],
    });
    gltf.root["meshes"][0]["weights"] = json!([1]);
    // Of a square's 10x10 pixels, 45 lie below its diagonal and 10 on it, which is that triangle's left edge.
    assert_eq!(gltf.drawn(100).ids().iter().filter(|id| **id != 0).count(), 100 * 55);
}

#[test]
fn a_malformed_file_names_the_part_at_fault() {
    let folder = Folder::new();
    for (pointer, value, phrases) in [
        ("/asset", json!({"version": "1.0"}), ["glTF 2", "1.0"]),
        ("/nodes/0/mesh", json!(7), ["nodes[0]", "mesh 7 is out of range"]),
        ("/nodes/3", json!({"children": [2]}), ["nodes[2]", "cycle"]),
        ("/accessors/0/count", json!(5), ["accessors[0]", "claims 5 elements"]),
        (
            "/accessors/0/componentType",
            json!(1),
            ["meshes[0].primitives[0]", "component type"],
        ),
        ("/accessors/0/type", json!("VEC2"), ["POSITION", "VEC2"]),
        (
            "/bufferViews/0/byteOffset",
            json!(u64::MAX),
            ["bufferViews[0]", "past the end"],
        ),
        (
            "/skins/0/joints",
            json!([2]),
            ["nodes[0]", "skin joint 1 is out of range"],
        ),
        (
            "/meshes/0/primitives/0",
            json!({"attributes": {"POSITION": 0}, "indices": 6}),
            ["primitives[0]", "index 9 is out of range"],
        ),
        ("/scenes/0/nodes", json!("all"), ["bad.gltf:", "expected a sequence"]),
    ] {
        let mut gltf = skinned();
        assert_eq!(gltf.bytes("SCALAR", 3, false, &[0, 1, 9]), 6);
        *gltf.root.pointer_mut(pointer).unwrap() = value;
        folder.refuses("bad.gltf", gltf.text(), &phrases);
    }
    folder.refuses(
        "old.gltf",
        r#"{"accessors": {"a": {}}, "asset": {"version": 1}}"#,
        &["only glTF 2", "`1`"],
    );
    let mut gltf = Gltf::square();
    folder.refuses("short.glb", &gltf.binary()[..200], &["truncated"]);
    gltf.root["extensionsRequired"] = json!(["ACME_packed_vertices"]);
    folder.refuses("packed.gltf", gltf.text(), &["ACME_packed_vertices"]);
}
