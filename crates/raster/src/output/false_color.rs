//! Paints depths, normals or ids as colours, for a person to look at. Each needs the ids, to find the background.

use crate::frame::outputs::OutputImages;

/// Grey falls with the logarithm of distance, from white at the nearest surface to a dark grey at the furthest. It is
/// near to linear over this share of their range.
const LINEAR_SHARE: f32 = 20.0;
const LEVELS_IN_AN_E_FOLD: f32 = 72.0;
/// 2³² over the golden ratio, which takes neighbouring numbers far apart: Fibonacci hashing.
const GOLDEN_MULTIPLIER: u32 = 0x9e37_79b9;
/// Set in each channel of an id's colour, so that none is as dark as the background.
const LEAST_ID_LEVEL: u8 = 48;

/// Paints the nearest surface white, and the others darker.
pub fn paint_depths(readings: &OutputImages, pixels: &mut [[u8; 4]]) {
    let depths = readings.depths();
    let seen = || {
        let with_ids = depths.iter().zip(readings.ids());
        with_ids.filter(|(_, id)| **id != 0).map(|(depth, _)| *depth)
    };
    let nearest = seen().fold(f32::MAX, f32::min);
    let furthest = seen().fold(f32::MIN, f32::max);
    let linear_range = ((furthest - nearest) / LINEAR_SHARE).max(f32::MIN_POSITIVE);
    paint(pixels, readings.ids(), depths, |depth| {
        let e_folds = libm::log1pf((depth - nearest) / linear_range);
        [(255.0 - LEVELS_IN_AN_E_FOLD * e_folds) as u8; 3]
    });
}

/// Paints each normal's x, y and z as red, green and blue.
pub fn paint_normals(readings: &OutputImages, pixels: &mut [[u8; 4]]) {
    paint(pixels, readings.ids(), readings.normals(), normal_bytes);
}

/// Paints each id in a colour of its own.
pub fn paint_ids(readings: &OutputImages, pixels: &mut [[u8; 4]]) {
    paint(pixels, readings.ids(), readings.ids(), id_bytes);
}

fn paint<T: Copy>(pixels: &mut [[u8; 4]], ids: &[u32], values: &[T], color_of: impl Fn(T) -> [u8; 3]) {
    for ((pixel, id), value) in pixels.iter_mut().zip(ids).zip(values) {
        let [red, green, blue] = if *id == 0 { [0; 3] } else { color_of(*value) };
        *pixel = [red, green, blue, u8::MAX];
    }
}

fn id_bytes(id: u32) -> [u8; 3] {
    let [red, green, blue, _] = id.wrapping_mul(GOLDEN_MULTIPLIER).to_be_bytes();
    [red, green, blue].map(|level| level | LEAST_ID_LEVEL)
}

/// Takes each component from between -1 and 1 to between 0 and 255.
pub fn normal_bytes(normal: [f32; 3]) -> [u8; 3] {
    normal.map(|component| (component * 127.5 + 128.0) as u8)
}
