//! Reads `mjvGeom` structures from a copy of their bytes. Through their Python objects it would take longer than drawing.

use armillary::geometry::Plane;
use armillary::glam::{DAffine3, DMat3, DVec3, Mat3, Vec2, Vec3, Vec4};
use pyo3::prelude::*;

use super::inputs::Behaviour;

/// Of `mjtObj`.
const OBJECT_GEOM: i32 = 5;
/// Of `mjtCatBit`.
const CATEGORY_DECOR: i32 = 4;
const LABEL_BYTES: usize = 100;
/// From this alpha on, a geom is opaque.
const OPAQUE_ALPHA: f32 = 0.995;

/// Where each field lies in the structure, which depends on the version. `_layout.py` finds out.
#[derive(Clone, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Layout {
    stride: usize,
    #[pyo3(item("type"))]
    kind: usize,
    dataid: usize,
    objtype: usize,
    objid: usize,
    category: usize,
    matid: Option<usize>,
    texcoord: usize,
    segid: usize,
    size: usize,
    pos: usize,
    mat: usize,
    rgba: usize,
    emission: usize,
    specular: usize,
    shininess: usize,
    reflectance: usize,
    label: usize,
    modelrbound: usize,
    texid: Option<usize>,
    texuniform: Option<usize>,
    texrepeat: Option<usize>,
    castshadow: Option<usize>,
}

/// `mjtGeom`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Plane,
    HeightField,
    /// A sphere too.
    Ellipsoid,
    Capsule,
    Cylinder,
    Box,
    /// A signed distance field too.
    Mesh,
    Arrow,
    ArrowWithoutWedges,
    DoubleArrow,
    Line,
    LineBox,
    Flex,
    Skin,
    Triangle,
    Disc,
    /// A label, or no geom at all.
    Nothing,
    Unknown(i32),
}

impl Kind {
    fn named(name: &str) -> Option<Self> {
        Some(match name.strip_prefix("mjGEOM_")? {
            "PLANE" => Self::Plane,
            "HFIELD" => Self::HeightField,
            "SPHERE" | "ELLIPSOID" => Self::Ellipsoid,
            "CAPSULE" => Self::Capsule,
            "CYLINDER" => Self::Cylinder,
            "BOX" => Self::Box,
            "MESH" | "SDF" => Self::Mesh,
            "ARROW" => Self::Arrow,
            "ARROW1" => Self::ArrowWithoutWedges,
            "ARROW2" => Self::DoubleArrow,
            "LINE" => Self::Line,
            "LINEBOX" => Self::LineBox,
            "FLEX" => Self::Flex,
            "SKIN" => Self::Skin,
            "LABEL" | "NONE" => Self::Nothing,
            "TRIANGLE" => Self::Triangle,
            "DISC" => Self::Disc,
            _ => return None,
        })
    }
}

/// The number of each kind. New kinds have moved the older ones, so the installed MuJoCo is asked for them.
#[derive(FromPyObject)]
pub struct Kinds(#[pyo3(from_py_with = known_kinds)] Vec<(i32, Kind)>);

fn known_kinds(members: &Bound<PyAny>) -> PyResult<Vec<(i32, Kind)>> {
    let members: Vec<(String, i32)> = members.extract()?;
    let known = |(name, number): (String, i32)| Some((number, Kind::named(&name)?));
    Ok(members.into_iter().filter_map(known).collect())
}

impl Kinds {
    fn of(&self, number: i32) -> Kind {
        let found = self.0.iter().find(|(known, _)| *known == number);
        found.map_or(Kind::Unknown(number), |(_, kind)| *kind)
    }
}

/// A texture, and how it is laid on.
#[derive(Clone, Copy)]
pub struct Texturing {
    pub texture: usize,
    pub is_uniform: bool,
    pub repeat: Vec2,
}

/// An `mjvGeom`. Ids that MuJoCo sets to -1 are `None`.
pub struct Geom {
    pub kind: Kind,
    pub data: Option<usize>,
    pub object: Option<usize>,
    pub material: Option<usize>,
    pub segment: Option<usize>,
    /// Most versions name the texture here. Those from 3.2 to 3.10 name it only by way of the material.
    pub texturing: Option<Texturing>,
    pub has_uvs: bool,
    pub size: Vec3,
    pub pose: DAffine3,
    pub rgba: Vec4,
    pub emission: f32,
    pub specular: f32,
    pub shininess: f32,
    pub reflectance: f32,
    pub casts_shadow: bool,
    pub label: Option<String>,
    /// The radius of a sphere around it, if it is a geom of the model.
    model_radius: Option<f32>,
}

/// The bytes of one structure. A field beyond them reads as zero.
struct Record<'a>(&'a [u8]);

impl Record<'_> {
    fn word(&self, offset: usize) -> [u8; 4] {
        self.0
            .get(offset..)
            .and_then(<[u8]>::first_chunk)
            .copied()
            .unwrap_or_default()
    }

    fn int(&self, offset: usize) -> i32 {
        i32::from_ne_bytes(self.word(offset))
    }

    fn id(&self, offset: usize) -> Option<usize> {
        self.int(offset).try_into().ok()
    }

    fn float(&self, offset: usize) -> f32 {
        f32::from_ne_bytes(self.word(offset))
    }

    fn floats<const N: usize>(&self, offset: usize) -> [f32; N] {
        std::array::from_fn(|index| self.float(offset + index * size_of::<f32>()))
    }

    fn text(&self, offset: usize) -> Option<String> {
        let bytes = self.0.get(offset..offset + LABEL_BYTES)?;
        let letters = bytes
            .split(|byte| *byte == 0)
            .next()
            .filter(|letters| !letters.is_empty())?;
        Some(String::from_utf8_lossy(letters).into_owned())
    }
}

impl Layout {
    /// Before 3.2 a geom has only a texture.
    pub fn names_materials(&self) -> bool {
        self.matid.is_some()
    }

    pub fn read_all(&self, bytes: &[u8], kinds: &Kinds, behaviour: Behaviour) -> Vec<Geom> {
        bytes
            .chunks_exact(self.stride.max(1))
            .map(|bytes| self.read(&Record(bytes), kinds, behaviour))
            .collect()
    }

    fn read(&self, record: &Record, kinds: &Kinds, behaviour: Behaviour) -> Geom {
        let turn = Mat3::from_cols_array(&record.floats(self.mat)).transpose();
        let position = Vec3::from(record.floats(self.pos));
        let texturing = || {
            Some(Texturing {
                texture: record.id(self.texid?)?,
                is_uniform: record.int(self.texuniform?) != 0,
                repeat: record.floats(self.texrepeat?).into(),
            })
        };
        let is_decor = record.int(self.category) == CATEGORY_DECOR;
        let is_set_to_cast = self.castshadow.is_none_or(|offset| record.word(offset)[0] != 0);
        Geom {
            kind: kinds.of(record.int(self.kind)),
            data: record.id(self.dataid),
            object: record.id(self.objid),
            material: self.matid.and_then(|offset| record.id(offset)),
            segment: record.id(self.segid),
            texturing: texturing(),
            has_uvs: record.int(self.texcoord) != 0,
            size: record.floats(self.size).into(),
            pose: DAffine3::from_mat3_translation(turn.as_dmat3(), position.as_dvec3()),
            rgba: record.floats(self.rgba).into(),
            emission: record.float(self.emission),
            specular: record.float(self.specular),
            shininess: record.float(self.shininess),
            reflectance: record.float(self.reflectance),
            casts_shadow: is_set_to_cast && !(is_decor && behaviour.decor_casts_no_shadow),
            label: record.text(self.label),
            model_radius: (record.int(self.objtype) == OBJECT_GEOM).then(|| record.float(self.modelrbound)),
        }
    }
}

impl Geom {
    /// A plane's own, or that of the top of a box.
    pub fn top(&self) -> Plane {
        let DMat3 { z_axis, .. } = self.pose.matrix3;
        let height = if self.kind == Kind::Box { self.size.z } else { 0.0 };
        Plane::new(z_axis, self.pose.translation + z_axis * f64::from(height))
    }

    pub fn is_plane_from_behind(&self, head: DVec3) -> bool {
        self.kind == Kind::Plane && self.top().signed_distance(head) < 0.0
    }

    pub fn is_transparent(&self, head: DVec3) -> bool {
        self.rgba.w < OPAQUE_ALPHA || self.is_plane_from_behind(head)
    }

    pub fn is_reflective(&self, head: DVec3) -> bool {
        matches!(self.kind, Kind::Plane | Kind::Box) && self.reflectance > 0.0 && !self.is_transparent(head)
    }

    /// What transparent geoms are sorted by: the distance to a sphere around each. A plane comes last.
    pub fn distance(&self, head: DVec3) -> f32 {
        let size = self.size;
        let radius = self.model_radius.unwrap_or(match self.kind {
            Kind::Capsule => size.x + size.z,
            Kind::Cylinder => size.with_y(0.0).length(),
            Kind::Box => size.length(),
            _ => size.max_element(),
        });
        match self.kind {
            Kind::Plane => f32::MAX,
            _ => self.pose.translation.distance(head) as f32 - radius,
        }
    }
}
