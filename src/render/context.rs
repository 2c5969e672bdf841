//! What the passes of one draw have in common.

use bevy_ecs::prelude::*;

use super::hiding::HiddenSet;
use super::{DrawRequest, Look, Overlays};
use crate::camera::View;
use crate::geometry::{Calibration, Up};

/// What every pass knows of the draw that it is a part of.
pub(super) struct Context<'a> {
    pub world: &'a World,
    pub view: &'a View,
    pub request: &'a DrawRequest,
    pub look: &'a Look,
    pub up: Up,
    pub hidden: HiddenSet,
}

impl<'a> Context<'a> {
    pub fn new(world: &'a World, view: &'a View, request: &'a DrawRequest, look: &'a Look) -> Self {
        Self {
            world,
            view,
            request,
            look,
            up: *world.resource(),
            hidden: HiddenSet::of(world),
        }
    }

    /// The lens that bends the picture, if any. An observer's diagram is of the matrices alone.
    pub fn lens(&self) -> Option<Calibration> {
        self.view.lens().filter(|_| self.request.settings.observer.is_none())
    }

    /// Those that the scene asks for, and those that the request does.
    pub fn overlays(&self) -> Overlays {
        self.look.overlays.union(self.request.settings.overlays)
    }
}
