//! Puts a scene in the pose that it was saved in.
//!
//! A pose finds a node by its *address*. That is its name if it has one. Else it is the address of its parent and its
//! number among that parent's children, from 1: `gripper > 4 > 1`, or `> 3` for the third root.

use std::sync::Arc;

use armillary_import::values::Word;
use armillary_import::{Files, Source, Step};
use bevy_ecs::prelude::*;
use foldhash::HashMap;

use super::format::PoseSpec;
use super::upright::Turn;
use crate::camera::{FreeCamera, Viewpoint};
use crate::error::{Error, Result, ensure};
use crate::motion::{Clock, Date, Playback};
use crate::scene::model::Node;

/// Marks a node whose steps come from the outermost scene's pose. Saving moves them into the node.
#[derive(Component, Clone, Copy, Debug)]
pub(super) struct Posed;

/// The value that the scene's pose holds a joint at.
#[derive(Component, Clone, Copy, Debug)]
pub(crate) struct PosedJoint(pub f64);

/// What a pose says of the scene as a whole. Nodes are given by their places in the list.
#[derive(Clone, Debug, Default)]
pub(super) struct Opening {
    seconds: f64,
    start: Date,
    is_paused: bool,
    joints_held_at: Option<f64>,
    pub camera: Option<usize>,
    /// A free camera, and the node that it rides with.
    view: Option<(FreeCamera, Option<usize>)>,
}

impl Opening {
    pub fn has_viewpoint(&self) -> bool {
        self.camera.is_some() || self.view.is_some()
    }

    pub fn turn(&mut self, turn: Turn) {
        if let Some((free, None)) = &mut self.view {
            turn.free_camera(free);
        }
    }

    pub fn apply(&self, world: &mut World, entities: &[Entity]) {
        let mut clock = world.resource_mut::<Clock>();
        clock.seconds = self.seconds;
        clock.start = self.start;
        clock.joints_held_at = self.joints_held_at;
        world.resource_mut::<Playback>().paused = self.is_paused;
        if let Some((mut free, anchor)) = self.view {
            free.anchor = anchor.map(|node| entities[node]);
            world.insert_resource(Viewpoint::Free(free));
        }
    }
}

/// The nodes that one file has expanded into, as its pose sees them.
pub(super) struct Posing<'a> {
    pub files: &'a Files,
    pub source: &'a Source,
    /// All nodes so far. The file's own start at `first`, and hang under `host`.
    pub nodes: &'a mut [Node],
    pub first: usize,
    pub host: Option<usize>,
    /// What their names start with.
    pub scope: &'a str,
}

impl Posing<'_> {
    /// Gives nodes other steps. Returns their places.
    pub fn set_steps(&mut self, transforms: &[(Word, Vec<Step>)]) -> Result<Vec<usize>> {
        if transforms.is_empty() {
            return Ok(Vec::new());
        }
        let index = Index::new(self);
        let set = |(address, steps): &(Word, Vec<Step>)| {
            let blame = |error| self.source.error_on(address, error);
            let place = index.node(&address.text).map_err(blame)?;
            self.nodes[place].rest = Step::product(steps).map_err(blame)?;
            self.nodes[place].steps = Arc::from(&steps[..]);
            Ok(place)
        };
        transforms.iter().map(set).collect()
    }

    pub fn apply(&mut self, pose: &PoseSpec) -> Result<Opening> {
        let index = Index::new(self);
        let source = self.source;
        let find = |address: &Word| {
            index
                .node(&address.text)
                .map_err(|error| source.error_on(address, error))
        };
        for place in self.set_steps(&pose.transforms.0)? {
            self.nodes[place].extras().is_posed = self.host.is_none();
        }
        for (name, value) in &pose.joints.0 {
            let node = named("joint", &index.joints, &name.text).map_err(|error| source.error_on(name, error))?;
            let Some(joint) = &mut self.nodes[node].extras().joint else {
                continue;
            };
            let value = value.0 * joint.kind().unit_size();
            if let Some(complaint) = joint.limit_warning(value) {
                self.files.warn(source.error_on(name, complaint));
            }
            joint.set(value);
        }

        let mut opening = Opening {
            seconds: pose.time.0,
            is_paused: pose.paused,
            joints_held_at: pose.joints_held_at.map(f64::from),
            ..Opening::default()
        };
        if let Some(date) = &pose.date {
            opening.start = date.text.parse().map_err(|error| source.error_on(date, error))?;
        }
        if let Some(address) = &pose.camera {
            let node = find(address)?;
            if self.nodes[node].extras().camera.is_none() {
                return Err(source.error_on(address, Error::new("this node has no camera")));
            }
            opening.camera = Some(node);
        }
        if let Some(view) = &pose.view {
            let blame = |error: Error| error.within("the pose's view").in_contents_of(&source.path);
            opening.view = Some((view.build().map_err(blame)?, view.with.as_ref().map(find).transpose()?));
        }
        Ok(opening)
    }
}

/// Finds nodes by address.
struct Index {
    names: HashMap<String, usize>,
    joints: HashMap<String, usize>,
    /// The roots are the children of `None`.
    children: HashMap<Option<usize>, Vec<usize>>,
}

impl Index {
    fn new(posing: &Posing) -> Self {
        let mut index = Self {
            names: HashMap::default(),
            joints: HashMap::default(),
            children: HashMap::default(),
        };
        let unscoped = |name: &str| name.strip_prefix(posing.scope).unwrap_or(name).to_owned();
        for (place, node) in posing.nodes.iter().enumerate().skip(posing.first) {
            if let Some(name) = &node.name {
                index.names.insert(unscoped(name), place);
            }
            if let Some(joint) = node.joint() {
                index.joints.insert(unscoped(joint.name()), place);
            }
            let parent = node.parent.filter(|parent| Some(*parent) != posing.host);
            index.children.entry(parent).or_default().push(place);
        }
        index
    }

    fn node(&self, address: &str) -> Result<usize> {
        let mut name = address;
        let mut numbers = Vec::new();
        // A name may itself hold a `>`.
        while !self.names.contains_key(name)
            && let Some((head, last)) = name.rsplit_once('>')
            && let Ok(number) = last.trim().parse::<usize>()
        {
            numbers.push(number);
            name = head.strip_suffix(' ').unwrap_or(head);
        }
        let is_from_the_roots = name.is_empty() && !numbers.is_empty();
        let mut node = None;
        if !is_from_the_roots {
            node = Some(named("node", &self.names, name)?);
        }
        for number in numbers.into_iter().rev() {
            let children = self.children.get(&node).map_or(&[][..], Vec::as_slice);
            ensure!(
                (1..=children.len()).contains(&number),
                "`{address}` asks for child {number} where there are {}",
                children.len()
            );
            node = Some(children[number - 1]);
        }
        Ok(node.expect("an address has a name or a number"))
    }
}

fn named(kind: &str, places: &HashMap<String, usize>, name: &str) -> Result<usize> {
    if let Some(place) = places.get(name) {
        return Ok(*place);
    }
    // In file order, so that the error is the same on every run.
    let mut known: Vec<(&str, usize)> = places.iter().map(|(name, place)| (name.as_str(), *place)).collect();
    known.sort_by_key(|(_, place)| *place);
    crate::hierarchy::find_by_name(kind, name, known)
}
