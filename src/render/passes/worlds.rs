//! Finds the globes and the rings of a scene's bodies: what shades other worlds, and what has an atmosphere or a glow.

use armillary_raster::{Ball, Halo, HaloKind, Occluder, OccluderShape, RING_SAMPLES};
use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3, Vec2, Vec3};

use crate::asset::Alpha;
use crate::hierarchy::{Children, GlobalTransform, NodeId, in_order};
use crate::render::context::Context;
use crate::render::{Body, Hidden, Part, Visual};

/// A mesh is a body's globe if it is centred on that, and reaches its radius along each axis to within this share.
const GLOBE_TOLERANCE: f64 = 0.2;
/// A mesh is flat if its thickness is below this share of its width.
const FLAT: f64 = 1e-6;
/// A world that is narrower than this many pixels shows no atmosphere.
const LEAST_PIXELS: f64 = 3.0;
/// However far away a sun is, it glows as if its radius were this share of the picture's height.
const LEAST_GLOW: f64 = 0.014;

#[derive(Default)]
pub(in crate::render) struct Worlds {
    pub occluders: Vec<Occluder>,
    pub halos: Vec<Halo>,
}

/// A mesh under a body, in scene space.
struct Piece<'a> {
    part: &'a Part,
    scene_from_model: DAffine3,
    id: u32,
}

pub(in crate::render) fn gather(context: &Context) -> Worlds {
    let mut worlds = Worlds::default();
    let width = 1.0 / context.view.pixels_per_unit(DVec3::X);
    let pixel = if context.view.camera.is_perspective() {
        [width, 0.0]
    } else {
        [0.0, width]
    };
    for entity in in_order::<Body>(context.world) {
        let Some((body, pose)) = context
            .world
            .get::<Body>(entity)
            .zip(context.world.get::<GlobalTransform>(entity))
        else {
            continue;
        };
        let centre = pose.centred_on(&context.view.pose).translation;
        let mut pieces = pieces_of(context, entity);
        pieces.retain(|piece| piece.centre().distance(centre) <= body.radius * GLOBE_TOLERANCE);
        let Some(globe) = pieces.iter().find_map(|piece| piece.as_globe(body.radius)) else {
            continue;
        };

        let rings: Vec<(Ball, OccluderShape)> = pieces.iter().filter_map(|piece| piece.as_ring(body.radius)).collect();

        // In a scene that is not to scale, an eclipse of one world by another would be made up.
        let own_reach = rings.iter().map(|(ring, _)| ring.radius).fold(0.0, f64::max);
        let reach = if body.true_radius.is_some() {
            own_reach
        } else {
            f64::INFINITY
        };
        let umbra = body.atmosphere.map_or(Vec3::ZERO, |atmosphere| atmosphere.umbra.rgb());
        for (ball, shape) in [(globe, OccluderShape::Globe { umbra })].into_iter().chain(rings) {
            worlds.occluders.push(Occluder {
                ball,
                shape,
                reach,
                pixel,
            });
        }
        add_halos(context, body, globe, &mut worlds.halos);
    }
    // They are laid over one another from back to front.
    let distance = |halo: &Halo| halo.ball.centre().length();
    worlds
        .halos
        .sort_by(|one, other| distance(other).total_cmp(&distance(one)));
    worlds
}

fn add_halos(context: &Context, body: &Body, ball: Ball, halos: &mut Vec<Halo>) {
    let radius_in_pixels = body.radius * context.view.pixels_per_unit(ball.centre());
    if let Some(color) = body.glow {
        let spread = (LEAST_GLOW * context.view.viewport.size.y / radius_in_pixels).max(1.0) as f32;
        let color = color.rgb() * color.alpha();
        let kind = HaloKind::Glow { color, spread };
        halos.push(Halo { ball, kind });
    }
    if let Some(atmosphere) = body.atmosphere.filter(|_| 2.0 * radius_in_pixels >= LEAST_PIXELS) {
        let kind = HaloKind::Atmosphere {
            height: (atmosphere.height / body.radius) as f32,
            optical_depth: atmosphere.color.rgb() * atmosphere.density,
            immersion: 0.0,
        };
        halos.push(Halo { ball, kind });
    }
}

/// What shows at and under a body, but not under another.
fn pieces_of<'a>(context: &Context<'a>, body: Entity) -> Vec<Piece<'a>> {
    let world = context.world;
    let mut pieces = Vec::new();
    let mut pending = vec![body];
    while let Some(entity) = pending.pop() {
        let children = world
            .get::<Children>(entity)
            .into_iter()
            .flat_map(|children| &children[..]);
        pending.extend(children.filter(|child| world.get::<Body>(**child).is_none()));
        let Some((visual, pose)) = world.get::<Visual>(entity).zip(world.get::<GlobalTransform>(entity)) else {
            continue;
        };
        if context.hidden.contains(entity) || world.get::<Hidden>(entity).is_some() {
            continue;
        }
        pieces.extend(visual.parts().iter().map(|part| Piece {
            part,
            scene_from_model: part.placed_in(pose.centred_on(&context.view.pose)),
            id: NodeId::in_images(world.get(entity), entity),
        }));
    }
    pieces
}

impl Piece<'_> {
    fn centre(&self) -> DVec3 {
        self.scene_from_model.transform_point3(self.part.mesh.bounds().centre())
    }

    /// The ellipsoid with these half axes in the mesh's own space.
    fn ball(&self, half_axes: DVec3) -> Ball {
        let middle = self.part.mesh.bounds().centre();
        let model_from_unit = DAffine3::from_translation(middle) * DAffine3::from_scale(half_axes);
        Ball::new(self.scene_from_model * model_from_unit, self.id)
    }

    fn as_globe(&self, radius: f64) -> Option<Ball> {
        let ball = self.ball(self.part.mesh.bounds().size() / 2.0);
        let fits =
            |axis: usize| (ball.scene_from_unit.matrix3.col(axis).length() / radius - 1.0).abs() <= GLOBE_TOLERANCE;
        (0..3).all(fits).then_some(ball)
    }

    /// A ring is taken to be the same all the way round.
    fn as_ring(&self, globe_radius: f64) -> Option<(Ball, OccluderShape)> {
        let Part { mesh, material, .. } = self.part;
        let size = mesh.bounds().size();
        let data = mesh.data();
        if size.y > FLAT * size.x || !material.casts_shadow {
            return None;
        }
        let radius_of = |vertex: usize| data.positions[vertex].as_dvec3().distance(mesh.bounds().centre());
        let by_radius = |one: &usize, other: &usize| radius_of(*one).total_cmp(&radius_of(*other));
        let innermost = (0..data.positions.len()).min_by(by_radius)?;
        let outermost = (0..data.positions.len()).max_by(by_radius)?;
        let ball = self.ball(DVec3::splat(radius_of(outermost)));
        let inner = radius_of(innermost) / radius_of(outermost);
        if !(ball.radius > globe_radius && inner < 1.0) {
            return None;
        }

        let [from, to] = [innermost, outermost].map(|vertex| data.uvs.get(vertex).copied().unwrap_or(Vec2::ZERO));
        let opacity = |sample: usize| {
            let uv = from.lerp(to, (sample as f32 + 0.5) / RING_SAMPLES as f32);
            let alpha = material.color.alpha() * material.texture.as_ref().map_or(1.0, |map| map.alpha_at(uv));
            match material.alpha {
                Alpha::Mask(cutoff) => f32::from(alpha >= cutoff),
                Alpha::Blend => alpha.clamp(0.0, 1.0),
                _ => 1.0,
            }
        };
        Some((ball, OccluderShape::ring(inner as f32, opacity)))
    }
}
