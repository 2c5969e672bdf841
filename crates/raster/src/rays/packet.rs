//! Takes sixteen rays at a time through the scene, each instance that they meet, and its triangles.

use armillary_core::asset::Mesh;
use armillary_core::asset::ray_bvh::{Aabb, PatchBvh, TrianglePack};
use glam::{DMat3, DVec2, DVec3};

use super::crossing::{Crossing, TIE};
use super::doubles::{Column, DVec3s, Group};
use super::scene::{Entry, SceneBvh};
use super::segments::Columns;
use super::slabs::{ROUNDING, Slabs};
use super::triangle::Shears;
use super::walk::{Stack, Walk};
use super::{RayBits, Surfaces};
use crate::simd::shuffle::prefetch;
use crate::simd::*;

/// What the rays are traced against, and their state on the way.
pub(super) struct Packet<'a, 'b> {
    scene: &'b SceneBvh,
    surfaces: &'b dyn Surfaces<'a>,
    base: DVec3,

    stack: Stack,
    /// Where it is in the tree of the scene, in that of a mesh, and in that of a patch.
    instances: Walk<'b>,
    patches: Option<(Walk<'a>, &'a Mesh)>,
    packs: Option<(Walk<'a>, &'a PatchBvh)>,
    /// What it is to visit next, and with which rays. `None` once it has finished.
    next: Option<(Leaf<'a>, RayBits)>,

    /// Their far ends come nearer as things are met, since nothing beyond those can win.
    segments: Columns,
    in_world: Slabs,

    /// The instance that they are in. For f32 each ray starts again beside its mesh, and is measured in its units.
    instance: usize,
    skipped: Column,
    in_mesh: Slabs,
    shears: Shears,
}

/// Something at the end of a tree.
#[derive(Clone, Copy)]
enum Leaf<'a> {
    Instance(usize, &'a Mesh),
    Patch(usize, &'a Mesh),
    Pack(&'a TrianglePack),
}

/// The nearest surface that has stopped each ray so far.
type Nearest<'a> = [Option<Crossing<'a>>];

impl<'a, 'b> Packet<'a, 'b> {
    pub fn new(scene: &'b SceneBvh, surfaces: &'b dyn Surfaces<'a>, base: DVec3) -> Self {
        Self {
            scene,
            surfaces,
            base,
            stack: Stack::default(),
            instances: Stack::default().start(&scene.bvh, 0),
            patches: None,
            packs: None,
            next: None,
            segments: Columns::default(),
            in_world: Slabs::default(),
            instance: 0,
            skipped: Column::default(),
            in_mesh: Slabs::default(),
            shears: Shears::default(),
        }
    }

    pub fn has_finished(&self) -> bool {
        self.next.is_none()
    }

    /// Takes up to sixteen new rays.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, segments: &Columns, count: usize) {
        self.segments = *segments;
        let rays = self.launch(simd, count);
        self.instances = self.stack.start(&self.scene.bvh, rays);
    }

    /// Visits one leaf, and then finds the next and starts loading it.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, simd: S, nearest: &mut Nearest<'a>) {
        match self.next {
            Some((Leaf::Instance(number, mesh), rays)) => {
                self.instance = number;
                let instance = &self.scene.instances[number].entry;
                self.enter(simd, instance, rays);
                match instance.inverse {
                    Some(_) => self.patches = Some((self.stack.start(&mesh.ray_bvh().bvh, rays), mesh)),
                    None => self.search_flattened(simd, mesh, rays, nearest),
                }
            }
            Some((Leaf::Patch(number, mesh), rays)) => {
                let patch = mesh.patch_bvh(number);
                self.packs = Some((self.stack.start(&patch.bvh, rays), patch));
            }
            Some((Leaf::Pack(pack), rays)) => self.search(simd, pack, rays, nearest),
            None => {}
        }
        self.next = self.next_leaf(simd);
    }

    #[inline(always)]
    fn next_leaf<S: Simd>(&mut self, simd: S) -> Option<(Leaf<'a>, RayBits)> {
        if let Some((walk, patch)) = &mut self.packs {
            if let Some((number, rays)) = walk.next_leaf(simd, &self.in_mesh, &mut self.stack) {
                let pack = &patch.packs[number];
                prefetch(simd, &pack.corners);
                prefetch(simd, &pack.used);
                return Some((Leaf::Pack(pack), rays));
            }
            self.packs = None;
        }
        if let Some((walk, mesh)) = &mut self.patches {
            if let Some((number, rays)) = walk.next_leaf(simd, &self.in_mesh, &mut self.stack) {
                prefetch(simd, &mesh.ray_bvh().patches[number]);
                return Some((Leaf::Patch(number, mesh), rays));
            }
            self.patches = None;
        }
        loop {
            let (number, rays) = self.instances.next_leaf(simd, &self.in_world, &mut self.stack)?;
            let rays = self.near_ball(simd, number, rays);
            if rays != 0
                && let Some(mesh) = self.surfaces.mesh(number)
            {
                prefetch(simd, &self.scene.instances[number].entry);
                prefetch(simd, &mesh.ray_bvh);
                return Some((Leaf::Instance(number, mesh), rays));
            }
        }
    }

    /// Those of these rays that may pass through the ball around an instance.
    #[inline(always)]
    fn near_ball<S: Simd>(&self, simd: S, instance: usize, rays: RayBits) -> RayBits {
        let mut missing = 0;
        for group in Group::each(simd, rays) {
            let origin = DVec3s::load(group, &self.segments.origins).moved(self.base - self.scene.anchor);
            let direction = DVec3s::load(group, &self.segments.directions);
            missing |= self.scene.balls[instance].is_missed(origin, direction) << group.first;
        }
        rays & !missing as RayBits
    }

    /// Returns the rays that can meet anything.
    #[inline(always)]
    fn launch<S: Simd>(&mut self, simd: S, count: usize) -> RayBits {
        let mut rays = 0;
        for group in Group::each(simd, (1 << count) - 1) {
            let origin = DVec3s::load(group, &self.segments.origins).moved(self.base - self.scene.anchor);
            let direction = DVec3s::load(group, &self.segments.directions);
            let size = origin.manhattan_length();
            self.in_world.aim(group, origin, direction, size * ROUNDING);
            group.store_rounded(&mut self.in_world.reach, group.load(&self.segments.far) + 0.0);
            let is_sound = size.is_finite() & direction.manhattan_length().is_normal();
            rays |= (group.wanted & is_sound.to_bitmask()) << group.first;
        }
        self.in_world.bundle(simd, rays as RayBits);
        rays as RayBits
    }

    /// Takes these rays into the frame of an instance's mesh. The other lanes get values that nothing reads.
    #[inline(always)]
    fn enter<S: Simd>(&mut self, simd: S, instance: &Entry, rays: RayBits) {
        let mesh_from_world = instance.inverse.as_ref().unwrap_or(&DMat3::IDENTITY);
        for group in Group::each(simd, rays) {
            // The large numbers cancel before the small ones are added.
            let origin = DVec3s::load(group, &self.segments.origins).moved(self.base - instance.position);
            let origin = origin.moved(-instance.offset).transformed(mesh_from_world);
            let direction = DVec3s::load(group, &self.segments.directions).transformed(mesh_from_world);
            let [along, rate] = self.shears.aim(group, origin, direction);

            let ahead = group.splat(-instance.extent) - along * group.splat(1.0).copysign(rate);
            let skipped = ahead.simd_gt(0.0).select(ahead, group.splat(0.0));
            let heading = direction.scaled(rate.abs());
            let start = origin.plus(heading.scaled(skipped));
            let reach = group.load(&self.segments.far) * group.load(&self.shears.paces).abs() - skipped;
            self.in_mesh
                .aim(group, start, heading, group.splat(instance.extent * ROUNDING));
            group.store_rounded(&mut self.in_mesh.reach, reach);
            group.store(&mut self.skipped, skipped);
        }
        self.in_mesh.bundle(simd, rays);
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, pack: &'a TrianglePack, rays: RayBits, nearest: &mut Nearest<'a>) {
        let slack = (self.scene.instances[self.instance].entry.extent * ROUNDING) as f32;
        let candidates = self.shears.candidates(simd, rays, pack, slack);
        let rays_by_lane = candidates.to_array();
        let lanes = candidates.simd_ne(0).to_bitmask() & pack.used;
        // The front of a wall or a floor hides its back. So the backs come last, when their boxes may be out of reach.
        let backs = match lanes.count_ones() {
            0 | 1 => 0,
            _ => lanes & self.shears.backs(simd, rays.trailing_zeros() as usize % LANES, pack),
        };
        let fronts = lanes ^ backs;
        // Bits above the sixteenth name the same lanes again, so one loop takes the fronts and then the backs.
        for lane in each_lane(fronts | backs << LANES) {
            let [a, b, c] = pack.corners_at(lane);
            let mut rays = rays_by_lane[lane] as RayBits;
            if backs >> lane & 1 == 1 {
                let bounds = Aabb {
                    low: a.min(b).min(c),
                    high: a.max(b).max(c),
                };
                rays = self.in_mesh.meeting(simd, rays, bounds);
            }
            let corners = [a.as_dvec3(), b.as_dvec3(), c.as_dvec3()];
            self.try_triangle(simd, rays, corners, (pack, lane), nearest);
        }
    }

    /// A flattened mesh has no inverse to take the rays into its boxes, so all of its triangles are tried.
    #[inline(always)]
    fn search_flattened<S: Simd>(&mut self, simd: S, mesh: &'a Mesh, rays: RayBits, nearest: &mut Nearest<'a>) {
        let linear = self.scene.instances[self.instance].linear;
        let patches = 0..mesh.ray_bvh().patches.len();
        for pack in patches.flat_map(|number| &mesh.patch_bvh(number).packs) {
            for lane in each_lane(pack.used) {
                let corners = pack.corners_at(lane).map(|corner| linear * corner.as_dvec3());
                self.try_triangle(simd, rays, corners, (pack, lane), nearest);
            }
        }
    }

    /// Offers a triangle to each of these rays that passes through it within its range.
    #[inline(always)]
    fn try_triangle<S: Simd>(
        &mut self,
        simd: S,
        rays: RayBits,
        corners: [DVec3; 3],
        (pack, lane): (&'a TrianglePack, usize),
        nearest: &mut Nearest<'a>,
    ) {
        for group in Group::each(simd, rays) {
            let passages = self.shears.passages(group, corners);
            let is_in_range = passages.distances.simd_ge(group.load(&self.segments.near))
                & passages.distances.simd_le(group.load(&self.segments.far))
                & passages.distances.is_finite();
            // Adding zero turns -0 into 0.
            let distances = passages.distances + 0.0;
            let weights = passages.weights;
            for place in each_lane(group.wanted & passages.rays & is_in_range.to_bitmask()) {
                let place = place % Group::<S>::SIZE;
                let crossing = Crossing {
                    instance: self.instance,
                    distance: distances[place],
                    is_back: passages.backs >> place & 1 == 1,
                    id: self.scene.instances[self.instance].entry.id,
                    weights: DVec2::new(weights[0][place], weights[1][place]),
                    pack,
                    lane,
                };
                let ray = group.first + place;
                self.offer(ray, crossing, &mut nearest[ray]);
            }
        }
    }

    /// Keeps a crossing as the nearest, if it is that and it stops the ray.
    #[inline(always)]
    fn offer(&mut self, ray: usize, crossing: Crossing<'a>, nearest: &mut Option<Crossing<'a>>) {
        if nearest.as_ref().is_none_or(|other| crossing.beats(other)) && self.surfaces.stops(crossing) {
            *nearest = Some(crossing);
            let reach = self.segments.far.0[ray].min(crossing.distance * (1.0 + TIE));
            self.segments.far.0[ray] = reach;
            self.in_world.reach.0[ray] = reach as f32;
            self.in_mesh.reach.0[ray] = (reach * self.shears.paces.0[ray].abs() - self.skipped.0[ray]) as f32;
        }
    }
}
