//! The window's own dialog for choosing a file on disk.

use std::path::{Path, PathBuf};

use armillary_import::Format;
use egui::{Align2, Context, vec2};
use egui_file_dialog::{DialogState, FileDialog, Filter};

use crate::live::LiveScene;
use crate::scene::save::folder_of;
use crate::viewer::shown::Purpose;

const DIALOG_SIZE: egui::Vec2 = vec2(700.0, 400.0);
/// What a dialog leaves free around it in a small window.
const DIALOG_MARGIN: egui::Vec2 = vec2(40.0, 110.0);
const PICTURE_EXTENSIONS: [&str; 8] = ["png", "jpg", "jpeg", "webp", "tga", "bmp", "tif", "tiff"];

pub(super) enum Choice {
    Pending,
    Cancelled,
    Picked(PathBuf),
}

/// It holds the dialog while that is open.
#[derive(Default)]
pub(super) struct FileChooser(Option<FileDialog>);

impl FileChooser {
    pub fn close(&mut self) {
        self.0 = None;
    }

    pub fn show(&mut self, context: &Context, purpose: Purpose, live: &LiveScene, own_scene: Option<&Path>) -> Choice {
        let mut dialog = self
            .0
            .take()
            .unwrap_or_else(|| dialog_for(context, purpose, live, own_scene));
        dialog.update(context);
        match dialog.state() {
            DialogState::Picked(path) => Choice::Picked(path.clone()),
            DialogState::Open => {
                self.0 = Some(dialog);
                Choice::Pending
            }
            _ => Choice::Cancelled,
        }
    }
}

fn dialog_for(context: &Context, purpose: Purpose, live: &LiveScene, own_scene: Option<&Path>) -> FileDialog {
    let own_folder = own_scene.map(folder_of).filter(|folder| folder.is_dir());
    let folder = own_folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
    let size = DIALOG_SIZE.min(context.content_rect().size() - DIALOG_MARGIN);
    let dialog = FileDialog::new()
        .initial_directory(folder.clone())
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size(size)
        .max_size(size)
        .show_pinned_folders(false)
        .show_devices(false)
        // Its thread would have no way to wake a window at rest.
        .load_via_thread(false);

    let ends_in = |path: &Path, ends: &[&str]| {
        path.extension()
            .is_some_and(|own| ends.iter().any(|end| own.eq_ignore_ascii_case(end)))
    };
    // Most MJCF files end in .xml.
    let models = (
        "Scenes and models",
        Filter::new(move |path: &Path| Format::of(path).is_ok() || ends_in(path, &["xml"])),
    );
    let pictures = (
        "Pictures",
        Filter::new(move |path: &Path| ends_in(path, &PICTURE_EXTENSIONS)),
    );
    let (title, (kind, filter)) = match purpose {
        Purpose::Open => ("Open", models),
        Purpose::Model(_) => ("Add a model", models),
        Purpose::Texture(_) => ("Choose a texture", pictures),
        Purpose::Save => {
            let mut dialog = dialog.title("Save as").default_file_name(&unused_name(live, &folder));
            dialog.save_file();
            return dialog;
        }
    };
    let mut dialog = dialog
        .title(title)
        .add_file_filter(kind, filter)
        .default_file_filter(kind);
    dialog.pick_file();
    dialog
}

/// Such as `wagon.ron`, or `wagon-2.ron` if that is taken.
fn unused_name(live: &LiveScene, folder: &Path) -> String {
    let stem = live
        .loaded()
        .and_then(Path::file_stem)
        .unwrap_or_default()
        .to_string_lossy();
    let name = |number: u32| match number {
        1 => format!("{stem}.ron"),
        _ => format!("{stem}-{number}.ron"),
    };
    (1..u32::MAX)
        .map(name)
        .find(|name| !folder.join(name).exists())
        .unwrap_or_default()
}
