//! Large inputs under a cap on memory, and outputs that cannot be written.

use crate::support::*;

/// Standard error of the command, which may take so many MiB of address space and must end with this status.
#[track_caller]
fn capped(folder: &Folder, mebibytes: u32, status: i32, arguments: &str) -> String {
    let mut shell = folder.command_of("sh");
    shell.arg("-c").arg(format!(
        "ulimit -v {}; exec \"$0\" {arguments} --threads 2",
        mebibytes << 10
    ));
    let output = shell.arg(binary()).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(status), "{errors}");
    errors
}

/// A black PNG with one bit a pixel, which is small whatever its size.
fn black_png(side: u32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut file, side, side);
    encoder.set_depth(::png::BitDepth::One);
    encoder.set_compression(::png::Compression::Fastest);
    let rows = vec![0; (side.div_ceil(8) * side) as usize];
    encoder.write_header().unwrap().write_image_data(&rows).unwrap();
    file
}

/// A glTF with so many materials, each with its own copy of one picture.
fn gltf_of_pictures(count: usize) -> String {
    let each = |item: fn(usize) -> String| (0..count).map(item).collect::<Vec<_>>().join(",");
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "images": [{}], "textures": [{}], "materials": [{}]}}"#,
        each(|_| r#"{"uri": "large.png"}"#.to_owned()),
        each(|number| format!(r#"{{"source": {number}}}"#)),
        each(|number| format!(r#"{{"pbrMetallicRoughness": {{"baseColorTexture": {{"index": {number}}}}}}}"#)),
    )
}

#[test]
fn limits_are_checked_before_the_memory_is_taken() {
    let folder = Folder::new();
    folder.write("large.png", black_png(16_384));
    let spheres: String = (1..8)
        .map(|radius| format!("(mesh: Sphere(radius: {radius}, segments: 4096)),"))
        .collect();
    folder.write("spheres.ron", format!("(nodes: [{spheres}])"));
    folder.write("sky.ron", r#"(skybox: ["large.png"])"#);
    folder.write("pictures.gltf", gltf_of_pictures(9));
    for (file, phrase) in [
        ("spheres.ron", "triangles are more than the limit"),
        ("sky.ron", "limit of 1 to 8192 pixels"),
        ("pictures.gltf", "2415919104 pixels in all are more than the limit"),
    ] {
        assert_says(&capped(&folder, 600, 1, &format!("check {file}")), &[file, phrase]);
    }
}

#[test]
fn what_is_within_the_limits_but_does_not_fit_is_an_error_that_names_the_file() {
    let folder = Folder::new();
    folder.write("large.png", black_png(16_384));
    folder.write("picture.gltf", gltf_of_pictures(1));
    folder.write("sphere.ron", "(nodes: [(mesh: Sphere(segments: 4096))])");
    folder.write("paint.mtl", "newmtl paint\nmap_Kd large.png");
    folder.write(
        "painted.obj",
        "mtllib paint.mtl\nusemtl paint\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1",
    );
    folder.write("small.ron", "(nodes: [(mesh: Box)])");
    let copies = r#"<replicate count="400000"><body><geom size="1"/></body></replicate>"#;
    folder.write(
        "copies.xml",
        format!("<mujoco><worldbody>{copies}</worldbody></mujoco>"),
    );
    for (file, blamed) in [
        ("picture.gltf", "picture.gltf"),
        ("sphere.ron", "sphere.ron"),
        ("copies.xml", "copies.xml"),
        ("painted.obj", "large.png"),
        ("small.ron --size 16000x16000", "small.ron"),
    ] {
        let errors = capped(&folder, 900, 1, &format!("render {file} -o a.png"));
        assert_says(&errors, &[blamed, "not enough memory"]);
    }
}

#[test]
fn many_shadows_get_coarser_with_one_warning() {
    let folder = Folder::new();
    let lamp = "(transform: [Translate(0, 3, 0)], light: Point(shadows: true, intensity: 0.06)),";
    let far_casters =
        "(mesh: Box, transform: [Translate(20, 0.5, 0)]), (mesh: Box, transform: [Translate(-20, 0.5, 0)]),";
    let camera =
        "(transform: [LookAt(eye: (0, 0.5, 0), target: (0, 0, 0), up: (0, 0, -1))], camera: Orthographic(height: 4))";
    let things = r#"(mesh: Plane(size: (50, 50)), material: "white"), (mesh: Box, transform: [Translate(0, 1.5, 0)]),"#;
    folder.write(
        "lamps.ron",
        format!(
            "(ambient: (0, 0, 0), nodes: [{} {far_casters} {things} {camera}])",
            lamp.repeat(150)
        ),
    );
    let errors = capped(
        &folder,
        1500,
        0,
        "render lamps.ron --size 400x400 --frames 0..2 -o %d.png",
    );
    assert_eq!(
        errors
            .matches("the shadow maps of 150 lights are over their budget")
            .count(),
        1,
        "{errors}"
    );
    // The top of the box is one unit from the lamps and the floor is three, so its shadow reaches out to 1.5.
    let picture = folder.picture("1.png");
    assert_eq!(picture.get_pixel(340, 200)[0], 0);
    assert!(picture.get_pixel(365, 200)[0] > 100);
}

#[test]
fn a_read_only_file_is_kept() {
    let folder = Folder::new();
    for name in ["a.png", "a.gif"] {
        let path = folder.write(name, "precious");
        let mut permissions = path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(path, permissions).unwrap();
        let frames = if name == "a.gif" { "--frames 0..2" } else { "" };
        assert_says(
            &folder
                .exits(1, &format!("render wagon --size 8x8 {frames} -o {name}"))
                .1,
            &[name, "read-only"],
        );
        assert_eq!(folder.read(name), b"precious");
    }
}

#[test]
fn an_mp4_that_ffmpeg_leaves_unfinished_replaces_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.exits(0, "render wagon --size 32x32 --frames 0..3 -o a.mp4");
    let good = folder.read("a.mp4");
    // As on a full disk, the real program's file stops short, and its status says nothing.
    let script = "#!/bin/sh\nfor last; do :; done\nPATH=${PATH#*:} ffmpeg \"$@\" && truncate -s -40 \"$last\"\n";
    std::fs::set_permissions(folder.write("bin/ffmpeg", script), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    let output = folder
        .command("render wagon --size 64x64 --frames 0..3 -o a.mp4")
        .env("PATH", path)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["a.mp4", "unfinished"]);
    assert_eq!(folder.read("a.mp4"), good);
}
