//! Shares a mesh's triangles out among meshlets, by halving.

use glam::{Vec3, Vec3A};

use super::{LANES, MOST_TRIANGLES, MOST_VERTICES, SECOND_CORNER, THIRD_CORNER};
use crate::asset::mesh_data::MeshData;

/// Fewer faces than this are not worth another thread.
const PARALLEL_FACES: usize = 1024;
const MOST_SIDES: usize = 6;

/// How many triangles a meshlet is meant to have, and how many it may.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    usual: usize,
    most: usize,
}

impl Capacity {
    /// About as many as a regular grid of [`MOST_VERTICES`] holds, in whole vectors.
    pub const SMOOTH: Self = Self {
        usual: 5 * LANES,
        most: MOST_TRIANGLES,
    };
    /// The triangles' own normals take the places of those of the vertices.
    pub const WELDED: Self = Self {
        usual: MOST_VERTICES,
        most: MOST_VERTICES,
    };
}

struct Face {
    middle: Vec3,
    vertices: [u32; 3],
    number: u32,
}

pub(super) enum Split {
    Leaf(Leaf),
    Fork(Box<[Split; 2]>),
}

pub(super) struct Leaf {
    /// The mesh's numbers for its vertices and for its triangles.
    pub vertices: Vec<u32>,
    pub faces: Vec<u32>,
    /// Its triangles, packed.
    pub corners: Vec<i32>,
}

/// There must be a triangle.
pub(super) fn split(mesh: &MeshData, triangles: &[[u32; 3]], capacity: Capacity) -> Split {
    let face = |(number, &vertices): (u32, &[u32; 3])| {
        let [a, b, c] = vertices.map(|vertex| mesh.positions[vertex as usize]);
        // Both halves of a quad have the same box, so a cut seldom parts them.
        Face {
            middle: a.min(b).min(c) / 2.0 + a.max(b).max(c) / 2.0,
            vertices,
            number,
        }
    };
    let mut faces: Vec<Face> = (0..).zip(triangles).map(face).collect();
    match sides_of_a_box(mesh, &mut faces) {
        Some(mut sides) => join(&mut sides, capacity),
        None => halve(&mut faces, capacity),
    }
}

/// The faces by side, if they make up a few flat sides that are each finely cut. A meshlet that lies within one side
/// is smooth, and is culled by its facing.
fn sides_of_a_box<'a>(mesh: &MeshData, faces: &'a mut [Face]) -> Option<Vec<&'a mut [Face]>> {
    let normal = |face: &Face| mesh.normals[face.vertices[0] as usize];
    let sides = faces.chunk_by_mut(|one, next| normal(one) == normal(next));
    let sides: Vec<_> = sides.take(MOST_SIDES + 1).collect();
    (sides.len() <= MOST_SIDES && sides.iter().all(|side| side.len() >= 2 * LANES)).then_some(sides)
}

fn join(sides: &mut [&mut [Face]], capacity: Capacity) -> Split {
    if let [side] = sides {
        return halve(side, capacity);
    }
    let (first, second) = sides.split_at_mut(sides.len() / 2);
    Split::Fork(Box::new([join(first, capacity), join(second, capacity)]))
}

/// Halves the faces across their longest side until each part fits a meshlet.
fn halve(faces: &mut [Face], capacity: Capacity) -> Split {
    if faces.len() <= capacity.most
        && let Some(leaf) = as_leaf(faces)
    {
        return Split::Leaf(leaf);
    }
    let middles = || faces.iter().map(|face| Vec3A::from(face.middle));
    let size = middles().fold(Vec3A::MIN, Vec3A::max) - middles().fold(Vec3A::MAX, Vec3A::min);
    let axis = size.max_position();
    // Cutting at a multiple fills the lanes of the meshlets below.
    let multiple = [capacity.usual, LANES, 1]
        .into_iter()
        .find(|multiple| faces.len() >= 2 * multiple)
        .unwrap_or(1);
    let cut = faces.len() / multiple / 2 * multiple;
    faces.select_nth_unstable_by(cut, |a, b| {
        a.middle[axis].total_cmp(&b.middle[axis]).then(a.number.cmp(&b.number))
    });
    let (low, high) = faces.split_at_mut(cut);
    let halves = if cut > PARALLEL_FACES {
        rayon::join(|| halve(low, capacity), || halve(high, capacity))
    } else {
        (halve(low, capacity), halve(high, capacity))
    };
    Split::Fork(Box::new(halves.into()))
}

/// One meshlet, if the faces have few enough vertices.
fn as_leaf(faces: &mut [Face]) -> Option<Leaf> {
    faces.sort_unstable_by_key(|face| face.number);
    let mut vertices = Vec::with_capacity(MOST_VERTICES + 3);
    let mut corners = Vec::with_capacity(faces.len());
    for face in faces.iter() {
        let [a, b, c] = face.vertices.map(|vertex| {
            vertices.iter().rposition(|known| *known == vertex).unwrap_or_else(|| {
                vertices.push(vertex);
                vertices.len() - 1
            }) as i32
        });
        if vertices.len() > MOST_VERTICES {
            return None;
        }
        corners.push(a | b << SECOND_CORNER | c << THIRD_CORNER);
    }
    Some(Leaf {
        vertices,
        faces: faces.iter().map(|face| face.number).collect(),
        corners,
    })
}
