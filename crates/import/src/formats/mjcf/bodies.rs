//! Unrolls the tree of bodies. Frames, replicas and attached models leave only their poses and their names behind.

use std::sync::Arc;

use armillary_core::error::{Error, Result};
use armillary_core::limits;
use armillary_core::memory::room_for;
use glam::DVec3;

use super::attributes::Attributes;
use super::pose::Pose;
use super::spec::{MAIN_CLASS, Spec};
use super::tags::Tag;
use crate::Node;
use crate::flaws::Flaws;

/// Roughly, here and then as a node.
const BYTES_FOR_AN_ELEMENT: usize = 1536;

/// What the elements around one have laid on it.
#[derive(Clone)]
pub(super) struct Context<'a> {
    /// The model that it was written in.
    pub spec: &'a Spec<'a>,
    /// The frame that it is given in, within its body.
    pub frame: Pose,
    pub prefix: Arc<str>,
    pub suffix: Arc<str>,
    class: &'a str,
}

impl Context<'_> {
    pub fn full_name(&self, name: &str) -> String {
        format!("{}{name}{}", self.prefix, self.suffix)
    }
}

/// One copy of an element.
#[derive(Clone)]
pub(super) struct Placed<'a> {
    pub attributes: Attributes<'a>,
    pub context: Context<'a>,
}

impl Placed<'_> {
    pub fn name(&self) -> Option<String> {
        let written = self.attributes.tag.attribute("name").filter(|name| !name.is_empty());
        written.map(|name| self.context.full_name(name))
    }

    /// In its body's frame.
    pub fn pose(&self) -> Result<Pose> {
        Ok(self.context.frame * self.context.spec.angles.pose(self.attributes)?)
    }

    /// The node of a plane, a site, a camera or a light.
    pub fn node_at(&self, pose: Pose) -> Result<Node> {
        let tag = self.attributes.tag;
        Ok(Node {
            name: self.name(),
            title: Some(tag.name.as_str().into()),
            ..Node::new(pose.steps()).map_err(|error| tag.locate(error))?
        })
    }
}

#[derive(Default)]
pub(super) struct Body<'a> {
    /// `None` for the world.
    pub element: Option<Placed<'a>>,
    pub parent: Option<usize>,
    /// In its parent's frame.
    pub pose: Pose,
    /// Each with the numbers that a keyframe gives it, if one does.
    pub joints: Vec<(Placed<'a>, Vec<f64>)>,
    /// Its geoms, sites, cameras, lights and inertial.
    pub fittings: Vec<Placed<'a>>,
}

/// The world comes first, and each body before its children, in the order in which MuJoCo numbers them.
pub(super) fn unroll<'a>(spec: &'a Spec<'a>, flaws: &mut Flaws) -> Result<Vec<Body<'a>>> {
    let elements = size_of_world(spec);
    let _room = limits::check_nodes(elements)
        .and_then(|()| room_for(elements * BYTES_FOR_AN_ELEMENT, format_args!("{elements} elements")))
        .map_err(|error| spec.root.locate(error))?;
    let context = Context {
        spec,
        frame: Pose::default(),
        prefix: "".into(),
        suffix: "".into(),
        class: MAIN_CLASS,
    };
    let mut world = Contents::new(Body::default(), flaws);
    for section in spec.root.children("worldbody") {
        world.add_children(section, &context)?;
    }
    let Contents { body, children, .. } = world;
    let mut bodies = vec![body];
    let mut pending: Vec<(Placed, usize)> = children.into_iter().rev().map(|child| (child, 0)).collect();
    while let Some((element, parent)) = pending.pop() {
        let tag = element.attributes.tag;
        let spec = element.context.spec;
        let written = flaws.spare(spec.angles.pose(element.attributes))?.unwrap_or_default();
        let inside = Context {
            frame: if spec.is_global {
                written.inverse()
            } else {
                Pose::default()
            },
            class: flaws
                .spare(spec.child_class(tag, element.context.class))?
                .unwrap_or(MAIN_CLASS),
            ..element.context.clone()
        };
        let body = Body {
            pose: element.context.frame * written,
            parent: Some(parent),
            element: Some(element),
            ..Body::default()
        };
        let mut contents = Contents::new(body, flaws);
        contents.add_children(tag, &inside)?;
        pending.extend(contents.children.into_iter().rev().map(|child| (child, bodies.len())));
        // Most bodies hold one or two, and a list starts with room for four.
        contents.body.fittings.shrink_to_fit();
        contents.body.joints.shrink_to_fit();
        bodies.push(contents.body);
    }
    Ok(bodies)
}

/// How many elements a model unrolls to, at most. It is known before any is copied.
fn size_of_world(spec: &Spec) -> usize {
    let models: Vec<usize> = spec.models.values().map(size_of_world).collect();
    let attached = |tag: &Tag| Some(models[spec.models.get_index_of(tag.attribute("model")?)?]);
    let sizes = spec.root.children("worldbody").map(|world| size(world, &attached));
    sizes.fold(0, usize::saturating_add)
}

fn size(tag: &Tag, attached: &dyn Fn(&Tag) -> Option<usize>) -> usize {
    let sizes = tag.children.iter().map(|child| size(child, attached));
    let once = sizes.fold(1, usize::saturating_add);
    match tag.name.as_str() {
        "replicate" => once.saturating_mul(Attributes::of(tag).count("count", 1).unwrap_or(1) as usize),
        "attach" => attached(tag).unwrap_or(1),
        _ => once,
    }
}

/// Gathers what one body holds.
struct Contents<'a, 'flaws> {
    body: Body<'a>,
    children: Vec<Placed<'a>>,
    flaws: &'flaws mut Flaws,
    /// How many frames lie around the present element.
    depth: usize,
}

impl<'a, 'flaws> Contents<'a, 'flaws> {
    fn new(body: Body<'a>, flaws: &'flaws mut Flaws) -> Self {
        Self {
            body,
            children: Vec::new(),
            flaws,
            depth: 0,
        }
    }

    fn add_children(&mut self, holder: &'a Tag, context: &Context<'a>) -> Result<()> {
        self.depth += 1;
        limits::check_nesting(self.depth).map_err(|error| holder.locate(error))?;
        for child in &holder.children {
            let added = self.add(child, context);
            self.flaws.spare(added)?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn add(&mut self, tag: &'a Tag, context: &Context<'a>) -> Result<()> {
        let spec = context.spec;
        let placed = |attributes| Placed {
            attributes,
            context: context.clone(),
        };
        let styled = || spec.styled(tag, context.class).map(placed);
        match tag.name.as_str() {
            "body" => self.children.push(placed(Attributes::of(tag))),
            "joint" | "freejoint" => self.body.joints.push((styled()?, Vec::new())),
            "geom" | "site" | "camera" | "light" | "inertial" => self.body.fittings.push(styled()?),
            "frame" => {
                let inside = Context {
                    frame: placed(Attributes::of(tag)).pose()?,
                    class: spec.child_class(tag, context.class)?,
                    ..context.clone()
                };
                self.add_children(tag, &inside)?;
            }
            "replicate" => self.replicate(tag, context)?,
            "attach" => self.attach(tag, context)?,
            // Any other has been named in a warning.
            _ => {}
        }
        Ok(())
    }

    fn replicate(&mut self, tag: &'a Tag, context: &Context<'a>) -> Result<()> {
        let own = Attributes::of(tag);
        tag.required("count")?;
        let count = own.count("count", 1)?;
        let offset = own.vector("offset", DVec3::ZERO)?;
        let euler = own.vector("euler", DVec3::ZERO)?;
        let separator = own.text("sep").unwrap_or_default();
        let digits = count.to_string().len();
        let class = context.spec.child_class(tag, context.class)?;
        let mut position = DVec3::ZERO;
        for number in 0..count {
            let pose = Pose::new(position, context.spec.angles.euler(euler * f64::from(number)));
            let inside = Context {
                frame: context.frame * pose,
                suffix: format!("{separator}{number:0digits$}{}", context.suffix).into(),
                class,
                ..context.clone()
            };
            self.add_children(tag, &inside)?;
            position = pose.point(offset);
        }
        Ok(())
    }

    /// Adds a body or a frame of another model, or all of that model.
    fn attach(&mut self, tag: &'a Tag, context: &Context<'a>) -> Result<()> {
        let models = &context.spec.models;
        let name = tag.required("model")?;
        let unknown = || tag.locate(Error::unknown("model", name, models.keys().copied()));
        let spec = models.get(name).ok_or_else(unknown)?;
        let mut inside = Context {
            spec,
            prefix: format!("{}{}", context.prefix, tag.attribute("prefix").unwrap_or_default()).into(),
            class: MAIN_CLASS,
            ..context.clone()
        };
        let chosen = ["body", "frame"]
            .into_iter()
            .find_map(|kind| Some((kind, tag.attribute(kind)?)));
        let mut worlds = spec.root.children("worldbody");
        let Some((kind, name)) = chosen.filter(|(_, name)| *name != "world") else {
            return worlds.try_for_each(|world| self.add_children(world, &inside));
        };
        let found = worlds.find_map(|world| find_within(world, (kind, name), MAIN_CLASS));
        let (part, class) = found.ok_or_else(|| tag.error(format_args!("that model has no {kind} `{name}`")))?;
        inside.class = class;
        self.add(part, &inside)
    }
}

/// The element of some kind and name, and the class that it inherits.
fn find_within<'a>(holder: &'a Tag, wanted: (&str, &str), class: &'a str) -> Option<(&'a Tag, &'a str)> {
    let class = holder.attribute("childclass").unwrap_or(class);
    holder.children.iter().find_map(|child| {
        let is_it = child.name == wanted.0 && child.attribute("name") == Some(wanted.1);
        if is_it {
            Some((child, class))
        } else {
            find_within(child, wanted, class)
        }
    })
}
