//! Where a box lands on the screen. Every bound here errs outwards, so culling never changes a pixel.

use armillary_core::asset::meshlet::{Below, BvhNode, Meshlet};
use armillary_core::asset::{Alpha, Sides};
use armillary_core::geometry::cofactors;
use glam::{DMat4, DVec4, Mat4, Vec3, Vec4, Vec4Swizzles, vec4};

use crate::grid::{Footprint, Rect, TILE_HEIGHT, TILE_WIDTH};
use crate::scene::draw::Draw;
use crate::scene::view::{Samples, ScreenView};

/// The bits of an f64's exponent. Keeping only these rounds it down to a power of two.
const EXPONENT_MASK: u64 = 0x7ff << 52;
/// The most that f32 loses in projecting a vertex, as a share of the terms that are summed: about eight roundings.
const RELATIVE_ERROR: f64 = 5e-7;
/// Just under a half: added to a coordinate, it truncates to the first pixel whose centre is not before it.
pub(crate) const TO_NEXT_CENTRE: f32 = 0.498;
/// Brings a footprint a little nearer, to cover the rounding of interpolated depths.
pub(crate) const DEPTH_ALLOWANCE: f32 = 1.000_01;
/// The x, y and z of a comparison's bit mask.
const XYZ: u32 = 0b111;
/// Draws are tested against a band this many at a time, with no branch.
const CHUNK: usize = 64;

/// A draw as one view sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placed {
    /// To homogeneous pixels and depth, scaled so that w is about 1.
    pub screen_from_model: Mat4,
    /// The most that f32 rounding can add to a projected vertex.
    pub rounding_error: Vec4,
    /// In model space, homogeneous. Only a mesh of several meshlets needs it.
    pub eye: Vec4,
    pub mirrored: bool,
    /// Whether the backs of its triangles are drawn too.
    pub two_sided: bool,
}

/// Finds a draw's matrix to the screen, and the part of the screen that it may cover.
pub(crate) fn place(draw: &Draw, view: &ScreenView, screen_from_scene: &DMat4) -> (Placed, Footprint) {
    let nowhere = Footprint::NOWHERE;
    let Some(root) = draw.mesh.meshlets.bvh.first() else {
        return (Placed::default(), nowhere);
    };
    let linear = draw.scene_from_model.matrix3;
    let matrix = screen_from_scene;
    let turned = |axis: glam::DVec3| matrix.x_axis * axis.x + matrix.y_axis * axis.y + matrix.z_axis * axis.z;
    let origin = turned(draw.scene_from_model.translation) + matrix.w_axis;
    let exact = DMat4::from_cols(
        turned(linear.x_axis),
        turned(linear.y_axis),
        turned(linear.z_axis),
        origin,
    );

    // A power of two changes no digit, and keeps products of coordinates in range at any scale.
    let magnitudes: DVec4 = exact.abs() * (root.centre.abs() + root.reach).extend(1.0).as_dvec4();
    let scale = 1.0 / f64::from_bits(magnitudes.w.to_bits() & EXPONENT_MASK);
    let exact = exact * scale;

    // A mirror in the model or in the camera turns the winding over.
    let mirrored = (linear.determinant() < 0.0) != (view.view_from_scene.matrix3.determinant() < 0.0);
    let eye = match root.below {
        Below::Meshlet(_) => Vec4::ZERO,
        _ => eye_in_model(&exact, mirrored),
    };
    let rounding_error = (magnitudes * scale * RELATIVE_ERROR).as_vec4();
    let placed = Placed {
        screen_from_model: exact.as_mat4(),
        rounding_error,
        eye,
        mirrored,
        two_sided: shows_backs(draw, &exact, mirrored),
    };
    let screen = Rect {
        min: [0; 2],
        max: view.size.map(|side| side as i32 - 1),
    };
    let scissor = Scissor::new(screen, view.samples);
    let footprint = placed.footprint(root, &scissor);
    let footprint = footprint.filter(|footprint| !(footprint.is_wide() && placed.is_outside(root, &scissor)));
    (
        placed,
        footprint
            .filter(|_| placed.screen_from_model.is_finite())
            .unwrap_or(nowhere),
    )
}

fn shows_backs(draw: &Draw, screen_from_model: &DMat4, mirrored: bool) -> bool {
    match draw.mesh.sides {
        _ if draw.material.double_sided => true,
        Sides::Front => false,
        Sides::Both => true,
        Sides::Sheet(plane) => plane.0.dot(eye_in_model(screen_from_model, mirrored).as_dvec4()) <= 0.0,
        Sides::Solid(_) if draw.material.culls_insides => false,
        // A solid's inside shows only through holes in its texture, or where the near plane cuts it or leaves it behind.
        Sides::Solid(hull) => {
            let nearer_than_near = screen_from_model.row(2) - screen_from_model.row(3);
            let nearest =
                nearer_than_near.dot(hull.centre().extend(1.0)) + nearer_than_near.xyz().abs().dot(hull.size() / 2.0);
            nearest >= 0.0 || matches!(draw.material.alpha, Alpha::Mask(_))
        }
    }
}

/// The point that projects to no pixel at all.
fn eye_in_model(screen_from_model: &DMat4, mirrored: bool) -> Vec4 {
    let DMat4 {
        x_axis,
        y_axis,
        z_axis,
        w_axis,
    } = *screen_from_model;
    let adjugate = cofactors(&glam::DMat3::from_cols(x_axis.xyw(), y_axis.xyw(), z_axis.xyw()));
    let eye = (-adjugate.transpose_mul_vec3(w_axis.xyw())).extend(adjugate.x_axis.dot(x_axis.xyw()));
    let sign = if mirrored { -1.0 } else { 1.0 };
    (eye * (sign / eye.abs().max_element())).as_vec4()
}

/// A draw's distance above its number, so that sorting the keys sorts the draws.
///
/// As a bare `u64`, it could be given a dependency's less optimised copy of the sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u64);

impl SortKey {
    fn new(draw: u32, nearest: f32) -> Self {
        // What reaches past the near plane is a floor or a room, which is mostly hidden. It goes last.
        let distance = if nearest > 1.0 { u32::MAX } else { !nearest.to_bits() };
        Self(u64::from(distance) << u32::BITS | u64::from(draw))
    }

    fn draw(self) -> u32 {
        self.0 as u32
    }
}

/// For each tile of the band at row `top`, the draws that touch it, nearest first, with their footprints in it.
pub(crate) fn nearest_first(footprints: &[Footprint], top: i32, tiles: usize) -> Vec<Vec<(u32, Footprint)>> {
    let bottom = top + TILE_HEIGHT as i32 - 1;
    let width = TILE_WIDTH as i32;
    let mut keys = Vec::new();
    for (first, chunk) in (0..).step_by(CHUNK).zip(footprints.chunks(CHUNK)) {
        let mut touching = [0; CHUNK];
        let mut count = 0;
        for (place, Footprint { rect, .. }) in chunk.iter().enumerate() {
            // The remainder changes nothing, but it spares a bounds check.
            touching[count % CHUNK] = place as u8;
            count += usize::from((rect.max[1] >= top) & (rect.min[1] <= bottom));
        }
        // Most draws miss the band, so only the others are given a key.
        let key = |place: &u8| SortKey::new(first + u32::from(*place), chunk[usize::from(*place)].nearest);
        keys.extend(touching[..count].iter().map(key));
    }
    keys.sort_unstable();
    let mut lists: Vec<_> = (0..tiles).map(|_| Vec::with_capacity(keys.len() / tiles)).collect();
    for draw in keys.into_iter().map(SortKey::draw) {
        let Footprint {
            rect: Rect { min, max },
            nearest,
        } = footprints[draw as usize];
        for column in min[0] / width..max[0] / width + 1 {
            let min = [min[0].max(column * width), min[1].max(top)];
            let max = [max[0].min(column * width + width - 1), max[1].min(bottom)];
            lists[column as usize].push((
                draw,
                Footprint {
                    rect: Rect { min, max },
                    nearest,
                },
            ));
        }
    }
    lists
}

/// The part of the screen being drawn, as the span of its pixel centres and depths.
pub(crate) struct Scissor {
    pub low: Vec4,
    pub high: Vec4,
    /// How far from its centre a pixel's samples lie, plus what snapping can move a vertex.
    pub margin: Vec4,
}

impl Scissor {
    pub fn new(rect: Rect, samples: Samples) -> Self {
        let centre = |[x, y]: [i32; 2], depth| vec4(x as f32 + 0.5, y as f32 + 0.5, depth, 1.0);
        // Four samples lie up to 3/8 of a pixel from its centre.
        let margin = if samples == Samples::One { 0.02 } else { 0.4 };
        Self {
            low: centre(rect.min, 0.0),
            high: centre(rect.max, 1.0),
            margin: vec4(margin, margin, 0.0, 0.0),
        }
    }
}

impl Placed {
    /// The pixels of a scissor in which a box can cover a sample.
    #[inline(always)]
    pub fn footprint(&self, branch: &BvhNode, scissor: &Scissor) -> Option<Footprint> {
        let matrix = &self.screen_from_model;
        let reach = branch.reach;
        let centre = *matrix * branch.centre.extend(1.0);
        let depth_reach = Vec3::new(matrix.x_axis.w, matrix.y_axis.w, matrix.z_axis.w)
            .abs()
            .dot(reach)
            + self.rounding_error.w;
        let (low, high) = if centre.w > depth_reach {
            let middle = centre / centre.w;
            let half_size = self.variation(middle, reach) / (centre.w - depth_reach) + scissor.margin;
            (
                scissor.low.max(middle - half_size),
                scissor.high.min(middle + half_size),
            )
        } else {
            // It reaches behind the eye, where it has no outline. Only the scissor's planes can rule it out.
            if self.is_outside(branch, scissor) {
                return None;
            }
            (scissor.low, scissor.high)
        };
        if low.cmpgt(high).bitmask() & XYZ != 0 {
            return None;
        }
        let first = low + TO_NEXT_CENTRE;
        let last = high - 0.5;
        let rect = Rect {
            min: [first.x as i32, first.y as i32],
            max: [last.x as i32, last.y as i32],
        };
        let holds_a_pixel = rect.min[0] <= rect.max[0] && rect.min[1] <= rect.max[1];
        holds_a_pixel.then_some(Footprint {
            rect,
            nearest: high.z * DEPTH_ALLOWANCE,
        })
    }

    /// Whether a box lies wholly beyond one of the scissor's planes.
    ///
    /// For a box that is near the eye, this rules out far more than its footprint does.
    #[inline(always)]
    pub fn is_outside(&self, branch: &BvhNode, scissor: &Scissor) -> bool {
        let centre = self.screen_from_model * branch.centre.extend(1.0);
        let low = scissor.low - scissor.margin;
        let high = scissor.high + scissor.margin;
        let before = (centre - low * centre.w + self.variation(low, branch.reach)).cmplt(Vec4::ZERO);
        let beyond = (centre - high * centre.w - self.variation(high, branch.reach)).cmpgt(Vec4::ZERO);
        (before | beyond).bitmask() & XYZ != 0
    }

    /// How far (x, y, z) - `pivot` · w varies over a box.
    #[inline(always)]
    fn variation(&self, pivot: Vec4, reach: Vec3) -> Vec4 {
        let Mat4 {
            x_axis, y_axis, z_axis, ..
        } = self.screen_from_model;
        (x_axis - pivot * x_axis.w).abs() * reach.x
            + (y_axis - pivot * y_axis.w).abs() * reach.y
            + (z_axis - pivot * z_axis.w).abs() * reach.z
            + (self.rounding_error + pivot.abs() * self.rounding_error.w)
    }

    /// Whether every triangle of a meshlet shows its back.
    #[inline(always)]
    pub fn faces_away(&self, branch: &BvhNode, meshlet: &Meshlet) -> bool {
        if meshlet.cone_sine >= 1.0 {
            return false;
        }
        // The cone of normals must point away from the eye, from anywhere in the meshlet's box.
        let stage_view = branch.centre * self.eye.w - self.eye.xyz();
        let allowance = 2.0 * branch.reach.length() * self.eye.w.abs();
        stage_view.dot(meshlet.cone_axis) > meshlet.cone_sine * stage_view.length() + allowance
    }
}
