//! The class that Python's `Engine` wraps.

use std::collections::{BTreeMap, HashMap};

use armillary::asset::{Alpha, Material};
use armillary::bevy_ecs::prelude::Entity;
use armillary::camera::Viewpoint;
use armillary::motion::Clock;
use armillary::render::{HiddenSubtree, Look};
use armillary::{Camera, Children, Engine, Light, Name, NodeId, Parent, Transform, Up, Visual};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Input, Output, Rows, affine_from, groups, groups_mut, rows_of};
use crate::batch::{self, Changes};
use crate::contents::{Content, Rgba, color_from};
use crate::drawing::{self, Request};
use crate::errors::{OrRaise, refuse};
use crate::images::Arrays;
use crate::joints::{self, Joints};
use crate::source::Source;
use crate::stage::{Stage, turn_of, up_from};
use crate::{pool, queries};

/// A scene that can be changed and drawn. Only one thread may use it at a time.
#[pyclass(module = "armillary._native")]
pub struct World {
    stage: Stage,
    /// The engine looks through all of its nodes for a name, which is too slow for a loop over thousands.
    ids_by_name: HashMap<String, u32>,
    joints: Joints,
}

impl World {
    fn engine(&self) -> &Engine {
        self.stage.engine()
    }

    fn name_of(&self, node: Entity) -> Option<String> {
        Some(self.engine().world().get::<Name>(node)?.0.clone())
    }

    /// Makes new nodes known by id and by name.
    fn register(&mut self, nodes: Vec<Entity>) {
        for node in nodes {
            let id = self.engine().id_of(node);
            self.stage.entities.insert(id, node);
            if let Some(name) = self.name_of(node) {
                self.ids_by_name.insert(name, id);
            }
        }
    }

    /// A node and all under it.
    fn subtree(&self, root: Entity) -> Vec<Entity> {
        let mut found = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            found.push(node);
            if let Some(children) = self.engine().world().get::<Children>(node) {
                pending.extend_from_slice(children);
            }
        }
        found
    }
}

/// Gives a material one plain colour.
fn repaint(material: &mut Material, rgba: Rgba) {
    material.color = color_from(rgba);
    material.texture = None;
    material.alpha = if material.color.alpha() < 1.0 {
        Alpha::Blend
    } else {
        Alpha::Opaque
    };
}

#[pymethods]
impl World {
    /// Holds a scene, or nothing. With no `up`, that is the scene's own.
    #[new]
    fn new(py: Python, source: Option<&Source>, up: Option<&str>) -> PyResult<Self> {
        let up = up.map(up_from).transpose()?;
        pool::run(py, || {
            let engine = match (source, up) {
                (Some(source), Some(up)) => Engine::from_scene(&source.scene.clone().with_up(up)),
                (Some(source), None) => Engine::from_scene(&source.scene),
                (None, _) => {
                    let mut engine = Engine::with_up(up.unwrap_or_default());
                    *engine.look_mut() = Look::studio();
                    engine
                }
            };
            let mut world = Self {
                joints: Joints::default(),
                stage: Stage::new(engine),
                ids_by_name: HashMap::new(),
            };
            world.register(world.stage.entities.values().copied().collect());
            world.joints.refresh(&world.stage);
            Ok(world)
        })
    }

    /// `y` or `z`.
    fn up(&self) -> &'static str {
        if self.engine().up() == Up::Z { "z" } else { "y" }
    }

    /// The id of the node with this name, or of the only one whose name ends in `/name`.
    fn node(&self, argument: &str, name: &str) -> PyResult<u32> {
        match self.ids_by_name.get(name) {
            Some(id) => Ok(*id),
            None => Ok(self.engine().id_of(self.engine().node(name).or_raise(argument)?)),
        }
    }

    /// The same, among the cameras.
    fn camera(&self, name: &str) -> PyResult<u32> {
        Ok(self.engine().id_of(self.engine().camera(name).or_raise("camera")?))
    }

    /// The id of the node that a joint moves.
    fn joint(&self, name: &str) -> PyResult<u32> {
        Ok(self.engine().id_of(self.engine().joint(name).or_raise("joints")?))
    }

    /// Whether a node has this very name.
    fn has_name(&self, name: &str) -> bool {
        self.ids_by_name.contains_key(name)
    }

    /// Each node's id, and its name or else that of the nearest named node above it.
    fn labels(&self) -> Vec<(u32, Option<String>)> {
        let world = self.engine().world();
        let label = |(id, node): (&u32, &Entity)| {
            let mut upwards = std::iter::successors(Some(*node), |node| Some(world.get::<Parent>(*node)?.0));
            (*id, upwards.find_map(|node| self.name_of(node)))
        };
        let mut labels: Vec<_> = self.stage.entities.iter().map(label).collect();
        labels.sort_unstable();
        labels
    }

    /// The names of the nodes, in the order of their ids.
    fn names(&self) -> Vec<&str> {
        let mut named: Vec<(u32, &str)> = self.ids_by_name.iter().map(|(name, id)| (*id, &name[..])).collect();
        named.sort_unstable();
        named.into_iter().map(|(_, name)| name).collect()
    }

    /// The names of the cameras that have one.
    fn camera_names(&self) -> Vec<String> {
        let cameras = self.engine().cameras().into_iter();
        cameras.filter_map(|camera| self.name_of(camera)).collect()
    }

    /// The image size for which a camera was calibrated, if it was. With no id, that of the default camera.
    fn camera_size(&self, id: Option<u32>) -> PyResult<Option<(u32, u32)>> {
        let camera = match self.stage.viewpoint(id)? {
            Some(Viewpoint::Node(node)) => self.engine().world().get::<Camera>(node).copied(),
            Some(Viewpoint::Free(free)) => Some(free.camera),
            _ => None,
        };
        let calibration = camera.and_then(|camera| camera.calibration());
        Ok(calibration.map(|calibration| calibration.size.round().as_uvec2().into()))
    }

    /// Adds a node, and perhaps a model under it. The id must be above all others, since the model's follow it.
    fn add(
        &mut self,
        py: Python,
        place: (u32, String, Option<u32>, Rows),
        content: &Content,
        model: Option<&Source>,
    ) -> PyResult<()> {
        let (id, name, parent, pose) = place;
        let parent = parent.map(|parent| self.stage.entity(parent)).transpose()?;
        let parent_turn = parent.map(|parent| self.stage.turn_of(parent)).unwrap_or_default();
        let mut node = self.stage.engine_mut().world_mut().spawn((NodeId(id), Name(name)));
        if let Some(parent) = parent {
            node.insert(Parent(parent));
        }
        if let Some(visual) = &content.visual {
            node.insert(visual.clone());
        }
        if let Some(light) = content.light {
            node.insert(light);
        }
        if let Some(camera) = content.camera {
            node.insert(camera);
        }
        let local = parent_turn * affine_from(&pose) * turn_of(node.as_readonly());
        let node = node.insert(Transform(local)).id();
        self.register(vec![node]);

        let Some(model) = model else { return Ok(()) };
        pool::run(py, || {
            let nodes = self
                .stage
                .engine_mut()
                .spawn_under(&model.scene, node)
                .or_raise("model")?;
            self.register(nodes);
            self.joints.refresh(&self.stage);
            Ok(())
        })
    }

    /// Removes a node and all under it, and returns their ids.
    fn remove(&mut self, id: u32) -> PyResult<Vec<u32>> {
        let root = self.stage.entity(id)?;
        let mut ids = Vec::new();
        for node in self.subtree(root) {
            let id = self.engine().id_of(node);
            self.stage.entities.remove(&id);
            if let Some(name) = self.name_of(node)
                && self.ids_by_name.get(&name) == Some(&id)
            {
                self.ids_by_name.remove(&name);
            }
            ids.push(id);
        }
        self.stage.engine_mut().world_mut().despawn(root);
        self.joints.refresh(&self.stage);
        Ok(ids)
    }

    /// Hides or shows a node and all under it.
    fn set_hidden(&mut self, id: u32, is_hidden: bool) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let mut node = self.stage.engine_mut().world_mut().entity_mut(node);
        if is_hidden {
            node.insert(HiddenSubtree);
        } else {
            node.remove::<HiddenSubtree>();
        }
        Ok(())
    }

    /// The nodes that take a colour for this one: itself if it has a mesh or a light, or else the meshes under it.
    fn colored_by(&self, id: u32) -> PyResult<Vec<u32>> {
        let root = self.stage.entity(id)?;
        let world = self.engine().world();
        if world.entity(root).contains::<Visual>() || world.entity(root).contains::<Light>() {
            return Ok(vec![id]);
        }
        let mut nodes = self.subtree(root);
        nodes.retain(|node| world.entity(*node).contains::<Visual>());
        if nodes.is_empty() {
            return refuse("name", "neither this node nor any under it has a mesh to colour");
        }
        Ok(nodes.into_iter().map(|node| self.engine().id_of(node)).collect())
    }

    /// Recolours a node's own meshes and light.
    fn set_color(&mut self, id: u32, color: Rgba) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let engine = self.stage.engine_mut();
        engine.change_materials(node, |material| repaint(material, color));
        if let Some(mut light) = engine.world_mut().get_mut::<Light>(node) {
            light.color = color_from(color);
        }
        Ok(())
    }

    /// Shows a plain colour where nothing is.
    fn set_background(&mut self, color: Rgba) {
        let look = self.stage.engine_mut().look_mut();
        look.background = color_from(color).with_alpha(1.0);
        look.stars = 0;
        if let Some(sky) = &mut look.environment {
            sky.visible = false;
        }
    }

    /// Puts even light from all around in place of the sky's.
    fn set_ambient(&mut self, color: Rgba) {
        let look = self.stage.engine_mut().look_mut();
        look.ambient = color_from(color);
        // A sky that is the background stays, but sheds no light.
        look.environment.take_if(|sky| !sky.visible);
        if let Some(sky) = &mut look.environment {
            sky.intensity = 0.0;
        }
    }

    /// The time that animations show.
    fn time(&self) -> f64 {
        self.engine().world().resource::<Clock>().seconds
    }

    /// Sets that time.
    fn set_time(&mut self, seconds: f64) {
        self.stage.engine_mut().set_time(seconds);
    }

    /// The id, name and limits of each joint that can be set.
    fn joints(&self) -> Vec<(u32, &str, (f64, f64))> {
        let Joints { list, ids, .. } = &self.joints;
        let joint = |place: usize| (ids[place], &list.names()[place][..], list.limits()[place]);
        (0..list.len()).map(joint).collect()
    }

    /// The values of those joints.
    fn joint_values(&mut self, py: Python) -> PyResult<Vec<f64>> {
        pool::run(py, || {
            self.joints.list.values(self.stage.settled().world()).or_raise("joints")
        })
    }

    /// The name of the first of these joints that some row of values takes beyond its limits.
    fn beyond_limits(&self, ids: Vec<u32>, values: Input<f64>) -> PyResult<Option<&str>> {
        joints::beyond_limits(&self.stage, &ids, values.as_slice()?)
    }

    /// Holds each of these joints at its value.
    fn set_joints(&mut self, ids: Vec<u32>, values: Vec<f64>) -> PyResult<()> {
        self.joints.set(&mut self.stage, &ids, &values)
    }

    /// Sets joints from just what a caller gave, if that needs no conversion, error or warning. Returns whether it did.
    fn set_joints_if_plain(&mut self, given: &Bound<PyAny>) -> PyResult<bool> {
        let Some((ids, values)) = self.joints.read_if_plain(given) else {
            return Ok(false);
        };
        self.set_joints(ids, values)?;
        Ok(true)
    }

    /// The value that each joint has been set to, by id.
    fn held_joints(&self) -> BTreeMap<u32, f64> {
        self.joints.held.clone()
    }

    /// World from node.
    fn pose(&mut self, py: Python, id: u32) -> PyResult<Rows> {
        pool::run(py, || self.stage.pose(id).map(rows_of))
    }

    /// Moves a node in the world, and returns what `set_rest` takes to do the same again.
    fn set_pose(&mut self, py: Python, id: u32, pose: Rows) -> PyResult<Rows> {
        pool::run(py, || self.stage.set_pose(id, affine_from(&pose)).map(rows_of))
    }

    /// Sets a node's matrix in its parent's frame, before its own motion.
    fn set_rest(&mut self, id: u32, rest: Rows) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        self.stage
            .engine_mut()
            .set_rest(node, affine_from(&rest))
            .or_raise("pose")
    }

    /// Solves for the joints that bring a node to a pose, or only to its position.
    fn solve(&mut self, py: Python, tip: u32, target: Rows, has_attitude: bool) -> PyResult<queries::Solution> {
        let target = affine_from(&target);
        pool::run(py, || {
            queries::solve(&mut self.stage, &self.joints.list, tip, target, has_attitude)
        })
    }

    /// Casts (N, 6) rays, into (N, 7) hits and (N,) ids.
    fn cast(&mut self, py: Python, rays: Input<f64>, mut hits: Output<f64>, mut ids: Output<u32>) -> PyResult<()> {
        let rays = groups(&rays)?;
        let hits = groups_mut(&mut hits)?;
        let ids = ids.as_slice_mut()?;
        pool::run_interruptibly(py, |stop| {
            queries::cast(self.stage.settled(), rays, hits, ids, stop);
            Ok(())
        })
    }

    /// Draws one frame, and returns its arrays.
    fn draw<'py>(&mut self, py: Python<'py>, camera: Option<u32>, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let mut arrays = Arrays::new(py, request, None)?;
        let images = arrays.images()?;
        pool::run(py, || drawing::draw(&mut self.stage, camera, request, images))?;
        arrays.to_tuple()
    }

    /// Draws many frames, and returns their arrays.
    fn draw_batch<'py>(&self, py: Python<'py>, changes: Changes, request: &Request) -> PyResult<Bound<'py, PyTuple>> {
        let script = changes.script(&self.stage)?;
        let mut arrays = Arrays::new(py, request, Some(changes.frames))?;
        let images = arrays.images()?;
        pool::run_interruptibly(py, |stop| batch::draw(&self.stage, &script, request, images, stop))?;
        arrays.to_tuple()
    }
}
