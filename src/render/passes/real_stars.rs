//! The stars that the eye can see, each in its place and its colour, and as bright as its magnitude says.

use std::sync::LazyLock;

use glam::{DVec2, DVec3, Vec3};

use super::annotations::spheres;
use crate::asset::Color;
use crate::geometry::Ray;
use crate::motion::direction_in_the_sky;
use crate::render::context::Context;
use crate::render::pen::{Pen, THIN};

const CATALOGUE: &str = include_str!("../../../assets/parts/stars.csv");
const FIGURES: &str = include_str!("../../../assets/parts/constellations.txt");
const DEGREES_IN_AN_HOUR: f64 = 15.0;
/// Five magnitudes are a factor of a hundred in light. A screen has less range than an eye, so here they are of 25.
const FACTOR_OF_FIVE_MAGNITUDES: f32 = 25.0;
/// A star of this magnitude is a full dot of the least width, in pixels. A brighter one is wider, and a fainter darker.
const FULL_MAGNITUDE: f32 = 2.6;
const LEAST_WIDTH: f32 = 1.7;
/// A star that is brighter than that has a halo, of dots that are so many times as wide and this faint.
const HALO: [(f32, f32); 3] = [(3.2, 0.004), (2.3, 0.012), (1.6, 0.05)];
/// The sky of a clear day outshines a star of this much light, which is twice that of Sirius.
const DAYLIGHT: f32 = 28.0;
/// The colours of stars by their index B-V, from hot to cool, chosen by eye.
const COLORS: [(f32, Vec3); 4] = [
    (-0.25, Vec3::new(0.5, 0.66, 1.0)),
    (0.4, Vec3::new(1.0, 0.97, 0.95)),
    (1.0, Vec3::new(1.0, 0.72, 0.42)),
    (1.8, Vec3::new(1.0, 0.46, 0.2)),
];
const FIGURE_COLOR: Color = Color::linear(0.16, 0.3, 0.55);
const FIGURE_ALPHA: f32 = 0.55;
/// Stars are looked for this many times as far from the middle as the picture's corners, for the sake of their halos.
const MARGIN: f64 = 1.1;

struct Star {
    direction: DVec3,
    /// Over that of the full dot.
    light: f32,
    color: Color,
    /// Such as `α Ori`, if a figure has it.
    name: &'static str,
}

struct Constellation {
    name: &'static str,
    lines: Vec<[DVec3; 2]>,
}

static STARS: LazyLock<Vec<Star>> = LazyLock::new(|| CATALOGUE.lines().filter_map(star).collect());
static CONSTELLATIONS: LazyLock<Vec<Constellation>> = LazyLock::new(|| FIGURES.lines().filter_map(figure).collect());

/// `None` for the comments and the heading.
fn star(line: &'static str) -> Option<Star> {
    let mut fields = line.split(',');
    let mut number = || fields.next()?.parse::<f64>().ok();
    let right_ascension = number()? * DEGREES_IN_AN_HOUR;
    let declination = number()?;
    let magnitude = number()? as f32;
    let color_index = number()? as f32;
    Some(Star {
        direction: direction_in_the_sky(right_ascension, declination),
        light: libm::powf(FACTOR_OF_FIVE_MAGNITUDES, (FULL_MAGNITUDE - magnitude) / 5.0),
        color: color_of(color_index),
        name: fields.next().unwrap_or_default(),
    })
}

fn color_of(index: f32) -> Color {
    let mut color = COLORS[0].1;
    for [(start, _), (end, next)] in COLORS.array_windows() {
        color = color.lerp(*next, ((index - start) / (end - start)).clamp(0.0, 1.0));
    }
    Color(color.extend(1.0))
}

/// Reads such a line as `Cru, Crux: α γ, β δ`. `None` for a comment, or if the catalogue lacks one of the stars.
fn figure(line: &'static str) -> Option<Constellation> {
    let (heading, strokes) = line.split_once(": ").filter(|_| !line.starts_with('#'))?;
    let (abbreviation, name) = heading.split_once(", ")?;
    let direction_of = |word: &str| {
        let wanted = word.split_once('-').unwrap_or((word, abbreviation));
        let star = STARS.iter().find(|star| star.name.split_once(' ') == Some(wanted));
        star.map(|star| star.direction)
    };
    let mut lines = Vec::new();
    for stroke in strokes.split(", ") {
        let points: Vec<DVec3> = stroke.split(' ').map(direction_of).collect::<Option<_>>()?;
        lines.extend(points.array_windows());
    }
    Some(Constellation { name, lines })
}

/// `skylight` is how bright the sky is, from 0 to 1.
pub(in crate::render) fn add(context: &Context, skylight: f32, pen: &mut Pen) {
    // Parallel rays would all see the same star.
    if !context.look.real_stars || !context.view.camera.is_perspective() {
        return;
    }
    let world_from_level = context.up.world_from_level();
    let at_infinity = |direction: DVec3| (world_from_level * direction).extend(0.0);
    let (gaze, least_cosine) = field_of_view(context);
    if context.overlays().constellations {
        for Constellation { name, lines } in CONSTELLATIONS.iter() {
            for ends in lines {
                pen.stroke(
                    ends.map(at_infinity),
                    FIGURE_COLOR.with_alpha(FIGURE_ALPHA),
                    THIN,
                    false,
                );
            }
            let middle = at_infinity(lines.iter().flatten().sum());
            if !is_behind_a_world(context, middle.truncate()) {
                pen.label(middle, name, FIGURE_COLOR.lightened(0.15), 0.0);
            }
        }
    }
    for star in STARS.iter().filter(|star| star.direction.dot(gaze) >= least_cosine) {
        let light = star.light - skylight * DAYLIGHT;
        if light <= 0.0 {
            continue;
        }
        let ends = [at_infinity(star.direction); 2];
        let width = LEAST_WIDTH * light.sqrt().max(1.0);
        for (times, alpha) in HALO.into_iter().filter(|_| light > 1.0) {
            pen.stroke(ends, star.color.with_alpha(alpha), width * times, false);
        }
        pen.stroke(ends, star.color.with_alpha(light.min(1.0)), width, false);
    }
}

fn is_behind_a_world(context: &Context, direction: DVec3) -> bool {
    let ray = Ray {
        origin: DVec3::ZERO,
        direction,
    };
    spheres(context)
        .iter()
        .any(|world| ray.hit_sphere(world.centre, world.radius).is_some())
}

/// A cone that holds the picture: its axis among the stars, and the cosine of its half angle.
fn field_of_view(context: &Context) -> (DVec3, f64) {
    let view = context.view;
    let size = view.viewport.size;
    let level_from_view = context.up.level_from_world() * view.pose.affine().matrix3;
    let ray = |share: DVec2| (level_from_view * view.point_at(size * (0.5 + share * MARGIN), 1.0)).normalize_or_zero();
    let gaze = ray(DVec2::ZERO);
    // A real lens, or an observer, may see anywhere.
    if view.lens().is_some() || context.request.settings.observer.is_some() {
        return (gaze, -1.0);
    }
    let corners = [(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)];
    let cosines = corners.map(|corner| ray(corner.into()).dot(gaze));
    let least = cosines.into_iter().fold(1.0, f64::min);
    (gaze, if least > 0.0 { least } else { -1.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_figure_finds_its_stars_and_keeps_to_its_own_part_of_the_sky() {
        assert_eq!(STARS.len(), 5080);
        assert_eq!(CONSTELLATIONS.len(), 88);
        for Constellation { name, lines } in CONSTELLATIONS.iter() {
            for [from, to] in lines {
                let degrees = from.angle_between(*to).to_degrees();
                assert!(
                    (0.3..27.0).contains(&degrees),
                    "a line of {name} is {degrees} degrees long"
                );
            }
        }
    }
}
