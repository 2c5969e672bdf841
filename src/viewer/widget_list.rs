//! Tells a test or a script where each widget is, so that it can find one by name and work it with the real mouse.

use std::path::PathBuf;

use egui::accesskit::Node;
use egui::{Context, FullOutput};
use serde_json::{Value, json};

/// If this names a file, the window writes the list there after each frame.
const VARIABLE: &str = "ARMILLARY_WIDGET_LIST";

pub(super) struct WidgetList {
    file: PathBuf,
}

impl WidgetList {
    pub fn if_asked_for(context: &Context) -> Option<Self> {
        let file = std::env::var_os(VARIABLE)?.into();
        // egui then describes each widget, as it would to a screen reader.
        context.enable_accesskit();
        Some(Self { file })
    }

    pub fn write(&self, context: &Context, output: &FullOutput) -> Result<(), String> {
        let scale = f64::from(output.pixels_per_point);
        let nodes = output
            .platform_output
            .accesskit_update
            .iter()
            .flat_map(|tree| &tree.nodes);
        let widgets: Vec<Value> = nodes.filter_map(|(_, node)| describe(node, scale)).collect();
        let pointer = context
            .pointer_latest_pos()
            .map(|point| [point.x, point.y].map(|at| f64::from(at) * scale));
        let list = json!({ "pointer": pointer, "widgets": widgets });

        // Renamed into place, so that nobody reads half of one.
        let part = self.file.with_added_extension("part");
        std::fs::write(&part, list.to_string())
            .and_then(|()| std::fs::rename(&part, &self.file))
            .map_err(|cause| {
                format!(
                    "{}: cannot write what {VARIABLE} asks for: {cause}",
                    self.file.display()
                )
            })
    }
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
