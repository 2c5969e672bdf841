//! Fits shadow maps around what casts shadows.
//!
//! The fit depends on where the eye is but not on its frustum, so the sectors of a poster share their shadows.

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3Swizzles};

use super::LightKind;
use super::lamps::PlacedLight;
use crate::asset::Alpha;
use crate::geometry::volume::DepthRange;
use crate::geometry::{Bounds, Plane, Ray, parallel, perspective, viewing};
use crate::raster::{self, Draw, Samples, ShadowMap};

/// A lamp this many times further away than its casters are wide counts as directional.
const DISTANT: f64 = 1000.0;
/// Only so many flat meshes are tried as floors.
const MOST_FLOORS: usize = 8;

/// What every lamp's fit shares.
pub(super) struct ShadowPlan<'a> {
    pub draws: &'a [Draw<'a>],
    /// Centres and radii of the round worlds, which are too large for a map.
    pub bodies: &'a [(DVec3, f64)],
    pub gaze: DVec3,
    pub side: u32,
    pub simd: raster::SimdLevel,
}

/// A view matrix from scene space, and a projection in OpenGL's convention.
type Sight = (DAffine3, DMat4);

fn bounds_of(draw: &Draw, from_scene: &DAffine3) -> Bounds {
    draw.mesh.bounds().transformed(&(*from_scene * draw.scene_from_model))
}

impl ShadowPlan<'_> {
    /// Draws a lamp's maps into `maps`, keeping their memory.
    pub fn redraw(&self, placed @ (light, pose): &PlacedLight, maps: &mut Vec<ShadowMap>) {
        let casters = if light.shadows { self.casters(placed) } else { Vec::new() };
        let whole = casters.iter().map(|draw| bounds_of(draw, &DAffine3::IDENTITY)).fold(Bounds::EMPTY, Bounds::union);
        if whole.is_empty() {
            return maps.clear();
        }
        let to_lamp = pose.translation - whole.centre();
        let sights = match light.kind {
            LightKind::Directional => self.cascades(&casters, pose.matrix3.z_axis, light.shadow_reach),
            _ if to_lamp.length() > DISTANT * whole.radius() => self.cascades(&casters, to_lamp, light.shadow_reach),
            kind => from_a_point(pose, kind, &whole),
        };
        let ray = Ray { origin: whole.centre(), direction: to_lamp };
        let eclipses = |&(centre, radius): &(DVec3, f64)| {
            let apart = radius > 100.0 * whole.radius() && centre.distance(pose.translation) > radius;
            apart && ray.hit_sphere(centre, radius).is_some_and(|share| share < 1.0)
        };
        let eclipsed = light.kind != LightKind::Directional && self.bodies.iter().any(eclipses);
        maps.resize_with(sights.len(), ShadowMap::default);
        for (map, (view_from_scene, projection)) in maps.iter_mut().zip(sights) {
            let clip_from_view = DepthRange::REVERSED.conversion_from(DepthRange::OPENGL) * projection;
            let view = raster::ScreenView {
                view_from_scene,
                clip_from_view,
                size: [self.side; 2],
                samples: Samples::One,
                simd: self.simd,
            };
            map.redraw(&view, &casters);
            if eclipsed {
                map.black_out();
            }
        }
    }

    /// Leaves out a floor with nothing beneath it: it would shade nothing, and spread the map thin.
    fn casters(&self, (light, pose): &PlacedLight) -> Vec<Draw<'_>> {
        let mut floors_tried = 0;
        let casts = |draw: &&Draw| {
            let (own, placed) = (draw.mesh.bounds(), bounds_of(draw, &DAffine3::IDENTITY));
            let near_enough = DVec3::ZERO.max(placed.min).min(placed.max).length() <= light.shadow_reach;
            if !draw.material.casts_shadow
                || draw.material.alpha == Alpha::Blend
                || !near_enough
                || !placed.radius().is_finite()
            {
                return false;
            }
            if own.size().min_element() > own.radius() * 1e-6 || floors_tried == MOST_FLOORS {
                return true;
            }
            floors_tried += 1;
            let floor =
                Plane::new(DVec3::AXES[own.size().min_position()], own.centre()).transformed(&draw.scene_from_model);
            let lamp = if light.kind == LightKind::Directional {
                pose.matrix3.z_axis.extend(0.0)
            } else {
                pose.translation.extend(1.0)
            };
            let height = |other: &Draw| {
                floor.signed_distance(other.scene_from_model.transform_point3(other.mesh.bounds().centre()))
            };
            self.draws.iter().any(|other| height(other) * floor.0.dot(lamp).signum() < -1e-6 * placed.radius())
        };
        self.draws.iter().filter(casts).copied().collect()
    }

    /// One map around all the casters, after up to two finer ones ahead of the eye if that is too coarse.
    fn cascades(&self, casters: &[Draw], to_lamp: DVec3, reach: f64) -> Vec<Sight> {
        let Some(from_scene) = facing(DVec3::ZERO, -to_lamp) else { return Vec::new() };
        let boxes: Vec<Bounds> = casters.iter().map(|draw| bounds_of(draw, &from_scene)).collect();
        let all = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let (low, high) = (all.min.xy().max(DVec2::splat(-reach)), all.max.xy().min(DVec2::splat(reach)));
        let widest = (high - low).max_element().max(all.radius() * 1e-6);
        let nearest = boxes.iter().map(|bounds| bounds.centre().length()).fold(f64::MAX, f64::min).max(widest / 100.0);
        let finer_maps = [2.5, 16.0].into_iter().filter(|ratio| widest > nearest * ratio).count();
        // Texels that stay put on the largest caster, and sizes that change in steps, keep edges from crawling.
        let pinned = boxes
            .iter()
            .max_by(|a, b| a.radius().total_cmp(&b.radius()))
            .map_or(DVec2::ZERO, |most| most.centre().xy());
        let sight = |centre: DVec2, width: f64| {
            let width = libm::exp2((libm::log2(width * 1.03) * 4.0).ceil() / 4.0);
            let texel = width / f64::from(self.side);
            let corner = pinned + ((centre - pinned) / texel).round() * texel - width / 2.0;
            let (near, far) = (-all.max.z - width / 16.0, -all.min.z + width / 16.0);
            (from_scene, parallel::orthographic(corner.x, corner.x + width, corner.y, corner.y + width, near, far))
        };
        let finer = (0..finer_maps).map(|index| {
            let width = 1.5 * nearest * libm::pow(widest / (1.5 * nearest), index as f64 / finer_maps as f64);
            sight((from_scene.matrix3 * self.gaze * nearest.max(width * 0.4)).xy(), width)
        });
        finer.chain([sight((low + high) / 2.0, widest)]).collect()
    }
}

/// One map if a cone holds the beam or the casters, and else the six faces of a cube.
fn from_a_point(pose: &DAffine3, kind: LightKind, casters: &Bounds) -> Vec<Sight> {
    let to_casters = casters.centre() - pose.translation;
    let around_casters = (to_casters, libm::asin((casters.radius() / to_casters.length()).min(1.0)));
    let (axis, half_angle) = match kind {
        LightKind::Spot { outer, .. } if outer < around_casters.1 => (-pose.matrix3.z_axis, outer),
        _ => around_casters,
    };
    let near = (to_casters.length() + casters.radius()) * 1e-4;
    let sight = |axis: DVec3, half_angle: f64| {
        Some((facing(pose.translation, axis)?, perspective::symmetric(2.04 * half_angle, 1.0, near, f64::INFINITY)))
    };
    if half_angle < 1.05 {
        return sight(axis, half_angle).into_iter().collect();
    }
    DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).filter_map(|axis| sight(axis, 45f64.to_radians())).collect()
}

fn facing(eye: DVec3, gaze: DVec3) -> Option<DAffine3> {
    [DVec3::Y, DVec3::X].into_iter().find_map(|up| viewing::view_matrix(&viewing::look_along(eye, gaze, up)?))
}
