//! The shapes of a URDF's links.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Material, Part, shapes};
use armillary_core::error::{Error, Result};
use foldhash::HashMap;
use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::numbers;
use super::paint::Paints;
use crate::flaws::Flaws;
use crate::shape::{SEGMENTS, collision_material, placeholder};
use crate::xml::Element;
use crate::{Files, Format, ImportOptions, Shape, ShapePart, Step, read_shape};

const GEOMETRIES: [&str; 6] = ["box", "sphere", "cylinder", "capsule", "ellipsoid", "mesh"];

pub(super) struct Looks<'a> {
    files: &'a Files,
    /// `visual` or `collision`.
    tag: &'static str,
    paints: Paints<'a>,
    /// By the path as written, and in the axes of a link.
    meshes: HashMap<&'a str, Result<Vec<ShapePart>>>,
}

/// A robot made only for simulation has no visuals, and is still worth seeing.
fn shown_tag(files: &Files, robot: Element, links: &[Element], collision: bool) -> &'static str {
    let has = |tag| links.iter().any(|link| link.child(tag).is_some());
    let asked = if collision { "collision" } else { "visual" };
    if has(asked) {
        asked
    } else if has("collision") {
        files.warn(robot.error("no link has a <visual>, so the collision shapes are shown"));
        "collision"
    } else {
        files.warn(robot.error(format_args!("no link has a <{asked}>, so the robot is invisible")));
        asked
    }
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

impl<'a> Looks<'a> {
    pub fn new(
        files: &'a Files,
        path: &'a Path,
        robot: Element<'a>,
        links: &[Element<'a>],
        options: &ImportOptions,
    ) -> Self {
        let tag = shown_tag(files, robot, links, options.collision);
        let shown = || links.iter().flat_map(|link| link.children(tag));
        let mut names: Vec<&str> = shown()
            .filter_map(|visual| visual.child("geometry")?.child("mesh")?.attribute("filename"))
            .filter(|name| !name.is_empty())
            .collect();
        names.sort_unstable();
        names.dedup();
        let read = |name| (name, read_mesh(files, name, path, options));
        Self {
            files,
            tag,
            paints: Paints::new(files, path, robot, shown()),
            meshes: names.into_par_iter().map(read).collect(),
        }
    }

    pub fn of(&self, link: Element, flaws: &mut Flaws) -> Result<Option<Arc<[Part]>>> {
        let mut parts = Vec::new();
        for visual in link.children(self.tag) {
            let Some(mut own) = flaws.spare(self.placed_shape(visual))? else {
                continue;
            };
            let is_collision = self.tag == "collision";
            let material = if is_collision {
                Some(collision_material())
            } else if own.iter().all(|part| part.is_authored) {
                None
            } else {
                flaws.spare(self.paints.of(visual))?.flatten()
            };
            if let Some(material) = material {
                for painted in own.iter_mut().filter(|part| !part.is_authored || is_collision) {
                    painted.part.material = material.clone();
                }
            }
            parts.extend(own.into_iter().map(|own| own.part));
        }
        Ok((!parts.is_empty()).then(|| parts.into_iter().collect()))
    }

    fn placed_shape(&self, visual: Element) -> Result<Vec<ShapePart>> {
        let holder = numbers::only_child(self.files, visual, "geometry");
        let mut geometries = holder.into_iter().flat_map(Element::elements);
        let Some(geometry) = geometries.next() else {
            self.files
                .warn(visual.error(format_args!("this <{}> has no geometry, so nothing is drawn", self.tag)));
            return Ok(Vec::new());
        };
        if let Some(second) = geometries.next() {
            self.files
                .warn(second.error("only the first shape of a <geometry> is drawn"));
        }
        let origin = Step::product(&numbers::origin(self.files, visual)?).map_err(|error| visual.locate(error))?;
        Ok(self.shape(geometry)?.iter().map(|part| part.moved(origin)).collect())
    }

    fn shape(&self, geometry: Element) -> Result<Vec<ShapePart>> {
        let size = |name| numbers::required(self.files, geometry, name).map(|[size]| size.abs());
        let along_z = DAffine3::from_rotation_x(FRAC_PI_2);
        let (data, turn) = match geometry.name() {
            "box" => {
                let size = DVec3::from(numbers::required(self.files, geometry, "size")?);
                (shapes::cuboid(size.abs(), 0.0), DAffine3::IDENTITY)
            }
            "sphere" => (shapes::sphere(size("radius")?, SEGMENTS), along_z),
            "cylinder" => (
                shapes::cylinder(size("radius")?, size("length")?, 0.0, SEGMENTS),
                along_z,
            ),
            "capsule" => (shapes::capsule(size("radius")?, size("length")?, SEGMENTS), along_z),
            // Drake's addition.
            "ellipsoid" => {
                let radii = DVec3::new(size("a")?, size("b")?, size("c")?);
                (shapes::sphere(1.0, SEGMENTS), DAffine3::from_scale(radii) * along_z)
            }
            "mesh" => return self.mesh(geometry),
            other => return Err(geometry.locate(Error::unknown("geometry", other, GEOMETRIES))),
        };
        let mesh = self.files.mesh(data).map_err(|error| geometry.locate(error))?;
        Ok(vec![ShapePart {
            part: Part::new(mesh, Material::default()).moved(turn),
            is_authored: false,
        }])
    }

    fn mesh(&self, element: Element) -> Result<Vec<ShapePart>> {
        let uniform = |error| {
            element
                .numbers_or("scale", [1.0])
                .map(|[scale]| Some([scale; 3]))
                .map_err(|_| error)
        };
        let scale = DVec3::from(
            numbers::optional(self.files, element, "scale")
                .or_else(uniform)?
                .unwrap_or([1.0; 3]),
        );
        if scale == DVec3::ZERO {
            self.files.warn(element.error("its scale is zero, so nothing is drawn"));
        }
        match self.meshes.get(element.required("filename")?) {
            Some(Ok(parts)) => Ok(parts
                .iter()
                .map(|part| part.moved(DAffine3::from_scale(scale)))
                .collect()),
            Some(Err(error)) if error.is_fatal() => Err(element.locate(error.clone())),
            Some(Err(problem)) => {
                self.files.warn_of_loss(element.locate(problem.clone()));
                Ok(vec![ShapePart {
                    part: placeholder(self.files)?,
                    is_authored: true,
                }])
            }
            None => {
                self.files
                    .warn(element.error("its `filename` is empty, so nothing is drawn"));
                Ok(Vec::new())
            }
        }
    }
}
