//! The light around a world, laid over the opaque surfaces: a sun's glow, or an atmosphere that a sun lights.
//!
//! Each pixel's ray is followed in the world's *unit space*, where its surface is the unit sphere.

use std::f32::consts::FRAC_PI_2;

use glam::{DMat4, DVec3, DVec4, Vec3, Vec4};

use super::canvas::Canvas;
use crate::raster::frame::{LampShape, Lighting};
use crate::raster::job::Job;
use crate::raster::shading::eclipse::{Ball, Eclipse};
use crate::raster::shading::interpolate::Pixels;
use crate::raster::simd::*;
use crate::raster::visibility::buffer::{TILE_HEIGHT, TILE_WIDTH, Visibility};

/// A glow ends this many radii from the surface.
const GLOW_REACH: f32 = 9.0;
/// It is a bright corona that halves within a small share of a radius, and a faint wide tail.
const CORONA: f32 = 0.85;
const CORONA_FALL: f32 = 3.5;
const TAIL: f32 = 0.075;
const TAIL_FALL: f32 = 0.7;
/// The disc's own colour counts by this share at its limb, and by this much more in its middle, where it also whitens.
const LIMB_SHARE: f32 = 0.45;
const MIDDLE_GAIN: f32 = 0.75;
const WHITE_HEAT: f32 = 0.22;
/// The brighter the glow is, the whiter it looks.
const GLOW_WHITENING: f32 = 0.2;

/// An atmosphere's height holds this many scale heights, in each of which it thins by e.
const SCALE_HEIGHTS: f32 = 5.0;
const MARCH_STEPS: usize = 8;
/// Air that scatters all the light sends a quarter of what a white surface does to the eye, and light that is scattered
/// more than once adds to that.
const SCATTERED_SHARE: f32 = 0.5;
/// Air scatters this much more of the light straight on or straight back: Rayleigh's 1 + cos².
const FORWARD_SCATTERING: f32 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct Halo {
    pub ball: Ball,
    pub kind: HaloKind,
}

#[derive(Clone, Copy)]
pub(crate) enum HaloKind {
    /// It spreads as if the ball were `spread` times as wide.
    Glow { color: Vec3, spread: f32 },
    /// `height` is in radii, and `optical_depth` is that of each colour straight up from the ground.
    Atmosphere { height: f32, optical_depth: Vec3 },
}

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
    pub fn draw<S: Simd>(&self, simd: S, job: &Job, lighting: &Lighting, opaque: &Visibility, canvas: &mut Canvas) {
        let sunlight = Sunlight::on(&self.halo.ball, lighting);
        vectorized!(simd, {
            for block in job.blocks().iter() {
                let pixels = Pixels::of_block(simd, block).homogeneous();
                let ray = Ray::new(pixels.transformed(&self.origin), pixels.transformed(&self.direction));
                let layer = match (self.halo.kind, &sunlight) {
                    (HaloKind::Glow { color, spread }, _) => glow(&ray, color, spread),
                    (HaloKind::Atmosphere { height, optical_depth }, Some(sunlight)) => {
                        atmosphere(&ray, height, optical_depth, sunlight)
                    }
                    _ => None,
                };
                let Some(Layer { light, kept, way }) = layer else {
                    continue;
                };

                let reached = ray.direction * way;
                let depth = affine(self.depth_rows[0], reached) / affine(self.depth_rows[1], reached).max(0.0);
                let mut shown = floats(simd, 0.0);
                for cell in &opaque.cells[block * opaque.samples..][..opaque.samples] {
                    let surface: Floats<S> = ints(simd, cell.depths).bitcast();
                    shown += surface
                        .simd_gt(depth.max(0.0))
                        .select(floats(simd, 0.0), floats(simd, 1.0));
                }
                let shown = shown * (1.0 / opaque.samples as f32);
                let (under, alpha) = canvas.srgb.decode(ints(simd, canvas.pixels[block].0));
                let color = under.mix(under * kept + light, shown).saturated();
                canvas.pixels[block].0 = canvas
                    .srgb
                    .translucent(color, alpha.max(color.max_element()))
                    .to_array();
            }
        });
    }
}

/// Sixteen rays in unit space.
struct Ray<S: Simd> {
    direction: Triple<S>,
    /// The point of its line that is nearest to the centre, the way along it to there, and that point's distance squared.
    nearest: Triple<S>,
    way_to_nearest: Floats<S>,
    miss_squared: Floats<S>,
}

impl<S: Simd> Ray<S> {
    #[inline(always)]
    fn new(origin: Triple<S>, direction: Triple<S>) -> Self {
        let direction = direction.normalized();
        // A difference of two long vectors would lose more digits than these products do.
        let nearest = direction.cross(origin.cross(direction));
        Self {
            direction,
            nearest,
            way_to_nearest: -origin.dot(direction),
            miss_squared: nearest.dot(nearest),
        }
    }
}

/// What a halo does to sixteen pixels.
struct Layer<S: Simd> {
    light: Triple<S>,
    /// The share of what is behind it that still shows.
    kept: Triple<S>,
    /// A surface that is nearer than this along the ray hides it.
    way: Floats<S>,
}

#[inline(always)]
fn glow<S: Simd>(ray: &Ray<S>, color: Vec3, spread: f32) -> Option<Layer<S>> {
    /// The glow stands this far before the ball's centre, and a little more when f32 is coarse, so the ball is behind it.
    const FRONT: f32 = 1.05;
    const FRONT_SHARE: f32 = 0.999;
    let behind = ray.way_to_nearest.min(0.0);
    let squared = ray.miss_squared + behind * behind;
    let out = (squared.sqrt() - 1.0).max(0.0) * (1.0 / spread);
    let window = saturate(1.0 - out * (1.0 / GLOW_REACH));
    if !any_positive(window) {
        return None;
    }
    let corona = 1.0 / (out * CORONA_FALL + 1.0);
    let tail = 1.0 / (out * TAIL_FALL + 1.0);
    let strength = (corona * corona * corona * CORONA + tail * tail * TAIL) * window * window;
    // Over the disc, the glow gives way to the surface.
    let facing = saturate(1.0 - squared).sqrt();
    let strength = strength * (1.0 - facing);
    let white = facing * WHITE_HEAT + strength * strength * (GLOW_WHITENING * color.max_element());
    let kept = facing
        .simd_gt(0.0)
        .select(facing * MIDDLE_GAIN + LIMB_SHARE, floats(out.simd, 1.0));
    Some(Layer {
        light: Triple::all(strength) * color + white,
        kept: Triple::all(kept),
        way: (ray.way_to_nearest * FRONT_SHARE - FRONT).max(0.0),
    })
}

/// The lamp that lights an atmosphere.
struct Sunlight<'a> {
    /// In unit space.
    towards: Vec3,
    color: Vec3,
    eclipses: Vec<Eclipse<'a>>,
    scene_from_unit: [Vec4; 3],
}

impl<'a> Sunlight<'a> {
    /// From the first lamp that has a radius, or else the first of all.
    fn on(ball: &Ball, lighting: &'a Lighting) -> Option<Self> {
        let lamps = &lighting.lamps;
        let lamp = lamps.iter().find(|lamp| lamp.radius.is_some()).or(lamps.first())?;
        let (towards, falloff) = match lamp.shape {
            LampShape::Directional { towards } => (towards.as_dvec3(), 1.0),
            LampShape::Positional { position, fades, .. } => {
                let offset = position.as_dvec3() - ball.centre();
                (offset, if fades { 1.0 / offset.length_squared() } else { 1.0 })
            }
        };
        let matrix = DMat4::from(ball.scene_from_unit);
        Some(Self {
            towards: (ball.scene_from_unit.matrix3.inverse() * towards)
                .normalize_or_zero()
                .as_vec3(),
            color: lamp.color * lighting.exposure * falloff as f32,
            eclipses: Eclipse::all_on(ball, lamp, &lighting.occluders),
            scene_from_unit: [0, 1, 2].map(|row| matrix.row(row).as_vec4()),
        })
    }
}

/// Single scattering, added up in a few steps along the part of each ray that is in the air.
#[inline(always)]
fn atmosphere<S: Simd>(ray: &Ray<S>, height: f32, optical_depth: Vec3, sunlight: &Sunlight) -> Option<Layer<S>> {
    let simd = ray.miss_squared.simd;
    // Ways along the ray are measured from its nearest point.
    let to_top = ((1.0 + height).powi(2) - ray.miss_squared).max(0.0).sqrt();
    let start = (-to_top).max(-ray.way_to_nearest);
    let meets_ground = ray.miss_squared.simd_lt(1.0) & ray.way_to_nearest.simd_gt(0.0);
    let end = meets_ground.select(-(1.0 - ray.miss_squared).max(0.0).sqrt(), to_top);
    let step = (end - start).max(0.0) * (1.0 / MARCH_STEPS as f32);
    if !any_positive(step) {
        return None;
    }

    let scale_height = height / SCALE_HEIGHTS;
    // How many times as much air lies towards the horizon as straight up: Chapman's function at 90°.
    let horizon_mass = (FRAC_PI_2 / scale_height).sqrt();
    let towards = Triple::splat(simd, sunlight.towards);
    let mut light = Triple::all(floats(simd, 0.0));
    let mut kept = Triple::all(floats(simd, 1.0));
    for number in 0..MARCH_STEPS {
        let point = ray.nearest + ray.direction * (start + step * (number as f32 + 0.5));
        let radius = point.length();
        let density = (exp((1.0 - radius).min(0.0) * (1.0 / scale_height)) - libm::expf(-SCALE_HEIGHTS)).max(0.0);

        // Once the sun has set, its light comes through the thicker air below, and then not at all.
        let sun_height = point.dot(towards) / radius;
        let depression = sun_height.min(0.0);
        let dip = depression * depression * (0.5 / scale_height);
        let air_mass = exp(dip) / (sun_height.max(0.0) + 1.0 / horizon_mass);
        let above_ground = saturate((radius - 1.0) * (1.0 / scale_height) - dip + 1.0);
        let arriving = transmittance(Triple::all((density * air_mass).min(1e6)) * optical_depth) * above_ground;

        let passed = transmittance(Triple::all(density * step * (1.0 / scale_height)) * optical_depth);
        light = light + (kept - kept * passed) * arriving;
        kept = kept * passed;
    }
    let cosine = ray.direction.dot(towards);
    let mut share = (cosine * cosine * FORWARD_SCATTERING + 1.0) * SCATTERED_SHARE;
    for eclipse in &sunlight.eclipses {
        let lowest = ray.nearest + ray.direction * end.min(0.0).max(start);
        share *= eclipse.at(lowest.transformed(&sunlight.scene_from_unit)).0;
    }
    Some(Layer {
        light: light * share * sunlight.color,
        kept,
        way: ray.way_to_nearest + (start + end) * 0.5,
    })
}

/// About e to the minus this, by the first terms of its reciprocal's series.
#[inline(always)]
fn transmittance<S: Simd>(depth: Triple<S>) -> Triple<S> {
    let Triple { x, y, z } = (depth * Vec3::splat(0.5) + Vec3::ONE) * depth + Vec3::ONE;
    Triple {
        x: 1.0 / x,
        y: 1.0 / y,
        z: 1.0 / z,
    }
}
