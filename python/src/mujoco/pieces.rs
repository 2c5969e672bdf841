//! The meshes that each kind of geom is made of.

use std::f64::consts::PI;

use armillary::asset::Mesh;
use armillary::glam::{DAffine3, DVec3, Vec2, dvec3};
use armillary::{Error, Result};
use pyo3::prelude::*;

use super::assets::{Built, Lazy, MeshAsset};
use super::builder::Builder;
use super::frame::Frame;
use super::geom::{Geom, Kind};
use super::primitives::Primitive;
use super::revolve::{Ring, revolve};

/// An arrow's head is this many times as wide as its shaft.
const HEAD_WIDTH: f64 = 1.75;
/// Whatever the model's quality.
const DISC_SLICES: usize = 64;

/// A mesh of the model, or one that is made for a single picture.
pub enum Shape<'a> {
    Kept(&'a Mesh),
    Made(Box<Mesh>),
}

pub struct Piece<'a> {
    pub shape: Shape<'a>,
    pub world_from_model: DAffine3,
    /// The balls and rods of a flex take no flat texture.
    pub is_bare: bool,
    /// The same shape in fewer triangles.
    pub caster: Option<&'a Mesh>,
    /// Whether it is closed, or is closed together with the geom's other pieces.
    pub is_solid: bool,
}

impl<'a> Piece<'a> {
    pub fn new(shape: Shape<'a>, world_from_model: DAffine3) -> Self {
        Self {
            shape,
            world_from_model,
            is_bare: false,
            caster: None,
            is_solid: false,
        }
    }

    pub fn mesh(&self) -> &Mesh {
        match &self.shape {
            Shape::Kept(mesh) => mesh,
            Shape::Made(mesh) => mesh,
        }
    }
}

/// Scales a unit shape, and then moves it along z.
fn sized(size: DVec3, height: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::Z * height) * DAffine3::from_scale(size)
}

pub fn asset<'a>(list: &'a [Option<Py<MeshAsset>>], id: usize, kind: &str) -> Result<Option<&'a MeshAsset>> {
    let missing = || {
        Error::new(format_args!(
            "its {kind} is not in the model that the context was made for"
        ))
    };
    let asset = list.get(id).ok_or_else(missing)?;
    Ok(asset.as_ref().map(Py::get))
}

impl<'a> Frame<'a> {
    pub fn primitive(&self, primitive: Primitive, has_uvs: bool, world_from_model: DAffine3) -> Result<Piece<'a>> {
        let primitives = self.assets.primitives.get();
        Ok(Piece {
            caster: Some(primitives.caster(primitive)?),
            is_solid: !matches!(primitive, Primitive::Square | Primitive::Triangle),
            ..Piece::new(Shape::Kept(primitives.get(primitive, has_uvs)?), world_from_model)
        })
    }

    /// A marker with no thickness has a matrix that cannot be inverted. Mesa then takes the identity for the inverse,
    /// so its normals count as given in view space.
    pub fn baked_if_flat(&self, geom: &Geom, piece: Piece<'a>) -> Result<Piece<'a>> {
        let is_flat = piece.world_from_model.matrix3.determinant() == 0.0 && !piece.mesh().data().triangles.is_empty();
        if !is_flat || geom.pose.matrix3.determinant() == 0.0 {
            return Ok(piece);
        }
        let geom_from_model = geom.pose.inverse() * piece.world_from_model;
        let view_from_geom = self.view.view_from_world().unwrap_or_default() * geom.pose;
        let geom_from_view = view_from_geom.matrix3.inverse().as_mat3();
        let mut data = piece.mesh().data().clone();
        for (position, normal) in data.positions.iter_mut().zip(&mut data.normals) {
            *position = geom_from_model.transform_point3(position.as_dvec3()).as_vec3();
            *normal = geom_from_view * *normal;
        }
        Ok(Piece::new(Shape::Made(Mesh::new(data)?.into()), geom.pose))
    }

    /// If it is the mirror, the first piece is the face that reflects.
    pub fn pieces(&self, geom: &Geom, has_uvs: bool, is_mirror: bool) -> Result<Vec<Piece<'a>>> {
        let assets = self.assets;
        let of_model = |list, id: Option<usize>, kind| -> Result<Vec<Piece<'a>>> {
            let Some(asset) = id.map(|id| asset(list, id, kind)).transpose()?.flatten() else {
                return Ok(Vec::new());
            };
            let Built { mesh, is_closed } = asset.built.get()?;
            Ok(vec![Piece {
                caster: asset.caster.as_ref().map(Lazy::get).transpose()?,
                is_solid: *is_closed,
                ..Piece::new(Shape::Kept(mesh), geom.pose)
            }])
        };
        match geom.kind {
            Kind::Plane if geom.data.is_some() => of_model(&assets.planes, geom.data, "plane"),
            Kind::HeightField => of_model(&assets.height_fields, geom.data, "height field"),
            Kind::Mesh => of_model(&assets.meshes, geom.data, "mesh"),
            Kind::Flex => self.flex(geom),
            Kind::Skin => self.skin(geom),
            Kind::Disc => Ok(vec![Piece::new(Shape::Made(disc(geom)?.into()), geom.pose)]),
            _ => {
                let piece = |(primitive, pose)| self.primitive(primitive, has_uvs, geom.pose * pose);
                primitives_of(geom, is_mirror).into_iter().map(piece).collect()
            }
        }
    }
}

/// A ring between two radii, with a face on either side.
fn disc(geom: &Geom) -> Result<Mesh> {
    let mut builder = Builder::new(true);
    let (outer, inner) = (geom.size.x, geom.size.y.max(0.0));
    for (facing, radii) in [(1.0, [outer, inner]), (-1.0, [inner, outer])] {
        let ring = |radius| Ring {
            radius,
            height: 0.0,
            normal: Vec2::Y * facing,
            v: None,
        };
        revolve(&mut builder, DISC_SLICES, &radii.map(ring));
    }
    Mesh::new(builder.finish())
}

/// Each with its place in the geom's frame.
fn primitives_of(geom: &Geom, is_mirror: bool) -> Vec<(Primitive, DAffine3)> {
    let size = geom.size.as_dvec3();
    let whole = sized(size, 0.0);
    // An arrow is measured in sixths of its size along z.
    let shaft = size.with_z(size.z / 6.0);
    let head = shaft * dvec3(HEAD_WIDTH, HEAD_WIDTH, 1.0);
    let past_shaft = 2.0 * shaft.z;
    match geom.kind {
        Kind::Plane => vec![(Primitive::Square, sized(size.with_z(1.0), 0.0))],
        Kind::Ellipsoid => vec![(Primitive::Sphere, whole)],
        Kind::Cylinder => vec![(Primitive::Cylinder, whole)],
        Kind::Box if is_mirror => vec![(Primitive::BoxTop, whole), (Primitive::BoxWithoutTop, whole)],
        Kind::Box => vec![(Primitive::Box, whole)],
        Kind::Capsule => {
            let cap = size.with_z((size.x + size.y) / 2.0);
            vec![
                (Primitive::Tube, whole),
                (Primitive::UpperCap, sized(cap, size.z - cap.z)),
                (Primitive::LowerCap, sized(cap, cap.z - size.z)),
            ]
        }
        Kind::Arrow => vec![
            (Primitive::Cylinder, sized(shaft, shaft.z)),
            (Primitive::Cone, sized(head, past_shaft)),
        ],
        Kind::ArrowWithoutWedges => {
            vec![
                (Primitive::Cylinder, sized(shaft, shaft.z)),
                (Primitive::Cone, sized(shaft, past_shaft)),
            ]
        }
        Kind::DoubleArrow => vec![
            (Primitive::Tube, sized(size.with_z(past_shaft), 0.0)),
            (Primitive::Cone, DAffine3::from_rotation_x(PI) * sized(head, past_shaft)),
            (Primitive::Cone, sized(head, past_shaft)),
        ],
        Kind::Triangle => vec![(Primitive::Triangle, sized(size.with_z(1.0), 0.0))],
        Kind::Line => vec![(Primitive::Line, sized(DVec3::splat(size.z), 0.0))],
        // A flat box must keep a matrix that can be inverted.
        Kind::LineBox => vec![(
            Primitive::LineBox,
            sized(size.abs().max(DVec3::splat(size.length() * 1e-6)), 0.0),
        )],
        _ => Vec::new(),
    }
}
