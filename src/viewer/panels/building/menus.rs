//! What the bar's menus and the right click's have in common.

use bevy_ecs::prelude::*;
use egui::Ui;

use crate::controls::{Action, History, Selection};
use crate::scene::edit::{Addition, Edit, Place, entry_of, host_of};
use crate::scene::{Written, describe};
use crate::viewer::panels::files::{FileRequest, Purpose};
use crate::viewer::panels::widgets::menu_item;
use crate::viewer::shown::PendingEdit;

/// In groups.
const ADDITIONS: [&[(&str, Addition)]; 3] = [
    &[
        ("Box", Addition::Box),
        ("Sphere", Addition::Sphere),
        ("Cylinder", Addition::Cylinder),
        ("Cone", Addition::Cone),
        ("Capsule", Addition::Capsule),
        ("Torus", Addition::Torus),
        ("Floor", Addition::Floor),
    ],
    &[
        ("Point light", Addition::PointLight),
        ("Spot light", Addition::SpotLight),
        ("Sunlight", Addition::Sunlight),
        ("Camera at this view", Addition::Camera),
    ],
    &[
        ("Hinge", Addition::Hinge),
        ("Sliding joint", Addition::Slide),
        ("Empty group", Addition::Group),
    ],
];

pub(in crate::viewer::panels) fn additions(ui: &mut Ui, world: &mut World, place: Place) {
    for group in ADDITIONS {
        for (label, addition) in group {
            if ui.button(*label).clicked() {
                PendingEdit::ask(world, Edit::Add(addition.clone(), place));
            }
        }
        ui.separator();
    }
    if ui.button("Model file…").clicked() {
        world.insert_resource(FileRequest(Purpose::Model(place)));
    }
}

/// All that can be done to the selected node, and undo.
pub(in crate::viewer::panels) fn edit_items(ui: &mut Ui, world: &mut World) {
    let history = world.resource::<History>();
    let can_undo = history.can_undo();
    let can_redo = history.can_redo();
    menu_item(ui, world, can_undo, ["Undo", "Ctrl+Z"], Action::Undo);
    menu_item(ui, world, can_redo, ["Redo", "Ctrl+Y"], Action::Redo);
    if !world.contains_resource::<Written>() {
        return;
    }

    ui.separator();
    let node = world.resource::<Selection>().node;
    if let Some(node) = node {
        let label = format!("Add to {}", describe(world, node));
        ui.menu_button(label, |ui| additions(ui, world, Place::Under(node)));
    }
    let refusal = node.and_then(|node| entry_of(world, node).err());
    let items = [
        (["Duplicate", "Ctrl+D"], Action::Duplicate),
        (["Rename…", "F2"], Action::Rename),
        (["Reparent…", "Ctrl+P"], Action::Reparent),
        (["Delete", "Delete"], Action::Delete),
    ];
    for (words, action) in items {
        let item = menu_item(ui, world, node.is_some() && refusal.is_none(), words, action);
        item.on_disabled_hover_text(refusal.as_ref().map_or("Select a node first", |error| error.cause()));
    }
    if let Some(host) = node.and_then(|node| host_of(world, node))
        && ui.button(format!("Select all of {}", describe(world, host))).clicked()
    {
        Selection::select(world, Some(host));
    }
}
