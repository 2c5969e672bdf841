//! URDF: one node for each link, which holds that link's shapes and the joint above it.

mod collisions;
mod geometry;
mod inertial;
mod joints;
mod numbers;
mod paint;
mod tree;
mod visuals;

use std::path::Path;
use std::sync::Arc;

use armillary_core::error::{Error, Result};
use foldhash::HashMap;
use tree::ByName;

use crate::flaws::Flaws;
use crate::xml::{self, Element};
use crate::{Files, ImportOptions, Model, Node, srdf, xacro};

/// The newest version of the format that is known here.
const NEWEST_VERSION: f64 = 1.2;

pub(crate) fn read(files: &Files, path: &Path, options: &ImportOptions) -> Result<Model> {
    let source = Arc::new(files.text(path)?);
    let tidy = xml::tidied(&*source)?;
    let document = xml::parse(&*source, &tidy)?;
    let robot = Element::root(&document, &*source, "robot")?;
    if !xacro::is_needed(robot) {
        return build(files, path, robot, options);
    }
    let is_called_a_xacro = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("xacro"));
    let expanded = match xacro::expand(files, &source, &options.arguments) {
        Err(fault) if !is_called_a_xacro && !fault.is_fatal() && xacro::is_left_over(robot) => {
            files.warn_of_loss(fault.followed_by("the leftover xacro in this URDF is left out"));
            return build(files, path, robot, options);
        }
        expanded => expanded?,
    };
    let tidy = xml::tidied(&expanded)?;
    let document = xml::parse(&expanded, &tidy)?;
    build(files, path, Element::root(&document, &expanded, "robot")?, options)
}

fn build(files: &Files, path: &Path, robot: Element, options: &ImportOptions) -> Result<Model> {
    let mut flaws = Flaws::default();
    let version = robot
        .attribute("version")
        .and_then(|version| version.parse::<f64>().ok());
    if let Some(version) = version.filter(|version| *version > NEWEST_VERSION) {
        files.warn(robot.error(format_args!(
            "what URDF {version} has added since {NEWEST_VERSION} is not read"
        )));
    }
    let links = ByName::new(robot, "link", &mut flaws)?;
    if links.elements.is_empty() {
        flaws.report(files, path, false)?;
        return Err(robot.error("the robot has no <link>"));
    }
    let mut nodes = tree::connect(files, robot, &links, &mut flaws)?;

    let mut looks = visuals::Looks::new(files, path, robot, &links.elements, options);
    for (node, link) in nodes.iter_mut().zip(&links.elements) {
        node.name = Some(link.required("name")?.to_owned());
        node.visual = looks.of(*link, &mut flaws)?;
        node.extras().is_link = true;
        match inertial::read(files, *link) {
            Ok(inertial) => node.extras().inertial = inertial.map(Box::new),
            // Only an overlay needs it, so nothing is missing from the picture.
            Err(problem) => files.warn(problem),
        }
    }
    let collisions = || links.elements.iter().flat_map(|link| link.children("collision"));
    // A robot with none of these collides as it is drawn.
    if collisions().next().is_some() {
        files.record().has_collision_shapes = true;
        // A mesh that is not drawn needs no materials, and one that cannot be read is told of with its link.
        files.holding_warnings(|| geometry::read_meshes(files, path, options, collisions(), &mut looks.meshes));
        for (node, link) in nodes.iter_mut().zip(&links.elements) {
            collisions::add(files, &looks.meshes, *link, node);
        }
    }
    excuse_pairs(files, path, robot, &mut nodes);
    let model = Model::new(nodes);
    flaws.report(files, path, model.has_anything_to_draw())?;
    Ok(model)
}

/// Follows the robot's SRDF, if it has one.
fn excuse_pairs(files: &Files, path: &Path, robot: Element, nodes: &mut [Node]) {
    let (pairs, flaws) = files.holding_warnings(|| {
        let srdf = srdf::beside(files, path, robot.attribute("name"))?;
        let named = nodes
            .iter()
            .zip(0..)
            .filter_map(|(node, number)| Some((node.name.as_deref()?, number)));
        let links: HashMap<&str, usize> = named.collect();
        let find = |name: &str| {
            let unknown = || Error::unknown("link", name, links.keys().copied());
            links.get(name).copied().ok_or_else(unknown)
        };
        srdf::excused_pairs(files, &srdf, find)
            .map_err(|flaw| files.warn(flaw))
            .ok()
    });
    for [first, second] in pairs.unwrap_or_default() {
        nodes[first].extras().excused.push(second);
    }
    nodes[0].extras().collision_flaws.extend(flaws);
}
