//! The inspector's tabs: the nodes with the selected one's matrices, the joints, and the view.

mod fields;
mod joints;
mod node;
mod parts;
mod pipeline;
mod product;
mod steps;
mod tree;

use bevy_ecs::prelude::*;
use egui::{Panel, ScrollArea, Ui};
pub(super) use joints::show as joints;
pub(super) use pipeline::show as view;

use crate::controls::Selection;

/// The tree opens at this share of the tab's height.
const TREE_SHARE: f32 = 0.38;

#[derive(Default)]
pub(super) struct Nodes {
    tree: tree::Tree,
    node: node::NodePanel,
}

impl Nodes {
    pub fn show(&mut self, ui: &mut Ui, world: &mut World) {
        // egui remembers a panel's size, even one that a small window has forced on it. So each height has its own.
        let height = ui.available_height();
        let tree_panel = Panel::top(egui::Id::new(("tree", height as u32)))
            .resizable(true)
            .default_size(height * TREE_SHARE)
            .frame(egui::Frame::NONE);
        tree_panel.show_inside(ui, |ui| self.tree.show(ui, world));
        let selected = world.resource::<Selection>().node;
        let Some(node) = selected.filter(|node| world.get_entity(*node).is_ok()) else {
            ui.add_space(ui.spacing().item_spacing.y);
            ui.label("Click a node, here or in the picture, to edit it and to see its matrices.");
            return;
        };
        let details = ScrollArea::both().id_salt("node").auto_shrink(false);
        let width = ui.available_width() - ui.spacing().scroll.allocated_width();
        details.show(ui, |ui| {
            ui.set_max_width(width);
            self.node.show(ui, world, node);
        });
    }

    pub fn forget_entities(&mut self) {
        self.tree.forget_entities();
        self.node = node::NodePanel::default();
    }

    /// The steps that the person has just copied as RON, if they have.
    pub fn take_copied(&mut self) -> Option<String> {
        self.node.copied.take()
    }

    /// Puts the ghost where this frame has shown it, or else takes it out of the world.
    pub fn place_ghost(&mut self, world: &mut World) {
        self.node.product.place_ghost(world);
    }
}
