//! Takes a tile's lookups down the tree of casters, and on down the trees of their meshes.

use std::ops::Range;

use super::casters::{self, Caster, Casters};
use super::lookups::Lookups;
use super::triangles::Triangles;
use crate::asset::cluster::Below;
use crate::raster::simd::*;
use crate::raster::visibility::cull_group::Shortlist;

/// The memory that tracing needs.
#[derive(Default)]
pub(super) struct Tracer {
    /// The nodes and the branches that are still to be visited, each with the lookups that reached the one above.
    pending_nodes: Vec<(usize, Range<usize>)>,
    pending_branches: Vec<(u32, Range<usize>)>,
    shortlist: Shortlist,
    triangles: Triangles,
}

impl Tracer {
    /// Sets the bit of each lookup that has a caster in front of it.
    pub fn trace<S: Simd>(&mut self, simd: S, casters: &Casters, lookups: &mut Lookups, shadowed: &mut [u16]) {
        let all = lookups.all();
        self.pending_nodes
            .extend(casters.roots.iter().map(|root| (*root, all.clone())));
        vectorized!(simd, {
            while let Some((node, list)) = self.pending_nodes.pop() {
                let (region, below) = &casters.nodes[node];
                let list = lookups.narrow(simd, list, region);
                match below {
                    _ if list.is_empty() => {}
                    casters::Below::Fork(halves) => self.pending_nodes.extend(halves.map(|half| (half, list.clone()))),
                    casters::Below::Caster(number) => {
                        self.pending_branches.push((0, list));
                        self.trace_mesh(simd, casters, &casters.list[*number], lookups, shadowed);
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn trace_mesh<S: Simd>(
        &mut self,
        simd: S,
        casters: &Casters,
        caster: &Caster,
        lookups: &mut Lookups,
        shadowed: &mut [u16],
    ) {
        let clusters = &caster.draw.mesh.clusters;
        while let Some((number, mut list)) = self.pending_branches.pop() {
            let branch = &clusters.tree[number as usize];
            // The root's box is the caster's own.
            if number != 0 {
                let Some(footprint) = caster.placed.footprint(branch, &casters.scissor) else {
                    continue;
                };
                list = lookups.narrow(simd, list, &casters.region(&footprint));
            }
            match branch.below {
                _ if list.is_empty() => {}
                Below::Fork(second) => self
                    .pending_branches
                    .extend([(second, list.clone()), (number + 1, list)]),
                Below::Cluster(cluster) => {
                    self.triangles
                        .shade(simd, (casters, caster, cluster), lookups, list, shadowed);
                }
                Below::Group(group) => {
                    let group = &clusters.groups[group as usize];
                    self.shortlist
                        .fill(simd, group, &caster.placed, &casters.scissor, !caster.is_solid);
                    while let Some((cluster, footprint)) = self.shortlist.take() {
                        let list = lookups.narrow(simd, list.clone(), &casters.region(&footprint));
                        if !list.is_empty() {
                            self.triangles
                                .shade(simd, (casters, caster, cluster), lookups, list, shadowed);
                        }
                    }
                }
            }
        }
    }
}
