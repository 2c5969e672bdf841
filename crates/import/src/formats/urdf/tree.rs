//! How the joints connect the links. A flawed joint is left out, or stays at rest.

use armillary_core::error::{Error, Result};
use armillary_core::geometry::Quartic;
use foldhash::HashMap;

use super::{joints, numbers};
use crate::flaws::Flaws;
use crate::model::find_cycle;
use crate::xml::Element;
use crate::{Files, Follows, Node, Step};

/// The robot's own links or joints. A `<joint>` inside a `<transmission>` is not one of them.
pub(super) struct ByName<'a> {
    pub elements: Vec<Element<'a>>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> ByName<'a> {
    pub fn new(robot: Element<'a>, kind: &'static str, flaws: &mut Flaws) -> Result<Self> {
        let mut elements = Vec::new();
        let mut numbers = HashMap::default();
        for element in robot.children(kind) {
            let Some(name) = flaws.spare(element.required("name"))? else {
                continue;
            };
            if *numbers.entry(name).or_insert(elements.len()) != elements.len() {
                flaws.add_with(|| element.error(format_args!("duplicate {kind} name `{name}`")));
                // A second joint still holds its link in place, but no joint could mean a second link.
                if kind == "link" {
                    continue;
                }
            }
            elements.push(element);
        }
        Ok(Self { elements, numbers })
    }

    /// The one that an element names in its attribute `kind`.
    fn find(&self, referrer: Element, kind: &str, flaws: &mut Flaws) -> Option<usize> {
        let found = referrer.attribute(kind).and_then(|name| self.numbers.get(name));
        if found.is_none() {
            let known = self.elements.iter().filter_map(|element| element.attribute("name"));
            flaws.add_with(|| match referrer.required(kind) {
                Ok(name) => referrer.locate(Error::unknown(kind, name, known)),
                Err(missing) => missing,
            });
        }
        found.copied()
    }
}

/// A node for each link, with the joint above it.
pub(super) fn connect(files: &Files, robot: Element, links: &ByName, flaws: &mut Flaws) -> Result<Vec<Node>> {
    let joints = ByName::new(robot, "joint", flaws)?;
    let mut nodes = vec![Node::default(); links.elements.len()];
    let mut joint_above: Vec<Option<Element>> = vec![None; nodes.len()];
    let mut link_below = vec![None; joints.elements.len()];
    for (number, &joint) in joints.elements.iter().enumerate() {
        let mut link_at = |end| {
            let end = flaws.spare(joint.required_child(end))?;
            Ok::<_, Error>(end.and_then(|end| links.find(end, "link", flaws)))
        };
        let parent = link_at("parent")?;
        let Some(child) = link_at("child")? else { continue };
        if let Some(other) = joint_above[child] {
            let other = other.required("name")?;
            let name = links.elements[child].required("name")?;
            let cause = format_args!("link `{name}` is already the child of joint `{other}`; a URDF must be a tree");
            flaws.add_with(|| joint.error(cause));
            continue;
        }
        joint_above[child] = Some(joint);
        link_below[number] = Some(child);
        let placed =
            numbers::origin(files, joint).and_then(|steps| Node::new(steps).map_err(|error| joint.locate(error)));
        nodes[child] = flaws.spare(placed)?.unwrap_or_default();
        nodes[child].parent = parent;
        let movable = joints::movable(files, joint, flaws);
        nodes[child].extras().joint = flaws.spare(movable)?.flatten();
    }

    for (child, joint) in joint_above.iter().enumerate() {
        if let Some(mimic) = joint.and_then(|joint| joint.child("mimic"))
            && nodes[child].joint().is_some()
            && let Some(leader) = joints.find(mimic, "joint", flaws).and_then(|leader| link_below[leader])
            && nodes[leader].joint().is_some()
        {
            nodes[child].extras().follows = flaws.spare(following(files, mimic, leader))?;
        }
    }
    let blame = |link: usize, cause: &str| joint_above[link].unwrap_or(robot).error(cause);
    if let Some(link) = find_cycle(nodes.len(), |link| nodes[link].parent) {
        return Err(blame(link, "this joint closes a cycle of links"));
    }
    if let Some(link) = find_cycle(nodes.len(), |node| Some(nodes[node].extras.as_ref()?.follows?.leader)) {
        return Err(blame(link, "this joint is in a cycle of mimic joints"));
    }
    stand_roots_upright(&mut nodes, links, &joint_above, flaws)?;
    Ok(nodes)
}

fn following(files: &Files, mimic: Element, leader: usize) -> Result<Follows> {
    let [multiplier] = numbers::optional(files, mimic, "multiplier")?.unwrap_or([1.0]);
    let [offset] = numbers::optional(files, mimic, "offset")?.unwrap_or([0.0]);
    let coupling = Quartic::line(multiplier, offset);
    Ok(Follows { leader, coupling })
}

/// There should be one root. Any other stands at the origin too, or where its joint would put it from there.
fn stand_roots_upright(
    nodes: &mut [Node],
    links: &ByName,
    joint_above: &[Option<Element>],
    flaws: &mut Flaws,
) -> Result<()> {
    let mut first_root = None;
    for (link, node) in nodes.iter_mut().enumerate().filter(|(_, node)| node.parent.is_none()) {
        let steps = [Step::Z_UP].into_iter().chain(node.steps.iter().cloned());
        *node = Node {
            extras: node.extras.take(),
            ..Node::new(steps.collect())?
        };
        // A joint with an unknown parent has been reported already.
        if joint_above[link].is_some() {
            continue;
        }
        let element = links.elements[link];
        let name = element.required("name")?;
        if let Some(root) = first_root {
            let cause = format_args!("no joint connects link `{name}` to the tree of `{root}`; a URDF has one root");
            flaws.add_with(|| element.error(cause));
        }
        first_root.get_or_insert(name);
    }
    Ok(())
}
