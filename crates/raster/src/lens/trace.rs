//! A patch's outputs, from each pixel's own ray, in f64.
//!
//! It sees what the rasterizer's sensor pass does: no back faces, no cut-outs, and blended surfaces only where they are
//! more solid than not.

use std::ops::Range;

use armillary_core::asset::meshlet::BvhNode;
use armillary_core::geometry::normal_matrix;
use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::bundle::{Bundle, Cone, Outline};
use super::outputs::{Hit, interpolate};
use super::patch::Patch;
use crate::frame::Frame;
use crate::frame::outputs::{Images, Output, OutputImages};
use crate::scene::draw::Draw;
use crate::visibility::traverse::Pass;

/// Two surfaces whose distances differ by less than this share count as one, and the lower id shows.
const TIE: f64 = 1e-9;

/// A draw in view space.
struct Placed<'a> {
    draw: &'a Draw<'a>,
    view_from_model: DAffine3,
    normal_matrix: DMat3,
    is_mirrored: bool,
    /// No length in the model grows by more than this.
    most_scale: f64,
}

/// The nearest surface along each ray so far.
struct Tracer<'a> {
    patch: &'a Patch,
    depths: &'a Range<f64>,
    distances: Vec<f64>,
    hits: Vec<Option<Hit<'a>>>,
}

/// The patch's own images.
pub(super) fn read(patch: &Patch, frame: &Frame, depths: &Range<f64>, wanted: Images) -> OutputImages {
    let all = frame.draws.iter().map(|draw| Placed::new(draw, frame));
    let in_sight: Vec<Placed> = all.filter(|placed| placed.is_in(&patch.cone)).collect();
    let mut tracer = Tracer {
        patch,
        depths,
        distances: vec![f64::INFINITY; patch.rays.len()],
        hits: vec![None; patch.rays.len()],
    };

    for bundle in &patch.bundles {
        for placed in &in_sight {
            let may_meet = |branch: &BvhNode| placed.may_meet(&bundle.cone, branch);
            let mesh = placed.draw.mesh;
            mesh.meshlets
                .for_each_triangle(mesh.data(), may_meet, |triangle| tracer.meet(bundle, placed, triangle));
        }
    }

    let mut images = OutputImages::default();
    let mut buffers = images.prepare(wanted, patch.rays.len());
    for &output in Output::ALL {
        let pixels = buffers
            .take_output(output)
            .unwrap_or_default()
            .chunks_exact_mut(output.channels());
        for (pixel, hit) in pixels.zip(&tracer.hits) {
            if let Some(hit) = hit {
                hit.measure(output, pixel);
            }
        }
    }
    images
}

impl<'a> Placed<'a> {
    fn new(draw: &'a Draw, frame: &Frame) -> Self {
        let view_from_model = frame.view.view_from_scene * draw.scene_from_model;
        let linear = view_from_model.matrix3;
        // Gershgorin's bound on the largest eigenvalue of MᵀM, which is exact if the scale is even.
        let row_sums = (linear.transpose() * linear).abs() * DVec3::ONE;
        Self {
            draw,
            view_from_model,
            normal_matrix: normal_matrix(&linear),
            is_mirrored: linear.determinant() < 0.0,
            most_scale: row_sums.max_element().sqrt(),
        }
    }

    fn is_in(&self, cone: &Cone) -> bool {
        let root = self.draw.mesh.meshlets.bvh.first();
        root.is_some_and(|root| self.may_meet(cone, root))
    }

    fn may_meet(&self, cone: &Cone, branch: &BvhNode) -> bool {
        let centre = self.view_from_model.transform_point3(branch.centre.as_dvec3());
        cone.may_meet(centre, branch.safe_reach().length() * self.most_scale)
    }

    /// Whether a sensor sees the surface at the point of a triangle where its corners have these weights.
    fn is_solid(&self, triangle: [u32; 3], weights: Vec3) -> bool {
        let material = self.draw.material;
        let Some(cutoff) = Pass::Sensor.cutoff(material) else {
            return true;
        };
        let data = self.draw.mesh.data();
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
}

impl<'a> Tracer<'a> {
    /// Keeps a triangle for each ray of a bundle to which it is the nearest surface so far.
    fn meet(&mut self, bundle: &Bundle, placed: &'a Placed, triangle: [u32; 3]) {
        let corners = placed.draw.mesh.data().corners(triangle);
        let [a, b, c] = corners.map(|corner| placed.view_from_model.transform_point3(corner.as_dvec3()));
        let across = (b - a).cross(c - a);
        let offset = across.dot(a);
        let is_back = (offset > 0.0) != placed.is_mirrored;
        if offset == 0.0 || (is_back && !placed.draw.has_two_sides()) {
            return;
        }
        let outline = Outline::new([a, b, c], offset.signum());
        let ahead = -self.patch.pinhole_from_view.row(2);
        let id = placed.draw.id;
        bundle.for_each_candidate(&outline, |place| {
            let ray = self.patch.rays[place];
            let sides = outline.sides(ray);
            if sides.min_element() < 0.0 {
                return;
            }
            let distance = offset / across.dot(ray);
            let wins_a_tie = self.hits[place].is_some_and(|hit| id < hit.draw.id);
            let margin = if wins_a_tie { TIE } else { -TIE };
            let is_nearest = distance < self.distances[place] * (1.0 + margin);
            if !is_nearest || !self.depths.contains(&(distance * ray.dot(ahead))) {
                return;
            }
            let weights = (sides / sides.element_sum()).as_vec3();
            if placed.is_solid(triangle, weights) {
                self.distances[place] = distance;
                self.hits[place] = Some(Hit {
                    draw: placed.draw,
                    normal_matrix: &placed.normal_matrix,
                    triangle,
                    weights,
                    is_back,
                    point: ray * distance,
                });
            }
        });
    }
}
