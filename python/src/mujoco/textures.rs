//! A model's textures, with the mip levels that llvmpipe would make.

use std::sync::Arc;

use armillary::Result;
use armillary::asset::{Encoding, Texture};
use pyo3::prelude::*;

use super::assets::Lazy;
use super::inputs::Copied;

/// llvmpipe's filter has weights of this many bits.
const WEIGHT_BITS: u32 = 8;

type Pixel = [u8; 4];

#[pyclass(frozen, weakref, module = "armillary._native")]
pub struct TextureAsset(pub Lazy<Arc<Texture>>);

#[pymethods]
impl TextureAsset {
    /// `shape` is its rows, columns and channels. A cube map is one square, or six from top to bottom.
    #[new]
    fn new(bytes: Copied<u8>, shape: [u32; 3], is_cube: bool, is_srgb: bool) -> Self {
        let [height, width, channels] = shape;
        Self(Lazy::new(move || {
            let opaque = |&[red, green, blue]: &[u8; 3]| [red, green, blue, u8::MAX];
            let pixels: Vec<Pixel> = match channels {
                4 => bytes.0.as_chunks().0.to_vec(),
                _ => bytes.0.as_chunks().0.iter().map(opaque).collect(),
            };
            let texture = if is_cube {
                let squares = pixels.chunks((width as usize).pow(2).max(1));
                let faces = squares.map(|square| with_mesas_levels(width, width, square));
                Texture::cube(&faces.collect::<Result<Vec<_>>>()?.iter().collect::<Vec<_>>())
            } else if is_srgb {
                // llvmpipe filters these in floating point, as the engine does.
                Texture::new(width, height, &pixels, Encoding::Srgb)
            } else {
                with_mesas_levels(width, height, &pixels)
            };
            texture.map(Arc::new)
        }))
    }
}

/// llvmpipe rounds halves up, twice for each level. That makes a distant texture up to three levels of 255 brighter.
fn with_mesas_levels(width: u32, height: u32, pixels: &[Pixel]) -> Result<Texture> {
    let mut size = [width as usize, height as usize];
    let mut smaller: Vec<Vec<Pixel>> = Vec::new();
    while size[0] * size[1] > 1 && pixels.len() == width as usize * height as usize {
        let half = size.map(|side| (side / 2).max(1));
        smaller.push(resampled(smaller.last().map_or(pixels, Vec::as_slice), size, half));
        size = half;
    }
    let levels: Vec<&[Pixel]> = [pixels].into_iter().chain(smaller.iter().map(Vec::as_slice)).collect();
    Texture::with_levels(width, height, &levels, Encoding::Linear)
}

/// Reads a picture bilinearly at the centre of each pixel of a smaller one.
fn resampled(pixels: &[Pixel], [width, height]: [usize; 2], [new_width, new_height]: [usize; 2]) -> Vec<Pixel> {
    let columns = neighbours(width, new_width);
    let mut smaller = Vec::with_capacity(new_width * new_height);
    for (rows, lower_weight) in neighbours(height, new_height) {
        let [upper, lower] = rows.map(|row| &pixels[row * width..][..width]);
        smaller.extend(columns.iter().map(|&([left, right], right_weight)| {
            let along = |row: &[Pixel]| mixed(row[left], row[right], right_weight);
            mixed(along(upper), along(lower), lower_weight)
        }));
    }
    smaller
}

/// For each new pixel along a side, the two old ones around it, and the weight of the second.
fn neighbours(count: usize, new_count: usize) -> Vec<([usize; 2], u64)> {
    let one = 1 << WEIGHT_BITS;
    let around = |pixel: usize| {
        let place = ((2 * pixel + 1) * count * one + new_count) / (2 * new_count) - one / 2;
        let first = place / one;
        ([first, (first + 1).min(count - 1)], (place % one) as u64)
    };
    (0..new_count).map(around).collect()
}

/// Each channel gets sixteen bits of one number, so that all four are worked out at once.
fn mixed(first: Pixel, second: Pixel, weight: u64) -> Pixel {
    const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
    const HALVES: u64 = 0x0080_0080_0080_0080;
    const ODD_CHANNELS_SHIFT: u32 = 24;
    let spread = |pixel: Pixel| {
        let bits = u64::from(u32::from_ne_bytes(pixel));
        (bits | bits << ODD_CHANNELS_SHIFT) & LOW_BYTES
    };
    let sum = spread(first) * ((1 << WEIGHT_BITS) - weight) + spread(second) * weight + HALVES;
    let mean = sum >> WEIGHT_BITS & LOW_BYTES;
    ((mean | mean >> ODD_CHANNELS_SHIFT) as u32).to_ne_bytes()
}
