//! The `<collision>` shapes of a URDF's links.

use std::f64::consts::FRAC_PI_2;

use armillary_core::asset::{CollisionShape, Solid};
use armillary_core::error::{Error, Result};
use glam::DAffine3;

use super::geometry::{Geometry, Meshes, scale_of};
use crate::xml::Element;
use crate::{Files, Node};

/// A link that has a flawed shape collides with what is drawn of it too, so that it is not passed through.
pub(super) fn add(files: &Files, meshes: &Meshes, link: Element, node: &mut Node) {
    let mut solids = Vec::new();
    let mut is_flawed = false;
    let ((), flaws) = files.holding_warnings(|| {
        for collision in link.children("collision") {
            match solids_of(files, meshes, collision) {
                Ok(own) => solids.extend(own),
                Err(flaw) => {
                    files.warn(flaw.followed_by("the link collides as it is drawn"));
                    is_flawed = true;
                }
            }
        }
    });
    if is_flawed {
        let parts = node.visual.iter().flat_map(|parts| parts.iter());
        solids.extend(parts.filter_map(Solid::of_part));
    }
    node.extras().solids = Some(solids.into());
    node.extras().collision_flaws = flaws;
}

fn solids_of(files: &Files, meshes: &Meshes, collision: Element) -> Result<Vec<Solid>> {
    let Some((geometry, origin)) = Geometry::of(files, collision)? else {
        return Ok(Vec::new());
    };
    let along_z = DAffine3::from_rotation_x(FRAC_PI_2);
    let (shape, turn) = match geometry {
        Geometry::Box(size) => (CollisionShape::Box(size), DAffine3::IDENTITY),
        Geometry::Sphere(radius) => (CollisionShape::Sphere { radius }, DAffine3::IDENTITY),
        Geometry::Cylinder(radius, height) => (CollisionShape::Cylinder { radius, height }, along_z),
        Geometry::Capsule(radius, height) => (CollisionShape::Capsule { radius, height }, along_z),
        Geometry::Ellipsoid(radii) => (CollisionShape::Sphere { radius: 1.0 }, DAffine3::from_scale(radii)),
        Geometry::Mesh(element) => {
            let scale = scale_of(files, element)?;
            let parts = meshes.get(element.required("filename")?);
            let parts = parts.ok_or_else(|| element.locate(Error::new("its `filename` is empty")))?;
            let parts = parts.as_ref().map_err(|flaw| element.locate(flaw.clone()))?;
            let solids = parts.iter().filter_map(|own| Solid::of_part(&own.part));
            let placement = origin * DAffine3::from_scale(scale);
            return Ok(solids.map(|solid| solid.moved(placement)).collect());
        }
    };
    Ok(vec![Solid::new(shape).moved(origin * turn)])
}
