//! Finds the triangles that have others lying on their backs, as SketchUp and many exporters write a two-sided face.
//!
//! The back may be cut into triangles differently, but it has the same corners. So a triangle is backed if, at each of
//! its corners, one that faces the other way covers the way from that corner into it.

use glam::Vec3;
use rayon::prelude::*;

use super::welded::Welded;

/// Normals are opposite if the cosine between them is below this.
const OPPOSITE: f32 = -0.999;
/// The hub of a wider fan is not looked at, since that would take the square of its width. Its rim decides.
const MOST_NEIGHBOURS: usize = 64;
/// A direction along the edge between two backing triangles must not slip between them.
const ROUNDING: f64 = 1e-9;

/// For each triangle, whether it is backed. Those of a solid are not looked at.
pub(super) fn find(mesh: &Welded, is_solid: &[bool]) -> Vec<bool> {
    if !is_solid.contains(&false) {
        return vec![false; is_solid.len()];
    }
    let normal = |triangle: &[u32; 3]| {
        let [a, b, c] = mesh.places(*triangle);
        (b - a).cross(c - a).normalize_or_zero().as_vec3()
    };
    let normals: Vec<Vec3> = mesh.triangles.par_iter().map(normal).collect();
    let is_backed = |triangle: u32| {
        let is_narrow = |corner: &u32| mesh.corners_at(mesh.seen_from(*corner)[0]).len() <= MOST_NEIGHBOURS;
        let mut corners = (3 * triangle..3 * triangle + 3).filter(is_narrow).peekable();
        !is_solid[triangle as usize]
            && corners.peek().is_some()
            && corners.all(|corner| is_covered(mesh, &normals, corner))
    };
    (0..normals.len() as u32).into_par_iter().map(is_backed).collect()
}

fn is_covered(mesh: &Welded, normals: &[Vec3], corner: u32) -> bool {
    let vertices = mesh.seen_from(corner);
    let own_normal = normals[corner as usize / 3];
    mesh.corners_at(vertices[0]).iter().any(|other| {
        let normal = normals[*other as usize / 3];
        if normal.dot(own_normal) > OPPOSITE {
            return false;
        }
        let inwards = {
            let [apex, next, previous] = mesh.places(vertices);
            (next - apex).normalize() + (previous - apex).normalize()
        };
        let [apex, next, previous] = mesh.places(mesh.seen_from(*other));
        let turns = [
            (next - apex).normalize().cross(inwards),
            inwards.cross((previous - apex).normalize()),
        ];
        turns.iter().all(|turn| turn.dot(normal.as_dvec3()) >= -ROUNDING)
    })
}
