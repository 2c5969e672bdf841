//! Runs the passes of one draw.

use armillary_raster as raster;
use armillary_raster::{Frame, ScreenView};
use bevy_ecs::prelude::*;
use glam::DMat4;

use super::cache::{DrawCache, DrawCaches};
use super::context::Context;
use super::hiding::HiddenSet;
use super::passes::observer::Morph;
use super::passes::{
    annotations, bloom, channels, focus, ground, insets, lettering, lights, mechanics, meshes, overlays, real_stars,
    stars, trails, worlds,
};
use super::pen::Pen;
use super::text::Painter;
use super::{Buffers, Channel, DrawRequest, Sector, Sketch, rgb, tags};
use crate::asset::{Material, Shading};
use crate::camera::{View, Viewpoint};
use crate::error::{Error, Result, ensure};
use crate::geometry::Calibration;

/// Draws a view of an engine's world, as its last tick left it, and returns the view's matrices.
///
/// This is [`Engine::draw_into`](crate::Engine::draw_into) for a system, which can ask for the `&World`.
pub fn draw(world: &World, request: &DrawRequest, mut buffers: Buffers) -> Result<View> {
    request.check()?;
    buffers.check(request.drawn_part().size)?;
    let view = view_for(world, request)?;
    draw_view(world, &view, request, buffers);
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

/// Draws a request that has been checked, into buffers of the right size.
pub(super) fn draw_view(world: &World, view: &View, request: &DrawRequest, mut buffers: Buffers) {
    let context = Context {
        world,
        view,
        request,
        look: world.resource(),
        up: *world.resource(),
        hidden: HiddenSet::of(world),
    };
    if buffers.rgb.is_some() && !rgb::tiles_finish_the_picture(&context) {
        return rgb::draw_by_way_of_rgba(&context, buffers);
    }
    world
        .resource::<DrawCaches>()
        .lend(|cache| draw_scene(&context, cache, buffers.reborrow()));

    // The cache has been handed back by now, so the insets share this picture's shadow maps.
    let has_hud = request.hud && request.settings.observer.is_none();
    if has_hud && let Some(pixels) = buffers.color {
        insets::draw(&context, pixels);
        lettering::write_hud(&context, &mut painter(&context, pixels));
    }
}

fn draw_scene(context: &Context, cache: &mut DrawCache, buffers: Buffers) {
    let Context {
        view, look, request, ..
    } = *context;
    let settings = &request.settings;
    let has_color = buffers.images().color;
    let is_lit = has_color && settings.channel == Channel::Color;

    let mut pen = Pen::new(settings.pixel_scale);
    if is_lit {
        stars::scatter(context, &mut cache.stars, &mut pen);
        real_stars::add(context, &mut pen);
    }
    let blank = Material::new(Shading::Unlit, look.background.with_alpha(1.0));
    let draws = meshes::gather(context, &blank, is_lit.then_some(&mut pen));
    if has_color {
        mark_up(context, &mut pen);
    }

    let morph = settings
        .observer
        .map(|observer| Morph::new(&observer, view, context.up, &draws));
    let clip_from_view = morph.as_ref().map_or(view.clip_from_view, |morph| morph.clip_from_view);
    let mut whole = screen_view(view, clip_from_view);
    whole.simd = settings.simd;
    if is_lit {
        whole.samples = settings.samples;
    }
    let Sector { origin, size } = request.drawn_part();
    let screen = whole.sector(origin, size);
    let mut frame = Frame::new(screen, &draws);
    frame.whole = whole;

    let lamps;
    let worlds;
    if is_lit {
        let lights = lights::gather(context);
        lamps = lights::lamps(context, &lights, &frame, &mut cache.shadows);
        worlds = worlds::gather(context);
        lights::apply_look(context, &mut frame);
        frame.lighting.lamps = &lamps;
        frame.lighting.occluders = &worlds.occluders;
        // None of these has a place in a diagram.
        frame.backdrop.shows_sky = morph.is_none();
        if morph.is_none() {
            frame.backdrop.halos = &worlds.halos;
            frame.backdrop.ground = ground::place(context, &lights, &draws, &mut cache.ground_shadows);
            frame.lighting.ssao = lights::ssao(look);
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
    if let Some(pixels) = rasterize(context, &frame, buffers) {
        let screen_from_scene = view.viewport.matrix() * clip_from_view * DMat4::from(screen.view_from_scene);
        let mut painter = painter(context, pixels);
        let screen = match context.lens() {
            Some(lens) => tags::Screen::Lens(lens, screen.view_from_scene),
            None => tags::Screen::Matrix(screen_from_scene),
        };
        tags::write(&mut painter, &pen.tags, frame.draws, &screen);
        lettering::write_title(context, morph.as_ref(), &mut painter);
    }
}

/// Adds the lines and labels that explain the scene.
fn mark_up(context: &Context, pen: &mut Pen) {
    if context.request.settings.annotations {
        annotations::add(context, pen);
        trails::add(context, pen);
    }
    overlays::add(context, pen);
    mechanics::add(context, pen);
    if context.request.sketch {
        context.world.resource::<Sketch>().draw(&context.view.pose, pen);
    }
}

/// Fills the buffers, and then blurs or repaints the colour image if that is asked for. Returns that image.
fn rasterize<'a>(context: &Context, frame: &Frame, buffers: Buffers<'a>) -> Option<&'a mut [[u8; 4]]> {
    let Buffers {
        color,
        rgb,
        mut depths,
        mut ids,
        mut normals,
        ..
    } = buffers;
    let draw = |buffers: Buffers| draw_frame(context, frame, context.lens(), context.request.drawn_part(), buffers);
    let Some(pixels) = color else {
        draw({
            let mut buffers = Buffers::default();
            buffers.color = None;
            buffers.rgb = rgb;
            buffers.depths = depths;
            buffers.ids = ids;
            buffers.normals = normals;
            buffers
        });
        return None;
    };
    let settings = &context.request.settings;
    let is_lit = settings.channel == Channel::Color;
    let has_effects = is_lit && settings.observer.is_none();
    let focus = context.look.focus.filter(|_| has_effects);

    // Both effects read sensor images, which the caller may not have asked for.
    let mut own_depths = Vec::new();
    let mut own_ids = Vec::new();
    let mut own_normals = Vec::new();
    let area = pixels.len();
    let needs_depths = focus.is_some() || settings.channel == Channel::Depth;
    let mut buffers = Buffers::default();
    buffers.color = is_lit.then_some(&mut *pixels);
    buffers.rgb = rgb;
    buffers.depths = given_or_own(&mut depths, needs_depths, &mut own_depths, area);
    buffers.ids = given_or_own(&mut ids, focus.is_some() || !is_lit, &mut own_ids, area);
    buffers.normals = given_or_own(
        &mut normals,
        settings.channel == Channel::Normals,
        &mut own_normals,
        area,
    );
    draw(buffers);

    let readings = channels::Readings {
        depths: depths.unwrap_or(&mut own_depths),
        ids: ids.unwrap_or(&mut own_ids),
        normals: normals.unwrap_or(&mut own_normals),
    };
    match focus {
        Some(focus) => focus::blur(&focus, context.request, &readings, pixels),
        None => channels::paint(settings.channel, &readings, pixels),
    }
    if let Some(bloom) = context.look.bloom.filter(|_| has_effects) {
        bloom::add(context, &bloom, frame, pixels);
    }
    Some(pixels)
}

/// Draws a frame as it is, or a sector of a lens's picture of it.
pub(super) fn draw_frame(
    context: &Context,
    frame: &Frame,
    lens: Option<Calibration>,
    sector: Sector,
    buffers: Buffers,
) {
    let Some(calibration) = lens else {
        return raster::draw(frame, buffers);
    };
    let lens = context.world.resource::<DrawCaches>().lens(&calibration, sector);
    let camera = context.view.camera;
    lens.draw(frame, &(camera.near..camera.far), buffers);
}

/// The caller's image if there is one, or else one of our own if it is needed.
fn given_or_own<'a, T: Clone + Default>(
    given: &'a mut Option<&mut [T]>,
    is_needed: bool,
    own: &'a mut Vec<T>,
    area: usize,
) -> Option<&'a mut [T]> {
    if given.is_none() && is_needed {
        own.resize(area, T::default());
        return Some(own);
    }
    given.as_deref_mut()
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
