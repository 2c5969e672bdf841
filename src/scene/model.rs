//! A scene as a list of nodes, which hold the components that they will be spawned with.
//!
//! Nodes refer to one another by their place in the list.

use std::sync::Arc;

use armillary_core::asset::deformable::DeformablePart;
use armillary_core::error::Result;
use armillary_import::{self as import, Follows, Step, find_cycle};
use glam::DAffine3;

use super::clips::Animated;
use crate::camera::{Camera, Projection};
use crate::geometry::Calibration;
use crate::motion::{Joint, JointKind, Keyframes, Moment, Orbit, Rotation, Spin, Track};
use crate::render::{Body, Ground, Inertial, Light, Trail, Visual};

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
    pub animated: Option<Box<Animated>>,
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
    /// Whether it is a link of a robot.
    pub is_link: bool,
    pub inertial: Option<Box<Inertial>>,
    /// Whether its steps come from a scene's pose.
    pub is_posed: bool,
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
}

impl From<import::Node> for Node {
    fn from(node: import::Node) -> Self {
        Self {
            name: node.name,
            title: node.title,
            parent: node.parent,
            steps: node.steps,
            rest: node.rest,
            visual: node.visual.map(Visual),
            spin: None,
            extras: node.extras.map(|extras| Box::new((*extras).into())),
        }
    }
}

impl From<import::Extras> for Extras {
    fn from(extras: import::Extras) -> Self {
        Self {
            camera: extras.camera.map(camera),
            light: extras.light.map(Light::from_plain),
            joint: extras.joint.and_then(joint),
            follows: extras.follows,
            keyframes: extras.keyframes.map(|tracks| Keyframes::from_tracks(tracks, 0.0)),
            animated: extras.clips.map(|clips| {
                Box::new(Animated {
                    clips,
                    rest: DAffine3::IDENTITY,
                })
            }),
            deformable: extras.deformable,
            bones: extras.bones,
            ground: extras.is_plane.then_some(Ground::Plane),
            is_link: extras.is_link,
            inertial: extras.inertial.map(|inertial| Box::new(Inertial(*inertial))),
            ..Self::default()
        }
    }
}

fn camera(written: import::Camera) -> Camera {
    let projection = match written.projection {
        import::Projection::FovY(angle) => Projection::FovY(angle),
        import::Projection::Orthographic(height) => Projection::Orthographic(height),
        import::Projection::Calibrated(plain) => Camera::calibrated(Calibration::from_plain(plain)).projection,
    };
    Camera {
        is_rigid: true,
        is_on_request: written.is_on_request,
        ..Camera::new(projection, written.near, written.far)
    }
}

fn joint(written: import::Joint) -> Option<Joint> {
    let (lower, upper) = written.limits;
    let kind = if written.is_prismatic {
        JointKind::Prismatic
    } else {
        JointKind::Revolute
    };
    let mut joint = Joint::new(written.name, kind, written.axis)?.with_limits(lower, upper);
    joint.initial = written.initial.unwrap_or(joint.clamped(0.0));
    Some(joint)
}
