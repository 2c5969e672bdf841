//! Tells a test or a script where each widget is, so that it can find one by name and work it with the real mouse.

use egui::accesskit::Node;
use egui::{Context, PlatformOutput};
use serde_json::{Value, json};

/// The widgets of one frame, as JSON. egui lists them, as it would to a screen reader, after `enable_accesskit`.
pub(super) fn widget_list(context: &Context, output: &PlatformOutput) -> String {
    let scale = f64::from(context.pixels_per_point());
    let nodes = output.accesskit_update.iter().flat_map(|tree| &tree.nodes);
    let widgets: Vec<Value> = nodes.filter_map(|(_, node)| describe(node, scale)).collect();
    let pointer = context
        .pointer_latest_pos()
        .map(|point| [point.x, point.y].map(|at| f64::from(at) * scale));
    json!({ "pointer": pointer, "widgets": widgets }).to_string()
}

/// Its name, and its corners in pixels of the window.
fn describe(node: &Node, scale: f64) -> Option<Value> {
    let bounds = node.bounds()?;
    Some(json!({
        "name": node.label().or(node.value())?,
        "role": format!("{:?}", node.role()),
        "is_enabled": !node.is_disabled(),
        "low": [bounds.x0 * scale, bounds.y0 * scale],
        "high": [bounds.x1 * scale, bounds.y1 * scale],
    }))
}
