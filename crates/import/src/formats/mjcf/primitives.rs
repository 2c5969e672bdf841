//! Boxes and round shapes that reach from -1 to 1, with MuJoCo's axes and texture coordinates.

use armillary_core::asset::{MeshData, shapes};
use glam::{DVec3, Vec3Swizzles, vec2, vec3};

use crate::shape::SEGMENTS;

/// `length` is that of a cylinder, or of a capsule without its caps.
pub(super) fn unit_mesh(kind: &str, length: f64) -> MeshData {
    let mut mesh = match kind {
        "box" => shapes::cuboid(DVec3::splat(2.0), 0.0),
        "cylinder" => shapes::cylinder(1.0, length, 0.0, SEGMENTS),
        "capsule" => shapes::capsule(1.0, length, SEGMENTS),
        _ => shapes::sphere(1.0, SEGMENTS),
    };
    turn_y_to_z(&mut mesh);
    for ((uv, position), normal) in mesh.uvs.iter_mut().zip(&mesh.positions).zip(&mesh.normals) {
        let across = match (kind, normal.abs().max_position()) {
            ("box", 0) => vec2(position.y, -position.z),
            ("box", 1) => vec2(position.x, -position.z),
            ("box", _) => vec2(position.x, -position.y),
            ("cylinder", 2) => position.xy(),
            // The picture starts at +x, where ours has its middle.
            _ => {
                uv.x -= 0.5;
                continue;
            }
        };
        *uv = 0.5 + 0.5 * across;
    }
    mesh
}

/// Our shapes lie along y. They are turned by this, and not by a matrix, since a cube map goes by their vertices.
pub(super) fn turn_y_to_z(mesh: &mut MeshData) {
    for vector in mesh.positions.iter_mut().chain(&mut mesh.normals) {
        *vector = vec3(vector.x, -vector.z, vector.y);
    }
}
