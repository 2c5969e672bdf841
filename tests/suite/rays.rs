//! Ray casts and picking, against geometry that is worked out here.

use armillary::Engine;
use armillary::geometry::Ray;
use armillary::glam::{DAffine3, DVec3, dvec2, dvec3};
use armillary::render::{HiddenSubtree, Images};
use proptest::prelude::*;

use crate::support::*;

/// Where a ray enters the cube from -0.5 to 0.5 under a matrix, by the slab method: the distance and the normal.
fn enters_cube(matrix: DAffine3, ray: &Ray) -> Option<(f64, DVec3)> {
    let inverse = matrix.inverse();
    let origin = inverse.transform_point3(ray.origin);
    let direction = inverse.transform_vector3(ray.direction.normalize());
    let to_low = (-0.5 - origin) / direction;
    let to_high = (0.5 - origin) / direction;
    let entries = to_low.min(to_high);
    let axis = entries.max_position();
    let normal = inverse.matrix3.row(axis).normalize() * -direction[axis].signum();
    (entries[axis] > 0.0 && entries[axis] < to_low.max(to_high).min_element()).then_some((entries[axis], normal))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_ray_meets_the_nearer_of_two_sheared_and_mirrored_boxes(target in prop::array::uniform3(-1.5..1.5f64)) {
        let engine = scene(
            r#"meshes: {"cube": Box()},
            nodes: [(transform: [RotateY(20)], children: [
                (name: "near", transform: [Translate(0.5, 0, 2), Shear(xy: 0.5), Scale(-1, 2, 1)], mesh: "cube"),
                (name: "far", transform: [RotateX(30), Scale(2, 2, 0.5)], mesh: "cube"),
            ])]"#,
        );
        let origin = dvec3(2.0, 1.0, 8.0);
        let ray = Ray { origin, direction: DVec3::from(target) - origin };
        let entries = ["near", "far"].into_iter().filter_map(|name| Some((name, enters_cube(pose(&engine, name), &ray)?)));
        let expected = entries.min_by(|(_, one), (_, other)| one.0.total_cmp(&other.0));

        let found = engine.cast_ray(&ray);
        prop_assert_eq!(found.map(|hit| hit.entity), expected.map(|(name, _)| engine.node(name).unwrap()));
        if let (Some(hit), Some((_, (distance, normal)))) = (found, expected) {
            prop_assert!((hit.distance - distance).abs() < 1e-9);
            assert_near(hit.point, origin + ray.direction.normalize() * distance, 1e-9);
            assert_near(hit.normal, normal, 1e-9);
        }
    }
}

#[test]
fn no_ray_slips_between_the_triangles_of_a_dense_ball() {
    let engine = scene(r#"meshes: {"ball": Sphere(radius: 2, segments: 256)}, nodes: [(mesh: "ball")]"#);
    // Steps of a thirty-second of a turn aim at edges and vertices.
    for (across, up) in (0..32).flat_map(|across| (0..=16).map(move |up| (across, up))) {
        let [azimuth, polar] = [across, up].map(|step| f64::from(step) * std::f64::consts::TAU / 32.0);
        let out = dvec3(polar.sin() * azimuth.cos(), polar.cos(), polar.sin() * azimuth.sin());
        let from_outside = engine
            .cast_ray(&Ray {
                origin: out * 5.0,
                direction: -out,
            })
            .unwrap();
        assert!((from_outside.distance - 3.0).abs() < 1e-3, "from {out}");
        let from_inside = engine
            .cast_ray(&Ray {
                origin: DVec3::ZERO,
                direction: out,
            })
            .unwrap();
        assert_near(from_inside.normal, -out, 0.03);
    }
}

#[test]
fn a_ray_passes_what_is_hidden_or_not_admitted() {
    let mut engine = scene(
        r#"meshes: {"floor": Plane()},
        nodes: [
            (name: "roof", children: [(name: "top", transform: [Translate(0, 2, 0)], mesh: "floor")]),
            (name: "bottom", mesh: "floor"),
        ]"#,
    );
    let down = Ray {
        origin: dvec3(0.1, 5.0, 0.2),
        direction: DVec3::NEG_Y,
    };
    let top = engine.node("top").unwrap();
    assert_eq!(engine.cast_ray(&down).unwrap().distance, 3.0);
    assert_eq!(
        engine.cast_ray_where(&down, |entity| entity != top).unwrap().distance,
        5.0
    );
    let roof = engine.node("roof").unwrap();
    engine.world_mut().entity_mut(roof).insert(HiddenSubtree);
    assert_eq!(engine.cast_ray(&down).unwrap().distance, 5.0);

    for direction in [DVec3::Y, DVec3::ZERO, DVec3::NAN] {
        assert_eq!(engine.cast_ray(&Ray { direction, ..down }), None);
    }
    assert_eq!(
        engine.cast_ray(&Ray {
            origin: DVec3::NAN,
            ..down
        }),
        None
    );
    assert_eq!(Engine::new().cast_ray(&down), None);
}

#[test]
fn a_pick_gives_the_point_under_a_pixels_centre() {
    // A field of view of 90° shows the plane z = 0, which is 2 m away, from -2 to 2.
    let mut engine = scene(&format!(
        r#"meshes: {{"square": {SQUARE}}},
        nodes: [(name: "square", mesh: "square"), (transform: [Translate(0, 0, 2)], camera: Perspective(fov_y: 90))]"#
    ));
    engine.set_size(40, 40).unwrap();
    engine.update();
    let hit = engine.pick(engine.view(), dvec2(25.9, 12.0)).unwrap();
    assert_eq!(hit.entity, engine.node("square").unwrap());
    assert_near(hit.point, [0.55, 0.75, 0.0], 1e-5);
    assert_near(hit.normal, DVec3::Z, 1e-6);
    assert!((hit.distance - dvec3(0.55, 0.75, 2.0).length()).abs() < 1e-5);
    for miss in [
        dvec2(2.0, 2.0),
        dvec2(-1.0, 20.0),
        dvec2(20.0, 40.0),
        dvec2(f64::NAN, 20.0),
    ] {
        assert_eq!(engine.pick(engine.view(), miss), None);
    }
}

#[test]
fn a_pick_agrees_with_the_id_image() {
    let mut engine = Engine::open(project_file("tests/fixtures/frames/lit.ron")).unwrap();
    engine.set_size(48, 30).unwrap();
    engine.update();
    let ids = engine.draw(&engine.main_request(), Images::IDS).unwrap().ids();
    let entities = engine.entities_by_id();
    let mut wrong = 0;
    for (index, id) in ids.iter().enumerate() {
        let hit = engine.pick(engine.view(), dvec2((index % 48) as f64, (index / 48) as f64));
        wrong += usize::from(hit.map(|hit| hit.entity) != entities.get(id).copied());
    }
    assert_eq!(wrong, 0);
}
