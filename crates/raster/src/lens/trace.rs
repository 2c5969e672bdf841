//! A patch's outputs, from each pixel's own ray.
//!
//! It sees what the rasterizer's sensor pass does: no back faces, no cut-outs, and blended surfaces only where they are
//! more solid than not.

use std::ops::Range;

use armillary_core::asset::Mesh;
use glam::DVec3;

use super::outputs::{Hit, interpolate};
use super::patch::Patch;
use crate::frame::Frame;
use crate::frame::outputs::{Images, Output, OutputImages};
use crate::rays::{Crossing, Instance, Rays, SceneBvh, Segment, Segments, Surfaces};
use crate::scene::draw::Draw;
use crate::simd::SimdLevel;
use crate::visibility::traverse::Pass;

/// So many rays are traced and written at a time, while they are in cache.
const RAYS_AT_A_TIME: usize = 256;

/// A frame's draws in view space, ready for rays.
pub(super) struct Tracer<'a> {
    draws: Vec<&'a Draw<'a>>,
    bvh: SceneBvh,
    simd: SimdLevel,
}

impl<'a> Tracer<'a> {
    pub fn new(frame: &Frame<'a>) -> Self {
        let has_triangles = |draw: &&Draw| !draw.mesh.data().triangles.is_empty();
        let draws: Vec<&Draw> = frame.draws.iter().filter(has_triangles).collect();
        let place = |draw: &&Draw| {
            let view_from_model = frame.view.view_from_scene * draw.scene_from_model;
            Instance::new(draw.mesh, DVec3::ZERO, view_from_model, draw.id)
        };
        let instances: Vec<Instance> = draws.iter().map(place).collect();
        Self {
            draws,
            bvh: SceneBvh::new(instances),
            simd: frame.view.simd,
        }
    }

    /// The patch's own images.
    pub fn read(&self, patch: &Patch, depths: &Range<f64>, wanted: Images) -> OutputImages {
        let mut images = OutputImages::default();
        let mut buffers = images.prepare(wanted, patch.rays.len());
        let with_image = |output: &Output| Some((*output, buffers.take_output(*output)?));
        let mut outputs: Vec<(Output, &mut [u32])> = Output::ALL.iter().filter_map(with_image).collect();

        let ahead = -patch.pinhole_from_view.row(2);
        let segment = |ray: &DVec3| Segment {
            origin: DVec3::ZERO,
            direction: *ray,
            near: depths.start / ray.dot(ahead),
            far: depths.end / ray.dot(ahead),
        };
        let mut segments = Segments::with_capacity(RAYS_AT_A_TIME);
        let mut nearest = [None; RAYS_AT_A_TIME];
        for (first, rays) in (0..).step_by(RAYS_AT_A_TIME).zip(patch.rays.chunks(RAYS_AT_A_TIME)) {
            segments.fill(rays.iter().map(segment));
            let batch = Rays {
                base: DVec3::ZERO,
                segments: &segments,
                surfaces: self,
                nearest: &mut nearest,
            };
            self.bvh.trace(batch, self.simd);
            for (pixel, (ray, crossing)) in (first..).zip(rays.iter().zip(&nearest)) {
                let Some(crossing) = crossing else { continue };
                let hit = self.hit(*ray, crossing);
                for (output, image) in &mut outputs {
                    hit.measure(*output, &mut image[pixel * output.channels()..][..output.channels()]);
                }
            }
        }
        images
    }

    fn hit(&self, ray: DVec3, crossing: &Crossing) -> Hit<'_> {
        Hit {
            draw: self.draws[crossing.instance],
            normal_matrix: &self.bvh.instances()[crossing.instance].normal_matrix,
            triangle: crossing.triangle(),
            weights: crossing.weights(),
            is_back: crossing.is_back,
            point: ray * crossing.distance,
        }
    }
}

impl<'a> Surfaces<'a> for Tracer<'a> {
    fn mesh(&self, instance: usize) -> Option<&'a Mesh> {
        Some(self.draws[instance].mesh)
    }

    fn stops(&self, crossing: Crossing) -> bool {
        let draw = self.draws[crossing.instance];
        (!crossing.is_back || draw.has_two_sides()) && is_solid(draw, &crossing)
    }
}

/// Whether a sensor sees the surface at this point.
fn is_solid(draw: &Draw, crossing: &Crossing) -> bool {
    let material = draw.material;
    let Some(cutoff) = Pass::Sensor.cutoff(material) else {
        return true;
    };
    let triangle = crossing.triangle();
    let weights = crossing.weights();
    let data = draw.mesh.data();
    let mut alpha = material.color.alpha();
    if let Some(color) = interpolate(&data.colors, triangle, weights) {
        alpha *= color.w;
    }
    if let Some(map) = &material.texture {
        let uvs = if map.second_uv { &data.second_uvs } else { &data.uvs };
        let uv = if map.projected {
            interpolate(&data.positions, triangle, weights).map(|position| position.truncate())
        } else {
            interpolate(uvs, triangle, weights)
        };
        alpha *= map.alpha_at(uv.unwrap_or_default());
    }
    alpha >= cutoff
}
