//! What is drawn of a URDF's links.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Material, Part, shapes};
use armillary_core::error::Result;
use glam::{DAffine3, DVec3};

use super::geometry::{Geometry, Meshes, read_meshes, scale_of};
use super::paint::Paints;
use crate::flaws::Flaws;
use crate::shape::{SEGMENTS, collision_material, placeholder};
use crate::xml::Element;
use crate::{Files, ImportOptions, ShapePart};

pub(super) struct Looks<'a> {
    files: &'a Files,
    /// `visual` or `collision`.
    tag: &'static str,
    paints: Paints<'a>,
    pub meshes: Meshes<'a>,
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
        let mut meshes = Meshes::default();
        read_meshes(files, path, options, shown(), &mut meshes);
        Self {
            files,
            tag,
            paints: Paints::new(files, path, robot, shown()),
            meshes,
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
        let Some((geometry, origin)) = Geometry::of(self.files, visual)? else {
            return Ok(Vec::new());
        };
        Ok(self
            .shape(visual, geometry)?
            .iter()
            .map(|part| part.moved(origin))
            .collect())
    }

    fn shape(&self, visual: Element, geometry: Geometry) -> Result<Vec<ShapePart>> {
        let along_z = DAffine3::from_rotation_x(FRAC_PI_2);
        let (data, turn) = match geometry {
            Geometry::Box(size) => (shapes::cuboid(size, 0.0), DAffine3::IDENTITY),
            Geometry::Sphere(radius) => (shapes::sphere(radius, SEGMENTS), along_z),
            Geometry::Cylinder(radius, length) => (shapes::cylinder(radius, length, 0.0, SEGMENTS), along_z),
            Geometry::Capsule(radius, length) => (shapes::capsule(radius, length, SEGMENTS), along_z),
            Geometry::Ellipsoid(radii) => (shapes::sphere(1.0, SEGMENTS), DAffine3::from_scale(radii) * along_z),
            Geometry::Mesh(element) => return self.mesh(element),
        };
        let mesh = self.files.mesh(data).map_err(|error| visual.locate(error))?;
        Ok(vec![ShapePart {
            part: Part::new(mesh, Material::default()).moved(turn),
            is_authored: false,
        }])
    }

    fn mesh(&self, element: Element) -> Result<Vec<ShapePart>> {
        let scale = scale_of(self.files, element)?;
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
