//! COLLADA beyond its everyday parts. The expected values are from its specification, version 1.5.

use armillary::asset::{Alpha, Color, Material, Wrap};
use armillary::glam::Vec2;
use armillary::render::Samples;

use crate::meshes::{extent, parts};
use crate::support::*;

const TRIANGLES: &str =
    r##"<triangles material="m" count="2"><input semantic="VERTEX" source="#v"/><p>0 1 2 0 2 3</p></triangles>"##;
const MAP: &str = "<newparam sid='s'><sampler2D><instance_image url='#i'/><wrap_s>MIRROR</wrap_s><wrap_t>CLAMP</wrap_t></sampler2D></newparam>";

/// A square two units wide, on a node named by its file. It has four more corners, of a square half as wide.
pub fn square(parameters: &str, shader: &str) -> String {
    format!(
        r##"<COLLADA><library_images><image id="i"><init_from><ref>map.png</ref></init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>{parameters}<technique><phong>{shader}</phong></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="paint"><instance_effect url="#e"></instance_effect></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a">-1 -1 0  1 -1 0  1 1 0  -1 1 0  -0.5 -0.5 0  0.5 -0.5 0  0.5 0.5 0  -0.5 0.5 0</float_array>
<technique_common><accessor source="#a" stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
{TRIANGLES}</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene><node><instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="m" target="#paint"></instance_material>
</technique_common></bind_material></instance_geometry></node></visual_scene></library_visual_scenes></COLLADA>"##
    )
}

fn material_of(folder: &Folder, file: String) -> Material {
    (*parts(&folder.open("it.dae", file), "it")[0].material).clone()
}

#[test]
fn a_polygon_keeps_its_holes() {
    let folder = Folder::new();
    let holed = r##"<polygons><input semantic="VERTEX" source="#v"/><ph><p>0 1 2 3</p><h>7 6 5 4</h></ph></polygons>"##;
    folder.write("it.dae", square("", "").replace(TRIANGLES, holed));
    let mut engine = folder.open(
        "scene.ron",
        format!(r#"Scene(nodes: [(model: "it.dae"), {FLAT_CAMERA}])"#),
    );
    let frame = draw(&mut engine, 16, Samples::One);
    assert_eq!(frame.ids().iter().filter(|id| **id != 0).count(), 16 * 16 - 8 * 8);
}

#[test]
fn a_colour_may_be_a_parameter_that_the_material_sets() {
    let folder = Folder::new();
    let file = square(
        "<newparam sid='c'><float4>0 1 0 1</float4></newparam>",
        "<diffuse><param ref='c'/></diffuse>",
    );
    assert_eq!(material_of(&folder, file.clone()).color, Color::linear(0.0, 1.0, 0.0));
    let set = file.replace(
        "</instance_effect>",
        "<setparam ref='c'><float3>0 0 1</float3></setparam></instance_effect>",
    );
    assert_eq!(material_of(&folder, set).color, Color::linear(0.0, 0.0, 1.0));
    folder.spares(
        "it.dae",
        file.replace("sid='c'", ""),
        &["it.dae:2:", "no parameter is named `c`"],
    );
}

#[test]
fn opacity_follows_each_of_the_four_rules() {
    let folder = Folder::new();
    let alpha = |mode: &str, transparency: f32| {
        let tint = format!("<transparent opaque='{mode}'><color>0.5 0.5 0.5 0.8</color></transparent>");
        let tint = if mode.is_empty() { "" } else { &tint };
        let shader = format!("{tint}<transparency><float>{transparency}</float></transparency>");
        material_of(&folder, square("", &shader)).color.alpha()
    };
    assert_eq!(
        ["", "A_ONE", "A_ZERO", "RGB_ONE", "RGB_ZERO"].map(|mode| alpha(mode, 0.5)),
        [0.5, 0.4, 0.6, 0.25, 0.75]
    );
    // By the rule this would be invisible, which no author means.
    assert_eq!(alpha("A_ONE", 0.0), 1.0);
}

#[test]
fn a_map_has_its_own_set_of_coordinates_and_its_wrap_modes() {
    let folder = Folder::new();
    folder.write_png("map.png", 2, &[[0, 0, 0, 255], [255; 4]]);
    let set = |set: u32| format!(r##"<input semantic="TEXCOORD" source="#t{set}" offset="1" set="{set}"/>"##);
    // The two sources share an array. The second starts further along, and skips a number.
    let sources = r##"<source id="t0"><float_array id="uv">0 0  0.75 9 0.25</float_array></source>
        <source id="t1"><technique_common><accessor source="#uv" offset="2" count="1" stride="3">
        <param name="S"/><param/><param name="T"/></accessor></technique_common></source><vertices"##;
    let file = square(MAP, "<diffuse><texture texture='s' texcoord='UV'/></diffuse>")
        .replace("<vertices", sources)
        .replace(
            "<p>0 1 2 0 2 3",
            &format!("{}{}<p>0 0 1 0 2 0 0 0 2 0 3 0", set(0), set(1)),
        )
        .replace(
            "</instance_material>",
            "<bind_vertex_input semantic='UV' input_set='1'/></instance_material>",
        );
    let engine = folder.open("it.dae", file);
    let part = &parts(&engine, "it")[0];
    assert_eq!(part.mesh.data().uvs[0], Vec2::new(0.75, 0.75));
    assert_eq!(
        part.material.texture.as_ref().unwrap().wrap,
        [Wrap::Mirror, Wrap::Clamp]
    );

    let cut_out = square(
        MAP,
        "<transparent opaque='RGB_ZERO'><texture texture='s'/></transparent>",
    );
    assert_eq!(material_of(&folder, cut_out).alpha, Alpha::Blend);
}

#[test]
fn a_node_may_be_skewed_and_have_a_unit_of_its_own() {
    let folder = Folder::new();
    let reach = |inside: &str| {
        extent(
            &folder.open("it.dae", square("", "").replace("<node>", &format!("<node>{inside}"))),
            "it",
            0,
        )
        .1
    };
    assert_near(reach("<skew>45 0 1 0 1 0 0</skew>"), (2.0, 1.0, 0.0), 1e-9);
    assert_near(
        reach("<asset><unit meter='0.5'/></asset><translate>1 0 0</translate>"),
        (1.0, 0.5, 0.0),
        1e-9,
    );
    let far = square("", "").replace(
        "-1 -1 0  1 -1 0  1 1 0  -1 1 0  -0.5 -0.5 0  0.5 -0.5 0  0.5 0.5 0  -0.5 0.5 0",
        "5000000.1 0 0  5000000.2 0 0  5000000.2 1 0  5000000.1 1 0",
    );
    assert_near(
        extent(&folder.open("it.dae", far), "it", 0).0,
        (5_000_000.1, 0.0, 0.0),
        1e-6,
    );
}

#[test]
fn what_is_not_read_is_named_and_a_flaw_costs_one_part() {
    let folder = Folder::new();
    let file = square(MAP, "");
    for (good, other, phrase) in [
        (
            "<library_images>",
            "<library_animations><animation><channel/></animation></library_animations><library_images>",
            "animation is not read",
        ),
        (
            "<phong>",
            "<phong><specular><texture texture='s'/></specular>",
            "a map for <specular>",
        ),
        ("target=\"#paint\"", "target=\"#gone\"", "`#gone`"),
        ("count=\"2\"", "count=\"3\"", "claims 3 triangles, but holds 2"),
        (
            "<node>",
            "<node><asset><up_axis>X_UP</up_axis></asset>",
            "only the `up_axis` of the whole file",
        ),
    ] {
        folder.warns("it.dae", file.replace(good, other), &[phrase]);
    }
    for (good, bad, phrase, triangles) in [
        ("0 2 3</p>", "0 2 8</p>", "index 8 is out of range", 1),
        ("-1 1 0  -0.5", "-1 nan 0  -0.5", "position 3 is not a finite number", 1),
        (
            "<node>",
            "<node><instance_geometry url='other.dae#g'/>",
            "`other.dae#g`",
            2,
        ),
        ("</mesh>", "</mesh><spline/>", "a <spline> is not read", 2),
        ("phong>", "shader>", "profile_COMMON", 2),
        (
            "<phong>",
            "<phong><diffuse><texture texture='gone'/></diffuse>",
            "`gone` leads to no <image>",
            2,
        ),
    ] {
        assert_eq!(
            folder
                .spares("it.dae", file.replace(good, bad), &[phrase])
                .triangle_count(),
            triangles
        );
    }
}
