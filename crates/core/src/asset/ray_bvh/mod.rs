//! The bounding volume hierarchies (BVHs) that rays go down. Each node has sixteen boxes, to be tested side by side.
//!
//! A mesh has two levels: one over its *patches*, which are a few meshlets each, and one over the triangles of each
//! patch. Each is built when a ray first reaches it, so one ray at a huge mesh, or at a skin that is new in every
//! frame, costs little.

mod aabb;
mod split;
mod wide;

use std::ops::Range;
use std::sync::OnceLock;

pub use aabb::Aabb;
use glam::Vec3;
pub use wide::{LEAF, WideBvh, WideNode};

use super::mesh_data::MeshData;
use super::meshlet::{BvhNode, LANES, Lanes, Meshlets};

/// With no more packs than this, a patch's BVH is one node.
const MOST_PACKS: u32 = LANES as u32;

/// Up to sixteen triangles that lie together.
#[derive(Clone, Default)]
#[repr(C)]
pub struct TrianglePack {
    /// The x, y and z of each of the three corners.
    pub corners: [[Lanes<f32>; 3]; 3],
    /// A bit for each lane that is in use.
    pub used: u64,
    /// The longest side of their box.
    pub size: f32,
    /// The numbers of the mesh's own vertices.
    pub triangles: [[u32; 3]; LANES],
}

/// The triangles of a few neighbouring meshlets. The leaves of its BVH are its packs.
pub struct PatchBvh {
    pub bvh: WideBvh,
    pub packs: Vec<TrianglePack>,
}

/// The leaves of its BVH are the mesh's patches.
pub struct MeshBvh {
    pub bvh: WideBvh,
    pub patches: Vec<OnceLock<PatchBvh>>,
    /// Which meshlets each patch has.
    pub(super) meshlets: Vec<Range<usize>>,
}

impl MeshBvh {
    pub(super) fn new(meshlets: &Meshlets) -> Self {
        let (branches, meshlets): (Vec<_>, Vec<_>) = meshlets.branches(MOST_PACKS).into_iter().unzip();
        let around = |branch: &BvhNode| Aabb::around([branch.centre - branch.reach, branch.centre + branch.reach]);
        let boxes: Vec<Aabb> = branches.into_iter().map(around).collect();
        Self {
            bvh: WideBvh::new(&boxes),
            patches: boxes.iter().map(|_| OnceLock::new()).collect(),
            meshlets,
        }
    }
}

impl PatchBvh {
    #[cold]
    pub(super) fn new(triangles: Vec<[u32; 3]>, data: &MeshData) -> Self {
        let with_centre = |triangle: [u32; 3]| (triangle, data.corners(triangle).into_iter().sum::<Vec3>());
        let mut triangles: Vec<_> = triangles.into_iter().map(with_centre).collect();
        let mut packs = Vec::with_capacity(triangles.len().div_ceil(LANES));
        let mut boxes = Vec::new();
        let mut pending = vec![&mut triangles[..]];
        while let Some(group) = pending.pop() {
            if group.len() > LANES {
                pending.extend(halves(group));
                continue;
            }
            let members = || group.iter().map(|(triangle, _)| *triangle);
            let bounds = Aabb::around(members().flat_map(|triangle| data.corners(triangle)));
            boxes.push(bounds);
            packs.push(TrianglePack::new(members(), bounds, data));
        }
        Self {
            bvh: WideBvh::new(&boxes),
            packs,
        }
    }
}

/// Cuts across the longest side, at a whole number of packs.
fn halves(triangles: &mut [([u32; 3], Vec3)]) -> [&mut [([u32; 3], Vec3)]; 2] {
    let centres = Aabb::around(triangles.iter().map(|(_, centre)| *centre));
    let axis = (centres.high - centres.low).max_position();
    let middle = triangles.len().div_ceil(LANES) / 2 * LANES;
    triangles.select_nth_unstable_by(middle, |(_, one), (_, other)| one[axis].total_cmp(&other[axis]));
    triangles.split_at_mut(middle).into()
}

impl TrianglePack {
    fn new(triangles: impl Iterator<Item = [u32; 3]>, bounds: Aabb, data: &MeshData) -> Self {
        let mut pack = Self {
            size: (bounds.high - bounds.low).max_element(),
            ..Self::default()
        };
        for (lane, triangle) in triangles.enumerate() {
            pack.used |= 1 << lane;
            pack.triangles[lane] = triangle;
            for (corner, position) in pack.corners.iter_mut().zip(data.corners(triangle)) {
                for axis in 0..3 {
                    corner[axis].0[lane] = position[axis];
                }
            }
        }
        pack
    }

    /// The corners of the triangle in one lane.
    #[inline(always)]
    pub fn corners_at(&self, lane: usize) -> [Vec3; 3] {
        let corner = |[x, y, z]: &[Lanes<f32>; 3]| Vec3::new(x.0[lane], y.0[lane], z.0[lane]);
        let [a, b, c] = &self.corners;
        [corner(a), corner(b), corner(c)]
    }
}
