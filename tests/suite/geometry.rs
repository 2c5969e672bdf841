//! Worked values, typed in, and the identities that hold for any input.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use armillary::geometry::active::{self, Spherical};
use armillary::geometry::parallel::{self, StandardView};
use armillary::geometry::viewport::{self, Edges, Viewport, YAxis};
use armillary::geometry::volume::{self, DepthRange};
use armillary::geometry::{
    Line, Plane, Ray, global_reading, homogeneous, kepler, local_reading, normal_matrix, passive, perspective, viewing,
};
use armillary::glam::*;
use proptest::prelude::*;

use crate::support::{assert_near, seeded};

fn shift(x: f64, y: f64) -> DMat3 {
    DMat3::from_translation(dvec2(x, y))
}

fn turn(degrees: f64) -> DMat3 {
    DMat3::from_angle(degrees.to_radians())
}

fn about(axis: DVec3, degrees: f64) -> DAffine3 {
    active::rotate(axis, degrees.to_radians(), DVec3::ZERO).unwrap()
}

#[test]
fn multiples_are_the_same_point() {
    let one = dvec4(5.0, -2.0, 3.0, 0.5);
    let other = dvec4(20.0, -8.0, 12.0, 2.0);
    assert!(homogeneous::same_point(one, other, 1e-12) && homogeneous::same_point(one, -other, 1e-12));
    assert!(!homogeneous::same_point(one, other.with_w(1.0), 1e-12));
    assert_eq!([one, other].map(homogeneous::divide), [Some(dvec3(10.0, -4.0, 6.0)); 2]);
    assert_eq!(homogeneous::divide(one.with_w(0.0)), None);
}

#[test]
fn a_direction_turns_but_does_not_move() {
    let direction = homogeneous::direction_2d(dvec2(3.0, 4.0));
    assert_eq!(shift(7.0, 9.0) * direction, dvec3(3.0, 4.0, 0.0));
    assert_near(turn(90.0) * direction, (-4.0, 3.0, 0.0), 1e-12);
}

#[test]
fn the_order_of_a_product_matters() {
    let double = DMat3::from_scale(DVec2::splat(2.0));
    assert_eq!(
        ((shift(3.0, 1.0) * double).z_axis, (double * shift(3.0, 1.0)).z_axis),
        (dvec3(3.0, 1.0, 1.0), dvec3(6.0, 2.0, 1.0))
    );
}

#[test]
fn quarter_turns_are_counter_clockwise() {
    for (axis, from, to) in [
        (DVec3::Z, DVec3::X, DVec3::Y),
        (DVec3::X, DVec3::Y, DVec3::Z),
        (DVec3::Y, DVec3::Z, DVec3::X),
    ] {
        assert_near(about(axis, 90.0).transform_point3(from), to, 1e-12);
    }
    assert_near(
        about(DVec3::Z, 45.0).transform_point3(dvec3(2.0, 2.0, 0.0)),
        (0.0, 2.8284, 0.0),
        1e-4,
    );
}

#[test]
#[expect(clippy::approx_constant, reason = "the worked values are typed in as printed")]
fn chains_in_the_plane() {
    let lands = |matrix: DMat3, point| homogeneous::divide_2d(matrix * point).unwrap().extend(0.0);
    assert_near(
        lands(shift(2.0, 0.0) * turn(45.0), homogeneous::point_2d(dvec2(0.0, 2.0))),
        (0.5858, 1.4142, 0.0),
        1e-4,
    );
    let chain = shift(2.0, 0.0) * turn(45.0) * shift(1.0, 0.0) * shift(0.0, 1.0) * turn(-90.0);
    assert_near(lands(chain, DVec3::Z), (2.0, 1.4142, 0.0), 1e-4);
    assert!(homogeneous::same_point_2d(
        dvec3(0.0, 1.0, 1.0),
        dvec3(0.0, 2.0, 2.0),
        1e-12
    ));
    for point in [dvec3(0.0, 1.0, 1.0), dvec3(0.0, 2.0, 2.0)] {
        assert_near(lands(chain, point), (2.7071, 2.1213, 0.0), 1e-4);
    }
}

#[test]
fn a_point_seen_from_other_frames() {
    let point = dvec3(5.0, 3.0, 0.0);
    let moved = passive::frame(dvec3(3.0, 1.0, 0.0), DVec3::X, DVec3::Y, DVec3::Z);
    assert_near(passive::point_in_frame(point, &moved).unwrap(), (2.0, 2.0, 0.0), 1e-12);
    assert_near(
        passive::point_in_frame(point, &about(DVec3::Z, 15.8)).unwrap(),
        (5.6279, 1.5253, 0.0),
        1e-4,
    );
    let from_points = passive::frame_from_points(DVec3::ONE, dvec3(1.0, 4.0, 1.0), dvec3(1.0, 2.0, 9.0)).unwrap();
    assert_eq!(from_points, passive::frame(DVec3::ONE, DVec3::Y, DVec3::Z, DVec3::X));
    assert_eq!(
        passive::point_in_frame(point, &active::flatten(dvec3(1.0, 2.0, 3.0), DVec3::ZERO).unwrap()),
        None
    );
}

#[test]
fn two_ways_to_align_a_vector_with_x() {
    let first = DVec3::ONE / 3f64.sqrt();
    let second = dvec3(-2.0, 1.0, 1.0) / 6f64.sqrt();
    let third = dvec3(0.0, -1.0, 1.0) / SQRT_2;
    let turns = passive::align_with_x_by_turns(DVec3::ONE).unwrap();
    let crosses = passive::align_with_x_by_cross_products(DVec3::ONE).unwrap();
    assert!(turns.abs_diff_eq(DMat3::from_cols(first, second, third).transpose(), 1e-12));
    assert!(crosses.abs_diff_eq(DMat3::from_cols(first, -third, second).transpose(), 1e-12));
    assert!((turns * crosses.inverse()).abs_diff_eq(DMat3::from_rotation_x(-FRAC_PI_2), 1e-12));
    for aligned in [turns, crosses] {
        assert!(
            (aligned.inverse() * DMat3::from_rotation_x(0.7) * aligned)
                .abs_diff_eq(about(DVec3::ONE, 0.7f64.to_degrees()).matrix3, 1e-12)
        );
    }
}

#[test]
fn depth_in_each_convention() {
    let projection = perspective::frustum(-1.0, 1.0, -1.0, 1.0, 2.0, 4.0);
    let depths =
        |projection: DMat4| DVec3::from([2.0, 3.0, 4.0].map(|distance| volume::depth_at(&projection, distance)));
    assert_near(depths(projection), (-1.0, 1.0 / 3.0, 1.0), 1e-12);
    for (range, expected) in [
        (DepthRange::TEXTBOOK, (1.0, -1.0 / 3.0, -1.0)),
        (DepthRange::PHIGS, (0.0, -2.0 / 3.0, -1.0)),
        (DepthRange::ZERO_TO_ONE, (0.0, 2.0 / 3.0, 1.0)),
        (DepthRange::REVERSED, (1.0, 1.0 / 3.0, 0.0)),
    ] {
        let converted = range.conversion_from(DepthRange::OPENGL) * projection;
        assert_near(depths(converted), expected, 1e-12);
        let [.., near, far] = range
            .planes(&converted)
            .map(|plane| plane.signed_distance(dvec3(0.0, 0.0, -2.5)));
        assert_near(dvec3(near, far, 0.0), (0.5, 1.5, 0.0), 1e-12);
    }
    // Depth is 3 - 8/d here, so it changes by 8/d² for each unit.
    assert!((volume::depth_resolution(&projection, 3.0, 1e-6) - 9e-6 / 8.0).abs() < 1e-18);
}

#[test]
fn an_aircraft_and_its_pilot() {
    let pose = active::aircraft_pose(
        Spherical {
            rho: 10.0,
            theta: FRAC_PI_2,
            phi: FRAC_PI_2,
        },
        FRAC_PI_2,
        30f64.to_radians(),
        1.0,
    );
    let nose = dvec3(-0.8660254, 10.0, 0.5);
    assert_near(pose.transform_point3(DVec3::Y), nose, 1e-7);
    assert_near(
        viewing::view_matrix(&pose).unwrap().transform_point3(nose),
        DVec3::Y,
        1e-7,
    );
}

#[test]
fn a_cube_has_one_two_or_three_vanishing_points() {
    let projection = perspective::symmetric(FRAC_PI_2, 1.0, 0.1, f64::INFINITY);
    let seen_from = |eye| projection * DMat4::from(viewing::look_at(eye, DVec3::ZERO, DVec3::Y).unwrap().inverse());
    assert_eq!(
        [DVec3::Z, dvec3(1.0, 0.0, 1.0), DVec3::ONE]
            .map(|eye| perspective::vanishing_point_count(&seen_from(eye * 5.0))),
        [1, 2, 3]
    );
    assert!(
        perspective::vanishing_point(&seen_from(dvec3(5.0, 0.0, 5.0)), DVec3::X)
            .unwrap()
            .abs_diff_eq(DVec2::NEG_X, 1e-12)
    );
    assert_eq!(
        perspective::vanishing_point_count(&parallel::orthographic(-1.0, 1.0, -1.0, 1.0, 1.0, 2.0)),
        0
    );
}

#[test]
fn parallel_views_shorten_the_axes_as_draughtsmen_do() {
    let lengths =
        |matrix: DMat4| DVec3::from(DVec3::AXES.map(|axis| matrix.transform_vector3(axis).truncate().length()));
    assert_near(
        lengths(parallel::oblique_shear(parallel::CAVALIER, 0.6, 3.0)),
        (1.0, 1.0, 1.0),
        1e-12,
    );
    assert_near(
        lengths(parallel::oblique_shear(parallel::CABINET, 0.6, 3.0)),
        (1.0, 1.0, 0.5),
        1e-12,
    );
    for (view, expected) in [
        (StandardView::Plan, (1.0, 0.0, 1.0)),
        (StandardView::Elevation, (1.0, 1.0, 0.0)),
        (StandardView::Side, (0.0, 1.0, 1.0)),
        (StandardView::Isometric, (0.8165, 0.8165, 0.8165)),
    ] {
        assert_near(lengths(view.pose(DVec3::ZERO, 1.0).inverse().into()), expected, 1e-4);
    }
    assert_near(
        StandardView::Isometric.pose(DVec3::ZERO, 3f64.sqrt()).translation,
        DVec3::ONE,
        1e-12,
    );
}

#[test]
fn perspective_from_far_away_is_orthographic() {
    let projection = perspective::symmetric(perspective::fov_for_height(4.0, 1e9), 1.0, 1.0, f64::INFINITY);
    assert_near(
        projection.project_point3(dvec3(1.0, 2.0, -1e9 + 7.0)).with_z(0.0),
        (0.5, 1.0, 0.0),
        1e-7,
    );
}

#[test]
fn viewports_put_their_edges_where_they_say() {
    for (edges, y_axis, expected) in [
        (Edges::Whole, YAxis::Down, (640.0, 0.0)),
        (Edges::Halves, YAxis::Up, (639.5, 479.5)),
        (Edges::Centres, YAxis::Down, (639.0, 0.0)),
    ] {
        let corner = Viewport {
            size: dvec2(640.0, 480.0),
            edges,
            y_axis,
        }
        .matrix()
        .transform_point3(dvec3(1.0, 1.0, 0.25));
        assert_eq!(corner, DVec2::from(expected).extend(0.25));
    }
    let flat = viewport::window_to_viewport(
        [dvec2(1.0, 1.0), dvec2(3.0, 5.0)],
        [dvec2(10.0, 0.0), dvec2(20.0, 100.0)],
    );
    assert_eq!(flat.transform_point2(dvec2(2.0, 2.0)), dvec2(15.0, 25.0));
}

#[test]
fn rays_and_clipping() {
    let ray = Ray {
        origin: dvec3(0.0, 3.0, 10.0),
        direction: dvec3(0.0, 0.0, -2.0),
    };
    assert_eq!(
        (ray.hit_sphere(DVec3::ZERO, 5.0), ray.hit_sphere(DVec3::ZERO, 2.0)),
        (Some(3.0), None)
    );
    assert_eq!(
        [DVec3::Z, DVec3::Y].map(|normal| ray.hit_plane(&Plane::new(normal, DVec3::ZERO))),
        [Some(5.0), None]
    );
    let planes = DepthRange::OPENGL.clip_planes();
    assert_eq!(
        volume::clip_segment([DVec4::W, dvec4(4.0, 2.0, 0.0, 1.0)], &planes),
        Some([DVec4::W, dvec4(1.0, 0.5, 0.0, 1.0)])
    );
    let mut polygon = vec![DVec4::W, dvec4(1.5, 0.0, 0.0, 1.0), dvec4(0.0, 1.5, 0.0, 1.0)];
    volume::clip_polygon(&mut polygon, &planes);
    let twice_area: f64 = (0..polygon.len())
        .map(|corner| {
            polygon[corner]
                .xy()
                .perp_dot(polygon[(corner + 1) % polygon.len()].xy())
        })
        .sum();
    assert_eq!((polygon.len(), twice_area), (5, 1.75));
}

fn vector() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-3.0..3.0)
        .prop_map(DVec3::from)
        .prop_filter("not tiny", |vector| vector.length() > 0.1)
}

fn affine() -> impl Strategy<Value = DAffine3> {
    (vector(), vector(), vector(), vector())
        .prop_map(|(origin, x, y, z)| passive::frame(origin, x, y, z))
        .prop_filter("invertible", |m| m.matrix3.determinant().abs() > 0.1)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_rotation_is_orthogonal_and_fixes_its_axis(axis in vector(), through in vector(), angle in -7.0..7.0) {
        let turn = active::rotate(axis, angle, through).unwrap();
        prop_assert!((turn.matrix3 * turn.matrix3.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-12));
        assert_near(turn.transform_point3(through + axis), through + axis, 1e-12);
    }

    #[test]
    fn mirrors_and_flattenings(normal in vector(), through in vector(), point in vector()) {
        let plane = Plane::new(normal, through);
        let [mirrored, flattened] = [active::reflect, active::flatten].map(|make| make(normal, through).unwrap().transform_point3(point));
        prop_assert!((plane.signed_distance(mirrored) + plane.signed_distance(point)).abs() < 1e-12);
        assert_near(flattened, point.midpoint(mirrored), 1e-12);
        let singular = active::flatten(normal, through).unwrap().matrix3;
        assert_near((normal_matrix(&singular) * normal).normalize().cross(normal), DVec3::ZERO, 1e-9);
    }

    #[test]
    fn spherical_coordinates_and_handedness_go_both_ways(point in vector(), matrix in affine()) {
        assert_near(Spherical::from_cartesian(point).to_cartesian(), point, 1e-12);
        let flip = dvec3(1.0, 1.0, -1.0);
        assert_near(active::change_handedness(matrix).transform_point3(point * flip), matrix.transform_point3(point) * flip, 1e-12);
    }

    #[test]
    fn planes_move_by_the_inverse_transpose(normal in vector(), through in vector(), matrix in affine()) {
        let plane = Plane::new(normal, through);
        let expected = DMat4::from(matrix).inverse().transpose() * plane.0;
        prop_assert!(plane.transformed(&matrix).0.normalize().abs_diff_eq(expected.normalize(), 1e-9));
    }

    #[test]
    fn a_line_is_two_points_or_two_planes(from in vector(), along in vector()) {
        let [one, other] = Line(from, from + along).to_planes().unwrap();
        let Line(a, b) = Line::from_planes(&one, &other).unwrap();
        for point in [a, b] {
            assert_near((point - from).cross(along), DVec3::ZERO, 1e-10);
        }
    }

    #[test]
    fn both_readings_end_at_the_product(a in affine(), b in affine(), c in affine()) {
let local = local_reading(&[a, b, c]);
let global = global_reading(&[a, b, c]);
        prop_assert!(local[2].abs_diff_eq(a * b, 1e-9) && global[2].abs_diff_eq(b * c, 1e-9) && local[3].abs_diff_eq(global[3], 1e-9));
        prop_assert!(passive::pose_in_frame(&(a * b), &a).unwrap().abs_diff_eq(b, 1e-8));
    }

    #[test]
    fn views_invert_their_poses(eye in vector(), gaze in vector(), [azimuth, elevation, twist] in prop::array::uniform3(-3.0f64..3.0)) {
        let expected = dcamera::rh::view::look_at_affine3(eye, eye + gaze, DVec3::Y);
        prop_assert!(viewing::view_matrix(&viewing::look_at(eye, eye + gaze, DVec3::Y).unwrap()).unwrap().abs_diff_eq(expected, 1e-9));
        let polar = DAffine3::from_translation(DVec3::NEG_Z * 4.0) * DAffine3::from_rotation_z(-twist) * DAffine3::from_rotation_x(elevation) * DAffine3::from_rotation_y(azimuth);
        prop_assert!(viewing::view_matrix(&viewing::polar_pose(4.0, azimuth, elevation, twist)).unwrap().abs_diff_eq(polar, 1e-12));
    }

    #[test]
    fn the_textbook_projection_is_opengl_with_depth_negated(point in vector(), near in 0.1f64..2.0) {
let point = point - DVec3::Z * 4.0;
let projection = perspective::frustum(-1.0, 2.0, -0.5, 0.7, near, 9.0);
        let ndc = projection.project_point3(point);
        assert_near(perspective::textbook(-1.0, 2.0, -0.5, 0.7, -near, -9.0).project_point3(point), ndc * dvec3(1.0, 1.0, -1.0), 1e-10);
        prop_assert!((volume::distance_at(&projection, ndc.z) + point.z).abs() < 1e-10);
        let viewport = Viewport::image(640, 480);
        let pixel = viewport.project(&projection, point).unwrap();
        assert_near(viewport.unproject(&projection, pixel).unwrap(), point, 1e-9);
        assert_near(viewport.ray(&projection, pixel.xy()).unwrap().direction, point.normalize(), 1e-9);
    }

    #[test]
    fn a_pinhole_and_its_frustum_agree_with_opencv(point in vector()) {
let point = point - DVec3::Z * 4.0;
let pinhole = perspective::Pinhole { focal: dvec2(520.0, 490.0), centre: dvec2(301.5, 255.25) };
        let expected = dvec2(520.0 * point.x / -point.z + 301.5, 490.0 * -point.y / -point.z + 255.25);
        prop_assert!(pinhole.project(&DAffine3::IDENTITY, point).unwrap().abs_diff_eq(expected, 1e-9));
        let drawn = Viewport::image(640, 480).project(&pinhole.frustum(dvec2(640.0, 480.0), 0.5, 50.0), point).unwrap();
        prop_assert!(drawn.xy().abs_diff_eq(expected + 0.5, 1e-9));
    }

    #[test]
    fn keplers_equation_is_solved(mean in -3.1f64..3.1, eccentricity in 0.0f64..0.9999) {
        let anomaly = kepler::eccentric_anomaly(mean, eccentricity);
        prop_assert!((anomaly - eccentricity * anomaly.sin() - mean).abs() < 1e-12);
    }
}
