//! Surfaces from STL, OBJ, PLY and COLLADA files show from both sides.

use armillary::Framebuffer;
use armillary::render::Samples;

use crate::support::*;

const CUBE_CORNERS: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n";
/// Counter-clockwise from outside. The second faces +Z.
const CUBE_FACES: [[u32; 4]; 6] = [
    [4, 3, 2, 1],
    [5, 6, 7, 8],
    [1, 2, 6, 5],
    [3, 4, 8, 7],
    [2, 3, 7, 6],
    [4, 1, 5, 8],
];

fn cube(is_reversed: impl Fn(usize) -> bool) -> String {
    let face = |(number, [a, b, c, d]): (usize, [u32; 4])| {
        if is_reversed(number) {
            format!("f {d} {c} {b} {a}\n")
        } else {
            format!("f {a} {b} {c} {d}\n")
        }
    };
    CUBE_CORNERS.to_owned() + &CUBE_FACES.into_iter().enumerate().map(face).collect::<String>()
}

/// Lit from the camera, so that what faces it squarely has its own colour.
fn seen(folder: &Folder, node: &str, camera: &str) -> Framebuffer {
    let scene = format!(
        "Scene(background: (0, 0, 0), ambient: (0, 0, 0), nodes: [({node}), {camera}, (light: Directional())])"
    );
    draw(&mut folder.open("scene.ron", scene), 32, Samples::One)
}

#[track_caller]
fn assert_faces_the_camera_at(frame: &Framebuffer, depth: f32) {
    let middle = 16 * 32 + 15;
    assert!(
        (frame.depths()[middle] - depth).abs() < 1e-4,
        "{}",
        frame.depths()[middle]
    );
    assert!(frame.normals()[middle][2] > 0.999);
    assert!(frame.pixels()[middle][..3].iter().any(|channel| *channel > 100));
}

#[test]
fn a_sheet_shows_from_behind_in_each_format_whatever_its_material() {
    let folder = Folder::new();
    folder.write("a.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n");
    folder.write(
        "a.stl",
        "solid\nfacet\nouter loop\nvertex -1 -1 0\nvertex 1 -1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid",
    );
    folder.write("a.ply", crate::ply::square());
    folder.write("a.dae", crate::collada::square("", ""));
    let lens = "(transform: [Translate(0, 0, 5)], camera: Intrinsics(fx: 60, fy: 60, cx: 16, cy: 16, width: 32, height: 32, distortion: (0.1, 0, 0, 0)))";
    for file in ["a.obj", "a.stl", "a.ply", "a.dae"] {
        for turn in ["RotateY(0)", "RotateY(180)", "Scale(1, 1, -1)"] {
            let node = format!(r#"mesh: File("{file}"), material: "white", transform: [{turn}]"#);
            assert_faces_the_camera_at(&seen(&folder, &node, FLAT_CAMERA), 5.0);
            assert_faces_the_camera_at(&seen(&folder, &node, lens), 5.0);
        }
    }
}

#[test]
fn a_closed_mesh_is_whole_however_it_is_wound() {
    let folder = Folder::new();
    // A small cube that is inside out, in front of a large one that is not.
    let pair = {
        let corners = CUBE_CORNERS
            .replace('1', "0.25")
            .replace(" -0.25\n", " 1.5\n")
            .replace(" 0.25\n", " 2\n");
        let faces: String = CUBE_FACES
            .iter()
            .map(|face| face.map(|corner| corner + 8))
            .map(|[a, b, c, d]| format!("f {d} {c} {b} {a}\n"))
            .collect();
        cube(|_| false) + &corners + &faces
    };
    let normals_inwards = cube(|_| false).replace("f 5 6 7 8", "vn 0 0 -1\nf 5//1 6//1 7//1 8//1");
    let open_with_normals_inwards = normals_inwards.replace("f 4 3 2 1\n", "");
    for (file, depth) in [
        (cube(|_| false), 4.0),
        (cube(|_| true), 4.0),
        (cube(|face| face == 1), 4.0),
        (pair, 3.0),
        (open_with_normals_inwards, 4.0),
    ] {
        folder.write("a.obj", file);
        assert_faces_the_camera_at(&seen(&folder, r#"model: "a.obj""#, FLAT_CAMERA), depth);
    }
}

#[test]
fn a_closed_mesh_shows_its_inside_to_a_camera_in_it_or_cutting_it() {
    let folder = Folder::new();
    folder.write("a.obj", cube(|_| false));
    assert_faces_the_camera_at(&seen(&folder, r#"model: "a.obj""#, "(camera: Perspective())"), 1.0);
    let cutting = "(transform: [Translate(0, 0, 5)], camera: Perspective(near: 4.5))";
    assert_faces_the_camera_at(&seen(&folder, r#"model: "a.obj""#, cutting), 6.0);
    // With a material from the scene, the scene format's own rule holds.
    let painted = |is_double_sided: bool| {
        let node = format!(r#"mesh: File("a.obj"), material: (double_sided: {is_double_sided})"#);
        seen(&folder, &node, cutting).depths()[16 * 32 + 15]
    };
    assert_eq!([painted(false), painted(true).round()], [0.0, 6.0]);
}

#[test]
fn the_backs_of_a_closed_mesh_are_left_out_from_outside() {
    // Glass gives that away: one layer of it passes half of the black background, and two would pass a quarter.
    let folder = Folder::new();
    // One face has a corner of its own, which differs from its neighbours' in the last digit.
    folder.write(
        "a.obj",
        cube(|_| false).replace("f 5 6 7 8", "v -1 -1 1.0000001\nf 9 6 7 8"),
    );
    folder.write("a.mtl", "newmtl glass\nKd 0 0 0\nKe 1 1 1\nd 0.5\n");
    let glass = [b"mtllib a.mtl\nusemtl glass\n".to_vec(), folder.read("a.obj")].concat();
    folder.write("a.obj", glass);
    let mut engine = folder.open("scene.ron", format!(r#"Scene(background: (0, 0, 0), nodes: [(model: "a.obj"), {FLAT_CAMERA}, (light: Directional(intensity: 0))], ambient: (0, 0, 0))"#));
    assert_light(pixel(&draw(&mut engine, 32, Samples::One), 10, 16), [0.5; 3]);
}

#[test]
fn faces_that_lie_back_to_back_each_keep_their_own_side() {
    let folder = Folder::new();
    folder.write(
        "a.mtl",
        "newmtl red\nKd 0 0 0\nKe 1 0 0\nnewmtl blue\nKd 0 0 0.01\nKe 0 0 1\n",
    );
    // The back is cut along the same diagonal, and then along the other.
    for back in ["1 4 3 2", "4 3 2 1"] {
        let corners = "v -3 -3 0\nv 3 -3 0\nv 3 3 0\nv -3 3 0";
        folder.write(
            "a.obj",
            format!("mtllib a.mtl\n{corners}\nusemtl red\nf 1 2 3 4\nusemtl blue\nf {back}\n"),
        );
        for degrees in [-40, -13, 0, 7, 31, 150, 171, 180, 203] {
            let node = format!(r#"model: "a.obj", transform: [RotateX(9), RotateY({degrees})]"#);
            let shows_red = |[red, _, blue, _]: &[u8; 4]| red > blue;
            let frame = seen(&folder, &node, FLAT_CAMERA);
            assert!(frame.ids().iter().all(|id| *id != 0));
            assert!(
                frame.pixels().iter().all(|pixel| shows_red(pixel) == (degrees < 90)),
                "{back} at {degrees}"
            );
        }
    }
}
