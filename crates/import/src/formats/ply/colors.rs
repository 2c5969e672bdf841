//! The colours of vertices or faces.

use armillary_core::asset::Color;
use glam::Vec4;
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
const BRIGHTEST_BYTE: f32 = 256.5;
const BYTE: f32 = 255.0;
const ALPHA: usize = 3;

/// Where an element has its colours.
#[derive(Clone, Copy)]
pub(super) enum Columns {
    Channels {
        rgb: [usize; 3],
        alpha: Option<usize>,
        /// Of red, green, blue and alpha.
        types: [Scalar; 4],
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
            let alpha = element.number(&["alpha", "a", "diffuse_alpha"]);
            let types = [rgb[0], rgb[1], rgb[2], alpha.unwrap_or(rgb[0])].map(|place| element.properties[place].scalar);
            return Some(Self::Channels { rgb, alpha, types });
        }
        let packed = element.number(&["rgb", "rgba"]);
        let packed = packed.map(|place| Self::Packed(place, element.properties[place].scalar));
        packed.or_else(|| three(HARMONICS).map(Self::Splat))
    }

    /// As it is written, with whole numbers as shares of a byte. [`settle`](Self::settle) makes it ready for a mesh.
    #[inline]
    pub fn read(self, row: &Row) -> Vec4 {
        let numbers = &row.numbers;
        let [red, green, blue, alpha] = match self {
            Self::Channels { rgb, alpha, types } => {
                let share =
                    |place: usize, channel: usize| numbers[place] / if is_float(types[channel]) { 1.0 } else { 255.0 };
                let [red, green, blue] = [0, 1, 2].map(|channel| share(rgb[channel], channel));
                [red, green, blue, alpha.map_or(0.0, |place| share(place, ALPHA))]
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
        Vec4::select(color.is_finite_mask(), color, Vec4::NAN)
    }

    /// Turns sRGB into linear colours. An alpha that is zero throughout was never set.
    pub fn settle(self, colors: &mut [Vec4]) {
        let greater = |most: Vec4, color: Vec4| Vec4::select(color.cmpgt(most), color, most);
        let most = colors
            .par_iter()
            .copied()
            .fold(|| Vec4::ZERO, greater)
            .reduce(|| Vec4::ZERO, greater);
        let to_bytes = Vec4::from([0, 1, 2, ALPHA].map(|channel| self.scale_to_bytes(channel, most)));
        colors.par_iter_mut().for_each(|color| {
            // Going by way of bytes is a lookup, where the sRGB curve itself would take seconds for a large cloud.
            let mut bytes = (*color * to_bytes + 0.5).to_array().map(|channel| channel as u8);
            if most.w == 0.0 || color.w.is_nan() {
                bytes[ALPHA] = u8::MAX;
            }
            *color = Color::from_srgb8(bytes).0;
        });
    }

    /// Any type may hold shares, bytes or sixteen bits. The greatest value tells which.
    fn scale_to_bytes(self, channel: usize, most: Vec4) -> f32 {
        let Self::Channels { types, .. } = self else {
            return BYTE;
        };
        // A blue that is dark throughout still has the scale of the red beside it.
        let is_alike = |other: &usize| types[*other] == types[channel] && (*other == ALPHA) == (channel == ALPHA);
        let most = (0..types.len())
            .filter(is_alike)
            .map(|other| most[other])
            .fold(0.0, f32::max);
        let unit = if is_float(types[channel]) { 1.0 } else { BYTE };
        let may_be_a_share = is_float(types[channel]) || channel == ALPHA;
        let full = match most * unit {
            ..=BRIGHTEST_SHARE if may_be_a_share => 1.0,
            ..BRIGHTEST_BYTE => BYTE,
            _ => u16::MAX.into(),
        };
        BYTE * unit / full
    }
}

fn is_float(scalar: Scalar) -> bool {
    matches!(scalar, Scalar::F32 | Scalar::F64)
}
