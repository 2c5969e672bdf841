//! Small models that several tests use.

use crate::support::*;

/// An arm with the published link lengths and joint limits of the Franka Emika Panda, and a ball for each link.
pub fn seven_axis_arm() -> String {
    const QUARTER: f64 = std::f64::consts::FRAC_PI_2;
    let joints = [
        ("0 0 0.333", 0.0, -2.8973, 2.8973),
        ("0 0 0", -QUARTER, -1.7628, 1.7628),
        ("0 -0.316 0", QUARTER, -2.8973, 2.8973),
        ("0.0825 0 0", QUARTER, -3.0718, -0.0698),
        ("-0.0825 0.384 0", -QUARTER, -2.8973, 2.8973),
        ("0 0 0", QUARTER, -0.0175, 3.7525),
        ("0.088 0 0", QUARTER, -2.8973, 2.8973),
    ];
    let ball = r#"<visual><geometry><sphere radius="0.06"/></geometry></visual>"#;
    let mut text = format!(r#"<robot name="arm"><link name="link0">{ball}</link>"#);
    for (parent, (place, roll, lower, upper)) in joints.into_iter().enumerate() {
        let child = parent + 1;
        text += &format!(
            r#"<link name="link{child}">{ball}</link>
            <joint name="joint{child}" type="revolute"><parent link="link{parent}"/><child link="link{child}"/>
            <origin xyz="{place}" rpy="{roll} 0 0"/><axis xyz="0 0 1"/><limit lower="{lower}" upper="{upper}"/></joint>"#
        );
    }
    text + r#"<link name="tcp"/><joint name="mount" type="fixed"><parent link="link7"/><child link="tcp"/>
        <origin xyz="0 0 0.2104"/></joint></robot>"#
}

/// A glTF file whose node `lift` is held at a height of 1 by the clip `low`, and of 2 by `high`.
pub fn write_lift(folder: &Folder) {
    let numbers = [0.0f32, 0.0, 1.0, 0.0, 0.0, 2.0, 0.0];
    folder.write("lift.bin", numbers.map(f32::to_le_bytes).as_flattened());
    let clip = |name: &str, output: u32| {
        format!(
            r#"{{"name": "{name}", "samplers": [{{"input": 0, "output": {output}}}],
            "channels": [{{"sampler": 0, "target": {{"node": 0, "path": "translation"}}}}]}}"#
        )
    };
    let text = format!(
        r#"{{"asset": {{"version": "2.0"}}, "nodes": [{{"name": "lift"}}],
        "buffers": [{{"uri": "lift.bin", "byteLength": 28}}], "bufferViews": [{{"buffer": 0, "byteLength": 28}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 1, "type": "SCALAR"}},
            {{"bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 1, "type": "VEC3"}},
            {{"bufferView": 0, "byteOffset": 16, "componentType": 5126, "count": 1, "type": "VEC3"}}],
        "animations": [{}, {}]}}"#,
        clip("low", 1),
        clip("high", 2)
    );
    folder.write("lift.gltf", text);
}
