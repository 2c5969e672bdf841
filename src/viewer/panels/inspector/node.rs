//! The selected node: its steps, its matrices, and a point of it in every space.

use bevy_ecs::prelude::*;
use egui::{DragValue, Ui};
use glam::DVec3;

use super::product::Product;
use super::{figures, section, steps};
use crate::camera::View;
use crate::controls::Selection;
use crate::hierarchy::{GlobalTransform, Transform};
use crate::notation;
use crate::viewer::panels::node_title;

/// How far a coordinate changes when it is dragged by a point.
const DRAG_SPEED: f64 = 0.01;

#[derive(Default)]
pub(super) struct NodePanel {
    pub product: Product,
    /// The steps that were just copied as RON.
    pub copied: Option<String>,
    /// The node in whose frame poses are shown too.
    reference: Option<Entity>,
}

impl NodePanel {
    pub fn show(&mut self, ui: &mut Ui, world: &mut World, node: Entity) {
        ui.heading(node_title(world, node));
        section(ui, "Steps", true, |ui| steps::edit(ui, world, node, &mut self.copied));
        let pose = world.get::<GlobalTransform>(node).copied().unwrap_or_default();
        section(ui, "Matrices", true, |ui| self.matrices(ui, world, node, &pose));
        section(ui, "Step through the product", false, |ui| {
            self.product.show(ui, world, node)
        });
        section(ui, "A point through every space", true, |ui| journey(ui, world, &pose));
    }

    fn matrices(&mut self, ui: &mut Ui, world: &World, node: Entity, pose: &GlobalTransform) {
        let local = world.get::<Transform>(node).copied().unwrap_or_default();
        figures(ui, format!("local\n{}", notation::matrix(&local.0.into())));
        figures(ui, format!("world\n{}", notation::matrix(&pose.affine().into())));
        if let Some(reference) = self.reference
            && let Some(frame) = world.get::<GlobalTransform>(reference)
        {
            let matrix = match pose.in_frame_of(frame) {
                Some(matrix) => notation::matrix(&matrix.into()),
                None => "That frame is singular.".to_owned(),
            };
            figures(
                ui,
                format!("in the frame of {}\n{matrix}", node_title(world, reference)),
            );
        }
        if ui.button("Show other nodes in this frame").clicked() {
            self.reference = Some(node);
        }
    }
}

fn journey(ui: &mut Ui, world: &mut World, pose: &GlobalTransform) {
    let before = world.resource::<Selection>().point.unwrap_or(DVec3::ZERO);
    let mut point = before;
    ui.horizontal(|ui| {
        for coordinate in point.as_mut() {
            ui.add(DragValue::new(coordinate).speed(DRAG_SPEED));
        }
        ui.label("or click near a vertex");
    });
    if point != before {
        world.resource_mut::<Selection>().point = point.is_finite().then_some(point);
    }
    figures(ui, notation::journey(world.resource::<View>(), pose, point));
}
