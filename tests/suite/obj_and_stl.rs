//! OBJ, MTL and STL beyond their everyday parts.

use armillary::Scene;
use armillary::asset::{Alpha, Color, Material};
use armillary::glam::Vec3;

use crate::meshes::{extent, parts};
use crate::support::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

fn material_of(folder: &Folder, statements: &str) -> Material {
    (*parts(&folder.open("it.obj", with_library(folder, statements)), "it")[0].material).clone()
}

fn with_library(folder: &Folder, statements: &str) -> String {
    folder.write("it.mtl", format!("newmtl m\n{statements}\n"));
    format!("mtllib it.mtl\nusemtl m\n{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1\n")
}

/// One facet for each of these spare pairs of bytes, side by side.
fn binary_stl(title: &[u8], claimed: u32, spare: &[u16]) -> Vec<u8> {
    let mut file = title.to_vec();
    file.resize(80, b' ');
    file.extend(claimed.to_le_bytes());
    for (place, spare) in spare.iter().enumerate() {
        let x = 2.0 * place as f32;
        file.extend(
            [0.0, 0.0, 1.0, x, 0.0, 0.0, x + 1.0, 0.0, 0.0, x, 1.0, 0.0]
                .map(f32::to_le_bytes)
                .as_flattened(),
        );
        file.extend(spare.to_le_bytes());
    }
    file
}

#[test]
fn smoothing_groups_decide_the_normals_whatever_the_angle() {
    let folder = Folder::new();
    // A roof whose two halves fall away from the y axis by this much.
    let normals_on_the_ridge = |fall: f32, first: &str, second: &str| {
        let file = format!("v 0 0 0\nv 0 1 0\nv 1 0 -{fall}\nv -1 0 -{fall}\n{first}\nf 1 3 2\n{second}\nf 1 2 4\n");
        let engine = folder.open("it.obj", file);
        let data = parts(&engine, "it")[0].mesh.data();
        let on_the_ridge = data
            .positions
            .iter()
            .zip(&data.normals)
            .filter(|(position, _)| position.x == 0.0);
        on_the_ridge.map(|(_, normal)| *normal).collect::<Vec<Vec3>>()
    };
    let is_smooth = |normals: Vec<Vec3>| normals.iter().all(|normal| normal.abs_diff_eq(Vec3::Z, 1e-6));
    assert!(is_smooth(normals_on_the_ridge(2.0, "s 1", "")));
    assert!(!is_smooth(normals_on_the_ridge(2.0, "", "")));
    assert!(is_smooth(normals_on_the_ridge(0.1, "", "")));
    assert!(!is_smooth(normals_on_the_ridge(0.1, "s off", "")));
    assert!(!is_smooth(normals_on_the_ridge(0.1, "s 1", "s 2")));
}

#[test]
fn map_coordinates_keep_their_millimetres() {
    let folder = Folder::new();
    let corners = [
        "512345.001 5412345.002 120",
        "512346.001 5412345.002 120",
        "512345.001 5412346.002 120",
    ];
    let obj = format!("v {}\nf 1 2 3\n", corners.join("\nv "));
    let stl = format!(
        "solid\nfacet\nouter loop\nvertex {}\nendloop\nendfacet\nendsolid\n",
        corners.join("\nvertex ")
    );
    for (name, file) in [("it.obj", obj), ("it.stl", stl)] {
        assert_near(
            extent(&folder.open(name, file), "it", 0).0,
            (512_345.001, 5_412_345.002, 120.0),
            1e-6,
        );
    }
}

#[test]
fn an_obj_may_index_what_it_leaves_out_or_has_further_down() {
    let folder = Folder::new();
    for file in [
        format!("{TRIANGLE}f 1/1/1 2/2/2 3/3/3\n"),
        format!("f 1 2 3\n{TRIANGLE}"),
        format!("{TRIANGLE}vt 0 0\nf 1/0 2/0 3/0\n"),
    ] {
        let scene = Scene::load(folder.write("it.obj", file)).unwrap();
        assert_eq!((scene.triangle_count(), scene.warnings()), (1, &[][..]));
    }
    let sound = format!("{TRIANGLE}f 1 2 3\n");
    for (more, phrase) in [
        ("f 1 2 9", "index 9 is out of range"),
        ("v 0 nan 0\nf 1 2 4", "finite"),
        ("surf 0 1 0 1 1 2 3", "`surf`"),
    ] {
        assert_eq!(
            folder
                .spares("it.obj", format!("{sound}{more}\n"), &["it.obj:5:", phrase])
                .triangle_count(),
            1
        );
    }
    let many = folder.spares("it.obj", sound + &"f 1 2 9\n".repeat(1000), &["990 more"]);
    assert_eq!(many.warnings().len(), 11);
}

#[test]
fn an_mtl_statement_is_read_or_named() {
    let folder = Folder::new();
    // The red primary of sRGB, in CIE XYZ.
    assert!(
        material_of(&folder, "Kd xyz 0.4124 0.2126 0.0193")
            .color
            .rgb()
            .abs_diff_eq(Vec3::X, 1e-3)
    );
    let alpha = |statements| material_of(&folder, statements).color.alpha();
    assert_eq!(
        ["Tr 0.25", "d 0.5\nTr 0.25", "Tr 1", "d -halo 0.5"].map(alpha),
        [0.75, 0.5, 1.0, 0.5]
    );

    folder.write_png("grey.png", 2, &[[0, 0, 0, 255], [255; 4]]);
    folder.write_png("normals.png", 1, &[[128, 128, 255, 255]]);
    let mapped = material_of(
        &folder,
        "map_d grey.png\nmap_Ke grey.png\nmap_Pr grey.png\nmap_Bump -bm 0.5 normals.png",
    );
    assert_eq!(
        (mapped.alpha, mapped.emissive, mapped.roughness, mapped.normal_scale),
        (Alpha::Blend, Color::WHITE, 1.0, 0.5)
    );
    assert!(
        mapped
            .emissive_map
            .and(mapped.metallic_roughness_map)
            .and(mapped.normal_map)
            .is_some()
    );

    for (statement, phrase) in [
        ("disp grey.png", "`disp` is not read"),
        ("bump grey.png", "heights"),
        ("d 0", "invisible"),
    ] {
        folder.warns("it.obj", with_library(&folder, statement), &["it.mtl:", phrase]);
    }
    for (statement, phrase) in [("Kd spectral ident.rfl", "spectrum"), ("Kd red", "`red`")] {
        folder.spares("it.obj", with_library(&folder, statement), &["it.mtl:2:", phrase]);
    }
}

#[test]
fn a_binary_stl_has_its_colours_by_either_convention() {
    let folder = Folder::new();
    let colors = |title: &[u8], spare: &[u16]| {
        let engine = folder.open("it.stl", binary_stl(title, spare.len() as u32, spare));
        parts(&engine, "it")
            .iter()
            .map(|part| part.material.color)
            .collect::<Vec<Color>>()
    };
    let [red, green, blue] = Vec3::AXES.map(|rgb| Color(rgb.extend(1.0)));
    assert_eq!(colors(b"", &[0x801f]), [blue]);
    assert_eq!(colors(b"COLOR=\0\xff\0\xff", &[0x001f, 0x8000]), [green, red]);
    assert_eq!(colors(b"", &[0, 0xffff]), [Material::default().color]);

    folder.write("it.stl", binary_stl(b"", 2, &[0x801f, 0x83e0]));
    let visual = r#"<geometry><mesh filename="it.stl"/></geometry><material><color rgba="1 0 0 1"/></material>"#;
    let robot = folder.open(
        "it.urdf",
        format!("<robot><link name='a'><visual>{visual}</visual></link></robot>"),
    );
    assert!(parts(&robot, "a").iter().all(|part| part.material.color == red));
}

#[test]
fn an_stl_with_a_wrong_count_a_flawed_facet_or_nothing_says_so() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .warns("it.stl", binary_stl(b"", 0, &[0; 3]), &["claims 0", "all are read"])
            .triangle_count(),
        3
    );
    let mut flawed = binary_stl(b"", 2, &[0; 2]);
    flawed[96..100].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_eq!(
        folder.spares("it.stl", flawed, &["byte 84", "finite"]).triangle_count(),
        1
    );
    folder.warns("it.stl", "solid a\nendsolid a\n", &["nothing to draw"]);
    folder.warns("it.stl", binary_stl(b"", 0, &[]), &["nothing to draw"]);
}

#[test]
fn a_colour_that_is_no_number_costs_only_the_colour() {
    let obj = "v 0 0 0 nan nan nan\nv 1 0 0 1 0 0\nv 0 1 0 -nan(ind) 0 0\nf 1 2 3";
    assert_eq!(Folder::new().spares("a.obj", obj, &["a.obj:1:9"]).triangle_count(), 1);
}
