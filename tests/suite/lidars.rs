//! Rays in their thousands, their ranges, and lidars.

use std::f64::consts::TAU;

use armillary::asset::{Material, Mesh, shapes};
use armillary::geometry::Ray;
use armillary::glam::{DAffine3, DMat3, DQuat, DVec3, dvec3};
use armillary::prelude::{Query, RayCaster, ResMut, Resource};
use armillary::raycast::{Lidar, RayOptions, Rings};
use armillary::render::SimdLevel;
use armillary::{Engine, GlobalTransform, Stage, Transform, Up, Visual};

use crate::hands::controlled;
use crate::support::*;

/// Numbers from -1 to 1 that have nothing in common.
fn noise(seed: usize) -> DVec3 {
    dvec3(12.9898, 78.233, 37.719).map(|rate| ((seed as f64 * rate).sin() * 43758.5453).fract())
}

/// Möller and Trumbore's test, against every triangle.
fn by_brute_force(engine: &mut Engine, ray: &Ray) -> Option<f64> {
    let world = engine.world_mut();
    let mut nearest = None;
    for (visual, pose) in world.query::<(&Visual, &GlobalTransform)>().iter(world) {
        let data = visual.parts()[0].mesh.data();
        for triangle in &data.triangles {
            let [a, b, c] =
                triangle.map(|corner| pose.affine().transform_point3(data.positions[corner as usize].into()));
            let (across, from_a) = (ray.direction.cross(c - a), ray.origin - a);
            let determinant = (b - a).dot(across);
            let other = from_a.cross(b - a);
            let [u, v, t] = [from_a.dot(across), ray.direction.dot(other), (c - a).dot(other)].map(|x| x / determinant);
            if u >= 0.0 && v >= 0.0 && u + v <= 1.0 && t >= 0.0 && nearest.is_none_or(|nearest| t < nearest) {
                nearest = Some(t);
            }
        }
    }
    nearest
}

#[test]
fn rays_agree_with_brute_force_as_things_move_come_and_go() {
    let mut engine = Engine::new();
    let torus = Visual::new(Mesh::new(shapes::torus(0.5, 0.2, 12)).unwrap(), Material::default());
    let placed = |seed: usize| {
        let scale = noise(seed + 1) * 0.5 + if seed.is_multiple_of(7) { -1.0 } else { 1.0 };
        let scale = if seed.is_multiple_of(31) {
            scale.with_y(0.0)
        } else {
            scale
        };
        let turn = DQuat::from_scaled_axis(noise(seed + 2) * 3.0);
        Transform(DAffine3::from_scale_rotation_translation(
            scale,
            turn,
            noise(seed) * 4.0,
        ))
    };
    let spawn = |seed: usize| engine.world_mut().spawn((torus.clone(), placed(seed * 3))).id();
    let mut nodes: Vec<_> = (0..100).map(spawn).collect();
    let mut met = 0;
    for round in 1..=4 {
        // A few move, and the tree is refitted; all do, and it is built anew; and one goes.
        for (number, node) in nodes.iter().enumerate().step_by(if round == 3 { 1 } else { 40 }) {
            engine
                .world_mut()
                .entity_mut(*node)
                .insert(placed(1000 * round + number * 3));
        }
        if round == 4 {
            engine.world_mut().despawn(nodes.swap_remove(5));
        }
        engine.update();
        let ray = |seed: usize| Ray {
            origin: noise(round * 7919 + seed) * 5.0,
            direction: noise(round * 104_729 + seed).normalize(),
        };
        let rays: Vec<Ray> = (0..300).map(ray).collect();
        let hits = engine.tracer(&RayOptions::default()).cast_all(&rays);
        for (ray, hit) in rays.iter().zip(&hits) {
            let expected = by_brute_force(&mut engine, ray);
            assert_eq!(hit.is_some(), expected.is_some(), "{ray:?}");
            assert!(
                hit.zip(expected)
                    .is_none_or(|(hit, expected)| (hit.distance - expected).abs() < 1e-9)
            );
        }
        met += hits.iter().flatten().count();
        for level in [SimdLevel::Baseline, SimdLevel::Avx2, SimdLevel::Auto] {
            engine.settings_mut().simd = level;
            assert_eq!(engine.tracer(&RayOptions::default()).cast_all(&rays), hits);
        }
    }
    assert!(met > 200, "only {met} rays met anything");
}

#[test]
fn rays_that_run_side_by_side_agree_with_brute_force_even_beside_a_wild_one() {
    let mut engine = Engine::new();
    // It is large and scaled down, so that a wild ray's origin overflows in its frame.
    let torus = Visual::new(Mesh::new(shapes::torus(50.0, 20.0, 32)).unwrap(), Material::default());
    for seed in 0..40 {
        let turn = DQuat::from_scaled_axis(noise(seed + 100) * 3.0);
        let pose = DAffine3::from_scale_rotation_translation(DVec3::splat(0.01), turn, noise(seed) * 2.0);
        engine.world_mut().spawn((torus.clone(), Transform(pose)));
    }
    engine.update();
    let mut met = 0;
    for fan in 1..=24 {
        // They share an origin, or a direction along an axis, or neither.
        let (apart, spread) = [(0.0, 0.05), (0.3, 0.0), (0.2, 0.03)][fan % 3];
        let ahead = if spread == 0.0 {
            DVec3::NEG_Z
        } else {
            noise(fan + 200).normalize()
        };
        let ray = |seed: usize| Ray {
            origin: noise(fan + 300) - ahead * 4.0 + noise(fan * 50 + seed) * apart,
            direction: (ahead + noise(fan * 70 + seed) * spread).normalize(),
        };
        let mut rays: Vec<Ray> = (0..15).map(ray).collect();
        let expected: Vec<_> = rays.iter().map(|ray| by_brute_force(&mut engine, ray)).collect();
        met += expected.iter().flatten().count();
        for far_away in [1.0, 1e20, 1e40, 1e307] {
            rays.truncate(expected.len());
            rays.push(Ray {
                origin: DVec3::splat(far_away),
                direction: rays[0].direction,
            });
            for level in [SimdLevel::Baseline, SimdLevel::Avx2, SimdLevel::Auto] {
                engine.settings_mut().simd = level;
                let hits = engine.tracer(&RayOptions::default()).cast_all(&rays);
                for (hit, expected) in hits.iter().zip(&expected) {
                    assert_eq!(hit.is_some(), expected.is_some(), "fan {fan}, beside {far_away}");
                    let error = hit.zip(*expected).map_or(0.0, |(hit, to)| hit.distance - to);
                    assert!(error.abs() < 1e-9);
                }
            }
        }
    }
    assert!(met > 150, "only {met} rays met anything");
}

#[test]
fn rays_meet_the_far_corners_of_a_sheared_mesh() {
    let cube = Mesh::new(shapes::cuboid(DVec3::splat(2.0), 0.0)).unwrap();
    let cube = Visual::new(cube, Material::default());
    for seed in 1..20 {
        let shear = DMat3::from_cols(noise(seed), noise(seed + 20), noise(seed + 40));
        let pose = DAffine3::from_mat3_translation(shear, noise(seed + 60) * 100.0);
        let mut engine = Engine::new();
        engine.world_mut().spawn((cube.clone(), Transform(pose)));
        engine.update();
        for corner in 0..8 {
            // The ray goes through a point just inside the corner, square to the line from the middle.
            let own = DVec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -0.999 } else { 0.999 }));
            let direction = (shear * own).normalize().any_orthonormal_vector();
            let origin = pose.transform_point3(own) - direction * 10.0;
            let ray = Ray { origin, direction };
            let hit = engine.tracer(&RayOptions::default()).cast(&ray).expect("it is met");
            assert!((hit.distance - by_brute_force(&mut engine, &ray).unwrap()).abs() < 1e-9);
        }
    }
}

const WALLS: &str = r#"meshes: {"wall": Box(size: (0.5, 9, 9))}, nodes: [
    (name: "first", transform: [Translate(2, 0, 0)], mesh: "wall", children: [
        (name: "second", transform: [Translate(2, 0, 0)], mesh: "wall"),
    ]),
    (name: "third", transform: [Translate(6, 0, 0)], mesh: "wall"),
]"#;
const ALONG_X: Ray = Ray {
    origin: DVec3::ZERO,
    direction: DVec3::X,
};

#[test]
fn rays_take_a_range_and_nodes_to_ignore() {
    let engine = scene(WALLS);
    let distance = |options: RayOptions| engine.tracer(&options).cast(&ALONG_X).map(|hit| hit.distance);
    let all = RayOptions::default;
    assert_eq!(distance(all()), Some(1.75));
    assert_eq!(distance(all().with_range(0.0, 1.75)), Some(1.75));
    assert_eq!(distance(all().with_range(0.0, 1.7)), None);
    assert_eq!(distance(all().with_range(2.0, 9.0)), Some(2.25));
    assert_eq!(distance(all().ignoring([engine.node("first").unwrap()])), Some(5.75));
    assert_eq!(distance(all().ignoring([engine.node("second").unwrap()])), Some(1.75));
}

#[test]
fn a_system_sees_what_has_moved_since_it_last_ran() {
    #[derive(Resource, Default)]
    struct Seen(Vec<f64>);
    let mut engine = scene(WALLS);
    engine.world_mut().init_resource::<Seen>();
    engine.add_systems(Stage::Motion, |mut nodes: Query<&mut Transform>| {
        nodes.iter_mut().for_each(|mut node| node.translation.x += 1.0);
    });
    engine.add_systems(Stage::Camera, |rays: RayCaster, mut seen: ResMut<Seen>| {
        seen.0.extend(rays.cast(&ALONG_X).map(|hit| hit.distance));
    });
    engine.update();
    engine.update();
    assert_eq!(engine.world().resource::<Seen>().0, [2.75, 3.75]);
}

#[test]
fn a_lidar_at_neptunes_distance_measures_to_a_nanometre() {
    let engine = scene(
        r#"nodes: [(mesh: Sphere(radius: 7e8)), (transform: [Translate(4.5e12, 1e12, 0), RotateY(30)], children: [
            (transform: [Translate(0.1234567, 0, 0)], mesh: Box(size: (4, 4, 4))),
            (name: "lidar", transform: [Translate(0.0000321, 0, 0)], lidar: (directions: [(1, 0, 0), (-2, 0, 0)])),
        ])]"#,
    );
    let ranges: Vec<f64> = engine.scan(engine.lidar("lidar").unwrap()).unwrap().ranges().collect();
    assert!(
        (ranges[0] - 2.1234246).abs() < 1e-9 && (ranges[1] - 1.8765754).abs() < 1e-9,
        "{ranges:?}"
    );
}

const ROOM: &str = r#"Scene(up: Z, nodes: [
    (name: "room", transform: [Translate(1, 0, 0)], mesh: Box(size: (10, 6, 40))),
    (name: "cart", mesh: Box(size: (1, 1, 1)), children: [
        (name: "lidar", mesh: Sphere(radius: 0.1), lidar: (rings: 3, elevation: (-60, 60), beams: 4, max_distance: 10, ignore: ["cart"])),
    ]),
])"#;

#[test]
fn rings_go_counter_clockwise_from_x_about_the_axis_that_is_up() {
    let engine = Folder::new().open("room.ron", ROOM);
    let sweep = engine.scan(engine.lidar("lidar").unwrap()).unwrap();
    // A ring at 60 degrees sees each wall at twice its distance.
    let far = f64::INFINITY;
    let expected = [[far, 6.0, 8.0, 6.0], [6.0, 3.0, 4.0, 3.0], [far, 6.0, 8.0, 6.0]];
    for (range, expected) in sweep.ranges().zip(expected.as_flattened()) {
        assert!(
            range == *expected || (range - expected).abs() < 1e-9,
            "{range} for {expected}"
        );
    }
    assert_eq!(sweep.ids().take(2).collect::<Vec<_>>(), [0, 1]);
    assert_near(sweep.points().next().unwrap(), [0.0, 3.0, -3.0 * 3f64.sqrt()], 1e-9);

    let mut sector = Rings::new(vec![0.0], 3);
    sector.sector = Some((0.0, TAU / 2.0));
    let y_up = Lidar::spinning(&sector, Up::Y).unwrap();
    for (direction, expected) in y_up.directions().iter().zip([DVec3::X, DVec3::NEG_Z, DVec3::NEG_X]) {
        assert_near(*direction, expected, 1e-15);
    }
}

#[test]
fn the_command_writes_a_sweep_that_opens_again() {
    let folder = Folder::new();
    folder.write("room.ron", ROOM);
    folder.exits(0, "render room.ron --sweep sweep.ply --lidar lidar");
    let bytes = folder.read("sweep.ply");
    const VERTEX_BYTES: usize = 56;
    let (header, vertices) = bytes.split_at(bytes.len() - 10 * VERTEX_BYTES);
    assert_says(
        str::from_utf8(header).unwrap(),
        &["element vertex 10\n", "end_header\n"],
    );
    let (range, numbers) = vertices[36..VERTEX_BYTES].split_first_chunk().unwrap();
    assert!((f64::from_le_bytes(*range) - 6.0).abs() < 1e-9);
    assert_eq!(
        numbers,
        [1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0],
        "its id, its ring and its beam"
    );
    folder.exits(0, "check sweep.ply");

    assert_says(&folder.exits(1, "render wagon --sweep a.ply").1, &["wagon", "`lidar`"]);
    assert_says(
        &folder.exits(1, "render room.ron --sweep a.ply --lidar lidr").1,
        &["did you mean `lidar`"],
    );
    assert_says(&folder.exits(1, "render room.ron --sweep a.npy").1, &["a.npy", ".ply"]);
}

#[test]
fn a_flawed_lidar_is_refused() {
    let cases = [
        ("(rings: 0)", "at least one beam"),
        ("(rings: 4000000000, beams: 4000000000)", "limit"),
        ("(elevation: (-100, 0))", "straight down"),
        ("(rings: 2, directions: [(1, 0, 0)])", "not both"),
        ("(directions: [(0, 0, 0)])", "zero"),
        ("(min_distance: 3, max_distance: 2)", "`min_distance`"),
        (r#"(ignore: ["nothing"])"#, "nothing"),
    ];
    for (lidar, phrase) in cases {
        Folder::new().refuses(
            "bad.ron",
            format!(r#"Scene(nodes: [(name: "it", lidar: {lidar})])"#),
            &[phrase],
        );
    }
}

#[test]
fn the_controls_show_a_sweep_unless_it_is_switched_off() {
    let lit_pixels = |shows_sweep: bool| {
        let mut engine = controlled(scene(&format!(
            r#"background: "black", nodes: [{FLAT_CAMERA}, (mesh: {SQUARE}, material: (shading: Unlit, color: "black")),
            (transform: [Translate(0.5, 0.5, 1)], lidar: (directions: [(0, 0, -1)], shows_sweep: {shows_sweep}))]"#
        )));
        engine.set_size(40, 40).unwrap();
        let pixels = engine.render().pixels().iter().enumerate();
        let lit = pixels.filter(|(_, pixel)| pixel[..3] != [0; 3]);
        lit.map(|(place, _)| (place % 40, place / 40)).collect::<Vec<_>>()
    };
    assert_eq!(lit_pixels(true), [(29, 9), (30, 9), (29, 10), (30, 10)]);
    assert_eq!(lit_pixels(false), []);
}
