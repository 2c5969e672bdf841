//! What the classic pipeline is asked to draw.

use armillary_core::asset::{Material, Mesh};
use armillary_core::geometry::Plane;
use glam::{DAffine3, DMat4, DVec3, Vec3};

use crate::lighting::fog::Fog;
use crate::scene::view::Samples;
use crate::simd::SimdLevel;

/// One picture's camera, lights and surfaces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene<'a> {
    /// The width and the height, in pixels.
    pub size: [u32; 2],
    /// The view matrix. The camera faces -Z.
    pub view_from_world: DAffine3,
    /// The projection, in OpenGL's convention.
    pub projection: DMat4,
    /// How many points in each pixel are tested for coverage.
    pub samples: Samples,
    /// The instructions that may be used.
    pub simd: SimdLevel,
    /// Light that reaches every surface alike.
    pub ambient: Vec3,
    /// The lights.
    pub lights: Vec<Light>,
    /// It goes by the distance along the view axis.
    pub fog: Option<Fog>,
    /// Of two at the same depth, the later one shows.
    pub surfaces: Vec<Surface<'a>>,
    /// The numbers of the surfaces whose materials blend, in the order in which they are laid over the others. One may
    /// come more than once. Its triangles go in the order of their last vertices. One that is not listed only casts its shadow.
    pub blend_order: Vec<usize>,
    /// A surface that reflects the others.
    pub mirror: Option<Mirror>,
}

impl Scene<'_> {
    /// An empty, dark scene, with four samples.
    pub fn new(size: [u32; 2], view_from_world: DAffine3, projection: DMat4) -> Self {
        Self {
            size,
            view_from_world,
            projection,
            samples: Samples::Four,
            simd: SimdLevel::Auto,
            ambient: Vec3::ZERO,
            lights: Vec::new(),
            fog: None,
            surfaces: Vec::new(),
            blend_order: Vec::new(),
            mirror: None,
        }
    }
}

/// One instance of a mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface<'a> {
    /// Its triangles and lines. Points are not drawn.
    pub mesh: &'a Mesh,
    /// Unless it is unlit, its shading counts as classic. Of its maps, only `texture` is used. With any `wireframe`,
    /// the edges take the place of the triangles. A back face is lit as its front is.
    pub material: Material,
    /// Where the mesh stands.
    pub world_from_model: DAffine3,
    /// If it blends, whether it is added to what is behind it, and hides none of that.
    pub is_additive: bool,
    /// A backdrop, such as a sky, is not reflected, takes no shadows, and writes its depths even if it blends.
    pub is_backdrop: bool,
    /// Whether two triangles in a row, (a, b, d) and (b, c, d), are a quad, whose diagonal a wireframe leaves out.
    pub has_quads: bool,
    /// Whether it is closed, or a part of something closed. Its shadow is then cast by one side, with half the work.
    pub is_solid: bool,
    /// The same shape in fewer triangles, to cast its shadow. A flat face needs many only for its lighting.
    pub caster: Option<&'a Mesh>,
    /// The materials of opaque surfaces that lie in just the same place, and that this one hides. They pass OpenGL's
    /// depth test too, so each light that casts shadows is added once more for each of them.
    pub twins: Vec<Material>,
}

impl<'a> Surface<'a> {
    /// A surface with none of the switches on.
    pub fn new(mesh: &'a Mesh, material: Material, world_from_model: DAffine3) -> Self {
        Self {
            mesh,
            material,
            world_from_model,
            is_additive: false,
            is_backdrop: false,
            has_quads: false,
            is_solid: false,
            caster: None,
            twins: Vec::new(),
        }
    }

    /// The one that its vertices are prepared for. A twin may need texture coordinates where it does not itself.
    pub(super) fn most_demanding_material(&self) -> &Material {
        let mut all = std::iter::once(&self.material).chain(&self.twins);
        all.find(|material| material.texture.is_some())
            .unwrap_or(&self.material)
    }
}

/// A light, with the parameters of OpenGL's `glLight`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Light {
    /// Where it is, or `None` if it is infinitely far away.
    pub position: Option<DVec3>,
    /// The way in which it shines.
    pub direction: DVec3,
    /// What it casts on a surface, whichever way that faces.
    pub ambient: Vec3,
    /// What it casts on a surface that faces it.
    pub diffuse: Vec3,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// At a distance d, a light with a position is divided by `a[0] + a[1] d + a[2] d²`.
    pub attenuation: [f32; 3],
    /// Half the angle of its beam, in radians. With `None` it shines all around.
    pub cutoff: Option<f64>,
    /// Within the beam, it is multiplied by the cosine of the angle from its direction, to this power.
    pub exponent: f32,
    /// A light that casts shadows is clamped by itself, and then added to the opaque surfaces that it reaches.
    pub shadow: Option<Shadow>,
}

impl Light {
    /// A light from far away, with no ambient part and no shadow, whose highlights are of its own colour.
    pub fn new(direction: DVec3, color: Vec3) -> Self {
        Self {
            position: None,
            direction,
            ambient: Vec3::ZERO,
            diffuse: color,
            specular: color,
            attenuation: [1.0, 0.0, 0.0],
            cutoff: None,
            exponent: 0.0,
            shadow: None,
        }
    }
}

/// A square shadow map that is read with no filter. What is outside the map is lit.
///
/// The map is never drawn. Only the texels that are read are worked out, so its size costs nothing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shadow {
    /// The view matrix of the camera that would draw it.
    pub view_from_world: DAffine3,
    /// That camera's projection, in OpenGL's convention.
    pub projection: DMat4,
    /// Texels along a side.
    pub side: u32,
    /// The casters are drawn within this many empty texels, though the map is read as if they filled it.
    pub border: u32,
    /// As in `glPolygonOffset`: a caster is pushed back by this many times its steepest change of depth in a texel,
    pub slope_bias: f32,
    /// and by this share of the range of depths.
    pub depth_bias: f32,
    /// Whether only triangles that face away from the light cast, as after `glCullFace(GL_FRONT)`.
    pub only_backs: bool,
}

impl Shadow {
    /// A map with no border, and just enough bias to keep a surface from shading itself.
    pub fn new(view_from_world: DAffine3, projection: DMat4, side: u32) -> Self {
        Self {
            view_from_world,
            projection,
            side,
            border: 0,
            slope_bias: 1.5,
            depth_bias: 1e-6,
            only_backs: false,
        }
    }
}

/// An opaque, flat surface to which the image of the others is added. That image has all lights and no shadows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mirror {
    /// The number of the surface.
    pub surface: usize,
    /// Its plane in the world. What is in front is reflected.
    pub plane: Plane,
    /// Multiplies the colour and the glow of each reflected surface, but not its highlights.
    pub reflectance: f32,
}

impl Mirror {
    /// A mirror with these fields.
    pub fn new(surface: usize, plane: Plane, reflectance: f32) -> Self {
        Self {
            surface,
            plane,
            reflectance,
        }
    }
}
