//! Made-up stars that crowd towards the plane of the Milky Way.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use crate::asset::Color;
use crate::geometry::active::Spherical;
use crate::render::context::Context;
use crate::render::pen::Pen;

/// The galaxy's north pole, in the world's axes.
const GALACTIC_POLE: DVec3 = dvec3(-0.8677, 0.4971, 0.0004);
/// Two stars in five belong to the band. They are pulled this far towards its plane, and are this much fainter.
const BAND_PULL: f64 = 0.86;
const BAND_BRIGHTNESS: f32 = 0.3;
/// An even chance raised to this power leaves few stars bright.
const RARITY: f64 = 7.0;

pub(in crate::render) struct Star {
    direction: DVec3,
    color: Color,
    /// How many pixels wide its dot is.
    width: f32,
}

/// Knuth's linear congruential generator from MMIX, which is the same on every machine.
struct Random(u64);

impl Random {
    const SEED: u64 = 0x2545_f491_4f6c_dd1d;
    const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
    const INCREMENT: u64 = 1_442_695_040_888_963_407;

    /// From 0 to just below 1.
    fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(Self::INCREMENT);
        (self.0 >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
    }
}

/// Adds a dot for each star. `stars` holds those of the last draw.
pub(in crate::render) fn scatter(context: &Context, stars: &mut Vec<Star>, pen: &mut Pen) {
    if stars.len() != context.look.stars as usize {
        let mut random = Random(Random::SEED);
        *stars = (0..context.look.stars)
            .map(|index| star(index % 5 < 2, &mut random))
            .collect();
    }
    // Parallel rays would all see the same star.
    if !context.view.camera.is_perspective() {
        return;
    }
    for star in stars {
        pen.stroke([star.direction.extend(0.0); 2], star.color, star.width, false);
    }
}

fn star(is_in_band: bool, random: &mut Random) -> Star {
    let theta = libm::acos(2.0 * random.share() - 1.0);
    let phi = 2.0 * PI * random.share();
    let mut direction = Spherical { rho: 1.0, theta, phi }.to_cartesian();
    let mut brightness = libm::pow(random.share(), RARITY) as f32;
    if is_in_band {
        direction = (direction - GALACTIC_POLE * direction.dot(GALACTIC_POLE) * BAND_PULL).normalize();
        brightness *= BAND_BRIGHTNESS;
    }
    // From a bluish white to a yellowish one, and from a faint speck to a clear dot.
    let warmth = random.share() as f32;
    let color = Color::linear(0.7 + 0.3 * warmth, 0.82, 1.0 - 0.35 * warmth);
    Star {
        direction,
        color: color.with_alpha(0.07 + 0.9 * brightness),
        width: 1.2 + 1.1 * brightness,
    }
}
