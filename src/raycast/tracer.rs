//! Casts any number of rays at the world as it stood.

use std::sync::Arc;

use armillary_raster::rays::{Crossing, Rays, Segment, Segments, Surfaces};
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use glam::DVec3;
use rayon::prelude::*;

use super::scene::RayScene;
use crate::asset::Mesh;
use crate::geometry::Ray;
use crate::render::SimdLevel;

/// So many rays are traced at a time, while they are in cache. It is also one thread's least piece of work.
pub(super) const RAYS_AT_A_TIME: usize = 256;
/// Many rays meet the same few triangles of a floor or a wall, so the last normal in each lane of a pack is kept.
const REMEMBERED_NORMALS: usize = 16;

/// Where a ray or a pixel meets a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The entity whose [`Visual`](crate::Visual) it is.
    pub entity: Entity,
    /// What an id image holds for that entity.
    pub id: u32,
    /// The point, in the world.
    pub point: DVec3,
    /// A unit normal in the world, on the side that was met.
    pub normal: DVec3,
    /// How many metres the point is from the ray's origin, or from the eye.
    pub distance: f64,
}

/// What rays may meet. By default that is all that is visible, however far away.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayOptions {
    /// A ray passes through whatever is nearer than this many metres.
    pub min_distance: f64,
    /// It ends after this many.
    pub max_distance: f64,
    /// It passes through these nodes, and through all that is under them.
    pub ignore: Vec<Entity>,
}

impl Default for RayOptions {
    fn default() -> Self {
        Self {
            min_distance: 0.0,
            max_distance: f64::INFINITY,
            ignore: Vec::new(),
        }
    }
}

impl RayOptions {
    /// The same, for rays that reach from one distance to another.
    pub fn with_range(self, min_distance: f64, max_distance: f64) -> Self {
        Self {
            min_distance,
            max_distance,
            ..self
        }
    }

    /// The same, with these nodes ignored too.
    pub fn ignoring(mut self, nodes: impl IntoIterator<Item = Entity>) -> Self {
        self.ignore.extend(nodes);
        self
    }
}

/// The world's meshes as they stood when it was asked for, ready for rays. Any number of threads may share it.
///
/// A ray meets the nearest triangle, from either side and whatever its material, and the normal is that triangle's own.
/// A ray with no direction meets nothing.
#[derive(Clone)]
pub struct Tracer {
    pub(super) scene: Arc<RayScene>,
    pub(super) ignored: EntityHashSet,
    pub(super) near: f64,
    pub(super) far: f64,
    pub(super) simd: SimdLevel,
    /// The origins of rays are measured from here.
    pub(super) base: DVec3,
}

impl Tracer {
    pub(super) fn new(scene: Arc<RayScene>) -> Self {
        Self {
            scene,
            ignored: EntityHashSet::default(),
            near: 0.0,
            far: f64::INFINITY,
            simd: SimdLevel::Auto,
            base: DVec3::ZERO,
        }
    }

    /// What one ray meets.
    pub fn cast(&self, ray: &Ray) -> Option<Hit> {
        let segment = self.segment(ray);
        let mut nearest = [None];
        self.trace(&Segments::from_iter([segment]), &self, &mut nearest);
        nearest[0].map(|crossing| self.hit(&segment, &crossing, self.normal(&crossing)))
    }

    /// What each ray meets, on all of rayon's threads.
    pub fn cast_all(&self, rays: &[Ray]) -> Vec<Option<Hit>> {
        let mut hits = vec![None; rays.len()];
        let pieces = hits.par_chunks_mut(RAYS_AT_A_TIME).zip(rays.par_chunks(RAYS_AT_A_TIME));
        pieces.for_each(|(hits, rays)| self.cast_each(rays.iter().copied(), |number, hit| hits[number] = hit));
        hits
    }

    /// Hands over what each ray meets, with the ray's number from 0. It runs on this thread, and stores no results.
    pub fn cast_each(&self, rays: impl IntoIterator<Item = Ray>, mut take: impl FnMut(usize, Option<Hit>)) {
        let mut rays = rays.into_iter();
        let mut segments = Segments::with_capacity(RAYS_AT_A_TIME);
        let mut nearest = [None; RAYS_AT_A_TIME];
        for first in (0..).step_by(RAYS_AT_A_TIME) {
            segments.fill(rays.by_ref().take(RAYS_AT_A_TIME).map(|ray| self.segment(&ray)));
            self.trace(&segments, &self, &mut nearest);
            let mut remembered = [(None, DVec3::ZERO); REMEMBERED_NORMALS];
            for (place, crossing) in nearest[..segments.count()].iter().enumerate() {
                let Some(crossing) = crossing else {
                    take(first + place, None);
                    continue;
                };
                let (last, normal) = &mut remembered[crossing.lane % REMEMBERED_NORMALS];
                if !last.is_some_and(|last| crossing.shares_triangle_with(last)) {
                    (*last, *normal) = (Some(crossing), self.normal(crossing));
                }
                take(first + place, Some(self.hit(&segments.get(place), crossing, *normal)));
            }
            if segments.count() < RAYS_AT_A_TIME {
                break;
            }
        }
    }

    /// [`cast`](Self::cast), which goes on through each entity that `admits` does not allow.
    pub(crate) fn cast_where(mut self, ray: &Ray, admits: impl Fn(Entity) -> bool) -> Option<Hit> {
        loop {
            let hit = self.cast(ray)?;
            if admits(hit.entity) {
                return Some(hit);
            }
            self.ignored.insert(hit.entity);
        }
    }

    pub(super) fn trace<'a>(
        &self,
        segments: &Segments,
        surfaces: &dyn Surfaces<'a>,
        nearest: &mut [Option<Crossing<'a>>],
    ) {
        let rays = Rays {
            base: self.base,
            segments,
            surfaces,
            nearest,
        };
        self.scene.bvh.trace(rays, self.simd);
    }

    #[inline]
    pub(super) fn segment(&self, ray: &Ray) -> Segment {
        Segment {
            origin: ray.origin,
            direction: unit(ray.direction),
            near: self.near,
            far: self.far,
        }
    }

    /// The triangle's unit normal in the world, on either side.
    #[inline]
    fn normal(&self, crossing: &Crossing) -> DVec3 {
        let instance = &self.scene.bvh.instances()[crossing.instance];
        let [a, b, c] = crossing.corners().map(|corner| corner.as_dvec3());
        unit(instance.normal_line((b - a).cross(c - a)))
    }

    #[inline]
    fn hit(&self, segment: &Segment, crossing: &Crossing, normal: DVec3) -> Hit {
        let owner = &self.scene.owners[crossing.instance];
        // A branch here would be guessed wrong for every other ray.
        let side = -1f64.copysign(normal.dot(segment.direction));
        Hit {
            entity: owner.entity,
            id: owner.id,
            point: self.base + (segment.origin + segment.direction * crossing.distance),
            normal: normal * side,
            distance: crossing.distance,
        }
    }
}

/// Zero if it has no direction. Its square may be too large or too small for an f64.
#[inline]
pub(super) fn unit(vector: DVec3) -> DVec3 {
    let square = vector.length_squared();
    // Most directions come as near to unit length as dividing would bring them.
    if (square - 1.0).abs() <= 2.0 * f64::EPSILON {
        return vector;
    }
    if square.is_normal() {
        return vector * square.sqrt().recip();
    }
    (vector / vector.abs().max_element()).normalize_or_zero()
}

impl<'a> Surfaces<'a> for &'a Tracer {
    fn mesh(&self, instance: usize) -> Option<&'a Mesh> {
        let owner = &self.scene.owners[instance];
        (self.ignored.is_empty() || !self.ignored.contains(&owner.entity)).then_some(&*owner.mesh)
    }
}
