use armillary::glam::DVec3;
use armillary::render::Samples;

use crate::support::*;

fn wall(camera: &str) -> String {
    format!(
        "Scene(meshes: {{\"square\": {SQUARE}}}, nodes: [(transform: [Translate(0, 0, -3), RotateY(45)], mesh: \"square\"), (camera: {camera})])"
    )
}

#[test]
fn depth_is_metres_along_the_view_axis_whatever_the_camera_and_samples() {
    // The wall is the plane z = -3 - x, and the centre of column 12 is at 1/4 of the half width.
    for (camera, expected) in [
        ("Orthographic(height: 2)", 3.25),
        ("Perspective(fov_y: 53.130102354)", 3.0 / (1.0 - 0.125)),
    ] {
        let mut engine = Folder::new().open("wall.ron", wall(camera));
        let [one, four] = [Samples::One, Samples::Four].map(|samples| draw(&mut engine, 20, samples));
        assert!((one.depths()[10 * 20 + 12] - expected).abs() < 1e-5, "{camera}");
        assert_near(
            DVec3::from(one.normals()[10 * 20 + 12].map(f64::from)),
            DVec3::new(1.0, 0.0, 1.0).normalize(),
            1e-5,
        );
        assert_eq!((one.depths()[0], one.ids()[0], one.normals()[0]), (0.0, 0, [0.0; 3]));
        assert_eq!((one.depths(), one.ids()), (four.depths(), four.ids()));
        assert!(one.points().count() > 50 && one.points().all(|(point, ..)| (point.z + 3.0 + point.x).abs() < 1e-5));
    }
}

#[test]
fn a_known_point_lands_on_the_pixel_that_opencv_gives() {
    let folder = Folder::new();
    let camera = "Intrinsics(fx: 500, fy: 400, cx: 150, cy: 110, width: 320, height: 240)";
    // In OpenCV's axes the bead is at (0.2, -0.3, 2): u = 500 · 0.1 + 150, and v = 400 · -0.15 + 110.
    folder.write("bead.ron", format!("Scene(meshes: {{\"bead\": Sphere(radius: 0.002)}}, nodes: [(name: \"bead\", transform: [Translate(0.2, 0.3, -2)], mesh: \"bead\"), (camera: {camera})])"));
    folder.exits(0, "render bead.ron --ids ids.png");
    let ids = image::open(folder.path("ids.png")).unwrap().into_luma16();
    assert_eq!(ids.dimensions(), (320, 240));
    assert_eq!(
        ids.enumerate_pixels()
            .filter(|(.., id)| id[0] != 0)
            .map(|(x, y, id)| (x, y, id[0]))
            .collect::<Vec<_>>(),
        [(200, 50, 1)]
    );
    let point = &folder.json("inspect bead.ron --point bead:0,0,0 --json")["point"];
    assert_near(
        serde_json::from_value::<[f64; 3]>(point["window"].clone())
            .map(DVec3::from)
            .unwrap()
            .with_z(0.0),
        (200.5, 50.5, 0.0),
        1e-9,
    );
}

#[test]
fn the_files_hold_what_their_formats_say() {
    let folder = Folder::new();
    folder.write("wall.ron", wall("Orthographic(height: 2)"));
    folder.exits(
        0,
        "render wall.ron --size 20x10 --depth depth.npy --ids ids.npy --normals normals.npy --points cloud.ply",
    );
    folder.exits(
        0,
        "render wall.ron --size 20x10 --depth depth.png --normals normals.png",
    );
    for (name, header) in [
        ("depth.npy", "'<f4', 'fortran_order': False, 'shape': (10, 20)"),
        ("ids.npy", "'<u4'"),
        ("normals.npy", "(10, 20, 3)"),
    ] {
        assert!(folder.read(name).starts_with(b"\x93NUMPY\x01\x00\x76\x00{"));
        assert_says(&String::from_utf8_lossy(&folder.read(name)[..128]), &[header, " \n"]);
    }
    assert!((folder.array("depth.npy", f32::from_le_bytes)[5 * 20 + 11] - 3.3).abs() < 1e-5);
    assert_eq!(folder.array("normals.npy", f32::from_le_bytes).len(), 600);
    assert_eq!(
        image::open(folder.path("depth.png")).unwrap().into_luma16()[(11, 5)].0,
        [3300]
    );
    assert_eq!(folder.picture("normals.png")[(11, 5)].0, [218, 128, 218, 255]);

    // The wall covers 8 columns of 10 rows, and its first point is at the centre of pixel (6, 0).
    let cloud = folder.read("cloud.ply");
    let (header, points) = cloud.split_at(cloud.len() - 80 * 39);
    assert_says(
        std::str::from_utf8(header).unwrap(),
        &[
            "format binary_little_endian 1.0\nelement vertex 80\nproperty double x",
            "end_header\n",
        ],
    );
    assert_near(
        DVec3::from([0, 1, 2].map(|axis| f64::from_le_bytes(points.as_chunks().0[axis]))),
        (-0.7, 0.9, -2.3),
        1e-5,
    );
}

#[test]
fn depth_and_the_clipping_planes_are_world_lengths_under_a_scaled_camera() {
    for lens in [
        "Perspective(near: 1, far: 3)",
        "Orthographic(height: 2000, near: 1, far: 3)",
    ] {
        let camera = format!("(transform: [Translate(0, 0, 2), Scale(0.001)], camera: {lens})");
        let frame = draw(
            &mut scene(&format!("nodes: [(mesh: {SQUARE}), {camera}]")),
            8,
            Samples::One,
        );
        assert!((frame.depths()[4 * 8 + 4] - 2.0).abs() < 1e-5, "{lens}");
        assert!(
            frame
                .points()
                .all(|(position, ..)| position.z.abs() < 1e-5 && position.x.abs() < 1.0)
        );
    }
}
