//! MuJoCo's unit shapes. Light is worked out at the vertices, so they must lie exactly where MuJoCo's do.

use std::f32::consts::FRAC_PI_2;

use armillary::Result;
use armillary::asset::{Mesh, MeshData};
use armillary::glam::{Vec2, Vec3, vec2, vec3};
use pyo3::prelude::*;

use super::assets::Lazy;
use super::builder::{Builder, Vertex};
use super::revolve::{Ring, cone, disc, revolve, shares, tube};

/// Each reaches from -1 to 1 along each axis, unless it says otherwise.
#[derive(Clone, Copy)]
pub enum Primitive {
    Sphere,
    /// From z = 1 to 2, and from -1 to -2.
    UpperCap,
    LowerCap,
    Tube,
    Cylinder,
    /// From z = 0 to 1.
    Cone,
    Box,
    BoxTop,
    BoxWithoutTop,
    /// At z = 0.
    Square,
    /// From the origin to 1 along x and y.
    Triangle,
    /// From the origin to z = 1.
    Line,
    LineBox,
}

impl Primitive {
    /// In the order of their numbers.
    const ALL: [Self; 13] = [
        Self::Sphere,
        Self::UpperCap,
        Self::LowerCap,
        Self::Tube,
        Self::Cylinder,
        Self::Cone,
        Self::Box,
        Self::BoxTop,
        Self::BoxWithoutTop,
        Self::Square,
        Self::Triangle,
        Self::Line,
        Self::LineBox,
    ];
}

/// How finely shapes are cut, as a model's `visual/quality` says.
#[derive(Clone, Copy)]
pub struct Quality {
    pub slices: usize,
    stacks: usize,
    quads: usize,
}

#[pyclass(frozen, weakref, module = "armillary._native")]
pub struct Primitives {
    /// Each without and with texture coordinates, whose seams would part vertices that are otherwise shared.
    shapes: [[Lazy<Mesh>; 2]; Primitive::ALL.len()],
    /// Each with no more triangles than its shape needs.
    casters: [Lazy<Mesh>; Primitive::ALL.len()],
    pub skybox: Lazy<Mesh>,
    pub haze: Lazy<Mesh>,
}

#[pymethods]
impl Primitives {
    /// `counts` are those of slices, stacks and quads. `haze` is the share of the skybox's radius that it covers.
    #[new]
    fn new(counts: [usize; 3], haze: f32, haze_color: [f32; 3]) -> Self {
        let [slices, stacks, quads] = counts;
        let quality = Quality { slices, stacks, quads };
        let lazily = |shape, has_uvs| Lazy::new(move || Mesh::new(quality.build(shape, has_uvs)));
        Self {
            shapes: Primitive::ALL.map(|shape| [false, true].map(|has_uvs| lazily(shape, has_uvs))),
            casters: Primitive::ALL
                .map(|shape| Lazy::new(move || Mesh::new(quality.least_for(shape).build(shape, false)))),
            skybox: Lazy::new(move || Mesh::new(skybox_mesh(&quality))),
            haze: Lazy::new(move || Mesh::new(haze_mesh(&quality, haze, haze_color.into()))),
        }
    }
}

impl Primitives {
    pub fn get(&self, shape: Primitive, has_uvs: bool) -> Result<&Mesh> {
        self.shapes[shape as usize][usize::from(has_uvs)].get()
    }

    pub fn caster(&self, shape: Primitive) -> Result<&Mesh> {
        self.casters[shape as usize].get()
    }
}

/// Each side of a box: the way out of it, and the ways in which its columns and rows run.
const SIDES: [[Vec3; 3]; 6] = [
    [Vec3::Z, Vec3::X, Vec3::Y],
    [Vec3::NEG_Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::X, Vec3::Y, Vec3::Z],
    [Vec3::NEG_X, Vec3::Y, Vec3::NEG_Z],
    [Vec3::NEG_Y, Vec3::X, Vec3::Z],
    [Vec3::Y, Vec3::X, Vec3::NEG_Z],
];

impl Quality {
    /// The least that gives the very same surface.
    fn least_for(self, shape: Primitive) -> Self {
        match shape {
            Primitive::Sphere | Primitive::UpperCap | Primitive::LowerCap => self,
            _ => Self {
                stacks: 1,
                quads: 1,
                ..self
            },
        }
    }

    fn build(&self, shape: Primitive, has_uvs: bool) -> MeshData {
        let mut builder = Builder::new(has_uvs);
        let half = self.stacks / 2;
        let profiles = match shape {
            Primitive::Sphere => vec![
                self.hemisphere(-1.0, 0.0, [1.0, 0.5]),
                self.hemisphere(1.0, 0.0, [0.5, 0.0]),
            ],
            Primitive::UpperCap => vec![self.hemisphere(1.0, 1.0, [1.0, 0.0])],
            Primitive::LowerCap => vec![self.hemisphere(-1.0, -1.0, [1.0, 0.0])],
            Primitive::Tube => vec![tube(self.stacks)],
            Primitive::Cylinder => vec![disc(-1.0, -1.0, half), tube(self.stacks), disc(1.0, 1.0, half)],
            Primitive::Cone => vec![cone(self.stacks), disc(-1.0, 0.0, self.stacks)],
            Primitive::Box => return self.sides(builder, &SIDES, 1.0),
            Primitive::BoxTop => return self.sides(builder, &SIDES[..1], 1.0),
            Primitive::BoxWithoutTop => return self.sides(builder, &SIDES[1..], 1.0),
            Primitive::Square => return self.sides(builder, &SIDES[..1], 0.0),
            Primitive::Triangle => return triangle(builder),
            Primitive::Line => return lines(vec![Vec3::ZERO, Vec3::Z], vec![[0, 1]]),
            Primitive::LineBox => return line_box(),
        };
        for profile in profiles {
            revolve(&mut builder, self.slices, &profile);
        }
        builder.finish()
    }

    /// The upper half of a sphere for a `side` of 1, and the lower for -1. `v` is that of its bottom and its top.
    fn hemisphere(&self, side: f32, centre: f32, v: [f32; 2]) -> Vec<Ring> {
        let rings = shares(self.stacks / 2).map(|share| {
            let from_equator = if side > 0.0 { share } else { share - 1.0 };
            let latitude = from_equator * FRAC_PI_2;
            let radius = if from_equator.abs() == 1.0 {
                0.0
            } else {
                libm::cosf(latitude)
            };
            Ring {
                radius,
                height: centre + libm::sinf(latitude),
                normal: vec2(radius, libm::sinf(latitude)),
                v: Some(v[0] + (v[1] - v[0]) * share),
            }
        });
        rings.collect()
    }

    fn sides(&self, mut builder: Builder, sides: &[[Vec3; 3]], distance: f32) -> MeshData {
        for &[normal, right, up] in sides {
            builder.grid([self.quads; 2], |column, row| {
                let share = vec2(column as f32, row as f32) / self.quads as f32;
                let from_middle = 2.0 * share - 1.0;
                // The picture runs down the same axis on opposite sides, though their rows run opposite ways.
                let v = 0.5 - 0.5 * from_middle.y * up.element_sum();
                Vertex {
                    position: normal * distance + right * from_middle.x + up * from_middle.y,
                    normal,
                    uv: vec2(share.x, v),
                }
            });
        }
        builder.finish()
    }
}

fn triangle(mut builder: Builder) -> MeshData {
    builder.triangle([Vec3::ZERO, Vec3::X, Vec3::Y].map(|position| Vertex {
        position,
        normal: Vec3::Z,
        uv: vec2(position.x, 1.0 - position.y),
    }));
    builder.finish()
}

fn lines(positions: Vec<Vec3>, lines: Vec<[u32; 2]>) -> MeshData {
    let mut mesh = MeshData::new(positions, Vec::new());
    mesh.normals = vec![Vec3::Z; mesh.positions.len()];
    mesh.lines = lines;
    mesh
}

fn line_box() -> MeshData {
    // Each bit of a corner's number is one of its coordinates, and an edge joins two that differ in one bit.
    const BITS: [u32; 3] = [1, 2, 4];
    let corners = (0..8).map(|corner| {
        let [x, y, z] = BITS.map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 });
        vec3(x, y, z)
    });
    let edges = (0..8).flat_map(|corner| BITS.map(|bit| [corner, corner | bit]));
    lines(corners.collect(), edges.filter(|[from, to]| from != to).collect())
}

/// The cylinder as it is seen from within. It stands along y, as a cube map does.
fn skybox_mesh(quality: &Quality) -> MeshData {
    // Directions vary evenly over a triangle, so more triangles would give the same picture.
    let mut mesh = inside_of(quality, &[disc(-1.0, -1.0, 1), tube(1), disc(1.0, 1.0, 1)]);
    for position in &mut mesh.positions {
        *position = vec3(position.x, position.z, -position.y);
    }
    mesh
}

/// A bowl from the ground at z = 0 up to the skybox at z = 1. It is clear at both, and solid at one height between.
fn haze_mesh(quality: &Quality, width: f32, color: Vec3) -> MeshData {
    // Seen from the middle of its top, that height lies in line with the skybox's foot.
    let thickest = width / (1.0 + width);
    let ring = |height: f32| Ring {
        radius: 1.0 - width * (1.0 - height),
        height,
        normal: Vec2::Y,
        v: None,
    };
    let mut mesh = inside_of(quality, &[vec![ring(0.0), ring(thickest), ring(1.0)]]);
    let tint = |position: &Vec3| color.extend(if position.z == thickest { 1.0 } else { 0.0 });
    mesh.colors = mesh.positions.iter().map(tint).collect();
    mesh
}

fn inside_of(quality: &Quality, profiles: &[Vec<Ring>]) -> MeshData {
    let mut builder = Builder::new(false);
    for profile in profiles {
        revolve(&mut builder, quality.slices, profile);
    }
    let mut mesh = builder.finish();
    for triangle in &mut mesh.triangles {
        triangle.reverse();
    }
    mesh
}
