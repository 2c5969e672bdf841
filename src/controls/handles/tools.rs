//! Which handles a selected node has, and whether they go in round steps.

use bevy_ecs::prelude::*;

use crate::controls::bindings::has_control;
use crate::controls::ring::cycled;
use crate::controls::{Action, Notices};
use crate::input::Input;
use crate::scene::round_length;

/// A snapped move goes in round steps of about this many pixels, a turn in so many degrees, and a scale in tenths.
const PIXELS_IN_A_STEP: f64 = 10.0;
pub(super) const DEGREES_IN_A_STEP: f64 = 15.0;
pub(super) const SCALE_STEP: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tool {
    /// A link has only the handle of its joint, and any other node has arrows and rings.
    #[default]
    Pose,
    /// Every node has arrows and rings.
    Move,
    Scale,
}

impl Tool {
    pub const ALL: [Self; 3] = [Self::Pose, Self::Move, Self::Scale];

    pub fn name(self) -> &'static str {
        match self {
            Self::Pose => "Pose",
            Self::Move => "Move and turn",
            Self::Scale => "Scale",
        }
    }
}

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tools {
    pub tool: Tool,
    pub snaps: bool,
}

pub(super) fn act(world: &mut World, action: Action) {
    let mut tools = *world.resource::<Tools>();
    let notice = match action {
        Action::Tool(step) => {
            tools.tool = cycled(&Tool::ALL, Some(tools.tool), step).unwrap_or_default();
            format!("Handles: {}", tools.tool.name())
        }
        Action::ToggleSnapping => {
            tools.snaps = !tools.snaps;
            format!("Snapping is {}", if tools.snaps { "on" } else { "off" })
        }
        _ => return,
    };
    world.insert_resource(tools);
    world.resource_mut::<Notices>().tell(notice);
}

/// While Ctrl is held, a handle does the other of what is chosen.
pub(super) fn handle_snaps(world: &World) -> bool {
    world.resource::<Tools>().snaps != has_control(world.resource::<Input>().keys())
}

/// `pixel` is the length that one covers.
pub(super) fn length_step(pixel: f64) -> f64 {
    round_length(pixel * PIXELS_IN_A_STEP)
}

/// The nearest multiple of `step`, without the noise of multiplying.
pub(super) fn snapped(value: f64, step: f64) -> f64 {
    let steps = (value / step).round();
    // Dividing by 10 gives the number that is written 0.3, and multiplying by 0.1 does not.
    let multiple = if step < 1.0 {
        steps / (1.0 / step).round()
    } else {
        steps * step
    };
    multiple + 0.0
}
