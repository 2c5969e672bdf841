//! What one draw hands to the next. Nothing in it affects a picture.

use std::sync::{Arc, Mutex, MutexGuard};

use armillary_raster::{Lenses, Renderer, Shadows, SoftShadow};
use bevy_ecs::prelude::*;

use super::passes::stars::Star;
use crate::error::{Error, ErrorKind};
use crate::locking::locked;

/// The shadow maps and stars of the last draw, which the next one keeps where they are still right.
#[derive(Default)]
pub(super) struct DrawCache {
    pub renderer: Renderer,
    pub shadows: Shadows,
    pub ground_shadows: [SoftShadow; 2],
    pub stars: Vec<Star>,
}

/// The caches that are not in use. Draws on several threads each take their own, and so never wait for one another.
#[derive(Resource, Default)]
pub(crate) struct DrawCaches {
    idle: Mutex<Vec<DrawCache>>,
    pub(super) lenses: Lenses,
    /// Copies of a world share these, so that a batch warns once.
    warnings: Arc<Mutex<Warnings>>,
}

#[derive(Default)]
struct Warnings {
    waiting: Vec<Error>,
    kinds_said: Vec<ErrorKind>,
}

impl DrawCaches {
    /// Caches for a copy of the world.
    pub fn for_a_copy(&self) -> Self {
        Self {
            idle: Mutex::default(),
            lenses: self.lenses.clone(),
            warnings: self.warnings.clone(),
        }
    }

    pub(super) fn lend<T>(&self, work: impl FnOnce(&mut DrawCache) -> T) -> T {
        let mut cache = self.idle().pop().unwrap_or_default();
        cache.renderer.share_lenses(&self.lenses);
        let result = work(&mut cache);
        self.idle().push(cache);
        result
    }

    /// Keeps the first of each kind, since the next frame would only say it again.
    pub fn warn(&self, problem: Error) {
        let mut warnings = locked(&self.warnings);
        if !warnings.kinds_said.contains(&problem.kind()) {
            warnings.kinds_said.push(problem.kind());
            warnings.waiting.push(problem);
        }
    }

    /// For a caller that itself says nothing twice.
    pub fn tell(&self, problem: Error) {
        locked(&self.warnings).waiting.push(problem);
    }

    pub fn take_warnings(&self) -> Vec<Error> {
        std::mem::take(&mut locked(&self.warnings).waiting)
    }

    pub fn shadow_maps_drawn(&self) -> usize {
        self.idle().iter().map(|cache| cache.shadows.maps_drawn()).sum()
    }

    fn idle(&self) -> MutexGuard<'_, Vec<DrawCache>> {
        locked(&self.idle)
    }
}
