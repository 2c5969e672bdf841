//! The light around a world, laid over the opaque surfaces: a sun's glow or corona, or an atmosphere that a sun lights.
//!
//! Each pixel's ray is followed in the world's *unit space*, where its surface is the unit sphere.

mod atmosphere;
mod corona;
mod glow;

use atmosphere::{Sunlight, atmosphere};
use corona::{CORONA_REACH, corona};
use glam::{DMat4, DVec3, DVec4, Vec4};
use glow::{GLOW_REACH, glow};

use super::canvas::Canvas;
use crate::frame::Frame;
use crate::frame::backdrop::{Halo, HaloKind};
use crate::grid::{Pixels, TILE_HEIGHT, TILE_WIDTH};
use crate::placement::job::Job;
use crate::simd::*;
use crate::visibility::buffer::Visibility;

/// A halo as one tile sees it.
pub(crate) struct HaloView<'a> {
    halo: &'a Halo,
    /// The rows of the matrices from a pixel of the tile to its ray's origin and direction.
    origin: [Vec4; 3],
    direction: [Vec4; 3],
    /// The rows that give the z and the w of reversed depth, from the way along a ray and a 1.
    depth_rows: [Vec4; 2],
}

impl<'a> HaloView<'a> {
    /// `None` if it does not reach the tile.
    pub fn new(halo: &'a Halo, job: &Job) -> Option<Self> {
        let screen_from_unit = job.view.screen_from_scene() * DMat4::from(halo.ball.scene_from_unit);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| screen_from_unit.row(row));
        let x = x - w * f64::from(job.origin[0]);
        let y = y - w * f64::from(job.origin[1]);
        let reach = f64::from(match halo.kind {
            HaloKind::Glow { spread, .. } => 1.0 + GLOW_REACH * spread,
            HaloKind::Corona { .. } => 1.0 + CORONA_REACH,
            HaloKind::Atmosphere { height, .. } => 1.0 + height,
        });
        let sides = [x, y, w * TILE_WIDTH as f64 - x, w * TILE_HEIGHT as f64 - y, w];
        if sides
            .iter()
            .any(|side: &DVec4| side.w < -reach * side.truncate().length())
        {
            return None;
        }

        let viewer = DMat4::from(halo.ball.scene_from_unit.inverse()) * job.view.viewer();
        let constant = |vector: DVec3| vector.to_array().map(|component| Vec4::W * component as f32);
        // These rows go in as columns, so the inverse's rows come out as columns too.
        let inverse = |third: DVec4| glam::DMat3::from_cols(x.truncate(), y.truncate(), third.truncate()).inverse();
        let (origin, direction, start) = if job.view.is_perspective() {
            let inverse = inverse(w);
            let scale = 1.0 / inverse.row(2).length();
            let rows = [0, 1, 2].map(|row| (inverse.col(row) * scale).as_vec3().extend(0.0));
            (constant(viewer.truncate()), rows, [z.dot(viewer), 0.0])
        } else {
            // Parallel rays start on the near plane, where the depth is 1.
            let inverse = inverse(z);
            let offset = -DVec3::new(x.w, y.w, z.w) / w.w;
            let row = |row: DVec3| (row * w.w).extend(row.dot(offset) * w.w).as_vec4();
            let rows = [0, 1, 2].map(|number| row(inverse.col(number)));
            (rows, constant(-viewer.truncate().normalize()), [w.w, w.w])
        };
        Some(Self {
            halo,
            origin,
            direction,
            depth_rows: [z.with_w(start[0]).as_vec4(), w.with_w(start[1]).as_vec4()],
        })
    }

    #[inline(never)]
    pub fn draw<S: Simd>(&self, simd: S, job: &Job, frame: &Frame, opaque: &Visibility, canvas: &mut Canvas) {
        let sunlight = Sunlight::on(&self.halo.ball, frame);
        vectorized!(simd, {
            for block in job.blocks().iter() {
                let pixels = Pixels::of_block(simd, block).homogeneous();
                let ray = Ray::new(pixels.transformed(&self.origin), pixels.transformed(&self.direction));
                let layer = match (self.halo.kind, &sunlight) {
                    (HaloKind::Glow { color, spread }, _) => glow(&ray, color, spread),
                    (HaloKind::Corona { strength }, _) => corona(&ray, strength),
                    (
                        HaloKind::Atmosphere {
                            height,
                            optical_depth,
                            immersion,
                        },
                        Some(sunlight),
                    ) => atmosphere(&ray, (height, optical_depth), immersion, sunlight),
                    _ => None,
                };
                let Some(Layer { light, kept, way }) = layer else {
                    continue;
                };

                let reached = ray.direction * way;
                let depth = affine(self.depth_rows[0], reached) / affine(self.depth_rows[1], reached).at_least(0.0);
                let mut shown = floats(simd, 0.0);
                for cell in &opaque.cells[block * opaque.samples..][..opaque.samples] {
                    let surface: Floats<S> = ints(simd, cell.depths).bitcast();
                    shown += surface
                        .simd_gt(depth.at_least(0.0))
                        .select(floats(simd, 0.0), floats(simd, 1.0));
                }
                let shown = shown * (1.0 / opaque.samples as f32);
                let (under, alpha) = canvas.block(simd, block);
                let color = under.mix(under * kept + light, shown).saturated();
                canvas.set_block(block, color, Some(alpha.at_least(color.max_element())));
            }
        });
    }
}

/// Sixteen rays in unit space.
struct Ray<S: Simd> {
    direction: Vec3x16<S>,
    /// The point of its line that is nearest to the centre, the way along it to there, and that point's distance squared.
    nearest: Vec3x16<S>,
    way_to_nearest: Floats<S>,
    miss_squared: Floats<S>,
    /// The distance squared of its origin.
    start_squared: Floats<S>,
}

impl<S: Simd> Ray<S> {
    #[inline(always)]
    fn new(origin: Vec3x16<S>, direction: Vec3x16<S>) -> Self {
        let direction = direction.normalized();
        // A difference of two long vectors would lose more digits than these products do.
        let nearest = direction.cross(origin.cross(direction));
        Self {
            direction,
            nearest,
            way_to_nearest: -origin.dot(direction),
            miss_squared: nearest.dot(nearest),
            start_squared: origin.dot(origin),
        }
    }
}

/// What a halo does to sixteen pixels.
struct Layer<S: Simd> {
    light: Vec3x16<S>,
    /// The share of what is behind it that still shows.
    kept: Vec3x16<S>,
    /// A surface that is nearer than this along the ray hides it.
    way: Floats<S>,
}
