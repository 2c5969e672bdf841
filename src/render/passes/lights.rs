//! Lights as the rasterizer takes them.

use armillary_core::light::Light;
use armillary_raster::{Frame, Lamp, PlacedLight, Shadows, Ssao};
use bevy_ecs::prelude::*;
use glam::{DVec3, dvec3};

use super::annotations::{Sphere, spheres};
use crate::asset::Color;
use crate::geometry::{Bounds, Ray, viewing};
use crate::hierarchy::{GlobalTransform, NodeId, select};
use crate::render::context::Context;
use crate::render::{self, AmbientOcclusion, LightKind, Look};

/// A world this many times wider than the casters is too large for their map. It shades all of them or none.
const ECLIPSING: f64 = 100.0;
/// A sky fills in the shade by itself, so under one the rig's fill light has only this share of its strength.
const FILL_UNDER_A_SKY: f32 = 0.4;

/// Ambient occlusion reaches this share of the scene's radius, unless it is told otherwise.
const OCCLUSION_RADIUS: f32 = 0.2;

/// The scene's lights, or a rig if it has none and no panorama. Hiding every light leaves the scene dark, and brings no rig.
pub(in crate::render) fn gather(context: &Context) -> Vec<PlacedLight> {
    let mut lights = select::<(Entity, &render::Light, &GlobalTransform)>(context.world);
    // A new entity may take the place of one that is gone, and the order in which light is added up shows in its last bit.
    lights.sort_by_key(|(entity, ..)| NodeId::in_images(context.world.get(*entity), *entity));
    if lights.is_empty() && context.look.panorama.is_none() {
        return rig(context);
    }
    let shown = lights
        .into_iter()
        .filter(|(entity, ..)| !context.hidden.contains(*entity));
    shown
        .map(|(_, light, pose)| PlacedLight {
            light: light.plain(),
            pose: pose.centred_on(&context.view.pose),
        })
        .collect()
}

/// A photographer's three lights, which turn with the camera's heading.
fn rig(context: &Context) -> Vec<PlacedLight> {
    let Context { view, look, up, .. } = *context;
    let right = up.flattened(view.pose.affine().matrix3.x_axis).normalize_or(DVec3::X);
    let up = up.axis();
    let shining_from = |direction: DVec3, color, intensity| {
        let towards = right * direction.x + up * direction.y + right.cross(up) * direction.z;
        let pose = viewing::look_along(DVec3::ZERO, -towards, up).unwrap_or_default();
        PlacedLight {
            light: Light::new(LightKind::Directional, color, intensity),
            pose,
        }
    };
    let fill_share = if look.environment.is_some() {
        FILL_UNDER_A_SKY
    } else {
        1.0
    };
    let mut key = shining_from(dvec3(-0.55, 0.8, 0.7), Color::linear(1.0, 0.97, 0.92), 0.75);
    let fill = shining_from(dvec3(0.9, 0.1, 0.45), Color::linear(0.8, 0.88, 1.0), 0.3 * fill_share);
    let rim = shining_from(dvec3(0.3, 0.5, -0.9), Color::WHITE, 0.3);
    key.light.shadows = look.rig_shadows;
    vec![key, fill, rim]
}

/// Brings the shadow maps up to date.
pub(in crate::render) fn lamps<'a>(
    context: &Context,
    lights: &[PlacedLight],
    frame: &Frame,
    shadows: &'a mut Shadows,
) -> Vec<Lamp<'a>> {
    let mut lights = lights.to_vec();
    for placed in &mut lights {
        placed.light.shadows &= context.request.settings.shadows;
    }
    let gaze = -context.view.pose.rigid().affine().matrix3.z_axis;
    let worlds = spheres(context);
    let mut view = frame.view;
    if let Some(host) = context.request.host_size {
        view.size = [host.width, host.height];
    }
    shadows.cast_among_worlds(&lights, frame.draws, (&view, gaze), &|casters, lamp| {
        is_eclipsed(&worlds, casters, lamp)
    })
}

/// Whether a world stands between the casters and the lamp.
fn is_eclipsed(worlds: &[Sphere], casters: &Bounds, lamp: DVec3) -> bool {
    let to_lamp = Ray {
        origin: casters.centre(),
        direction: lamp - casters.centre(),
    };
    worlds.iter().any(|world| {
        let is_large = world.radius > ECLIPSING * casters.radius();
        let holds_the_lamp = world.centre.distance(lamp) <= world.radius;
        is_large && !holds_the_lamp && world.blocks(&to_lamp)
    })
}

/// Gives a frame all that its look says.
pub(in crate::render) fn apply_look<'a>(context: &Context<'a>, frame: &mut Frame<'a>) {
    let look = context.look;
    frame.lighting.up = context.up.plain();
    frame.lighting.ambient = look.ambient.rgb();
    frame.lighting.environment = look.environment;
    frame.lighting.panorama = look.panorama.as_ref().map(|panorama| panorama.placed(context.up));
    frame.lighting.fog = look.fog;
    frame.backdrop.color = look.background;
    frame.backdrop.skybox = look.skybox.as_ref();
    frame.exposure.factor = look.exposure;
    frame.exposure.tone_map = look.tone_map;
    frame.sampling.smooth_cutouts = look.smooth_cutouts;
    frame.sampling.anisotropy = look.anisotropy.min(Look::MOST_ANISOTROPY);
}

/// `None` if it is off, or would do nothing.
pub(in crate::render) fn ssao(look: &Look) -> Option<Ssao> {
    let AmbientOcclusion { radius, strength } = look.ambient_occlusion?;
    let radius = radius.or(look.subject.map(|subject| subject.radius as f32 * OCCLUSION_RADIUS))?;
    (radius > 0.0 && strength > 0.0).then_some(Ssao { radius, strength })
}
