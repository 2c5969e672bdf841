//! Cratered ground whose detail grows towards its centre, so that it bears a look from any height.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3, dvec2, dvec3};

use super::mesh_data::MeshData;
use super::shapes::{add_grid, sin_cos};

const SPOKES: usize = 96;
const MOST_RINGS: f64 = 400.0;

// The look of the ground, chosen by eye. Lengths are shares of a grid cell, which holds one crater.
const LEAST_CRATER_RADIUS: f64 = 0.12;
const CRATER_RADIUS_RANGE: f64 = 0.3;
const BOWL_DEPTH: f64 = 0.2;
const RIM_HEIGHT: f64 = 0.07;
/// In crater radii, on each side of the crest.
const RIM_WIDTH: f64 = 0.7;
const SWELL_HEIGHT: f64 = 0.035;

/// A disc of `radius`, level within `clearing` of its centre, that follows a globe of `globe_radius` downwards.
///
/// Its rim dips by `sink` more, so that it can end below that globe's own surface.
#[doc(hidden)]
pub fn terrain(radius: f64, clearing: f64, globe_radius: f64, sink: f64, seed: u32) -> MeshData {
    // Each ring is wider than the last by one spoke's gap, which keeps the cells square.
    let rings = (libm::log(radius / clearing) * SPOKES as f64 / TAU)
        .clamp(1.0, MOST_RINGS)
        .ceil();
    let distance =
        |ring: usize| clearing * libm::pow(radius / clearing, (ring as f64 - 1.0) / rings) * ring.min(1) as f64;
    let mut mesh = MeshData::default();
    add_grid(&mut mesh, SPOKES, rings as usize + 1, |spoke, ring| {
        let distance = distance(ring);
        let turn = sin_cos(TAU * (spoke % SPOKES) as f64 / SPOKES as f64);
        let place = turn * distance;
        let outwards = distance / radius;
        let roughness = (distance / clearing - 1.0).clamp(0.0, 1.0) * (1.0 - outwards);
        let height = relief(place, distance.max(clearing), seed) * roughness
            - distance * distance / (2.0 * globe_radius)
            - sink * outwards * outwards * outwards;
        (dvec3(place.x, height, place.y), DVec3::ZERO, place)
    });
    for triangle in &mesh.triangles {
        let [a, b, c] = mesh.corners(*triangle);
        let facing = (b - a).cross(c - a).normalize_or_zero();
        for vertex in triangle.iter() {
            mesh.normals[*vertex as usize] += facing;
        }
    }
    for ring in mesh.normals.chunks_mut(SPOKES + 1) {
        ring[0] += ring[SPOKES];
        ring[SPOKES] = ring[0];
    }
    mesh.normals[..=SPOKES].fill(Vec3::Y);
    mesh
}

/// Sums the craters and swells whose size the mesh can show at this distance from its centre.
fn relief(place: DVec2, distance: f64, seed: u32) -> f64 {
    let finest = libm::log2(distance / 2.5);
    let octaves = (0..3).map(|step| finest.ceil() + f64::from(step));
    let heights = octaves.map(|octave| {
        let size = libm::exp2(octave);
        let fade = (octave - finest).min(3.0 - (octave - finest)).min(1.0);
        fade * size * cell_height(place / size, seed.wrapping_add(octave as i32 as u32))
    });
    heights.sum()
}

/// The craters and swells of the four grid points around a place.
fn cell_height(place: DVec2, seed: u32) -> f64 {
    let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|corner| place.floor() + corner);
    let heights = corners.map(|corner| {
        let [x, y, size, swell] = random(corner, seed);
        let radius = LEAST_CRATER_RADIUS + CRATER_RADIUS_RANGE * size;
        let centre = corner + (dvec2(x, y) - 0.5) * 0.5;
        let reach = place.distance(centre) / radius;
        let bowl = (reach * reach - 1.0).min(0.0);
        let rim = (1.0 - (reach - 1.0).abs() / RIM_WIDTH).max(0.0);
        let nearness = (1.0 - (place - corner).abs())
            .map(|t| t * t * (3.0 - 2.0 * t))
            .element_product();
        radius * size * (BOWL_DEPTH * bowl + RIM_HEIGHT * rim * rim) + SWELL_HEIGHT * swell * nearness
    });
    heights.iter().sum()
}

/// Four numbers in [0, 1] for a cell, by the SplitMix64 finaliser.
fn random(cell: DVec2, seed: u32) -> [f64; 4] {
    let mut bits = (cell.x as i64 as u64) << 40 ^ (cell.y as i64 as u64 & 0xf_ffff) << 20 ^ u64::from(seed);
    for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)] {
        bits = (bits ^ bits >> shift).wrapping_mul(factor);
    }
    [0, 16, 32, 48].map(|shift| f64::from((bits >> shift) as u16) / 65535.0)
}
