//! One meshlet's vertex attributes, laid out for shading.

use armillary_core::asset::Map;
use armillary_core::asset::features::Features;
use armillary_core::geometry::normal_matrix;
use glam::{DMat3, DVec3, Vec4};

use crate::placement::job::{Job, Slot};
use crate::simd::shuffle::Table;
use crate::simd::*;

/// A material with no other features than these does not itself need to know where its points are.
const WITHOUT_POSITIONS: Features = Features::of(&[
    Features::UNLIT,
    Features::LAMBERT,
    Features::SCATTERING,
    Features::TEXTURE,
    Features::METALLIC_ROUGHNESS_MAP,
    Features::OCCLUSION_MAP,
    Features::EMISSIVE_MAP,
    Features::NIGHT_MAP,
    Features::DETAIL,
]);

/// The attributes of one meshlet's vertices. Directions and positions are in scene space.
#[derive(Default)]
pub(crate) struct Vertices {
    /// Homogeneous x, y and w, from the tile's corner.
    pub screen: Vec3Table,
    pub positions: Vec3Table,
    /// In the mesh's own space, for the maps that follow them.
    pub own_positions: Vec3Table,
    pub normals: Vec3Table,
    /// Two sets, with nothing in z.
    pub uvs: [Vec3Table; 2],
    pub colors: Vec3Table,
    pub alphas: Table,
    pub tangents: Vec3Table,
    /// Of the tangent frame: 1 or -1.
    pub handedness: Table,
    /// How many vectors of each table are in use.
    pub blocks: usize,
    /// Whether each triangle has one normal all over.
    pub is_faceted: bool,
    /// Whether `normals` holds those of the triangles, and not of the vertices.
    pub has_face_normals: bool,
    pub has_colors: bool,
    pub has_tangents: bool,
    pub mirrored: bool,
    pub two_sided: bool,
    /// Those of the material and of the triangles.
    pub features: Features,
}

/// One meshlet's vertices as its mesh holds them. An attribute that the mesh does not have is empty.
pub(crate) struct Attributes<'a> {
    pub positions: &'a [[Lanes<f32>; 3]],
    pub normals: &'a [[Lanes<f32>; 3]],
    pub uvs: [&'a [[Lanes<f32>; 2]]; 2],
    pub colors: &'a [[Lanes<f32>; 4]],
    pub tangents: &'a [[Lanes<f32>; 4]],
    pub is_faceted: bool,
    pub has_face_normals: bool,
}

impl<'a> Attributes<'a> {
    #[inline(always)]
    pub fn of(job: &Job<'a>, slot: Slot) -> Self {
        let meshlets = &job.draws[slot.draw as usize].mesh.meshlets;
        let meshlet = &meshlets.list[slot.meshlet as usize];
        Self {
            positions: meshlet.vertices(&meshlets.positions),
            normals: meshlet.vertices(&meshlets.normals),
            uvs: [meshlet.vertices(&meshlets.uvs[0]), meshlet.vertices(&meshlets.uvs[1])],
            colors: meshlet.vertices(&meshlets.colors),
            tangents: meshlet.vertices(&meshlets.tangents),
            is_faceted: meshlet.faceted,
            has_face_normals: meshlets.is_welded(),
        }
    }
}

/// Scaled so that its largest entry is 1, for directions whose length does not matter.
#[inline(always)]
fn direction_rows(linear: DMat3) -> [Vec4; 3] {
    let largest = linear
        .x_axis
        .abs()
        .max(linear.y_axis.abs())
        .max(linear.z_axis.abs())
        .max_element();
    affine_rows(linear * (1.0 / largest.max(f64::MIN_POSITIVE)), DVec3::ZERO)
}

impl Vertices {
    /// Positions are left out unless they are asked for, or the material needs them.
    pub fn prepare<S: Simd>(&mut self, simd: S, job: &Job, draw: u32, from: &Attributes, with_positions: bool) {
        let placed = &job.placed[draw as usize];
        let draw = &job.draws[draw as usize];
        let material = draw.material;
        let linear = draw.scene_from_model.matrix3;
        let Attributes {
            positions,
            normals,
            tangents,
            ..
        } = *from;
        self.mirrored = placed.mirrored;
        self.two_sided = placed.two_sided;
        self.blocks = positions.len();
        self.is_faceted = from.is_faceted;
        self.has_face_normals = from.has_face_normals;
        self.has_colors = !from.colors.is_empty();
        self.has_tangents = !tangents.is_empty() && (material.normal_map.is_some() || material.extensions.is_some());
        let of_material = material.features();
        self.features = of_material
            | Features::CURVED.when(!self.is_faceted)
            | Features::TWO_SIDED.when(self.two_sided)
            | Features::VERTEX_COLORS.when(self.has_colors);
        vectorized!(simd, {
            let screen = placed.screen_from_model.transpose();
            let left = screen.w_axis * job.origin[0] as f32;
            let top = screen.w_axis * job.origin[1] as f32;
            transform(
                simd,
                positions,
                &[screen.x_axis - left, screen.y_axis - top, screen.w_axis],
                &mut self.screen,
            );

            transform(
                simd,
                normals,
                &direction_rows(normal_matrix(&linear)),
                &mut self.normals,
            );
            if with_positions || !WITHOUT_POSITIONS.contains(of_material) {
                transform(
                    simd,
                    positions,
                    &affine_rows(linear, draw.scene_from_model.translation),
                    &mut self.positions,
                );
            }
            for map in material.maps() {
                self.copy_coordinates(simd, map, from);
            }
            if let Some(extensions) = &material.extensions {
                for map in extensions.maps() {
                    self.copy_coordinates(simd, map, from);
                }
            }
            if material.detail.is_some() || material.shader.is_some() {
                copy(simd, positions, &mut self.own_positions);
            }
            if material.shader.is_some() {
                self.copy_uvs(simd, 0, from);
                self.copy_uvs(simd, 1, from);
            }
            copy(simd, from.colors, &mut self.colors);
            for (block, color) in from.colors.iter().enumerate() {
                self.alphas.set(block, floats(simd, color[3].0));
            }
            if self.has_tangents {
                transform(simd, tangents, &direction_rows(linear), &mut self.tangents);
                // The fourth component is the handedness of the tangent frame, which a mirror turns over.
                for (block, tangent) in tangents.iter().enumerate() {
                    self.handedness
                        .set(block, floats(simd, tangent[3].0) * linear.determinant().signum() as f32);
                }
            }
        });
    }

    #[inline(always)]
    fn copy_coordinates<S: Simd>(&mut self, simd: S, map: &Map, from: &Attributes) {
        if map.follows_positions() {
            return copy(simd, from.positions, &mut self.own_positions);
        }
        self.copy_uvs(simd, map.second_uv.into(), from);
    }

    #[inline(always)]
    fn copy_uvs<S: Simd>(&mut self, simd: S, set: usize, from: &Attributes) {
        if from.uvs[set].is_empty() {
            for block in 0..self.blocks {
                self.uvs[set].set(block, Vec3x16::splat(simd, glam::Vec3::ZERO));
            }
        }
        copy(simd, from.uvs[set], &mut self.uvs[set]);
    }
}

#[inline(always)]
fn transform<S: Simd, const N: usize>(simd: S, blocks: &[[Lanes<f32>; N]], rows: &[Vec4; 3], table: &mut Vec3Table) {
    for (block, values) in blocks.iter().enumerate() {
        table.set(block, Vec3x16::load(simd, values).transformed(rows));
    }
}

#[inline(always)]
fn copy<S: Simd, const N: usize>(simd: S, blocks: &[[Lanes<f32>; N]], table: &mut Vec3Table) {
    for (block, values) in blocks.iter().enumerate() {
        let z = values.get(2).unwrap_or(&values[1]);
        table.set(block, Vec3x16::load(simd, &[values[0], values[1], *z]));
    }
}
