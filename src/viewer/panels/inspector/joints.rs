//! A slider for each joint.

use bevy_ecs::prelude::*;
use egui::{Button, ScrollArea, Slider, SliderClamping, Ui};

use crate::controls::{Action, Reach, Selection, set_by_hand};
use crate::error::printable;
use crate::motion::{Clock, Joint, JointKind, free_joints};
use crate::viewer::panels::widgets::{action_button, named, widen_sliders};

/// The slider of a joint with no limits goes this many degrees or metres each way.
const UNLIMITED_DEGREES: f64 = 180.0;
const UNLIMITED_METRES: f64 = 1.0;

pub(in crate::viewer::panels) fn show(ui: &mut Ui, world: &mut World) {
    ui.horizontal_wrapped(|ui| {
        let reach = Button::new("Reach for a target").selected(world.contains_resource::<Reach>());
        action_button(ui, world, reach, Action::ToggleReach);
        if let Some(mut reach) = world.get_resource_mut::<Reach>() {
            ui.checkbox(&mut reach.keeps_orientation, "Hold attitude");
        } else if world.resource::<Clock>().joints_held_at.is_some() {
            action_button(ui, world, Button::new("Let them move"), Action::ReleaseJoints);
        }
    });
    let joints = free_joints(world);
    let row_height = 2.0 * ui.spacing().interact_size.y + ui.spacing().item_spacing.y;
    let list = ScrollArea::vertical().id_salt("joints").auto_shrink(false);
    list.show_rows(ui, row_height, joints.len(), |ui, rows| {
        for entity in &joints[rows] {
            let name = world.get::<Joint>(*entity).map_or("", Joint::name);
            let is_chosen = world.resource::<Selection>().joint == Some(*entity);
            if ui
                .add(Button::selectable(is_chosen, printable(name)).truncate())
                .clicked()
            {
                Selection::select(world, Some(*entity));
            }
            slider(ui, world, *entity);
        }
    });
}

pub(super) fn slider(ui: &mut Ui, world: &mut World, entity: Entity) {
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
        .custom_formatter(|value, _| format!("{value:.decimals$}"));
    widen_sliders(ui);
    let name = format!("Slider of {}", joint.name());
    if named(ui.add(slider), &name).changed() && value.is_finite() {
        set_by_hand(world, entity, value * unit);
        world.resource_mut::<Selection>().joint = Some(entity);
    }
}
