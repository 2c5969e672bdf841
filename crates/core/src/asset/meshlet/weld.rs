//! Lets the triangles of a flat-shaded mesh share their corners.
//!
//! CAD programs export a normal for each face, and so three vertices for each triangle. A meshlet would be full after
//! 21 triangles. With the normals kept by triangle instead, it holds three times as many.

use super::MOST_TRIANGLES;
use crate::asset::lookup::first_with_same_key;
use crate::asset::mesh_data::MeshData;

/// A mesh with fewer vertices than this for each triangle shares enough of them already.
const LEAST_VERTICES_PER_TRIANGLE: usize = 2;

/// The triangles, with one vertex standing for all that differ from it only in their normals. `None` unless every
/// triangle is flat, and there is something to gain.
pub(super) fn welded_triangles(mesh: &MeshData) -> Option<Vec<[u32; 3]>> {
    let count = mesh.triangles.len();
    let is_flat = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.normals[vertex as usize]);
        a == b && a == c
    };
    let is_wasteful = count > MOST_TRIANGLES && mesh.positions.len() > count * LEAST_VERTICES_PER_TRIANGLE;
    if !is_wasteful || !mesh.triangles.iter().all(is_flat) {
        return None;
    }
    let others = |vertex: u32| {
        let vertex = vertex as usize;
        let uvs = [&mesh.uvs, &mesh.second_uvs].map(|uvs| uvs.get(vertex));
        (uvs, mesh.colors.get(vertex), mesh.tangents.get(vertex))
    };
    let corners = mesh.triangles.as_flattened();
    let place_and_uv = |corner: usize| {
        let vertex = corners[corner] as usize;
        let uv = mesh.uvs.get(vertex).copied().unwrap_or_default();
        (
            mesh.positions[vertex].to_array().map(f32::to_bits),
            uv.to_array().map(f32::to_bits),
        )
    };
    let first_corners = first_with_same_key(corners.len(), place_and_uv);
    let mut welded = mesh.triangles.clone();
    for (vertex, first_corner) in welded.as_flattened_mut().iter_mut().zip(first_corners) {
        let first = corners[first_corner as usize];
        if others(first) == others(*vertex) {
            *vertex = first;
        }
    }
    Some(welded)
}
