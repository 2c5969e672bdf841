//! Walks each draw's tree from near to far, and rasterizes the clusters that can show in the tile.

use std::cell::RefCell;
use std::ops::Range;

use super::buffer::{Footprint, NO_SLOT, SLOT_SHIFT, SMOOTH, Slot, Visibility};
use super::cull::Scissor;
use super::cull_group::Shortlist;
use super::fill_large;
use super::fill_small::Queue;
use super::project::Projected;
use super::setup::Survivors;
use super::target::{Covered, Facing, Filter, Target};
use crate::asset::cluster::{Below, Clusters};
use crate::asset::{Alpha, Material};
use crate::raster::Samples;
use crate::raster::job::Job;
use crate::raster::shading::surface::Surface;
use crate::raster::shading::vertices::Attributes;
use crate::raster::simd::shuffle::prefetch;
use crate::raster::simd::*;

/// A sensor sees a blended surface where its alpha is at least this.
const SENSOR_CUTOFF: f32 = 0.5;

/// The vertices of this many clusters of a group are on their way while another is drawn.
const LOOK_AHEAD: usize = 2;

/// A cluster whose normals stay within a cone of this sine is as good as flat.
const FLAT_CONE_SINE: f32 = 0.05;

/// Which surfaces a walk rasterizes.
#[derive(Clone, Copy)]
pub(crate) enum Pass<'a> {
    Opaque,
    /// Opaque surfaces, and blended ones where they are more solid than not.
    Sensor,
    /// The nearest blended surface behind the layer that was peeled off before.
    Layer {
        previous: Option<&'a Visibility>,
    },
    /// Every blended triangle that is not hidden, as [`Filter::Collect`] lists them.
    Collect {
        covered: &'a RefCell<Vec<Covered>>,
        writes_depths: bool,
    },
}

impl Pass<'_> {
    fn takes(&self, material: &Material) -> bool {
        match self {
            Self::Opaque => material.alpha != Alpha::Blend,
            Self::Layer { .. } | Self::Collect { .. } => material.alpha == Alpha::Blend,
            Self::Sensor => true,
        }
    }

    /// The alpha below which a surface has holes, if it has any.
    pub fn cutoff(&self, material: &Material) -> Option<f32> {
        match (material.alpha, self) {
            (Alpha::Mask(cutoff), _) => Some(cutoff),
            (Alpha::Blend, Self::Sensor) => Some(SENSOR_CUTOFF),
            _ => None,
        }
    }
}

/// The memory that rasterizing a tile needs.
#[derive(Default)]
pub(crate) struct Walker {
    /// The clusters that have drawn a sample in this tile.
    pub slots: Vec<Slot>,
    /// Whether the triangles of a curved cluster are each shaded by themselves, and only a flat one counts as smooth.
    pub shades_curves_apart: bool,
    /// Whether a cut-out is tested at each sample, which antialiases its edge.
    pub smooths_cutouts: bool,
    /// The branches of a mesh's tree that are still to be visited, the nearest last.
    pending: Vec<(u32, Footprint)>,
    shortlist: Shortlist,
    projected: Projected,
    survivors: Survivors,
    queue: Queue,
    cutout: RefCell<Surface>,
}

impl Walker {
    pub fn begin(&mut self) {
        self.smooths_cutouts = false;
        self.slots.clear();
        self.slots.push(NO_SLOT);
    }

    /// The slots of a draw, if it has any. It must have been rasterized only once.
    pub fn slots_of(&self, draw: u32) -> Option<Range<i32>> {
        let first = self.slots.iter().position(|slot| slot.draw == draw)?;
        let last = self.slots.iter().rposition(|slot| slot.draw == draw)?;
        Some(first as i32..last as i32 + 1)
    }

    /// Returns whether it drew any sample.
    pub fn rasterize<S: Simd>(&mut self, simd: S, job: &Job, pass: Pass, buffer: &mut Visibility) -> bool {
        let slots_before = self.slots.len();
        match buffer.samples {
            1 => vectorized!(simd, self.walk::<S, 1>(simd, job, pass, buffer)),
            _ => vectorized!(simd, self.walk::<S, 4>(simd, job, pass, buffer)),
        }
        self.slots.len() > slots_before
    }

    /// Writes the cells of a buffer with one sample, if they are still unwritten.
    pub fn write_out<S: Simd>(&self, simd: S, job: &Job, buffer: &mut Visibility) {
        if buffer.unwritten.is_some() {
            fill_large::write_out::<S, 1>(simd, buffer, &self.slots, job.last_pixel());
        }
    }

    #[inline(always)]
    fn walk<S: Simd, const SAMPLES: usize>(&mut self, simd: S, job: &Job, pass: Pass, buffer: &mut Visibility) {
        let scissor = Scissor::new(job.rect(), if SAMPLES == 1 { Samples::One } else { Samples::Four });
        for (index, &(number, footprint)) in job.listed.iter().enumerate() {
            let is_outside = || {
                let root = &job.draws[number as usize].mesh.clusters.tree[0];
                job.placed[number as usize].is_outside(root, &scissor)
            };
            if (footprint.is_wide() && is_outside()) || buffer.hides(simd, &footprint, job.origin) {
                continue;
            }
            if let Some((next, _)) = job.listed.get(index + 1) {
                prefetch(simd, &job.draws[*next as usize]);
                prefetch(simd, &job.placed[*next as usize]);
            }
            let draw = &job.draws[number as usize];
            let placed = &job.placed[number as usize];
            if !pass.takes(draw.material) {
                continue;
            }
            let facing = Facing {
                two_sided: placed.two_sided,
                mirrored: placed.mirrored,
            };
            self.pending.push((0, footprint));

            while let Some(cluster) = self.next_cluster(simd, job, number, &scissor, buffer) {
                let slot = Slot {
                    node: draw.id,
                    draw: number,
                    cluster,
                };
                self.cluster::<S, SAMPLES>(simd, job, pass, slot, facing, buffer);
            }
        }
    }

    /// Goes on down a draw's tree to the next cluster that may show.
    #[inline(always)]
    fn next_cluster<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        number: u32,
        scissor: &Scissor,
        buffer: &Visibility,
    ) -> Option<u32> {
        let draw = &job.draws[number as usize];
        let placed = &job.placed[number as usize];
        let clusters = &draw.mesh.clusters;
        let two_sided = placed.two_sided;
        loop {
            while let Some((cluster, footprint)) = self.shortlist.take() {
                if let Some(later) = self.shortlist.peek(LOOK_AHEAD - 1) {
                    prefetch_cluster(simd, clusters, later);
                }
                if !buffer.hides(simd, &footprint, job.origin) {
                    return Some(cluster);
                }
            }
            let (branch, footprint) = self.pending.pop()?;
            if branch != 0 && buffer.hides(simd, &footprint, job.origin) {
                continue;
            }
            match clusters.tree[branch as usize].below {
                Below::Cluster(cluster) => return Some(cluster),
                Below::Group(group) => {
                    let group = &clusters.groups[group as usize];
                    prefetch(
                        simd,
                        &clusters.list[group.clusters.start as usize..group.clusters.end as usize],
                    );
                    self.shortlist.fill(simd, group, placed, scissor, two_sided);
                    self.shortlist.drop_hidden(simd, buffer, job.origin);
                    for place in 0..LOOK_AHEAD {
                        if let Some(cluster) = self.shortlist.peek(place) {
                            prefetch_cluster(simd, clusters, cluster);
                        }
                    }
                }
                Below::Fork(second) => {
                    let before = self.pending.len();
                    for child in [second, branch + 1] {
                        let below = &clusters.tree[child as usize];
                        let Some(footprint) = placed.footprint(below, scissor) else {
                            continue;
                        };
                        match below.below {
                            Below::Cluster(cluster) => {
                                if !two_sided && placed.faces_away(below, &clusters.list[cluster as usize]) {
                                    continue;
                                }
                                prefetch_cluster(simd, clusters, cluster);
                            }
                            Below::Group(group) => prefetch(simd, &clusters.groups[group as usize]),
                            Below::Fork(second) => prefetch(simd, &clusters.tree[second as usize]),
                        }
                        self.pending.push((child, footprint));
                    }
                    // The nearer child goes on top, so that it may hide the other.
                    if let [under, top] = &mut self.pending[before..]
                        && under.1.nearest > top.1.nearest
                    {
                        std::mem::swap(under, top);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn cluster<S: Simd, const SAMPLES: usize>(
        &mut self,
        simd: S,
        job: &Job,
        pass: Pass,
        slot: Slot,
        facing: Facing,
        buffer: &mut Visibility,
    ) {
        let draw = &job.draws[slot.draw as usize];
        let placed = &job.placed[slot.draw as usize];
        let clusters = &draw.mesh.clusters;
        let cutoff = pass.cutoff(draw.material);
        let cluster = &clusters.list[slot.cluster as usize];
        let is_apart = self.shades_curves_apart && cluster.cone_sine > FLAT_CONE_SINE;
        let smooth_flag = if cluster.smooth && !is_apart { SMOOTH } else { 0 };
        let first_id = (self.slots.len() as i32) << SLOT_SHIFT | smooth_flag;
        self.slots.push(slot);
        if cutoff.is_some() {
            let vertices = &mut self.cutout.get_mut().points.vertices;
            vertices.prepare(simd, job, slot.draw, &Attributes::of(job, slot), false);
        }
        let filter = match pass {
            Pass::Layer { previous } => Some(Filter::Behind(previous)),
            Pass::Collect { covered, writes_depths } => Some(Filter::Collect { covered, writes_depths }),
            _ => cutoff.map(|cutoff| Filter::Cutout {
                surface: &self.cutout,
                material: draw.material,
                cutoff,
                at_each_sample: SAMPLES > 1 && self.smooths_cutouts,
            }),
        };
        self.projected
            .project(simd, job, placed, cluster.vertices(&clusters.positions));
        let mut target = Target {
            buffer,
            slots: &self.slots,
            last: job.last_pixel(),
            filter,
            drawn: false,
        };
        let corners = cluster.corners(&clusters.layout);
        self.survivors
            .sort::<S, SAMPLES>(simd, &self.projected, corners, facing, &target);
        self.survivors.draw::<S, SAMPLES>(
            simd,
            job,
            &self.projected,
            (facing, first_id),
            &mut self.queue,
            &mut target,
        );
        if !target.drawn {
            self.slots.pop();
        }
    }
}

/// Starts loading what rasterizing a cluster reads.
#[inline(always)]
fn prefetch_cluster<S: Simd>(simd: S, clusters: &Clusters, number: u32) {
    let cluster = &clusters.list[number as usize];
    prefetch(simd, cluster.vertices(&clusters.positions));
    prefetch(simd, cluster.corners(&clusters.layout));
}
