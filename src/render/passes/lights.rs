//! Lights as the rasterizer takes them.

use armillary_core::light::Light;
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3, dvec3};

use crate::asset::Color;
use crate::geometry::viewing;
use crate::hierarchy::{GlobalTransform, NodeId, select};
use crate::raster::{Lamp, Lighting, PlacedPanorama, ShadowMap, Ssao};
use crate::render::context::Context;
use crate::render::{self, AmbientOcclusion, LightKind, Look};

/// A sky fills in the shade by itself, so under one the rig's fill light has only this share of its strength.
const FILL_UNDER_A_SKY: f32 = 0.4;

/// Ambient occlusion reaches this share of the scene's radius, unless it is told otherwise.
const OCCLUSION_RADIUS: f32 = 0.2;

/// A light and its pose in scene space.
pub(in crate::render) struct PlacedLight {
    pub light: Light,
    pub pose: DAffine3,
}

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

/// `shadow_maps` holds the maps of each light.
pub(in crate::render) fn lighting<'a>(
    context: &Context<'a>,
    lights: &[PlacedLight],
    shadow_maps: &'a [Vec<ShadowMap>],
) -> Lighting<'a> {
    let look = context.look;
    Lighting {
        up: context.up.plain(),
        background: look.background,
        ambient: look.ambient.rgb(),
        environment: look.environment,
        panorama: look.panorama.as_ref().map(|panorama| {
            let mut placed = PlacedPanorama::new(&panorama.map, panorama.rotation, context.up.plain());
            placed.intensity = panorama.intensity;
            placed.visible = panorama.visible;
            placed.blur = panorama.blur;
            placed
        }),
        skybox: look.skybox.as_ref(),
        fog: look.fog,
        exposure: look.exposure,
        tone_map: look.tone_map,
        smooth_cutouts: look.smooth_cutouts,
        anisotropy: look.anisotropy.min(Look::MOST_ANISOTROPY),
        lamps: lights
            .iter()
            .zip(shadow_maps)
            .map(|(light, maps)| lamp(light, maps))
            .collect(),
        ..Lighting::NONE
    }
}

/// `None` if it is off, or would do nothing.
pub(in crate::render) fn ssao(look: &Look) -> Option<Ssao> {
    let AmbientOcclusion { radius, strength } = look.ambient_occlusion?;
    let radius = radius.or(look.subject.map(|subject| subject.radius as f32 * OCCLUSION_RADIUS))?;
    (radius > 0.0 && strength > 0.0).then_some(Ssao { radius, strength })
}

fn lamp<'a>(PlacedLight { light, pose }: &PlacedLight, shadows: &'a [ShadowMap]) -> Lamp<'a> {
    Lamp {
        emitter: light.emitter(pose),
        color: light.color.rgb() * light.intensity,
        shadows,
        radius: light.radius,
    }
}
