//! Where a box lands on the screen. Every bound here errs outwards, so culling never changes a pixel.

use glam::{DMat4, DVec4, Mat4, Vec3, Vec4, Vec4Swizzles, vec4};

use super::visibility::{Footprint, Rect, TILE_HEIGHT, TILE_WIDTH};
use super::{Draw, Samples, View};
use crate::asset::cluster::{Below, Branch, Cluster};
use crate::geometry::cofactors;

/// A draw as one view sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    /// To homogeneous pixels and depth, scaled so that w is about 1.
    pub screen_from_model: Mat4,
    /// The most that f32 rounding can add to a projected vertex.
    slop: Vec4,
    /// In model space, homogeneous. Only a mesh of several clusters needs it.
    eye: Vec4,
    pub mirrored: bool,
}

pub(super) fn place(draw: &Draw, view: &View, screen_from_scene: &DMat4) -> (Placed, Footprint) {
    let nowhere = Footprint { rect: Rect { min: [0; 2], max: [-1; 2] }, nearest: 0.0 };
    let Some(root) = draw.mesh.clusters.tree.first() else { return (Placed::default(), nowhere) };
    let (linear, matrix) = (draw.scene_from_model.matrix3, screen_from_scene);
    let turned = |axis: glam::DVec3| matrix.x_axis * axis.x + matrix.y_axis * axis.y + matrix.z_axis * axis.z;
    let origin = turned(draw.scene_from_model.translation) + matrix.w_axis;
    let exact = DMat4::from_cols(turned(linear.x_axis), turned(linear.y_axis), turned(linear.z_axis), origin);

    // A power of two changes no digit, and keeps products of coordinates in range at any scale.
    let magnitudes: DVec4 = exact.abs() * (root.centre.abs() + root.reach).extend(1.0).as_dvec4();
    let scale = 1.0 / f64::from_bits(magnitudes.w.to_bits() & (0x7ff << 52));
    let exact = exact * scale;

    // A mirror in the model or in the camera turns the winding over.
    let mirrored = (linear.determinant() < 0.0) != (view.view_from_scene.matrix3.determinant() < 0.0);
    let eye = if matches!(root.below, Below::Fork(_)) { eye_in_model(&exact, mirrored) } else { Vec4::ZERO };
    let slop = (magnitudes * scale * 5e-7).as_vec4();
    let placed = Placed { screen_from_model: exact.as_mat4(), slop, eye, mirrored };
    let screen = Rect { min: [0; 2], max: view.size.map(|side| side as i32 - 1) };
    let footprint = placed.footprint(root, &Window::new(screen, view.samples));
    (placed, footprint.filter(|_| placed.screen_from_model.is_finite()).unwrap_or(nowhere))
}

/// The point that projects to no pixel at all.
fn eye_in_model(screen_from_model: &DMat4, mirrored: bool) -> Vec4 {
    let DMat4 { x_axis, y_axis, z_axis, w_axis } = *screen_from_model;
    let adjugate = cofactors(&glam::DMat3::from_cols(x_axis.xyw(), y_axis.xyw(), z_axis.xyw()));
    let eye = (-adjugate.transpose_mul_vec3(w_axis.xyw())).extend(adjugate.x_axis.dot(x_axis.xyw()));
    (eye * (if mirrored { -1.0 } else { 1.0 } / eye.abs().max_element())).as_vec4()
}

/// For each tile of the band at row `top`, the draws that touch it, nearest first, with their footprints in it.
pub(super) fn nearest_first(footprints: &[Footprint], top: i32, tiles: usize) -> Vec<Vec<(u32, Footprint)>> {
    let (bottom, width) = (top + TILE_HEIGHT as i32 - 1, TILE_WIDTH as i32);
    let mut keys = Vec::new();
    for (first, chunk) in (0..).step_by(64).zip(footprints.chunks(64)) {
        let (mut touching, mut count) = ([0; 65], 0);
        for (draw, Footprint { rect, nearest }) in (first..).zip(chunk) {
            // What reaches past the near plane is a floor or a room, which is mostly hidden. It goes last.
            touching[count] = u64::from(if *nearest > 1.0 { u32::MAX } else { !nearest.to_bits() }) << 32 | draw;
            count += usize::from((rect.max[1] >= top) & (rect.min[1] <= bottom));
        }
        keys.extend_from_slice(&touching[..count]);
    }
    keys.sort_unstable();
    let mut lists: Vec<_> = (0..tiles).map(|_| Vec::with_capacity(keys.len() / tiles)).collect();
    for draw in keys.into_iter().map(|key| key as u32) {
        let Footprint { rect: Rect { min, max }, nearest } = footprints[draw as usize];
        for column in min[0] / width..max[0] / width + 1 {
            let (min, max) = (
                [min[0].max(column * width), min[1].max(top)],
                [max[0].min(column * width + width - 1), max[1].min(bottom)],
            );
            lists[column as usize].push((draw, Footprint { rect: Rect { min, max }, nearest }));
        }
    }
    lists
}

/// The part of the screen being drawn, as the span of its pixel centres and depths.
pub(super) struct Window {
    low: Vec4,
    high: Vec4,
    /// How far from its centre a pixel's samples lie, plus what snapping can move a vertex.
    margin: Vec4,
}

impl Window {
    pub fn new(rect: Rect, samples: Samples) -> Self {
        let centre = |[x, y]: [i32; 2], depth| vec4(x as f32 + 0.5, y as f32 + 0.5, depth, 1.0);
        let margin = if samples == Samples::One { 0.02 } else { 0.4 };
        Self { low: centre(rect.min, 0.0), high: centre(rect.max, 1.0), margin: vec4(margin, margin, 0.0, 0.0) }
    }
}

impl Placed {
    /// The pixels of a window in which a box can cover a sample.
    #[inline(always)]
    pub fn footprint(&self, branch: &Branch, window: &Window) -> Option<Footprint> {
        let (matrix, reach) = (&self.screen_from_model, branch.reach);
        let centre = *matrix * branch.centre.extend(1.0);
        let depth_reach = Vec3::new(matrix.x_axis.w, matrix.y_axis.w, matrix.z_axis.w).abs().dot(reach) + self.slop.w;
        let (low, high) = if centre.w > depth_reach {
            let middle = centre / centre.w;
            let spread = self.spread(middle, reach) / (centre.w - depth_reach) + window.margin;
            (window.low.max(middle - spread), window.high.min(middle + spread))
        } else {
            // It reaches behind the eye, where it has no outline. Only the window's planes can rule it out.
            let (low, high) = (window.low - window.margin, window.high + window.margin);
            let before = (centre - low * centre.w + self.spread(low, reach)).cmplt(Vec4::ZERO);
            let beyond = (centre - high * centre.w - self.spread(high, reach)).cmpgt(Vec4::ZERO);
            if (before | beyond).bitmask() & 0b111 != 0 {
                return None;
            }
            (window.low, window.high)
        };
        if low.cmpgt(high).bitmask() & 0b111 != 0 {
            return None;
        }
        let (first, last) = (low + 0.498, high - 0.5);
        let rect = Rect { min: [first.x as i32, first.y as i32], max: [last.x as i32, last.y as i32] };
        (rect.min[0] <= rect.max[0] && rect.min[1] <= rect.max[1])
            .then_some(Footprint { rect, nearest: high.z * 1.000_01 })
    }

    /// How far (x, y, z) - `pivot` · w varies over a box.
    #[inline(always)]
    fn spread(&self, pivot: Vec4, reach: Vec3) -> Vec4 {
        let Mat4 { x_axis, y_axis, z_axis, .. } = self.screen_from_model;
        (x_axis - pivot * x_axis.w).abs() * reach.x
            + (y_axis - pivot * y_axis.w).abs() * reach.y
            + (z_axis - pivot * z_axis.w).abs() * reach.z
            + (self.slop + pivot.abs() * self.slop.w)
    }

    /// Whether every triangle of a cluster shows its back.
    #[inline(always)]
    pub fn faces_away(&self, branch: &Branch, cluster: &Cluster) -> bool {
        cluster.cone_sine < 1.0 && {
            let sight = branch.centre * self.eye.w - self.eye.xyz();
            sight.dot(cluster.cone_axis)
                > cluster.cone_sine * sight.length() + 2.0 * branch.reach.length() * self.eye.w.abs()
        }
    }
}
