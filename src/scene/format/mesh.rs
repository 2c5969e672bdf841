//! The entries of `meshes`.

use armillary_import::values::{Amount, Numbers, Positive, Tint, Vector, Word, or};
use armillary_import::{Files, Source, read_shape};
use glam::{DAffine3, DVec2, DVec3};
use serde::Deserialize;

use crate::asset::{Material, MeshData, shapes};
use crate::contact::CollisionShape;
use crate::error::{Result, ensure};
use crate::geometry::Up;
use crate::render::{Ground, Part};

const SEGMENT_LIMITS: std::ops::RangeInclusive<u32> = 3..=4096;
const USUAL_SEGMENTS: u32 = 48;
/// The most triangles in one segment of a cylinder, which has them when it is bevelled, and in a terrain.
const TRIANGLES_IN_A_SEGMENT: usize = 18;
const TRIANGLES_IN_A_TERRAIN: usize = 80_000;

type Size = Option<Amount>;
type List<T> = Option<Vec<T>>;

#[derive(Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(in crate::scene) enum Mesh {
    Box {
        size: Option<Vector>,
        bevel: Size,
    },
    Sphere {
        radius: Size,
        segments: Option<Segments>,
    },
    Cylinder {
        radius: Size,
        height: Size,
        bevel: Size,
        #[serde(default)]
        open: bool,
        segments: Option<Segments>,
    },
    Cone {
        radius: Size,
        top_radius: Size,
        height: Size,
        #[serde(default)]
        open: bool,
        segments: Option<Segments>,
    },
    Capsule {
        radius: Size,
        height: Size,
        segments: Option<Segments>,
    },
    Torus {
        radius: Size,
        tube: Size,
        segments: Option<Segments>,
    },
    Plane {
        size: Option<Numbers<2>>,
    },
    Ring {
        inner: Size,
        outer: Size,
        segments: Option<Segments>,
    },
    Terrain {
        radius: Option<Positive>,
        clearing: Option<Positive>,
        globe_radius: Option<Positive>,
        sink: Size,
        seed: Option<u32>,
    },
    Triangles {
        positions: List<Vector>,
        indices: List<Numbers<3>>,
        normals: List<Vector>,
        uvs: List<Numbers<2>>,
        second_uvs: List<Numbers<2>>,
        colors: List<Tint>,
    },
    Lines {
        positions: List<Vector>,
        indices: List<Numbers<2>>,
        colors: List<Tint>,
    },
    Points {
        positions: List<Vector>,
        colors: List<Tint>,
    },
    File(Word),
}

impl<'de> Deserialize<'de> for Mesh {
    fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        Self::deserialize(super::bare::Bare(reader))
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "u32")]
pub(in crate::scene) struct Segments(u32);

impl TryFrom<u32> for Segments {
    type Error = String;

    fn try_from(count: u32) -> Result<Self, String> {
        if SEGMENT_LIMITS.contains(&count) {
            return Ok(Self(count));
        }
        let (least, most) = SEGMENT_LIMITS.into_inner();
        Err(format!(
            "`segments` must be within the limit of {least} to {most}, not {count}"
        ))
    }
}

fn count(segments: Option<Segments>) -> u32 {
    segments.map_or(USUAL_SEGMENTS, |segments| segments.0)
}

fn each<T: Copy, U>(list: &List<T>, convert: impl Fn(T) -> U) -> Vec<U> {
    list.iter().flatten().copied().map(convert).collect()
}

fn vertices(positions: &List<Vector>, colors: &List<Tint>) -> MeshData {
    let mut data = MeshData::default();
    data.positions = each(positions, |position| position.get().as_vec3());
    data.colors = each(colors, |tint| tint.0.0);
    data
}

/// Without indices, the positions are taken N at a time.
fn elements<const N: usize>(indices: &List<Numbers<N>>, positions: usize) -> Result<Vec<[u32; N]>> {
    if indices.is_none() {
        ensure!(
            positions.is_multiple_of(N),
            "without `indices`, the {positions} positions must come in groups of {N}"
        );
        return Ok((0..positions / N)
            .map(|element| std::array::from_fn(|corner| (element * N + corner) as u32))
            .collect());
    }
    for index in indices.iter().flatten().flat_map(|element| element.0) {
        ensure!(
            index >= 0.0 && index.fract() == 0.0,
            "index {index} is not a whole number from 0"
        );
    }
    Ok(each(indices, |element| element.0.map(|index| index as u32)))
}

impl Mesh {
    /// Known before anything is built.
    pub fn about_how_many_triangles(&self) -> usize {
        match *self {
            Self::Sphere { segments, .. } | Self::Capsule { segments, .. } | Self::Torus { segments, .. } => {
                count(segments).pow(2) as usize
            }
            Self::Cylinder { segments, .. } | Self::Cone { segments, .. } | Self::Ring { segments, .. } => {
                TRIANGLES_IN_A_SEGMENT * count(segments) as usize
            }
            Self::Terrain { .. } => TRIANGLES_IN_A_TERRAIN,
            _ => 0,
        }
    }

    pub fn ground(&self) -> Option<Ground> {
        match self {
            Self::Plane { .. } => Some(Ground::Plane),
            Self::Terrain { .. } => Some(Ground::Terrain),
            _ => None,
        }
    }

    /// Whether it is a shape that is built around +Y, and so must be turned if another axis is up.
    fn stands_on_y(&self) -> bool {
        !matches!(
            self,
            Self::Box { .. } | Self::Triangles { .. } | Self::Lines { .. } | Self::Points { .. } | Self::File(_)
        )
    }

    /// What it collides as, if not as its triangles. A bevel is left out.
    fn true_shape(&self) -> Option<CollisionShape> {
        /// With fewer segments, its sides are meant to be flat.
        const ROUND: u32 = 16;
        Some(match *self {
            Self::Box { size, .. } => CollisionShape::Box(size.map_or(DVec3::ONE, Vector::get)),
            Self::Sphere { radius, segments } if count(segments) >= ROUND => CollisionShape::Sphere {
                radius: or(radius, 0.5),
            },
            Self::Cylinder {
                radius,
                height,
                segments,
                open: false,
                ..
            } if count(segments) >= ROUND => CollisionShape::Cylinder {
                radius: or(radius, 0.5),
                height: or(height, 1.0),
            },
            Self::Capsule {
                radius,
                height,
                segments,
            } if count(segments) >= ROUND => CollisionShape::Capsule {
                radius: or(radius, 0.5),
                height: or(height, 1.0),
            },
            _ => return None,
        })
    }

    pub fn build(&self, files: &Files, source: &Source, up: Up) -> Result<Vec<Part>> {
        let data = match self {
            Self::File(path) => {
                let shape = files
                    .find_named_in(source, path)
                    .and_then(|found| read_shape(files, &found));
                let shape = shape.map_err(|error| source.error_on(path, error))?;
                return Ok(shape.parts.into_iter().map(|shape_part| shape_part.part).collect());
            }
            &Self::Box { size, bevel } => {
                let size = size.map_or(DVec3::ONE, Vector::get);
                ensure!(size.min_element() >= 0.0, "a box's `size` cannot be negative");
                shapes::cuboid(size, or(bevel, 0.0))
            }
            &Self::Sphere { radius, segments } => shapes::sphere(or(radius, 0.5), count(segments)),
            &Self::Cylinder {
                radius,
                height,
                bevel,
                open,
                segments,
            } => {
                let radius = or(radius, 0.5);
                if open {
                    ensure!(or(bevel, 0.0) == 0.0, "an `open` cylinder has no rims to `bevel`");
                    shapes::tube(radius, radius, or(height, 1.0), count(segments))
                } else {
                    shapes::cylinder(radius, or(height, 1.0), or(bevel, 0.0), count(segments))
                }
            }
            &Self::Cone {
                radius,
                top_radius,
                height,
                open,
                segments,
            } => {
                let shape = if open { shapes::tube } else { shapes::cone };
                shape(or(radius, 0.5), or(top_radius, 0.0), or(height, 1.0), count(segments))
            }
            &Self::Capsule {
                radius,
                height,
                segments,
            } => shapes::capsule(or(radius, 0.5), or(height, 1.0), count(segments)),
            &Self::Torus { radius, tube, segments } => shapes::torus(or(radius, 0.5), or(tube, 0.15), count(segments)),
            &Self::Plane { size } => {
                let size = size.map_or(DVec2::ONE, |size| size.0.into());
                ensure!(size.min_element() >= 0.0, "a plane's `size` cannot be negative");
                shapes::plane(size)
            }
            &Self::Ring { inner, outer, segments } => {
                let outer = or(outer, 1.0);
                ensure!(
                    or(inner, outer / 2.0) < outer,
                    "a ring's `inner` must be below its `outer`"
                );
                shapes::ring(or(inner, outer / 2.0), outer, count(segments))
            }
            &Self::Terrain {
                radius,
                clearing,
                globe_radius,
                sink,
                seed,
            } => {
                let radius = or(radius, 100.0);
                let clearing = or(clearing, 2.0);
                ensure!(clearing < radius, "a terrain's `clearing` must be below its `radius`");
                shapes::terrain(
                    radius,
                    clearing,
                    or(globe_radius, f64::INFINITY),
                    or(sink, 0.0),
                    seed.unwrap_or(0),
                )
            }
            Self::Triangles {
                positions,
                indices,
                normals,
                uvs,
                second_uvs,
                colors,
            } => {
                let mut data = vertices(positions, colors);
                let [uvs, second_uvs] = [uvs, second_uvs].map(|list| each(list, |uv| DVec2::from(uv.0).as_vec2()));
                let normals = each(normals, |normal| normal.get().as_vec3());
                data.triangles = elements(indices, data.positions.len())?;
                data.normals = normals;
                data.uvs = uvs;
                data.second_uvs = second_uvs;
                data
            }
            Self::Lines {
                positions,
                indices,
                colors,
            } => {
                let mut data = vertices(positions, colors);
                data.lines = elements(indices, data.positions.len())?;
                data
            }
            Self::Points { positions, colors } => {
                let mut data = vertices(positions, colors);
                data.points = (0..data.positions.len() as u32).collect();
                data
            }
        };
        let mut part = Part::new(files.mesh_standing_for(data, self.true_shape())?, Material::default());
        if self.stands_on_y() {
            part = part.moved(DAffine3::from_mat3(up.world_from_level()));
        }
        Ok(vec![part])
    }
}
