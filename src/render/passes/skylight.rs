//! The light around worlds as one eye sees it: a sun's glow or its corona, and the air that the eye may be in.

use armillary_raster::{Ball, Halo, HaloKind};
use glam::{DVec3, Vec3};

use crate::render::context::Context;
use crate::render::{Atmosphere, Body};

/// A world that is narrower than this many pixels shows no atmosphere.
const LEAST_PIXELS: f64 = 3.0;
/// However far away a sun is, it glows as if its radius were this share of the picture's height.
const LEAST_GLOW: f64 = 0.014;
/// A world that seems this many times as wide as a sun hides its corona too.
const WIDEST_ECLIPSER: f64 = 3.0;
/// The corona comes out once less than this share of the sun's width is left.
const DIAMOND_RING: f64 = 0.02;
/// Twilight lasts while the sine of the sun's altitude is between these.
const TWILIGHT: [f64; 2] = [-0.25, 0.05];
/// Air of this density makes a sky that hides every star. In totality, this share of its brightness is left.
const OPAQUE_DENSITY: f32 = 0.1;
const SKY_IN_TOTALITY: f64 = 0.025;

type Globe<'a> = (&'a Body, Ball);

/// Adds them from back to front. Returns how bright the sky is, from 0 to 1.
pub(super) fn add_halos(context: &Context, globes: &[Globe], halos: &mut Vec<Halo>) -> f32 {
    let immersion_in = |(body, ball): &Globe| body.atmosphere.map_or(0.0, |air| immersion(&air, body, ball));
    let surrounding = globes.iter().find(|globe| immersion_in(globe) > 0.0);
    let mut skylight = 0.0f32;
    for globe @ &(body, ball) in globes {
        let radius_in_pixels = body.radius * context.view.pixels_per_unit(ball.centre());
        let mut add = |kind| halos.push(Halo { ball, kind });
        if let Some(color) = body.glow {
            let uncovered = uncovered_width(globe, globes);
            // Through air, the glare is white.
            let color = color.rgb().lerp(Vec3::ONE, surrounding.map_or(0.0, immersion_in)) * color.alpha();
            if uncovered > 0.0 {
                add(HaloKind::Glow {
                    color: color * uncovered.sqrt() as f32,
                    spread: (LEAST_GLOW * context.view.viewport.size.y / radius_in_pixels).max(1.0) as f32,
                });
            }
            if uncovered < DIAMOND_RING {
                let strength = (1.0 - uncovered / DIAMOND_RING) as f32;
                add(HaloKind::Corona { strength });
            }
            if let Some(
                ground @ (
                    Body {
                        atmosphere: Some(air), ..
                    },
                    world,
                ),
            ) = surrounding
            {
                let thickness = immersion_in(ground) * (air.density / OPAQUE_DENSITY).min(1.0);
                skylight = skylight.max(thickness * daylight(&ball, world, uncovered));
            }
        }
        if let Some(air) = body.atmosphere.filter(|_| 2.0 * radius_in_pixels >= LEAST_PIXELS) {
            add(HaloKind::Atmosphere {
                height: (air.height / body.radius) as f32,
                optical_depth: air.color.rgb() * air.density,
                immersion: immersion_in(globe),
            });
        }
    }
    let distance = |halo: &Halo| halo.ball.centre().length();
    halos.sort_by(|one, other| distance(other).total_cmp(&distance(one)));
    skylight
}

/// From 0 for an eye above the air to 1 for one on the ground.
fn immersion(air: &Atmosphere, body: &Body, ball: &Ball) -> f32 {
    let altitude = (ball.scene_from_unit.inverse().translation.length() - 1.0) * body.radius;
    (1.0 - altitude / air.height).clamp(0.0, 1.0).powi(2) as f32
}

/// The share of a sun's width that no other world covers: 1 less the magnitude of an eclipse.
fn uncovered_width((body, sun): &Globe, globes: &[Globe]) -> f64 {
    let angular_radius = |ball: &Ball| libm::asin((ball.radius / ball.centre().length()).min(1.0));
    let is_in_front = |other: &&Ball| other.centre().length_squared() < sun.centre().length_squared();
    let is_small = |other: &&Ball| angular_radius(other) < WIDEST_ECLIPSER * angular_radius(sun);
    let uncovered_by = |other: &Ball| {
        let apart = libm::atan2(
            sun.centre().cross(other.centre()).length(),
            sun.centre().dot(other.centre()),
        );
        (apart + angular_radius(sun) - angular_radius(other)) / (2.0 * angular_radius(sun))
    };
    // In a scene that is not to scale, an eclipse would be made up.
    let others = globes
        .iter()
        .map(|(_, ball)| ball)
        .filter(|_| body.true_radius.is_none());
    let least = others
        .filter(is_in_front)
        .filter(is_small)
        .map(uncovered_by)
        .fold(1.0, f64::min);
    least.max(0.0)
}

fn daylight(sun: &Ball, world: &Ball, uncovered: f64) -> f32 {
    let up = -world.centre().normalize_or(DVec3::Y);
    let [night, day] = TWILIGHT;
    let risen = ((sun.centre().normalize_or_zero().dot(up) - night) / (day - night)).clamp(0.0, 1.0);
    (risen.powi(4) * uncovered.sqrt().max(SKY_IN_TOTALITY)) as f32
}
