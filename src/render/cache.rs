//! What one draw hands to the next. Nothing in it affects a picture.

use std::sync::{Mutex, MutexGuard};

use armillary_raster::{Lenses, Renderer, Shadows, SoftShadow};
use bevy_ecs::prelude::*;

use super::passes::stars::Star;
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
}

impl DrawCaches {
    /// Caches for a copy of the world.
    pub fn for_a_copy(&self) -> Self {
        Self {
            idle: Mutex::default(),
            lenses: self.lenses.clone(),
        }
    }

    pub(super) fn lend<T>(&self, work: impl FnOnce(&mut DrawCache) -> T) -> T {
        let mut cache = self.idle().pop().unwrap_or_default();
        cache.renderer.share_lenses(&self.lenses);
        let result = work(&mut cache);
        self.idle().push(cache);
        result
    }

    pub fn shadow_maps_drawn(&self) -> usize {
        self.idle().iter().map(|cache| cache.shadows.maps_drawn()).sum()
    }

    fn idle(&self) -> MutexGuard<'_, Vec<DrawCache>> {
        locked(&self.idle)
    }
}
