//! A file or a prefab before it expands. Its size is known by then, so a huge one is refused for nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use armillary_import::values::Word;
use armillary_import::{Format, Source, Step};

use super::format::PoseSpec;
use crate::error::{Error, Result};
use crate::geometry::Up;
use crate::motion::{Calendar, Track};
use crate::render::{Look, Skybox};
use crate::scene::model::Node;

#[derive(Default)]
pub(super) struct Template {
    pub nodes: Vec<Node>,
    /// In the order of their nodes.
    pub instances: Vec<Instance>,
    pub links: Vec<Link>,
    /// Nodes once every instance has expanded.
    pub size: usize,
    /// How many templates lie one within another below it.
    pub depth: usize,
    /// The axis that is up among its nodes. `None` for a bare mesh, which is taken as it is in any world.
    pub up: Option<Up>,
    /// The same in its file. They differ if the reader has stood it upright.
    pub file_up: Option<Up>,
    pub source: Arc<Source>,
    pub look: Look,
    pub calendar: Option<Calendar>,
    pub gravity: Option<f64>,
    pub pose: Option<PoseSpec>,
    pub prefabs: Prefabs,
}

/// The prefabs of one file, by name.
#[derive(Clone, Default)]
pub(super) struct Prefabs(pub Arc<BTreeMap<String, Arc<Template>>>);

impl Prefabs {
    pub fn get(&self, name: &str) -> Result<&Template> {
        let unknown = || Error::unknown("prefab", name, self.0.keys().map(String::as_str));
        self.0.get(name).map(|template| &**template).ok_or_else(unknown)
    }
}

impl std::fmt::Debug for Prefabs {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_list().entries(self.0.keys()).finish()
    }
}

/// Another template, under one of this one's nodes.
pub(super) struct Instance {
    pub host: usize,
    pub template: Arc<Template>,
    pub name: String,
    /// Steps in place of those of its nodes, by their addresses.
    pub transforms: Vec<(Word, Vec<Step>)>,
}

/// A reference by name, which may be to a node inside an instance.
pub(super) struct Link {
    pub node: usize,
    pub name: Word,
    pub kind: LinkKind,
}

pub(super) enum LinkKind {
    Parent,
    Mimic {
        multiplier: f64,
        offset: f64,
    },
    Grip {
        from: f64,
        until: f64,
    },
    /// In degrees or metres.
    JointValue(f64),
    JointTrack(Track),
    UnseenByLidar,
    Excused,
    /// A gripper's joint, and its values in degrees or metres.
    Jaws {
        open: Option<f64>,
        closed: Option<f64>,
    },
    StackingSite,
    /// What a standpoint looks at.
    Tracked,
}

impl LinkKind {
    /// Otherwise it names a node.
    pub fn names_a_joint(&self) -> bool {
        match self {
            Self::Mimic { .. } | Self::JointValue(_) | Self::JointTrack(_) | Self::Jaws { .. } => true,
            Self::Parent
            | Self::Grip { .. }
            | Self::UnseenByLidar
            | Self::Excused
            | Self::StackingSite
            | Self::Tracked => false,
        }
    }
}

impl Template {
    pub fn from_model(model: armillary_import::Model, format: Format) -> Self {
        let mut look = Look::studio();
        look.skybox = model.skybox.and_then(|cube| Skybox::new(cube).ok());
        let first_step = model
            .nodes
            .iter()
            .find(|node| node.parent.is_none())
            .and_then(|root| root.steps.first());
        let file_up = if first_step == Some(&Step::Z_UP) { Up::Z } else { Up::Y };
        Self {
            up: format.has_an_up().then_some(Up::Y),
            file_up: format.has_an_up().then_some(file_up),
            size: model.nodes.len(),
            nodes: model.nodes.into_iter().map(Node::from).collect(),
            look,
            ..Self::default()
        }
    }
}
