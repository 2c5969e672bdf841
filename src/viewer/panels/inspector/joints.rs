//! A slider for each joint.

use bevy_ecs::prelude::*;
use egui::{ScrollArea, Slider, SliderClamping, Ui};

use super::{action_button, section};
use crate::controls::{Action, Actions, Reach, set_by_hand};
use crate::error::printable;
use crate::motion::{Joint, JointKind, free_joints};

const SLIDER_WIDTH: f32 = 150.0;
const ROW_HEIGHT: f32 = 18.0;
const LIST_HEIGHT: f32 = 170.0;
/// The slider of a joint with no limits goes this many degrees or metres each way.
const UNLIMITED_DEGREES: f64 = 180.0;
const UNLIMITED_METRES: f64 = 1.0;

pub(super) fn show(ui: &mut Ui, world: &mut World) {
    let joints = free_joints(world);
    if joints.is_empty() {
        return;
    }
    section(ui, "Joints", true, |ui| {
        ui.spacing_mut().slider_width = SLIDER_WIDTH;
        let list = ScrollArea::vertical()
            .max_height(LIST_HEIGHT)
            .auto_shrink([false, true]);
        list.show_rows(ui, ROW_HEIGHT, joints.len(), |ui, rows| {
            for joint in &joints[rows] {
                slider(ui, world, *joint);
            }
        });
        ui.horizontal(|ui| {
            action_button(ui, world, "Let them move", Action::ReleaseJoints);
            if ui
                .selectable_label(world.contains_resource::<Reach>(), "Reach for a target")
                .clicked()
            {
                world.resource_mut::<Actions>().send(Action::ToggleReach);
            }
            if let Some(mut reach) = world.get_resource_mut::<Reach>() {
                ui.checkbox(&mut reach.keeps_orientation, "Hold attitude");
            }
        });
    });
}

fn slider(ui: &mut Ui, world: &mut World, entity: Entity) {
    let Some(joint) = world.get::<Joint>(entity) else {
        return;
    };
    let unit = joint.kind().unit_size();
    let (unlimited, decimals) = match joint.kind() {
        JointKind::Revolute => (UNLIMITED_DEGREES, 1),
        JointKind::Prismatic => (UNLIMITED_METRES, 3),
    };
    let (low, high) = joint.limits();
    let range = if low.is_finite() && high.is_finite() {
        low / unit..=high / unit
    } else {
        -unlimited..=unlimited
    };
    let mut value = joint.value() / unit;
    let slider = Slider::new(&mut value, range)
        .clamping(SliderClamping::Never)
        .suffix(joint.kind().unit_suffix())
        .text(printable(joint.name()))
        .custom_formatter(|value, _| format!("{value:.decimals$}"));
    if ui.add(slider).changed() {
        set_by_hand(world, entity, value * unit);
    }
}
