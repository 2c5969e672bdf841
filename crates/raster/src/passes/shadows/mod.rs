//! The shadow maps of all the lights, which are kept from one frame to the next.

mod fit;
mod map;
pub(crate) mod soft;

use armillary_core::geometry::Bounds;
use fit::{Fitter, side_for};
use glam::DVec3;

use crate::lighting::lamp::{Lamp, PlacedLight};
use crate::lighting::shadow::ShadowMap;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;

/// The shadow maps of a scene's lights. Keep it for the next frame: a map is drawn again only if it would differ.
#[derive(Default)]
pub struct Shadows {
    /// The maps of each light, in the order of the lights.
    maps: Vec<Vec<ShadowMap>>,
    maps_drawn: usize,
}

impl Shadows {
    /// Brings the maps up to date for a view, and returns the lights as a frame takes them.
    pub fn cast(&mut self, lights: &[PlacedLight], draws: &[Draw], view: &ScreenView) -> Vec<Lamp<'_>> {
        let gaze = -view.view_from_scene.matrix3.inverse().z_axis.normalize_or_zero();
        self.cast_among_worlds(lights, draws, (view, gaze), &|_, _| false)
    }

    #[doc(hidden)]
    pub fn cast_among_worlds(
        &mut self,
        lights: &[PlacedLight],
        draws: &[Draw],
        (view, gaze): (&ScreenView, DVec3),
        is_eclipsed: &dyn Fn(&Bounds, DVec3) -> bool,
    ) -> Vec<Lamp<'_>> {
        let fitter = Fitter {
            draws,
            is_eclipsed,
            gaze,
            side: side_for(view.size[0], view.size[1]),
            simd: view.simd,
        };
        self.maps.resize_with(lights.len(), Vec::new);
        let mut lamps = Vec::with_capacity(lights.len());
        for (placed, maps) in lights.iter().zip(&mut self.maps) {
            self.maps_drawn += fitter.update(placed, maps);
            lamps.push(Lamp {
                emitter: placed.light.emitter(&placed.pose),
                color: placed.light.color.rgb() * placed.light.intensity,
                shadows: maps,
                radius: placed.light.radius,
            });
        }
        lamps
    }

    /// How many maps have had to be drawn so far.
    pub fn maps_drawn(&self) -> usize {
        self.maps_drawn
    }
}
