//! Editing a node's steps, with the picture following.

use armillary_import::Step;
use armillary_import::values::{Axis, Vertical};
use bevy_ecs::prelude::*;
use egui::{Button, DragValue, Ui};
use glam::{DMat4, DVec3};

use crate::controls::edit_steps;
use crate::scene::{Written, steps_of};
use crate::viewer::panels::widgets::explained;

const BUTTON_GAP: f32 = 3.0;
/// Dragging by a point changes an angle by this many degrees, and any other number by this share of itself.
const ANGLE_SPEED: f64 = 0.5;
const RELATIVE_SPEED: f64 = 0.005;

/// `copied` gets the steps as RON when the person asks for them.
pub(super) fn edit(ui: &mut Ui, world: &mut World, node: Entity, copied: &mut Option<String>) {
    let before = steps_of(world, node);
    let mut steps = before.clone();
    let mut rearrangement = None;
    for (index, step) in steps.iter_mut().enumerate() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = BUTTON_GAP;
            rearrangement = buttons(ui, index, before.len()).or(rearrangement);
            numbers(ui, step);
        });
    }
    match rearrangement {
        Some(Rearrangement::SwapWithNext(index)) => steps.swap(index, index + 1),
        Some(Rearrangement::Remove(index)) => {
            steps.remove(index);
        }
        None => {}
    }
    ui.horizontal(|ui| {
        ui.menu_button("Add a step", |ui| {
            let vertical = world.get_resource().map(Written::vertical).unwrap_or_default();
            for mut step in fresh_steps(vertical) {
                let (name, _) = step.fields();
                if ui.button(name).clicked() {
                    steps.push(step);
                }
            }
        });
        if ui.button("Copy as RON").on_hover_text("To the clipboard").clicked() {
            let ron = format!(
                "transform: [{}]",
                steps.iter().map(Step::to_string).collect::<Vec<_>>().join(", ")
            );
            ui.ctx().copy_text(ron.clone());
            *copied = Some(ron);
        }
    });
    if steps != before
        && let Err(refusal) = edit_steps(world, node, &steps)
    {
        ui.colored_label(ui.visuals().error_fg_color, refusal.cause());
    }
}

#[derive(Clone, Copy)]
enum Rearrangement {
    SwapWithNext(usize),
    Remove(usize),
}

/// The buttons beside step `index` of `count`.
fn buttons(ui: &mut Ui, index: usize, count: usize) -> Option<Rearrangement> {
    let left = ui.add_enabled(index > 0, Button::new("⏶").small());
    let left = explained(left, "Swap with the step above, which is to its left in the product");
    let right = ui.add_enabled(index + 1 < count, Button::new("⏷").small());
    let right = explained(right, "Swap with the step below");
    let remove = explained(ui.small_button("×"), "Remove");
    if left.clicked() {
        Some(Rearrangement::SwapWithNext(index - 1))
    } else if right.clicked() {
        Some(Rearrangement::SwapWithNext(index))
    } else {
        remove.clicked().then_some(Rearrangement::Remove(index))
    }
}

fn numbers(ui: &mut Ui, step: &mut Step) {
    let (name, fields) = step.fields();
    ui.strong(name);
    if fields.len() > 1 {
        ui.end_row();
    }
    for (number, (field, values)) in fields.into_iter().enumerate() {
        let is_angle = ["RotateX", "RotateY", "RotateZ", "YawPitchRoll"].contains(&name)
            || ["angle", "theta", "phi", "azimuth", "elevation", "twist"].contains(&field);
        if values.len() > 1 && number > 0 {
            ui.end_row();
        }
        if !field.is_empty() {
            ui.weak(field);
        }
        for value in values {
            let speed = if is_angle {
                ANGLE_SPEED
            } else {
                RELATIVE_SPEED * value.abs().max(1.0)
            };
            ui.add(
                DragValue::new(value)
                    .speed(speed)
                    .custom_formatter(|value, _| crate::notation::number(value)),
            );
        }
    }
}

fn fresh_steps(vertical: Vertical) -> [Step; 12] {
    let axis = Axis(DVec3::Y);
    let origin = Default::default();
    [
        Step::Translate(0.0, 0.0, 0.0),
        Step::Scale(1.0, 1.0, 1.0),
        Step::RotateX(0.0),
        Step::RotateY(0.0),
        Step::RotateZ(0.0),
        Step::Rotate {
            axis,
            angle: 0.0,
            about: origin,
        },
        Step::YawPitchRoll(0.0, 0.0, 0.0, vertical),
        Step::Shear {
            xy: 0.0,
            xz: 0.0,
            yx: 0.0,
            yz: 0.0,
            zx: 0.0,
            zy: 0.0,
        },
        Step::Reflect {
            normal: Axis(DVec3::X),
            through: origin,
        },
        Step::Flatten {
            normal: axis,
            through: origin,
        },
        Step::Polar {
            rho: 0.0,
            theta: 90.0,
            phi: 0.0,
        },
        Step::from_matrix(DMat4::IDENTITY),
    ]
}
