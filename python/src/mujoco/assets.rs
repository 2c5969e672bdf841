//! A model's meshes. Each copies its numbers at once, and is built only if it is ever drawn.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use armillary::asset::{Mesh, MeshData};
use armillary::glam::{Vec2, Vec3};
use armillary::{Error, Result};
use pyo3::prelude::*;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::builder::{Builder, Vertex, face_normal};
use super::inputs::Copied;
use super::terrain;
use crate::arrays::Input;

/// A vertex's normal that is further from its face's than this cosine gives way to it, so that sharp edges stay sharp.
const LEAST_SMOOTH_COSINE: f32 = 0.8;

type Recipe<T> = Arc<dyn Fn() -> Result<T> + Send + Sync>;

/// A value that is made when it is first needed. Its recipe is then dropped, with the numbers that it holds.
pub struct Lazy<T> {
    made: OnceLock<T>,
    recipe: Mutex<Option<Recipe<T>>>,
}

impl<T> Lazy<T> {
    pub fn new(recipe: impl Fn() -> Result<T> + Send + Sync + 'static) -> Self {
        Self {
            made: OnceLock::new(),
            recipe: Mutex::new(Some(Arc::new(recipe))),
        }
    }

    pub fn get(&self) -> Result<&T> {
        let recipe = || self.recipe.lock().unwrap_or_else(PoisonError::into_inner);
        if self.made.get().is_none() {
            // Building runs on the pool, where a wait for another thread could deadlock. At worst two both build.
            let Some(make) = recipe().clone() else {
                return Ok(self.made.wait());
            };
            let _already_there = self.made.set(make()?);
            *recipe() = None;
        }
        Ok(self.made.wait())
    }
}

/// 128 bits that stand for some arrays of bytes, so that equal assets are made once.
#[pyfunction]
pub fn digest(arrays: Vec<Input<u8>>) -> PyResult<u128> {
    let mut hasher = Xxh3::new();
    for array in &arrays {
        let bytes = array.as_slice()?;
        hasher.update(&bytes.len().to_le_bytes());
        hasher.update(bytes);
    }
    Ok(hasher.digest128())
}

#[pyclass(frozen, weakref, module = "armillary._native")]
pub struct MeshAsset {
    pub built: Lazy<Built>,
    /// The same shape in fewer triangles.
    pub caster: Option<Lazy<Mesh>>,
}

pub struct Built {
    pub mesh: Mesh,
    pub is_closed: bool,
}

impl Built {
    fn new(data: MeshData) -> Result<Self> {
        let mesh = Mesh::new(data)?;
        Ok(Self {
            is_closed: is_closed(mesh.data()),
            mesh,
        })
    }
}

/// Whether each edge is run along as often one way as the other, so that a hash of each cancels out.
fn is_closed(mesh: &MeshData) -> bool {
    let hash = |position: &Vec3| {
        xxh3_64(
            position
                .to_array()
                .map(|axis| (axis + 0.0).to_ne_bytes())
                .as_flattened(),
        )
    };
    let hashes: Vec<u64> = mesh.positions.iter().map(hash).collect();
    let edge = |from: u32, to: u32| hashes[from as usize].wrapping_mul(hashes[to as usize].swap_bytes());
    let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    edges.fold(0, |sum: u64, (from, to)| {
        sum.wrapping_add(edge(from, to)).wrapping_sub(edge(to, from))
    }) == 0
}

impl MeshAsset {
    fn of(data: impl Fn() -> Result<MeshData> + Send + Sync + 'static) -> Self {
        Self {
            built: Lazy::new(move || Built::new(data()?)),
            caster: None,
        }
    }
}

/// The values of one attribute at the three corners of a face, if the mesh has that attribute.
fn corners<const N: usize>(values: &[f32], faces: &[i32], face: usize) -> Result<Option<[[f32; N]; 3]>> {
    let Some(numbers) = faces.as_chunks::<3>().0.get(face).filter(|_| !values.is_empty()) else {
        return Ok(None);
    };
    match numbers.map(|number| values.as_chunks::<N>().0.get(number as usize)) {
        [Some(a), Some(b), Some(c)] => Ok(Some([*a, *b, *c])),
        _ => Err(Error::new(format_args!("face {face} names a vertex that is not there"))),
    }
}

#[pymethods]
impl MeshAsset {
    /// Each attribute has its own numbers for the corners of each face. With no normals, the faces are flat.
    #[staticmethod]
    fn of_faces(
        positions: Copied<f32>,
        faces: Copied<i32>,
        normals: Copied<f32>,
        face_normals: Copied<i32>,
        uvs: Copied<f32>,
        face_uvs: Copied<i32>,
    ) -> Self {
        Self::of(move || {
            let mut builder = Builder::new(!uvs.0.is_empty());
            for face in 0..faces.0.len() / 3 {
                let positions = corners(&positions.0, &faces.0, face)?
                    .unwrap_or_default()
                    .map(Vec3::from);
                let flat = face_normal(positions);
                let normals = corners(&normals.0, &face_normals.0, face)?.unwrap_or([flat.into(); 3]);
                let uvs = corners(&uvs.0, &face_uvs.0, face)?;
                builder.triangle([0, 1, 2].map(|corner| {
                    let normal = Vec3::from(normals[corner]);
                    let is_sharp = uvs.is_none() && normal.dot(flat) < LEAST_SMOOTH_COSINE;
                    Vertex {
                        position: positions[corner],
                        normal: if is_sharp { flat } else { normal },
                        uv: uvs.unwrap_or_default()[corner].into(),
                    }
                }));
            }
            Ok(builder.finish())
        })
    }

    /// A level grid. Each line of it is given as its place and its texture coordinate.
    #[staticmethod]
    fn of_plane(columns: Copied<f32>, rows: Copied<f32>) -> Self {
        let lines = [columns, rows].map(|lines| lines.0.as_chunks::<2>().0.to_vec());
        let outermost = lines
            .each_ref()
            .map(|lines| Vec::from_iter(lines.first().into_iter().chain(lines.last()).copied()));
        Self {
            caster: Some(Lazy::new(move || {
                Mesh::new(terrain::plane(&outermost[0], &outermost[1]))
            })),
            ..Self::of(move || Ok(terrain::plane(&lines[0], &lines[1])))
        }
    }

    /// `counts` are those of the columns, and of the quads along a side of its underside.
    #[staticmethod]
    fn of_height_field(heights: Copied<f32>, size: [f32; 4], counts: [usize; 2]) -> Self {
        Self::of(move || Ok(terrain::height_field(&heights.0, size, counts[0], counts[1])))
    }

    /// A skin at rest. Its vertices keep their numbers, so that each picture can move them.
    #[staticmethod]
    fn of_skin(positions: Copied<f32>, faces: Copied<i32>, uvs: Copied<f32>) -> Self {
        Self::of(move || {
            let triangles = faces.0.as_chunks().0.iter().map(|face| face.map(i32::cast_unsigned));
            let mut mesh = MeshData::new(vectors(&positions.0), triangles.collect());
            mesh.normals = vec![Vec3::Z; mesh.positions.len()];
            mesh.uvs = uvs.0.as_chunks().0.iter().copied().map(Vec2::from).collect();
            Ok(mesh)
        })
    }
}

pub fn vectors(numbers: &[f32]) -> Vec<Vec3> {
    numbers.as_chunks().0.iter().copied().map(Vec3::from).collect()
}
