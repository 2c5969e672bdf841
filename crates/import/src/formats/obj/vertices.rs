//! The `v`, `vt` and `vn` statements.

use armillary_core::asset::Color;
use armillary_core::error::Error;
use glam::{DVec3, Vec2, Vec3, Vec4};

use super::{Statement, statements};
use crate::flaws::Flaws;
use crate::{Source, surface, text};

/// A position, and after it a colour with its alpha.
const MOST_NUMBERS: usize = 7;
/// A colour's channels run to 1, but some exporters write bytes. One channel above this gives them away.
const BRIGHTEST_SHARE: f32 = 1.5;

/// One that is flawed keeps its place, with numbers that are not finite.
#[derive(Default)]
pub(super) struct Vertices {
    /// From `origin`.
    pub positions: Vec<Vec3>,
    pub origin: DVec3,
    /// Empty, or one for each position.
    pub colors: Vec<Vec4>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
}

impl Vertices {
    pub fn read(source: &Source, flaws: &mut Flaws) -> Self {
        let mut all = Self::default();
        let mut positions = Vec::new();
        // As they are written, by the number of their position.
        let mut colors = Vec::new();
        for statement in statements(&source.text) {
            match statement.keyword {
                "v" => {
                    let (numbers, count) = numbers(source, &statement, 3, flaws);
                    let [.., red, green, blue, alpha] = numbers.map(|number| number as f32);
                    if count >= 6 {
                        colors.push((
                            positions.len(),
                            Vec3::new(red, green, blue),
                            (count > 6).then_some(alpha),
                        ));
                    }
                    positions.push(DVec3::from_slice(&numbers));
                }
                "vt" => {
                    let ([u, v, ..], _) = numbers(source, &statement, 1, flaws);
                    all.uvs.push(Vec2::new(u as f32, 1.0 - v as f32));
                }
                "vn" => {
                    // A normal that is not a number is computed afresh, and nothing is lost.
                    let mut words = statement.words().map(|word| text::finite(word).unwrap_or(f64::NAN));
                    all.normals
                        .push(Vec3::from([(); 3].map(|()| words.next().unwrap_or(f64::NAN) as f32)));
                }
                _ => {}
            }
        }
        (all.positions, all.origin) = surface::narrowed(&positions);
        let are_bytes = colors.iter().any(|(_, color, _)| color.max_element() > BRIGHTEST_SHARE);
        let full = if are_bytes { 255.0 } else { 1.0 };
        for (vertex, color, alpha) in colors {
            all.colors.resize(positions.len(), Vec4::ONE);
            let alpha = alpha
                .filter(|alpha| *alpha > 0.0)
                .map_or(1.0, |alpha| if alpha > 1.0 { alpha / full } else { alpha });
            all.colors[vertex] = Color::from_display((color / full).extend(alpha)).0;
        }
        all
    }
}

/// A statement's numbers, and how many it has. A flawed one has none.
fn numbers(source: &Source, statement: &Statement, least: usize, flaws: &mut Flaws) -> ([f64; MOST_NUMBERS], usize) {
    const FLAWED: ([f64; MOST_NUMBERS], usize) = ([f64::NAN; MOST_NUMBERS], 0);
    let mut numbers = [0.0; MOST_NUMBERS];
    let mut count = 0;
    for (number, word) in numbers.iter_mut().zip(statement.words()) {
        match text::finite(word) {
            Ok(value) if (value as f32).is_finite() => *number = value,
            _ => {
                flaws.add_with(|| source.error_in(word, text::not_finite(word)));
                // A colour that is no number costs its vertex only the colour.
                return if statement.keyword == "v" && count >= least {
                    (numbers, least)
                } else {
                    FLAWED
                };
            }
        }
        count += 1;
    }
    if count < least {
        let keyword = statement.keyword;
        flaws.add_with(|| source.error_in(keyword, Error::new(format_args!("`{keyword}` has too few numbers"))));
        return FLAWED;
    }
    (numbers, count)
}
