//! Shows depths, normals or ids in place of the colours.

use armillary_raster::{Buffers, Frame, Images, Output, OutputImages, Renderer, false_color};

use crate::render::Channel;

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
    match channel {
        Channel::Depth => false_color::paint_depths(&readings, pixels),
        Channel::Normals => false_color::paint_normals(&readings, pixels),
        Channel::Ids | Channel::Color => false_color::paint_ids(&readings, pixels),
    }
}
