//! The description that every reader produces. Nodes refer to one another by their place in the list.

use std::sync::Arc;

use armillary_core::error::{Result, ensure};
use glam::DAffine3;

use super::Step;
use crate::camera::Camera;
use crate::motion::{Joint, Keyframes, Moment, Orbit, Rotation, Spin, Track};
use crate::render::{Body, DeformablePart, Ground, Inertial, Light, Part, Trail, Visual};

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub name: Option<String>,
    /// What to call it if it has no name.
    pub title: Option<Arc<str>>,
    pub parent: Option<usize>,
    pub steps: Arc<[Step]>,
    /// The product of the steps.
    pub rest: DAffine3,
    pub visual: Option<Visual>,
    pub spin: Option<Spin>,
    pub extras: Option<Box<Extras>>,
}

/// What few nodes have.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub camera: Option<Camera>,
    pub light: Option<Light>,
    pub joint: Option<Joint>,
    pub follows: Option<Follows>,
    pub orbit: Option<Box<Orbit>>,
    pub rotation: Option<Rotation>,
    pub keyframes: Option<Keyframes>,
    pub grips: Vec<Grip>,
    pub grip_period: Option<f64>,
    /// Parts that bend, and the weights of their morph targets.
    pub deformable: Option<(Arc<[DeformablePart]>, Arc<Track>)>,
    /// Each bone's node, and its inverse bind matrix.
    pub bones: Vec<(usize, DAffine3)>,
    pub label: Option<String>,
    pub body: Option<Body>,
    pub moment: Option<Moment>,
    pub ground: Option<Ground>,
    pub trail: Option<Trail>,
    /// Whether it is a link of a URDF.
    pub is_link: bool,
    pub inertial: Option<Box<Inertial>>,
    /// Whether its steps come from a scene's pose.
    pub is_posed: bool,
}

/// A mimic joint's leader, and how it is followed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Follows {
    pub leader: usize,
    pub multiplier: f64,
    pub offset: f64,
}

/// A time during which another node carries this one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grip {
    pub by: usize,
    pub from: f64,
    pub until: f64,
}

impl Node {
    pub fn new(steps: Vec<Step>) -> Result<Self> {
        Ok(Self {
            rest: Step::product(&steps)?,
            steps: steps.into(),
            ..Self::default()
        })
    }

    pub fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    pub fn joint(&self) -> Option<&Joint> {
        self.extras.as_ref()?.joint.as_ref()
    }

    pub fn follows(&self) -> Option<Follows> {
        self.extras.as_ref()?.follows
    }

    /// Rewrites every reference to another node.
    pub fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.parent = self.parent.map(&new);
        if let Some(Extras {
            follows, grips, bones, ..
        }) = self.extras.as_deref_mut()
        {
            if let Some(follows) = follows {
                follows.leader = new(follows.leader);
            }
            for grip in grips {
                grip.by = new(grip.by);
            }
            for (bone, _) in bones {
                *bone = new(*bone);
            }
        }
    }
}

/// A member of a cycle, in a graph in which each of `count` items leads to at most one other.
pub(super) fn find_cycle(count: usize, next: impl Fn(usize) -> Option<usize>) -> Option<usize> {
    let mut first_reached_from = vec![usize::MAX; count];
    (0..count).find_map(|start| {
        let mut item = start;
        while first_reached_from[item] == usize::MAX {
            first_reached_from[item] = start;
            item = next(item)?;
        }
        (first_reached_from[item] == start).then_some(item)
    })
}

impl Model {
    pub fn parent_cycle(nodes: &[Node], first: usize) -> Option<usize> {
        find_cycle(nodes.len() - first, |node| {
            nodes[first + node].parent?.checked_sub(first)
        })
        .map(|node| first + node)
    }

    pub fn mimic_cycle(nodes: &[Node], first: usize) -> Option<usize> {
        find_cycle(nodes.len() - first, |node| {
            nodes[first + node].follows()?.leader.checked_sub(first)
        })
        .map(|node| first + node)
    }

    pub(super) fn has_anything_to_draw(&self) -> bool {
        let mut visuals = self.nodes.iter().filter_map(|node| node.visual.as_ref());
        visuals.any(|visual| !visual.parts().is_empty())
    }

    /// Each node's matrix at rest. Parents must come before their children.
    fn rest_poses(&self) -> Vec<DAffine3> {
        let mut poses: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            poses.push(node.parent.map_or(node.rest, |parent| poses[parent] * node.rest));
        }
        poses
    }

    /// Every part in the model's own frame, with its skin and its morph targets as they are at rest.
    pub(super) fn parts_at_rest(&self) -> Vec<Part> {
        let poses = self.rest_poses();
        let mut parts = Vec::new();
        for (node, pose) in self.nodes.iter().zip(&poses) {
            let extras = node.extras.as_deref();
            let Some((deformable, weights)) = extras.and_then(|extras| extras.deformable.as_ref()) else {
                parts.extend(
                    node.visual
                        .iter()
                        .flat_map(Visual::parts)
                        .map(|part| part.clone().moved(*pose)),
                );
                continue;
            };
            let bones = extras.iter().flat_map(|extras| &extras.bones);
            let bones: Vec<DAffine3> = bones.map(|(bone, inverse_bind)| poses[*bone] * *inverse_bind).collect();
            // Only its bones place a skinned mesh.
            let pose = if bones.is_empty() { *pose } else { DAffine3::IDENTITY };
            let weight = |target| weights.number(0.0, target) as f32;
            parts.extend(deformable.iter().map(|part| part.bent(&bones, weight).moved(pose)));
        }
        parts
    }
}

pub(crate) fn check_limits(low: f64, high: f64) -> Result<()> {
    ensure!(low <= high, "the lower limit, {low}, is above the upper limit, {high}");
    Ok(())
}
