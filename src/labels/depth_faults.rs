//! The depths that a structured-light camera would measure.
//!
//! Such a camera sees a projector's pattern shifted by a *disparity* that is proportional to 1 / depth. It measures that
//! with some noise and in whole steps, so both errors grow with the square of the depth. The model and its figures for
//! the first Kinect are from Khoshelham and Oude Elberink, "Accuracy and Resolution of Kinect Depth Data for Indoor
//! Mapping Applications", Sensors 12(2), 2012.

use std::f32::consts::TAU;

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3, Vec3};
use rayon::prelude::*;

use crate::camera::View;
use crate::error::{Result, ensure};
use crate::render::{Buffers, DrawRequest, Framebuffer, Images, draw_view, unproject};

/// Fewer pixels than this are not worth another thread.
const PARALLEL_PIXELS: usize = 8192;
/// What casts a shadow narrower than this many pixels is taken for the surface itself, which the projector sees aslant.
const NARROWEST_SHADOW: f64 = 1.0;

/// How a depth camera errs. The default is the first Kinect, with no limit to its range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthFaults {
    /// The same seed gives the same noise. Give each frame its own.
    pub seed: u64,
    /// The standard deviation of the noise at one metre, in metres. At two it is four times that.
    pub noise: f64,
    /// The step from one depth that can be given to the next, at one metre. At 0 there are no steps.
    pub step: f64,
    /// How many metres the projector is to the right of the camera. What it cannot see is lost.
    pub baseline: f64,
    /// A surface is lost if it is turned further than this many radians from the camera or from the projector.
    pub steepest: f64,
    /// So is one that is nearer than this many metres.
    pub nearest: f64,
    /// And one that is further than this.
    pub furthest: f64,
}

impl Default for DepthFaults {
    fn default() -> Self {
        Self {
            seed: 0,
            noise: 1.425e-3,
            step: 2.85e-3,
            baseline: 0.075,
            steepest: 80f64.to_radians(),
            nearest: 0.0,
            furthest: f64::INFINITY,
        }
    }
}

impl DepthFaults {
    /// The default, with this seed.
    pub fn kinect(seed: u64) -> Self {
        Self {
            seed,
            ..Self::default()
        }
    }

    fn check(&self) -> Result<()> {
        for (name, value) in [
            ("noise", self.noise),
            ("step", self.step),
            ("steepest", self.steepest),
            ("nearest", self.nearest),
        ] {
            ensure!(
                value >= 0.0 && value.is_finite(),
                "a depth camera's `{name}` must be finite and not below 0, not {value}"
            );
        }
        ensure!(self.baseline.is_finite(), "a depth camera's `baseline` must be finite");
        ensure!(
            self.furthest > self.nearest,
            "a depth camera's `furthest` must be beyond its `nearest`"
        );
        Ok(())
    }

    /// What one pixel gives for a true depth.
    fn measured(&self, depth: f64, pixel: usize) -> f32 {
        let mut disparity = 1.0 / depth + self.noise * f64::from(gaussian(self.seed, pixel));
        if self.step > 0.0 {
            disparity = (disparity / self.step + 0.5).floor() * self.step;
        }
        if disparity > 0.0 { (1.0 / disparity) as f32 } else { 0.0 }
    }
}

/// A standard normal number, by Box and Muller's method. It depends on no other pixel, so any thread may work it out.
fn gaussian(seed: u64, pixel: usize) -> f32 {
    /// As many bits as an f32 holds.
    const BITS: u32 = 24;
    let bits = scrambled(scrambled(seed).wrapping_add(pixel as u64));
    let uniform = |bits: u64| ((bits % (1 << BITS)) + 1) as f32 / (1 << BITS) as f32;
    (-2.0 * libm::logf(uniform(bits))).sqrt() * libm::cosf(TAU * uniform(bits >> BITS))
}

/// The output of the SplitMix64 generator after this many steps.
fn scrambled(steps: u64) -> u64 {
    let mut bits = steps.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// A second camera with the same lens, and the depths that it sees.
struct Projector {
    /// In the camera's view space.
    position: DVec3,
    size: DVec2,
    /// A point's disparity in pixels is this over its depth.
    disparity_scale: f64,
    depths: Vec<f32>,
}

impl Projector {
    fn beside(world: &World, view: &View, request: &DrawRequest, baseline: f64) -> Result<Self> {
        let position = DVec3::X * baseline;
        let mut own_view = *view;
        own_view.pose = view.pose.then(&DAffine3::from_translation(position));
        let mut depths = vec![0.0; request.whole_picture().area()];
        draw_view(world, &own_view, request, Buffers::new().with_depths(&mut depths))?;
        let size = view.viewport.size;
        let focal_length = view.clip_from_view.x_axis.x * size.x / 2.0;
        Ok(Self {
            position,
            size,
            disparity_scale: (focal_length * baseline).abs(),
            depths,
        })
    }

    /// Whether it sees something in front of a point, which has this depth and this position in its picture.
    fn is_blocked(&self, position: DVec2, depth: f64) -> bool {
        if position.min_element() < 0.0 || position.cmpge(self.size).any() {
            return false;
        }
        let seen = self.depths[position.y as usize * self.size.x as usize + position.x as usize];
        seen > 0.0 && self.disparity_scale * (1.0 / f64::from(seen) - 1.0 / depth) > NARROWEST_SHADOW
    }
}

pub(crate) fn sense(world: &World, request: &DrawRequest, faults: &DepthFaults, depths: &mut [f32]) -> Result<()> {
    faults.check()?;
    request.check_whole()?;
    let area = request.whole_picture().area();
    ensure!(
        depths.len() == area,
        "{} depths do not fill {area} pixels",
        depths.len()
    );
    let mut frame = Framebuffer::default();
    frame.redraw(world, request, Images::DEPTHS | Images::NORMALS)?;
    let view = frame.view();
    ensure!(view.camera.is_perspective(), Unsupported: "a parallel projection has no disparity, so it cannot be a depth camera");
    let mut points = vec![[0.0; 3]; area];
    unproject(world, view, DAffine3::IDENTITY, frame.outputs.depths(), &mut points)?;

    let projector = Projector::beside(world, view, request, faults.baseline)?;
    let project = view.projector();
    let least_cosine = libm::cos(faults.steepest.min(std::f64::consts::FRAC_PI_2));
    let normals = frame.outputs.normals();
    let pixels = depths.par_iter_mut().enumerate().with_min_len(PARALLEL_PIXELS);
    pixels.for_each(|(pixel, measured)| {
        let point = DVec3::from(points[pixel]);
        let depth = -point.z;
        let normal = Vec3::from(normals[pixel]).as_dvec3();
        let faces = |ray: DVec3| normal.dot(ray).abs() >= least_cosine * ray.length();
        let from_projector = point - projector.position;
        let is_measured = depth > 0.0
            && (faults.nearest..=faults.furthest).contains(&depth)
            && faces(point)
            && faces(from_projector)
            && !project(from_projector).is_some_and(|position| projector.is_blocked(position, depth));
        *measured = if is_measured {
            faults.measured(depth, pixel)
        } else {
            0.0
        };
    });
    Ok(())
}
