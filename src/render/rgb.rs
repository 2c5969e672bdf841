//! Colours without alpha. Tiles write them directly where they can, and else they are cut from a picture that has it.

use super::context::Context;
use super::draw::draw_view;
use super::{Buffers, Channel, Overlays};

/// Whether nothing is done to the colours once the rasterizer has written them. Text, blur and lenses need RGBA.
pub(super) fn tiles_finish_the_picture(context: &Context) -> bool {
    let Context { look, request, .. } = *context;
    let settings = &request.settings;
    let is_repainted =
        settings.channel != Channel::Color || look.focus.is_some() || look.bloom.is_some() || context.lens().is_some();
    let may_have_text = request.hud
        || settings.annotations
        || settings.observer.is_some()
        || context.overlays() != Overlays::default()
        || request.sketch;
    !is_repainted && !may_have_text
}

pub(super) fn draw_by_way_of_rgba(context: &Context, mut buffers: Buffers) {
    let rgb = buffers.rgb.take().unwrap_or_default();
    let mut buffers = buffers.reborrow();
    let mut own = Vec::new();
    if buffers.color.is_none() {
        own.resize(rgb.len(), [0; 4]);
        buffers.color = Some(&mut own);
    }
    draw_view(context.world, context.view, context.request, buffers.reborrow());
    for (target, [red, green, blue, _]) in rgb.iter_mut().zip(buffers.color.unwrap_or_default()) {
        *target = [*red, *green, *blue];
    }
}
