//! One instance of a mesh.

use armillary_core::asset::{Material, Mesh, Sides};
use glam::{DAffine3, DVec3};

/// One instance of a mesh. Of two surfaces at the same depth, the one with the lower id shows.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// Its triangles. Its lines and points are not drawn.
    pub mesh: &'a Mesh,
    /// How it looks.
    pub material: &'a Material,
    /// Where it is.
    pub scene_from_model: DAffine3,
    /// What the id image holds where it shows. It should not be 0, which stands for nothing.
    pub id: u32,
}

impl<'a> Draw<'a> {
    /// A draw with these fields.
    #[inline]
    pub fn new(mesh: &'a Mesh, material: &'a Material, scene_from_model: DAffine3, id: u32) -> Self {
        Self {
            mesh,
            material,
            scene_from_model,
            id,
        }
    }

    /// The same with another material.
    #[inline]
    pub fn with_material(self, material: &'a Material) -> Self {
        Self { material, ..self }
    }

    /// A sphere that holds it.
    #[doc(hidden)]
    pub fn bounding_ball(&self) -> Ball {
        let bounds = self.mesh.bounds().transformed(&self.scene_from_model);
        let scene_from_unit =
            DAffine3::from_translation(bounds.centre()) * DAffine3::from_scale(DVec3::splat(bounds.radius()));
        Ball::new(scene_from_unit, self.id)
    }

    /// How many of the scene's units one of the mesh's comes to.
    pub(crate) fn mean_scale(&self) -> f64 {
        let linear = self.scene_from_model.matrix3;
        (linear.x_axis.length() + linear.y_axis.length() + linear.z_axis.length()) / 3.0
    }

    pub(crate) fn has_two_sides(&self) -> bool {
        let is_culled_solid = matches!(self.mesh.sides, Sides::Solid(_)) && self.material.culls_insides;
        self.material.double_sided || (self.mesh.shows_backs() && !is_culled_solid)
    }
}

/// An ellipsoid, which is the unit sphere under a matrix.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Ball {
    pub scene_from_unit: DAffine3,
    /// Its longest half axis.
    pub radius: f64,
    /// That of the draw which it stands for, and does not shade.
    pub id: u32,
}

#[doc(hidden)]
impl Ball {
    pub fn new(scene_from_unit: DAffine3, id: u32) -> Self {
        let half_axes = [0, 1, 2].map(|axis| scene_from_unit.matrix3.col(axis).length());
        Self {
            scene_from_unit,
            radius: DVec3::from(half_axes).max_element(),
            id,
        }
    }

    pub fn centre(&self) -> DVec3 {
        self.scene_from_unit.translation
    }
}
