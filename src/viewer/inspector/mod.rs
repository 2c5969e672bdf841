//! The inspector: the hierarchy on the left, and the selected node's matrices on the right.

mod node;
mod pipeline;
mod product;
mod steps;
mod tree;

use bevy_ecs::prelude::*;
use egui::{Panel, RichText, ScrollArea, Ui};

use super::session::Session;

#[derive(Default)]
pub(super) struct Inspector {
    tree: tree::Tree,
    product: product::Product,
    /// The node in whose frame poses are shown too.
    reference: Option<Entity>,
}

impl Inspector {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        session.selected.take_if(|node| session.engine.world().get_entity(*node).is_err());
        Panel::left("scene").default_size(240.0).show_inside(ui, |ui| {
            Panel::top("tree")
                .resizable(true)
                .default_size(250.0)
                .frame(egui::Frame::NONE)
                .show_inside(ui, |ui| self.tree.show(ui, session));
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| pipeline::show(ui, session));
        });
        Panel::right("node").default_size(370.0).show_inside(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                node::joints(ui, session);
                match session.selected {
                    Some(selected) => node::show(ui, session, selected, &mut self.reference, &mut self.product),
                    None => drop(ui.label("Click a node, in the tree or in the picture.")),
                }
            });
        });
        self.product.place_ghost(session);
    }

    pub fn close(mut self, session: &mut Session) {
        self.product.stop();
        self.product.place_ghost(session);
    }
}

fn section(ui: &mut Ui, heading: &str, open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(heading).strong()).default_open(open).show_unindented(ui, contents);
}

fn figures(ui: &mut Ui, text: String) {
    ui.add(egui::Label::new(RichText::new(text).monospace().size(10.5)).extend());
}
