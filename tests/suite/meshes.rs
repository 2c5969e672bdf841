//! STL, OBJ and COLLADA.

use armillary::asset::Color;
use armillary::glam::{DVec3, Vec3};
use armillary::render::{Part, Samples};
use armillary::{Engine, Scene, Visual};

use crate::support::*;

pub const STL: &str = "solid
  facet normal 0 0 0
    outer loop
      vertex 0 0 0
      vertex 1 0 0
      vertex 0 1 0
    endloop
  endfacet
endsolid
SOLID second vertex
  FACET NORMAL nan nan nan
    OUTER LOOP
      VERTEX 1 0 0
      VERTEX 1.0E+00 1 0
      VERTEX 0 1 0
    ENDLOOP
  ENDFACET
ENDSOLID second vertex
";

/// An L of area 3 that starts beside its notch, and a triangle of area 1/2.
pub const OBJ: &str = "# café
mtllib two colours.mtl
v 2 1 0
v 1 1 0
v 1 2 0
v 0 2 0
v 0 0 0
v 2 0 0
usemtl red
f 1 2 3 \\
  4 5 6
v 3 0 0
v 4 0 0
v 3 1 0
vt 0.5 0.75
usemtl mapped
f -3/1 -2/1 -1/1
";

/// In centimetres with Z up. A unit quad is placed twice: inside a turned node, and by itself.
pub const COLLADA: &str = r##"<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
  <asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
  <library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
    <diffuse><color>0 1 0 1</color></diffuse>
  </phong></technique></profile_COMMON></effect></library_effects>
  <library_materials><material id="green"><instance_effect url="#e"/></material></library_materials>
  <library_geometries><geometry id="quad"><mesh>
    <source id="p"><float_array id="pa" count="12">0 0 0  100 0 0  100 100 0  0 100 0</float_array>
      <technique_common><accessor source="#pa" count="4" stride="3"/></technique_common></source>
    <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
    <polylist count="1" material="m"><input semantic="VERTEX" source="#v" offset="0"/><vcount>4</vcount><p>0 1 2 3</p></polylist>
    <lines count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 2</p></lines>
  </mesh></geometry></library_geometries>
  <library_visual_scenes><visual_scene id="s">
    <node><translate>0 0 500</translate><rotate>0 0 1 90</rotate>
      <node><matrix>2 0 0 300  0 2 0 0  0 0 2 0  0 0 0 1</matrix>
        <instance_geometry url="#quad"><bind_material><technique_common>
          <instance_material symbol="m" target="#green"/>
        </technique_common></bind_material></instance_geometry>
      </node>
    </node>
    <node><instance_geometry url="#quad"/></node>
  </visual_scene></library_visual_scenes>
  <scene><instance_visual_scene url="#s"/></scene>
</COLLADA>
"##;

pub fn parts<'a>(engine: &'a Engine, node: &str) -> &'a [Part] {
    engine
        .world()
        .get::<Visual>(engine.node(node).unwrap())
        .unwrap()
        .parts()
}

/// The least and greatest corner of a part, in the world.
pub fn extent(engine: &Engine, node: &str, part: usize) -> (DVec3, DVec3) {
    let part = &parts(engine, node)[part];
    let bounds = part.mesh.bounds().transformed(&part.placed_in(pose(engine, node)));
    (bounds.min, bounds.max)
}

fn area_facing_z(part: &Part) -> f32 {
    let data = part.mesh.data();
    assert!(data.normals.iter().all(|normal| normal.abs_diff_eq(Vec3::Z, 1e-6)));
    data.triangles
        .iter()
        .map(|triangle| triangle.map(|vertex| data.positions[vertex as usize]))
        .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0)
        .sum()
}

#[test]
fn an_stl_is_told_by_its_length_and_gets_new_normals() {
    let folder = Folder::new();
    assert_eq!(area_facing_z(&parts(&folder.open("text.stl", STL), "text")[0]), 1.0);
    let facet = [f32::NAN, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 2.0, 0.0].map(f32::to_le_bytes);
    let binary = [
        format!("{:80}", "solid but binary").as_bytes(),
        &[1, 0, 0, 0],
        facet.as_flattened(),
        &[0, 0],
    ]
    .concat();
    assert_eq!(
        area_facing_z(&parts(&folder.open("binary.stl", &binary), "binary")[0]),
        2.0
    );
    folder.refuses("short.stl", &binary[..120], &["truncated"]);
    folder.refuses("short.stl", &STL[..100], &["truncated"]);
    folder.spares(
        "nan.stl",
        STL.replacen("vertex 1 0 0", "vertex nan 0 0", 1),
        &["nan.stl:5:", "finite"],
    );
}

#[test]
fn an_obj_is_split_triangulated_and_given_normals() {
    let folder = Folder::new();
    let without = Scene::load(folder.write("shape.obj", OBJ)).unwrap();
    assert_says(&without.warnings()[0].to_string(), &["shape.obj:2:", "two colours.mtl"]);
    assert!(without.warnings()[0].is_loss());

    folder.write(
        "two colours.mtl",
        "newmtl red\nKd 1 0 0\nnewmtl mapped\nKe 0 0 0\nmap_Kd -s 1 1 1 maps\\the map.png\n",
    );
    folder.write_png("maps/the map.png", 1, &[[0, 0, 255, 255], [0, 255, 0, 255]]);
    let mut engine = folder.open("shape.obj", OBJ);
    let [red, mapped] = parts(&engine, "shape") else {
        panic!("expected two parts")
    };
    assert_eq!(
        (area_facing_z(red), area_facing_z(mapped), red.material.color),
        (3.0, 0.5, Color::linear(1.0, 0.0, 0.0))
    );
    // v runs upwards, so 0.75 is the middle of the top row.
    let frame = draw(&mut engine, 64, Samples::One);
    assert!(
        frame
            .pixels()
            .iter()
            .any(|[_, green, blue, _]| *blue > 150 && *green < 90)
    );
    folder.spares(
        "bad.obj",
        OBJ.replace("-3/1", "-3/2"),
        &["bad.obj:17:3", "texture coordinate index 2 is out of range"],
    );
    folder.refuses("bad.obj", "v 0 0 0\nv 1 inf 0\n", &["bad.obj:2:5", "finite"]);
}

#[test]
fn an_obj_face_of_two_corners_is_an_edge_unless_it_was_cut_short() {
    let folder = Folder::new();
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 5 0\nf 1 2 3\nf 3 4\n";
    let engine = folder.open("edge.obj", text);
    let data = parts(&engine, "edge")[0].mesh.data();
    let ends: Vec<_> = data
        .lines
        .iter()
        .map(|line| line.map(|end| data.positions[end as usize].y))
        .collect();
    assert_eq!((data.triangles.len(), ends), (1, vec![[1.0, 5.0]]));
    folder.refuses("short.obj", text.trim_end(), &["short.obj:6:", "three corners"]);
}

#[test]
fn collada_applies_units_nested_nodes_and_instances() {
    let folder = Folder::new();
    let engine = folder.open("quads.dae", COLLADA);
    // In the file's own axes the first spans (-2, 3, 5) to (0, 5, 5). Standing it up takes (x, y, z) to (x, z, -y).
    let (least, most) = extent(&engine, "quads", 0);
    assert_near(least, (-2.0, 5.0, -5.0), 1e-9);
    assert_near(most, (0.0, 5.0, -3.0), 1e-9);
    let [inner, line, outer, _] = parts(&engine, "quads") else {
        panic!("expected four parts")
    };
    assert_eq!(
        (inner.material.color, line.mesh.data().lines.len()),
        (Color::linear(0.0, 1.0, 0.0), 1)
    );
    assert!(std::sync::Arc::ptr_eq(&inner.mesh, &outer.mesh));
    folder.spares(
        "bad.dae",
        COLLADA.replace("0 1 2 3", "0 1 2 4"),
        &["bad.dae:12:", "index 4 is out of range"],
    );
    folder.refuses(
        "bad.dae",
        COLLADA.replace("<node><instance_g", "<node id='n'><instance_node url='#n'/><instance_g"),
        &["cycle"],
    );
    folder.refuses("bad.dae", &COLLADA[..900], &["truncated"]);
}

#[test]
fn a_collada_texture_is_found_through_its_sampler() {
    let folder = Folder::new();
    folder.write_png("a map.png", 2, &[[9; 4]; 2]);
    let links = "<newparam sid='s'><surface><init_from>i</init_from></surface></newparam><newparam sid='t'><sampler2D><source>s</source></sampler2D></newparam><technique ";
    let textured = COLLADA
        .replace("<color>0 1 0 1</color>", "<texture texture='t'/>")
        .replace("<technique ", links);
    let engine = folder.open("quads.dae", textured.replace("<library_effects>", "<library_images><image id='i'><init_from>a%20map.png</init_from></image></library_images><library_effects>"));
    assert_eq!(
        parts(&engine, "quads")[0]
            .material
            .texture
            .as_ref()
            .unwrap()
            .texture
            .size(),
        (2, 1)
    );
}

#[test]
fn an_open_cone_or_cylinder_shows_its_inside() {
    // From below, a ray along the axis and a little beside it meets the cap, or else the inside wall or nothing.
    for (shape, open_depth) in [
        ("Cone(radius: 1, height: 2", 5.8),
        ("Cylinder(radius: 1, height: 2", 0.0),
    ] {
        let depth = |fields: &str| {
            let camera = "(transform: [Translate(0.1, -5, 0), RotateX(90)], camera: Orthographic(height: 3))";
            let mut engine = scene(&format!("nodes: [(mesh: {shape}{fields})), {camera}]"));
            let depth = draw(&mut engine, 101, armillary::render::Samples::One).depths()[50 * 101 + 50];
            if depth.is_finite() { depth } else { 0.0 }
        };
        assert!((depth("") - 4.0).abs() < 1e-4, "{shape}");
        assert!((depth(", open: true") - open_depth).abs() < 0.01, "{shape}");
    }
}
