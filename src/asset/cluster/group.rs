//! The lowest levels of a mesh's tree, laid out so that sixteen clusters can be culled side by side.
//!
//! Going down those levels box by box is one cache miss after another, and took most of the time of a dense mesh.

use std::ops::Range;

use super::{Below, Branch, Cluster, LANES, Lanes};

/// For fewer clusters than this, a vector is more work than their own boxes are.
const LEAST_CLUSTERS: usize = 5;

/// All the clusters under one branch, one in each lane.
pub(crate) struct Group {
    pub centres: [Lanes<f32>; 3],
    pub reaches: [Lanes<f32>; 3],
    pub cone_axes: [Lanes<f32>; 3],
    pub cone_sines: Lanes<f32>,
    /// Their numbers.
    pub clusters: Range<u32>,
    /// The branch is still a fork, for those that go down the tree one box at a time. This is its second half.
    pub second: u32,
}

impl Group {
    /// Marks each highest branch that has a vector's worth of clusters as a group, and returns the groups.
    pub fn mark_all(tree: &mut [Branch], clusters: &[Cluster]) -> Vec<Self> {
        let mut groups = Vec::new();
        // In depth-first order, a branch and all under it are one run of the tree.
        let mut pending = vec![(0, tree.len())];
        while let Some((start, end)) = pending.pop() {
            let Some(&Branch {
                below: Below::Fork(second),
                ..
            }) = tree.get(start)
            else {
                continue;
            };
            let leaves = (end - start).div_ceil(2);
            if leaves > LANES {
                pending.extend([(second as usize, end), (start + 1, second as usize)]);
            } else if leaves >= LEAST_CLUSTERS {
                groups.push(Self::new(&tree[start..end], clusters, second));
                tree[start].below = Below::Group(groups.len() as u32 - 1);
            }
        }
        groups
    }

    fn new(branches: &[Branch], clusters: &[Cluster], second: u32) -> Self {
        let mut group = Self {
            centres: Default::default(),
            reaches: Default::default(),
            cone_axes: Default::default(),
            cone_sines: Default::default(),
            clusters: 0..0,
            second,
        };
        let leaves = branches.iter().filter_map(|branch| match branch.below {
            Below::Cluster(number) => Some((branch, number)),
            _ => None,
        });
        for (lane, (branch, number)) in leaves.enumerate() {
            let cluster = &clusters[number as usize];
            for axis in 0..3 {
                group.centres[axis].0[lane] = branch.centre[axis];
                group.reaches[axis].0[lane] = branch.reach[axis];
                group.cone_axes[axis].0[lane] = cluster.cone_axis[axis];
            }
            group.cone_sines.0[lane] = cluster.cone_sine;
            group.clusters = number - lane as u32..number + 1;
        }
        group
    }

    /// The box of the cluster in a lane.
    pub fn branch(&self, lane: usize) -> Branch {
        Branch {
            centre: self.centres.map(|lanes| lanes.0[lane]).into(),
            reach: self.reaches.map(|lanes| lanes.0[lane]).into(),
            below: Below::Cluster(self.clusters.start + lane as u32),
        }
    }
}
