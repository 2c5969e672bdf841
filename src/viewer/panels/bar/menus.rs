//! What is in the bar's menus.

use std::path::{Path, PathBuf};

use egui::{Button, Ui, vec2};

use crate::camera::{LensPreset, View, Viewpoint};
use crate::controls::{Action, History, Pilot, PilotMode, Reach};
use crate::error::printable;
use crate::live::LiveScene;
use crate::motion::{Clock, free_joints};
use crate::scene::Scene;
use crate::viewer::panels::widgets::{action_button, heading};
use crate::viewer::shown::{Leaving, Shown};

const COLUMN_WIDTH: f32 = 120.0;
/// More cameras than this are left to the inspector's tree.
const MOST_CAMERAS: usize = 100;

fn item(ui: &mut Ui, shown: &mut Shown, is_enabled: bool, label: &str, key: &str, action: Action) {
    if ui
        .add_enabled(is_enabled, Button::new(label).shortcut_text(key))
        .clicked()
    {
        shown.send(action);
    }
}

fn option(ui: &mut Ui, shown: &mut Shown, is_on: bool, label: &str, action: Action) {
    action_button(ui, shown.engine.world_mut(), Button::selectable(is_on, label), action);
}

fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or_default().to_string_lossy())
}

pub(super) fn scenes(ui: &mut Ui, shown: &mut Shown) {
    let is_live = shown.live.is_some();
    item(ui, shown, is_live, "Open…", "Ctrl+O", Action::Open);
    item(ui, shown, is_live, "Save as…", "Ctrl+S", Action::SaveAs);
    if ui.add(Button::new("Quit").shortcut_text("Ctrl+Q")).clicked() {
        shown.ask_to_leave(Leaving::Quit);
    }
    if !is_live {
        return;
    }
    let current = shown.live.as_ref().and_then(LiveScene::loaded);
    let mut chosen: Option<PathBuf> = None;
    let mut entry = |ui: &mut Ui, label: &str, scene: &Path, hint: &str| {
        // As wide as its column, so that a short name is as easy to hit as a long one.
        let button = Button::selectable(current == Some(scene), label).min_size(vec2(COLUMN_WIDTH, 0.0));
        if ui.add(button.right_text("")).on_hover_text(hint).clicked() {
            chosen = Some(scene.to_owned());
        }
    };
    ui.separator();
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            heading(ui, "Built in");
            for (name, about) in Scene::built_in() {
                entry(ui, name, Path::new(name), about);
            }
        });
        ui.vertical(|ui| {
            heading(ui, "Your files");
            let own = shown.own_scene.as_deref();
            let own_file = own.and_then(|own| std::path::absolute(own).ok());
            let earlier = shown
                .recent
                .files()
                .iter()
                .filter(|file| Some(*file) != own_file.as_ref());
            let files: Vec<&Path> = own.into_iter().chain(earlier.map(PathBuf::as_path)).collect();
            if files.is_empty() {
                ui.weak("None opened yet");
            }
            for file in files {
                entry(ui, &file_name(file), file, &printable(&file.to_string_lossy()));
            }
        });
    });
    if let Some(scene) = chosen {
        shown.open(scene);
    }
}

pub(super) fn edit(ui: &mut Ui, shown: &mut Shown) {
    let world = shown.engine.world();
    let history = world.resource::<History>();
    let can_undo = history.can_undo();
    let can_redo = history.can_redo();
    let has_joints = !free_joints(world).is_empty();
    let is_driving = world.resource::<Clock>().joints_held_at.is_some();
    let reach = if world.contains_resource::<Reach>() {
        "Put the target away"
    } else {
        "Reach for a target"
    };
    item(ui, shown, can_undo, "Undo", "Ctrl+Z", Action::Undo);
    item(ui, shown, can_redo, "Redo", "Ctrl+Y", Action::Redo);
    ui.separator();
    item(ui, shown, has_joints, reach, "T", Action::ToggleReach);
    item(
        ui,
        shown,
        is_driving,
        "Let the joints move again",
        "M",
        Action::ReleaseJoints,
    );
}

pub(super) fn cameras(ui: &mut Ui, shown: &mut Shown) {
    item(ui, shown, true, "Frame all", "F", Action::FrameAll);
    let viewpoint = *shown.engine.world().resource::<Viewpoint>();
    let cameras = shown.engine.cameras();
    if !cameras.is_empty() {
        ui.separator();
        heading(ui, "The scene's cameras");
    }
    for camera in cameras.into_iter().take(MOST_CAMERAS) {
        let name = shown.engine.describe(camera);
        option(
            ui,
            shown,
            viewpoint == Viewpoint::Node(camera),
            &name,
            Action::LookThrough(camera),
        );
    }

    ui.separator();
    heading(ui, "Steering");
    let manner = shown.engine.world().resource::<Pilot>().manner();
    let manners = [
        (PilotMode::Automatic, "The mouse orbits, the keys fly"),
        (PilotMode::Orbiting, "Orbit mode: both orbit"),
        (PilotMode::Flying, "Fly mode: the mouse looks"),
    ];
    for (mode, label) in manners {
        option(ui, shown, manner == mode, label, Action::SetMode(mode));
    }
    ui.separator();
    heading(ui, "Projection");
    projections(ui, shown);
}

/// The classical projections, with the one that is in use marked.
pub(in crate::viewer::panels) fn projections(ui: &mut Ui, shown: &mut Shown) {
    const IN_A_ROW: usize = 3;
    let world = shown.engine.world();
    let is_perspective = world.resource::<View>().camera.is_perspective();
    let active = world
        .resource::<Pilot>()
        .projection
        .or(is_perspective.then_some(LensPreset::Perspective));
    for row in LensPreset::ALL.chunks(IN_A_ROW) {
        ui.horizontal(|ui| {
            for preset in row {
                option(
                    ui,
                    shown,
                    active == Some(*preset),
                    preset.name(),
                    Action::SetProjection(*preset),
                );
            }
        });
    }
}

pub(super) fn has_clips(shown: &Shown) -> bool {
    let mut files = shown.live.iter().flat_map(|live| live.record().clips.values());
    files.any(|clips| !clips.names.is_empty())
}

pub(super) fn clips(ui: &mut Ui, shown: &mut Shown) {
    let mut chosen = None;
    for (file, clips) in shown.live.iter().flat_map(|live| &live.record().clips) {
        if clips.names.is_empty() {
            continue;
        }
        heading(ui, &file_name(file));
        let own = clips.names.iter().map(|name| (printable(name), Some(name.as_str())));
        let others = [
            ("As the file opens".to_owned(), None),
            ("None".to_owned(), Some("none")),
        ];
        for (label, clip) in own.chain(others) {
            if ui
                .add(Button::selectable(clips.chosen.as_deref() == clip, label))
                .clicked()
            {
                chosen = Some((file.clone(), clip.map(str::to_owned)));
            }
        }
    }
    if let Some((file, clip)) = chosen {
        shown.choose_clip(&file, clip);
    }
}
