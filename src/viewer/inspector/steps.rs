//! Editing a node's steps, with the picture following.

use bevy_ecs::prelude::*;
use egui::{DragValue, Ui};
use glam::{DMat4, DVec3};

use crate::hierarchy::Transform;
use crate::import::Step;
use crate::import::values::Axis;
use crate::motion::Rest;
use crate::scene::Steps;

/// An entity made in code has no steps, so its matrix stands as one.
pub(super) fn steps_of(world: &World, node: Entity) -> Vec<Step> {
    let matrix = || world.get::<Rest>(node).map(|rest| rest.0).or(world.get::<Transform>(node).map(|local| local.0));
    world.get::<Steps>(node).map_or_else(
        || matrix().map(|matrix| Step::from_matrix(matrix.into())).into_iter().collect(),
        |steps| steps.0.to_vec(),
    )
}

pub(super) fn edit(ui: &mut Ui, world: &mut World, node: Entity) {
    let before = steps_of(world, node);
    let mut steps = before.clone();
    let (mut swap, mut removed) = (None, None);
    for (index, step) in steps.iter_mut().enumerate() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            swap = swap.or(ui
                .add_enabled(index > 0, egui::Button::new("⏶").small())
                .on_hover_text("Move left in the product")
                .clicked()
                .then_some(index));
            swap = swap.or(ui
                .add_enabled(index + 1 < before.len(), egui::Button::new("⏷").small())
                .on_hover_text("Move right")
                .clicked()
                .then_some(index + 1));
            removed = removed.or(ui.small_button("×").on_hover_text("Remove").clicked().then_some(index));
            numbers(ui, step);
        });
    }
    swap.into_iter().for_each(|index| steps.swap(index - 1, index));
    removed.into_iter().for_each(|index| drop(steps.remove(index)));
    ui.horizontal(|ui| {
        ui.menu_button("Add a step", |ui| {
            steps.extend(fresh_steps().into_iter().filter(|step| ui.button(step.clone().fields().0).clicked()))
        });
        if ui.button("Copy as RON").on_hover_text("To the clipboard and to standard output").clicked() {
            let ron = format!("transform: [{}]", steps.iter().map(Step::to_string).collect::<Vec<_>>().join(", "));
            let _nobody_is_reading = std::io::Write::write_all(&mut std::io::stdout(), format!("{ron}\n").as_bytes());
            ui.ctx().copy_text(ron);
        }
    });
    match Step::product(&steps) {
        Ok(matrix) if steps != before => {
            let mut node = world.entity_mut(node);
            node.get_mut::<Rest>().into_iter().for_each(|mut rest| rest.0 = matrix);
            node.insert((Steps(steps.into()), Transform(matrix)));
            ui.ctx().request_repaint();
        }
        Ok(_) => {}
        Err(refusal) => drop(ui.colored_label(ui.visuals().error_fg_color, refusal.cause())),
    }
}

fn numbers(ui: &mut Ui, step: &mut Step) {
    let (name, fields) = step.fields();
    ui.label(name);
    for (field, values) in fields {
        let is_angle = ["RotateX", "RotateY", "RotateZ", "YawPitchRoll"].contains(&name)
            || ["angle", "theta", "phi", "azimuth", "elevation", "twist"].contains(&field);
        if values.len() > 1 {
            ui.end_row();
        }
        if !field.is_empty() {
            ui.weak(field);
        }
        for value in values {
            let speed = if is_angle { 0.5 } else { 0.005 * value.abs().max(1.0) };
            ui.add(DragValue::new(value).speed(speed).custom_formatter(|value, _| crate::notation::number(value)));
        }
    }
}

fn fresh_steps() -> [Step; 12] {
    let (axis, origin) = (Axis(DVec3::Y), Default::default());
    [
        Step::Translate(0.0, 0.0, 0.0),
        Step::Scale(1.0, 1.0, 1.0),
        Step::RotateX(0.0),
        Step::RotateY(0.0),
        Step::RotateZ(0.0),
        Step::Rotate { axis, angle: 0.0, about: origin },
        Step::YawPitchRoll(0.0, 0.0, 0.0),
        Step::Shear { xy: 0.0, xz: 0.0, yx: 0.0, yz: 0.0, zx: 0.0, zy: 0.0 },
        Step::Reflect { normal: Axis(DVec3::X), through: origin },
        Step::Flatten { normal: axis, through: origin },
        Step::Polar { rho: 0.0, theta: 90.0, phi: 0.0 },
        Step::from_matrix(DMat4::IDENTITY),
    ]
}
