//! Lays six square pictures out as one cube map.
//!
//! Each level holds its faces one after another, and each face has a rim one texel wide, copied from its neighbours.
//! So a 2x2 footprint never leaves its face, and yet the edges of the cube do not show.

use glam::Vec3;

use super::Pyramid;
use super::pyramid::{MOST_LEVELS, RIMS, stride};

pub(super) const FACES: usize = 6;

/// One picture on all six faces is stored once in the levels that are wider than this. Their rims then repeat its own
/// edge, which is wrong by half of a small texel.
const WIDEST_UNSHARED: usize = 128;

/// For each face, the way to its middle, and the ways in which its rows and columns run. These are OpenGL's.
const AXES: [[Vec3; 3]; FACES] = [
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
];

/// There must be one picture or six, all square and of one size.
pub(super) fn assemble(pictures: &[&Pyramid]) -> Pyramid {
    let first = pictures[0];
    let side_of = |level: usize| first.widths[level] as usize;
    let is_shared = |level: usize| pictures.len() == 1 && side_of(level) > WIDEST_UNSHARED;
    let stored_faces = |level: usize| if is_shared(level) { 1 } else { FACES };
    let face_area = |level: usize| stride(side_of(level)) * (side_of(level) + RIMS);
    let levels = 0..=first.last_level;

    let mut texels = Vec::with_capacity(levels.clone().map(|level| stored_faces(level) * face_area(level)).sum());
    let mut starts = [0; MOST_LEVELS];
    let mut face_steps = [0; MOST_LEVELS];
    for level in levels {
        let side = side_of(level) as i32;
        let picture = |face: usize| pictures[face % pictures.len()];
        let rim = |face: usize, x: i32, y: i32| {
            let (face, x, y) = if is_shared(level) {
                (face, x, y)
            } else {
                over_the_edge(face, x, y, side)
            };
            picture(face).texel(level, x.clamp(0, side - 1) as usize, y.clamp(0, side - 1) as usize)
        };
        starts[level] = texels.len() as i32;
        face_steps[level] = if is_shared(level) { 0 } else { face_area(level) as i32 };
        for face in 0..stored_faces(level) {
            for y in -1..=side {
                let end = texels.len() + stride(side as usize);
                if (0..side).contains(&y) {
                    texels.push(rim(face, -1, y));
                    texels.extend_from_slice(&picture(face).row(level, y as usize));
                    texels.push(rim(face, side, y));
                } else {
                    texels.extend((-1..=side).map(|x| rim(face, x, y)));
                }
                texels.resize(end, 0);
            }
        }
    }
    Pyramid {
        texels,
        strips: None,
        starts,

        widths: first.widths,
        heights: first.heights,
        last_level: first.last_level,
        face_steps: Some(face_steps),
    }
}

/// The face and the texel that lie in the direction of a texel of a face's rim.
fn over_the_edge(face: usize, x: i32, y: i32, side: i32) -> (usize, i32, i32) {
    let from_middle = |texel: i32| (2 * texel + 1 - side) as f32 / side as f32;
    let [middle, right, down] = AXES[face];
    let direction = middle + right * from_middle(x) + down * from_middle(y);

    let axis = direction.abs().max_position();
    let neighbour = 2 * axis + usize::from(direction[axis] < 0.0);
    let [middle, right, down] = AXES[neighbour];
    let texel_along = |way: Vec3| ((direction.dot(way) / direction.dot(middle) + 1.0) / 2.0 * side as f32) as i32;
    (neighbour, texel_along(right), texel_along(down))
}
