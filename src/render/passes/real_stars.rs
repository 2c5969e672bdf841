//! The stars that the eye can see, each in its place and as bright as its magnitude says.

use std::sync::LazyLock;

use glam::DVec3;

use crate::asset::Color;
use crate::motion::direction_in_the_sky;
use crate::render::context::Context;
use crate::render::pen::Pen;

const CATALOGUE: &str = include_str!("../../../assets/parts/stars.csv");
const DEGREES_IN_AN_HOUR: f64 = 15.0;
/// Five magnitudes are a factor of a hundred in light. A screen has less range than an eye, so here they are of 25.
const FACTOR_OF_FIVE_MAGNITUDES: f32 = 25.0;
/// A star of this magnitude is a white dot of the least width, in pixels. A brighter one is wider, and a fainter grey.
const WHITE_MAGNITUDE: f32 = 2.6;
const LEAST_WIDTH: f32 = 1.7;
/// A star that is brighter than white has a halo, of dots that are so many times as wide and this faint.
const HALO: [(f32, f32); 3] = [(3.2, 0.004), (2.3, 0.012), (1.6, 0.05)];
/// The catalogue has no colours.
const STARLIGHT: Color = Color::linear(0.92, 0.95, 1.0);

struct Star {
    direction: DVec3,
    /// Over that of the white dot.
    light: f32,
}

static STARS: LazyLock<Vec<Star>> = LazyLock::new(|| CATALOGUE.lines().filter_map(star).collect());

/// `None` for the comments and the heading.
fn star(line: &str) -> Option<Star> {
    let mut numbers = line.split(',').map(|number| number.parse::<f64>().ok());
    let right_ascension = numbers.next()?? * DEGREES_IN_AN_HOUR;
    let declination = numbers.next()??;
    let magnitude = numbers.next()?? as f32;
    Some(Star {
        direction: direction_in_the_sky(right_ascension, declination),
        light: libm::powf(FACTOR_OF_FIVE_MAGNITUDES, (WHITE_MAGNITUDE - magnitude) / 5.0),
    })
}

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    // Parallel rays would all see the same star.
    if !context.look.real_stars || !context.view.camera.is_perspective() {
        return;
    }
    let world_from_level = context.up.world_from_level();
    for Star { direction, light } in STARS.iter() {
        let ends = [(world_from_level * *direction).extend(0.0); 2];
        let width = LEAST_WIDTH * light.sqrt().max(1.0);
        for (times, alpha) in HALO.into_iter().filter(|_| *light > 1.0) {
            pen.stroke(ends, STARLIGHT.with_alpha(alpha), width * times, false);
        }
        pen.stroke(ends, STARLIGHT.with_alpha(light.min(1.0)), width, false);
    }
}
