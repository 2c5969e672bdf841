//! What one draw hands to the next. Nothing in it affects a picture.

use std::sync::{Arc, Mutex, MutexGuard};

use armillary_raster::{Lens, Shadows};
use bevy_ecs::prelude::*;

use super::Sector;
use super::passes::ground::SoftShadow;
use super::passes::stars::Star;
use crate::geometry::Calibration;
use crate::locking::locked;

/// The rays of this many lenses are kept, which is enough for the cameras all round a vehicle.
const MOST_LENSES: usize = 8;
/// But those of no more pixels than this, at about 50 bytes each.
const MOST_LENS_PIXELS: usize = 10_000_000;

/// The shadow maps and stars of the last draw, which the next one keeps where they are still right.
#[derive(Default)]
pub(super) struct DrawCache {
    pub shadows: Shadows,
    pub ground_shadows: [SoftShadow; 2],
    pub stars: Vec<Star>,
}

/// The caches that are not in use. Draws on several threads each take their own, and so never wait for one another.
#[derive(Resource, Default)]
pub(crate) struct DrawCaches {
    idle: Mutex<Vec<DrawCache>>,
    /// The most recently used comes last. They depend on no scene, so copies of an engine share them.
    lenses: Arc<Mutex<Vec<Arc<Lens>>>>,
}

impl DrawCaches {
    /// Caches for a copy of the world.
    pub fn for_a_copy(&self) -> Self {
        Self {
            idle: Mutex::default(),
            lenses: self.lenses.clone(),
        }
    }

    pub(super) fn lens(&self, calibration: &Calibration, Sector { origin, size }: Sector) -> Arc<Lens> {
        let mut lenses = locked(&self.lenses);
        let lens = match lenses
            .iter()
            .position(|lens| lens.is_for(&calibration.plain(), origin, size))
        {
            Some(place) => lenses.remove(place),
            None => Arc::new(Lens::new(calibration.plain(), origin, size)),
        };
        let pixels = |others: &[Arc<Lens>]| others.iter().chain([&lens]).map(|lens| lens.pixels()).sum::<usize>();
        while lenses.len() >= MOST_LENSES || (!lenses.is_empty() && pixels(&lenses) > MOST_LENS_PIXELS) {
            lenses.remove(0);
        }
        lenses.push(lens.clone());
        lens
    }
    pub(super) fn lend<T>(&self, work: impl FnOnce(&mut DrawCache) -> T) -> T {
        let mut cache = self.idle().pop().unwrap_or_default();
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
