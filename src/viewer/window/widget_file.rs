//! Writes the list of widgets to a file after each frame, for a test or a script.

use std::path::PathBuf;

use egui::{Context, PlatformOutput};

use crate::viewer::widget_list::widget_list;

/// Names the file.
const VARIABLE: &str = "ARMILLARY_WIDGET_LIST";

pub(super) struct WidgetFile {
    file: PathBuf,
}

impl WidgetFile {
    pub fn if_asked_for(context: &Context) -> Option<Self> {
        let file = std::env::var_os(VARIABLE)?.into();
        context.enable_accesskit();
        Some(Self { file })
    }

    pub fn write(&self, context: &Context, output: &PlatformOutput) -> Result<(), String> {
        // Renamed into place, so that nobody reads half of one.
        let part = self.file.with_added_extension("part");
        std::fs::write(&part, widget_list(context, output))
            .and_then(|()| std::fs::rename(&part, &self.file))
            .map_err(|cause| {
                format!(
                    "{}: cannot write what {VARIABLE} asks for: {cause}",
                    self.file.display()
                )
            })
    }
}
