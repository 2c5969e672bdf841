//! Paints depths, normals or ids as colours, for a person to look at.

use armillary_raster::{Buffers, Frame, Images, Output, OutputImages, Renderer};

use crate::render::Channel;

/// Grey falls with the logarithm of distance, from white at the nearest surface to a dark grey at the furthest. It is
/// near to linear over this share of their range.
const LINEAR_SHARE: f32 = 20.0;
const LEVELS_IN_AN_E_FOLD: f32 = 72.0;
/// 2³² over the golden ratio, which takes neighbouring numbers far apart: Fibonacci hashing.
const GOLDEN_MULTIPLIER: u32 = 0x9e37_79b9;
/// Set in each channel of an id's colour, so that none is as dark as the background.
const LEAST_ID_LEVEL: u8 = 48;

/// Draws the outputs that are asked for, and paints one of them in place of the colours.
pub(in crate::render) fn draw(channel: Channel, renderer: &mut Renderer, frame: &Frame, mut buffers: Buffers) {
    let pixels = buffers.color.take().unwrap_or_default();
    let shown = match channel {
        Channel::Depth => Images::DEPTHS,
        Channel::Normals => Images::NORMALS,
        Channel::Ids | Channel::Color => Images::IDS,
    };
    let mut readings = OutputImages::default();
    renderer.draw_checked(
        frame,
        readings.prepare(buffers.images() | shown | Images::IDS, pixels.len()),
    );
    for &output in Output::ALL {
        if let Some(image) = buffers.take_output(output) {
            image.copy_from_slice(readings.bits(output));
        }
    }
    paint(channel, &readings, pixels);
}

fn paint(channel: Channel, readings: &OutputImages, pixels: &mut [[u8; 4]]) {
    let seen = || {
        readings
            .depths()
            .iter()
            .zip(readings.ids())
            .filter(|(_, id)| **id != 0)
            .map(|(depth, _)| *depth)
    };
    let nearest = seen().fold(f32::MAX, f32::min);
    let furthest = seen().fold(f32::MIN, f32::max);
    let linear_range = ((furthest - nearest) / LINEAR_SHARE).max(f32::MIN_POSITIVE);
    for (index, (pixel, id)) in pixels.iter_mut().zip(readings.ids()).enumerate() {
        let [red, green, blue] = match channel {
            _ if *id == 0 => [0; 3],
            Channel::Depth => {
                let e_folds = libm::log1pf((readings.depths()[index] - nearest) / linear_range);
                [(255.0 - LEVELS_IN_AN_E_FOLD * e_folds) as u8; 3]
            }
            Channel::Normals => normal_bytes(readings.normals()[index]),
            Channel::Ids | Channel::Color => id_bytes(*id),
        };
        *pixel = [red, green, blue, u8::MAX];
    }
}

fn id_bytes(id: u32) -> [u8; 3] {
    let [red, green, blue, _] = id.wrapping_mul(GOLDEN_MULTIPLIER).to_be_bytes();
    [red, green, blue].map(|level| level | LEAST_ID_LEVEL)
}

/// Takes each component from between -1 and 1 to between 0 and 255.
pub(crate) fn normal_bytes(normal: [f32; 3]) -> [u8; 3] {
    normal.map(|component| (component * 127.5 + 128.0) as u8)
}
