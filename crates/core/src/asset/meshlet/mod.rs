//! A mesh split into meshlets, with a bounding volume hierarchy (BVH) over them.
//!
//! A meshlet's vertices fit in four SIMD registers for each attribute, so the rasterizer can pick corners by shuffling.

mod group;
mod layout;
mod split;
mod weld;

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
pub use group::Group;
pub use layout::Layout;
use rayon::prelude::*;
use split::{Capacity, Split};

use super::mesh_data::MeshData;

pub const LANES: usize = 16;
pub const MOST_VERTICES: usize = 64;
pub const MOST_TRIANGLES: usize = 128;

// A triangle of a meshlet, packed into 32 bits. Each corner is the number of one of the meshlet's vertices, and the
// rasterizer puts the triangle's own number in the top byte. In a welded mesh it is there from the start.
//
//    31      24 23      16 15       8 7        0
//   +----------+----------+----------+----------+
//   |  number  |  third   |  second  |  first   |
//   +----------+----------+----------+----------+
pub const SECOND_CORNER: u32 = 8;
pub const THIRD_CORNER: u32 = 16;
pub const NUMBER_SHIFT: u32 = 24;
pub const CORNER_SHIFTS: [u32; 3] = [0, SECOND_CORNER, THIRD_CORNER];

/// Sixteen values on one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Lanes<T>(pub [T; LANES]);

/// One attribute of every meshlet's vertices: blocks of sixteen vertices, component by component.
pub type Stream<const COMPONENTS: usize> = Vec<[Lanes<f32>; COMPONENTS]>;

/// A cone's sine that no sine can be, for a meshlet that cannot be culled by its facing.
const NO_CONE: f32 = 2.0;
/// Takes a corner out of a packed triangle, once it has been shifted down.
const VERTEX_MASK: i32 = MOST_VERTICES as i32 - 1;

/// Up to [`MOST_VERTICES`] and [`MOST_TRIANGLES`] of a mesh that lie close together.
#[derive(Clone, Debug)]
pub struct Meshlet {
    pub vertex_blocks: Range<u32>,
    pub triangle_blocks: Range<u32>,
    /// Shared vertices join all its triangles, and they are not welded.
    pub is_one_sheet: bool,
    /// One gently curved sheet, so that an edge within it needs no antialiasing.
    pub smooth: bool,
    /// The three corners of each triangle have the same normal.
    pub faceted: bool,
    /// Every face normal lies within a cone around this axis.
    pub cone_axis: Vec3,
    /// The sine of the cone's half angle; above 1 when it is too wide to cull by.
    pub cone_sine: f32,
}

/// What a branch of the BVH holds.
#[derive(Clone, Copy, Debug)]
pub enum Below {
    Meshlet(u32),
    /// Two branches: the next one, and this one.
    Fork(u32),
    /// A fork whose meshlets are all in this [`Group`] too.
    Group(u32),
}

/// A box of the bounding volume hierarchy.
#[derive(Clone, Copy, Debug)]
pub struct BvhNode {
    pub centre: Vec3,
    /// Half its size.
    pub reach: Vec3,
    pub below: Below,
}

/// A whole mesh, as the rasterizer reads it.
#[derive(Default)]
pub struct Meshlets {
    pub layout: Arc<Layout>,
    /// The root comes first. Empty for a mesh with no triangles.
    pub bvh: Vec<BvhNode>,
    pub groups: Vec<Group>,
    pub list: Vec<Meshlet>,
    pub positions: Stream<3>,
    /// Those of the triangles and not of the vertices, if it [`is_welded`](Self::is_welded).
    pub normals: Stream<3>,
    pub uvs: [Stream<2>; 2],
    pub colors: Stream<4>,
    pub tangents: Stream<4>,
}

/// [`Below`], without the groups.
enum Step {
    Leaf(u32),
    Fork(u32),
}

impl Meshlets {
    pub fn new(mesh: &MeshData) -> Self {
        match weld::welded_triangles(mesh) {
            Some(triangles) => Self::of(mesh, &triangles, true),
            None => Self::bendable(mesh),
        }
    }

    /// Meshlets that can be [`refitted`](Self::refitted). Vertices that lie together now may part, so none are welded.
    pub fn bendable(mesh: &MeshData) -> Self {
        Self::of(mesh, &mesh.triangles, false)
    }

    fn of(mesh: &MeshData, triangles: &[[u32; 3]], is_welded: bool) -> Self {
        let mut skeleton = Self::default();
        let mut layout = Layout::default();
        if !triangles.is_empty() {
            let capacity = if is_welded { Capacity::WELDED } else { Capacity::SMOOTH };
            skeleton.flatten(split::split(mesh, triangles, capacity), is_welded, &mut layout);
        }
        skeleton.layout = Arc::new(layout);
        skeleton.refitted(mesh)
    }

    /// Whether its triangles are flat, and share corners that differ in their normals.
    #[inline(always)]
    pub fn is_welded(&self) -> bool {
        self.layout.is_welded()
    }

    fn flatten(&mut self, split: Split, is_welded: bool, layout: &mut Layout) {
        let here = self.bvh.len();
        self.bvh.push(BvhNode {
            centre: Vec3::ZERO,
            reach: Vec3::ZERO,
            below: Below::Meshlet(self.list.len() as u32),
        });
        match split {
            Split::Leaf(leaf) => {
                let first_vertex_block = layout.sources.len() as u32;
                let first_triangle_block = layout.corners.len() as u32;
                layout.add(leaf, is_welded);
                self.list.push(Meshlet {
                    vertex_blocks: first_vertex_block..layout.sources.len() as u32,
                    triangle_blocks: first_triangle_block..layout.corners.len() as u32,
                    is_one_sheet: !is_welded && layout::is_one_sheet(&layout.corners[first_triangle_block as usize..]),
                    smooth: false,
                    faceted: false,
                    cone_axis: Vec3::ZERO,
                    cone_sine: NO_CONE,
                });
            }
            Split::Fork(halves) => {
                let [first, second] = *halves;
                self.flatten(first, is_welded, layout);
                self.bvh[here].below = Below::Fork(self.bvh.len() as u32);
                self.flatten(second, is_welded, layout);
            }
        }
    }

    /// The same meshlets, filled with the mesh's vertices as they are now.
    pub fn refitted(&self, mesh: &MeshData) -> Self {
        let layout = &self.layout;
        let fitted: Vec<_> = self
            .list
            .par_iter()
            .with_min_len(32)
            .map(|meshlet| layout.fit(meshlet, mesh))
            .collect();
        let mut bvh = self.bvh.clone();
        let mut boxes = vec![[Vec3::ZERO; 2]; self.bvh.len()];
        // Children come after their parent, so going backwards finds their boxes first.
        for (index, branch) in bvh.iter_mut().enumerate().rev() {
            let [low, high] = match self.step_from(branch) {
                Step::Leaf(meshlet) => fitted[meshlet as usize].1,
                Step::Fork(second) => {
                    branch.below = Below::Fork(second);
                    let a = boxes[index + 1];
                    let b = boxes[second as usize];
                    [a[0].min(b[0]), a[1].max(b[1])]
                }
            };
            boxes[index] = [low, high];
            branch.centre = low / 2.0 + high / 2.0;
            branch.reach = high / 2.0 - low / 2.0;
        }
        let list: Vec<Meshlet> = fitted.into_iter().map(|(meshlet, _)| meshlet).collect();
        Self {
            layout: layout.clone(),
            groups: Group::mark_all(&mut bvh, &list),
            bvh,
            list,
            positions: layout.stream(&mesh.positions),
            normals: layout.normal_stream(mesh),
            uvs: [layout.stream(&mesh.uvs), layout.stream(&mesh.second_uvs)],
            colors: layout.stream(&mesh.colors),
            tangents: layout.stream(&mesh.tangents),
        }
    }

    fn step_from(&self, branch: &BvhNode) -> Step {
        match branch.below {
            Below::Meshlet(meshlet) => Step::Leaf(meshlet),
            Below::Fork(second) => Step::Fork(second),
            Below::Group(group) => Step::Fork(self.groups[group as usize].second),
        }
    }

    /// The largest branches that are one meshlet, or have no more than so many blocks of triangles, and their meshlets.
    pub(super) fn branches(&self, most_blocks: u32) -> Vec<(&BvhNode, Range<usize>)> {
        let mut branches = Vec::new();
        let mut pending = Vec::from_iter(self.bvh.first().map(|_| (0, 0..self.list.len())));
        while let Some((index, meshlets)) = pending.pop() {
            let (first, last) = (&self.list[meshlets.start], &self.list[meshlets.end - 1]);
            let blocks = last.triangle_blocks.end - first.triangle_blocks.start;
            match self.step_from(&self.bvh[index]) {
                Step::Fork(second) if blocks > most_blocks => {
                    // The first half lies between the fork and the second. Of its 2n - 1 boxes, n are meshlets.
                    let middle = meshlets.start + (second as usize - index) / 2;
                    pending.push((second as usize, middle..meshlets.end));
                    pending.push((index + 1, meshlets.start..middle));
                }
                _ => branches.push((&self.bvh[index], meshlets)),
            }
        }
        branches
    }

    /// The triangles of some meshlets, by the numbers of the mesh's own vertices.
    pub(super) fn triangles_of(&self, meshlets: Range<usize>, mesh: &MeshData) -> Vec<[u32; 3]> {
        let meshlets = self.list[meshlets].iter();
        meshlets
            .flat_map(|meshlet| meshlet.triangles(&self.layout, mesh))
            .collect()
    }
}

impl Meshlet {
    pub fn vertices<'a, T>(&self, stream: &'a [T]) -> &'a [T] {
        stream
            .get(self.vertex_blocks.start as usize..self.vertex_blocks.end as usize)
            .unwrap_or_default()
    }

    /// Its triangles, by the numbers of the mesh's own vertices.
    fn triangles<'a>(&self, layout: &'a Layout, mesh: &'a MeshData) -> impl Iterator<Item = [u32; 3]> + 'a {
        let sources = self.vertices(&layout.sources).as_flattened();
        let faces = self.vertices(&layout.faces).as_flattened();
        let packed = self
            .corners(layout)
            .iter()
            .flat_map(|block| block.0)
            .filter(|packed| *packed != 0);
        packed.map(|packed| match faces.get((packed >> NUMBER_SHIFT) as usize) {
            Some(face) => mesh.triangles[*face as usize],
            None => CORNER_SHIFTS.map(|shift| sources[(packed >> shift & VERTEX_MASK) as usize]),
        })
    }

    /// The greatest of the mesh's own numbers for the vertices of a packed triangle.
    pub fn last_vertex(&self, layout: &Layout, packed: i32) -> u32 {
        let sources = self.vertices(&layout.sources).as_flattened();
        let [a, b, c] = CORNER_SHIFTS.map(|shift| sources[(packed >> shift & VERTEX_MASK) as usize]);
        a.max(b).max(c)
    }

    #[inline]
    pub fn corners<'a>(&self, layout: &'a Layout) -> &'a [Lanes<i32>] {
        &layout.corners[self.triangle_blocks.start as usize..self.triangle_blocks.end as usize]
    }
}
