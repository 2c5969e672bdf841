use bevy_ecs::prelude::*;
use glam::{DMat4, DVec3, Vec2, vec2};

use super::gather::{self, Visuals};
use super::lamps::{self, PlacedLight};
use super::observer::Morph;
use super::overlays::Subjects;
use super::shadows::ShadowPlan;
use super::sketch::Pen;
use super::space::{self, Space};
use super::text::Painter;
use super::{Channel, Environment, Framebuffer, Light, Look, RenderSettings, Sector, Sketch};
use crate::asset::{Color, Material, Shading};
use crate::camera::View;
use crate::geometry::viewport::Viewport;
use crate::geometry::volume::DepthRange;
use crate::hierarchy::GlobalTransform;
use crate::limits;
use crate::raster::{self, Draw, Frame, Lighting, ShadowMap};

/// Memory that one frame hands to the next. Nothing in it affects the picture.
#[derive(Default)]
pub(crate) struct Spare {
    shadow_maps: Vec<Vec<ShadowMap>>,
    stars: Vec<(DVec3, Color, f32)>,
}

/// The system that draws the [`Framebuffer`].
pub(crate) fn render(
    (view, look, settings, sketch): (Res<View>, Res<Look>, Res<RenderSettings>, Res<Sketch>),
    (visuals, lights): (Visuals, Query<(&Light, &GlobalTransform)>),
    (space, subjects): (Space, Subjects),
    mut spare: Local<Spare>,
    mut target: ResMut<Framebuffer>,
) {
    let picture = view.viewport.size.as_uvec2().to_array();
    let sector = settings.sector.unwrap_or(Sector { origin: [0; 2], size: picture });
    let sector = Sector { size: sector.size.map(|side| side.clamp(1, limits::IMAGE_SIDE)), ..sector };
    let (overlays, spheres) = (look.overlays.union(settings.overlays), space.spheres(&view));

    let mut pen = Pen { scale: settings.pixel_scale, ..Pen::default() };
    if spare.stars.len() != look.stars as usize {
        spare.stars = space::stars(look.stars);
    }
    for (direction, color, width) in spare.stars.iter().filter(|_| view.camera.is_perspective()) {
        pen.stroke([direction.extend(0.0); 2], *color, *width, false);
    }
    let blank = Material::new(Shading::Unlit, look.background.with_alpha(1.0));
    let draws = gather::draws(&visuals, &view.pose, settings.wireframe, &blank, &mut pen);
    if settings.annotations {
        space.annotate(&view, &spheres, &mut pen);
    }
    subjects.draw(overlays, settings.selected, &view, &mut pen);
    sketch.draw(&view.pose, &mut pen);

    let mut lights: Vec<PlacedLight> =
        lights.iter().map(|(light, pose)| (*light, pose.centred_on(&view.pose))).collect();
    if lights.is_empty() {
        lights = lamps::rig(&view, &look);
    }
    let gaze = -view.pose.rigid().affine().matrix3.z_axis;
    let side = (picture[1] * 5 / 4).next_multiple_of(512).clamp(1024, 4096);
    let plan = ShadowPlan { draws: &draws, bodies: &spheres, gaze, side, simd: settings.simd };
    spare.shadow_maps.resize_with(lights.len(), Vec::new);
    lights.iter().zip(&mut spare.shadow_maps).for_each(|(light, maps)| plan.redraw(light, maps));

    let morph = settings.observer.map(|observer| Morph::new(&observer, &view, &draws));
    morph.iter().for_each(|morph| morph.annotate(&mut pen));
    let clipped: Vec<_> = morph
        .iter()
        .filter(|morph| morph.clips())
        .flat_map(|morph| draws.iter().map(|draw| morph.clipped(draw)))
        .collect();
    let mut draws: Vec<Draw> = draws;
    draws.iter_mut().zip(&clipped).for_each(|(draw, mesh)| draw.mesh = mesh.as_ref().unwrap_or(draw.mesh));
    let clip_from_view = morph.as_ref().map_or(view.clip_from_view, |morph| morph.clip_from_view);

    let frame = Frame {
        view: raster::ScreenView {
            view_from_scene: view.view_from_scene(),
            clip_from_view: crop(&sector, &view.viewport)
                * (DepthRange::REVERSED.conversion_from(DepthRange::OPENGL) * clip_from_view),
            size: sector.size,
            samples: settings.samples,
            simd: settings.simd,
        },
        draws: &draws,
        strokes: &pen.strokes,
        lighting: Lighting {
            background: look.background,
            ambient: look.ambient.rgb(),
            environment: look.environment.map(|sky| Environment { visible: sky.visible && morph.is_none(), ..sky }),
            exposure: look.exposure,
            tone_map: look.tone_map,
            lamps: lights.iter().zip(&spare.shadow_maps).map(|(light, maps)| lamps::lamp(light, maps)).collect(),
        },
    };
    let (target, area) = (&mut *target, sector.size[0] as usize * sector.size[1] as usize);
    let focus = look.focus.filter(|_| morph.is_none());
    let wants_readings = settings.sensors || focus.is_some() || settings.channel != Channel::Color;
    (target.size, target.view) = (sector.size, *view);
    target.pixels.resize(area, [0; 4]);
    target.readings.resize(if wants_readings { area } else { 0 }, Default::default());
    raster::draw(&frame, &mut target.pixels, &mut target.readings);
    match (settings.channel, focus) {
        (Channel::Color, Some(focus)) => focus.apply(picture[1], target),
        (Channel::Color, None) => {}
        (channel, _) => target.show(channel),
    }

    let (width, picture) = (sector.size[0] as usize, view.viewport.size.as_vec2());
    let mut painter = Painter {
        pixels: &mut target.pixels,
        width,
        origin: sector.origin.map(i64::from),
        picture,
        scale: settings.pixel_scale,
    };
    painter.tags(&pen.tags, &(view.viewport.matrix() * clip_from_view * DMat4::from(frame.view.view_from_scene)));
    let perspective = || overlays.vanishing_points.then(|| subjects.perspective_name(settings.selected, &view));
    if let Some(title) = morph.as_ref().map(|morph| morph.title.as_str()).or_else(perspective) {
        painter.plate(Vec2::X, title, Color::WHITE);
    }
    if let Some(caption) = look.caption.as_ref().filter(|_| settings.annotations && morph.is_none()) {
        painter.plate(vec2(0.5, 1.0), caption, Color::WHITE);
    }
}

/// Widens a sector of clip space to fill it, which makes the frustum an off-axis one.
fn crop(sector: &Sector, whole: &Viewport) -> DMat4 {
    let part = Viewport::image(sector.size[0], sector.size[1]);
    if part == *whole {
        return DMat4::IDENTITY;
    }
    let shift = DMat4::from_translation(-DVec3::new(sector.origin[0].into(), sector.origin[1].into(), 0.0));
    part.matrix().inverse() * shift * whole.matrix()
}
