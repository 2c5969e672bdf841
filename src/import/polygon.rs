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

/// Adds the triangles of a polygon, which may be concave. Its vertices must be in range.
pub(super) fn triangulate(polygon: &[u32], positions: &[Vec3], triangles: &mut Vec<[u32; 3]>) {
    let fan = fan(polygon);
    if polygon.len() <= 3 {
        return triangles.extend(fan);
    }
    let facing = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize].as_dvec3());
        (b - a).cross(c - a)
    };
    let normal: DVec3 = fan.clone().map(facing).sum();
    let Some(normal) = normal
        .try_normalize()
        .filter(|normal| fan.clone().any(|triangle| facing(triangle).dot(*normal) < 0.0))
    else {
        return triangles.extend(fan);
    };
    let (u, v) = normal.any_orthonormal_pair();
    let flat: Vec<f64> = polygon
        .iter()
        .flat_map(|vertex| [u, v].map(|axis| axis.dot(positions[*vertex as usize].as_dvec3())))
        .collect();
    match earcutr::earcut(&flat, &[], 2) {
        Ok(ears) if !ears.is_empty() => triangles.extend(ears.as_chunks().0.iter().map(|ear: &[usize; 3]| {
            let [a, b, c] = ear.map(|corner| polygon[corner]);
            if facing([a, b, c]).dot(normal) < 0.0 {
                [a, c, b]
            } else {
                [a, b, c]
            }
        })),
        _ => triangles.extend(fan),
    }
}
