//! Lines and wireframes, as strips of triangles that face the camera and are equally wide on the screen all along.

use armillary_core::asset::{Mesh, MeshData, Wireframe};
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DMat4, DVec2, DVec4, Vec2, Vec4Swizzles};

use super::{Scene, Surface};
use crate::scene::view::Samples;

/// For each surface that has lines or is a wireframe, the mesh to draw in place of its own, once the world is `moved`.
pub(super) fn of(scene: &Scene, moved: DAffine3) -> Vec<Option<Mesh>> {
    let ribbons_of = |surface: &Surface| {
        if surface.material.wireframe == Wireframe::Off && surface.mesh.data().lines.is_empty() {
            return None;
        }
        let woven = Weaver::new(scene, surface, moved).weave();
        // What is not finite cannot be seen.
        Mesh::new(woven).or_else(|_| Mesh::new(MeshData::default())).ok()
    };
    scene.surfaces.iter().map(ribbons_of).collect()
}

struct Weaver<'a> {
    surface: &'a Surface<'a>,
    samples: Samples,
    clip_from_model: DMat4,
    model_from_clip: DMat4,
    is_mirrored: bool,
    /// Pixels in a unit of normalized device coordinates.
    half_size: DVec2,
    woven: MeshData,
}

impl<'a> Weaver<'a> {
    fn new(scene: &Scene, surface: &'a Surface, moved: DAffine3) -> Self {
        let reversed = with_reversed_depth(scene.projection);
        let view_from_model = scene.view_from_world * moved * surface.world_from_model;
        let clip_from_model = reversed * DMat4::from(view_from_model);
        Self {
            surface,
            samples: scene.samples,
            clip_from_model,
            model_from_clip: clip_from_model.inverse(),
            is_mirrored: view_from_model.matrix3.determinant() < 0.0,
            half_size: DVec2::new(scene.size[0].into(), scene.size[1].into()) / 2.0,
            woven: MeshData::default(),
        }
    }

    fn weave(mut self) -> MeshData {
        let data = self.surface.mesh.data();
        let mut lines = data.lines.clone();
        if self.surface.material.wireframe == Wireframe::Off {
            self.woven = data.clone();
            self.woven.lines.clear();
        } else {
            lines.extend(self.edges());
        }
        for line in lines {
            self.add(line);
        }
        self.woven
    }

    /// Those of the faces that are not culled, each once.
    fn edges(&self) -> Vec<[u32; 2]> {
        let mut edges = Vec::new();
        let mut triangles = self.surface.mesh.data().triangles.iter().peekable();
        while let Some(first @ &[a, b, d]) = triangles.next() {
            let other_half = triangles.next_if(|next| self.surface.has_quads && [next[0], next[2]] == [b, d]);
            if self.surface.material.double_sided || self.faces_us(first) {
                match other_half {
                    Some(&[_, c, _]) => edges.extend([[a, b], [b, c], [c, d], [d, a]]),
                    None => edges.extend([[a, b], [b, d], [d, a]]),
                }
            }
        }
        for edge in &mut edges {
            edge.sort_unstable();
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    fn in_clip_space(&self, vertex: u32) -> DVec4 {
        self.clip_from_model
            * self.surface.mesh.data().positions[vertex as usize]
                .as_dvec3()
                .extend(1.0)
    }

    fn faces_us(&self, triangle: &[u32; 3]) -> bool {
        let [a, b, c] = triangle.map(|vertex| self.in_clip_space(vertex).xyw());
        (a.dot(b.cross(c)) > 0.0) != self.is_mirrored
    }

    /// From the middle of a line that runs this way to its left edge, in pixels.
    fn half_across(&self, along: DVec2) -> DVec2 {
        let width = f64::from(self.surface.material.line_width);
        if self.samples != Samples::One {
            return along.perp() * width / 2.0;
        }
        // With one sample, OpenGL draws a column or a row of whole pixels at each step.
        let axis = along.perp().abs().max_position();
        DVec2::AXES[axis] * along.perp()[axis].signum() * width.round().max(1.0) / 2.0
    }

    fn add(&mut self, line: [u32; 2]) {
        let [from, to] = line.map(|vertex| self.in_clip_space(vertex));
        // How far each end is beyond the near plane.
        let [first, second] = [from, to].map(|end| end.w - end.z);
        let crossing = first / (first - second);
        let shares = match (first >= 0.0, second >= 0.0) {
            (true, true) => [0.0, 1.0],
            (true, false) => [0.0, crossing],
            (false, true) => [crossing, 1.0],
            (false, false) => return,
        };
        let ends = shares.map(|share| from.lerp(to, share));
        let along = (ends[1].xy() / ends[1].w - ends[0].xy() / ends[0].w) * self.half_size;
        let Some(along) = along.try_normalize() else { return };
        let leftwards = self.half_across(along) / self.half_size;
        let leftwards = if self.is_mirrored { -leftwards } else { leftwards };

        let start = self.woven.positions.len() as u32;
        for (end, share) in ends.into_iter().zip(shares) {
            for side in [leftwards, -leftwards] {
                let corner = self.model_from_clip * (end + (side * end.w).extend(0.0).extend(0.0));
                self.woven.positions.push((corner.xyz() / corner.w).as_vec3());
                self.add_attributes(line, share as f32);
            }
        }
        self.woven
            .triangles
            .extend([[start, start + 1, start + 3], [start, start + 3, start + 2]]);
    }

    fn add_attributes(&mut self, line: [u32; 2], share: f32) {
        let data = self.surface.mesh.data();
        let [from, to] = line.map(|vertex| vertex as usize);
        let normal = data
            .normals
            .get(from)
            .map(|normal| normal.lerp(data.normals[to], share));
        self.woven.normals.push(
            normal
                .and_then(|normal| normal.try_normalize())
                .unwrap_or(glam::Vec3::Z),
        );
        let uv = |uvs: &[Vec2]| Some(uvs.get(from)?.lerp(uvs[to], share));
        self.woven.uvs.extend(uv(&data.uvs));
        self.woven.second_uvs.extend(uv(&data.second_uvs));
        self.woven
            .colors
            .extend(data.colors.get(from).map(|color| color.lerp(data.colors[to], share)));
    }
}
