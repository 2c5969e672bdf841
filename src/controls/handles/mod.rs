//! Moving things with the pointer: a node or the target by its handles, a joint by its link, and a body.

mod gizmo;
mod held_body;
mod held_handle;
mod held_link;
mod moved_steps;
mod search;
mod tools;

use bevy_ecs::prelude::*;
use gizmo::Gizmo;
pub(crate) use gizmo::Handle;
use glam::DVec2;
use held_body::{HeldBody, grab_body, let_go_of_bodies};
use held_handle::{HeldHandle, grab_handle};
use held_link::{HeldLink, grab_link};
#[cfg(feature = "viewer")]
pub(crate) use tools::Tool;
pub(crate) use tools::Tools;

use super::handling::body_to_place;
use super::{Action, Actions, Control, Controls, WindowState, pilot};
use crate::camera::View;
use crate::input::{Input, MouseButton};
use crate::motion::Playback;
use crate::physics::is_simulated;
use crate::render::{RenderSettings, Sketch};

/// The drag that is going on, if it is ours.
#[derive(Resource, Default)]
pub(super) struct Dragging(Option<Drag>);

struct Drag {
    held: Held,
    /// Where the point that was grabbed should now show.
    pointer: DVec2,
    /// How far it has gone, in radians or metres.
    amount: f64,
    /// Whether this drag has paused the clock, so that what it holds does not move away.
    has_paused: bool,
}

enum Held {
    Handle(Box<HeldHandle>),
    Link(Box<HeldLink>),
    Body(Box<HeldBody>),
}

/// The first system of [`Control::Editing`]. It takes the drags that are its own away from the camera.
pub(super) fn act(world: &mut World) {
    let mut drag = world.resource_mut::<Dragging>().0.take();
    let mut left_for_others = Vec::new();
    for action in Actions::of(world) {
        if let (Action::Drag(MouseButton::Left, by), Some(drag)) = (action, &mut drag) {
            drag.go_on(world, by);
            continue;
        }
        if matches!(action, Action::Grab(..) | Action::GrabLink(_) | Action::LetGo)
            && let Some(ended) = drag.take()
        {
            let_go_of_bodies(world);
            world.resource_mut::<Playback>().paused &= !ended.has_paused;
        }
        match action {
            Action::Grab(MouseButton::Left, pixel) => {
                drag = grab_handle(world, pixel).or_else(|| grab_link(world, pixel, false));
                drag = drag.or_else(|| grab_body(world, pixel));
            }
            Action::GrabLink(pixel) => drag = grab_handle(world, pixel).or_else(|| grab_link(world, pixel, true)),
            _ => tools::act(world, action),
        }
        left_for_others.push(action);
    }
    world.resource_mut::<Actions>().pending = left_for_others;
    world.resource_mut::<Dragging>().0 = drag;
}

impl Drag {
    fn new(held: Held, pointer: DVec2) -> Self {
        Self {
            held,
            pointer,
            amount: 0.0,
            has_paused: false,
        }
    }

    /// `by` is in heights of the picture.
    fn go_on(&mut self, world: &mut World, by: DVec2) {
        // The camera must not ride with what is dragged.
        pilot::dismount(world);
        // Bodies must go on moving, to be pushed.
        if !is_simulated(world) {
            let mut playback = world.resource_mut::<Playback>();
            self.has_paused |= !playback.paused;
            playback.paused = true;
        }
        self.pointer += by * world.resource::<View>().viewport.size.y;
        self.amount = match &self.held {
            Held::Handle(held) => held.follow(world, self.pointer, self.amount),
            Held::Link(held) => held.follow(world, self.pointer, self.amount),
            Held::Body(held) => return held.follow(world, self.pointer),
        };
    }
}

/// The handle that is being dragged, or else the one under the pointer.
pub(crate) fn hot_handle(world: &World) -> Option<Handle> {
    match &world.resource::<Dragging>().0 {
        Some(Drag {
            held: Held::Handle(held),
            ..
        }) => Some(held.handle),
        Some(Drag {
            held: Held::Link(held), ..
        }) => held.handle,
        Some(_) => None,
        None => {
            let pointer = world.resource::<Input>().mouse().position()?;
            shown_gizmo(world)?.handle_at(pointer).map(|(handle, _)| handle)
        }
    }
}

fn shown_gizmo(world: &World) -> Option<Gizmo> {
    Gizmo::of(world).filter(|_| world.resource::<Controls>().has(Control::Editing))
}

#[cfg(feature = "viewer")]
pub(crate) fn has_handles(world: &World) -> bool {
    shown_gizmo(world).is_some()
}

/// The system that draws the handles.
pub(super) fn mark(world: &mut World) {
    let gizmo = shown_gizmo(world);
    let is_plainly_selected = gizmo.is_none() && body_to_place(world).is_none();
    let has_axes = is_plainly_selected || world.resource::<WindowState>().shows_inspector;
    if world.resource::<RenderSettings>().has_selected_axes != has_axes {
        world.resource_mut::<RenderSettings>().has_selected_axes = has_axes;
    }
    if let Some(gizmo) = gizmo {
        let hot = hot_handle(world);
        gizmo.draw(hot, &mut world.resource_mut::<Sketch>());
    }
}
