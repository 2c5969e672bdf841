//! A scene as a list of nodes, which hold the components that they will be spawned with.
//!
//! Nodes refer to one another by their place in the list.

use std::sync::Arc;

use armillary_core::asset::deformable::DeformablePart;
use armillary_core::error::{Error, Result};
use armillary_import::{self as import, Follows, Step, find_cycle};
use glam::{DAffine3, DVec3};

use super::clips::Animated;
use crate::camera::{Camera, Projection};
use crate::contact::Collider;
use crate::geometry::{Calibration, Up};
use crate::motion::{Joint, JointKind, Keyframes, Moment, Orbit, Rotation, Spin, Track};
use crate::physics::{RigidBody, Velocity};
use crate::raycast::Lidar;
use crate::render::{Body, Ground, GroundMap, Inertial, Inset, Light, StepTrace, Trail, Visual};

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
    /// Whether the outermost file has it place a model or a prefab.
    pub is_host: bool,
    /// The axis that is up in the file that it places, and that in its own frame.
    pub file_up: Option<(Up, Up)>,
    pub extras: Option<Box<Extras>>,
}

/// What few nodes have.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub camera: Option<Camera>,
    pub light: Option<Light>,
    pub lidar: Option<Box<Lidar>>,
    pub unseen_by_lidar: Vec<usize>,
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
    pub ground_map: Option<Box<GroundMap>>,
    pub moment: Option<Moment>,
    pub standpoint: Option<Box<StandpointPlan>>,
    pub ground: Option<Ground>,
    pub trail: Option<Trail>,
    pub step_trace: Option<StepTrace>,
    /// Whether it is a link of a robot.
    pub is_link: bool,
    /// Whether that link stands for the world.
    pub is_world: bool,
    pub inertial: Option<Box<Inertial>>,
    pub collider: Option<Collider>,
    pub excused: Vec<usize>,
    pub collision_flaws: Vec<Error>,
    pub rigid_body: Option<Box<(RigidBody, Velocity)>>,
    pub gripper: Option<Box<GripperPlan>>,
    pub inset: Option<Box<Inset>>,
    /// Whether its steps come from a scene's pose.
    pub is_posed: bool,
}

/// A [`Gripper`](crate::manipulation::Gripper) and its operator, before they have entities to refer to.
#[derive(Clone, Debug, Default)]
pub(crate) struct GripperPlan {
    pub joint: usize,
    pub open: f64,
    pub closed: f64,
    pub approach: DVec3,
    pub across: DVec3,
    pub stacks_at: Vec<usize>,
}

/// A [`Standpoint`](crate::sky::Standpoint), likewise. Its body is the nearest above its node.
#[derive(Clone, Debug)]
pub(crate) struct StandpointPlan {
    /// The latitude and the longitude, and the azimuth and the altitude.
    pub place: [f64; 2],
    pub direction: [f64; 2],
    pub tracks: Option<usize>,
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

    pub fn gripper(&mut self) -> &mut GripperPlan {
        self.extras().gripper.get_or_insert_default()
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
        let Some(extras) = &mut self.extras else { return };
        let leaders = extras.follows.iter_mut().map(|follows| &mut follows.leader);
        let carriers = extras.grips.iter_mut().map(|grip| &mut grip.by);
        let bones = extras.bones.iter_mut().map(|(bone, _)| bone);
        let gripper = extras.gripper.as_deref_mut().into_iter();
        let of_gripper = gripper.flat_map(|gripper| gripper.stacks_at.iter_mut().chain([&mut gripper.joint]));
        let others = extras.unseen_by_lidar.iter_mut().chain(&mut extras.excused);
        let tracked = extras
            .standpoint
            .iter_mut()
            .filter_map(|standpoint| standpoint.tracks.as_mut());
        for node in leaders
            .chain(tracked)
            .chain(carriers)
            .chain(bones)
            .chain(of_gripper)
            .chain(others)
        {
            *node = new(*node);
        }
    }
}

impl Model {
    /// The nearest node with a body, from this one upwards.
    pub fn body_at_or_above(nodes: &[Node], node: Option<usize>) -> Option<usize> {
        let has_body = |node: &usize| nodes[*node].extras.as_ref().is_some_and(|extras| extras.body.is_some());
        std::iter::successors(node, |node| nodes[*node].parent).find(has_body)
    }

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
            is_host: false,
            file_up: None,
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
            is_world: extras.is_world,
            collider: extras.solids.map(Collider::compound),
            excused: extras.excused,
            collision_flaws: extras.collision_flaws,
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
