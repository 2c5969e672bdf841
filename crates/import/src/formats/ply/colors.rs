//! The colours of vertices or faces.

use armillary_core::asset::Color;
use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::body::Row;
use super::header::{Element, Scalar};

const CHANNELS: [&[&str]; 3] = [
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
];
/// A Gaussian splat's colour is a half, plus its first spherical harmonic times 1 / (2 √π).
const HARMONICS: [&[&str]; 3] = [&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]];
const FIRST_HARMONIC: f64 = 0.282_094_791_773_878_14;
/// Shares run to 1, but some exporters write bytes as floats. One channel above this gives them away.
const BRIGHTEST_SHARE: f32 = 1.5;

/// Where an element has its colours.
#[derive(Clone, Copy)]
pub(super) enum Columns {
    Channels {
        rgb: [usize; 3],
        alpha: Option<usize>,
        full: f64,
    },
    /// As the Point Cloud Library writes it: the bytes of one number are blue, green and red.
    Packed(usize, Scalar),
    Splat([usize; 3]),
}

impl Columns {
    pub fn of(element: &Element) -> Option<Self> {
        let three = |names: [&[&str]; 3]| {
            Some([
                element.number(names[0])?,
                element.number(names[1])?,
                element.number(names[2])?,
            ])
        };
        if let Some(rgb) = three(CHANNELS) {
            let full = match element.properties[rgb[0]].scalar {
                Scalar::F32 | Scalar::F64 => 1.0,
                Scalar::U16 => u16::MAX.into(),
                _ => u8::MAX.into(),
            };
            let alpha = element.number(&["alpha", "a", "diffuse_alpha"]);
            return Some(Self::Channels { rgb, alpha, full });
        }
        let packed = element.number(&["rgb", "rgba"]);
        let packed = packed.map(|place| Self::Packed(place, element.properties[place].scalar));
        packed.or_else(|| three(HARMONICS).map(Self::Splat))
    }

    /// As it is written, but for the range of its type. [`settle`] makes it ready for a mesh.
    #[inline]
    pub fn read(self, row: &Row) -> Vec4 {
        let numbers = &row.numbers;
        let [red, green, blue, alpha] = match self {
            Self::Channels { rgb, alpha, full } => {
                let [red, green, blue] = rgb.map(|place| numbers[place] / full);
                [red, green, blue, alpha.map_or(0.0, |place| numbers[place] / full)]
            }
            Self::Packed(place, scalar) => {
                let bits = if scalar == Scalar::F32 {
                    (numbers[place] as f32).to_bits()
                } else {
                    numbers[place] as i64 as u32
                };
                let [blue, green, red, _] = bits.to_le_bytes().map(|byte| f64::from(byte) / 255.0);
                [red, green, blue, 0.0]
            }
            Self::Splat(places) => {
                let [red, green, blue] = places.map(|place| (0.5 + FIRST_HARMONIC * numbers[place]).clamp(0.0, 1.0));
                [red, green, blue, 0.0]
            }
        };
        let color = Vec4::new(red as f32, green as f32, blue as f32, alpha as f32);
        if color.is_finite() { color } else { Vec4::ZERO }
    }
}

/// Turns sRGB into linear colours. An alpha that is zero throughout was never set.
pub(super) fn settle(colors: &mut [Vec4]) {
    let most = colors.par_iter().copied().reduce(|| Vec4::ZERO, Vec4::max);
    let scale = |most: f32| if most > BRIGHTEST_SHARE { 1.0 } else { 255.0 };
    let to_bytes = Vec3::splat(scale(most.truncate().max_element())).extend(scale(most.w));
    colors.par_iter_mut().for_each(|color| {
        // Going by way of bytes is a lookup, where the sRGB curve itself would take seconds for a large cloud.
        let mut bytes = (*color * to_bytes + 0.5).to_array().map(|channel| channel as u8);
        if most.w == 0.0 {
            bytes[3] = u8::MAX;
        }
        *color = Color::from_srgb8(bytes).0;
    });
}
