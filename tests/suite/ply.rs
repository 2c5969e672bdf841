//! PLY meshes and clouds.

use armillary::asset::Color;
use armillary::glam::{DVec3, Vec2};
use armillary::render::Samples;
use armillary::{ErrorKind, Scene};

use crate::meshes::{extent, parts};
use crate::support::*;

const HEADER: &str = "ply
format ascii 1.0
comment a square, with end_header in a comment
element vertex 4
property double x
property float y
property short z
property uchar red
property uchar green
property uchar blue
element face 1
property uchar flags
property list uchar int vertex_indices
end_header
";
const BODY: &str = "-1 -1 0 255 0 0\n1 -1 0 255 0 0\n1 1 0 0 0 255\n-1 1 0 0 0 255\n10 4 0 1 2 3\n";

pub fn square() -> String {
    format!("{HEADER}{BODY}")
}

fn binary_square(is_big_endian: bool) -> Vec<u8> {
    let format = if is_big_endian {
        "binary_big_endian"
    } else {
        "binary_little_endian"
    };
    let mut file = HEADER.replace("ascii", format).into_bytes();
    let mut add = |little: &[u8]| {
        let start = file.len();
        file.extend(little);
        if is_big_endian {
            file[start..].reverse();
        }
    };
    for (x, y, rgb) in [
        (-1.0f64, -1.0f32, [255, 0, 0]),
        (1.0, -1.0, [255, 0, 0]),
        (1.0, 1.0, [0, 0, 255]),
        (-1.0, 1.0, [0, 0, 255]),
    ] {
        add(&x.to_le_bytes());
        add(&y.to_le_bytes());
        add(&[0, 0]);
        rgb.into_iter().for_each(|channel| add(&[channel]));
    }
    add(&[10]);
    add(&[4]);
    (0..4i32).for_each(|corner| add(&corner.to_le_bytes()));
    file
}

fn cloud(properties: &str, rows: &[&str]) -> String {
    let properties: String = properties
        .split(',')
        .map(|property| format!("property {property}\n"))
        .collect();
    let position = "property float x\nproperty float y\nproperty float z";
    format!(
        "ply\nformat ascii 1.0\nelement vertex {}\n{position}\n{properties}end_header\n{}",
        rows.len(),
        rows.join("\n")
    )
}

/// Draws a file through [`FLAT_CAMERA`], on black.
fn seen(folder: &Folder, others: &str, side: u32) -> armillary::Framebuffer {
    let scene = format!(r#"Scene(background: (0, 0, 0), nodes: [(model: "it.ply"), {FLAT_CAMERA}, {others}])"#);
    draw(&mut folder.open("scene.ron", scene), side, Samples::One)
}

#[test]
fn text_and_both_byte_orders_give_the_same_mesh() {
    let folder = Folder::new();
    for file in [square().into_bytes(), binary_square(false), binary_square(true)] {
        let engine = folder.open("it.ply", file);
        assert_eq!(
            extent(&engine, "it", 0),
            (DVec3::new(-1.0, -1.0, 0.0), DVec3::new(1.0, 1.0, 0.0))
        );
        let data = parts(&engine, "it")[0].mesh.data();
        assert_eq!(data.triangles.len(), 2);
        for (position, color) in data.positions.iter().zip(&data.colors) {
            let expected = if position.y < 0.0 {
                [1.0, 0.0, 0.0, 1.0]
            } else {
                [0.0, 0.0, 1.0, 1.0]
            };
            assert_eq!(color.to_array(), expected);
        }
    }
}

#[test]
fn faces_may_come_first_and_have_colours_and_texture_coordinates_of_their_own() {
    let folder = Folder::new();
    folder.write_png("the map.png", 1, &[[9; 4]]);
    let file = "ply\nformat ascii 1.0\ncomment TextureFile the map.png
element face 1\nproperty list uchar uint vertex_index\nproperty list uchar float texcoord
property float red\nproperty float green\nproperty float blue
element tristrips 1\nproperty list int int vertex_indices
element edge 1\nproperty int vertex1\nproperty int vertex2
element vertex 4\nproperty float x\nproperty float y\nproperty float z\nend_header
3 0 1 2 6 0 0 1 0 1 0.25 0 1 0\n8 0 1 2 3 -1 0 1 3\n0 3\n0 0 0\n1 0 0\n0 1 0\n1 1 1\n";
    let engine = folder.open("it.ply", file);
    let part = &parts(&engine, "it")[0];
    let data = part.mesh.data();
    assert_eq!((data.triangles.len(), data.lines.len()), (4, 1));
    let last_corner = data.triangles[0][2] as usize;
    assert_eq!(data.uvs[last_corner], Vec2::new(1.0, 0.75));
    assert_eq!(data.colors[last_corner].to_array(), [0.0, 1.0, 0.0, 1.0]);
    assert!(part.material.texture.is_some());
}

#[test]
fn a_cloud_has_its_colours_however_they_are_written() {
    let folder = Folder::new();
    for (properties, red, blue) in [
        ("uchar red,uchar green,uchar blue,uchar alpha", "255 0 0 0", "0 0 255 0"),
        ("float r,float g,float b", "1 0 0", "0 0 1"),
        ("float red,float green,float blue", "255 0 0", "0 0 255"),
        (
            "ushort diffuse_red,ushort diffuse_green,ushort diffuse_blue",
            "65535 0 0",
            "0 0 65535",
        ),
        ("uint rgb", "16711680", "255"),
        ("float f_dc_0,float f_dc_1,float f_dc_2", "2 -2 -2", "-2 -2 2"),
    ] {
        // The nearer point comes first, and the one that the scanner missed is left out.
        let rows = [
            format!("0 0 1 {red}"),
            format!("0 0 0 {blue}"),
            format!("nan nan nan {blue}"),
        ];
        folder.write("it.ply", cloud(properties, &rows.each_ref().map(String::as_str)));
        assert_eq!(pixel(&seen(&folder, "", 9), 4, 4), [255, 0, 0, 255], "{properties}");
    }
}

#[test]
fn what_points_writes_opens_again_at_map_coordinates() {
    let folder = Folder::new();
    let scene = format!(
        r#"Scene(nodes: [(transform: [Translate(512345, 5412345, 120)], children: [
            (mesh: {SQUARE}, material: (shading: Unlit, color: (0, 1, 0))), {FLAT_CAMERA}])])"#
    );
    folder.write("scene.ron", scene);
    folder.exits(0, "render scene.ron --size 10x10 --points it.ply");
    let engine = folder.open("again.ply", folder.read("it.ply"));
    let (least, most) = extent(&engine, "again", 0);
    assert_near(least, (512_344.1, 5_412_344.1, 120.0), 1e-5);
    assert_near(most, (512_345.9, 5_412_345.9, 120.0), 1e-5);
    let part = &parts(&engine, "again")[0];
    assert_eq!(
        (part.mesh.data().points.len(), part.material.color),
        (100, Color::linear(0.0, 1.0, 0.0))
    );
}

#[test]
fn the_points_of_a_large_cloud_hide_one_another_and_are_hidden_by_surfaces() {
    // A blue layer fills the picture, and a red one before it the top half. A green square is before both on the right.
    let layer = |rows: std::ops::Range<i32>, rest: &'static str| {
        rows.flat_map(move |y| {
            (-100..100).map(move |x| format!("{} {} {rest}", f64::from(x) / 100.0, f64::from(y) / 100.0))
        })
    };
    let rows: Vec<String> = layer(0..100, "1 255 0 0")
        .chain(layer(-100..100, "0 0 0 255"))
        .collect();
    let folder = Folder::new();
    let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
    folder.write("it.ply", cloud("uchar red,uchar green,uchar blue", &rows));
    let square =
        format!("(mesh: {SQUARE}, material: (shading: Unlit, color: (0, 1, 0)), transform: [Translate(1.5, 0, 2)])");
    let frame = seen(&folder, &square, 300);
    for (x, y) in (0..300).flat_map(|y| (0..300).map(move |x| (x, y))) {
        let expected = match (x, y) {
            (228.., _) => [0, 255, 0, 255],
            (..222, 3..146) => [255, 0, 0, 255],
            (..222, 154..) => [0, 0, 255, 255],
            _ => continue,
        };
        assert_eq!(pixel(&frame, x, y), expected, "at {x}, {y}");
    }
    let with_threads = |threads: u32| {
        folder.exits(
            0,
            &format!("render it.ply --size 300x200 --threads {threads} -o it.png"),
        );
        folder.read("it.png")
    };
    assert!(with_threads(1) == with_threads(5));
}

#[test]
fn a_broken_file_names_its_place() {
    let folder = Folder::new();
    for (good, bad, phrases) in [
        ("ply\n", "solid\n", ["it.ply", "not a PLY file"]),
        ("double", "doubel", ["it.ply:5:", "did you mean `double`"]),
        ("short z", "short w", ["it.ply:4:", "x, y and z"]),
        ("vertex 4", "vertex 4000000000000", ["it.ply:15:", "truncated"]),
        ("\n1 1 0 0 0", "\n1 one 0 0 0", ["it.ply:17:3", "found `one`"]),
        ("\n1 1 0 0 0", "\n1 1 0 0", ["it.ply:18:", "too few numbers"]),
        ("\n1 1 0 0 0", "\n1 1 0 0 0 0", ["it.ply:17:", "more numbers"]),
        ("0 1 2 3\n", "0 1 2 4\n", ["face 0", "vertex 4 is out of range"]),
        ("0 1 2 3\n", "0 1 2", ["it.ply:19:", "truncated"]),
    ] {
        folder.refuses("it.ply", square().replacen(good, bad, 1), &phrases);
    }
    let whole = binary_square(false);
    for length in 0..whole.len() {
        let error = Scene::load(folder.write("it.ply", &whole[..length])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Malformed, "{error}");
    }
    let two_faces = square().replace("face 1", "face 2") + "0 3 0 1 -1\n";
    assert_eq!(
        folder
            .spares("it.ply", two_faces, &["face 1", "vertex -1"])
            .triangle_count(),
        2
    );
    folder.warns(
        "it.ply",
        square() + "0 3 0 1 2\n",
        &["it.ply:20:", "more here than the header announces"],
    );
}

#[test]
fn each_colour_has_its_own_scale() {
    let folder = Folder::new();
    for (types, values) in [
        (["ushort"; 4], "255 51 0 255"),
        (["ushort"; 4], "65535 13107 0 65535"),
        (["int"; 4], "65535 13107 0 255"),
        (["uchar", "uchar", "uchar", "float"], "255 51 0 1.0"),
        (["float", "float", "float", "uchar"], "1 0.2 0 255"),
        (["float", "uchar", "ushort", "uchar"], "1 51 0 1"),
    ] {
        let names = ["red", "green", "blue", "alpha"];
        let colors: String = types
            .iter()
            .zip(names)
            .map(|(kind, name)| format!("property {kind} {name}\n"))
            .collect();
        let header = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z";
        let engine = folder.open("a.ply", format!("{header}\n{colors}end_header\n0 0 0 {values}\n"));
        assert_eq!(
            parts(&engine, "a")[0].material.color.to_srgb8(),
            [255, 51, 0, 255],
            "{types:?}"
        );
    }
}

#[test]
fn a_last_record_that_is_missing_costs_only_itself() {
    let folder = Folder::new();
    let one_more = |file: &[u8]| {
        let at = file.windows(6).position(|word| word == b"face 1").unwrap();
        [&file[..at], b"face 2", &file[at + 6..]].concat()
    };
    let half_of_it = one_more(format!("{}10 3 0", square()).as_bytes());
    for file in [
        one_more(square().as_bytes()),
        one_more(&binary_square(true)),
        half_of_it,
    ] {
        assert_eq!(
            folder
                .spares("a.ply", file, &["the last `face`", "missing"])
                .triangle_count(),
            2
        );
    }
    folder.refuses("a.ply", square().replace("face 1", "face 3"), &["truncated"]);
}

#[test]
fn a_nan_costs_its_own_point_however_it_is_spelt() {
    let folder = Folder::new();
    let header =
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nend_header";
    for nan in [
        "nan",
        "NaN",
        "-nan(ind)",
        "nan(0x7ff8)",
        "1.#QNAN",
        "-1.#IND00",
        "1.#INF",
        "NaNQ",
        "-inf",
        "NA",
    ] {
        let engine = folder.open("a.ply", format!("{header}\n0 0 0\n1 {nan} 1\n2 2 2\n"));
        assert_eq!(parts(&engine, "a")[0].mesh.data().points.len(), 2, "{nan}");
    }
}
