//! Runs the passes of one draw.

use std::borrow::Cow;

use armillary_raster::{Frame, RealLens, ScreenView, blit};
use bevy_ecs::prelude::*;
use glam::DMat4;

use super::cache::{DrawCache, DrawCaches};
use super::context::Context;
use super::passes::observer::Morph;
use super::passes::{
    annotations, channels, ground, insets, lettering, lights, mechanics, meshes, overlays, real_stars, stars,
    step_traces, trails, worlds,
};
use super::pen::Pen;
use super::text::Painter;
use super::{Buffers, Channel, DrawRequest, Look, Overlays, Sketch, tags};
use crate::asset::{Material, Photograph, Shading};
use crate::camera::{View, Viewpoint};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::motion::Clock;

/// Draws a view of an engine's world, as its last tick left it, and returns the view's matrices.
///
/// This is [`Engine::draw_into`](crate::Engine::draw_into) for a system, which can ask for the `&World`.
pub fn draw(world: &World, request: &DrawRequest, mut buffers: Buffers) -> Result<View> {
    request.check()?;
    buffers.check(request.drawn_part().size)?;
    let view = view_for(world, request)?;
    draw_view(world, &view, request, buffers)?;
    Ok(view)
}

/// The camera and the matrices that a request comes to.
pub(crate) fn view_for(world: &World, request: &DrawRequest) -> Result<View> {
    ensure!(
        world.contains_resource::<DrawCaches>(),
        "only the world of an `Engine` can be drawn"
    );
    if request.viewpoint == Viewpoint::Automatic {
        return Ok(world.resource::<View>().resized(request.size));
    }
    View::from_viewpoint(world, request.viewpoint, request.size)
        .ok_or_else(|| Error::new("the entity to draw from has no `Camera`, or is gone"))
}

/// [`draw_view`], for a caller that has nobody to return an error to.
pub(super) fn draw_or_warn(world: &World, view: &View, request: &DrawRequest, buffers: Buffers) {
    if let Err(problem) = draw_view(world, view, request, buffers) {
        world.resource::<DrawCaches>().warn(problem);
    }
}

/// Draws a request that has been checked, into buffers of the right size. It fails only for want of memory.
pub(crate) fn draw_view(world: &World, view: &View, request: &DrawRequest, mut buffers: Buffers) -> Result<()> {
    let (look, photograph) = look_for(world.resource(), request);
    let context = Context::new(world, view, request, &look);
    // Text, photographs and painted channels need RGBA. Colours without alpha are then cut from a picture that has it.
    let rgb = buffers
        .rgb
        .take_if(|_| photograph.is_some() || !rasterizer_finishes_the_picture(&context));
    let mut buffers = buffers.reborrow();
    let mut own_colors = Vec::new();
    if let (Some(rgb), None) = (&rgb, &buffers.color) {
        own_colors.resize(rgb.len(), [0; 4]);
        buffers.color = Some(&mut own_colors);
    }

    let caches = world.resource::<DrawCaches>();
    match caches.lend(|cache| draw_scene(&context, cache, buffers.reborrow())) {
        Some(problem) if problem.kind() == ErrorKind::OutOfMemory => return Err(problem),
        Some(problem) => caches.warn(problem),
        None => {}
    }
    let Some(pixels) = buffers.color else { return Ok(()) };

    if let Some(photograph) = photograph {
        photograph.lay_under(pixels, request.whole_picture().size, request.drawn_part());
    }
    // The cache has been handed back by now, so the insets share this picture's shadow maps.
    if request.hud && request.settings.observer.is_none() {
        insets::draw(&context, pixels, draw_or_warn);
        lettering::write_hud(&context, &mut painter(&context, pixels));
    }
    if let Some(rgb) = rgb {
        blit::to_rgb(pixels, rgb);
    }
    Ok(())
}

/// The look to draw with, and the photograph to lay under what that leaves transparent.
fn look_for<'a>(look: &'a Look, request: &DrawRequest) -> (Cow<'a, Look>, Option<&'a Photograph>) {
    let shows_the_scene = request.settings.channel == Channel::Color && request.settings.observer.is_none();
    let photograph = look
        .photograph
        .as_ref()
        .filter(|_| shows_the_scene && request.background.is_none());
    let Some(background) = request
        .background
        .or(photograph.map(|_| look.background.with_alpha(0.0)))
    else {
        return (Cow::Borrowed(look), None);
    };
    let mut plain = Look {
        background,
        ..look.clone()
    };
    plain.hide_backdrop();
    (Cow::Owned(plain), photograph)
}

fn rasterizer_finishes_the_picture(context: &Context) -> bool {
    let DrawRequest {
        settings, hud, sketch, ..
    } = context.request;
    let may_have_text = *hud
        || *sketch
        || settings.annotations
        || settings.observer.is_some()
        || context.overlays() != Overlays::default();
    settings.channel == Channel::Color && !may_have_text
}

/// Returns what it had to work around, if anything.
fn draw_scene(context: &Context, cache: &mut DrawCache, mut buffers: Buffers) -> Option<Error> {
    let Context {
        view, look, request, ..
    } = *context;
    let settings = &request.settings;
    let has_color = buffers.images().color;
    let is_lit = has_color && settings.channel == Channel::Color;

    let mut pen = Pen::new(settings.pixel_scale);
    let worlds = worlds::gather(context);
    if is_lit {
        stars::scatter(context, &mut cache.stars, &mut pen);
        real_stars::add(context, worlds.skylight, &mut pen);
    }
    let blank = Material::new(Shading::Unlit, look.background.with_alpha(1.0));
    let mut draws = meshes::gather(context, &blank, is_lit.then_some(&mut pen));
    draws.extend(worlds.underfoot.iter().filter_map(|ground| ground.draw()));
    if has_color {
        mark_up(context, &mut pen);
    }

    let morph = settings
        .observer
        .map(|observer| Morph::new(&observer, view, context.up, &draws));
    let clip_from_view = morph.as_ref().map_or(view.clip_from_view, |morph| morph.clip_from_view);
    let mut screen = screen_view(view, clip_from_view);
    screen.simd = settings.simd;
    if is_lit {
        screen.samples = settings.samples;
    }
    let mut frame = Frame::new(screen, &draws);
    frame.time = context.world.resource::<Clock>().seconds;
    frame.world_origin = view.pose.translation();
    frame.sector = Some(request.drawn_part());
    frame.lens = real_lens(view).filter(|_| morph.is_none());

    let effects = look.post_effects();
    let lamps;
    if is_lit {
        let lights = lights::gather(context);
        lamps = lights::lamps(context, &lights, &frame, &mut cache.shadows);
        lights::apply_look(context, &mut frame);
        frame.lighting.lamps = &lamps;
        frame.lighting.occluders = &worlds.occluders;
        // None of these has a place in a diagram.
        frame.backdrop.shows_sky = morph.is_none();
        if morph.is_none() {
            frame.backdrop.halos = &worlds.halos;
            frame.backdrop.ground = ground::place(context, &lights, &draws, &mut cache.ground_shadows);
            frame.lighting.ssao = lights::ssao(look);
            frame.effects = &effects;
        }
    }

    let cut_meshes;
    let mut cut_draws;
    if let Some(morph) = &morph {
        morph.annotate(&mut pen);
        cut_meshes = morph.cut(&draws);
        cut_draws = draws.clone();
        for (draw, cut) in cut_draws.iter_mut().zip(&cut_meshes) {
            draw.mesh = cut.as_ref().unwrap_or(draw.mesh);
        }
        frame.draws = &cut_draws;
    }
    frame.strokes = if is_lit { &pen.strokes } else { &[] };
    frame.clouds = &pen.clouds;
    if has_color && !is_lit {
        channels::draw(settings.channel, &mut cache.renderer, &frame, buffers.reborrow());
    } else {
        cache.renderer.draw_checked(&frame, buffers.reborrow());
    }

    if let Some(pixels) = buffers.color {
        let screen_from_scene = view.viewport.matrix() * clip_from_view * DMat4::from(screen.view_from_scene);
        let mut painter = painter(context, pixels);
        let screen = match context.lens() {
            Some(lens) => tags::Screen::Lens(lens, screen.view_from_scene),
            None => tags::Screen::Matrix(screen_from_scene),
        };
        // Only the main picture follows on from an earlier one.
        let is_main = request.viewpoint == Viewpoint::Automatic && morph.is_none();
        let memory = context.world.get_resource().filter(|_| is_main);
        tags::write(&mut painter, &pen.tags, frame.draws, &screen, memory);
        lettering::write_title(context, morph.as_ref(), &mut painter);
    }
    cache.shadows.problem().filter(|_| is_lit).cloned()
}

/// Adds the lines and labels that explain the scene.
fn mark_up(context: &Context, pen: &mut Pen) {
    if context.request.settings.annotations {
        annotations::add(context, pen);
        step_traces::add(context, pen);
        trails::add(context, pen);
    }
    overlays::add(context, pen);
    mechanics::add(context, pen);
    if context.request.sketch {
        let sketch = context.world.resource::<Sketch>();
        sketch.draw(&context.view.pose, context.request.hud, pen);
    }
}

fn painter<'a>(context: &Context, pixels: &'a mut [[u8; 4]]) -> Painter<'a> {
    let sector = context.request.drawn_part();
    Painter {
        pixels,
        width: sector.size[0] as usize,
        origin: sector.origin.map(i64::from),
        picture: context.view.viewport.size.as_vec2(),
        scale: context.request.settings.pixel_scale,
    }
}

/// A view as the rasterizer takes it, with one sample in each pixel.
pub(crate) fn screen_view(view: &View, clip_from_view: DMat4) -> ScreenView {
    ScreenView::new(
        view.viewport.size.as_uvec2().into(),
        view.view_from_scene(),
        clip_from_view,
    )
}

/// Its lens, if that bends straight lines.
pub(crate) fn real_lens(view: &View) -> Option<RealLens> {
    Some(RealLens {
        calibration: view.lens()?.plain(),
        near: view.camera.near,
        far: view.camera.far,
    })
}
