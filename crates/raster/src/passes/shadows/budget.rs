//! Keeps the shadow maps of any number of lights within one amount of memory.

use armillary_core::light::LightKind;

use super::fit::{MOST_CASCADES, MOST_SIDE, WIDEST_HALF_ANGLE};
use crate::lighting::lamp::PlacedLight;

const CUBE_FACES: usize = 6;
/// In all maps together: 384 MiB. That is just what one point light takes at its finest.
const MOST_TEXELS: usize = CUBE_FACES * (MOST_SIDE as usize).pow(2);
/// The filter needs some room, and a map's side is a multiple of this.
const LEAST_SIDE: u32 = 16;
const SIDE_STEP: u32 = 8;
/// A map notes each of its casters, in about a hundred bytes, to tell whether it must be drawn again.
const MOST_CASTERS_NOTED: usize = 1 << 21;

/// It goes by the most maps that each light could need, so it does not change as things move.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub maps: usize,
    pub side: u32,
    pub notes_casters: bool,
}

impl Budget {
    pub fn new(lights: &[PlacedLight], draws: usize, wanted_side: u32) -> Self {
        let casting = lights.iter().filter(|placed| placed.light.shadows);
        let maps: usize = casting.map(|placed| most_maps(placed.light.kind)).sum();
        let affordable = (MOST_TEXELS / maps.max(1)).isqrt() as u32 / SIDE_STEP * SIDE_STEP;
        Self {
            maps,
            side: wanted_side.min(affordable.max(LEAST_SIDE)),
            notes_casters: maps * draws <= MOST_CASTERS_NOTED,
        }
    }
}

fn most_maps(kind: LightKind) -> usize {
    let is_narrow = kind.half_angle().is_some_and(|angle| angle < WIDEST_HALF_ANGLE);
    // A spot that is far enough away is taken for a directional light.
    if is_narrow || kind == LightKind::Directional {
        MOST_CASCADES
    } else {
        CUBE_FACES
    }
}
