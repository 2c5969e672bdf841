//! Takes a tile's lookups down the tree of casters, and on down the trees of their meshes.

use armillary_core::asset::meshlet::Below;

use super::casters::{self, Caster, Casters};
use super::culler::{List, PacketCuller};
use super::lookups::{Lookups, Region};
use super::triangles::Triangles;
use crate::simd::*;
use crate::visibility::cull_group::Shortlist;

/// The memory that tracing needs.
#[derive(Default)]
pub(super) struct Tracer {
    /// The nodes and the branches that are still to be visited, each with the packets that reached the one above.
    pending_nodes: Vec<(usize, List)>,
    pending_branches: Vec<(u32, List)>,
    culler: PacketCuller,
    shortlist: Shortlist,
    /// The packets that have reached the group whose meshlets are on the shortlist.
    at_group: List,
    /// The lookups that have reached one meshlet.
    at_meshlet: Lookups,
    triangles: Triangles,
}

impl Tracer {
    /// Sets the bit of each lookup that has a caster in front of it.
    pub fn trace<S: Simd>(&mut self, simd: S, casters: &Casters, lookups: &Lookups, shadowed: &mut [i32]) {
        vectorized!(simd, {
            let all = self.culler.begin(simd, lookups);
            self.pending_nodes
                .extend(casters.roots.iter().map(|root| (*root, all.clone())));
            while let Some((node, list)) = self.pending_nodes.pop() {
                let (region, below) = &casters.nodes[node];
                let list = self.culler.narrow(simd, list, region);
                match below {
                    _ if list.is_empty() => {}
                    casters::Below::Fork(halves) => self.pending_nodes.extend(halves.map(|half| (half, list.clone()))),
                    casters::Below::Caster(number) => {
                        let caster = &casters.list[*number];
                        self.pending_branches.push((0, list));
                        while let Some((meshlet, region, list)) = self.next_meshlet(simd, casters, caster, region) {
                            self.culler.collect(simd, list, &region, lookups, &mut self.at_meshlet);
                            self.triangles
                                .shade(simd, (casters, caster, meshlet), &self.at_meshlet, shadowed);
                        }
                    }
                }
            }
        });
    }

    /// Goes on down a caster's tree to the next meshlet that any packet reaches. `whole` is the caster's own region.
    #[inline(always)]
    fn next_meshlet<S: Simd>(
        &mut self,
        simd: S,
        casters: &Casters,
        caster: &Caster,
        whole: &Region,
    ) -> Option<(u32, Region, List)> {
        let meshlets = &caster.draw.mesh.meshlets;
        loop {
            while let Some((meshlet, footprint)) = self.shortlist.take() {
                let region = casters.region(&footprint);
                let list = self.culler.narrow(simd, self.at_group.clone(), &region);
                if !list.is_empty() {
                    return Some((meshlet, region, list));
                }
            }
            let (number, list) = self.pending_branches.pop()?;
            let branch = &meshlets.bvh[number as usize];
            let region = match number {
                0 => *whole,
                _ => match caster.placed.footprint(branch, &casters.scissor) {
                    Some(footprint) => casters.region(&footprint),
                    None => continue,
                },
            };
            let list = self.culler.narrow(simd, list, &region);
            match branch.below {
                _ if list.is_empty() => {}
                Below::Meshlet(meshlet) => return Some((meshlet, region, list)),
                Below::Fork(second) => self
                    .pending_branches
                    .extend([(second, list.clone()), (number + 1, list)]),
                Below::Group(group) => {
                    let group = &meshlets.groups[group as usize];
                    self.shortlist
                        .fill(simd, group, &caster.placed, &casters.scissor, !caster.is_solid);
                    self.at_group = list;
                }
            }
        }
    }
}
