//! What casts shadows, as one light sees it.

use armillary_core::geometry::Plane;
use armillary_core::geometry::volume::with_reversed_depth;
use glam::{DAffine3, DMat4, DVec3, Vec2, Vec3, Vec4, Vec4Swizzles, dvec3};

use super::lookups::Region;
use crate::fixed_function::{Shadow, Surface};
use crate::grid::{Footprint, Rect};
use crate::placement::cull;
use crate::placement::cull::{Placed, Scissor};
use crate::scene::draw::Draw;
use crate::scene::view::{Samples, ScreenView};
use crate::simd::{SimdLevel, *};

/// Every lookup is tested against each flat caster's plane, so only so many are set apart.
const MOST_FLAT_CASTERS: usize = 3;

pub(super) struct Caster<'a> {
    pub draw: Draw<'a>,
    pub placed: Placed,
    /// To homogeneous texels and shifted depth.
    pub map_from_model: DMat4,
    /// Whether its faces that are turned from the light are hidden by the others.
    pub is_solid: bool,
    /// The sign of the area in the map of those triangles that cast. `None` if all do.
    pub casting_sign: Option<f32>,
    region: Region,
}

impl Caster<'_> {
    fn has_a_casting_triangle(&self) -> bool {
        let data = self.draw.mesh.data();
        data.triangles.iter().any(|triangle| {
            let corners = data.corners(*triangle);
            let [a, b, c] = corners.map(|corner| (self.map_from_model * corner.as_dvec3().extend(1.0)).xyw());
            self.casting_sign
                .is_none_or(|sign| a.dot(b.cross(c)) * f64::from(sign) > 0.0)
        })
    }
}

/// A node of the tree over the casters.
pub(super) enum Below {
    Caster(usize),
    Fork([usize; 2]),
}

pub(in crate::fixed_function) struct Casters<'a> {
    pub(super) list: Vec<Caster<'a>>,
    pub(super) nodes: Vec<(Region, Below)>,
    /// The first of each flat caster, which has its plane for a region, and then that of the tree of all others. So a
    /// floor does not make every pixel wait.
    pub(super) roots: Vec<usize>,
    pub(super) scissor: Scissor,
    pub(super) shadow: Shadow,
    /// Taken off every depth, so that those that matter are near 0, where f32 is fine enough for the bias.
    pub(super) depth_shift: f32,
    /// The rows of the matrix from scene space to a lookup.
    rows: [Vec4; 4],
}

impl<'a> Casters<'a> {
    pub fn new(shadow: &Shadow, world_from_scene: &DAffine3, draws: &[Draw<'a>], surfaces: &[Surface<'a>]) -> Self {
        let read = ScreenView {
            view_from_scene: shadow.view_from_world * *world_from_scene,
            clip_from_view: with_reversed_depth(shadow.projection),
            size: [shadow.side; 2],
            samples: Samples::One,
            simd: SimdLevel::Auto,
        };
        let within_border = 1.0 - 2.0 * f64::from(shadow.border) / f64::from(shadow.side);
        let drawn = ScreenView {
            clip_from_view: DMat4::from_scale(dvec3(within_border, within_border, 1.0)) * read.clip_from_view,
            ..read
        };
        let depth_shift = if read.is_perspective() { 0.0 } else { 1.0 };
        let shifted = DMat4::from_translation(DVec3::NEG_Z * f64::from(depth_shift));
        let border = shadow.border.min(shadow.side) as i32;
        let inside = Rect {
            min: [border; 2],
            max: [shadow.side as i32 - 1 - border; 2],
        };
        let mut casters = Self {
            list: Vec::new(),
            nodes: Vec::new(),
            roots: Vec::new(),
            scissor: Scissor::new(inside, Samples::One),
            shadow: *shadow,
            depth_shift,
            rows: [0, 1, 2, 3].map(|row| (shifted * read.screen_from_scene()).row(row).as_vec4()),
        };

        let map_from_scene = drawn.screen_from_scene();
        let mut in_the_tree = Vec::new();
        for (draw, surface) in draws
            .iter()
            .zip(surfaces)
            .filter(|(draw, _)| draw.material.casts_shadow)
        {
            let draw = &Draw {
                mesh: surface.caster.unwrap_or(draw.mesh),
                ..*draw
            };
            let (placed, in_the_map) = cull::place(draw, &drawn, &map_from_scene);
            let root = draw.mesh.meshlets.bvh.first().filter(|_| !in_the_map.is_nowhere());
            let Some(footprint) = root.and_then(|root| placed.footprint(root, &casters.scissor)) else {
                continue;
            };
            let number = casters.list.len();
            let region = casters.region(&footprint);
            // With y down, a counter-clockwise triangle has a negative area.
            let front = if placed.mirrored { 1.0 } else { -1.0 };
            // A solid's fronts hide its backs, unless the near plane cuts it open.
            let is_solid = surface.is_solid && footprint.nearest < 1.0 && !shadow.only_backs;
            let caster = Caster {
                draw: *draw,
                placed,
                map_from_model: shifted * map_from_scene * DMat4::from(draw.scene_from_model),
                is_solid,
                casting_sign: if shadow.only_backs {
                    Some(-front)
                } else {
                    is_solid.then_some(front)
                },
                region,
            };
            let plane = casters.plane_of(&caster);
            // With no bias, a floor that casts nothing would still make half of its own pixels wait.
            if shadow.only_backs && plane.is_some() && !caster.has_a_casting_triangle() {
                continue;
            }
            casters.list.push(caster);
            match plane {
                Some(depth) if casters.roots.len() < MOST_FLAT_CASTERS => {
                    casters.roots.push(casters.nodes.len());
                    casters.nodes.push((Region { depth, ..region }, Below::Caster(number)));
                }
                _ => in_the_tree.push(number),
            }
        }
        if !in_the_tree.is_empty() {
            let root = casters.grow(&mut in_the_tree);
            casters.roots.push(root);
        }
        casters
    }

    /// The depths of a flat caster, with their bias.
    fn plane_of(&self, caster: &Caster) -> Option<Vec3> {
        let bounds = caster.draw.mesh.bounds();
        let axis = bounds.size().min_position();
        if bounds.size()[axis] != 0.0 {
            return None;
        }
        let plane = caster.map_from_model.inverse().transpose() * Plane::new(DVec3::AXES[axis], bounds.min).0;
        let depth = (dvec3(plane.x, plane.y, plane.w) / -plane.z).as_vec3();
        let bias = depth.truncate().abs().max_element() * self.shadow.slope_bias + self.shadow.depth_bias;
        depth.is_finite().then_some(depth - Vec3::Z * bias)
    }

    /// Puts casters under one node, by halving them across their longer side.
    fn grow(&mut self, numbers: &mut [usize]) -> usize {
        let regions = numbers.iter().map(|number| self.list[*number].region);
        let region = regions.fold(Region::NOWHERE, Region::union);
        let below = if let [number] = numbers {
            Below::Caster(*number)
        } else {
            let axis = (region.high - region.low).max_position();
            let middle = |number: &usize| (self.list[*number].region.low + self.list[*number].region.high)[axis];
            numbers.sort_by(|one, other| middle(one).total_cmp(&middle(other)));
            let (first, second) = numbers.split_at_mut(numbers.len() / 2);
            Below::Fork([self.grow(first), self.grow(second)])
        };
        self.nodes.push((region, below));
        self.nodes.len() - 1
    }

    #[inline(always)]
    pub(super) fn region(&self, Footprint { rect, nearest }: &Footprint) -> Region {
        Region {
            low: Vec2::new(rect.min[0] as f32, rect.min[1] as f32),
            high: Vec2::new(rect.max[0] as f32, rect.max[1] as f32) + 1.0,
            depth: Vec3::Z * (nearest - self.depth_shift),
        }
    }

    /// The texel that each point reads and its own depth there, and the lanes in which a caster could be nearer.
    #[inline(always)]
    pub(super) fn look_up<S: Simd>(&self, positions: Vec3x16<S>) -> (Vec3x16<S>, Mask<S>) {
        let w = affine(self.rows[3], positions);
        let is_parallel = self.rows[3] == Vec4::W;
        let inverse = if is_parallel { w } else { 1.0 / w };
        let lookup = Vec3x16 {
            x: (affine(self.rows[0], positions) * inverse).floor() + 0.5,
            y: (affine(self.rows[1], positions) * inverse).floor() + 0.5,
            // What lies beyond the far plane counts as on it.
            z: (affine(self.rows[2], positions) * inverse).at_least(-self.depth_shift),
        };
        let mut is_held = Mask::splat(w.simd, false);
        for root in &self.roots {
            is_held |= self.nodes[*root].0.holds(lookup);
        }
        (lookup, is_held & w.simd_gt(0.0))
    }
}
