//! The top level: a BVH over placed meshes, which is refitted as they move.

use armillary_core::asset::Mesh;
use armillary_core::asset::ray_bvh::{Aabb, WideBvh};
use armillary_core::geometry::{Bounds, normal_matrix, passive};
use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::ball::Ball;
use super::slabs::ROUNDING;

/// The tree is built anew once refitting has made its boxes this many times as large.
const MOST_GROWTH: f64 = 1.5;

/// Where one mesh is.
#[derive(Clone, Copy)]
pub struct Instance {
    pub(super) entry: Entry,
    /// Takes a normal of the mesh to the world, but for its length.
    pub normal_matrix: DMat3,
    pub(super) linear: DMat3,
    /// Its box and the centre of its ball, measured from its position.
    bounds: Bounds,
    centre: DVec3,
    radius: f64,
}

/// All that a ray needs to enter an instance, on three cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Entry {
    /// Its origin is at the sum of these two, which may be more exact than one f64.
    pub position: DVec3,
    pub offset: DVec3,
    pub inverse: Option<DMat3>,
    /// The largest coordinate of the mesh.
    pub extent: f64,
    pub id: u32,
}

impl Instance {
    /// `placement` takes the mesh to the world's axes, with `position` as the origin. Ties go to the lower `id`.
    pub fn new(mesh: &Mesh, position: DVec3, placement: DAffine3, id: u32) -> Self {
        let own = mesh.bounds();
        let linear = placement.matrix3;
        Self {
            entry: Entry {
                position,
                offset: placement.translation,
                inverse: passive::try_inverse(&DAffine3::from_mat3(linear)).map(|inverse| inverse.matrix3),
                extent: own.min.abs().max(own.max.abs()).max_element(),
                id,
            },
            normal_matrix: normal_matrix(&linear),
            linear,
            centre: placement.transform_point3(own.centre()),
            radius: mesh.radius_after(&linear),
            bounds: match mesh.data().triangles.is_empty() {
                true => Bounds::EMPTY,
                false => mesh.bounds_after(&placement),
            },
        }
    }

    /// Takes a normal of the mesh to the world, but for its length and its sign.
    #[inline]
    pub fn normal_line(&self, own: DVec3) -> DVec3 {
        // A ray has just used the inverse, so that is in the cache.
        match &self.entry.inverse {
            Some(inverse) => inverse.transpose() * own,
            None => self.flattened_normal(own),
        }
    }

    #[cold]
    #[inline(never)]
    fn flattened_normal(&self, own: DVec3) -> DVec3 {
        self.normal_matrix * own
    }

    /// Whether it is placed just so.
    pub fn is_at(&self, position: DVec3, placement: &DAffine3) -> bool {
        let Entry {
            position: own, offset, ..
        } = self.entry;
        own == position && offset == placement.translation && self.linear == placement.matrix3
    }

    fn ball_from(&self, anchor: DVec3) -> Ball {
        Ball::new((self.entry.position - anchor) + self.centre, self.radius)
    }

    /// Its box as seen from `anchor`, widened to cover the rounding to f32.
    fn box_from(&self, anchor: DVec3) -> Aabb {
        let [low, high] = [self.bounds.min, self.bounds.max].map(|corner| (self.entry.position - anchor) + corner);
        if !low.is_finite() || !high.is_finite() {
            return Aabb::EMPTY;
        }
        let slack = low.abs().max(high.abs()).max_element() * ROUNDING;
        Aabb {
            low: (low - slack).as_vec3().clamp(Vec3::MIN, Vec3::MAX),
            high: (high + slack).as_vec3().clamp(Vec3::MIN, Vec3::MAX),
        }
    }
}

/// Placed meshes, ready for rays.
#[derive(Clone, Default)]
pub struct SceneBvh {
    pub(super) instances: Vec<Instance>,
    pub(super) bvh: WideBvh,
    /// The boxes and balls are measured from this point among them, since they are only f32.
    pub(super) anchor: DVec3,
    boxes: Vec<Aabb>,
    pub(super) balls: Vec<Ball>,
    area_when_built: f64,
}

impl SceneBvh {
    pub fn new(instances: Vec<Instance>) -> Self {
        let anchor = median_position(&instances);
        let boxes: Vec<Aabb> = instances.iter().map(|instance| instance.box_from(anchor)).collect();
        let mut bvh = WideBvh::new(&boxes);
        Self {
            area_when_built: bvh.refit(&boxes),
            balls: instances.iter().map(|instance| instance.ball_from(anchor)).collect(),
            instances,
            bvh,
            anchor,
            boxes,
        }
    }

    #[inline]
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// Puts each of these in the place of the instance with its number.
    pub fn replace(&mut self, moved: impl IntoIterator<Item = (usize, Instance)>) {
        for (number, instance) in moved {
            self.boxes[number] = instance.box_from(self.anchor);
            self.balls[number] = instance.ball_from(self.anchor);
            self.instances[number] = instance;
        }
        if self.bvh.refit(&self.boxes) > MOST_GROWTH * self.area_when_built {
            *self = Self::new(std::mem::take(&mut self.instances));
        }
    }
}

/// Unlike the mean, it stays among most of the meshes when a few are very far away.
fn median_position(instances: &[Instance]) -> DVec3 {
    let median = |axis: usize| {
        let places = instances
            .iter()
            .map(|instance| (instance.entry.position + instance.entry.offset)[axis]);
        let mut places: Vec<f64> = places.filter(|place| place.is_finite()).collect();
        match places.len() {
            0 => 0.0,
            count => *places.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        }
    };
    DVec3::new(median(0), median(1), median(2))
}
