//! The inspector: the hierarchy on the left, and the selected node's matrices on the right.

mod joints;
mod node;
mod pipeline;
mod product;
mod steps;
mod tree;

use bevy_ecs::prelude::*;
use egui::{Panel, RichText, ScrollArea, Ui};

use crate::controls::{Action, Actions, Selection};
use crate::render::Observer;
use crate::viewer::shown::Shown;

// The sizes that the panels open at, in points.
const LEFT_WIDTH: f32 = 240.0;
const RIGHT_WIDTH: f32 = 370.0;
const TREE_HEIGHT: f32 = 250.0;
const FIGURES_SIZE: f32 = 10.5;

#[derive(Default)]
pub(in crate::viewer) struct Inspector {
    tree: tree::Tree,
    node: node::NodePanel,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, shown: &mut Shown, observer: &mut Option<Observer>) {
        Panel::left("scene").default_size(LEFT_WIDTH).show_inside(ui, |ui| {
            let tree_panel = Panel::top("tree")
                .resizable(true)
                .default_size(TREE_HEIGHT)
                .frame(egui::Frame::NONE);
            tree_panel.show_inside(ui, |ui| self.tree.show(ui, shown.engine.world_mut()));
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| pipeline::show(ui, shown, observer));
        });
        let world = shown.engine.world_mut();
        Panel::right("node").default_size(RIGHT_WIDTH).show_inside(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                joints::show(ui, world);
                let selected = world
                    .resource::<Selection>()
                    .node
                    .filter(|node| world.get_entity(*node).is_ok());
                if let Some(node) = selected {
                    self.node.show(ui, world, node);
                } else {
                    ui.label("Click a node, in the tree or in the picture.");
                }
            });
        });
        self.node.product.place_ghost(world);
    }

    /// The steps that the person has just copied as RON, if they have.
    pub fn take_copied(&mut self) -> Option<String> {
        self.node.copied.take()
    }

    /// Takes away what it has put in the world.
    pub fn close(mut self, world: &mut World) {
        self.node.product.place_ghost(world);
    }
}

fn section(ui: &mut Ui, heading: &str, open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(heading).strong())
        .default_open(open)
        .show_unindented(ui, contents);
}

/// Text whose columns line up.
fn figures(ui: &mut Ui, text: String) {
    ui.add(egui::Label::new(RichText::new(text).monospace().size(FIGURES_SIZE)).extend());
}

/// A button that does what a key would.
fn action_button(ui: &mut Ui, world: &mut World, label: &str, action: Action) {
    if ui.button(label).clicked() {
        world.resource_mut::<Actions>().send(action);
    }
}
