//! What is in the bar's menus.

use egui::{Button, Ui};

use crate::camera::{LensPreset, View, Viewpoint};
use crate::controls::{Action, Pilot, PilotMode, Reach};
use crate::error::printable;
use crate::motion::{Clock, free_joints};
use crate::viewer::panels::building;
use crate::viewer::panels::widgets::{action_button, heading, menu_item};
use crate::viewer::shown::{Shown, file_name};

/// More cameras than this are left to the inspector's tree.
const MOST_CAMERAS: usize = 100;

fn option(ui: &mut Ui, shown: &mut Shown, is_on: bool, label: &str, action: Action) {
    action_button(ui, shown.engine.world_mut(), Button::selectable(is_on, label), action);
}

pub(super) fn edit(ui: &mut Ui, shown: &mut Shown) {
    let world = shown.engine.world_mut();
    let has_joints = !free_joints(world).is_empty();
    let is_driving = world.resource::<Clock>().joints_held_at.is_some();
    let reach = if world.contains_resource::<Reach>() {
        "Put the target away"
    } else {
        "Reach for a target"
    };
    building::edit_items(ui, world);
    ui.separator();
    menu_item(ui, world, has_joints, [reach, "T"], Action::ToggleReach);
    menu_item(
        ui,
        world,
        is_driving,
        ["Let the joints move again", "M"],
        Action::ReleaseJoints,
    );
}

pub(super) fn cameras(ui: &mut Ui, shown: &mut Shown, is_full_screen: bool) {
    let world = shown.engine.world_mut();
    let full_screen = if is_full_screen {
        "Leave full screen"
    } else {
        "Full screen"
    };
    menu_item(ui, world, true, ["Frame all", "F"], Action::FrameAll);
    menu_item(ui, world, true, [full_screen, "F11"], Action::FullScreen);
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
