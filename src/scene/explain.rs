//! Turns ron's errors into ones that a person can act on.

use std::ops::Range;

use armillary_import::{Source, offset_in};
use ron::error::SpannedError;

use crate::error::{Error, ErrorKind};
use crate::limits;

/// Our name for something, and what other engines call it. A likeness of letters would lead from `Cube` to `Cone`.
const SYNONYMS: [(&str, &[&str]); 14] = [
    ("Box", &["Cube", "Cuboid", "Block", "Rect"]),
    ("Sphere", &["Ball", "UvSphere", "Icosphere", "Ellipsoid"]),
    ("Plane", &["Quad", "Square", "Rectangle", "Floor", "Ground"]),
    ("Cylinder", &["Tube", "Pipe", "Rod"]),
    ("Cone", &["Pyramid"]),
    ("Ring", &["Disc", "Disk", "Circle", "Annulus"]),
    ("Torus", &["Donut", "Doughnut"]),
    ("File", &["Mesh", "Model", "Obj", "Stl", "Gltf"]),
    ("Translate", &["Move", "Position", "Offset", "Shift"]),
    ("Quaternion", &["Quat"]),
    ("YawPitchRoll", &["Euler", "Rpy", "RollPitchYaw"]),
    ("Directional", &["Sun", "Distant"]),
    ("Point", &["Omni", "Bulb"]),
    ("Orthographic", &["Ortho", "Parallel"]),
];

pub(super) fn too_deep() -> Error {
    Error::new(format_args!(
        "nodes nest deeper than the limit of {} levels; a longer chain can use `parent`",
        limits::NESTING
    ))
    .with_kind(ErrorKind::LimitExceeded)
}

fn unknown_variant(kind: &str, found: &str, expected: &[&'static str]) -> Error {
    let means_it = |(ours, others): &&(&str, &[&str])| {
        expected.contains(ours) && others.iter().any(|other| other.eq_ignore_ascii_case(found))
    };
    match SYNONYMS.iter().find(means_it) {
        Some((ours, _)) => Error::new(format_args!("unknown {kind} `{found}`; did you mean `{ours}`?")).about(found),
        None => Error::unknown(kind, found, expected.iter().copied()),
    }
}

/// For a value that stands where a field's name should. `before` is the text up to it.
fn unnamed_field(before: &str) -> Error {
    let opening = before.trim_end().strip_suffix('(').unwrap_or_default().trim_end();
    let example = match opening.rsplit(|letter: char| !letter.is_alphabetic()).next() {
        Some("Rotate") => "`Rotate(axis: (1, 0, 0), angle: -90)`; or write `RotateX(-90)` or `YawPitchRoll(y, p, r)`",
        Some("Box") => "`Box(size: (1, 2, 3))`",
        Some("Plane") => "`Plane(size: (2, 3))`",
        Some("Sphere" | "Cylinder" | "Cone" | "Capsule" | "Torus") => "`radius: 0.5`",
        Some("LookAt") => "`LookAt(eye: (0, 1, 5), target: (0, 0, 0))`",
        Some("Perspective") => "`Perspective(fov_y: 50)`",
        _ => "`name: value`",
    };
    Error::new(format_args!(
        "expected the name of a field: each value here needs one, as in {example}"
    ))
}

/// What to write in place of a field that other engines give a node.
fn advice(field: &str) -> Option<&'static str> {
    Some(match field {
        "position" | "pos" | "translation" | "translate" | "location" | "origin" | "xyz" => {
            "to place a node, write `transform: [Translate(x, y, z)]`"
        }
        "scale" | "size" => "to size a node, write `transform: [Scale(2)]` or `[Scale(x, y, z)]`",
        "rotation" | "rotate" | "orientation" | "angle" | "rpy" => {
            "to turn a node, write `transform: [RotateY(degrees)]` or `[YawPitchRoll(y, p, r)]`"
        }
        "color" | "colour" => "to colour a node, write `material: (color: \"red\")`",
        "shape" | "geometry" => "to give a node a shape, write `mesh: Sphere`",
        _ => return None,
    })
}

/// `part` is the stretch of the text that was being read.
pub(super) fn explain(source: &Source, part: Range<usize>, SpannedError { code, span }: SpannedError) -> Error {
    let text = &source.text[part.clone()];
    let [start, end] = [span.start, span.end].map(|position| part.start + offset_in(text, position.line, position.col));
    // `rotation` is a field, but for a planet's axis.
    let is_in_rotation = source.text[..start.min(end)]
        .trim_end_matches(|letter: char| letter.is_whitespace() || letter == '(')
        .ends_with("rotation:");
    let at_word = |word: &str| source.text[..end].rfind(word).unwrap_or(start);
    let text_end = source.text.trim_end().len();
    let ends_too_soon = end >= text_end && !matches!(code, ron::Error::Message(_) | ron::Error::TrailingCharacters);
    let (offset, error) = match code {
        ron::Error::NoSuchStructField { expected, found, outer } => {
            // A mesh, a light and a camera are placed by their node too.
            let is_misplaced =
                found == "position" && !expected.contains(&"positions") && !expected.contains(&"translation");
            let is_node = outer.as_deref() == Some("Node");
            let error = match advice(&found).filter(|_| is_node || is_misplaced) {
                Some(advice) => Error::new(format_args!("unknown field `{found}`; {advice}")),
                None => Error::unknown("field", &found, expected.iter().copied()),
            };
            (at_word(&found), error)
        }
        ron::Error::NoSuchEnumVariant { expected, found, outer } => {
            let kind = outer.map_or("variant".to_owned(), |name| name.to_lowercase());
            (at_word(&found), unknown_variant(&kind, &found, expected))
        }
        ron::Error::ExceededRecursionLimit => (end, too_deep()),
        _ if source.text.trim().is_empty() => (0, Error::new("it is empty; a scene starts with `Scene(`")),
        _ if ends_too_soon => (text_end, Error::new(format_args!("the file ends too soon: {code}"))),
        ron::Error::Message(cause) => (source.text[..end].trim_end().len().saturating_sub(1), Error::new(cause)),
        // ron would have the number written as a raw identifier, `r#-90`.
        ron::Error::SuggestRawIdentifier(_) | ron::Error::ExpectedIdentifier
            if !is_in_rotation && source.text[..start].trim_end().ends_with('(') =>
        {
            (start, unnamed_field(&source.text[..start]))
        }
        ron::Error::SuggestRawIdentifier(word) if !is_in_rotation => {
            (start, Error::new(format_args!("expected a name, found `{word:.40}`")))
        }
        _ => match advice("rotation").filter(|_| is_in_rotation) {
            Some(advice) => (end, Error::new(format_args!("`rotation` is a planet's axis; {advice}"))),
            None => (end, Error::new(code)),
        },
    };
    source.error_at(offset, error)
}
