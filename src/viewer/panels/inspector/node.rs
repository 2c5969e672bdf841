//! The selected node: its steps, its matrices, and a point of it in every space.

use bevy_ecs::prelude::*;
use egui::{DragValue, Ui};
use glam::{DMat4, DVec3};

use super::product::Product;
use super::{joints, parts, steps};
use crate::camera::View;
use crate::controls::Selection;
use crate::hierarchy::{GlobalTransform, Transform};
use crate::motion::Joint;
use crate::notation;
use crate::scene::describe;
use crate::viewer::panels::widgets::{figures, matrix, section};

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
        ui.add_space(ui.spacing().item_spacing.y);
        ui.add(egui::Label::new(egui::RichText::new(describe(world, node)).heading()).truncate());
        if world.get::<Joint>(node).is_some_and(|joint| joint.leader().is_none()) {
            joints::slider(ui, world, node);
        }
        section(ui, "Steps", true, |ui| steps::edit(ui, world, node, &mut self.copied));
        parts::show(ui, world, node);
        let pose = world.get::<GlobalTransform>(node).copied().unwrap_or_default();
        section(ui, "Matrices", true, |ui| self.matrices(ui, world, node, &pose));
        section(ui, "Step through the product", false, |ui| {
            self.product.show(ui, world, node)
        });
        section(ui, "A point through every space", true, |ui| journey(ui, world, &pose));
    }

    fn matrices(&mut self, ui: &mut Ui, world: &World, node: Entity, pose: &GlobalTransform) {
        let local = world.get::<Transform>(node).copied().unwrap_or_default();
        ui.label("Local");
        matrix(ui, &local.0.into());
        ui.label("World");
        matrix(ui, &pose.affine().into());
        if let Some(reference) = self.reference
            && let Some(frame) = world.get::<GlobalTransform>(reference)
        {
            ui.label(format!("In the frame of {}", describe(world, reference)));
            match pose.in_frame_of(frame) {
                Some(relative) => matrix(ui, &relative.into()),
                None => figures(ui, "That frame is singular.".to_owned()),
            }
        }
        let is_reference = self.reference == Some(node);
        if ui
            .add(egui::Button::new("Show other nodes in this frame").selected(is_reference))
            .clicked()
        {
            self.reference = (!is_reference).then_some(node);
        }
    }
}

fn journey(ui: &mut Ui, world: &mut World, pose: &GlobalTransform) {
    let before = world.resource::<Selection>().point.unwrap_or(DVec3::ZERO);
    let mut point = before;
    ui.horizontal_wrapped(|ui| {
        for coordinate in point.as_mut() {
            let number = DragValue::new(coordinate).custom_formatter(|value, _| notation::number(value));
            ui.add(number.speed(DRAG_SPEED));
        }
        ui.label("or click near a vertex");
    });
    if point != before {
        world.resource_mut::<Selection>().point = point.is_finite().then_some(point);
    }
    let view = world.resource::<View>();
    let trace = view.trace(pose, point);
    let [to_view, to_clip, to_window] = view.matrices();
    let times = |ui: &mut Ui, (name, factor): (&str, DMat4)| {
        ui.weak(format!("times the {name} matrix"));
        matrix(ui, &factor);
    };
    in_space(ui, "Object", Some(trace.object.as_ref()));
    times(ui, ("world", pose.affine().into()));
    in_space(ui, "World", Some(trace.world.as_ref()));
    times(ui, to_view);
    in_space(ui, "View", Some(trace.view.as_ref()));
    times(ui, to_clip);
    in_space(ui, "Clip", Some(trace.clip.as_ref()));
    ui.weak("divided by w");
    in_space(ui, "Normalised", trace.ndc.as_ref().map(|point| &point.as_ref()[..]));
    times(ui, to_window);
    in_space(ui, "Window", trace.window.as_ref().map(|point| &point.as_ref()[..]));
}

fn in_space(ui: &mut Ui, space: &str, coordinates: Option<&[f64]>) {
    let written = |coordinates: &[f64]| {
        coordinates
            .iter()
            .map(|value| notation::number(*value))
            .collect::<Vec<_>>()
    };
    let text = match coordinates {
        Some(coordinates) => format!("({})", written(coordinates).join(", ")),
        None => "none: it is in the plane of the eye".to_owned(),
    };
    ui.strong(format!("{space}  {text}"));
}
