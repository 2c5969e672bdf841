//! Fits shadow maps around what casts shadows.
//!
//! A fit may depend on where the eye is but never on its frustum, so the sectors of a poster share their shadows. That
//! of a spot, of a point light and of a directional light's outermost map does not depend on the eye either, and all
//! views of a similar size share those.

use armillary_core::geometry::{Bounds, Plane, parallel, perspective, viewing};
use armillary_core::light::LightKind;
use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3Swizzles};

use crate::lighting::lamp::PlacedLight;
use crate::lighting::shadow::ShadowMap;
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;
use crate::simd::SimdLevel;

/// A map's side is a quarter more than the picture's height, rounded up to a step and kept within these.
const SIDE_STEP: u32 = 512;
const LEAST_SIDE: u32 = 1024;
pub(super) const MOST_SIDE: u32 = 4096;
/// But it is no more than this many times the mean side of the picture, rounded down to a smaller step. Filling a larger
/// one would take most of the time of a small picture.
const MOST_TEXELS_FOR_A_PIXEL: f64 = 2.25;
const SMALL_SIDE_STEP: u32 = 64;
const SMALLEST_SIDE: u32 = 128;

/// A lamp this many times further away than its casters are wide counts as directional.
const DISTANT: f64 = 1000.0;
/// Only so many flat meshes are tried as floors.
const MOST_FLOORS: usize = 8;
/// A length below this share of an object's size counts as none.
const NEGLIGIBLE: f64 = 1e-6;

/// There is one finer cascade for each of these that the casters' width exceeds, in distances to the nearest caster.
const CASCADE_RATIOS: [f64; 2] = [2.5, 16.0];
pub(super) const MOST_CASCADES: usize = CASCADE_RATIOS.len() + 1;
/// The nearest caster counts as no nearer than the casters' width over this.
const MOST_CASCADE_RATIO: f64 = 100.0;
/// The finest cascade is this wide, in distances to the nearest caster.
const FINEST_CASCADE: f64 = 1.5;
/// A cascade's middle lies at least this share of its width ahead of the eye, so that little is wasted behind.
const CASCADE_LEAD: f64 = 0.4;
/// A map is this much wider than what it holds, which leaves room for the filter.
const MARGIN: f64 = 1.03;
/// A map's width changes in this many steps for each doubling.
const STEPS_IN_AN_OCTAVE: f64 = 4.0;
/// Its depth range reaches beyond the casters by its width over this.
const DEPTH_MARGIN_DIVISOR: f64 = 16.0;

/// A field of view is this many times its half angle: twice, and a little room for the filter.
const FIELD_IN_HALF_ANGLES: f64 = 2.04;
/// Beyond this half angle, about 60°, one map would be too distorted.
pub(super) const WIDEST_HALF_ANGLE: f64 = 1.05;
/// A positional lamp's near plane, as a share of the distance to its furthest caster.
const NEAR_SHARE: f64 = 1e-4;

pub(super) fn side_for(width: u32, height: u32) -> u32 {
    let usual = (height.min(MOST_SIDE) * 5 / 4).next_multiple_of(SIDE_STEP);
    let affordable = (f64::from(width) * f64::from(height)).sqrt() * MOST_TEXELS_FOR_A_PIXEL;
    let affordable = (affordable as u32 / SMALL_SIDE_STEP * SMALL_SIDE_STEP).max(SMALLEST_SIDE);
    usual.clamp(LEAST_SIDE, MOST_SIDE).min(affordable)
}

/// Whether a world that is too large for any map stands between some casters and a lamp.
pub(super) type IsEclipsed<'a> = &'a dyn Fn(&Bounds, DVec3) -> bool;

/// What every lamp's fit shares.
pub(super) struct Fitter<'a> {
    pub draws: &'a [Draw<'a>],
    pub is_eclipsed: IsEclipsed<'a>,
    pub gaze: DVec3,
    /// Of every map, in texels.
    pub side: u32,
    /// Whether a map remembers its casters, and so is kept while they stand still.
    pub notes_casters: bool,
    pub simd: SimdLevel,
}

/// The camera of one map.
struct LampView {
    view_from_scene: DAffine3,
    /// In OpenGL's convention.
    projection: DMat4,
}

fn bounds_of(draw: &Draw, from_scene: &DAffine3) -> Bounds {
    draw.mesh.bounds().transformed(&(*from_scene * draw.scene_from_model))
}

impl Fitter<'_> {
    /// Makes `maps` those of a lamp, finest first. Returns how many had to be drawn.
    pub fn update(&self, placed: &PlacedLight, maps: &mut Vec<ShadowMap>) -> usize {
        let PlacedLight { light, pose } = placed;
        let casters = if light.shadows {
            self.casters(placed)
        } else {
            Vec::new()
        };
        let whole = casters
            .iter()
            .map(|draw| bounds_of(draw, &DAffine3::IDENTITY))
            .fold(Bounds::EMPTY, Bounds::union);
        if whole.is_empty() {
            maps.clear();
            return 0;
        }
        let to_lamp = pose.translation - whole.centre();
        let source = light.kind.source(pose);
        let views = if source.w == 0.0 {
            self.cascades(&casters, source.truncate(), light.shadow_reach)
        } else if to_lamp.length() > DISTANT * whole.radius() {
            self.cascades(&casters, to_lamp, light.shadow_reach)
        } else {
            from_a_point(pose, light.kind, &whole)
        };
        let is_eclipsed = source.w != 0.0 && (self.is_eclipsed)(&whole, pose.translation);

        // Maps come and go at the front, so that the outermost cascade, which views share, stays the last.
        maps.reverse();
        maps.resize_with(views.len(), ShadowMap::default);
        maps.reverse();
        let mut drawn = 0;
        for (
            map,
            LampView {
                view_from_scene,
                projection,
            },
        ) in maps.iter_mut().zip(views)
        {
            let mut view = ScreenView::new([self.side; 2], view_from_scene, projection);
            view.simd = self.simd;
            drawn += usize::from(map.update(&view, &casters, self.notes_casters));
            if is_eclipsed {
                map.black_out();
            }
        }
        drawn
    }

    /// Leaves out a floor with nothing beneath it: it would shade nothing, and spread the map thin.
    fn casters(&self, placed: &PlacedLight) -> Vec<Draw<'_>> {
        let mut casters = Vec::new();
        let mut flat_ones = Vec::new();
        for draw in self.draws {
            if !draw.material.casts_shadow || !draw.material.blocks_light() {
                continue;
            }
            let bounds = bounds_of(draw, &DAffine3::IDENTITY);
            let nearest_point = DVec3::ZERO.max(bounds.min).min(bounds.max);
            let is_within_reach = nearest_point.length() <= placed.light.shadow_reach;
            if !is_within_reach || !bounds.radius().is_finite() {
                continue;
            }
            let own_bounds = draw.mesh.bounds();
            let is_flat = own_bounds.size().min_element() <= own_bounds.radius() * NEGLIGIBLE;
            if is_flat {
                flat_ones.push((draw, bounds.radius()));
            } else {
                casters.push(*draw);
            }
        }
        // Which ones are tried must not depend on how the world stores its entities.
        flat_ones.sort_by_key(|(draw, _)| draw.id);
        for (tried, (draw, radius)) in flat_ones.into_iter().enumerate() {
            if tried >= MOST_FLOORS || self.has_anything_beneath(draw, radius, placed) {
                casters.push(*draw);
            }
        }
        casters
    }

    /// Whether the middle of any mesh lies on the far side of a flat one from the lamp.
    fn has_anything_beneath(&self, flat: &Draw, radius: f64, PlacedLight { light, pose }: &PlacedLight) -> bool {
        let bounds = flat.mesh.bounds();
        let plane = Plane::new(DVec3::AXES[bounds.size().min_position()], bounds.centre());
        let plane = plane.transformed(&flat.scene_from_model);

        let lit_side = plane.0.dot(light.kind.source(pose)).signum();
        self.draws.iter().any(|other| {
            let middle = other.scene_from_model.transform_point3(other.mesh.bounds().centre());
            plane.signed_distance(middle) * lit_side < -NEGLIGIBLE * radius
        })
    }

    /// Cascaded shadow maps: one around all the casters, after up to two finer ones ahead of the eye.
    fn cascades(&self, casters: &[Draw], to_lamp: DVec3, reach: f64) -> Vec<LampView> {
        let Some(view_from_scene) = facing(DVec3::ZERO, -to_lamp) else {
            return Vec::new();
        };
        let boxes: Vec<Bounds> = casters.iter().map(|draw| bounds_of(draw, &view_from_scene)).collect();
        let all = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let low = all.min.xy().max(DVec2::splat(-reach));
        let high = all.max.xy().min(DVec2::splat(reach));
        let widest = (high - low).max_element().max(all.radius() * NEGLIGIBLE);
        let nearest = boxes
            .iter()
            .map(|bounds| bounds.centre().length())
            .fold(f64::MAX, f64::min);
        let nearest = nearest.max(widest / MOST_CASCADE_RATIO);

        // Texels that stay put on the largest caster, and sizes that change in steps, keep edges from crawling.
        let largest = boxes
            .iter()
            .zip(casters)
            .max_by(|(one, its_draw), (other, other_draw)| {
                let by_size = one.radius().total_cmp(&other.radius());
                by_size.then_with(|| its_draw.id.cmp(&other_draw.id))
            });
        let pinned = largest.map_or(DVec2::ZERO, |(largest, _)| largest.centre().xy());
        let around = |centre: DVec2, width: f64| {
            let width = libm::exp2((libm::log2(width * MARGIN) * STEPS_IN_AN_OCTAVE).ceil() / STEPS_IN_AN_OCTAVE);
            let texel = width / f64::from(self.side);
            let corner = pinned + ((centre - pinned) / texel).round() * texel - width / 2.0;
            let near = -all.max.z - width / DEPTH_MARGIN_DIVISOR;
            let far = -all.min.z + width / DEPTH_MARGIN_DIVISOR;
            let projection = parallel::orthographic(corner.x, corner.x + width, corner.y, corner.y + width, near, far);
            LampView {
                view_from_scene,
                projection,
            }
        };

        let mut views = Vec::new();
        let finer_maps = CASCADE_RATIOS
            .into_iter()
            .filter(|ratio| widest > nearest * ratio)
            .count();
        let finest = FINEST_CASCADE * nearest;
        for index in 0..finer_maps {
            // The widths grow by equal factors, from the finest to the widest.
            let width = finest * libm::pow(widest / finest, index as f64 / finer_maps as f64);
            let ahead = view_from_scene.matrix3 * self.gaze * nearest.max(width * CASCADE_LEAD);
            views.push(around(ahead.xy(), width));
        }
        views.push(around((low + high) / 2.0, widest));
        views
    }
}

/// One map if a cone holds the beam or the casters, and else the six faces of a cube.
fn from_a_point(pose: &DAffine3, kind: LightKind, casters: &Bounds) -> Vec<LampView> {
    let to_casters = casters.centre() - pose.translation;
    let mut axis = to_casters;
    let mut half_angle = libm::asin((casters.radius() / to_casters.length()).min(1.0));
    if let Some(outer) = kind.half_angle()
        && outer < half_angle
    {
        axis = -pose.matrix3.z_axis;
        half_angle = outer;
    }
    let near = (to_casters.length() + casters.radius()) * NEAR_SHARE;
    let along = |axis: DVec3, half_angle: f64| {
        let projection = perspective::symmetric(FIELD_IN_HALF_ANGLES * half_angle, 1.0, near, f64::INFINITY);
        Some(LampView {
            view_from_scene: facing(pose.translation, axis)?,
            projection,
        })
    };
    if half_angle < WIDEST_HALF_ANGLE {
        return along(axis, half_angle).into_iter().collect();
    }
    let faces = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    faces.filter_map(|axis| along(axis, 45f64.to_radians())).collect()
}

/// A view matrix, with whichever way up will do.
fn facing(eye: DVec3, gaze: DVec3) -> Option<DAffine3> {
    [DVec3::Y, DVec3::X]
        .into_iter()
        .find_map(|up| viewing::view_matrix(&viewing::look_along(eye, gaze, up)?))
}
