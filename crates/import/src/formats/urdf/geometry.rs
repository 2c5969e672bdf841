//! The `<geometry>` of a `<visual>` or a `<collision>`.

use std::path::Path;

use armillary_core::error::{Error, Result};
use foldhash::HashMap;
use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::numbers;
use crate::xml::Element;
use crate::{Files, Format, ImportOptions, Shape, ShapePart, Step, read_shape};

const GEOMETRIES: [&str; 6] = ["box", "sphere", "cylinder", "capsule", "ellipsoid", "mesh"];

/// Those with an axis have a radius and a length, and lie along Z.
#[derive(Clone, Copy)]
pub(super) enum Geometry<'a> {
    Box(DVec3),
    Sphere(f64),
    Cylinder(f64, f64),
    Capsule(f64, f64),
    /// Drake's addition.
    Ellipsoid(DVec3),
    Mesh(Element<'a>),
}

impl<'a> Geometry<'a> {
    /// That of an element, and its origin in the link's frame.
    pub fn of(files: &Files, owner: Element<'a>) -> Result<Option<(Self, DAffine3)>> {
        let holder = numbers::only_child(files, owner, "geometry");
        let mut geometries = holder.into_iter().flat_map(Element::elements);
        let Some(geometry) = geometries.next() else {
            let tag = owner.name();
            files.warn(owner.error(format_args!("this <{tag}> has no geometry, so nothing is drawn")));
            return Ok(None);
        };
        if let Some(second) = geometries.next() {
            files.warn(second.error("only the first shape of a <geometry> is drawn"));
        }
        let origin = Step::product(&numbers::origin(files, owner)?).map_err(|error| owner.locate(error))?;
        let size = |name| numbers::required(files, geometry, name).map(|[size]| size.abs());
        let geometry = match geometry.name() {
            "box" => Self::Box(DVec3::from(numbers::required(files, geometry, "size")?).abs()),
            "sphere" => Self::Sphere(size("radius")?),
            "cylinder" => Self::Cylinder(size("radius")?, size("length")?),
            "capsule" => Self::Capsule(size("radius")?, size("length")?),
            "ellipsoid" => Self::Ellipsoid(DVec3::new(size("a")?, size("b")?, size("c")?)),
            "mesh" => Self::Mesh(geometry),
            other => return Err(geometry.locate(Error::unknown("geometry", other, GEOMETRIES))),
        };
        Ok(Some((geometry, origin)))
    }
}

/// The `scale` of a `<mesh>`.
pub(super) fn scale_of(files: &Files, mesh: Element) -> Result<DVec3> {
    let uniform = |error| {
        let scale = mesh.numbers_or("scale", [1.0]);
        scale.map(|[scale]| Some([scale; 3])).map_err(|_| error)
    };
    let scale = numbers::optional(files, mesh, "scale").or_else(uniform)?;
    Ok(scale.map_or(DVec3::ONE, DVec3::from))
}

/// By the path as written, and in the axes of a link.
pub(super) type Meshes<'a> = HashMap<&'a str, Result<Vec<ShapePart>>>;

/// Reads those that these elements name, and that are not there yet.
pub(super) fn read_meshes<'a>(
    files: &Files,
    path: &Path,
    options: &ImportOptions,
    owners: impl Iterator<Item = Element<'a>>,
    meshes: &mut Meshes<'a>,
) {
    let mut names: Vec<&str> = owners
        .filter_map(|owner| owner.child("geometry")?.child("mesh")?.attribute("filename"))
        .filter(|name| !name.is_empty() && !meshes.contains_key(name))
        .collect();
    names.sort_unstable();
    names.dedup();
    let read = |name| (name, read_mesh(files, name, path, options));
    meshes.par_extend(names.into_par_iter().map(read));
}

fn read_mesh(files: &Files, name: &str, from: &Path, options: &ImportOptions) -> Result<Vec<ShapePart>> {
    // Robots made for other simulators give paths from the package's root, a folder above the file.
    let from_above = |error| files.find(&format!("../{name}"), from).map_err(|_| error);
    let path = files.find(name, from).or_else(from_above)?;
    let Shape { parts, upright } = read_shape(files, &path)?;
    let z_up_from_y_up = Step::product(&[Step::RotateX(90.0)])?;
    let turn = match Format::of(&path)? {
        Format::Gltf if !options.gltf_z_up => z_up_from_y_up,
        Format::Collada if options.collada_up_axis => z_up_from_y_up * Step::product(upright.as_slice())?,
        _ => return Ok(parts),
    };
    Ok(parts.iter().map(|part| part.moved(turn)).collect())
}
