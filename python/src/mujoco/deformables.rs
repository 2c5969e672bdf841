//! Flexes and skins, whose vertices the scene holds, in the world.

use armillary::asset::Mesh;
use armillary::glam::{DAffine3, DQuat, DVec3, Vec2, Vec3, dvec3};
use armillary::{Error, Result};

use super::assets::vectors;
use super::builder::{Builder, Vertex};
use super::frame::Frame;
use super::geom::Geom;
use super::inputs::{Copied, Flexes};
use super::pieces::{Piece, Shape, asset};
use super::primitives::Primitive;

fn missing() -> Error {
    Error::new("the scene does not hold its vertices")
}

/// One flex's or skin's entry of a list.
fn entry(list: &Copied<i32>, geom: &Geom) -> Result<usize> {
    let entry = geom.object.and_then(|id| list.0.get(id));
    entry.and_then(|entry| (*entry).try_into().ok()).ok_or_else(missing)
}

/// Some items of an array that has `N` numbers for each.
fn part<T, const N: usize>(all: &Copied<T>, first: usize, count: usize) -> Result<&[[T; N]]> {
    all.0
        .as_chunks()
        .0
        .get(first..first.saturating_add(count))
        .ok_or_else(missing)
}

impl<'a> Frame<'a> {
    pub fn skin(&self, geom: &Geom) -> Result<Vec<Piece<'a>>> {
        let skins = self.view.skins.as_ref().ok_or_else(missing)?;
        let Some(at_rest) = asset(&self.assets.skins, geom.object.ok_or_else(missing)?, "skin")? else {
            return Ok(Vec::new());
        };
        let (first, count) = (entry(&skins.skinvertadr, geom)?, entry(&skins.skinvertnum, geom)?);
        let positions = vectors(part::<_, 3>(&skins.skinvert, first, count)?.as_flattened());
        let normals = vectors(part::<_, 3>(&skins.skinnormal, first, count)?.as_flattened());
        // A simulation that has blown up draws nothing, and goes on.
        if !positions.iter().all(|position| position.is_finite()) {
            return Ok(Vec::new());
        }
        let at_rest = at_rest.built.get()?;
        let mesh = at_rest.mesh.with_vertices(positions, normals)?;
        Ok(vec![Piece {
            is_solid: at_rest.is_closed,
            ..Piece::new(Shape::Made(mesh.into()), DAffine3::IDENTITY)
        }])
    }

    pub fn flex(&self, geom: &Geom) -> Result<Vec<Piece<'a>>> {
        let flexes = self.view.flexes.as_ref().ok_or_else(missing)?;
        let faces = entry(&flexes.flexfaceused, geom)?;
        // A flex of several materials is one geom for each. The first stands for the balls and rods.
        let is_first = geom.data.is_none_or(|slice| slice == 0);
        let has_skin = flexes.flexskinopt != 0 && faces > 0;
        let mut pieces = if geom.size.x > 0.0 && is_first && !has_skin {
            self.balls_and_rods(geom, flexes)?
        } else {
            Vec::new()
        };
        let (skipped, count) = match geom.data {
            Some(_) => (geom.size.y as usize, geom.size.z as usize),
            None => (0, faces),
        };
        if count > 0 {
            let mesh = flex_faces(
                flexes,
                entry(&flexes.flexfaceadr, geom)?.saturating_add(skipped),
                count,
                geom.has_uvs,
            )?;
            pieces.push(Piece::new(Shape::Made(mesh.into()), DAffine3::IDENTITY));
        }
        Ok(pieces)
    }

    fn balls_and_rods(&self, geom: &Geom, flexes: &Flexes) -> Result<Vec<Piece<'a>>> {
        let radius = f64::from(geom.size.x);
        let vertices = part(
            &flexes.flexvert,
            entry(&flexes.flexvertadr, geom)?,
            entry(&flexes.flexvertnum, geom)?,
        )?;
        let vertices: Vec<DVec3> = vertices.iter().map(|vertex| Vec3::from(*vertex).as_dvec3()).collect();
        let mut pieces = Vec::new();
        let mut add = |primitive, size, turn, middle| -> Result<()> {
            pieces.push(Piece {
                is_bare: true,
                // A rod's ends are open.
                is_solid: false,
                ..self.primitive(
                    primitive,
                    false,
                    DAffine3::from_scale_rotation_translation(size, turn, middle),
                )?
            });
            Ok(())
        };
        if flexes.flexvertopt != 0 {
            for vertex in &vertices {
                add(Primitive::Sphere, DVec3::splat(radius), DQuat::IDENTITY, *vertex)?;
            }
        }
        if flexes.flexedgeopt != 0 {
            for ends in part(
                &flexes.flexedge,
                entry(&flexes.flexedgeadr, geom)?,
                entry(&flexes.flexedgenum, geom)?,
            )? {
                let [Some(&from), Some(&to)] = ends.map(|end: i32| vertices.get(end as usize)) else {
                    return Err(missing());
                };
                let turn = DQuat::from_rotation_arc(DVec3::Z, (to - from).normalize_or(DVec3::Z));
                add(
                    Primitive::Tube,
                    dvec3(radius, radius, from.distance(to) / 2.0),
                    turn,
                    from.midpoint(to),
                )?;
            }
        }
        Ok(pieces)
    }
}

/// The scene lists each triangle with corners of its own.
fn flex_faces(flexes: &Flexes, first: usize, count: usize, has_uvs: bool) -> Result<Mesh> {
    let positions = part::<_, 9>(&flexes.flexface, first, count)?;
    let normals = part::<_, 9>(&flexes.flexnormal, first, count)?;
    let uvs = if has_uvs {
        part::<_, 6>(&flexes.flextexcoord, first, count)?
    } else {
        &[]
    };
    let mut builder = Builder::new(has_uvs);
    for face in (0..count).filter(|face| positions[*face].iter().all(|number| number.is_finite())) {
        builder.triangle([0, 1, 2].map(|corner| {
            Vertex {
                position: Vec3::from_slice(&positions[face][3 * corner..]),
                normal: Vec3::from_slice(&normals[face][3 * corner..]),
                uv: uvs
                    .get(face)
                    .map_or(Vec2::ZERO, |uvs| Vec2::from_slice(&uvs[2 * corner..])),
            }
        }));
    }
    Mesh::new(builder.finish())
}
