//! What one picture reads from Python's objects. The fields have MuJoCo's own names.

use numpy::{Element, PyReadonlyArrayDyn};
use pyo3::prelude::*;

/// Where the versions of MuJoCo differ. `python/armillary/mujoco/_versions.py` says from which on each holds.
#[derive(Clone, Copy, FromPyObject)]
pub struct Behaviour {
    pub triangles_have_two_sides: bool,
    pub primitives_have_uvs: bool,
    pub offsets_shadows: bool,
    pub decor_casts_no_shadow: bool,
}

/// The flags of an `mjvScene`.
#[derive(Clone, Copy, FromPyObject)]
pub struct Effects {
    pub shadow: bool,
    pub wireframe: bool,
    pub reflection: bool,
    pub additive: bool,
    pub skybox: bool,
    pub fog: bool,
    pub haze: bool,
    pub segment: bool,
    pub idcolor: bool,
    pub cull_face: bool,
}

/// A copy of an array, which other threads cannot change while the picture is drawn.
pub struct Copied<T>(pub Vec<T>);

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Copied<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        // MuJoCo has no array for what a model has none of.
        let array: Option<PyReadonlyArrayDyn<T>> = object.extract()?;
        Ok(Self(
            array.as_ref().map_or(Ok(&[][..]), |array| array.as_slice())?.to_vec(),
        ))
    }
}

/// Of an `MjrContext`.
#[derive(FromPyObject)]
#[pyo3(rename_all = "camelCase")]
pub struct Settings {
    pub line_width: f32,
    pub shadow_clip: f64,
    pub shadow_scale: f64,
    pub shadow_size: u32,
    pub off_samples: u32,
    pub fog_start: f32,
    pub fog_end: f32,
    #[pyo3(attribute("fogRGBA"))]
    pub fog_rgba: [f32; 4],
}

/// An `mjvGLCamera`.
#[derive(FromPyObject)]
pub struct Camera {
    pub pos: [f64; 3],
    pub forward: [f64; 3],
    pub up: [f64; 3],
    pub frustum_center: f64,
    #[pyo3(default)]
    pub frustum_width: f64,
    pub frustum_bottom: f64,
    pub frustum_top: f64,
    pub frustum_near: f64,
    pub frustum_far: f64,
    #[pyo3(default)]
    pub orthographic: i32,
}

/// An `mjvLight`, without its type and its exponent.
#[derive(FromPyObject)]
pub struct Light {
    pub pos: [f64; 3],
    pub dir: [f64; 3],
    pub attenuation: [f32; 3],
    pub cutoff: f64,
    pub ambient: [f32; 3],
    pub diffuse: [f32; 3],
    pub specular: [f32; 3],
    pub castshadow: u8,
}

/// How an `mjvScene` sets its model in the room.
#[derive(FromPyObject)]
pub struct Placement {
    pub translate: [f64; 3],
    pub rotate: [f64; 4],
    pub scale: f64,
}

/// Of an `mjvScene`.
#[derive(FromPyObject)]
pub struct Flexes {
    pub flexvertopt: u8,
    pub flexedgeopt: u8,
    pub flexskinopt: u8,
    pub flexvertadr: Copied<i32>,
    pub flexvertnum: Copied<i32>,
    pub flexedgeadr: Copied<i32>,
    pub flexedgenum: Copied<i32>,
    pub flexfaceadr: Copied<i32>,
    pub flexfaceused: Copied<i32>,
    pub flexedge: Copied<i32>,
    pub flexvert: Copied<f32>,
    pub flexface: Copied<f32>,
    pub flexnormal: Copied<f32>,
    pub flextexcoord: Copied<f32>,
}

/// Of an `mjvScene`.
#[derive(FromPyObject)]
pub struct Skins {
    pub skinvertadr: Copied<i32>,
    pub skinvertnum: Copied<i32>,
    pub skinvert: Copied<f32>,
    pub skinnormal: Copied<f32>,
}

/// All but the geoms, as `python/armillary/mujoco/_scene.py` gathers it.
#[derive(FromPyObject)]
pub struct View {
    pub size: [u32; 2],
    pub effects: Effects,
    pub camera: Camera,
    /// Between the eyes, in the model's own space.
    pub head: [f64; 3],
    pub placement: Option<Placement>,
    /// Each with its exponent if it is a spot, and not directional.
    pub lights: Vec<(Light, Option<f32>)>,
    pub ambient: f32,
    pub flexes: Option<Flexes>,
    pub skins: Option<Skins>,
}
