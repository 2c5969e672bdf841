//! The render system: the one caller of `draw` that is a part of the schedule.

use bevy_ecs::prelude::*;

use super::cache::DrawCaches;
use super::draw::draw_or_warn;
use super::{
    Body, Channel, DrawRequest, Framebuffer, Hidden, HiddenSubtree, Images, Inset, Label, Light, Look, RenderSettings,
    Sector, Sketch, Visual,
};
use crate::camera::{Camera, ImageSize, View};
use crate::geometry::Up;
use crate::hierarchy::{GlobalTransform, Name, NodeId, Parent, Transform};
use crate::limits;
use crate::motion::{Moment, Orbit, Rest};

/// While this is above 1, each pixel of the main picture stands for a square of this many a side, and has one sample.
/// The [`View`] keeps its full size, so that systems need not know.
#[derive(Resource, Default)]
pub(crate) struct Coarseness(pub u32);

/// Gives a new world all that drawing reads.
pub(crate) fn prepare_world(world: &mut World) {
    world.init_resource::<Coarseness>();
    world.init_resource::<DrawCaches>();
    world.init_resource::<Framebuffer>();
    world.init_resource::<Look>();
    world.init_resource::<RenderSettings>();
    world.init_resource::<Sketch>();
    world.init_resource::<Up>();
    // A world that is only read cannot register what a query names.
    world.register_bundle::<(
        Transform,
        GlobalTransform,
        Parent,
        Name,
        NodeId,
        Camera,
        Orbit,
        Rest,
        Moment,
    )>();
    world.register_bundle::<(Visual, Light, Label, Body, Inset, Hidden, HiddenSubtree)>();
}

/// The system that draws the main picture into the [`Framebuffer`].
pub(crate) fn render(world: &mut World) {
    let mut view = *world.resource::<View>();
    let mut request = DrawRequest::main(world);
    let full_size = view.viewport.size.as_uvec2();
    request.size = ImageSize {
        width: full_size.x,
        height: full_size.y,
    };
    let Coarseness(coarseness) = *world.resource();
    if coarseness > 1 {
        request.coarsen(coarseness);
        view = view.resized(request.size);
    }
    // A system has nobody to return an error to, so a size beyond the limits gives the corner of the picture.
    let sector = Sector {
        origin: [0; 2],
        size: [request.size.width, request.size.height].map(|side| side.clamp(1, limits::IMAGE_SIDE)),
    };
    request.sector = Some(sector);

    let settings = &request.settings;
    let has_sensors =
        settings.sensors || settings.channel != Channel::Color || world.resource::<Look>().focus.is_some();
    let images = if has_sensors { Images::ALL } else { Images::COLOR };

    // It is taken out, with its memory, so that the world can be read while it is written.
    let mut frame = std::mem::take(&mut *world.resource_mut::<Framebuffer>());
    draw_or_warn(world, &view, &request, frame.prepare(view, sector, images));
    *world.resource_mut::<Framebuffer>() = frame;
}
