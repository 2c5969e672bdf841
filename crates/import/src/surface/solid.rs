//! Finds the shells that are closed and wound outwards.
//!
//! A shell is a set of triangles that are joined by edges. It is closed if each of its edges is walked as often one way
//! as the other, and then it is wound outwards if its volume is positive.

use glam::DVec3;

use super::welded::Welded;

/// A shell with less volume than this, for an area of 1, is only the two sides of a sheet.
const LEAST_VOLUME: f64 = 1e-6;

/// A triangle's side, from the lower of its two vertices.
#[derive(Clone, Copy)]
struct Side {
    higher_vertex: u32,
    triangle: u32,
    /// 1 if the triangle walks it towards the higher vertex, and else -1.
    direction: i32,
}

/// For each triangle, whether it belongs to such a shell.
pub(super) fn find(mesh: &Welded) -> Vec<bool> {
    let count = mesh.triangles.len();
    let mut shells = Shells((0..count as u32).collect());
    // Borders, and edges where shells touch. They join nothing, so that each shell is judged alone.
    let mut odd_edges: Vec<(u32, Side)> = Vec::new();
    let mut sides = Vec::new();
    for vertex in 0..mesh.positions.len() as u32 {
        list_sides(mesh, vertex, &mut sides);
        for edge in sides.chunk_by(|a, b| a.higher_vertex == b.higher_vertex) {
            match edge {
                [a, b] if a.direction != b.direction => shells.join(a.triangle, b.triangle),
                _ => odd_edges.extend(edge.iter().map(|side| (vertex, *side))),
            }
        }
    }

    let mut is_open = vec![false; count];
    for edge in odd_edges.chunk_by_mut(|a, b| (a.0, a.1.higher_vertex) == (b.0, b.1.higher_vertex)) {
        for (_, side) in &mut *edge {
            side.triangle = shells.first_of(side.triangle);
        }
        edge.sort_unstable_by_key(|(_, side)| side.triangle);
        for of_one_shell in edge.chunk_by(|a, b| a.1.triangle == b.1.triangle) {
            let balance: i32 = of_one_shell.iter().map(|(_, side)| side.direction).sum();
            is_open[of_one_shell[0].1.triangle as usize] |= balance != 0;
        }
    }

    let mut volumes = vec![0.0; count];
    let mut areas = vec![0.0; count];
    for (number, triangle) in (0..).zip(&mesh.triangles) {
        let shell = shells.first_of(number) as usize;
        // Each triangle adds the tetrahedron from one point of its shell to itself.
        let apex: DVec3 = mesh.places(mesh.triangles[shell])[0];
        let [a, b, c] = mesh.places(*triangle);
        let twice_area = (b - a).cross(c - a);
        volumes[shell] += twice_area.dot(a - apex) / 6.0;
        areas[shell] += twice_area.length() / 2.0;
    }
    let is_solid = |triangle: u32| {
        let shell = shells.first_of(triangle) as usize;
        let area: f64 = areas[shell];
        // What has no area is never drawn, and must not cost the rest its speed.
        area == 0.0 || (!is_open[shell] && volumes[shell] > LEAST_VOLUME * area * area.sqrt())
    };
    (0..count as u32).map(is_solid).collect()
}

/// The sides that lead from a vertex to higher ones, in the order of those.
fn list_sides(mesh: &Welded, vertex: u32, sides: &mut Vec<Side>) {
    sides.clear();
    for corner in mesh.corners_at(vertex) {
        let [_, next, previous] = mesh.seen_from(*corner);
        if next == previous || next == vertex || previous == vertex {
            continue;
        }
        for (higher_vertex, direction) in [(next, 1), (previous, -1)] {
            if higher_vertex > vertex {
                sides.push(Side {
                    higher_vertex,
                    triangle: corner / 3,
                    direction,
                });
            }
        }
    }
    sides.sort_unstable_by_key(|side| side.higher_vertex);
}

/// A union-find forest: each triangle leads to an earlier one of its shell, and the first leads to itself.
struct Shells(Vec<u32>);

impl Shells {
    fn first_of(&mut self, mut triangle: u32) -> u32 {
        while self.0[triangle as usize] != triangle {
            // Halving the path keeps later searches short.
            let grandparent = self.0[self.0[triangle as usize] as usize];
            self.0[triangle as usize] = grandparent;
            triangle = grandparent;
        }
        triangle
    }

    fn join(&mut self, a: u32, b: u32) {
        let [a, b] = [a, b].map(|triangle| self.first_of(triangle));
        self.0[a.max(b) as usize] = a.min(b);
    }
}
