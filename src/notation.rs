//! Numbers and matrices as text, for the terminal and the inspector alike.

use glam::{DMat4, DVec3};

use crate::camera::View;
use crate::hierarchy::GlobalTransform;

/// Four decimals, or an exponent where those would mislead.
pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        ..1e-12 => "0".to_owned(),
        1e-3..1e6 => format!("{value:.4}").trim_end_matches('0').trim_end_matches('.').to_owned(),
        _ => format!("{value:.3e}"),
    }
}

fn row(values: &[f64]) -> String {
    values.iter().map(|value| format!(" {:>10}", number(*value))).collect()
}

/// One row on each line.
pub(crate) fn matrix(matrix: &DMat4) -> String {
    matrix.transpose().to_cols_array_2d().map(|values| row(&values)).join("\n")
}

/// A point in each space, with the matrix that takes it on to the next.
pub(crate) fn journey(view: &View, node: &GlobalTransform, point: DVec3) -> String {
    let trace = view.trace(node, point);
    let [to_view, to_clip, to_window] =
        view.matrices().map(|(name, values)| format!("  times the {name} matrix\n{}", matrix(&values)));
    let divided = |point: Option<DVec3>| {
        point.map_or(" none: it is in the plane of the eye".to_owned(), |point| row(point.as_ref()))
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
