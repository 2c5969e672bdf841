//! A material's values at a batch of points: its factors times its maps.
//!
//! | Step | File |
//! | --- | --- |
//! | Lay out a meshlet's vertices, and interpolate between them | `vertices`, `interpolate` |
//! | Read the textures | `sample` |
//! | Make up detail that they lack | `detail` |

mod detail;
pub(crate) mod interpolate;
pub(crate) mod sample;
pub(crate) mod vertices;

use armillary_core::asset::{Map, Material};
use glam::{Vec2, Vec3};
use interpolate::{Corners, Points, for_each_run};
use sample::{Sampler, coordinate_steps};

use crate::grid::Pixels;
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;

/// The material's values at the current batch. Each `find_` method fills the field of its name.
#[derive(Default)]
pub(crate) struct Surface {
    pub points: Points,
    pub base: Vec3Row,
    pub alpha: Row,
    /// Unit vectors on the side that shows.
    pub normal: Vec3Row,
    /// What [`read`](Self::read) found.
    pub texel: Vec3Row,
    /// The gradient of a material's detail, in the mesh's own space.
    pub(super) slope: Vec3Row,
    pub sampler: Sampler,
}

impl Surface {
    /// Samples a map at every point, times a factor.
    pub fn read<S: Simd>(&mut self, simd: S, map: &Map, factor: Vec3) {
        self.sampler.locate(simd, map, &self.points);
        self.sampler.read(
            simd,
            map,
            &map.texture.color,
            factor,
            self.points.runs(),
            &mut self.texel,
        );
    }

    #[inline(always)]
    pub fn find_base<S: Simd>(&mut self, simd: S, material: &Material) {
        if let Some(detail) = &material.detail {
            return self.find_detailed_base(simd, material, detail);
        }
        if let Some(map) = &material.texture {
            self.sampler.locate(simd, map, &self.points);
        }
        self.read_base(simd, material);
    }

    /// The points must have been located on the material's texture, if it has one.
    #[inline(always)]
    pub(super) fn read_base<S: Simd>(&mut self, simd: S, material: &Material) {
        if let Some(map) = &material.texture {
            self.sampler.read(
                simd,
                map,
                &map.texture.color,
                material.color.rgb(),
                self.points.runs(),
                &mut self.base,
            );
        } else {
            for run in self.points.runs() {
                self.base.set(run, Vec3x16::splat(simd, material.color.rgb()));
            }
        }
        if self.points.vertices.has_colors {
            self.points
                .interpolate_vec3(simd, &self.points.vertices.colors, &mut self.texel);
            for run in self.points.runs() {
                self.base.set(run, self.base.get(simd, run) * self.texel.get(simd, run));
            }
        }
    }

    pub fn find_alpha<S: Simd>(&mut self, simd: S, material: &Material) {
        let mapped = material
            .texture
            .as_ref()
            .and_then(|map| Some((map, map.texture.alpha.as_ref()?)));
        if let Some((map, pyramid)) = mapped {
            self.sampler.locate(simd, map, &self.points);
            self.sampler
                .read(simd, map, pyramid, Vec3::ONE, self.points.runs(), &mut self.texel);
        }
        if self.points.vertices.has_colors {
            self.points
                .interpolate(simd, &self.points.vertices.alphas, &mut self.alpha);
        }
        vectorized!(simd, {
            for run in self.points.runs() {
                let painted = if self.points.vertices.has_colors {
                    self.alpha.get(simd, run)
                } else {
                    floats(simd, 1.0)
                };
                let textured = if mapped.is_some() {
                    painted * self.texel.get(simd, run).x
                } else {
                    painted
                };
                self.alpha.set(run, saturate(textured * material.color.alpha()));
            }
        });
    }

    /// The lanes of a block in which one triangle's alpha reaches a cutoff, at some offset from their centres.
    pub fn solid_lanes<S: Simd>(
        &mut self,
        simd: S,
        material: &Material,
        cutoff: f32,
        (block, offset): (usize, Vec2),
        corners: i32,
    ) -> u64 {
        vectorized!(simd, {
            self.points.clear();
            let mut pixels = Pixels::of_block(simd, block);
            pixels.x += offset.x;
            pixels.y += offset.y;
            self.points.push(pixels, ints(simd, corners), false);
            self.points.find_barycentrics(simd);
            self.find_alpha(simd, material);
            self.alpha.get(simd, 0).simd_ge(cutoff).to_bitmask()
        })
    }

    #[inline(always)]
    pub fn find_normal<S: Simd>(&mut self, simd: S) {
        self.points.normals(simd, &mut self.normal);
        for run in self.points.runs() {
            let normal = self.normal.get(simd, run).normalized();
            self.normal.set(
                run,
                if self.points.vertices.two_sided {
                    normal * self.points.side(simd, run)
                } else {
                    normal
                },
            );
        }
    }

    /// Tilts the normals by a normal map.
    pub fn tilt<S: Simd>(&mut self, simd: S, map: &Map, scale: f32) {
        // A texel holds (n + 1) / 2.
        self.read(simd, map, Vec3::splat(2.0));
        let points = &self.points;
        let scale = glam::vec3(scale, scale, 1.0);
        vectorized!(
            simd,
            for_each_run!(simd, points, |run, corners| {
                let side = if points.vertices.two_sided {
                    points.side(simd, run)
                } else {
                    floats(simd, 1.0)
                };
                let normal = self.normal.get(simd, run);
                let tilt = (self.texel.get(simd, run) - Vec3::ONE) * scale;
                let [right, up] = tangents(map, points, run, corners, normal * side);
                self.normal.set(
                    run,
                    ((right * tilt.x + up * tilt.y) * side + normal * tilt.z).normalized(),
                );
            })
        );
    }
}

/// The ways in which a map's picture runs right and up, on a front face.
#[inline(always)]
fn tangents<S: Simd>(
    map: &Map,
    points: &Points,
    run: usize,
    corners: Corners<S>,
    normal: Vec3x16<S>,
) -> [Vec3x16<S>; 2] {
    let vertices = &points.vertices;
    let tables = if vertices.has_tangents {
        &vertices.tangents
    } else {
        &vertices.positions
    };
    let [x, y, z] = corners.vec3_steps(tables);
    if vertices.has_tangents {
        let tangent = Vec3x16 {
            x: points.along(run, x),
            y: points.along(run, y),
            z: points.along(run, z),
        }
        .normalized();
        return [
            tangent,
            normal.cross(tangent) * points.along(run, corners.steps(&vertices.handedness)),
        ];
    }
    // With no tangents given, they follow from how the triangle's edges run in the picture.
    let [u, v] = coordinate_steps(map, points, corners);
    let second = Vec3x16 {
        x: x[1],
        y: y[1],
        z: z[1],
    };
    let third = Vec3x16 {
        x: x[2],
        y: y[2],
        z: z[2],
    };
    let winding = floats(normal.x.simd, 1.0).copysign(u[1] * v[2] - u[2] * v[1]);
    // v runs down the picture.
    let right = (second * v[2] - third * v[1]) * winding;
    let up = (second * u[2] - third * u[1]) * winding;
    [
        (right - normal * normal.dot(right)).normalized(),
        (up - normal * normal.dot(up)).normalized(),
    ]
}
