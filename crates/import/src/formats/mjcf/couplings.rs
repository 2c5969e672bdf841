//! Joints that an `<equality>` ties to others. The first joint of each pair follows the second.

use armillary_core::error::{Error, Result};
use armillary_core::geometry::Quartic;
use foldhash::HashMap;
use indexmap::IndexMap;

use super::attributes::Attributes;
use super::bodies::Placed;
use super::spec::Spec;
use super::tags::Tag;
use crate::flaws::Flaws;
use crate::model::find_cycle;
use crate::{Files, Follows, Node};

/// Of a [`Quartic`].
const HIGHEST_DEGREE: usize = 4;
/// A chain of followers is searched no further than this for each joint.
const LONGEST_CHAIN: usize = 64;

/// A hinge or a slide that has become a node.
pub(super) struct Built<'a> {
    pub element: &'a Placed<'a>,
    pub node: usize,
    pub reference: f64,
}

/// A model's equalities, by the name of the joint that follows.
type Equalities<'a> = HashMap<&'a str, Vec<&'a Tag>>;

fn equalities<'a>(spec: &Spec<'a>) -> Equalities<'a> {
    let mut all = Equalities::default();
    for equality in spec.root.in_sections("equality", "joint") {
        if let Some(follower) = equality
            .attribute("joint1")
            .filter(|_| equality.attribute("active") != Some("false"))
        {
            all.entry(follower).or_default().push(equality);
        }
    }
    all
}

pub(super) fn apply(
    files: &Files,
    main: &Spec,
    joints: &IndexMap<String, Built>,
    nodes: &mut [Node],
    flaws: &mut Flaws,
) -> Result<()> {
    let of_main = equalities(main);
    let mut of_each = HashMap::default();
    for (name, follower) in joints {
        // The main model knows a joint by its full name. Its own model knows it as it is written, in every copy.
        let Placed { attributes, context } = follower.element;
        let written = attributes.tag.attribute("name").unwrap_or_default();
        let of_its_model = of_each
            .entry(context.spec.root.id())
            .or_insert_with(|| equalities(context.spec));
        let by_full_name = of_main.get(name.as_str()).filter(|_| name != written);
        for equality in by_full_name.into_iter().chain(of_its_model.get(written)).flatten() {
            let coupled = couple(files, equality, follower, joints, nodes);
            flaws.spare(coupled)?;
        }
    }
    let follows = |node: usize| nodes[node].extras.as_ref()?.follows;
    if find_cycle(nodes.len(), |node| Some(follows(node)?.leader)).is_some() {
        return Err(main.root.error("its joint equalities form a cycle"));
    }
    for joint in joints.values() {
        let chain = std::iter::successors(follows(joint.node), |link| follows(link.leader)).take(LONGEST_CHAIN);
        if chain.map(|link| link.coupling.degree()).fold(1, usize::saturating_mul) > HIGHEST_DEGREE {
            let cause = "it follows a chain of curves, whose powers above the fourth are left out";
            files.warn(joint.element.attributes.tag.error(cause));
        }
    }
    Ok(())
}

fn couple(
    files: &Files,
    equality: &Tag,
    follower: &Built,
    joints: &IndexMap<String, Built>,
    nodes: &mut [Node],
) -> Result<()> {
    // The coefficients relate each joint's distance from its reference.
    let mut coefficients = Attributes::of(equality).numbers("polycoef", [0.0, 1.0, 0.0, 0.0, 0.0])?;
    coefficients[0] += follower.reference;
    let Some(name) = equality.attribute("joint2") else {
        if let Some(joint) = &mut nodes[follower.node].extras().joint {
            joint.initial = Some(coefficients[0]);
            joint.limits = (coefficients[0], coefficients[0]);
        }
        return Ok(());
    };
    let context = &follower.element.context;
    let spellings = [
        context.full_name(name),
        format!("{}{name}", context.prefix),
        name.to_owned(),
    ];
    let Some(leader) = spellings.iter().find_map(|name| joints.get(name)) else {
        return Err(equality.locate(Error::unknown("joint", name, joints.keys().map(String::as_str))));
    };
    let follows = |node: usize| Some(nodes[node].extras.as_ref()?.follows?.leader);
    let mut leaders = std::iter::successors(Some(leader.node), |node| follows(*node)).take(LONGEST_CHAIN);
    if follows(follower.node).is_some() || leaders.any(|node| node == follower.node) {
        files.warn(equality.error("its joints are tied by other equalities already, so this one is left out"));
        return Ok(());
    }
    let coupling = Quartic(coefficients).of(Quartic::line(1.0, -leader.reference));
    nodes[follower.node].extras().follows = Some(Follows {
        leader: leader.node,
        coupling,
    });
    Ok(())
}
