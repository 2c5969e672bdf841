//! Walks each draw's BVH from near to far, and rasterizes the meshlets that can show in the tile.

use std::cell::RefCell;
use std::ops::Range;

use armillary_core::asset::meshlet::{Below, Meshlets};
use armillary_core::asset::{Alpha, Material};

use super::buffer::{SLOT_SHIFT, SMOOTH, Visibility};
use super::cull_group::Shortlist;
use super::fill_large;
use super::fill_small::Queue;
use super::project::Projected;
use super::setup::Survivors;
use super::target::{Covered, Facing, Filter, Target};
use crate::grid::Footprint;
use crate::placement::cull::Scissor;
use crate::placement::job::{Job, NO_SLOT, Slot};
use crate::scene::view::Samples;
use crate::simd::shuffle::prefetch;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::vertices::Attributes;

/// A sensor sees a blended surface where its alpha is at least this.
const SENSOR_CUTOFF: f32 = 0.5;

/// The vertices of this many meshlets of a group are on their way while another is drawn.
const LOOK_AHEAD: usize = 2;

/// A meshlet whose normals stay within a cone of this sine is as good as flat.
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
    /// The meshlets that have drawn a sample in this tile.
    pub slots: Vec<Slot>,
    /// Whether the triangles of a curved meshlet are each shaded by themselves, and only a flat one counts as smooth.
    pub shades_curves_apart: bool,
    /// Whether a cut-out is tested at each sample, which antialiases its edge.
    pub smooths_cutouts: bool,
    /// The branches of a mesh's BVH that are still to be visited, the nearest last.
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
                let root = &job.draws[number as usize].mesh.meshlets.bvh[0];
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

            while let Some(meshlet) = self.next_meshlet(simd, job, number, &scissor, buffer) {
                let slot = Slot {
                    node: draw.id,
                    draw: number,
                    meshlet,
                };
                self.meshlet::<S, SAMPLES>(simd, job, pass, slot, facing, buffer);
            }
        }
    }

    /// Goes on down a draw's BVH to the next meshlet that may show.
    #[inline(always)]
    fn next_meshlet<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        number: u32,
        scissor: &Scissor,
        buffer: &Visibility,
    ) -> Option<u32> {
        let draw = &job.draws[number as usize];
        let placed = &job.placed[number as usize];
        let meshlets = &draw.mesh.meshlets;
        let two_sided = placed.two_sided;
        loop {
            while let Some((meshlet, footprint)) = self.shortlist.take() {
                if let Some(later) = self.shortlist.peek(LOOK_AHEAD - 1) {
                    prefetch_meshlet(simd, meshlets, later);
                }
                if !buffer.hides(simd, &footprint, job.origin) {
                    return Some(meshlet);
                }
            }
            let (branch, footprint) = self.pending.pop()?;
            if branch != 0 && buffer.hides(simd, &footprint, job.origin) {
                continue;
            }
            match meshlets.bvh[branch as usize].below {
                Below::Meshlet(meshlet) => return Some(meshlet),
                Below::Group(group) => {
                    let group = &meshlets.groups[group as usize];
                    prefetch(
                        simd,
                        &meshlets.list[group.meshlets.start as usize..group.meshlets.end as usize],
                    );
                    self.shortlist.fill(simd, group, placed, scissor, two_sided);
                    self.shortlist.drop_hidden(simd, buffer, job.origin);
                    for place in 0..LOOK_AHEAD {
                        if let Some(meshlet) = self.shortlist.peek(place) {
                            prefetch_meshlet(simd, meshlets, meshlet);
                        }
                    }
                }
                Below::Fork(second) => {
                    let before = self.pending.len();
                    for child in [second, branch + 1] {
                        let below = &meshlets.bvh[child as usize];
                        let Some(footprint) = placed.footprint(below, scissor) else {
                            continue;
                        };
                        match below.below {
                            Below::Meshlet(meshlet) => {
                                if !two_sided && placed.faces_away(below, &meshlets.list[meshlet as usize]) {
                                    continue;
                                }
                                prefetch_meshlet(simd, meshlets, meshlet);
                            }
                            Below::Group(group) => prefetch(simd, &meshlets.groups[group as usize]),
                            Below::Fork(second) => prefetch(simd, &meshlets.bvh[second as usize]),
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
    fn meshlet<S: Simd, const SAMPLES: usize>(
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
        let meshlets = &draw.mesh.meshlets;
        let cutoff = pass.cutoff(draw.material);
        let meshlet = &meshlets.list[slot.meshlet as usize];
        let is_apart = self.shades_curves_apart && meshlet.cone_sine > FLAT_CONE_SINE;
        let smooth_flag = if meshlet.smooth && !is_apart { SMOOTH } else { 0 };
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
            .project(simd, job, placed, meshlet.vertices(&meshlets.positions));
        let mut target = Target {
            buffer,
            slots: &self.slots,
            last: job.last_pixel(),
            filter,
            drawn: false,
        };
        let corners = meshlet.corners(&meshlets.layout);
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

/// Starts loading what rasterizing a meshlet reads.
#[inline(always)]
fn prefetch_meshlet<S: Simd>(simd: S, meshlets: &Meshlets, number: u32) {
    let meshlet = &meshlets.list[number as usize];
    prefetch(simd, meshlet.vertices(&meshlets.positions));
    prefetch(simd, meshlet.corners(&meshlets.layout));
}
