//! A panorama, prefiltered for image-based lighting (IBL).

mod gather;
mod prefilter;

pub use gather::Gatherer;
use glam::{Vec3, Vec3A};

use super::FloatImage;
use crate::error::{Result, ensure};

// A texel: three mantissas that share one exponent, as in OpenGL's RGB9_E5.
//
//    31      27 26     18 17      9 8       0
//   +----------+---------+---------+---------+
//   | exponent |  blue   |  green  |   red   |
//   +----------+---------+---------+---------+
#[doc(hidden)]
pub const PANORAMA_MANTISSA_BITS: u32 = 9;
/// A channel is its mantissa times two to the power of the exponent less this.
#[doc(hidden)]
pub const PANORAMA_BIAS: i32 = 24;
const MOST_MANTISSA: f32 = ((1 << PANORAMA_MANTISSA_BITS) - 1) as f32;
/// The most that a channel holds.
const BRIGHTEST: f32 = 65_408.0;

/// The sharp levels run from no wider than this to this.
const WIDEST: usize = 8192;
const NARROWEST_SHARP: usize = 512;
/// As many levels as one vector can look up.
const MOST_LEVELS: usize = 16;

/// Ever blurrier copies: first mip levels, and then one for each step of roughness. The last is the irradiance over π.
///
/// Each is half as high as it is wide, and each row ends with a copy of its first texel.
pub struct EnvironmentMap {
    #[doc(hidden)]
    pub texels: Vec<i32>,
    #[doc(hidden)]
    pub starts: [i32; MOST_LEVELS],
    #[doc(hidden)]
    pub widths: [f32; MOST_LEVELS],
    /// The level for the first step of roughness, and that for a roughness of 1.
    #[doc(hidden)]
    pub first_rough: usize,
    #[doc(hidden)]
    pub last: usize,
    /// The way to where most light comes from, with +Y up and before any rotation.
    #[doc(hidden)]
    pub brightest: Vec3,
}

impl EnvironmentMap {
    /// From the linear RGB pixels of an equirectangular picture, top row first. It must be twice as wide as it is high.
    pub fn new(width: u32, height: u32, pixels: &[[f32; 3]]) -> Result<Self> {
        let mut gatherer = Gatherer::new(width, height)?;
        ensure!(
            pixels.len() == (width * height) as usize,
            "{} pixels do not fill {width}x{height}",
            pixels.len()
        );
        for (y, row) in pixels.chunks(width as usize).enumerate() {
            for (x, pixel) in row.iter().enumerate() {
                gatherer.add(x, y, Vec3A::from(*pixel));
            }
        }
        Ok(gatherer.finish())
    }

    fn prefiltered(mut image: FloatImage<Vec3A>) -> Self {
        let mut levels = Self {
            // The mip levels add a third, and the rough ones are small.
            texels: Vec::with_capacity(image.values.len() * 3 / 2),
            starts: [0; MOST_LEVELS],
            widths: [0.0; MOST_LEVELS],
            first_rough: 0,
            last: 0,
            brightest: Vec3::Y,
        };
        while image.width >= NARROWEST_SHARP {
            levels.store(levels.first_rough, &image);
            levels.first_rough += 1;
            image = image.halved();
        }
        let rough = prefilter::for_each_roughness(image);
        levels.brightest = prefilter::brightest(&rough[rough.len() / 2]);
        for (level, image) in (levels.first_rough..).zip(&rough) {
            levels.store(level, image);
        }
        levels
    }

    fn store(&mut self, level: usize, image: &FloatImage<Vec3A>) {
        self.starts[level] = self.texels.len() as i32;
        self.widths[level] = image.width as f32;
        self.last = level;
        for row in image.values.chunks(image.width) {
            self.texels.extend(row.iter().chain(&row[..1]).copied().map(packed));
        }
    }
}

fn packed(light: Vec3A) -> i32 {
    // The least exponent that leaves room for the largest channel.
    let (_, octave) = libm::frexpf(light.max_element());
    let exponent = (octave + PANORAMA_BIAS - PANORAMA_MANTISSA_BITS as i32).clamp(0, 31);
    let mantissas = (light * libm::ldexpf(1.0, PANORAMA_BIAS - exponent) + 0.5).min(Vec3A::splat(MOST_MANTISSA));
    let [red, green, blue] = mantissas.as_ivec3().to_array();
    let shift = PANORAMA_MANTISSA_BITS;
    red | green << shift | blue << (2 * shift) | exponent << (3 * shift)
}

impl std::fmt::Debug for EnvironmentMap {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} texels wide", self.widths[0])
    }
}
