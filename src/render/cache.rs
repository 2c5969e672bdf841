//! What one draw hands to the next. Nothing in it affects a picture.

use std::sync::{Mutex, MutexGuard};

use bevy_ecs::prelude::*;

use super::passes::stars::Star;
use crate::locking::locked;
use crate::raster::ShadowMap;

/// The shadow maps and stars of the last draw, which the next one keeps where they are still right.
#[derive(Default)]
pub(super) struct DrawCache {
    /// The maps of each light, in the order of the lights.
    pub shadow_maps: Vec<Vec<ShadowMap>>,
    pub stars: Vec<Star>,
    /// How many shadow maps have been drawn into it, because they could not be kept.
    pub shadow_maps_drawn: usize,
}

/// The caches that are not in use. Draws on several threads each take their own, and so never wait for one another.
#[derive(Resource, Default)]
pub(crate) struct DrawCaches(Mutex<Vec<DrawCache>>);

impl DrawCaches {
    pub(super) fn lend<T>(&self, work: impl FnOnce(&mut DrawCache) -> T) -> T {
        let mut cache = self.idle().pop().unwrap_or_default();
        let result = work(&mut cache);
        self.idle().push(cache);
        result
    }

    pub fn shadow_maps_drawn(&self) -> usize {
        self.idle().iter().map(|cache| cache.shadow_maps_drawn).sum()
    }

    fn idle(&self) -> MutexGuard<'_, Vec<DrawCache>> {
        locked(&self.0)
    }
}
