//! The textures that MuJoCo paints by itself.

use std::f64::consts::{FRAC_PI_2, SQRT_2};

use armillary_core::asset::Picture;
use armillary_core::error::{Result, ensure};
use armillary_core::limits;
use armillary_core::memory::room_for;
use glam::{DVec2, DVec3, UVec2, dvec2, uvec2};
use rayon::prelude::*;

use super::attributes::Attributes;
use crate::Files;

// Faces of a cube, in OpenGL's order.
const UP: usize = 2;
const DOWN: usize = 3;
const FRONT: usize = 4;
const FACES: usize = 6;

const USUAL_SECOND: DVec3 = DVec3::splat(0.5);
const USUAL_SHARE_OF_DOTS: f64 = 0.01;

pub(super) struct Pattern {
    builtin: &'static str,
    first: DVec3,
    second: DVec3,
    mark: &'static str,
    mark_color: DVec3,
    share_of_dots: f64,
    size: UVec2,
}

impl Pattern {
    pub const USUAL_FIRST: DVec3 = DVec3::splat(0.8);

    /// `None` for a texture from files.
    pub fn of(texture: Attributes) -> Result<Option<Self>> {
        let builtin = texture.choice("builtin", &["none", "gradient", "checker", "flat"])?;
        if builtin == "none" {
            return Ok(None);
        }
        Ok(Some(Self {
            builtin,
            first: texture.vector("rgb1", Self::USUAL_FIRST)?,
            second: texture.vector("rgb2", USUAL_SECOND)?,
            mark: texture.choice("mark", &["none", "edge", "cross", "random"])?,
            mark_color: texture.vector("markrgb", DVec3::ZERO)?,
            share_of_dots: texture.number("random", USUAL_SHARE_OF_DOTS)?,
            size: uvec2(texture.count("width", 0)?, texture.count("height", 0)?),
        }))
    }

    /// One flat picture, or the six faces of a cube.
    pub fn pictures(mut self, files: &Files, is_flat: bool) -> Result<Vec<Picture>> {
        let (faces, longest_side) = match is_flat {
            true => (vec![None], limits::IMAGE_SIDE),
            false => ((0..FACES).map(Some).collect(), limits::CUBE_SIDE),
        };
        if !is_flat {
            self.size.y = self.size.x;
        }
        let UVec2 { x: width, y: height } = self.size;
        ensure!(
            width.min(height) > 0,
            "a built-in texture needs a `width`, and a flat one a `height` too"
        );
        limits::check_image(width, height, longest_side)?;
        let pixels = (width * height) as usize * faces.len();
        files.count_pixels(pixels as u64)?;
        let _room = room_for(pixels * size_of::<[u8; 4]>(), "a built-in texture")?;
        let paint = |face| {
            let pixel = |number| bytes_of(self.color(face, uvec2(number % width, number / width)));
            Picture::new(width, height, (0..width * height).into_par_iter().map(pixel).collect())
        };
        faces.into_iter().map(paint).collect()
    }

    fn color(&self, face: Option<usize>, place: UVec2) -> DVec3 {
        let is_marked = match self.mark {
            "edge" => place.cmpeq(UVec2::ZERO).any() || place.cmpeq(self.size - 1).any(),
            "cross" => place.cmpeq(self.size / 2).any(),
            "random" => scattered(face, place) < self.share_of_dots,
            _ => false,
        };
        let either = |is_second: bool| if is_second { self.second } else { self.first };
        match self.builtin {
            _ if is_marked => self.mark_color,
            "checker" => {
                let half = place.cmpge(self.size / 2);
                either(half.x ^ half.y ^ (face >= Some(FRONT)))
            }
            "gradient" => self.gradient(face, place),
            _ => either(face == Some(DOWN)),
        }
    }

    /// A flat one runs from the middle outwards, and a cube's from its top to its bottom.
    fn gradient(&self, face: Option<usize>, place: UVec2) -> DVec3 {
        let share = place.as_dvec2() / (self.size - 1).as_dvec2().max(DVec2::ONE);
        let point = (2.0 * share - 1.0) * dvec2(1.0, -1.0);
        let elevation = |height: f64| libm::asin(height / point.extend(1.0).length()) / FRAC_PI_2;
        // From 1, where it has the first colour, to -1.
        let level = match face {
            None => 1.0 - 2.0 * point.length(),
            Some(UP) => elevation(1.0),
            Some(DOWN) => elevation(-1.0),
            Some(_) => elevation(point.y),
        };
        let sigmoid = SQRT_2 * level / (1.0 + level * level).sqrt();
        self.second.lerp(self.first, sigmoid.midpoint(1.0).clamp(0.0, 1.0))
    }
}

/// A number from 0 to 1 that looks random, by the SplitMix64 finaliser. The dots are not where MuJoCo's own fall.
fn scattered(face: Option<usize>, place: UVec2) -> f64 {
    let mut bits = (face.unwrap_or_default() as u64 + 1) << 48 | u64::from(place.y) << 24 | u64::from(place.x);
    for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)] {
        bits = (bits ^ bits >> shift).wrapping_mul(factor);
    }
    bits as f64 / u64::MAX as f64
}

/// MuJoCo rounds down.
pub(super) fn bytes_of(color: DVec3) -> [u8; 4] {
    (color.extend(1.0) * 255.0).to_array().map(|channel| channel as u8)
}
