//! Cuts fans, strips and polygons into triangles.

use glam::{DVec3, Vec3};

/// Triangles that share the first corner.
pub(super) fn fan(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> + Clone {
    (2..corners.len()).map(|next| [corners[0], corners[next - 1], corners[next]])
}

/// Triangles that each share an edge with the last, all facing the same way.
pub(super) fn strip(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    corners
        .windows(3)
        .enumerate()
        .map(|(index, three)| [three[0], three[1 + index % 2], three[2 - index % 2]])
}

/// A triangle's normal, twice as long as its area.
fn facing(triangle: [u32; 3], positions: &[Vec3]) -> DVec3 {
    let [a, b, c] = triangle.map(|vertex| positions[vertex as usize].as_dvec3());
    (b - a).cross(c - a)
}

/// A polygon's normal, twice as long as its area.
pub(super) fn normal(polygon: &[u32], positions: &[Vec3]) -> DVec3 {
    fan(polygon).map(|triangle| facing(triangle, positions)).sum()
}

/// Adds the triangles of a polygon, which may be concave. Its vertices must be in range.
pub(super) fn triangulate(polygon: &[u32], positions: &[Vec3], triangles: &mut Vec<[u32; 3]>) {
    if polygon.len() > 3 {
        let normal = normal(polygon, positions);
        if fan(polygon).any(|triangle| facing(triangle, positions).dot(normal) < 0.0) {
            return triangulate_with_holes(polygon, &[], positions, triangles);
        }
    }
    triangles.extend(fan(polygon));
}

/// `corners` has the outline and then each hole. `holes` says where each of those starts.
pub(super) fn triangulate_with_holes(
    corners: &[u32],
    holes: &[usize],
    positions: &[Vec3],
    triangles: &mut Vec<[u32; 3]>,
) {
    let outline = &corners[..holes.first().copied().unwrap_or(corners.len())];
    let Some(normal) = normal(outline, positions).try_normalize() else {
        return triangles.extend(fan(outline));
    };
    let (u, v) = normal.any_orthonormal_pair();
    let flat: Vec<f64> = corners
        .iter()
        .flat_map(|vertex| [u, v].map(|axis| axis.dot(positions[*vertex as usize].as_dvec3())))
        .collect();
    match earcutr::earcut(&flat, holes, 2) {
        Ok(ears) if !ears.is_empty() => triangles.extend(ears.as_chunks().0.iter().map(|ear: &[usize; 3]| {
            let [a, b, c] = ear.map(|corner| corners[corner]);
            if facing([a, b, c], positions).dot(normal) < 0.0 {
                [a, c, b]
            } else {
                [a, b, c]
            }
        })),
        _ => triangles.extend(fan(outline)),
    }
}
