//! Which samples a triangle covers, and that nothing else changes the bytes.

use std::sync::Arc;

use armillary::asset::{Alpha, Color, Material, Mesh, MeshData, Shading, shapes};
use armillary::camera::{Projection, Sides};
use armillary::glam::{DAffine3, DVec3, Vec3, dvec3, vec3};
use armillary::render::{Samples, SimdLevel};
use armillary::{Camera, Engine, NodeId, Scene, Transform, Visual};
use proptest::prelude::*;

use crate::support::*;

fn white() -> Material {
    let mut material = Material::new(Shading::Unlit, Color::WHITE);
    material.double_sided = true;
    material
}

/// An engine whose world x and -y are pixels.
fn on_pixels(width: u32, height: u32) -> Engine {
    let mut engine = Engine::new();
    let sides = Sides {
        left: 0.0,
        right: width.into(),
        bottom: -f64::from(height),
        top: 0.0,
    };
    engine
        .world_mut()
        .spawn(Camera::new(Projection::Box(sides), -100.0, 100.0));
    engine.set_size(width, height).unwrap();
    engine.look_mut().background = Color::BLACK;
    engine.settings_mut().samples = Samples::One;
    engine.settings_mut().sensors = true;
    engine
}

fn add_triangle(engine: &mut Engine, id: u32, corners: [(f32, f32); 3], z: f32) {
    let mesh = Mesh::new(MeshData::new(
        corners.map(|(x, y)| vec3(x, -y, z)).into(),
        vec![[0, 1, 2]],
    ))
    .unwrap();
    engine.world_mut().spawn((Visual::new(mesh, white()), NodeId(id)));
}

fn ascii(engine: &mut Engine) -> Vec<String> {
    let frame = engine.render();
    frame
        .ids()
        .chunks(frame.width() as usize)
        .map(|row| row.iter().map(|id| char::from(b".ab"[*id as usize])).collect())
        .collect()
}

#[test]
fn a_centre_on_an_edge_belongs_to_the_triangle_below_or_to_the_right() {
    let mut engine = on_pixels(6, 6);
    add_triangle(&mut engine, 1, [(0.5, 0.5), (4.5, 0.5), (0.5, 4.5)], 0.0);
    add_triangle(&mut engine, 2, [(4.5, 0.5), (4.5, 4.5), (0.5, 4.5)], 0.0);
    assert_eq!(
        ascii(&mut engine),
        ["aaaa..", "aaab..", "aabb..", "abbb..", "......", "......"]
    );
}

#[test]
fn a_tie_in_depth_goes_to_the_lower_id() {
    for order in [[1, 2], [2, 1]] {
        let mut engine = on_pixels(12, 2);
        for id in order {
            add_triangle(
                &mut engine,
                id,
                if id == 1 {
                    [(2.0, 0.0), (6.2, 0.0), (2.0, 2.0)]
                } else {
                    [(0.0, 0.0), (90.0, 0.0), (0.0, 90.0)]
                },
                0.0,
            );
        }
        assert_eq!(ascii(&mut engine), ["bbaaabbbbbbb", "bbabbbbbbbbb"]);
    }
}

#[test]
fn back_faces_are_culled_and_a_mirror_keeps_the_front() {
    for (step, is_seen) in [
        ("RotateY(0)", true),
        ("RotateY(180)", false),
        ("Scale(-1, 1, 1)", true),
        ("Scale(1, 1, -1)", false),
    ] {
        let mut engine = scene(&format!(
            "meshes: {{\"square\": {SQUARE}}}, nodes: [(transform: [{step}], mesh: \"square\"), {FLAT_CAMERA}]"
        ));
        assert_eq!(
            draw(&mut engine, 4, Samples::One).ids(),
            [u32::from(is_seen); 16],
            "{step}"
        );
    }
}

#[test]
fn the_near_and_far_planes_cut_a_floor_where_they_meet_it() {
    let mut engine = scene(
        r#"meshes: {"floor": Plane(size: (1e4, 1e4))}, nodes: [(transform: [Translate(0, -1, 0)], mesh: "floor"), (camera: Perspective(fov_y: 90, near: 2, far: 5))]"#,
    );
    let ids = draw(&mut engine, 100, Samples::One).ids();
    // The floor at distance d is on row 50 + 50/d.
    assert!((0..100).all(|row| ids[row * 100..][..100] == [u32::from((60..75).contains(&row)); 100]));
}

#[test]
fn four_samples_give_an_edge_its_share_of_the_light() {
    let mut engine = on_pixels(4, 4);
    engine.settings_mut().samples = Samples::Four;
    add_triangle(&mut engine, 1, [(1.25, -100.0), (1.25, 100.0), (-100.0, 0.0)], 0.0);
    add_triangle(&mut engine, 2, [(2.5, -100.0), (2.5, 100.0), (100.0, 0.0)], 0.0);
    let frame = engine.render();
    for (x, share) in (0..).zip([1.0, 0.25, 0.5, 1.0]) {
        assert_light(pixel(frame, x, 1), [share; 3]);
    }
    assert_eq!(frame.ids()[4..8], [1, 0, 2, 2]);
}

#[test]
fn every_built_in_scene_has_the_same_bytes_on_any_threads_and_simd_level() {
    for (name, _) in Scene::built_in() {
        let scene = Scene::load(name).unwrap();
        for samples in [Samples::One, Samples::Four] {
            let frames =
                [(1, SimdLevel::Auto), (3, SimdLevel::Avx2), (2, SimdLevel::Baseline)].map(|(threads, simd)| {
                    let mut engine = Engine::from_scene(&scene);
                    engine.settings_mut().simd = simd;
                    engine.settings_mut().annotations = samples == Samples::Four;
                    rayon::ThreadPoolBuilder::new()
                        .num_threads(threads)
                        .build()
                        .unwrap()
                        .install(|| {
                            // An earlier frame must leave no trace.
                            if threads == 3 {
                                draw(&mut engine, 50, Samples::Four);
                            }
                            engine.set_time(2.7);
                            let frame = draw(&mut engine, 141, samples);
                            (frame.pixels().to_vec(), frame.depths(), frame.ids(), frame.normals())
                        })
                });
            assert!(
                frames[0] == frames[1] && frames[0] == frames[2],
                "{name} with {samples:?}"
            );
            assert!(
                frames[0].0.iter().any(|pixel| *pixel != frames[0].0[0]),
                "{name} is blank"
            );
        }
    }
}

#[test]
fn the_arm_looks_the_same_thirty_au_from_the_origin() {
    let pictures = ["0, 0, 0", "3.1e12, -1.2e12, 3.0e12"].map(|place| {
        let mut engine = scene(&format!(
            "nodes: [(transform: [Translate({place})], model: \"robot-arm\")]"
        ));
        engine.set_time(3.0);
        draw(&mut engine, 400, Samples::One)
    });
    assert!(pictures[0].ids().contains(&32));
    assert!(share_off(pictures[0].pixels(), pictures[1].pixels()) <= 0.001);
}

fn hostile_number() -> impl Strategy<Value = f32> {
    prop_oneof![
        4 => -2.0f32..2.0,
        2 => (-38.0f32..38.0, any::<bool>()).prop_map(|(power, negative)| 10f32.powf(power) * if negative { -1.0 } else { 1.0 }),
        1 => prop::sample::select(vec![0.0, -0.01, 1.0, f32::MAX, f32::MIN, f32::MIN_POSITIVE]),
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    /// The oracle is the sign of three cross products at each centre. Sixteenths make it exact, and ties frequent.
    #[test]
    fn coverage_and_depth_order_match_a_plain_loop(triangles in prop::collection::vec((prop::array::uniform6(-40..40i64), 0..150i64, 0..80i64, prop::sample::select(vec![1i64, 4, 8, 64])), 1..40)) {
let mut engine = on_pixels(256, 128);
let mut expected = vec![0; 256 * 128];
        for (id, (offsets, x, y, size)) in (1..).zip(triangles) {
            let corners = [0, 2, 4].map(|corner| (x * 16 + offsets[corner] * size, y * 16 + offsets[corner + 1] * size));
            add_triangle(&mut engine, id, corners.map(|(x, y)| (x as f32 / 16.0, y as f32 / 16.0)), id as f32);
            let cross = |a: (i64, i64), b: (i64, i64), p: (i64, i64)| (b.0 - a.0) * (p.1 - a.1) - (b.1 - a.1) * (p.0 - a.0);
            let sign = cross(corners[0], corners[1], corners[2]).signum();
            for (index, owner) in (0..).zip(&mut expected) {
                // The top-left rule is a nudge to the right, and a far smaller one down.
                let holds = |edge: usize| {
let a = corners[edge];
let b = corners[(edge + 1) % 3];
                    (cross(a, b, (index % 256 * 16 + 8, index / 256 * 16 + 8)) * sign, (a.1 - b.1) * sign, (b.0 - a.0) * sign) > (0, 0, 0)
                };
                *owner = if (0..3).all(holds) { id } else { *owner };
            }
        }
        prop_assert!(engine.render().ids() == expected);
    }

    #[test]
    fn a_closed_mesh_is_watertight_from_inside(eye in prop::array::uniform3(-0.4..0.4), target in prop::array::uniform3(-9.0..9.0), segments in prop::sample::select(vec![7, 40, 200])) {
        let mut engine = Engine::new();
        engine.world_mut().spawn(Visual::new(Mesh::new(shapes::sphere(1.0, segments)).unwrap(), white()));
        engine.world_mut().spawn((Camera::perspective(2.4), Transform::looking_at(eye.into(), target.into())));
        for samples in [Samples::One, Samples::Four] {
            prop_assert!(draw(&mut engine, 150, samples).pixels().iter().all(|pixel| *pixel == [255; 4]));
        }
    }

    /// Each solid drawn alone hides nothing, so the nearest of them at each pixel is what culling must not change.
    #[test]
    fn occlusion_culling_changes_no_pixel(solids in prop::collection::vec((prop::array::uniform3(-2.0..2.0), 0.1..2.0), 2..7)) {
        let ball = Visual::new(Mesh::new(shapes::torus(1.0, 0.6, 40)).unwrap(), Material::default());
        let depths = |solids: &[([f64; 3], f64)]| {
            let mut engine = Engine::new();
            engine.world_mut().spawn((Camera::perspective(1.0), Transform::looking_at(dvec3(0.0, 2.0, 4.0), DVec3::ZERO)));
            engine.world_mut().spawn_batch(solids.iter().map(|(place, size)| (ball.clone(), Transform(DAffine3::from_translation((*place).into()) * DAffine3::from_scale(DVec3::splat(*size))))).collect::<Vec<_>>());
            draw(&mut engine, 160, Samples::One).depths().into_iter().map(|depth| if depth == 0.0 { 1e3 } else { depth }).collect::<Vec<_>>()
        };
        let nearest = solids.chunks(1).map(depths).reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.min(b)).collect()).unwrap();
        prop_assert!(depths(&solids).iter().zip(nearest).all(|(together, alone)| (together - alone).abs() < 2e-3));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_triangle_and_no_size_breaks_the_rasterizer(
        corners in prop::collection::vec(prop::array::uniform3(hostile_number()), 3..24),
        scale in hostile_number(),
        (width, height) in prop_oneof![(1..4u32, 1..4u32), (1..200u32, 1..100u32), (16_000..=16_384u32, 1..3u32)],
        style in 0..32u8,
    ) {
        let count = corners.len() as u32;
        let mut data = MeshData::new(corners.iter().map(|corner| Vec3::from(*corner)).collect(), (2..count).map(|last| [last - 2, last - 1, last]).collect());
data.lines = vec![[0, 1]];
data.points = vec![2];
data.uvs = data.positions.iter().map(|position| position.truncate()).collect();
        let mut material = Material::default();
        let texture = armillary::asset::Texture::new(3, 2, &[[200, 90, 9, 130]; 6], armillary::asset::Encoding::Srgb).unwrap();
material.texture = Some(armillary::asset::Map::new(texture));
material.double_sided = style & 1 == 0;
        material.alpha = [Alpha::Opaque, Alpha::Opaque, Alpha::Blend, Alpha::Mask(0.3)][usize::from(style >> 3)];
        let mut engine = Engine::new();
        engine.world_mut().spawn((Visual::new(Mesh::new(data).unwrap(), Arc::new(material)), Transform(DAffine3::from_scale(DVec3::splat(if style & 2 == 0 { 1.0 } else { scale.into() })))));
        engine.world_mut().spawn(Camera::perspective(1.5));
        engine.set_size(width, height).unwrap();
engine.settings_mut().samples = if style & 4 == 0 { Samples::One } else { Samples::Four };
engine.settings_mut().sensors = true;
        engine.look_mut().rig_shadows = style == 7;
        let frame = engine.render();
        prop_assert_eq!(frame.pixels().len(), (width * height) as usize);
        prop_assert!(frame.pixels().iter().all(|pixel| pixel[3] == 255));
    }
}
