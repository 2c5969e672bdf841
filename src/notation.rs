//! Numbers, matrices and names as text, for a terminal or a panel.

use glam::{DMat4, DVec3};

use crate::camera::View;
pub use crate::error::printable;
use crate::hierarchy::GlobalTransform;

/// Anything smaller is what rounding has left of a zero.
const NEGLIGIBLE: f64 = 1e-12;
/// Four decimals tell enough of a number in this range.
const PLAIN: std::ops::Range<f64> = 1e-3..1e6;

/// Writes a number with up to four decimals, or with an exponent where those would mislead.
pub fn number(value: f64) -> String {
    if value.abs() < NEGLIGIBLE {
        "0".to_owned()
    } else if PLAIN.contains(&value.abs()) {
        format!("{value:.4}")
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
    } else {
        format!("{value:.3e}")
    }
}

fn row(values: &[f64]) -> String {
    values.iter().map(|value| format!(" {:>10}", number(*value))).collect()
}

/// Writes a matrix with one row on each line.
pub fn matrix(matrix: &DMat4) -> String {
    matrix
        .transpose()
        .to_cols_array_2d()
        .map(|values| row(&values))
        .join("\n")
}

/// Writes a point of a node in each space of the pipeline, with the matrix that takes it on to the next.
pub fn journey(view: &View, node: &GlobalTransform, point: DVec3) -> String {
    let trace = view.trace(node, point);
    let [to_view, to_clip, to_window] = view
        .matrices()
        .map(|(name, values)| format!("  times the {name} matrix\n{}", matrix(&values)));
    let divided = |point: Option<DVec3>| match point {
        Some(point) => row(point.as_ref()),
        None => " none: it is in the plane of the eye".to_owned(),
    };
    let lines = [
        format!("object{}", row(trace.object.as_ref())),
        format!("  times the world matrix\n{}", matrix(&node.affine().into())),
        format!("world {}", row(trace.world.as_ref())),
        to_view,
        format!("view  {}", row(trace.view.as_ref())),
        to_clip,
        format!("clip  {}", row(trace.clip.as_ref())),
        "  divided by w gives normalised coordinates".to_owned(),
        format!("ndc   {}", divided(trace.ndc)),
        to_window,
        format!("window{}", divided(trace.window)),
    ];
    lines.join("\n")
}
