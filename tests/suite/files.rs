//! Text and paths as people really save them, for every reader.

use armillary::Scene;
use armillary::render::Samples;

use crate::support::*;

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("  ", "\t").trim_end().into(),
    ]
}

#[test]
fn every_text_format_reads_the_same_in_any_encoding() {
    let folder = Folder::new();
    let ron = "// café\nScene(\n  meshes: {\"é\": Box()},\n  nodes: [(mesh: \"é\")],\n)\n";
    let samples = [
        ("a.ron", ron),
        ("a.urdf", crate::urdf::ARM),
        ("a.dae", crate::meshes::COLLADA),
        ("a.obj", crate::meshes::OBJ),
        ("a.stl", crate::meshes::STL),
        ("a.gltf", &crate::gltf::skinned().text()),
    ];
    for (name, text) in samples {
        let clean = draw(&mut folder.open(name, text), 24, Samples::One);
        assert!(clean.ids().iter().any(|id| *id != 0), "{name} shows nothing");
        for (number, bytes) in encodings(text).into_iter().enumerate() {
            assert_eq!(
                draw(&mut folder.open(&name.to_uppercase(), bytes), 24, Samples::One).pixels(),
                clean.pixels(),
                "{name}, variant {number}"
            );
        }
    }
}

#[test]
fn a_path_is_found_however_it_was_written() {
    let folder = Folder::new();
    folder.write("my parts/Hånd.STL", crate::meshes::STL);
    let load = |path: &str| {
        Scene::load(folder.write(
            "scene.ron",
            format!("Scene(meshes: {{\"m\": File({path:?})}}, nodes: [(mesh: \"m\")])"),
        ))
    };
    for path in [
        "my parts/Hånd.STL",
        r"my parts\Hånd.STL",
        "my%20parts/H%C3%A5nd.STL",
        "./MY PARTS/hÅnd.stl",
        r"C:\Users\author\my parts\Hånd.STL",
        "file:///elsewhere/work/my parts/Hånd.STL",
    ] {
        assert_eq!(
            load(path).unwrap_or_else(|error| panic!("{error}")).triangle_count(),
            2,
            "{path}"
        );
    }
    assert_says(
        &load("my parts/foot.stl").unwrap_err().to_string(),
        &["scene.ron:1:", "tried", "my parts/foot.stl"],
    );
    if !folder.path("my parts/hånd.stl").exists() {
        folder.write("my parts/hånd.stl", crate::meshes::STL);
        assert_says(
            &load("my parts/HÅND.stl").unwrap_err().to_string(),
            &["could be", "Hånd.STL", "hånd.stl"],
        );
    }
}

#[test]
fn a_texture_is_told_by_its_contents() {
    // One orange pixel in each format. TGA and BMP store blue first.
    let tga = |kind: u8, pixel: &[u8]| [&[0, 0, kind], &[0; 9][..], &[1, 0, 1, 0, 24, 0], pixel].concat();
    let bmp_header = [58, 0, 54, 40, 1, 1, 24 << 16 | 1, 0, 4, 0, 0, 0, 0].map(u32::to_le_bytes);
    let pictures = [
        tga(2, &[0, 128, 255]),
        tga(10, &[0x80, 0, 128, 255]),
        [b"BM", bmp_header.as_flattened(), &[0, 128, 255, 0]].concat(),
        b"GIF89a\x01\0\x01\0\x80\0\0\xff\x80\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0;".to_vec(),
    ];
    let folder = Folder::new();
    let ron = r#"Scene(meshes: {"m": Box()}, materials: {"m": (shading: Unlit, texture: "map")}, nodes: [(mesh: "m", material: "m")])"#;
    for picture in &pictures {
        folder.write("map", picture);
        assert_eq!(
            pixel(&draw(&mut folder.open("a.ron", ron), 16, Samples::One), 8, 8),
            [255, 128, 0, 255]
        );
        folder.write("map", &picture[..19]);
        folder.refuses("a.ron", ron, &["not a readable picture"]);
    }
    let mut huge_frame = pictures[3].clone();
    huge_frame[24..28].fill(0x40);
    folder.write("map", huge_frame);
    folder.refuses("a.ron", ron, &["limit"]);
    folder.write("map", "some text");
    folder.refuses("a.ron", ron, &["not a PNG, JPEG, TGA, BMP or GIF"]);
}

#[test]
fn only_regular_files_are_read() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("folder.obj")).unwrap();
    assert_says(
        &folder.exits(1, "check folder.obj").1,
        &["folder.obj", "not a regular file"],
    );
    #[cfg(unix)]
    {
        assert!(
            std::process::Command::new("mkfifo")
                .arg(folder.path("pipe.png"))
                .status()
                .unwrap()
                .success()
        );
        folder.refuses(
            "pipe.ron",
            r#"Scene(materials: {"m": (texture: "pipe.png")})"#,
            &["not a regular file"],
        );
    }
    folder.write("note.txt", "text");
    folder.refuses(
        "entity.urdf",
        r#"<!DOCTYPE r [<!ENTITY x SYSTEM "note.txt">]><robot><link name="&x;"/></robot>"#,
        &["entity"],
    );
}

#[test]
fn another_code_page_is_read_if_it_is_declared_and_else_doubted() {
    let folder = Folder::new();
    let robot = |start: &str, name: &[u8]| {
        let rest = "'><visual><geometry><box size='1 1 1'/></geometry></visual></link></robot>";
        [start.as_bytes(), b"<robot><link name='", name, rest.as_bytes()].concat()
    };
    // This is "рука" in Windows-1251.
    let cyrillic = b"\xf0\xf3\xea\xe0";
    let declared = robot("<?xml version='1.0' encoding='windows-1251'?>", cyrillic);
    assert!(folder.open("a.urdf", declared).node("рука").is_ok());
    folder.warns("a.urdf", robot("", cyrillic), &["a.urdf:1:20", "save it as UTF-8"]);
    let with_a_stray_byte = robot("", &["рука".as_bytes(), b"\xb0"].concat());
    assert!(folder.open("a.urdf", with_a_stray_byte).node("рука°").is_ok());
}
