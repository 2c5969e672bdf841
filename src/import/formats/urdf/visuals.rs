//! The shapes and colours of a URDF's links.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine3, DVec3, DVec4};
use rayon::prelude::*;

use crate::asset::{Color, Material, MeshData, Shading, shapes};
use crate::error::{Error, Result};
use crate::import::formats::mtl;
use crate::import::xml::Element;
use crate::import::{Files, Format, Shape, ShapePart, Step, read_shape};
use crate::render::{Part, Visual};

const SEGMENTS: u32 = 48;
const COLLISION_COLOR: u32 = 0xe8_9a_3c;
/// A cube of this colour and size stands where a mesh is missing.
const PLACEHOLDER_COLOR: u32 = 0xff_00_ff;
const PLACEHOLDER_SIZE: f64 = 0.06;

pub(super) struct Looks<'a> {
    files: &'a Files,
    path: &'a Path,
    tag: &'static str,
    /// The elements that define named materials, wherever in the file they are.
    named: HashMap<&'a str, Element<'a>>,
    /// By the path as written. The outer error is a missing file or an unknown format, and the inner one a broken file.
    meshes: HashMap<&'a str, Result<Result<Shape>>>,
}

fn defines_a_look(material: &Element) -> bool {
    material.child("color").or(material.child("texture")).is_some()
}

/// A robot made only for simulation has no visuals, and is still worth seeing.
fn shown_tag(files: &Files, robot: Element, links: &[Element], collision: bool) -> &'static str {
    let has = |tag| links.iter().any(|link| link.child(tag).is_some());
    let asked = if collision { "collision" } else { "visual" };
    if has(asked) {
        asked
    } else if has("collision") {
        files.warn(robot.error("no link has a <visual>, so the collision shapes are shown"));
        "collision"
    } else {
        files.warn(robot.error(format_args!("no link has a <{asked}>, so the robot is invisible")));
        asked
    }
}

impl<'a> Looks<'a> {
    pub fn new(
        files: &'a Files,
        path: &'a Path,
        robot: Element<'a>,
        links: &[Element<'a>],
        collision: bool,
    ) -> Result<Self> {
        let tag = shown_tag(files, robot, links, collision);
        let shown = || links.iter().flat_map(|link| link.children(tag));
        let mut named = HashMap::default();
        let inline_materials = shown().filter_map(|visual| visual.child("material"));
        for material in robot
            .children("material")
            .chain(inline_materials)
            .filter(defines_a_look)
        {
            named
                .entry(material.attribute("name").unwrap_or_default())
                .or_insert(material);
        }
        let mut names = shown()
            .filter_map(|visual| visual.child("geometry")?.child("mesh"))
            .map(|mesh| mesh.required("filename"))
            .collect::<Result<Vec<_>>>()?;
        names.sort_unstable();
        names.dedup();
        let load = |name: &'a str| {
            // Robots made for other simulators give paths from the package's root, a folder above the file.
            let from_above = |error| files.find(&format!("../{name}"), path).map_err(|_| error);
            let found = files
                .find(name, path)
                .or_else(from_above)
                .and_then(|found| Format::of(&found).map(|_| found));
            (name, found.map(|found| read_shape(files, &found)))
        };
        Ok(Self {
            files,
            path,
            tag,
            named,
            meshes: names.into_par_iter().map(load).collect(),
        })
    }

    pub fn of(&self, link: Element) -> Result<Option<Visual>> {
        let mut parts = Vec::new();
        for visual in link.children(self.tag) {
            let Some(geometry) = visual.child("geometry").and_then(|geometry| geometry.elements().next()) else {
                continue;
            };
            let origin = Step::product(&super::origin(visual)?).map_err(|error| visual.locate(error))?;
            let material = self.material(visual)?;
            for ShapePart { mut part, is_authored } in self.shape(geometry)? {
                if let Some(material) = material.as_ref().filter(|_| !is_authored || self.tag == "collision") {
                    part.material = material.clone();
                }
                parts.push(part.moved(origin));
            }
        }
        Ok((!parts.is_empty()).then(|| parts.into_iter().collect()))
    }

    fn material(&self, visual: Element) -> Result<Option<Arc<Material>>> {
        if self.tag == "collision" {
            return Ok(Some(Arc::new(Material::new(
                Shading::Pbr,
                Color::srgb(COLLISION_COLOR),
            ))));
        }
        let named = |material: Element| {
            self.named
                .get(material.attribute("name").filter(|name| !name.is_empty())?)
                .copied()
        };
        let written = visual.child("material");
        let Some(element) = written.filter(defines_a_look).or_else(|| named(written?)) else {
            return Ok(None);
        };
        let mut material = Material::default();
        if let Some(color) = element.child("color") {
            let text = color.required("rgba")?;
            let rgba = color
                .numbers(text)
                .or_else(|error| color.numbers(text).map(|[r, g, b]| [r, g, b, 1.0]).map_err(|_| error))?;
            material.color = Color::from_display(DVec4::from(rgba).as_vec4());
        }
        if let Some(texture) = element.child("texture")
            && let Some(name) = texture.attribute("filename")
        {
            material.texture = self.files.optional_map(name, self.path, |error| texture.locate(error));
        }
        Ok(Some(Arc::new(mtl::settled(material))))
    }

    fn shape(&self, geometry: Element) -> Result<Vec<ShapePart>> {
        let size = |name| Ok(geometry.numbers::<1>(geometry.required(name)?)?[0].abs());
        let along_z = DAffine3::from_rotation_x(std::f64::consts::FRAC_PI_2);
        let primitive = |data: MeshData, turn| {
            let mesh = self.files.mesh(data).map_err(|error| geometry.locate(error))?;
            let part = Part::new(mesh, Material::default()).moved(turn);
            Ok(vec![ShapePart {
                part,
                is_authored: false,
            }])
        };
        match geometry.name() {
            "box" => {
                let size = DVec3::from(geometry.numbers(geometry.required("size")?)?);
                primitive(shapes::cuboid(size.abs(), 0.0), DAffine3::IDENTITY)
            }
            "sphere" => primitive(shapes::sphere(size("radius")?, SEGMENTS), along_z),
            "cylinder" => primitive(
                shapes::cylinder(size("radius")?, size("length")?, 0.0, SEGMENTS),
                along_z,
            ),
            "capsule" => primitive(shapes::capsule(size("radius")?, size("length")?, SEGMENTS), along_z),
            "mesh" => self.mesh(geometry),
            other => Err(geometry.locate(Error::unknown(
                "geometry",
                other,
                ["box", "sphere", "cylinder", "capsule", "mesh"],
            ))),
        }
    }

    fn mesh(&self, element: Element) -> Result<Vec<ShapePart>> {
        let uniform = |error| {
            element
                .numbers_or("scale", [1.0])
                .map(|[scale]| [scale; 3])
                .map_err(|_| error)
        };
        let scale = DAffine3::from_scale(element.numbers_or("scale", [1.0; 3]).or_else(uniform)?.into());
        match &self.meshes[element.required("filename")?] {
            Ok(Ok(shape)) => {
                let scaled = |unscaled: &ShapePart| ShapePart {
                    part: unscaled.part.clone().moved(scale),
                    ..*unscaled
                };
                Ok(shape.parts.iter().map(scaled).collect())
            }
            Ok(Err(broken)) => Err(element.locate(broken.clone())),
            Err(missing) => {
                self.files.warn_of_loss(element.locate(missing.clone()));
                let mesh = self.files.mesh(shapes::cuboid(DVec3::splat(PLACEHOLDER_SIZE), 0.0))?;
                let part = Part::new(mesh, Material::new(Shading::Lambert, Color::srgb(PLACEHOLDER_COLOR)));
                Ok(vec![ShapePart {
                    part,
                    is_authored: true,
                }])
            }
        }
    }
}
