//! The lenses that were last drawn through, whose rays take about as long to find as a draw does.

use std::sync::{Arc, Mutex};

use armillary_core::geometry::Calibration;
use armillary_core::locking::locked;

use super::Lens;
use crate::scene::sector::Sector;

/// The rays of this many lenses are kept, which is enough for the cameras all round a vehicle.
const MOST_LENSES: usize = 8;
/// But those of no more pixels than this, at about 50 bytes each.
const MOST_LENS_PIXELS: usize = 10_000_000;

/// The most recently used comes last. They depend on no scene, so clones share them.
#[doc(hidden)]
#[derive(Clone, Default)]
pub struct Lenses(Arc<Mutex<Vec<Arc<Lens>>>>);

impl Lenses {
    /// Writes each pixel's unit ray in view space, or zero where it has none.
    pub fn write_rays(&self, calibration: &Calibration, sector: Sector, rays: &mut [[f64; 3]]) {
        self.get(calibration, sector).write_rays(rays);
    }

    pub(crate) fn get(&self, calibration: &Calibration, Sector { origin, size }: Sector) -> Arc<Lens> {
        let mut lenses = locked(&self.0);
        let lens = match lenses.iter().position(|lens| lens.is_for(calibration, origin, size)) {
            Some(place) => lenses.remove(place),
            None => Arc::new(Lens::new(*calibration, origin, size)),
        };
        let pixels = |others: &[Arc<Lens>]| others.iter().chain([&lens]).map(|lens| lens.pixels()).sum::<usize>();
        while lenses.len() >= MOST_LENSES || (!lenses.is_empty() && pixels(&lenses) > MOST_LENS_PIXELS) {
            lenses.remove(0);
        }
        lenses.push(lens.clone());
        lens
    }
}
