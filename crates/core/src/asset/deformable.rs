//! Skins and morph targets, which move a mesh's vertices before it is drawn.

use glam::{DAffine3, DVec3, Mat3A, Mat4, Vec3};

use super::{MeshData, Part};

/// What a morph target adds to each vertex. Any list may be empty.
#[derive(Clone, Debug, Default)]
pub struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec3>,
}

/// A part at rest, with what can bend it.
#[derive(Clone, Debug)]
pub struct DeformablePart {
    pub part: Part,
    pub targets: Vec<MorphTarget>,
    /// For each vertex, its bones and their weights; or nothing.
    pub influences: Vec<Vec<(u16, f32)>>,
    /// Whether each triangle has three vertices of its own, whose normal is to stay that of the triangle.
    pub is_faceted: bool,
}

impl DeformablePart {
    /// Each bone's matrix is from the mesh at rest to the frame that it is drawn in.
    pub fn bent(&self, bones: &[DAffine3], weight: impl Fn(usize) -> f32) -> Part {
        let mut data = self.part.mesh.data().clone();
        self.morph(&mut data, weight);
        // Bones that mirror the mesh would turn it inside out. So that is left to the part, whose winding is then reversed.
        let mut mirror = DAffine3::IDENTITY;
        if !self.influences.is_empty() && bones.first().is_some_and(|bone| bone.matrix3.determinant() < 0.0) {
            mirror = DAffine3::from_scale(DVec3::NEG_ONE);
        }
        let bones: Vec<Mat4> = bones.iter().map(|bone| (mirror * *bone).as_affine3a().into()).collect();
        self.skin(&mut data, &bones);
        if self.is_faceted {
            for ([a, b, c], normals) in data.positions.as_chunks().0.iter().zip(data.normals.as_chunks_mut().0) {
                *normals = [(*b - *a).cross(*c - *a).normalize_or(Vec3::Y); 3];
            }
        }
        let placement = self.part.placed_in(DAffine3::IDENTITY) * mirror;
        Part::new(self.part.mesh.deformed(data), self.part.material.clone()).moved(placement)
    }

    fn morph(&self, data: &mut MeshData, weight: impl Fn(usize) -> f32) {
        for (index, target) in self.targets.iter().enumerate() {
            let weight = weight(index);
            if weight == 0.0 {
                continue;
            }
            for (position, change) in data.positions.iter_mut().zip(&target.positions) {
                *position += *change * weight;
            }
            for (normal, change) in data.normals.iter_mut().zip(&target.normals) {
                *normal += *change * weight;
            }
            for (tangent, change) in data.tangents.iter_mut().zip(&target.tangents) {
                *tangent += (*change * weight).extend(0.0);
            }
        }
    }

    /// Linear blend skinning: each vertex moves by the weighted mean of its bones' matrices.
    fn skin(&self, data: &mut MeshData, bones: &[Mat4]) {
        for (vertex, influences) in self.influences.iter().enumerate() {
            let total: f32 = influences.iter().map(|(_, weight)| weight).sum();
            if total > 0.0 && !bones.is_empty() {
                let pulls = influences
                    .iter()
                    .filter_map(|(bone, weight)| Some(*bones.get(usize::from(*bone))? * (weight / total)));
                let matrix = glam::Affine3A::from_mat4(pulls.sum());
                data.positions[vertex] = matrix.transform_point3(data.positions[vertex]);
                // A normal takes the cofactors, and not the matrix itself, or an uneven scale would tilt it wrongly.
                let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
                let cofactors = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y));
                data.normals[vertex] = (cofactors * data.normals[vertex]).normalize_or_zero();
                if let Some(tangent) = data.tangents.get_mut(vertex) {
                    *tangent = matrix.transform_vector3(tangent.truncate()).extend(tangent.w);
                }
            }
        }
    }
}
