//! Antialiased lines and dots, blended over a finished tile and tested against its depths.

use std::sync::Arc;

use armillary_core::asset::Color;
use armillary_core::geometry::volume::clip_segment;
use glam::{Vec2, Vec3, Vec3Swizzles, vec2};
use rayon::prelude::*;

use super::canvas::Canvas;
use crate::frame::Frame;
use crate::grid::{TILE_HEIGHT, locate};
use crate::placement::job::Job;
use crate::scene::marks::Stroke;
use crate::scene::view::ScreenView;
use crate::visibility::buffer::Visibility;

/// A line comes forward by this many pixels' worth of distance, so that it shows on a surface that it lies in.
const LIFT: f64 = 1.5;
/// No stroke is wider than this many pixels.
const WIDEST: f32 = 256.0;
/// A reversed depth nearer than the near plane, which no surface can hide.
const IN_FRONT_OF_ALL: f64 = 2.0;
/// A smaller dot could fall between the pixels. It is drawn with this radius, and fainter by its area.
const LEAST_DOT_RADIUS: f32 = 0.7;
/// Lines run on by this many pixels, which closes the joints of a curve.
const END_CAP: f32 = 0.25;

/// A stroke on the screen.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    /// Pixels, and depth.
    ends: [Vec3; 2],
    color: Color,
    half_width: f32,
}

/// What [`LIFT`] does to a depth in one view.
#[derive(Clone, Copy)]
pub(super) struct Lift {
    scale: f64,
    offset: f64,
}

impl Lift {
    pub fn new(view: &ScreenView) -> Self {
        let lift = LIFT / view.pixels_per_unit();
        let (scale, offset) = if view.is_perspective() {
            (1.0 + lift, 0.0)
        } else {
            (1.0, lift * view.clip_from_view.z_axis.z)
        };
        Self { scale, offset }
    }

    pub fn applied_to(self, depth: f64) -> f64 {
        depth * self.scale + self.offset
    }
}

/// Clips strokes, and takes what is left of them to the screen.
pub(crate) fn project(frame: &Frame) -> Vec<Segment> {
    let Frame { view, strokes, .. } = frame;
    let screen_from_scene = view.screen_from_scene();
    let lift = Lift::new(view);
    let project = |stroke: &Stroke| {
        let half_width = (stroke.width * frame.stroke_scale).min(WIDEST) / 2.0;
        let planes = view.planes(f64::from(half_width) + 1.0);
        // What is infinitely far away belongs to the sky, which the far plane does not cut off.
        let planes = if stroke.ends[0].w == 0.0 {
            &planes[..planes.len() - 1]
        } else {
            &planes
        };
        let ends = clip_segment(stroke.ends.map(|end| screen_from_scene * end), planes)?.map(|end| {
            let depth = if stroke.through_surfaces {
                IN_FRONT_OF_ALL
            } else {
                lift.applied_to((end.z / end.w).max(0.0))
            };
            (end.truncate() / end.w).with_z(depth).as_vec3()
        });
        let is_dot = stroke.ends[0] == stroke.ends[1];
        let drawable = ends[0].is_finite() && ends[1].is_finite() && (is_dot || ends[0].xy() != ends[1].xy());
        drawable.then_some(Segment {
            ends,
            color: stroke.color,
            half_width,
        })
    };
    strokes.par_iter().with_min_len(1024).filter_map(project).collect()
}

/// The segments that touch the band of tiles at row `top`.
pub(crate) fn in_band(segments: &[Segment], top: i32) -> Arc<[Segment]> {
    let touches = |segment: &&Segment| {
        let [low, high] = segment.bounds();
        high.y >= top as f32 && low.y <= (top + TILE_HEIGHT as i32) as f32
    };
    segments.iter().filter(touches).copied().collect()
}

/// What can hide a stroke.
pub(crate) struct Occluders<'a> {
    pub opaque: &'a Visibility,
    /// The nearest transparent layer, in a tile that has any.
    pub nearest_layer: Option<&'a Visibility>,
}

impl Segment {
    fn bounds(&self) -> [Vec2; 2] {
        let [a, b] = self.ends.map(Vec3::xy);
        let reach = self.half_width + 1.0;
        [a.min(b) - reach, a.max(b) + reach]
    }

    pub fn touches(&self, job: &Job) -> bool {
        let [low, high] = self.bounds();
        let tile = job.rect();
        high.x >= tile.min[0] as f32 && low.x <= (tile.max[0] + 1) as f32
    }

    /// Steps along the axis in which the segment is longer, and covers the pixels across it at each step.
    pub fn draw(&self, job: &Job, occluders: &Occluders, canvas: &mut Canvas) {
        let origin = vec2(job.origin[0] as f32, job.origin[1] as f32);
        let last = job.last_pixel();
        let [low, high] = self.bounds().map(|corner| corner - origin);
        let start = self.ends[0].xy() - origin;
        let run = (self.ends[1] - self.ends[0]).xy();
        let length = run.length();
        let along = run.normalize_or(Vec2::X);
        let (major, minor) = if along.x.abs() >= along.y.abs() { (0, 1) } else { (1, 0) };
        let reach = (self.half_width + 0.5) / along[major].abs();
        let pixels = |from: f32, to: f32, axis: usize| (from as i32).max(0)..=(to.floor() as i32).min(last[axis]);
        for step in pixels(low[major], high[major], major) {
            let middle = start[minor] + (step as f32 + 0.5 - start[major]) * along[minor] / along[major];
            for side in pixels(middle - reach, middle + reach, minor) {
                let (x, y) = if major == 0 { (step, side) } else { (side, step) };
                let offset = vec2(x as f32, y as f32) + 0.5 - start;
                let ahead = offset.dot(along);
                let overlap = |at: f32, from: f32, to: f32| ((at + 0.5).min(to) - (at - 0.5).max(from)).max(0.0);
                let (coverage, share) = if length == 0.0 {
                    let radius = self.half_width.max(LEAST_DOT_RADIUS);
                    (
                        (radius + 0.5 - offset.length()).clamp(0.0, 1.0) * (self.half_width / radius).powi(2),
                        0.0,
                    )
                } else {
                    let across = overlap(offset.perp_dot(along), -self.half_width, self.half_width);
                    (
                        across * overlap(ahead, -END_CAP, length + END_CAP),
                        (ahead / length).clamp(0.0, 1.0),
                    )
                };
                if coverage > 0.0 {
                    let depth = self.ends[0].z + (self.ends[1].z - self.ends[0].z) * share;
                    let color = self.color.with_alpha(coverage * self.color.alpha());
                    occluders.blend([x as usize, y as usize], last, depth, color, canvas);
                }
            }
        }
    }
}

impl Occluders<'_> {
    /// Lays a colour over one pixel of a tile, as far as it shows at this depth.
    pub(super) fn blend(&self, [x, y]: [usize; 2], last: [i32; 2], depth: f32, color: Color, canvas: &mut Canvas) {
        // A line is wider than its path, and a steep surface through that path is nearer on one side of it.
        let around = [
            (x, y),
            (x.saturating_sub(1), y),
            (x + 1, y),
            (x, y.saturating_sub(1)),
            (x, y + 1),
        ];
        let surface = |(x, y): (usize, usize)| self.opaque.depth(x.min(last[0] as usize), y.min(last[1] as usize));
        if !around.into_iter().any(|pixel| depth >= surface(pixel)) {
            return;
        }
        let (block, lane) = locate(x, y);
        let is_behind_glass = self.nearest_layer.is_some_and(|layer| depth < layer.depth(x, y));
        let transmitted = if is_behind_glass {
            1.0 - canvas.layers_alpha(block, lane)
        } else {
            1.0
        };
        canvas.blend(block, lane, color.rgb(), color.alpha() * transmitted);
    }
}
