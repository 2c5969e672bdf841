//! Works out each [`Output`] where a lens's ray meets a triangle.

use glam::{DMat3, DVec3, Vec3};

use crate::frame::outputs::Output;
use crate::scene::draw::Draw;

/// What one ray sees.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub draw: &'a Draw<'a>,
    /// Turns the draw's normals into view space.
    pub normal_matrix: &'a DMat3,
    pub triangle: [u32; 3],
    /// The barycentric coordinates of its corners.
    pub weights: Vec3,
    pub is_back: bool,
    /// In view space.
    pub point: DVec3,
}

impl Hit<'_> {
    /// Writes the bits of each channel.
    pub fn measure(&self, output: Output, pixel: &mut [u32]) {
        match output {
            Output::Depths => pixel[0] = (-self.point.z as f32).to_bits(),
            Output::Ids => pixel[0] = self.draw.id,
            Output::Normals => pixel.copy_from_slice(&self.normal().to_array().map(f32::to_bits)),
        }
    }

    fn normal(&self) -> Vec3 {
        let in_model = interpolate(&self.draw.mesh.data().normals, self.triangle, self.weights).unwrap_or_default();
        let normal = (*self.normal_matrix * in_model.as_dvec3())
            .normalize_or_zero()
            .as_vec3();
        if self.is_back { -normal } else { normal }
    }
}

/// `None` if the mesh does not have the attribute.
pub(super) fn interpolate<T>(attribute: &[T], triangle: [u32; 3], weights: Vec3) -> Option<T>
where
    T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let [first, second, third] = triangle.map(|vertex| attribute.get(vertex as usize).copied());
    Some(first? * weights.x + second? * weights.y + third? * weights.z)
}
