//! Where each draw lies in a view, and which draws touch each tile.

pub(crate) mod cull;
pub(crate) mod job;

use cull::Placed;
use rayon::prelude::*;

use crate::grid::{Footprint, TILE_WIDTH};
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;

/// Fewer draws than this are not worth another thread.
const PARALLEL_DRAWS: usize = 256;
/// Where each draw lies in one view.
pub(crate) struct Placement {
    pub placed: Vec<Placed>,
    pub footprints: Vec<Footprint>,
}

impl Placement {
    pub fn new(view: &ScreenView, draws: &[Draw]) -> Self {
        let screen_from_scene = view.screen_from_scene();
        let place = |draw| cull::place(draw, view, &screen_from_scene);
        let (placed, footprints) = draws.par_iter().with_min_len(PARALLEL_DRAWS).map(place).unzip();
        Self { placed, footprints }
    }

    /// For each tile of the band at row `top`, the draws that touch it.
    pub fn listed_in_band(&self, view: &ScreenView, top: i32) -> Vec<Vec<(u32, Footprint)>> {
        let tiles_across = (view.size[0] as usize).div_ceil(TILE_WIDTH);
        cull::nearest_first(&self.footprints, top, tiles_across)
    }
}
