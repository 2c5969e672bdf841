//! Shapes at their true sizes. parry moves a shape only rigidly, so any scale, shear or mirror is built into it.

use std::sync::{Arc, OnceLock};

use armillary_core::asset::CollisionShape;
use armillary_core::geometry::Bounds;
use foldhash::HashMap;
use glam::{DAffine3, DMat3, DVec3};
use parry3d_f64::shape::SharedShape;

use crate::build::{Built, build};

/// Lengths beyond this many metres would overflow parry's arithmetic, and such shapes are left out.
const LARGEST: f64 = 1e50;

/// A shape with its stretch. parry's form of it is built when something first comes near.
pub struct Geometry {
    shape: CollisionShape,
    stretch: DMat3,
    pub(crate) bounds: Bounds,
    pub(crate) radius: f64,
    built: OnceLock<Option<Built>>,
}

impl Geometry {
    /// `None` if it has no triangles.
    pub(crate) fn built(&self) -> Option<&Built> {
        self.built.get_or_init(|| build(&self.shape, self.stretch)).as_ref()
    }

    /// Its box in its own frame.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// parry's form of it.
    #[doc(hidden)]
    pub fn exact(&self) -> Option<&SharedShape> {
        Some(&self.built()?.exact)
    }

    /// A convex shape around it, or else itself.
    #[doc(hidden)]
    pub fn convex(&self) -> Option<&SharedShape> {
        let built = self.built()?;
        Some(built.hull.as_ref().unwrap_or(&built.exact))
    }
}

/// A kind of shape, its sizes or its mesh, and its stretch.
type Key = (u8, [u64; 3], [u64; 9]);

/// The geometries that have been made, so that each is built once.
#[derive(Default)]
pub struct Geometries(HashMap<Key, Arc<Geometry>>);

impl Geometries {
    /// `None` if it is empty, or its numbers are not finite.
    pub(crate) fn get(&mut self, shape: &CollisionShape, stretch: DMat3) -> Option<Arc<Geometry>> {
        let stretch = rounded(stretch);
        let (kind, numbers, own_bounds) = describe(shape)?;
        let key = (kind, numbers, stretch.to_cols_array().map(f64::to_bits));
        if let Some(known) = self.0.get(&key) {
            return Some(known.clone());
        }
        let bounds = own_bounds.transformed(&DAffine3::from_mat3(stretch));
        let is_usable = stretch.is_finite() && !bounds.is_empty() && bounds.radius() < LARGEST;
        let geometry = is_usable.then(|| Geometry {
            shape: shape.clone(),
            stretch,
            bounds,
            radius: bounds.radius(),
            built: OnceLock::new(),
        })?;
        Some(self.0.entry(key).or_insert(Arc::new(geometry)).clone())
    }

    /// Forgets those that nothing holds any more.
    pub fn forget_unused(&mut self) {
        self.0.retain(|_, geometry| Arc::strong_count(geometry) > 1);
    }
}

fn describe(shape: &CollisionShape) -> Option<(u8, [u64; 3], Bounds)> {
    let primitive = |kind: u8, size: DVec3| {
        let bounds = Bounds::around([-size / 2.0, size / 2.0]);
        size.is_finite()
            .then(|| (kind, size.to_array().map(f64::to_bits), bounds))
    };
    let round = |radius: f64, height: f64| DVec3::new(2.0 * radius, height, 2.0 * radius);
    match shape {
        &CollisionShape::Box(size) => primitive(0, size),
        &CollisionShape::Sphere { radius } => primitive(1, round(radius, 2.0 * radius)),
        &CollisionShape::Cylinder { radius, height } => primitive(2, round(radius, height)),
        &CollisionShape::Capsule { radius, height } => primitive(3, round(radius, height.abs() + 2.0 * radius.abs())),
        CollisionShape::Mesh(mesh) => Some((4, [mesh.serial; 3], mesh.bounds())),
        CollisionShape::Hull(mesh) => Some((5, [mesh.serial; 3], mesh.bounds())),
        _ => None,
    }
}

/// Drops the last digits, which change as a thing turns.
fn rounded(stretch: DMat3) -> DMat3 {
    const KEPT_BITS: i32 = 36;
    /// Keeps a scale of 1, or of any power of two, away from where the step changes.
    const OFFSET: f64 = 1.3;
    let entries = stretch.to_cols_array();
    let largest = entries.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let (_, exponent) = libm::frexp(largest * OFFSET);
    let step = libm::scalbn(1.0, exponent - KEPT_BITS);
    // Adding zero turns -0 into 0.
    DMat3::from_cols_array(&entries.map(|entry| (entry / step).round() * step + 0.0))
}

/// Splits a matrix into a rigid motion, and the stretch that comes before it, by Gram and Schmidt's method.
pub fn rigid_part(matrix: &DAffine3) -> (DAffine3, DMat3) {
    let DMat3 { x_axis, y_axis, z_axis } = matrix.matrix3;
    // A flattened matrix lacks an axis, and the other two give it.
    let x = x_axis.normalize_or(y_axis.cross(z_axis).normalize_or(DVec3::X));
    let z = x.cross(y_axis).try_normalize();
    let z = z.or_else(|| z_axis.reject_from_normalized(x).try_normalize());
    let z = z.unwrap_or_else(|| x.any_orthonormal_vector());
    let rotation = DMat3::from_cols(x, z.cross(x), z);
    let rigid = DAffine3::from_mat3_translation(rotation, matrix.translation);
    (rigid, rotation.transpose() * matrix.matrix3)
}
