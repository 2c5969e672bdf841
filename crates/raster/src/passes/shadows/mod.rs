//! The shadow maps of all the lights, which are kept from one frame to the next.

mod budget;
mod fit;
mod map;
pub(crate) mod soft;

use armillary_core::error::{Error, ErrorKind};
use armillary_core::geometry::Bounds;
use armillary_core::memory::room_for;
use budget::Budget;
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
    problem: Option<Error>,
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
        let wanted_side = side_for(view.size[0], view.size[1]);
        let budget = Budget::new(lights, draws.len(), wanted_side);
        self.problem = (budget.side < wanted_side).then(|| too_many_lights(lights, budget.side, wanted_side));
        let room = room_for(self.bytes_to_take(budget), "the shadow maps")
            .inspect_err(|error| self.problem = Some(error.clone()));
        let fitter = Fitter {
            draws: if room.is_ok() { draws } else { &[] },
            is_eclipsed,
            gaze,
            side: budget.side,
            notes_casters: budget.notes_casters,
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

    /// Nothing, if the maps are of that size already. That is so in most frames.
    fn bytes_to_take(&self, budget: Budget) -> usize {
        let mut held = self.maps.iter().flatten();
        let is_settled = held.next().is_some_and(|map| map.side == budget.side as usize);
        let maps = if is_settled { 0 } else { budget.maps };
        maps * (budget.side as usize).pow(2) * size_of::<f32>()
    }

    /// Why the last shadows were coarser than usual, if they were. If its kind is
    /// [`OutOfMemory`](ErrorKind::OutOfMemory), there were none at all.
    pub fn problem(&self) -> Option<&Error> {
        self.problem.as_ref()
    }

    /// How many maps have had to be drawn so far.
    pub fn maps_drawn(&self) -> usize {
        self.maps_drawn
    }
}

fn too_many_lights(lights: &[PlacedLight], side: u32, wanted_side: u32) -> Error {
    let count = lights.iter().filter(|placed| placed.light.shadows).count();
    let cause = format_args!(
        "the shadow maps of {count} lights are over their budget, so they are coarser: {side} texels a side, and not \
        {wanted_side}; turn off the shadows of some"
    );
    Error::new(cause).with_kind(ErrorKind::LimitExceeded)
}
