//! Finds each label a place where it covers neither another label nor the things that it is about.

use std::f32::consts::TAU;
use std::sync::Mutex;

use armillary_raster::Draw;
use bevy_ecs::prelude::*;
use foldhash::HashMap;
use glam::{DAffine3, DMat4, DVec4, Vec2, vec2};

use super::pen::Tag;
use super::text::{Painter, plate_color};
use crate::geometry::{Calibration, homogeneous};
use crate::locking::locked;

const MOST_TAGS: usize = 500;
/// With more meshes than this the picture has no empty places to look for.
const MOST_OBSTACLES: usize = 2000;
/// A mesh that covers more than this share of the picture is a backdrop, such as a floor.
const BACKDROP_SHARE: f32 = 0.2;
/// How far from its point a label is tried, in pixels, and in how many directions.
const REACHES: [f32; 6] = [4.0, 16.0, 32.0, 52.0, 76.0, 104.0];
const DIRECTIONS: u32 = 12;
const SIDE_PADDING: f32 = 5.0;
/// A labelled point keeps this many pixels clear on each side.
const POINT_ROOM: f32 = 3.0;
/// A label leaves its place only for one where it covers less, by more than this share of itself.
const WORTH_A_MOVE: f32 = 0.9;

/// Which of its places each label had in the last frame, by its text and how many before it had the same.
///
/// With this resource, labels stay put while things pass under them. Only a window has it, since any other picture must
/// not depend on those before it.
#[derive(Resource, Default)]
pub(crate) struct TagMemory(Mutex<HashMap<(String, usize), usize>>);

#[derive(Clone, Copy)]
struct Rectangle {
    low: Vec2,
    high: Vec2,
}

impl Rectangle {
    fn around(centre: Vec2, half_size: Vec2) -> Self {
        Self {
            low: centre - half_size,
            high: centre + half_size,
        }
    }

    fn area(&self) -> f32 {
        (self.high - self.low).max(Vec2::ZERO).element_product()
    }

    fn shared_with(&self, other: &Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
        }
    }
}

/// The way from scene space to the picture.
pub(super) enum Screen {
    Matrix(DMat4),
    /// With the view matrix.
    Lens(Calibration, DAffine3),
}

impl Screen {
    /// `None` for a homogeneous point that the camera cannot see.
    fn position_of(&self, point: DVec4) -> Option<Vec2> {
        let position = match self {
            Self::Matrix(screen_from_scene) => {
                let projected = *screen_from_scene * point;
                homogeneous::divide(projected).filter(|_| projected.w > 0.0)?.truncate()
            }
            Self::Lens(lens, view_from_scene) => lens
                .plain()
                .position_of((DMat4::from(*view_from_scene) * point).truncate())?,
        };
        Some(position.as_vec2())
    }
}

/// The rectangle around a mesh. `None` if it reaches behind the eye.
fn outline(draw: &Draw, screen: &Screen) -> Option<Rectangle> {
    let mut outline = Rectangle {
        low: Vec2::MAX,
        high: Vec2::MIN,
    };
    for corner in draw.mesh.bounds().corners() {
        let point = screen.position_of(draw.scene_from_model.transform_point3(corner).extend(1.0))?;
        outline.low = outline.low.min(point);
        outline.high = outline.high.max(point);
    }
    Some(outline)
}

/// Earlier tags get the better places. One that finds no place free of the others is left out.
pub(super) fn write(painter: &mut Painter, tags: &[Tag], draws: &[Draw], screen: &Screen, memory: Option<&TagMemory>) {
    let picture = Rectangle {
        low: Vec2::ZERO,
        high: painter.picture,
    };
    let is_in_picture = |point: &Vec2| point.cmpge(picture.low).all() && point.cmplt(picture.high).all();
    let point_of = |tag: &Tag| screen.position_of(tag.at).filter(is_in_picture);
    let tags: Vec<(&Tag, Vec2)> = tags
        .iter()
        .filter_map(|tag| Some((tag, point_of(tag)?)))
        .take(MOST_TAGS)
        .collect();
    if tags.is_empty() {
        return;
    }

    let room = Vec2::splat(POINT_ROOM * painter.scale);
    let mut obstacles: Vec<Rectangle> = tags.iter().map(|(_, point)| Rectangle::around(*point, room)).collect();
    if draws.len() <= MOST_OBSTACLES {
        let is_subject = |outline: &Rectangle| outline.shared_with(&picture).area() < BACKDROP_SHARE * picture.area();
        obstacles.extend(draws.iter().filter_map(|draw| outline(draw, screen)).filter(is_subject));
    }

    let mut memory = memory.map(|memory| locked(&memory.0));
    let last_places = memory.as_deref_mut().map(std::mem::take).unwrap_or_default();
    let mut times_seen: HashMap<&str, usize> = HashMap::default();
    let mut taken: Vec<Rectangle> = Vec::new();
    for (tag, point) in tags {
        let times = times_seen.entry(&tag.text).and_modify(|times| *times += 1).or_default();
        let key = (tag.text.clone(), *times);
        let padding = SIDE_PADDING * painter.scale;
        let size = vec2(painter.measure(&tag.text) + 2.0 * padding, painter.line_height()).ceil();
        let is_free = |place: &Rectangle| {
            let fits = place.low.cmpge(picture.low).all() && place.high.cmple(picture.high).all();
            let is_clear = |part: Rectangle| taken.iter().all(|other| part.shared_with(other).area() == 0.0);
            fits && is_clear(*place) && leader_spots(point, place).all(is_clear)
        };
        let places = || places_around(point, size, tag.clearance, painter.scale).enumerate();
        let Some(mut chosen) = least_covering(places().filter(|(_, place)| is_free(place)), &obstacles) else {
            continue;
        };
        if let Some(last) = last_places.get(&key).and_then(|number| places().nth(*number))
            && is_free(&last.1)
            && covered(&last.1, &obstacles) - covered(&chosen.1, &obstacles) <= WORTH_A_MOVE * last.1.area()
        {
            chosen = last;
        }
        let (number, place) = chosen;
        if let Some(memory) = &mut memory {
            memory.insert(key, number);
        }
        taken.push(place);
        obstacles.extend(leader_spots(point, &place));

        let nearest = point.clamp(place.low, place.high);
        let start = point.move_towards(nearest, tag.clearance);
        if start.distance(nearest) > 2.0 * REACHES[0] * painter.scale {
            painter.leader(start, nearest, tag.color.with_alpha(0.7));
        }
        painter.shade(place.low, size, plate_color());
        painter.text(place.low + vec2(padding, 0.0), &tag.text, tag.color);
    }
}

/// Small squares along the line from a point to its label, which stand for that line.
fn leader_spots(point: Vec2, place: &Rectangle) -> impl Iterator<Item = Rectangle> + use<> {
    const SPOTS: u32 = 8;
    let end = point.clamp(place.low, place.high);
    (1..SPOTS).map(move |spot| Rectangle::around(point.lerp(end, spot as f32 / SPOTS as f32), Vec2::ONE))
}

/// From the nearest ring outwards, and in each ring from straight above.
fn places_around(point: Vec2, size: Vec2, clearance: f32, scale: f32) -> impl Iterator<Item = Rectangle> {
    REACHES.into_iter().flat_map(move |reach| {
        (0..DIRECTIONS).map(move |index| {
            // To the right and to the left by turns.
            let steps = index.div_ceil(2) as f32 * if index % 2 == 1 { 1.0 } else { -1.0 };
            let angle = TAU * steps / DIRECTIONS as f32;
            let direction = vec2(libm::sinf(angle), -libm::cosf(angle));
            // The label's edge or corner, and not its middle, stands at that reach.
            let to_middle = direction / direction.abs().max_element() * size / 2.0;
            let low = (point + direction * (clearance + reach * scale) + to_middle - size / 2.0).round();
            Rectangle { low, high: low + size }
        })
    })
}

fn covered(place: &Rectangle, obstacles: &[Rectangle]) -> f32 {
    obstacles.iter().map(|other| place.shared_with(other).area()).sum()
}

/// The first place that covers nothing, or else the one that covers least. Each comes with its number.
fn least_covering(
    places: impl Iterator<Item = (usize, Rectangle)>,
    obstacles: &[Rectangle],
) -> Option<(usize, Rectangle)> {
    let mut best = None;
    let mut least = f32::INFINITY;
    for numbered in places {
        let covered = covered(&numbered.1, obstacles);
        if covered < least {
            best = Some(numbered);
            least = covered;
        }
        if covered == 0.0 {
            break;
        }
    }
    best
}
