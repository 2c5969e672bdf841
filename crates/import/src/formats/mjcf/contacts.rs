//! What collides: each body's geoms as solids, and the pairs of bodies that `<contact>` excludes.

use std::f64::consts::FRAC_PI_2;

use armillary_core::asset::{CollisionShape, Solid};
use armillary_core::error::{Error, Result};
use foldhash::HashMap;
use glam::{DAffine3, DVec3};

use super::bodies::{Body, Placed};
use super::geoms::{Form, Geoms, collides, is_plane, masks};
use super::spec::Spec;
use super::tags::Tag;
use crate::{Files, Node};

/// In MuJoCo a plane has no edge and no underside. It becomes a cube with sides of this many metres.
const PLANE_SIDE: f64 = 2000.0;

/// Gives a node the solids of some geoms.
pub(super) fn add<'a>(
    files: &Files,
    geoms: &Geoms<'a>,
    elements: impl Iterator<Item = &'a Placed<'a>>,
    node: &mut Node,
) {
    let mut solids = Vec::new();
    let ((), flaws) = files.holding_warnings(|| {
        for element in elements {
            match solids_of(geoms, element) {
                Ok(own) => solids.extend(own),
                Err(flaw) => files.warn(flaw.followed_by("nothing collides with this geom")),
            }
        }
    });
    node.extras().solids = Some(solids.into());
    node.extras().collision_flaws = flaws;
}

fn solids_of<'a>(geoms: &Geoms<'a>, element: &'a Placed<'a>) -> Result<Vec<Solid>> {
    if !collides(element)? {
        return Ok(Vec::new());
    }
    let mut solids = if is_plane(element) {
        // It is in the frame of the plane's own node.
        let below = DAffine3::from_translation(DVec3::NEG_Z * PLANE_SIDE / 2.0);
        vec![Solid::new(CollisionShape::Box(DVec3::splat(PLANE_SIDE))).moved(below)]
    } else {
        let (form, pose) = geoms.form_of(element)?;
        let solids = solids_of_form(form).into_iter();
        solids.map(|solid| solid.moved(pose.matrix())).collect()
    };
    for solid in &mut solids {
        [solid.groups, solid.meets] = masks(element.attributes)?;
    }
    Ok(solids)
}

fn solids_of_form(form: Form) -> Vec<Solid> {
    let (kind, size) = match form {
        Form::Primitive(kind, size) => (kind, size),
        Form::Asset(kind, parts) => {
            let mut solids: Vec<Solid> = parts.iter().filter_map(Solid::of_part).collect();
            // As in MuJoCo, a mesh collides as its convex hull.
            for solid in solids.iter_mut().filter(|_| kind == "mesh") {
                if let CollisionShape::Mesh(mesh) = &solid.shape {
                    solid.shape = CollisionShape::Hull(mesh.clone());
                }
            }
            return solids;
        }
    };
    let (radius, height) = (size.x, 2.0 * size.z);
    let along_z = DAffine3::from_rotation_x(FRAC_PI_2);
    let (shape, placement) = match kind {
        "box" => (CollisionShape::Box(2.0 * size), DAffine3::IDENTITY),
        "cylinder" => (CollisionShape::Cylinder { radius, height }, along_z),
        "capsule" => (CollisionShape::Capsule { radius, height }, along_z),
        _ => (CollisionShape::Sphere { radius: 1.0 }, DAffine3::from_scale(size)),
    };
    vec![Solid::new(shape).moved(placement)]
}

/// Notes each `<exclude>` on the node of its first body. What cannot be followed is noted on that of the world.
pub(super) fn exclude(main: &Spec, bodies: &[Body], names: &HashMap<String, usize>, nodes: &mut [Node]) {
    // The main model knows a body by its full name. An attached one knows it as it is written, in every copy.
    let contexts = bodies.iter().filter_map(|body| Some(&body.element.as_ref()?.context));
    let mut attached: Vec<(&Tag, &str, &str)> = contexts
        .filter(|context| context.spec.root.id() != main.root.id())
        .map(|context| (context.spec.root, &*context.prefix, &*context.suffix))
        .collect();
    attached.dedup_by_key(|(root, prefix, suffix)| (root.id(), *prefix, *suffix));

    let mut flaws = Vec::new();
    for (root, prefix, suffix) in [(main.root, "", "")].into_iter().chain(attached) {
        for exclusion in root.in_sections("contact", "exclude") {
            let node = |attribute| {
                let name = format!("{prefix}{}{suffix}", exclusion.required(attribute)?);
                let unknown = || exclusion.locate(Error::unknown("body", &name, names.keys().map(String::as_str)));
                names.get(&name).copied().ok_or_else(unknown)
            };
            match node("body1").and_then(|first| Ok((first, node("body2")?))) {
                Ok((first, second)) => nodes[first].extras().excused.push(second),
                Err(flaw) => flaws.push(flaw),
            }
        }
        let pair = root.in_sections("contact", "pair").next();
        flaws.extend(pair.map(|pair| pair.error("a <pair> is not read, so geoms collide only by their `contype`")));
    }
    nodes[0].extras().collision_flaws.extend(flaws);
}
