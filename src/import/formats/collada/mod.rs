//! COLLADA: the meshes of its visual scene, placed and coloured. Animation and skinning are left at rest.

mod effects;
mod geometry;

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine3, DMat4, DVec3};

use crate::asset::{Material, Mesh};
use crate::error::{ErrorKind, Result};
use crate::geometry::{active, viewing};
use crate::import::xml::{self, Element};
use crate::import::{Files, Shape, ShapePart, Step};
use crate::limits;
use crate::render::Part;

/// Instances of instances multiply, so their number is bounded.
const MOST_VISITS: usize = 200_000;

/// Elements by their `id`.
pub(super) struct Library<'a>(HashMap<&'a str, Element<'a>>);

impl<'a> Library<'a> {
    fn get(&self, reference: &str) -> Option<Element<'a>> {
        let id = reference.trim_start_matches('#');
        self.0
            .get(id)
            .or_else(|| {
                self.0
                    .get(&*percent_encoding::percent_decode_str(id).decode_utf8_lossy())
            })
            .copied()
    }

    /// The element that an attribute refers to.
    fn follow(&self, from: Element, attribute: &str) -> Result<Element<'a>> {
        let reference = from.required(attribute)?;
        self.get(reference)
            .ok_or_else(|| from.error(format_args!("nothing has the id `{reference}`")))
    }
}

/// One mesh of a geometry.
#[derive(Clone)]
struct Primitive<'a> {
    mesh: Arc<Mesh>,
    /// The name by which an instance gives it a material.
    symbol: Option<&'a str>,
}

struct Reader<'a> {
    files: &'a Files,
    path: &'a Path,
    library: Library<'a>,
    geometries: HashMap<usize, Vec<Primitive<'a>>>,
    materials: HashMap<usize, Option<Arc<Material>>>,
    parts: Vec<ShapePart>,
}

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let source = files.text(path)?;
    let tidy = xml::tidied(&source)?;
    let document = xml::parse(&source, &tidy)?;
    let root = Element::root(&document, &source, "COLLADA")?;
    let mut ids = HashMap::default();
    // Some exporters give a node the id of its geometry or material, which then matter more.
    let (nodes, others): (Vec<_>, Vec<_>) = root.descendants().partition(|element| element.name() == "node");
    for element in others.into_iter().chain(nodes) {
        if let Some(id) = element.attribute("id") {
            ids.entry(id).or_insert(element);
        }
    }
    let mut reader = Reader {
        files,
        path,
        library: Library(ids),
        geometries: HashMap::default(),
        materials: HashMap::default(),
        parts: Vec::new(),
    };

    let about = |name| root.child("asset").and_then(|asset| asset.child(name));
    let [metres] = about("unit").map_or(Ok([1.0]), |unit| unit.numbers_or("meter", [1.0]))?;
    let unit = DAffine3::from_scale(DVec3::splat(metres));
    let chosen = root.child("scene").and_then(|scene| {
        reader
            .library
            .get(scene.child("instance_visual_scene")?.attribute("url")?)
    });
    match chosen.or_else(|| root.find("visual_scene")) {
        Some(scene) => reader.walk(scene, unit)?,
        None => {
            for geometry in root.descendants().filter(|element| element.name() == "geometry") {
                reader.place(geometry, geometry, unit)?;
            }
        }
    }
    let upright = match about("up_axis").map(|axis| axis.text()) {
        Some("Z_UP") => Some(Step::Z_UP),
        Some("X_UP") => Some(Step::RotateZ(90.0)),
        _ => None,
    };
    Ok(Shape {
        parts: reader.parts,
        upright,
    })
}

impl<'a> Reader<'a> {
    fn walk(&mut self, scene: Element<'a>, unit: DAffine3) -> Result<()> {
        let mut pending = vec![(scene, unit, 0)];
        let mut visits = 0;
        while let Some((node, above, depth)) = pending.pop() {
            if depth > limits::NESTING {
                return Err(node.error("this node instances itself: it is in a cycle"));
            }
            let pose = above * local_matrix(node)?;
            let first_child = pending.len();
            for child in node.elements() {
                visits += 1;
                if visits > MOST_VISITS {
                    let cause = format!("the scene expands to more than the limit of {MOST_VISITS} elements");
                    return Err(child.error(cause).with_kind(ErrorKind::LimitExceeded));
                }
                match child.name() {
                    "node" => pending.push((child, pose, depth + 1)),
                    "instance_node" => pending.push((self.library.follow(child, "url")?, pose, depth + 1)),
                    "instance_geometry" => self.place(self.library.follow(child, "url")?, child, pose)?,
                    "instance_controller" => {
                        if let Some(skin) = self.library.follow(child, "url")?.child("skin") {
                            let bound = skin.child("bind_shape_matrix").map_or(Ok(DAffine3::IDENTITY), matrix)?;
                            self.place(self.library.follow(skin, "source")?, child, unit * bound)?;
                        }
                    }
                    _ => {}
                }
            }
            pending[first_child..].reverse();
        }
        Ok(())
    }

    fn place(&mut self, geometry: Element<'a>, instance: Element<'a>, pose: DAffine3) -> Result<()> {
        if !self.geometries.contains_key(&geometry.offset()) {
            self.geometries
                .insert(geometry.offset(), geometry::read(self.files, &self.library, geometry)?);
        }
        if !pose.is_finite() || self.parts.len() > MOST_VISITS {
            return Err(instance.error("this instance's matrix is not finite, or there are too many instances"));
        }
        for Primitive { mesh, symbol } in self.geometries[&geometry.offset()].clone() {
            let bindings = || {
                instance
                    .descendants()
                    .filter(|binding| binding.name() == "instance_material")
            };
            let binding = bindings()
                .find(|binding| binding.attribute("symbol") == symbol)
                .or_else(|| bindings().next());
            let element = binding
                .and_then(|binding| binding.attribute("target"))
                .or(symbol)
                .and_then(|id| self.library.get(id));
            let material = element.map(|element| self.material(element)).transpose()?.flatten();
            let is_authored = material.is_some() || !mesh.data().colors.is_empty();
            let part = Part::new(mesh, material.unwrap_or_default()).moved(pose);
            self.parts.push(ShapePart { part, is_authored });
        }
        Ok(())
    }

    fn material(&mut self, element: Element<'a>) -> Result<Option<Arc<Material>>> {
        if !self.materials.contains_key(&element.offset()) {
            let material = effects::read(self.files, self.path, &self.library, element)?;
            self.materials.insert(element.offset(), material.map(Arc::new));
        }
        Ok(self.materials[&element.offset()].clone())
    }
}

fn matrix(element: Element) -> Result<DAffine3> {
    Ok(DAffine3::from_mat4(
        DMat4::from_cols_array(&element.numbers(element.text())?).transpose(),
    ))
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
            _ => None,
        };
        product *= factor.unwrap_or_default();
    }
    Ok(product)
}
