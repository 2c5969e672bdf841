//! Turns the bodies into nodes.

use armillary_core::error::Result;
use armillary_core::geometry::Bounds;
use foldhash::{HashMap, HashSet};
use glam::{DMat3, DVec3};
use indexmap::IndexMap;

use super::attributes::Attributes;
use super::bodies::{Body, Placed};
use super::couplings::{self, Built};
use super::geoms::{self, Geoms};
use super::joints::Chain;
use super::pose::Pose;
use super::spec::Spec;
use super::{cameras, contacts, lights};
use crate::flaws::Flaws;
use crate::{Files, ImportOptions, Inertial, Model, Node, Step};

const WORLD: &str = "world";

pub(super) fn build<'a>(
    files: &'a Files,
    spec: &'a Spec<'a>,
    bodies: &'a [Body<'a>],
    options: &'a ImportOptions,
    flaws: &mut Flaws,
) -> Result<Model> {
    let mut builder = Builder {
        model: Model::default(),
        node_of_body: Vec::new(),
        names: HashMap::default(),
        joints: IndexMap::new(),
        flaws,
    };
    let mut geoms = Geoms::new(files, bodies, options);
    for body in bodies {
        builder.add_body(files, body, &mut geoms)?;
    }
    // An endless floor and the cameras' ranges go by the size of all the rest.
    let extent = extent(spec, &builder.model)?;
    builder.add_fittings(files, bodies, &mut geoms, extent)?;
    builder.name_nameless_joints();
    contacts::exclude(spec, bodies, &builder.names, &mut builder.model.nodes);
    let Builder { mut model, joints, .. } = builder;
    couplings::apply(files, spec, &joints, &mut model.nodes, flaws)?;
    Ok(model)
}

struct Builder<'a, 'flaws> {
    model: Model,
    node_of_body: Vec<usize>,
    /// The node of each named body.
    names: HashMap<String, usize>,
    joints: IndexMap<String, Built<'a>>,
    flaws: &'flaws mut Flaws,
}

impl<'a> Builder<'a, '_> {
    fn add_body(&mut self, files: &Files, body: &'a Body<'a>, geoms: &mut Geoms<'a>) -> Result<()> {
        let node = match &body.element {
            Some(element) => self
                .add_chain(body)
                .map_err(|error| element.attributes.tag.locate(error))?,
            None => self.add(vec![Step::Z_UP], None)?,
        };
        self.node_of_body.push(node);
        let name = body.element.as_ref().map_or(Some(WORLD.to_owned()), Placed::name);
        if let Some(name) = &name
            && *self.names.entry(name.clone()).or_insert(node) != node
            && let Some(element) = &body.element
        {
            let tag = element.attributes.tag;
            self.flaws
                .add_with(|| tag.error(format_args!("duplicate body name `{name}`")));
        }
        let inertial = body
            .fittings
            .iter()
            .find(|fitting| fitting.attributes.tag.name == "inertial");
        let inertial = self.flaws.spare(inertial.map(read_inertial).transpose())?.flatten();
        let visual = geoms.of(body, self.flaws)?;
        let node = &mut self.model.nodes[node];
        node.name = name;
        node.visual = visual;
        node.extras().is_link = true;
        node.extras().is_world = body.element.is_none();
        contacts::add(
            files,
            geoms,
            body.fittings.iter().filter(|geom| !geoms::is_plane(geom)),
            node,
        );
        node.extras().inertial = inertial.filter(|inertial| inertial.mass > 0.0).map(Box::new);
        Ok(())
    }

    /// Returns the body's own node. That holds its last joint too, unless the joint turns about another point.
    fn add_chain(&mut self, body: &'a Body<'a>) -> Result<usize> {
        let Chain { links, tail } = Chain::of(body, self.flaws)?;
        let needs_own_node = links.is_empty() || tail != Pose::default();
        let mut last = body.parent.map_or(0, |parent| self.node_of_body[parent]);
        for link in links {
            last = self.add(link.offset.steps(), Some(last))?;
            let name = &link.joint.name;
            if self.joints.contains_key(name) {
                let tag = link.element.attributes.tag;
                self.flaws
                    .add_with(|| tag.error(format_args!("duplicate joint name `{name}`")));
            } else if !name.is_empty() {
                let built = Built {
                    element: link.element,
                    node: last,
                    reference: link.reference,
                };
                self.joints.insert(name.clone(), built);
            }
            self.model.nodes[last].extras().joint = Some(link.joint);
        }
        if needs_own_node {
            self.add(tail.steps(), Some(last))
        } else {
            Ok(last)
        }
    }

    fn add(&mut self, steps: Vec<Step>, parent: Option<usize>) -> Result<usize> {
        self.model.nodes.push(Node {
            parent,
            ..Node::new(steps)?
        });
        Ok(self.model.nodes.len() - 1)
    }

    /// Planes, cameras, lights and sites.
    fn add_fittings(
        &mut self,
        files: &Files,
        bodies: &'a [Body<'a>],
        geoms: &mut Geoms<'a>,
        extent: f64,
    ) -> Result<()> {
        let poses = self.model.rest_poses();
        for (body, &parent) in bodies.iter().zip(&self.node_of_body) {
            let body_from_world = poses[parent].inverse();
            let up = body_from_world.transform_vector3(DVec3::Y);
            for fitting in &body.fittings {
                let locate = |name: &str| {
                    let target = self
                        .names
                        .get(&fitting.context.full_name(name))
                        .or(self.names.get(name))?;
                    Some(body_from_world.transform_point3(poses[*target].translation))
                };
                let node = match fitting.attributes.tag.name.as_str() {
                    "geom" => plane(files, geoms, fitting, extent, self.flaws),
                    "camera" => cameras::node(fitting, extent, up, &locate).map(Some),
                    "light" => lights::node(files, fitting, &locate),
                    "site" => site(fitting),
                    _ => Ok(None),
                };
                if let Some(mut node) = self.flaws.spare(node)?.flatten() {
                    node.parent = Some(parent);
                    self.model.nodes.push(node);
                }
            }
        }
        self.name_fittings(poses.len());
        Ok(())
    }

    /// In MJCF each kind of thing has names of its own. Here a body keeps its name, then a camera, and then the rest.
    /// Any other gets its kind before its name, as in `camera/wrist`, and is still found as the camera `wrist`.
    fn name_fittings(&mut self, first: usize) {
        let mut taken: HashSet<String> = self.names.keys().cloned().collect();
        let mut fittings: Vec<&mut Node> = self.model.nodes[first..].iter_mut().collect();
        fittings.sort_by_key(|node| node.title.as_deref() != Some("camera"));
        for node in fittings {
            if let Some(name) = node.name.as_mut().filter(|name| !taken.insert((*name).clone())) {
                *name = format!("{}/{name}", node.title.as_deref().unwrap_or_default());
            }
        }
    }

    /// They are `joint 1`, `joint 2` and so on, skipping any such name that the file has.
    fn name_nameless_joints(&mut self) {
        let mut free_names = (1..)
            .map(|number| format!("joint {number}"))
            .filter(|name| !self.joints.contains_key(name));
        let joints = self
            .model
            .nodes
            .iter_mut()
            .filter_map(|node| node.extras.as_mut()?.joint.as_mut());
        for joint in joints.filter(|joint| joint.name.is_empty()) {
            joint.name = free_names.next().unwrap_or_default();
        }
    }
}

/// A plane that is shown, or that collides, has a node of its own.
fn plane<'a>(
    files: &Files,
    geoms: &mut Geoms<'a>,
    element: &'a Placed<'a>,
    extent: f64,
    flaws: &mut Flaws,
) -> Result<Option<Node>> {
    let mut node = match geoms.plane(element, extent, flaws)? {
        Some(node) => node,
        None if geoms::is_plane(element) && geoms::collides(element)? => element.node_at(element.pose()?)?,
        None => return Ok(None),
    };
    contacts::add(files, geoms, [element].into_iter(), &mut node);
    Ok(Some(node))
}

/// A named site is a frame that a program can ask for, such as a tool's tip.
fn site(element: &Placed) -> Result<Option<Node>> {
    if element.name().is_none() {
        return Ok(None);
    }
    let (pose, _) = geoms::pose_and_half_length(element)?;
    element.node_at(pose).map(Some)
}

fn read_inertial(element: &Placed) -> Result<Inertial> {
    let own = element.attributes;
    let diagonal = own.vector("diaginertia", DVec3::ZERO)?;
    let [xx, yy, zz, xy, xz, yz] = own.numbers("fullinertia", [diagonal.x, diagonal.y, diagonal.z, 0.0, 0.0, 0.0])?;
    Ok(Inertial {
        mass: own.number("mass", 0.0)?,
        frame: element.pose()?.matrix(),
        tensor: DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]),
    })
}

/// The size of the model, as its `<statistic>` says or else as its shapes are.
fn extent(spec: &Spec, model: &Model) -> Result<f64> {
    let parts = model.parts_at_rest();
    let boxes = parts
        .iter()
        .map(|part| part.mesh.bounds().transformed(&part.placed_in(Default::default())));
    let measured = boxes
        .reduce(Bounds::union)
        .map_or(0.0, |whole| whole.size().max_element());
    let mut statistics = spec.root.children("statistic");
    let extent = statistics.try_fold(measured, |extent, tag| Attributes::of(tag).number("extent", extent))?;
    Ok(if extent > 0.0 && extent.is_finite() {
        extent
    } else {
        1.0
    })
}
