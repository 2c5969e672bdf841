//! The engine's own controls, as systems that a program can keep or leave out. They need no window.
//!
//! [`Control::Bindings`] turns keys, mouse and pads into [`Action`]s and an [`Intent`], and each of the others acts on
//! those that are its own. So a program can keep the flying and bind its own keys, or send an action itself.
//!
//! ```
//! use armillary::controls::Control;
//! use armillary::input::{InputEvent, Key};
//! use armillary::Engine;
//!
//! let mut engine = Engine::open("wagon")?;
//! engine.set_controls(&[Control::Bindings, Control::Flying]);
//! engine.update();
//! let before = engine.view().pose.translation();
//!
//! engine.feed(InputEvent::KeyDown(Key::E));
//! engine.tick(0.5)?;
//! assert!(engine.view().pose.translation().y > before.y);
//! # Ok::<(), armillary::Error>(())
//! ```

mod action;
mod bindings;
mod bodies;
mod cameras;
mod clearance;
mod daylight;
mod flying;
mod glide;
mod gliding;
mod handles;
mod handling;
mod history;
mod joints;
mod journey;
mod notices;
mod orbiting;
mod panning;
mod pilot;
mod playback;
mod reach;
mod reaching;
mod ring;
mod selection;
mod shortcuts;
mod standing;
mod sweeps;
mod touching;
mod travel;
mod window_state;
mod zooming;

pub use action::{Action, Actions, Intent, PilotMode};
use bevy_ecs::prelude::*;
pub(crate) use bindings::Gestures;
pub use bindings::{BINDINGS, Binding};
pub(crate) use handles::Tools;
pub(crate) use history::History;
pub use notices::Notices;
pub use pilot::Pilot;
pub use reach::Reach;
#[cfg(feature = "viewer")]
pub(crate) use ring::cycled;
pub use selection::Selection;
pub(crate) use window_state::WindowState;
#[cfg(feature = "viewer")]
pub(crate) use {
    bodies::{body_of, is_site, visited_body},
    daylight::{is_in_the_dark, nearest_site},
    handles::{Handle, Tool, has_handles, hot_handle},
    handling::{body_to_place, is_closed, played_tool},
    history::edit_steps,
    joints::{release_joints, set_by_hand},
    selection::joint_moving,
    standing::{place_at, standpoint},
};

use crate::engine::{ControlSlot, Engine, settle};

/// One of the engine's controls: a set of systems that runs just before a program's own of [`Stage::Input`](crate::Stage).
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Control {
    /// Reads the [`Input`](crate::input::Input) as [`BINDINGS`] lists. Without it, the others act only on what a program
    /// puts in [`Actions`] and [`Intent`].
    Bindings,
    /// Help, the inspector, screenshots, the next scene, cancelling and quitting.
    Shortcuts,
    /// Pausing the clock, and changing its speed, its direction and the date.
    Playback,
    /// Selecting a node with a click.
    Selection,
    /// The handles of the selected node and of the target, dragging a link, and undo.
    Editing,
    /// Choosing a joint and driving it.
    Joints,
    /// Moving a target that an arm reaches for.
    Reaching,
    /// Other cameras and projections, side views, focusing, and framing all.
    Cameras,
    /// Flights to a body or to the selection, and standing on a body.
    Travel,
    /// Steering the camera forwards and around its own axes.
    Flying,
    /// Steering the camera around a point, zooming and panning.
    Orbiting,
    /// Sending an arm with a gripper for a body, its jaws and its waypoints, and keeping it from passing through things.
    Handling,
}

impl Control {
    /// Every control, in the order in which they run.
    pub const ALL: &[Self] = &[
        Self::Bindings,
        Self::Shortcuts,
        Self::Playback,
        Self::Handling,
        Self::Selection,
        Self::Editing,
        Self::Joints,
        Self::Reaching,
        Self::Cameras,
        Self::Travel,
        Self::Flying,
        Self::Orbiting,
    ];
}

/// Which controls are on. A system may change that, as a game might when it pauses.
#[derive(Resource, Clone, Debug, Default)]
pub struct Controls {
    enabled: Vec<Control>,
}

impl Controls {
    /// Whether a control is on.
    pub fn has(&self, control: Control) -> bool {
        self.enabled.contains(&control)
    }

    /// Turns these on, and all others off.
    pub fn set(&mut self, controls: &[Control]) {
        self.enabled = controls.to_vec();
    }
}

impl Engine {
    /// Turns these controls on, and all others off. It also gives the world the resources of this module.
    ///
    /// A new engine has no controls. The window turns all of them on, unless the program has called this.
    pub fn set_controls(&mut self, controls: &[Control]) -> &mut Self {
        if !self.world().contains_resource::<Controls>() {
            install(self);
        }
        self.world_mut().resource_mut::<Controls>().set(controls);
        self
    }

    /// Turns every control on, unless the program has chosen its own.
    #[cfg(feature = "viewer")]
    pub(crate) fn give_controls(&mut self) {
        if !self.world().contains_resource::<Controls>() {
            self.set_controls(Control::ALL);
        }
    }
}

fn install(engine: &mut Engine) {
    let world = engine.world_mut();
    world.init_resource::<Controls>();
    world.init_resource::<Actions>();
    world.init_resource::<Intent>();
    world.init_resource::<Gestures>();
    world.init_resource::<History>();
    world.init_resource::<handles::Dragging>();
    world.init_resource::<handling::Guard>();
    world.init_resource::<Notices>();
    world.init_resource::<Pilot>();
    world.init_resource::<Selection>();
    world.init_resource::<Tools>();
    world.init_resource::<WindowState>();

    let when = |control: Control| move |controls: Res<Controls>| controls.has(control);
    let is_aloft = |world: &World| standing::standpoint(world).is_none();
    let steers = |controls: Res<Controls>| controls.has(Control::Flying) || controls.has(Control::Orbiting);
    engine.add_control_systems(
        ControlSlot::Act,
        (
            // The controls start from what the camera sees, and before the first tick it has seen nothing.
            settle.run_if(run_once),
            bindings::read_input
                .in_set(Control::Bindings)
                .run_if(when(Control::Bindings)),
            shortcuts::act
                .in_set(Control::Shortcuts)
                .run_if(when(Control::Shortcuts)),
            (playback::act, daylight::act)
                .chain()
                .in_set(Control::Playback)
                .run_if(when(Control::Playback)),
            // Early, since it takes the pointer away from the others.
            standing::act.run_if(when(Control::Travel)),
            (handling::act, handling::remember)
                .chain()
                .in_set(Control::Handling)
                .run_if(when(Control::Handling)),
            selection::act
                .in_set(Control::Selection)
                .run_if(when(Control::Selection)),
            (handles::act, history::act)
                .chain()
                .in_set(Control::Editing)
                .run_if(when(Control::Editing)),
            joints::act.in_set(Control::Joints).run_if(when(Control::Joints)),
            reaching::act.in_set(Control::Reaching).run_if(when(Control::Reaching)),
            handling::keep_clear.run_if(when(Control::Handling)),
            cameras::act.in_set(Control::Cameras).run_if(when(Control::Cameras)),
            travel::act.in_set(Control::Travel).run_if(when(Control::Travel)),
            pilot::choose_mode,
            flying::act
                .in_set(Control::Flying)
                .run_if(when(Control::Flying))
                .run_if(is_aloft),
            orbiting::act
                .in_set(Control::Orbiting)
                .run_if(when(Control::Orbiting))
                .run_if(is_aloft),
            pilot::keep_clear.run_if(steers).run_if(is_aloft),
            history::end_change,
            action::forget,
        )
            .chain(),
    );
    engine.add_control_systems(
        ControlSlot::Sketch,
        (
            standing::follow,
            selection::mark,
            selection::box_group,
            sweeps::mark,
            reaching::keep_up,
            touching::mark,
            handling::mark.run_if(when(Control::Handling)),
            handles::mark,
            reaching::mark.run_if(when(Control::Reaching)),
        )
            .chain(),
    );
}
