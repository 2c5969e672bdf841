//! Draws one shadow map.

use glam::Mat4;

use crate::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::lighting::shadow::ShadowMap;
use crate::lighting::shadow::pcf::{FILTER, ROW_LOAD};
use crate::passes::tiles::draw_depth;
use crate::placement::Placement;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;

impl ShadowMap {
    /// Makes this the map of a square view. Returns whether it had to be drawn, or held those very depths already.
    pub fn update(&mut self, view: &ScreenView, casters: &[Draw], notes_casters: bool) -> bool {
        let Mat4 {
            x_axis,
            y_axis,
            z_axis,
            w_axis,
        } = view.screen_from_scene().transpose().as_mat4();
        self.rows = [x_axis, y_axis, z_axis, w_axis];
        let side = view.size[0] as usize;
        if std::mem::replace(&mut self.side, side) != side {
            self.depths.resize(side * side + ROW_LOAD - FILTER, 0.0);
            self.depths.shrink_to_fit();
            self.used_tiles = vec![true; side.div_ceil(TILE_WIDTH) * side.div_ceil(TILE_HEIGHT)];
        }
        self.texel_size = (2.0 / (view.clip_from_view.x_axis.x * side as f64)) as f32;
        self.axes = [0, 1].map(|row| view.view_from_scene.matrix3.row(row).as_vec3());
        let placement = Placement::new(view, casters);
        let is_stale = !self.contents.are(view.size[0], casters, &placement.placed);
        if is_stale {
            match notes_casters {
                true => self.contents.set(view.size[0], casters, &placement.placed),
                false => self.contents = Default::default(),
            }
            let depths = &mut self.depths[..side * side];
            draw_depth(view, casters, &placement, depths, &mut self.used_tiles);
        }
        if is_stale || self.is_blacked_out {
            self.extremes.find(&self.depths, side, &self.used_tiles);
            self.is_blacked_out = false;
        }
        is_stale
    }
}
