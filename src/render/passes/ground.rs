//! Places a studio's ground, and draws the soft shadows on it.
//!
//! Each shadow starts as a depth image from under the ground, along the light, which gives the height of the lowest
//! thing over each point. The higher that is, the more its shadow is blurred, so a shadow is sharp only at the feet.

use armillary_core::asset::FloatImage;
use armillary_raster::{Draw, GroundPlane, GroundShadow, MAJOR_EVERY, PlacedLight, ScreenView, ShadowMap};
use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};

use crate::asset::{Alpha, Material};
use crate::geometry::parallel;
use crate::hierarchy::GlobalTransform;
use crate::render::context::Context;

// Lengths here are in radii of what stands on the ground.

/// The side of each depth image, in texels.
const SIDE: usize = 512;
/// Those images see from this far under the ground to this far above it.
const DEEPEST: f64 = 0.5;
const HIGHEST: f64 = 4.0;
/// A shadow is the sum of this many, each twice as blurred as the one before.
const LEVELS: usize = 5;
/// A low light's shadow is no longer than this for each unit of height.
const MOST_SLANT: f64 = 0.9;
/// With no light to follow, a shadow falls as from this direction.
const USUAL_LIGHT: DVec3 = DVec3::new(-0.3, 1.0, 0.3);
/// The grid has at least this many lines in a radius, and fewer than ten times as many.
const LEAST_LINES: f64 = 1.6;

/// One of the two shadows.
struct Kind {
    width: f64,
    darkness: f32,
    /// By how many times its blur grows, for each unit of height.
    softening: f32,
    /// It is half as dark under something of this height.
    half_height: f32,
}

/// From the key light.
const CAST: Kind = Kind {
    width: 5.6,
    darkness: 0.85,
    softening: 2.6,
    half_height: 3.0,
};
/// From the sky, straight down.
const CONTACT: Kind = Kind {
    width: 3.6,
    darkness: 1.0,
    softening: 30.0,
    half_height: 0.6,
};

/// A shadow as the last draw left it. The next one keeps it if nothing in it has moved.
#[derive(Default)]
pub(in crate::render) struct SoftShadow {
    heights: ShadowMap,
    image: FloatImage<f32>,
}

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
    let shadows = [(cast, CAST, slant, all), (contact, CONTACT, DVec2::ZERO, opaque)];
    let shadows = shadows.map(|(shadow, kind, slant, casters)| {
        if shadow
            .heights
            .update(&view_from_below(context, &ground_from_scene, &kind, slant), &casters)
        {
            shadow.image = softened(shadow.heights.depths(), &kind);
        }
        GroundShadow {
            image: &shadow.image,
            centre: -slant.as_vec2(),
            width: kind.width as f32,
            darkness: kind.darkness * ground.shadow.clamp(0.0, 1.0),
        }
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

/// A parallel view up through the ground, sheared so that each point falls where its shadow does.
fn view_from_below(context: &Context, ground_from_scene: &DAffine3, kind: &Kind, slant: DVec2) -> ScreenView {
    // The picture is centred on the shadow of a point one unit up. Its y is the ground's -z, and its gaze is up.
    let view_from_ground = DAffine3::from_cols(
        DVec3::X,
        DVec3::new(-slant.x, slant.y, -1.0),
        DVec3::NEG_Y,
        DVec3::new(slant.x, -slant.y, 0.0),
    );
    let half = kind.width / 2.0;
    let projection = parallel::orthographic(-half, half, -half, half, -DEEPEST, HIGHEST);
    let mut view = ScreenView::new([SIDE as u32; 2], view_from_ground * *ground_from_scene, projection);
    view.simd = context.request.settings.simd;
    view
}

/// Shares each texel out between the two levels whose blurs are nearest to what its height calls for.
fn softened(depths: &[f32], kind: &Kind) -> FloatImage<f32> {
    let texels = FloatImage::from_fn(SIDE / 2, SIDE / 2, |x, y| {
        let four = [0, 1, SIDE, SIDE + 1].map(|offset| depths[2 * (y * SIDE + x) + offset]);
        let covered = four.iter().filter(|depth| **depth > 0.0).count();
        if covered == 0 {
            return glam::Vec2::ZERO;
        }
        let depth = four.iter().sum::<f32>() / covered as f32;
        let height = (HIGHEST as f32 - depth * (HIGHEST + DEEPEST) as f32).max(0.0);
        let level = libm::log2f(1.0 + height * kind.softening).min((LEVELS - 1) as f32);
        let darkness = 1.0 / (1.0 + (height / kind.half_height).powi(2));
        glam::Vec2::new(level, darkness * covered as f32 / four.len() as f32)
    });
    let level = |number: usize| {
        let mut image = FloatImage::from_fn(texels.width, texels.height, |x, y| {
            let [level, darkness] = texels.at(x, y).to_array();
            darkness * (1.0 - (level - number as f32).abs()).max(0.0)
        });
        for _ in 0..number {
            image = image.halved();
        }
        image
    };
    FloatImage::blurred_sum((0..LEVELS).map(level).collect())
}
