//! Places a studio's ground, and the two soft shadows on it.

use armillary_raster::{Draw, GroundPlane, GroundShadow, MAJOR_EVERY, PlacedLight, SoftShadow, Softness};
use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};

use crate::asset::{Alpha, Material};
use crate::hierarchy::GlobalTransform;
use crate::render::context::Context;

// Lengths here are in radii of what stands on the ground.

/// A low light's shadow is no longer than this for each unit of height.
const MOST_SLANT: f64 = 0.9;
/// With no light to follow, a shadow falls as from this direction.
const USUAL_LIGHT: DVec3 = DVec3::new(-0.3, 1.0, 0.3);
/// The grid has at least this many lines in a radius, and fewer than ten times as many.
const LEAST_LINES: f64 = 1.6;

/// From the key light.
const CAST: Softness = Softness {
    width: 5.6,
    softening: 2.6,
    half_height: 3.0,
};
const CAST_DARKNESS: f32 = 0.85;
/// From the sky, straight down.
const CONTACT: Softness = Softness {
    width: 3.6,
    softening: 30.0,
    half_height: 0.6,
};
const CONTACT_DARKNESS: f32 = 1.0;

pub(in crate::render) fn place<'a>(
    context: &Context,
    lights: &[PlacedLight],
    draws: &[Draw],
    [cast, contact]: &'a mut [SoftShadow; 2],
) -> Option<GroundPlane<'a>> {
    let ground = context.look.ground?;
    let subject = context.look.subject?;
    let foot = subject.foot.with_y(ground.height.unwrap_or(subject.foot.y));
    let world_from_level = context.up.world_from_level();
    let pose = DAffine3::from_mat3_translation(world_from_level * subject.radius, world_from_level * foot);
    let scene_from_ground = GlobalTransform::from(pose).centred_on(&context.view.pose);
    let ground_from_scene = scene_from_ground.inverse();

    let is_on = context.request.settings.shadows;
    let casters = || {
        let casting = |draw: &&Draw| is_on && draw.material.casts_shadow && draw.material.alpha != Alpha::Blend;
        draws.iter().filter(casting)
    };
    // From below, a mesh with no underside would not be there at all.
    let two_sided = |material: &Material| {
        let mut material = material.clone();
        material.double_sided = true;
        material
    };
    let solid = two_sided(&Material::default());
    let with_holes = |draw: &Draw| (draw.material.alpha != Alpha::Opaque).then(|| Box::new(two_sided(draw.material)));
    let materials: Vec<Option<Box<Material>>> = casters().map(with_holes).collect();
    let mut all = Vec::new();
    // The sky shines through glass, which would look black if it stood on its own shadow.
    let mut opaque = Vec::new();
    for (draw, own) in casters().zip(&materials) {
        let material = own.as_deref().unwrap_or(&solid);
        all.push(draw.with_material(material));
        if draw.material.blocks_light() {
            opaque.push(draw.with_material(material));
        }
    }

    let light = key_direction(context, lights, &ground_from_scene);
    let slant = (light.xz() / light.y).clamp_length_max(MOST_SLANT);
    let shadows = [
        (cast, CAST, CAST_DARKNESS, slant, all),
        (contact, CONTACT, CONTACT_DARKNESS, DVec2::ZERO, opaque),
    ];
    let simd = context.request.settings.simd;
    let shadows = shadows.map(|(shadow, softness, darkness, slant, casters)| GroundShadow {
        image: shadow.cast(&casters, &ground_from_scene, slant, &softness, simd),
        centre: -slant.as_vec2(),
        width: softness.width as f32,
        darkness: darkness * ground.shadow.clamp(0.0, 1.0),
    });

    let spacing = libm::exp10(libm::log10(subject.radius / LEAST_LINES).floor());
    let from_crossing = foot.xz().rem_euclid(DVec2::splat(f64::from(MAJOR_EVERY) * spacing));
    Some(GroundPlane {
        scene_from_ground,
        color: ground.color,
        grid: ground.grid,
        spacing: (spacing / subject.radius) as f32,
        grid_origin: (-from_crossing / subject.radius).as_vec2(),
        shadows,
    })
}

/// The way to the first light above the ground, of those that cast shadows if any do, or else to a panorama's sun.
fn key_direction(context: &Context, lights: &[PlacedLight], ground_from_scene: &DAffine3) -> DVec3 {
    let towards = |PlacedLight { light, pose }: &PlacedLight| {
        let source = light.kind.source(pose);
        ground_from_scene.transform_vector3(source.truncate()) + ground_from_scene.translation * source.w
    };
    let casting = lights.iter().filter(|placed| placed.light.shadows);
    let of_panorama = context
        .look
        .panorama
        .iter()
        .map(|panorama| DMat3::from_rotation_y(panorama.rotation.into()) * panorama.map.brightest.as_dvec3());
    let mut directions = casting.chain(lights).map(towards).chain(of_panorama);
    directions.find(|direction| direction.y > 0.0).unwrap_or(USUAL_LIGHT)
}
