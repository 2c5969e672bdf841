//! Finds the globes and the rings of a scene's bodies: what shades other worlds, and what has an atmosphere or a glow.

use armillary_raster::{Ball, Halo, Occluder, OccluderShape, RING_SAMPLES};
use glam::{DVec3, Vec2, Vec3};

use super::skylight;
use super::underfoot::Underfoot;
use crate::asset::Alpha;
use crate::hierarchy::in_order;
use crate::render::context::Context;
use crate::render::{Body, Hidden, Part};
use crate::sky::{Piece, pieces_of};

/// A mesh is flat if its thickness is below this share of its width.
const FLAT: f64 = 1e-6;

#[derive(Default)]
pub(in crate::render) struct Worlds {
    pub occluders: Vec<Occluder>,
    pub halos: Vec<Halo>,
    /// How bright the sky is around the eye, from 0 in space to 1 on the Earth by day.
    pub skylight: f32,
    pub underfoot: Option<Underfoot>,
}

pub(in crate::render) fn gather(context: &Context) -> Worlds {
    let mut worlds = Worlds::default();
    let width = 1.0 / context.view.pixels_per_unit(DVec3::X);
    let pixel = if context.view.camera.is_perspective() {
        [width, 0.0]
    } else {
        [0.0, width]
    };
    let mut globes = Vec::new();
    for entity in in_order::<Body>(context.world) {
        let Some(body) = context.world.get::<Body>(entity) else {
            continue;
        };
        let mut pieces = pieces_of(context.world, entity, &context.view.pose);
        pieces
            .retain(|piece| !context.hidden.contains(piece.node) && context.world.get::<Hidden>(piece.node).is_none());
        let Some((piece, globe)) = pieces
            .iter()
            .find_map(|piece| Some((piece, piece.as_globe(body.radius)?)))
        else {
            continue;
        };
        globes.push((body, globe));
        if worlds.underfoot.is_none() {
            worlds.underfoot = Underfoot::on(&globe, &piece.part.material, context.world.get(entity));
        }

        let rings: Vec<(Ball, OccluderShape)> = pieces.iter().filter_map(|piece| as_ring(piece, body.radius)).collect();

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
    }
    worlds.skylight = skylight::add_halos(context, &globes, &mut worlds.halos);
    worlds.underfoot = worlds.underfoot.map(|ground| ground.lit_by_the_sky(worlds.skylight));
    worlds
}

/// A ring is taken to be the same all the way round.
fn as_ring(piece: &Piece, globe_radius: f64) -> Option<(Ball, OccluderShape)> {
    let Part { mesh, material, .. } = piece.part;
    let size = mesh.bounds().size();
    let data = mesh.data();
    if size.y > FLAT * size.x || !material.casts_shadow {
        return None;
    }
    let radius_of = |vertex: usize| data.positions[vertex].as_dvec3().distance(mesh.bounds().centre());
    let by_radius = |one: &usize, other: &usize| radius_of(*one).total_cmp(&radius_of(*other));
    let innermost = (0..data.positions.len()).min_by(by_radius)?;
    let outermost = (0..data.positions.len()).max_by(by_radius)?;
    let ball = piece.ball(DVec3::splat(radius_of(outermost)));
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
