//! Real lenses. The Python package's tests hold whole images against OpenCV itself.

use armillary::geometry::{Calibration, Distortion};
use armillary::glam::{DMat3, DVec2, DVec3, dvec2, dvec3, uvec2};
use armillary::render::{DrawRequest, Images, Samples, Sector, SimdLevel};
use armillary::{Engine, Framebuffer, GlobalTransform};

use crate::support::*;

const RATIONAL: [f64; 8] = [-0.3, 0.12, 0.002, -0.003, -0.02, 0.05, 0.01, 0.004];
const FISHEYE: [f64; 4] = [-0.03, 0.01, -0.004, 0.0005];

/// A camera at the origin, in a closed room whose walls are 2 m from it. Each wall is a node.
fn room(lens: &str) -> Engine {
    let turns = [
        "RotateX(0)",
        "RotateX(180)",
        "RotateX(90)",
        "RotateX(-90)",
        "RotateY(90)",
        "RotateY(-90)",
    ];
    let colors = ["red", "cyan", "lime", "magenta", "blue", "yellow"];
    let wall = |(turn, color)| {
        format!(
            r#"(mesh: "square", material: (color: "{color}", shading: Unlit), transform: [{turn}, Scale(2), Translate(0, 0, -1)]),"#
        )
    };
    let walls: String = turns.into_iter().zip(colors).map(wall).collect();
    scene(&format!(
        r#"meshes: {{"square": {SQUARE}}}, nodes: [{walls} (camera: {lens})]"#
    ))
}

fn all_images(engine: &Engine, request: &DrawRequest) -> Framebuffer {
    engine.draw(request, Images::ALL).unwrap()
}

#[test]
fn rays_land_where_opencv_projects_them() {
    // From cv2.projectPoints and cv2.fisheye.projectPoints, with K the identity.
    let cases = [
        (
            Distortion::radial(&RATIONAL),
            dvec3(0.6, -0.4, 1.0),
            dvec2(0.5045967894717468, -0.3363978596478312),
        ),
        (
            Distortion::radial(&RATIONAL[..5]),
            dvec3(-1.0, -1.4, 2.0),
            dvec2(-0.42012376, -0.583585264),
        ),
        (
            Distortion::fisheye(&FISHEYE),
            dvec3(2.0, 1.0, 0.5),
            dvec2(1.1596252199124397, 0.5798126099562199),
        ),
    ];
    for (distortion, ray, landing) in cases {
        let distortion = distortion.unwrap();
        assert!(distortion.project(ray).unwrap().abs_diff_eq(landing, 1e-14));
        assert_near(distortion.ray(landing).unwrap(), ray.normalize(), 1e-11);
    }
}

#[test]
fn the_rays_of_many_pixels_are_those_of_each() {
    let matrix = DMat3::from_cols_array(&[90.0, 0.0, 0.0, 0.0, 85.0, 0.0, 79.0, 61.0, 1.0]);
    let folding = Distortion::radial(&[-0.4, 0.03, 0.0, 0.0]);
    for distortion in [Distortion::radial(&RATIONAL), Distortion::fisheye(&FISHEYE), folding] {
        let size = dvec2(160.0, 120.0);
        let lens = armillary_core::geometry::Calibration::from_matrix(&matrix, size, distortion.unwrap()).unwrap();
        let rays = lens.pixel_rays(uvec2(3, 5), uvec2(150, 111));
        assert_eq!(rays.len(), 150 * 111);
        for (index, ray) in (0..).zip(rays) {
            let centre = uvec2(3 + index % 150, 5 + index / 150).as_dvec2() + 0.5;
            assert_near(ray, lens.ray_at(centre).unwrap_or_default(), 1e-10);
        }
    }
}

#[test]
fn there_is_no_ray_beyond_a_fold() {
    // r - 0.4 r³ + 0.03 r⁵ rises to 0.6307 at r = 0.972, falls, and rises again from r = 2.66.
    let folding = Distortion::radial(&[-0.4, 0.03, 0.0, 0.0]).unwrap();
    assert!(folding.ray(dvec2(0.628, 0.0)).is_some());
    for step in 0..500 {
        assert_eq!(folding.ray(dvec2(0.631 + f64::from(step) * 0.01, 0.0)), None);
    }
}

#[test]
fn a_fisheye_sees_behind_itself_and_each_pixel_holds_what_its_own_ray_meets() {
    // With no coefficients, a pixel's distance from the middle is 20 times its ray's angle from the axis.
    let engine = room("Intrinsics(fx: 20, cx: 70.3, cy: 69.1, width: 140, height: 140, fisheye: true)");
    let mut request = DrawRequest::new(engine.cameras()[0], 140, 140);
    request.settings.samples = Samples::One;
    let frame = all_images(&engine, &request);
    let (depths, ids, normals) = (frame.depths(), frame.ids(), frame.normals());
    let mut points = vec![[0.0; 3]; depths.len()];
    engine.unproject(frame.view(), &depths, &mut points).unwrap();
    let outwards = [DVec3::NEG_Z, DVec3::Z, DVec3::Y, DVec3::NEG_Y, DVec3::NEG_X, DVec3::X];
    let colors = [
        [255, 0, 0],
        [0, 255, 255],
        [0, 255, 0],
        [255, 0, 255],
        [0, 0, 255],
        [255, 255, 0],
    ];
    let mut colors_off = 0;
    for index in 0..ids.len() {
        let place = dvec2((index % 140) as f64, (index / 140) as f64);
        let offset = (place - dvec2(70.3, 69.1)) * dvec2(1.0, -1.0);
        let angle = offset.length() / 20.0;
        if angle > std::f64::consts::PI {
            assert_eq!(
                (ids[index], depths[index], frame.pixels()[index]),
                (0, 0.0, [0, 0, 0, 255])
            );
            continue;
        }
        let ray = (offset.normalize() * angle.sin()).extend(-angle.cos());
        let point = ray * 2.0 / ray.abs().max_element();
        let wall = outwards.iter().position(|out| out.dot(point) > 2.0 - 1e-12).unwrap();
        assert_eq!(ids[index], wall as u32 + 1);
        assert!((f64::from(depths[index]) + point.z).abs() < 1e-6);
        assert_near(points[index].into(), point, 1e-6);
        assert_near(normals[index].map(f64::from).into(), -outwards[wall], 1e-6);
        colors_off += usize::from(frame.pixels()[index][..3] != colors[wall]);
        if index % 97 == 0 {
            assert_near(engine.pick(frame.view(), place).unwrap().point, point, 1e-6);
            let window = frame.view().trace(&GlobalTransform::IDENTITY, point).window.unwrap();
            assert!(window.truncate().abs_diff_eq(place + 0.5, 1e-9));
        }
    }
    // Colours are read from a finer picture, so one right on an edge may be its neighbour's.
    assert!(colors_off < ids.len() / 100, "{colors_off}");
}

#[test]
fn a_lens_that_hardly_bends_sees_what_the_rasterizer_does() {
    let folder = Folder::new();
    let [solid, clear] = [[255; 4], [255, 255, 255, 0]];
    folder.write_png("holes.png", 2, &[solid, clear, clear, solid]);
    let [pinhole, lens] = ["", "distortion: (1e-12, 0, 0, 0),"].map(|distortion| {
        let text = format!(
            r#"Scene(environment: (visible: true), meshes: {{"square": {SQUARE}}}, nodes: [
                (model: "robot-arm"),
                (mesh: "square", material: (texture: "holes.png", alpha: Mask(0.5)), transform: [Translate(-0.5, 0.6, 0.9), Scale(0.2)]),
                (mesh: Sphere(radius: 0.1), material: (color: (1, 0, 0, 0.3)), transform: [Translate(0, 0.8, 0.8)]),
                (mesh: Cone(radius: 0.1, height: 0.2), transform: [Translate(0.3, 0.8, 0.8), Scale(-1, 1, 2)]),
                (mesh: "square", transform: [Translate(0, 0.4, 1), RotateY(180), Scale(0.1)]),
                (mesh: "square", material: (double_sided: true), transform: [Translate(0.3, 0.4, 1), RotateY(170), Scale(0.1)]),
                (transform: [LookAt(eye: (0.1, 1, 2), target: (0, 0.4, 0))],
                 camera: Intrinsics(fx: 280, width: 300, height: 220, {distortion} far: 3.1))])"#
        );
        let engine = folder.open("scene.ron", text);
        all_images(&engine, &DrawRequest::new(*engine.cameras().last().unwrap(), 300, 220))
    });
    assert!(pinhole.view().lens().is_none() && lens.view().lens().is_some());
    let readings = |frame: &Framebuffer| frame.ids().into_iter().zip(frame.depths()).zip(frame.normals());
    let agreeing = readings(&pinhole).zip(readings(&lens)).filter(|(one, other)| {
        let is_turned_alike = one.1.iter().zip(other.1).all(|(one, other)| (one - other).abs() < 0.02);
        one.0.0 == other.0.0 && (one.0.1 - other.0.1).abs() < 1e-3 && is_turned_alike
    });
    let share = agreeing.count() as f64 / (300.0 * 220.0);
    assert!(share > 0.998, "{share}");
    let colors_off = share_off(pinhole.pixels(), lens.pixels());
    assert!(colors_off < 0.06, "{colors_off}");
}

#[test]
fn a_lens_gives_the_same_bytes_on_any_threads_and_the_same_readings_in_a_sector() {
    let engine = scene(&format!(
        r#"nodes: [(model: "robot-arm"), (transform: [LookAt(eye: (0.5, 0.6, 0.6), target: (0, 0.4, 0))],
            camera: Intrinsics(fx: 90, width: 300, height: 280, distortion: {FISHEYE:?}, fisheye: true))]"#
    ));
    let mut request = DrawRequest::new(*engine.cameras().last().unwrap(), 300, 280);
    let whole = all_images(&engine, &request);
    request.settings.simd = SimdLevel::Baseline;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let again = pool.install(|| all_images(&engine, &request));
    assert!(whole.pixels() == again.pixels() && whole.depths() == again.depths() && whole.normals() == again.normals());

    request.sector = Some(Sector {
        origin: [0, 130],
        size: [300, 50],
    });
    let band = all_images(&engine, &request);
    assert_eq!(band.depths(), whole.depths()[130 * 300..180 * 300]);
}

const ROS_FILE: &str = "image_width: 64
image_height: 48
camera_name: narrow_stereo
camera_matrix:
  rows: 3
  cols: 3
  data: [50.5, 0, 31, 0, 51.5, 24, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.3, 0.12, 0.002, -0.003, -0.02]
projection_matrix: {rows: 3, cols: 4, data: [40, 0, 30, 0, 0, 41, 23, 0, 0, 0, 1, 0]}
";

const ECHOED_TOPIC: &str = "header:
  stamp: {sec: 1, nanosec: 2}
  frame_id: eye
height: 48
width: 64
distortion_model: plumb_bob
d:
- -0.3
- 0.12
- 0.002
- -0.003
- -0.02
k: [50.5, 0.0, 31.0, 0.0, 51.5, 24.0, 0.0, 0.0, 1.0]
binning_x: 0
roi:
  height: 0
  width: 0
---
height: 1
";

#[test]
fn a_camera_info_file_gives_the_camera_that_its_numbers_do() {
    let folder = Folder::new();
    for text in [ROS_FILE, ECHOED_TOPIC] {
        let calibration = Calibration::load(folder.write("eye.yaml", text)).unwrap();
        assert_eq!(calibration.pinhole.focal, dvec2(50.5, 51.5));
        assert_eq!(calibration.pinhole.centre, dvec2(31.0, 24.0));
        assert_eq!(calibration.size, DVec2::new(64.0, 48.0));
        assert_eq!(calibration.distortion.coefficients()[..5], RATIONAL[..5]);
    }
    let written = "Intrinsics(fx: 50.5, fy: 51.5, cx: 31, cy: 24, width: 64, height: 48, \
        distortion: [-0.3, 0.12, 0.002, -0.003, -0.02])";
    for (name, camera) in [("read", r#"Calibration(file: "eye.yaml")"#), ("written", written)] {
        let nodes = format!("(camera: {camera}), (mesh: Box, transform: [Translate(0.3, 0, -2)])");
        folder.write("scene.ron", format!("Scene(nodes: [{nodes}])"));
        folder.exits(0, &format!("render scene.ron -o {name}.png"));
    }
    assert_eq!(folder.picture("read.png").dimensions(), (64, 48));
    assert_eq!(folder.read("read.png"), folder.read("written.png"));
}

#[test]
fn a_calibration_that_cannot_be_trusted_is_refused_with_its_place_and_cause() {
    let folder = Folder::new();
    let without_model = ROS_FILE.replace("distortion_model: plumb_bob\n", "");
    let cases: [(String, &[&str]); 9] = [
        (
            ROS_FILE.replace("50.5, 0,", "-50.5, 0,"),
            &["eye.yaml:4", "(fx, 0, cx)"],
        ),
        (ROS_FILE.replace("50.5, ", ""), &["eye.yaml:4", "expected 9 numbers"]),
        (ROS_FILE.replace("0.12", ".nan"), &["eye.yaml:9", "finite"]),
        (
            ROS_FILE.replace("plumb_bob", "double_sphere"),
            &["eye.yaml:8", "double_sphere"],
        ),
        (ROS_FILE.replace("image_width: 64", ""), &["image_width"]),
        (
            ROS_FILE.replace("distortion_coefficients", "bends"),
            &["distortion_coefficients"],
        ),
        (
            without_model.replace(", -0.02]", "]"),
            &["eye.yaml:8", "say which with `fisheye`"],
        ),
        (
            ECHOED_TOPIC.replace("binning_x: 0", "binning_x: two"),
            &["eye.yaml:14", "binning"],
        ),
        ("camera_matrix: [1, 2\n: }".to_owned(), &["eye.yaml:2"]),
    ];
    for (text, phrases) in cases {
        folder.write("eye.yaml", text);
        folder.refuses(
            "scene.ron",
            r#"Scene(nodes: [(camera: Calibration(file: "eye.yaml"))])"#,
            phrases,
        );
    }
    let three = "Scene(nodes: [\n(camera: Intrinsics(distortion: [1, 2, 3]))])";
    folder.refuses("scene.ron", three, &["scene.ron:2", "`distortion`", "found 3"]);
}
