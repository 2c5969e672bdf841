//! URDF: one node for each link, which holds that link's visuals and the joint above it.

mod inertial;
mod visuals;

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use glam::DVec3;

use crate::error::{Error, Result};
use crate::import::model::{check_limits, find_cycle};
use crate::import::xml::{self, Element};
use crate::import::{Files, Follows, LoadOptions, Model, Node, Step, xacro};
use crate::motion::{Joint, JointKind};

const JOINT_TYPES: [&str; 7] = [
    "revolute",
    "continuous",
    "prismatic",
    "fixed",
    "planar",
    "floating",
    "spherical",
];
/// Robots made for Bullet give these limits to a joint that has none.
const UNLIMITED: [(f64, f64); 2] = [(0.0, -1.0), (1.0, -1.0)];

pub(crate) fn read(files: &Files, path: &Path, options: &LoadOptions) -> Result<Model> {
    let source = Arc::new(files.text(path)?);
    let tidy = xml::tidied(&*source)?;
    let document = xml::parse(&*source, &tidy)?;
    let robot = Element::root(&document, &*source, "robot")?;
    if !xacro::is_needed(robot) {
        return build(files, path, robot, options);
    }
    let expanded = xacro::expand(files, &source, &options.arguments)?;
    let tidy = xml::tidied(&expanded)?;
    let document = xml::parse(&expanded, &tidy)?;
    build(files, path, Element::root(&document, &expanded, "robot")?, options)
}

fn build(files: &Files, path: &Path, robot: Element, options: &LoadOptions) -> Result<Model> {
    let collision = options.collision;
    let links = ByName::new(robot, "link")?;
    let joints = ByName::new(robot, "joint")?;
    if links.elements.is_empty() {
        return Err(robot.error("the robot has no <link>"));
    }

    let mut nodes = vec![Node::default(); links.elements.len()];
    let mut joint_above: Vec<Option<Element>> = vec![None; nodes.len()];
    let link_of = |joint: Element, end| joint.required_child(end).and_then(|end| links.find(end, "link"));
    for &joint in &joints.elements {
        let child = link_of(joint, "child")?;
        if let Some(other) = joint_above[child].replace(joint) {
            let other = other.required("name")?;
            let name = links.elements[child].required("name")?;
            return Err(joint.error(format_args!(
                "link `{name}` is already the child of joint `{other}`; a URDF must be a tree"
            )));
        }
        nodes[child] = Node::new(origin(joint)?).map_err(|error| joint.locate(error))?;
        nodes[child].parent = Some(link_of(joint, "parent")?);
        nodes[child].extras().joint = movable(joint)?;
    }
    for (child, joint) in joint_above.iter().enumerate() {
        let Some(mimic) = joint.and_then(|joint| joint.child("mimic")) else {
            continue;
        };
        let leader = link_of(joints.elements[joints.find(mimic, "joint")?], "child")?;
        let [multiplier] = mimic.numbers_or("multiplier", [1.0])?;
        let [offset] = mimic.numbers_or("offset", [0.0])?;
        if nodes[leader].joint().is_some() && nodes[child].joint().is_some() {
            nodes[child].extras().follows = Some(Follows {
                leader,
                multiplier,
                offset,
            });
        }
    }
    let blame = |link: usize, cause: &str| joint_above[link].unwrap_or(robot).error(cause);
    if let Some(link) = find_cycle(nodes.len(), |link| nodes[link].parent) {
        return Err(blame(link, "this joint closes a cycle of links"));
    }
    if let Some(link) = Model::mimic_cycle(&nodes, 0) {
        return Err(blame(link, "this joint is in a cycle of mimic joints"));
    }
    let roots: Vec<usize> = (0..nodes.len()).filter(|link| nodes[*link].parent.is_none()).collect();
    if let [first, second, ..] = roots[..] {
        let [root, loose] = [first, second].map(|link| links.elements[link]);
        let cause = format_args!(
            "no joint connects link `{}` to the tree of `{}`; a URDF has one root",
            loose.required("name")?,
            root.required("name")?
        );
        return Err(loose.error(cause));
    }
    nodes[roots[0]] = Node::new(vec![Step::Z_UP])?;

    let looks = visuals::Looks::new(files, path, robot, &links.elements, collision)?;
    for (node, link) in nodes.iter_mut().zip(&links.elements) {
        node.name = Some(link.required("name")?.to_owned());
        node.visual = looks.of(*link)?;
        node.extras().is_link = true;
        match inertial::read(*link) {
            Ok(inertial) => node.extras().inertial = inertial.map(Box::new),
            // Only an overlay needs it, so the robot is drawn all the same.
            Err(problem) => files.warn(problem),
        }
        files.record().has_collision_shapes |= link.child("collision").is_some();
    }
    Ok(Model { nodes })
}

/// The robot's own links or joints. A `<joint>` inside a `<transmission>` is not one of them.
struct ByName<'a> {
    elements: Vec<Element<'a>>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> ByName<'a> {
    fn new(robot: Element<'a>, kind: &'static str) -> Result<Self> {
        let elements: Vec<_> = robot.children(kind).collect();
        let mut numbers = HashMap::default();
        for (number, element) in elements.iter().enumerate() {
            let name = element.required("name")?;
            if numbers.insert(name, number).is_some() {
                return Err(element.error(format_args!("duplicate {kind} name `{name}`")));
            }
        }
        Ok(Self { elements, numbers })
    }

    /// The one that an element names in its attribute `kind`.
    fn find(&self, referrer: Element, kind: &str) -> Result<usize> {
        let known = self.elements.iter().filter_map(|element| element.attribute("name"));
        let name = referrer.required(kind)?;
        self.numbers
            .get(name)
            .copied()
            .ok_or_else(|| referrer.locate(Error::unknown(kind, name, known)))
    }
}

/// Roll, pitch and yaw turn about the fixed x, y and z, in that order.
fn origin(owner: Element) -> Result<Vec<Step>> {
    let Some(origin) = owner.child("origin") else {
        return Ok(Vec::new());
    };
    let [roll, pitch, yaw] = origin.numbers_or("rpy", [0.0; 3])?.map(f64::to_degrees);
    let turns = [
        (yaw, Step::RotateZ(yaw)),
        (pitch, Step::RotateY(pitch)),
        (roll, Step::RotateX(roll)),
    ];
    let mut steps = vec![Step::translate(origin.numbers_or("xyz", [0.0; 3])?.into())];
    for (angle, turn) in turns {
        if angle != 0.0 {
            steps.push(turn);
        }
    }
    Ok(steps)
}

/// Planar, floating and spherical joints stay at rest, as fixed ones do.
fn movable(element: Element) -> Result<Option<Joint>> {
    let written = element.required("type")?;
    let kind = match written {
        "revolute" | "continuous" => JointKind::Revolute,
        "prismatic" => JointKind::Prismatic,
        _ if JOINT_TYPES.contains(&written) => return Ok(None),
        _ => return Err(element.locate(Error::unknown("joint type", written, JOINT_TYPES))),
    };
    let axis = match element.child("axis") {
        Some(axis) => DVec3::from(axis.numbers_or("xyz", DVec3::X.into())?),
        None => DVec3::X,
    };
    let zero_axis = || {
        element
            .child("axis")
            .unwrap_or(element)
            .error("a joint's axis cannot be zero")
    };
    let mut joint = Joint::new(element.required("name")?, kind, axis).ok_or_else(zero_axis)?;
    let has_range = |limit: &Element| limit.attribute("lower").or(limit.attribute("upper")).is_some();
    if let Some(limit) = element
        .child("limit")
        .filter(|limit| written != "continuous" && has_range(limit))
    {
        let [lower] = limit.numbers_or("lower", [0.0])?;
        let [upper] = limit.numbers_or("upper", [0.0])?;
        if !UNLIMITED.contains(&(lower, upper)) {
            check_limits(lower, upper).map_err(|error| limit.locate(error))?;
            joint = joint.with_limits(lower, upper);
        }
    }
    joint.initial = joint.clamped(0.0);
    Ok(Some(joint))
}
