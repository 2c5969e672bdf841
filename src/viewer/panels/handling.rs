//! Above the status line, in a scene with a gripper: all that its arm can be told to do.

use bevy_ecs::prelude::*;
use egui::{Button, Panel, TextWrapMode, Ui, vec2};

use crate::controls::{Action, Actions, Control, Controls, Reach, body_to_place, is_closed, played_tool};
use crate::manipulation::Operator;
use crate::scene::describe;

/// Its words change, and the buttons after it must not move under the pointer.
const GRIPPER_WIDTH: f32 = 112.0;

fn operator(world: &World) -> Option<(Entity, &Operator)> {
    let tool = played_tool(world).filter(|_| world.resource::<Controls>().has(Control::Handling))?;
    Some((tool, world.get(tool)?))
}

pub(super) fn show(ui: &mut Ui, world: &mut World) {
    let Some((tool, operator)) = operator(world) else {
        return;
    };
    let count = operator.waypoints.len();
    let jaws = if is_closed(world, tool) {
        "Open the gripper"
    } else {
        "Close the gripper"
    };
    let stack = Button::new("Stack by itself").selected(operator.is_stacking());
    let drive = Button::new("Drive by hand").selected(world.contains_resource::<Reach>());
    let buttons = [
        (
            stack,
            !operator.stacks_at.is_empty(),
            Action::ReleaseJoints,
            "The arm builds towers (M)",
        ),
        (
            drive,
            true,
            Action::ToggleReach,
            "Drag the target, or use W A S D, Q and E (T)",
        ),
        (
            Button::new(jaws).min_size(vec2(GRIPPER_WIDTH, 0.0)),
            true,
            Action::ToggleGripper,
            "(Enter)",
        ),
        (
            Button::new("Add a waypoint"),
            true,
            Action::AddWaypoint,
            "Remember this posture (U)",
        ),
        (
            Button::new("Play the waypoints"),
            count > 0,
            Action::PlayWaypoints,
            "Go through them in turn (Y)",
        ),
        (
            Button::new("Clear them"),
            count > 0,
            Action::ClearWaypoints,
            "Forget the waypoints (Shift+U)",
        ),
    ];
    Panel::bottom("handling").show_inside(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            for (button, is_enabled, action, hint) in buttons {
                let response = ui.add_enabled(is_enabled, button).on_hover_text(hint);
                if response.clicked() {
                    world.resource_mut::<Actions>().send(action);
                }
            }
        });
    });
}

/// What to do next, for the status line.
pub(super) fn hint(world: &World, is_for_pad: bool) -> Option<String> {
    let (_, operator) = operator(world)?;
    Some(match body_to_place(world) {
        _ if is_for_pad => "Click the left stick to drive the arm; East works the gripper; Select helps".to_owned(),
        Some(body) => format!(
            "Now click a place for the {}: a surface, or another body",
            describe(world, body)
        ),
        None if operator.is_stacking() => "Click a block and then a place, or drag a block, to take over".to_owned(),
        None => "Click a block and then a place. Drag a block to move it yourself".to_owned(),
    })
}
