//! What a new node can hold: a mesh, a shape, a point cloud or a light.

use armillary::asset::{Alpha, Color, Encoding, Map, Material, Mesh, MeshData, Shading, Texture, shapes};
use armillary::contact::CollisionShape;
use armillary::geometry::Bounds;
use armillary::glam::{DAffine3, DVec3, Vec2, Vec3, Vec4, dvec2, dvec3};
use armillary::raycast::Lidar;
use armillary::render::{LightKind, Part};
use armillary::{Camera, Light, Visual};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;

use crate::arrays::{Input, groups, optional_groups};
use crate::errors::{OrRaise, refuse};
use crate::pool;
use crate::stage::up_from;

const SEGMENTS: u32 = 48;
/// Vertices whose middle is this many of their radii from the origin are stored around that middle.
const FAR_RADII: f64 = 16.0;

/// Red, green and blue in sRGB, and alpha, each from 0 to 1.
pub type Rgba = [f32; 4];

/// What a node holds, ready to be added to a world.
#[pyclass(frozen, module = "armillary._native")]
#[derive(Default)]
pub struct Content {
    pub visual: Option<Visual>,
    pub light: Option<Light>,
    pub camera: Option<Camera>,
    pub lidar: Option<Lidar>,
}

impl From<Part> for Content {
    fn from(part: Part) -> Self {
        Self {
            visual: Some(Visual::from_iter([part])),
            ..Self::default()
        }
    }
}

/// How a surface looks: a `Finish` of `_contents.py`.
#[derive(FromPyObject)]
pub struct Finish {
    color: Rgba,
    metallic: f32,
    roughness: f32,
    unlit: bool,
}

impl Finish {
    fn material(&self) -> Material {
        let shading = if self.unlit { Shading::Unlit } else { Shading::Pbr };
        let mut material = Material::new(shading, color_from(self.color));
        material.metallic = self.metallic;
        material.roughness = self.roughness;
        material
    }
}

/// A mesh's arrays: a `Surface` of `_contents.py`.
#[derive(FromPyObject)]
pub struct Surface<'py> {
    pub vertices: Input<'py, f64>,
    faces: Input<'py, u32>,
    normals: Option<Input<'py, f32>>,
    colors: Option<Input<'py, f32>>,
    uvs: Option<Input<'py, f32>>,
    texture: Option<Input<'py, u8>>,
}

impl Surface<'_> {
    /// All but its positions.
    pub fn attributes(&self) -> PyResult<MeshData> {
        let mut data = MeshData::new(Vec::new(), groups(&self.faces)?.to_vec());
        data.normals = optional_groups(&self.normals)?
            .iter()
            .copied()
            .map(Vec3::from)
            .collect();
        data.colors = vertex_colors(optional_groups(&self.colors)?);
        data.uvs = optional_groups(&self.uvs)?.iter().copied().map(Vec2::from).collect();
        Ok(data)
    }
}

pub fn color_from(rgba: Rgba) -> Color {
    Color::from_display(Vec4::from(rgba))
}

/// The bytes of a colour such as `red` or `#ff8000`.
#[pyfunction]
pub fn named_color(text: &str) -> Option<(u8, u8, u8, u8)> {
    Some(Color::from_text(text)?.to_srgb8().into())
}

/// A node that holds nothing.
#[pyfunction]
pub fn empty() -> Content {
    Content::default()
}

/// The mesh's f32 is spent on its shape and not on its place, which may be in a map's coordinates.
fn part_from(vertices: &[[f64; 3]], mut data: MeshData, material: Material) -> armillary::Result<Part> {
    let positions = || vertices.iter().copied().map(DVec3::from);
    let bounds = Bounds::around(positions());
    let is_far = !bounds.is_empty() && bounds.centre().length() > FAR_RADII * bounds.radius();
    let origin = if is_far { bounds.centre() } else { DVec3::ZERO };
    data.positions = positions().map(|position| (position - origin).as_vec3()).collect();
    Ok(Part::new(Mesh::new(data)?, material).moved(DAffine3::from_translation(origin)))
}

fn vertex_colors(colors: &[Rgba]) -> Vec<Vec4> {
    colors.iter().map(|rgba| color_from(*rgba).0).collect()
}

/// A mesh of triangles.
#[pyfunction]
pub fn mesh(py: Python, surface: Surface, finish: Finish, double_sided: bool) -> PyResult<Content> {
    let vertices = groups(&surface.vertices)?;
    let data = surface.attributes()?;
    let texels: &[[u8; 4]] = optional_groups(&surface.texture)?;
    let texture_shape = surface.texture.as_ref().map(|texture| texture.shape().to_vec());
    pool::run(py, || {
        let mut material = finish.material();
        material.double_sided = double_sided;
        if let Some(&[height, width, _]) = texture_shape.as_deref() {
            let texture = Texture::new(width as u32, height as u32, texels, Encoding::Srgb).or_raise("texture")?;
            material.texture = Some(Map::new(texture));
        }
        let has_clear_texels = texels.iter().any(|[.., alpha]| *alpha < u8::MAX);
        if has_clear_texels || data.colors.iter().any(|color| color.w < 1.0) {
            material.alpha = Alpha::Blend;
        }
        Ok(part_from(vertices, data, material).or_raise("vertices")?.into())
    })
}

/// A cloud of dots, each `size` pixels wide.
#[pyfunction]
pub fn points(py: Python, places: Input<f64>, colors: Option<Input<f32>>, color: Rgba, size: f32) -> PyResult<Content> {
    let places = groups(&places)?;
    let colors = optional_groups(&colors)?;
    pool::run(py, || {
        let mut data = MeshData::default();
        data.points = (0..places.len() as u32).collect();
        data.colors = vertex_colors(colors);
        let mut material = Material::new(Shading::Unlit, color_from(color));
        material.point_size = size;
        Ok(part_from(places, data, material).or_raise("points")?.into())
    })
}

/// A shape around its own origin, which stands along the axis that is up.
#[pyfunction]
pub fn shape(py: Python, kind: &str, sizes: Vec<f64>, finish: Finish, up: &str) -> PyResult<Content> {
    let mut upright = DAffine3::from_mat3(up_from(up)?.world_from_level());
    let (data, true_shape) = match (kind, &sizes[..]) {
        ("box", &[x, y, z]) => {
            upright = DAffine3::IDENTITY;
            let size = dvec3(x, y, z);
            (shapes::cuboid(size, 0.0), Some(CollisionShape::Box(size)))
        }
        ("plane", &[width, depth]) => (shapes::plane(dvec2(width, depth)), None),
        ("sphere", &[radius]) => (
            shapes::sphere(radius, SEGMENTS),
            Some(CollisionShape::Sphere { radius }),
        ),
        ("cylinder", &[radius, height]) => (
            shapes::cylinder(radius, height, 0.0, SEGMENTS),
            Some(CollisionShape::Cylinder { radius, height }),
        ),
        ("capsule", &[radius, height]) => (
            shapes::capsule(radius, height, SEGMENTS),
            Some(CollisionShape::Capsule { radius, height }),
        ),
        ("cone", &[radius, height]) => (shapes::cone(radius, 0.0, height, SEGMENTS), None),
        _ => return refuse("kind", format_args!("there is no {kind} of {} sizes", sizes.len())),
    };
    let mut mesh = pool::run(py, || Mesh::new(data).or_raise("size"))?;
    if let Some(shape) = true_shape {
        mesh = mesh.standing_for(shape);
    }
    Ok(Part::new(mesh, finish.material()).moved(upright).into())
}

/// A light. `cone` holds a spot's inner and outer half angles.
#[pyfunction]
pub fn light(kind: &str, color: Rgba, intensity: f32, shadows: bool, cone: [f64; 2]) -> PyResult<Content> {
    let [inner, outer] = cone;
    let kind = match kind {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot { inner, outer },
        _ => return refuse("kind", format_args!("there is no {kind} light")),
    };
    let mut light = Light::new(kind, color_from(color), intensity);
    light.shadows = shadows;
    Ok(Content {
        light: Some(light),
        ..Content::default()
    })
}
