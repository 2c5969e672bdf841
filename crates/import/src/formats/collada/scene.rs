//! The walk through a `<visual_scene>`, to where each geometry is drawn.

use std::rc::Rc;

use armillary_core::error::{ErrorKind, Result};
use armillary_core::geometry::{active, viewing};
use armillary_core::limits;
use foldhash::HashMap;
use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3};

use super::geometry;
use super::library::Library;
use crate::Files;
use crate::flaws::Flaws;
use crate::xml::Element;

/// Instances of instances multiply, so the elements that are visited are bounded: to this many more than the file has.
const MOST_VISITS: usize = 200_000;
/// A skin may be of a morph, which is of a geometry.
const MOST_CONTROLLERS: usize = 4;

pub(super) struct Instance<'a> {
    /// The element that binds its materials.
    pub element: Element<'a>,
    pub primitives: Rc<[Element<'a>]>,
    pub pose: DAffine3,
}

struct Walk<'a, 'b> {
    files: &'b Files,
    library: &'b Library<'a>,
    flaws: &'b mut Flaws,
    /// From the file's unit to metres.
    unit: f64,
    visits_left: usize,
    /// By the offset of their geometry.
    primitives: HashMap<usize, Rc<[Element<'a>]>>,
    instances: Vec<Instance<'a>>,
}

pub(super) fn up_axis<'a>(owner: Element<'a>) -> Option<&'a str> {
    Some(owner.child("asset")?.child("up_axis")?.text())
}

/// How many metres its unit is, if it has one of its own.
fn unit(owner: Element) -> Result<Option<f64>> {
    let Some(unit) = owner.child("asset").and_then(|asset| asset.child("unit")) else {
        return Ok(None);
    };
    match unit.numbers_or("meter", [1.0])? {
        [metres] if metres > 0.0 => Ok(Some(metres)),
        _ => Err(unit.error("a unit must be above zero")),
    }
}

pub(super) fn instances<'a>(
    files: &Files,
    root: Element<'a>,
    library: &Library<'a>,
    flaws: &mut Flaws,
) -> Result<Vec<Instance<'a>>> {
    if let Some(channel) = root
        .children("library_animations")
        .find_map(|animations| animations.find("channel"))
    {
        files.warn(channel.error("animation is not read from COLLADA, so all stays at rest"));
    }
    let is_other_up =
        |element: &Element| element.name() == "up_axis" && Some(element.text()) != up_axis(root).or(Some("Y_UP"));
    if let Some(other) = root.descendants().find(is_other_up) {
        files.warn(other.error("only the `up_axis` of the whole file is read"));
    }
    let mut walk = Walk {
        files,
        library,
        unit: flaws.spare(unit(root))?.flatten().unwrap_or(1.0),
        flaws,
        visits_left: MOST_VISITS + root.descendants().count(),
        primitives: HashMap::default(),
        instances: Vec::new(),
    };
    let chosen = root
        .child("scene")
        .and_then(|scene| scene.child("instance_visual_scene"));
    let chosen = chosen.and_then(|instance| library.get(&["visual_scene"], instance.attribute("url")?));
    match chosen.or_else(|| root.find("visual_scene")) {
        Some(scene) => walk.scene(scene)?,
        None => {
            for geometry in root.descendants().filter(|element| element.name() == "geometry") {
                walk.place(geometry, geometry, DAffine3::IDENTITY)?;
            }
        }
    }
    Ok(walk.instances)
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, element: Element, count: usize) -> Result<()> {
        self.visits_left = self.visits_left.checked_sub(count).ok_or_else(|| {
            let cause = format!("instances add more than the limit of {MOST_VISITS} elements to the scene");
            element.error(cause).with_kind(ErrorKind::LimitExceeded)
        })?;
        Ok(())
    }

    /// Poses are in the file's unit. A part with a unit of its own is scaled to that.
    fn scene(&mut self, scene: Element<'a>) -> Result<()> {
        let mut pending = vec![(scene, DAffine3::IDENTITY, self.unit, 0)];
        while let Some((node, above, outer_unit, depth)) = pending.pop() {
            if depth > limits::NESTING {
                return Err(node.error("this node instances itself: it is in a cycle"));
            }
            self.visit(node, node.elements().count())?;
            let own_unit = self.flaws.spare(unit(node))?.flatten().unwrap_or(outer_unit);
            let Some(local) = self.flaws.spare(local_matrix(node))? else {
                continue;
            };
            let pose = above * DAffine3::from_scale(DVec3::splat(own_unit / outer_unit)) * local;
            let first_child = pending.len();
            for child in node.elements() {
                let outcome = match child.name() {
                    "node" => Ok(Some(child)),
                    "instance_node" => self.library.follow(child, "url", &["node"]).map(Some),
                    "instance_geometry" | "instance_controller" => self.instance(child, pose, own_unit).map(|()| None),
                    _ => Ok(None),
                };
                if let Some(inner) = self.flaws.spare(outcome)?.flatten() {
                    pending.push((inner, pose, own_unit, depth + 1));
                }
            }
            pending[first_child..].reverse();
        }
        Ok(())
    }

    fn instance(&mut self, instance: Element<'a>, mut pose: DAffine3, outer_unit: f64) -> Result<()> {
        let kinds: &[&str] = if instance.name() == "instance_geometry" {
            &["geometry"]
        } else {
            &["controller", "geometry"]
        };
        let mut target = self.library.follow(instance, "url", kinds)?;
        for _ in 0..MOST_CONTROLLERS {
            let Some(control) = target.child("skin").or(target.child("morph")) else {
                break;
            };
            self.files.warn(control.error(format_args!(
                "a <{}> is not read, so its mesh is drawn unbent",
                control.name()
            )));
            if control.name() == "skin" {
                // Only its bones place a skin.
                pose = control
                    .child("bind_shape_matrix")
                    .map_or(Ok(DAffine3::IDENTITY), matrix)?;
            }
            target = self.library.follow(control, "source", &["geometry", "controller"])?;
        }
        let scale = unit(target)?.map_or(1.0, |own_unit| own_unit / outer_unit);
        self.place(target, instance, pose * DAffine3::from_scale(DVec3::splat(scale)))
    }

    fn place(&mut self, geometry: Element<'a>, element: Element<'a>, pose: DAffine3) -> Result<()> {
        let pose = DAffine3::from_scale(DVec3::splat(self.unit)) * pose;
        if !pose.is_finite() {
            return Err(element.error("this instance's matrix is not finite"));
        }
        let primitives = self.primitives.entry(geometry.offset());
        let primitives = primitives
            .or_insert_with(|| geometry::primitives(geometry, self.flaws).into())
            .clone();
        self.visit(element, primitives.len())?;
        self.instances.push(Instance {
            element,
            primitives,
            pose,
        });
        Ok(())
    }
}

fn matrix(element: Element) -> Result<DAffine3> {
    let by_rows = DMat4::from_cols_array(&element.numbers(element.text())?);
    Ok(DAffine3::from_mat4(by_rows.transpose()))
}

/// A node's transform elements, multiplied in the order in which they are written.
fn local_matrix(node: Element) -> Result<DAffine3> {
    let mut product = DAffine3::IDENTITY;
    for element in node.elements() {
        let factor = match element.name() {
            "matrix" => Some(matrix(element)?),
            "translate" => Some(DAffine3::from_translation(element.numbers(element.text())?.into())),
            "scale" => Some(DAffine3::from_scale(element.numbers(element.text())?.into())),
            "rotate" => {
                let [x, y, z, angle] = element.numbers(element.text())?;
                active::rotate(DVec3::new(x, y, z), angle.to_radians(), DVec3::ZERO)
            }
            "lookat" => {
                let numbers: [f64; 9] = element.numbers(element.text())?;
                let [eye, target, up] = [0, 3, 6].map(|start| DVec3::from_slice(&numbers[start..]));
                viewing::look_at(eye, target, up)
            }
            "skew" => {
                let numbers: [f64; 7] = element.numbers(element.text())?;
                let [turned, along] = [1, 4].map(|start| DVec3::from_slice(&numbers[start..]));
                skew(numbers[0].to_radians(), turned, along)
            }
            _ => None,
        };
        product *= factor.unwrap_or_default();
    }
    Ok(product)
}

/// RenderMan's skew: points slide in the direction `along`, as far as it takes for `turned` to turn by the angle.
fn skew(angle: f64, turned: DVec3, along: DVec3) -> Option<DAffine3> {
    let along = along.try_normalize()?;
    let across = turned.reject_from_normalized(along).try_normalize()?;
    let before = DVec2::new(turned.dot(across), turned.dot(along));
    let after = DVec2::from_angle(angle).rotate(before);
    let slide = along * (after.y / after.x - before.y / before.x);
    let shear = DMat3::from_cols(slide * across.x, slide * across.y, slide * across.z);
    Some(DAffine3::from_mat3(DMat3::IDENTITY + shear))
}
