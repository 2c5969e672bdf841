//! The lowest levels of a mesh's BVH, laid out so that sixteen meshlets can be culled side by side.
//!
//! Going down those levels box by box is one cache miss after another, and took most of the time of a dense mesh.

use std::ops::Range;

use super::{Below, BvhNode, LANES, Lanes, Meshlet};

/// For fewer meshlets than this, a vector is more work than their own boxes are.
const LEAST_MESHLETS: usize = 5;

/// All the meshlets under one branch, one in each lane.
pub struct Group {
    pub centres: [Lanes<f32>; 3],
    pub reaches: [Lanes<f32>; 3],
    pub cone_axes: [Lanes<f32>; 3],
    pub cone_sines: Lanes<f32>,
    /// Their numbers.
    pub meshlets: Range<u32>,
    /// The branch is still a fork, for those that go down the BVH one box at a time. This is its second half.
    pub second: u32,
}

impl Group {
    /// Marks each highest branch that has a vector's worth of meshlets as a group, and returns the groups.
    pub fn mark_all(bvh: &mut [BvhNode], meshlets: &[Meshlet]) -> Vec<Self> {
        let mut groups = Vec::new();
        // In depth-first order, a branch and all under it are one run of the BVH.
        let mut pending = vec![(0, bvh.len())];
        while let Some((start, end)) = pending.pop() {
            let Some(&BvhNode {
                below: Below::Fork(second),
                ..
            }) = bvh.get(start)
            else {
                continue;
            };
            let leaves = (end - start).div_ceil(2);
            if leaves > LANES {
                pending.extend([(second as usize, end), (start + 1, second as usize)]);
            } else if leaves >= LEAST_MESHLETS {
                groups.push(Self::new(&bvh[start..end], meshlets, second));
                bvh[start].below = Below::Group(groups.len() as u32 - 1);
            }
        }
        groups
    }

    fn new(branches: &[BvhNode], meshlets: &[Meshlet], second: u32) -> Self {
        let mut group = Self {
            centres: Default::default(),
            reaches: Default::default(),
            cone_axes: Default::default(),
            cone_sines: Default::default(),
            meshlets: 0..0,
            second,
        };
        let leaves = branches.iter().filter_map(|branch| match branch.below {
            Below::Meshlet(number) => Some((branch, number)),
            _ => None,
        });
        for (lane, (branch, number)) in leaves.enumerate() {
            let meshlet = &meshlets[number as usize];
            for axis in 0..3 {
                group.centres[axis].0[lane] = branch.centre[axis];
                group.reaches[axis].0[lane] = branch.reach[axis];
                group.cone_axes[axis].0[lane] = meshlet.cone_axis[axis];
            }
            group.cone_sines.0[lane] = meshlet.cone_sine;
            group.meshlets = number - lane as u32..number + 1;
        }
        group
    }

    /// The box of the meshlet in a lane.
    pub fn branch(&self, lane: usize) -> BvhNode {
        BvhNode {
            centre: self.centres.map(|lanes| lanes.0[lane]).into(),
            reach: self.reaches.map(|lanes| lanes.0[lane]).into(),
            below: Below::Meshlet(self.meshlets.start + lane as u32),
        }
    }
}
