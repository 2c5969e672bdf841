//! Made-up detail, for a surface that is seen from nearer than its texture can bear.
//!
//! It is a fractal: octaves of value noise in the mesh's own space, each half the size of the last, down to the size of
//! a pixel. They fray the texture's edges, mottle its colour and tilt the normal, and each may hold craters.

use armillary_core::asset::{Detail, Material};
use glam::{Mat3, Vec3};

use super::Surface;
use super::interpolate::Corners;
use crate::scene::draw::Draw;
use crate::simd::rows::Row;
use crate::simd::*;

/// A finer octave would be lost in the rounding of f32.
const OCTAVES: usize = 11;
/// Turns each octave against the last, so that the lattice does not show.
const TURN: Mat3 = Mat3::from_cols_array(&[0.0, 0.8, 0.6, -0.8, 0.36, -0.48, -0.6, -0.48, 0.64]);
/// An octave starts to show when its cells are this many pixels wide, and is full at twice that.
const LEAST_PIXELS: f32 = 2.0;
/// Each octave mottles and frays by these shares of the last.
const MOTTLE_FALL: f32 = 0.88;
const FRAY_FALL: f32 = 0.66;
/// The first octave moves the texture by about this many texels, or by less where the contrast is below this.
const FRAY_TEXELS: f32 = 0.55;
const FRAY_CONTRAST: f32 = 0.06;
/// A base with less red than this is a sea, and stays smooth. From this much more on it is all land.
const SEA_RED: f32 = 0.012;
const SHORE_RED: f32 = 0.015;
/// A crater's cell is this many of the noise's wide, and what it throws out reaches this many of its radii.
const CRATER_CELL: f32 = 3.0;
const EJECTA: f32 = 1.6;
/// Large odd numbers, which mix the bits of a lattice point.
const PRIMES: [i32; 4] = [0x2c1b_3c6d, 0x297a_2d39, 0x1b87_3593, 0x45d9_f3b5];

impl Surface {
    /// [`find_base`](Self::find_base) with detail. It leaves the slopes for [`roughen`](Self::roughen).
    #[inline(never)]
    pub fn find_detailed_base<S: Simd>(&mut self, simd: S, material: &Material, detail: &Detail) {
        let runs = self.points.runs();
        let mut mottles = Row::default();
        let mut frays = [Row::default(); 2];
        vectorized!(simd, {
            for run in runs.clone() {
                let corners = Corners::AmongMany(self.points.packed(simd, run));
                let [first, second, third] = corners.vec3s(&self.points.vertices.own_positions);
                let mut pixel = floats(simd, 0.0);
                for [of_second, of_third] in self.points.weight_slopes(simd, run, corners) {
                    pixel += ((second - first) * of_second + (third - first) * of_third).length() * 0.5;
                }
                let fractal = Fractal::at(self.points.between(run, [first, second, third]), pixel, detail);
                mottles.set(run, fractal.mottle);
                frays[0].set(run, fractal.fray[0]);
                frays[1].set(run, fractal.fray[1]);
                self.slope.set(run, fractal.slope);
            }
        });
        if let Some(map) = &material.texture {
            self.sampler.locate(simd, map, &self.points);
            self.sampler.shift(simd, map, runs.end, &frays);
        }
        vectorized!(simd, {
            self.read_base(simd, material);
            for run in runs {
                let base = self.base.get(simd, run);
                let land = saturate((base.x - SEA_RED) * (1.0 / SHORE_RED));
                let brightness = (mottles.get(simd, run) * land * detail.contrast + 1.0).at_least(0.0);
                self.base.set(run, base * brightness);
                self.slope.set(run, self.slope.get(simd, run) * land);
            }
        });
    }

    /// Tilts the normals by the detail's slopes.
    #[inline(never)]
    pub fn roughen<S: Simd>(&mut self, simd: S, draw: &Draw) {
        let turn = draw.scene_from_model.matrix3 * (1.0 / draw.mean_scale());
        let rows = linear_rows(turn.as_mat3());
        vectorized!(simd, {
            for run in self.points.runs() {
                let normal = self.normal.get(simd, run);
                let slope = self.slope.get(simd, run).transformed(&rows);
                let along_surface = slope - normal * normal.dot(slope);
                self.normal.set(run, (normal - along_surface).normalized());
            }
        });
    }
}

/// The sums over the octaves at sixteen points.
struct Fractal<S: Simd> {
    mottle: Floats<S>,
    /// In texels.
    fray: [Floats<S>; 2],
    slope: Vec3x16<S>,
}

impl<S: Simd> Fractal<S> {
    /// `pixel` is how wide each point is.
    #[inline(always)]
    fn at(point: Vec3x16<S>, pixel: Floats<S>, detail: &Detail) -> Self {
        let zero = floats(pixel.simd, 0.0);
        let mut sums = Self {
            mottle: zero,
            fray: [zero; 2],
            slope: Vec3x16::all(zero),
        };
        let mut turn = TURN;
        let mut cell = detail.size;
        let mut mottle = 1.0;
        let mut fray = FRAY_TEXELS * (detail.contrast / FRAY_CONTRAST).min(1.0);
        for _ in 0..OCTAVES {
            let weight = saturate((cell / LEAST_PIXELS) / pixel - 1.0);
            if !any_positive(weight) {
                break;
            }
            let place = point.transformed(&linear_rows(turn * (1.0 / cell)));
            let (value, gradient) = noise(place);
            let mut slope = gradient * floats(pixel.simd, detail.relief);
            if detail.craters > 0.0 {
                slope = slope + crater(place * Vec3::splat(1.0 / CRATER_CELL)) * Vec3::splat(detail.craters);
            }
            sums.mottle += value * weight * mottle;
            sums.fray[0] += (gradient.x + value) * weight * fray;
            sums.fray[1] += (gradient.y + gradient.z) * weight * fray;
            sums.slope = sums.slope + slope.transformed(&linear_rows(turn.transpose())) * weight;
            turn = TURN * turn;
            cell /= 2.0;
            mottle *= MOTTLE_FALL;
            fray *= FRAY_FALL;
        }
        sums
    }
}

/// The sum that stands for the lattice point before each place, and how far beyond that the place is.
#[inline(always)]
fn lattice<S: Simd>(place: Vec3x16<S>) -> (Ints<S>, Vec3x16<S>) {
    /// CPUs differ on how a float beyond the integers is converted.
    const FURTHEST: f32 = 1e9;
    let corner = Vec3x16 {
        x: place.x.floor(),
        y: place.y.floor(),
        z: place.z.floor(),
    };
    let mut key = ints(place.x.simd, 0);
    for (whole, prime) in [corner.x, corner.y, corner.z].into_iter().zip(PRIMES) {
        key += to_ints(whole.at_least(-FURTHEST).at_most(FURTHEST)) * prime;
    }
    (key, place - corner)
}

#[inline(always)]
fn scrambled<S: Simd>(key: Ints<S>) -> Ints<S> {
    const HALF: u32 = i32::BITS / 2;
    let once = (key ^ key >> (HALF - 1)) * PRIMES[3];
    (once ^ once >> HALF) * PRIMES[0]
}

/// Value noise from -1 to 1, and its gradient.
#[inline(always)]
fn noise<S: Simd>(place: Vec3x16<S>) -> (Floats<S>, Vec3x16<S>) {
    let (key, within) = lattice(place);
    let eased = within * within * (within * Vec3::splat(-2.0) + Vec3::splat(3.0));
    let ease_slope = (within - within * within) * Vec3::splat(6.0);
    let zero = floats(key.simd, 0.0);
    // Each edge along x, as its value at the place and its rise.
    let mut edges = [[zero; 2]; 4];
    for (number, edge) in (0..).zip(&mut edges) {
        let first = key + ((number & 1) * PRIMES[1]).wrapping_add((number >> 1) * PRIMES[2]);
        let start = to_floats(scrambled(first)) * (1.0 / i32::MAX as f32);
        let rise = to_floats(scrambled(first + PRIMES[0])) * (1.0 / i32::MAX as f32) - start;
        *edge = [start + rise * eased.x, rise];
    }
    // Each face across z, as its value and its rises along x and y.
    let mut faces = [Vec3x16::all(zero); 2];
    for (face, [near, far]) in faces.iter_mut().zip(edges.as_chunks().0) {
        *face = Vec3x16 {
            x: near[1] + (far[1] - near[1]) * eased.y,
            y: far[0] - near[0],
            z: near[0] + (far[0] - near[0]) * eased.y,
        };
    }
    let between = faces[0].mix(faces[1], eased.z);
    let rises = Vec3x16 {
        z: faces[1].z - faces[0].z,
        ..between
    };
    (between.z, rises * ease_slope)
}

/// The slope of the one crater in each cell: up from the middle of its bowl to its rim, and then down again.
#[inline(always)]
fn crater<S: Simd>(place: Vec3x16<S>) -> Vec3x16<S> {
    const BYTE: i32 = 0xff;
    let (key, within) = lattice(place);
    let bits = scrambled(key);
    let mut shares = [within.x; 4];
    for (byte, share) in (0..).zip(&mut shares) {
        *share = to_floats(bits >> (byte * u8::BITS) & BYTE) * (1.0 / BYTE as f32);
    }
    // All of it must lie within its cell.
    let reach = shares[3] * 0.3 + 0.2;
    let [x, y, z, _] = shares;
    let centre = Vec3x16 { x, y, z } * (1.0 - reach * 2.0) + reach;
    let offset = (within - centre) * (EJECTA / reach);
    let radii = offset.length();
    let outside = saturate((EJECTA - radii) * (1.0 / (EJECTA - 1.0)));
    let over_the_rim = saturate((radii - 0.88) * 6.0);
    offset * (radii + (-outside * outside * 0.5 - radii) * over_the_rim)
}
