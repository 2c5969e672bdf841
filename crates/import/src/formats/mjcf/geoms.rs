//! A body's `<geom>`s.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use armillary_core::asset::{Map, Material, Mesh, Part, shapes};
use armillary_core::error::{Error, Result};
use foldhash::HashMap;
use glam::{DAffine3, DVec2, DVec3, dvec3};
use rayon::prelude::*;

use super::attributes::Attributes;
use super::bodies::{Body, Placed};
use super::cameras::USUAL_FAR;
use super::materials::{Materials, Surface};
use super::pose::{Pose, z_towards};
use super::primitives::{turn_y_to_z, unit_mesh};
use super::{fitting, height_fields, meshes};
use crate::flaws::Flaws;
use crate::shape::{collision_material, placeholder};
use crate::{Files, ImportOptions, Node};

const TYPES: [&str; 9] = [
    "sphere",
    "plane",
    "hfield",
    "capsule",
    "ellipsoid",
    "cylinder",
    "box",
    "mesh",
    "sdf",
];
/// MuJoCo shows these groups, until it is told otherwise.
pub(super) const USUAL_GROUPS: [u8; 3] = [0, 1, 2];
/// A group beyond this counts as this.
pub(super) const LAST_GROUP: u8 = 5;

/// What a geom other than a plane is, with its `type`.
pub(super) enum Form {
    /// The half-widths along x, y and z. A capsule's leaves out its caps.
    Primitive(&'static str, DVec3),
    Asset(&'static str, Vec<Part>),
}

pub(super) struct Geoms<'a> {
    files: &'a Files,
    options: &'a ImportOptions,
    materials: Materials<'a>,
    /// The meshes and height fields that are shown or that collide, by their tags.
    assets: HashMap<usize, Result<Vec<Part>>>,
    /// Those of them that take a texture by their vertices.
    centred: HashMap<usize, Result<Vec<Part>>>,
    /// Shapes that reach from -1 to 1, by their type and a capsule's length.
    primitives: HashMap<(&'static str, u64), Arc<Mesh>>,
}

impl<'a> Geoms<'a> {
    pub fn new(files: &'a Files, bodies: &'a [Body<'a>], options: &'a ImportOptions) -> Self {
        let mut geoms = Self {
            files,
            options,
            materials: Materials::new(files),
            assets: HashMap::default(),
            centred: HashMap::default(),
            primitives: HashMap::default(),
        };
        geoms.read_assets(bodies, |geoms, geom| geoms.is_shown(geom));
        // What is not drawn needs no materials.
        files.holding_warnings(|| geoms.read_assets(bodies, |_, geom| collides(geom)));
        geoms
    }

    /// Any flaw is told when its geom is reached.
    fn read_assets(&mut self, bodies: &'a [Body<'a>], is_wanted: fn(&Self, &Placed) -> Result<bool>) {
        let files = self.files;
        let all = bodies.iter().flat_map(|body| &body.fittings);
        let needed: HashMap<_, _> = all
            .filter(|geom| is_wanted(self, geom).unwrap_or(false))
            .filter_map(|geom| Some((asset_of(geom).ok()??, geom.context.spec)))
            .map(|(asset, spec)| (asset.tag.id(), (asset, spec)))
            .filter(|(id, _)| !self.assets.contains_key(id))
            .collect();
        let read = |(id, (asset, spec)): (usize, (Attributes, _))| match asset.tag.name.as_str() {
            "hfield" => (id, height_fields::read(files, spec, asset)),
            _ => (id, meshes::read(files, spec, asset)),
        };
        self.assets.par_extend(needed.into_par_iter().map(read));
    }

    /// What a geom is, and where in its body.
    pub fn form_of(&self, element: &Placed) -> Result<(Form, Pose)> {
        let kind = element.attributes.choice("type", &TYPES)?;
        let (mut pose, half_length) = pose_and_half_length(element)?;
        let parts = asset_of(element)?.map(|asset| self.assets[&asset.tag.id()].clone());
        let size = match (parts.transpose()?, kind) {
            (Some(parts), "mesh" | "sdf" | "hfield") => return Ok((Form::Asset(kind, parts), pose)),
            (Some(parts), _) => {
                let (frame, size) = fitting::fit(element, kind, &parts)?;
                pose = pose * frame;
                size
            }
            (None, _) => written_size(kind, element.attributes, half_length)?,
        };
        let checked = if kind == "capsule" && size.z == 0.0 {
            size.with_z(1.0)
        } else {
            size
        };
        if checked.min_element() <= 0.0 {
            return Err(element
                .attributes
                .tag
                .error(format_args!("a {kind} needs a `size` above 0")));
        }
        Ok((Form::Primitive(kind, size), pose))
    }

    fn is_shown(&self, element: &Placed) -> Result<bool> {
        let geom = element.attributes;
        if geom.tag.name != "geom" {
            return Ok(false);
        }
        let collides = collides(element)?;
        if self.options.collision {
            return Ok(collides);
        }
        let is_discarded = !collides && element.context.spec.compiler().flag("discardvisual", false)?;
        let groups = self.options.groups.as_deref().unwrap_or(&USUAL_GROUPS);
        Ok(groups.contains(&group(geom)?) && !is_discarded)
    }

    /// All but its planes.
    pub fn of(&mut self, body: &'a Body<'a>, flaws: &mut Flaws) -> Result<Option<Arc<[Part]>>> {
        let mut parts = Vec::new();
        for geom in body.fittings.iter().filter(|fitting| !is_plane(fitting)) {
            let own = self.solid(geom, flaws);
            parts.extend(flaws.spare(own)?.flatten().unwrap_or_default());
        }
        Ok((!parts.is_empty()).then(|| parts.into()))
    }

    fn solid(&mut self, element: &'a Placed<'a>, flaws: &mut Flaws) -> Result<Option<Vec<Part>>> {
        if !self.is_shown(element)? {
            return Ok(None);
        }
        self.files.record().has_collision_shapes = true;
        let asset = asset_of(element)?;
        if let Some(Err(problem)) = asset.map(|asset| &self.assets[&asset.tag.id()]) {
            flaws.spare::<()>(Err(problem.clone()))?;
            let (pose, _) = pose_and_half_length(element)?;
            return Ok(Some(vec![placeholder(self.files)?.moved(pose.matrix())]));
        }
        let (form, pose) = self.form_of(element)?;
        let is_primitive = matches!(form, Form::Primitive(..));
        let (surface, mut shape) = match form {
            Form::Asset(_, parts) => (meshes::surface(&parts), parts),
            Form::Primitive(kind, size) => self.primitive(kind, size, element.attributes)?,
        };
        let Some(material) = self.material(element, asset, surface, flaws)? else {
            return Ok(None);
        };
        if let Some(asset) = asset.filter(|_| !is_primitive && material.maps().any(Map::follows_positions)) {
            let centre = || meshes::centred(self.files, &shape).map_err(|error| asset.tag.locate(error));
            shape = self.centred.entry(asset.tag.id()).or_insert_with(centre).clone()?;
        }
        for part in &mut shape {
            part.material = material.clone();
        }
        Ok(Some(shape.into_iter().map(|part| part.moved(pose.matrix())).collect()))
    }

    /// `None` for a geom that is wholly clear.
    fn material(
        &mut self,
        element: &'a Placed<'a>,
        mesh: Option<Attributes<'a>>,
        surface: Surface,
        flaws: &mut Flaws,
    ) -> Result<Option<Arc<Material>>> {
        if self.options.collision && !is_plane(element) {
            return Ok(Some(collision_material()));
        }
        let material = self.materials.of(element, mesh, surface, flaws)?;
        Ok((material.color.alpha() > 0.0).then_some(material))
    }

    fn primitive(&mut self, kind: &'static str, size: DVec3, geom: Attributes) -> Result<(Surface, Vec<Part>)> {
        let is_capsule = kind == "capsule";
        let length = if is_capsule { 2.0 * size.z / size.x } else { 2.0 };
        let mesh = match self.primitives.get(&(kind, length.to_bits())) {
            Some(mesh) => mesh.clone(),
            None => {
                let mesh = self
                    .files
                    .mesh(unit_mesh(kind, length))
                    .map_err(|error| geom.tag.locate(error))?;
                self.primitives.insert((kind, length.to_bits()), mesh.clone());
                mesh
            }
        };
        let scale = if is_capsule { DVec3::splat(size.x) } else { size };
        let part = Part::new(mesh, Material::default()).moved(DAffine3::from_scale(scale));
        let surface = Surface {
            size,
            scale,
            has_uvs: true,
            ..Surface::default()
        };
        Ok((surface, vec![part]))
    }

    /// A plane has a node of its own, so that it can be a floor. `None` for any other geom.
    pub fn plane(&mut self, element: &'a Placed<'a>, extent: f64, flaws: &mut Flaws) -> Result<Option<Node>> {
        if !is_plane(element) || !self.is_shown(element)? {
            return Ok(None);
        }
        let written = element.attributes.vector("size", DVec3::ZERO)?.truncate();
        let is_endless = written.cmple(DVec2::ZERO);
        let size = DVec2::select(is_endless, DVec2::splat(USUAL_FAR * extent), written);
        let surface = Surface {
            size: size.extend(1.0),
            scale: size.extend(1.0),
            has_uvs: true,
            endless: Some(is_endless),
        };
        let Some(material) = self.material(element, None, surface, flaws)? else {
            return Ok(None);
        };
        let mut data = shapes::plane(2.0 * size);
        let mut placement = DAffine3::from_rotation_x(FRAC_PI_2);
        let takes_a_cube = material.maps().any(Map::follows_positions);
        if takes_a_cube {
            turn_y_to_z(&mut data);
            placement = DAffine3::IDENTITY;
        }
        let mesh = self
            .files
            .mesh(data)
            .map_err(|error| element.attributes.tag.locate(error))?;
        let mut node = element.node_at(element.pose()?)?;
        node.visual = Some([Part::new(mesh, material).moved(placement)].into());
        node.extras().is_plane = !takes_a_cube;
        Ok(Some(node))
    }
}

/// A geom's `contype` and `conaffinity`.
pub(super) fn masks(geom: Attributes) -> Result<[u32; 2]> {
    let mask = |name| geom.number(name, 1.0).map(|bits| bits as i64 as u32);
    Ok([mask("contype")?, mask("conaffinity")?])
}

pub(super) fn collides(element: &Placed) -> Result<bool> {
    Ok(element.attributes.tag.name == "geom" && masks(element.attributes)? != [0, 0])
}

pub(super) fn is_plane(element: &Placed) -> bool {
    element.attributes.text("type") == Some("plane")
}

pub(super) fn group(element: Attributes) -> Result<u8> {
    Ok((element.number("group", 0.0)? as u8).min(LAST_GROUP))
}

/// The height field or the mesh that a geom shows, or that it is fitted to.
fn asset_of<'a>(element: &Placed<'a>) -> Result<Option<Attributes<'a>>> {
    let geom = element.attributes;
    let kind = geom.choice("type", &TYPES)?;
    let asset_kind = if kind == "hfield" { "hfield" } else { "mesh" };
    match geom.text(asset_kind) {
        Some(name) => element.context.spec.asset(asset_kind, name, geom.tag).map(Some),
        None if matches!(kind, "hfield" | "mesh" | "sdf") => {
            let error = Error::new(format_args!("a geom of type `{kind}` needs a `{asset_kind}`"));
            Err(geom.tag.locate(error))
        }
        None => Ok(None),
    }
}

/// In its body's frame. There is a length if it is given by its two ends.
pub(super) fn pose_and_half_length(element: &Placed) -> Result<(Pose, Option<f64>)> {
    let own = element.attributes;
    if !own.has("fromto") {
        return Ok((element.pose()?, None));
    }
    let ends = own.numbers("fromto", [0.0; 6])?;
    let (from, to) = (DVec3::from_slice(&ends), DVec3::from_slice(&ends[3..]));
    let axis = (from - to).try_normalize();
    let axis = axis.ok_or_else(|| own.tag.error("the two ends of `fromto` are the same point"))?;
    let pose = Pose::new(from.midpoint(to), z_towards(axis));
    Ok((element.context.frame * pose, Some(from.distance(to) / 2.0)))
}

fn written_size(kind: &str, geom: Attributes, half_length: Option<f64>) -> Result<DVec3> {
    let size = geom.vector("size", DVec3::ZERO)?;
    Ok(match (kind, half_length) {
        ("sphere", _) => DVec3::splat(size.x),
        (_, Some(half_length)) => dvec3(size.x, size.x, half_length),
        ("capsule" | "cylinder", None) => dvec3(size.x, size.x, size.y),
        _ => size,
    })
}
