//! The description that every reader produces. Nodes refer to one another by their place in the list.

use std::sync::Arc;

use armillary_core::asset::deformable::DeformablePart;
use armillary_core::asset::{Part, Solid, Texture};
use armillary_core::error::{Error, Result, ensure};
use armillary_core::geometry::{Calibration, Quartic};
use armillary_core::light::Light;
use armillary_core::track::Track;
use glam::{DAffine3, DMat3, DVec3};

use crate::clips::NodeClips;
use crate::step::Step;

/// What a file holds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// In the order of the file.
    pub nodes: Vec<Node>,
    /// A cube map that shows behind it.
    pub skybox: Option<Arc<Texture>>,
}

/// A frame in a model's hierarchy, and what hangs on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// As the file has it.
    pub name: Option<String>,
    /// What to call it if it has no name.
    pub title: Option<Arc<str>>,
    /// `None` for a root.
    pub parent: Option<usize>,
    /// Its matrix in its parent's frame, factor by factor.
    pub steps: Arc<[Step]>,
    /// The product of the steps.
    pub rest: DAffine3,
    /// Its meshes.
    pub visual: Option<Arc<[Part]>>,
    /// What few nodes have.
    pub extras: Option<Box<Extras>>,
}

/// What few nodes have.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// It faces the node's -Z.
    pub camera: Option<Camera>,
    /// So does this.
    pub light: Option<Light>,
    /// It moves the node from its rest matrix.
    pub joint: Option<Joint>,
    /// Set if that joint mimics another.
    pub follows: Option<Follows>,
    /// The translation, rotation and scale that follow its rest matrix.
    pub keyframes: Option<[Arc<Track>; 3]>,
    /// What it would do in each of its file's other clips.
    #[doc(hidden)]
    pub clips: Option<Arc<NodeClips>>,
    /// Parts that bend, and the weights of their morph targets.
    pub deformable: Option<(Arc<[DeformablePart]>, Arc<Track>)>,
    /// Each bone's node, and its inverse bind matrix.
    pub bones: Vec<(usize, DAffine3)>,
    /// Whether its mesh is a plane that faces +Y in its own frame, and so may be a floor.
    pub is_plane: bool,
    /// Whether it is a link of a robot.
    pub is_link: bool,
    /// Whether it stands for the world, to which a model's loose bodies are not fixed.
    pub is_world: bool,
    /// What it collides with. With `None`, that is what is drawn.
    pub solids: Option<Arc<[Solid]>>,
    /// The nodes that it may touch.
    pub excused: Vec<usize>,
    /// What is wrong with those two. Most loads are only for pictures, so these are not among a load's warnings.
    pub collision_flaws: Vec<Error>,
    /// A link's mass.
    pub inertial: Option<Box<Inertial>>,
}

/// A camera, which takes no scale from its node.
#[derive(Clone, Copy, Debug)]
pub struct Camera {
    /// How much it sees.
    pub projection: Projection,
    /// Nothing nearer is drawn.
    pub near: f64,
    /// Nothing further is drawn. It may be infinite.
    pub far: f64,
    /// Whether it is looked through only when it is asked for, and never as a scene's default.
    pub is_on_request: bool,
}

/// How a camera takes space onto the picture.
#[derive(Clone, Copy, Debug)]
pub enum Projection {
    /// Perspective, with this vertical field of view in radians.
    FovY(f64),
    /// Parallel, with this many units filling the picture's height.
    Orthographic(f64),
    /// As a real camera does.
    Calibrated(Calibration),
}

/// One degree of freedom.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Joint {
    /// As the file has it.
    pub name: String,
    /// Whether it slides along its axis. Otherwise it turns about it.
    pub is_prismatic: bool,
    /// In the node's own frame. It is not zero.
    pub axis: DVec3,
    /// The least and the greatest value, which may be infinite.
    pub limits: (f64, f64),
    /// The value that it starts at, even beyond its limits. Without one, it starts as near to 0 as they allow.
    pub initial: Option<f64>,
}

/// A link's mass, and how that is spread.
#[derive(Clone, Copy, Debug)]
pub struct Inertial {
    /// In kilograms.
    pub mass: f64,
    /// In the link's frame, with its origin at the centre of mass.
    pub frame: DAffine3,
    /// The inertia tensor about the centre of mass, along that frame's axes.
    pub tensor: DMat3,
}

/// A mimic joint's leader, and how it is followed.
#[derive(Clone, Copy, Debug)]
pub struct Follows {
    /// The node of the joint that is followed.
    pub leader: usize,
    /// From that joint's value to this one's.
    pub coupling: Quartic,
}

/// A member of a cycle, in a graph in which each of `count` items leads to at most one other.
#[doc(hidden)]
pub fn find_cycle(count: usize, next: impl Fn(usize) -> Option<usize>) -> Option<usize> {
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

#[doc(hidden)]
pub fn check_limits(low: f64, high: f64) -> Result<()> {
    ensure!(low <= high, "the lower limit, {low}, is above the upper limit, {high}");
    Ok(())
}

impl Node {
    pub(crate) fn new(steps: Vec<Step>) -> Result<Self> {
        Ok(Self {
            rest: Step::product(&steps)?,
            steps: steps.into(),
            ..Self::default()
        })
    }

    pub(crate) fn joint(&self) -> Option<&Joint> {
        self.extras.as_ref()?.joint.as_ref()
    }

    pub(crate) fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }
}

impl Joint {
    /// Where it has moved its node before anything sets it, if its file says.
    fn initial_matrix(&self) -> Option<DAffine3> {
        let value = self.initial?;
        Some(match self.is_prismatic {
            true => DAffine3::from_translation(self.axis * value),
            false => DAffine3::from_axis_angle(self.axis, value),
        })
    }
}

impl Model {
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, skybox: None }
    }

    pub(crate) fn has_anything_to_draw(&self) -> bool {
        let mut visuals = self.nodes.iter().filter_map(|node| node.visual.as_ref());
        visuals.any(|visual| !visual.is_empty())
    }

    /// Each node's matrix at rest. Parents must come before their children.
    pub(crate) fn rest_poses(&self) -> Vec<DAffine3> {
        let mut poses: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let moved = node.joint().and_then(Joint::initial_matrix);
            let local = moved.map_or(node.rest, |moved| node.rest * moved);
            poses.push(node.parent.map_or(local, |parent| poses[parent] * local));
        }
        poses
    }

    /// Every part in the model's own frame, with its skin and its morph targets as they are at rest.
    pub fn parts_at_rest(&self) -> Vec<Part> {
        let poses = self.rest_poses();
        let mut parts = Vec::new();
        for (node, pose) in self.nodes.iter().zip(&poses) {
            let extras = node.extras.as_deref();
            let Some((deformable, weights)) = extras.and_then(|extras| extras.deformable.as_ref()) else {
                parts.extend(
                    node.visual
                        .iter()
                        .flat_map(|parts| parts.iter())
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
