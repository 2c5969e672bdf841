//! A mesh's primitives, with their morph targets and the weights of their bones.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::container::Document;
use super::schema::{Attributes, Primitive, item};
use crate::asset::{Material, MeshData};
use crate::error::{Result, bail, ensure};
use crate::import::polygon;
use crate::render::{DeformablePart, MorphTarget, Part};

// A primitive's modes, which are OpenGL's numbers.
const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// `materials` ends with the default one. A primitive with no positions gives `None`.
pub(super) fn read(
    document: &Document,
    primitive: &Primitive,
    materials: &[Arc<Material>],
) -> Result<Option<DeformablePart>> {
    let attributes = &primitive.attributes;
    let mut data = MeshData::new(attribute(document, attributes, "POSITION")?, Vec::new());
    let count = data.positions.len();
    if count == 0 {
        return Ok(None);
    }
    data.normals = attribute(document, attributes, "NORMAL")?;
    data.tangents = attribute(document, attributes, "TANGENT")?;
    data.uvs = attribute(document, attributes, "TEXCOORD_0")?;
    data.second_uvs = attribute(document, attributes, "TEXCOORD_1")?;
    if let Some(accessor) = attributes.get("COLOR_0") {
        let (numbers, width) = document.numbers(*accessor, &[3, 4])?;
        data.colors = numbers
            .chunks(width)
            .map(|rgba| Vec4::from([0, 1, 2, 3].map(|channel| *rgba.get(channel).unwrap_or(&1.0) as f32)))
            .collect();
    }
    let indices: Vec<u32> = match primitive.indices {
        Some(accessor) => document
            .numbers(accessor, &[1])?
            .0
            .into_iter()
            .map(|index| index as i64 as u32)
            .collect(),
        None => (0..count as u32).collect(),
    };
    let chain = || indices.windows(2).map(|pair| [pair[0], pair[1]]);
    match primitive.mode.unwrap_or(TRIANGLES) {
        POINTS => data.points = indices,
        LINES => data.lines = indices.as_chunks().0.to_vec(),
        LINE_LOOP => data.lines = chain().chain(indices.last().map(|last| [*last, indices[0]])).collect(),
        LINE_STRIP => data.lines = chain().collect(),
        TRIANGLES => data.triangles = indices.as_chunks().0.to_vec(),
        TRIANGLE_STRIP => data.triangles = polygon::strip(&indices).collect(),
        TRIANGLE_FAN => data.triangles = polygon::fan(&indices).collect(),
        other => bail!("{other} is not a primitive mode"),
    }
    data.validate()?;

    let target = |target| {
        let positions = attribute(document, target, "POSITION")?;
        let normals = attribute(document, target, "NORMAL")?;
        ensure!(
            [&positions, &normals]
                .iter()
                .all(|list| list.is_empty() || list.len() == count),
            "a morph target does not match {count} positions"
        );
        ensure!(
            positions.iter().all(|change: &Vec3| change.is_finite()),
            "a morph target is not finite"
        );
        Ok(MorphTarget { positions, normals })
    };
    let mut targets = primitive.targets.iter().map(target).collect::<Result<Vec<_>>>()?;
    let mut influences = influences(document, attributes, count)?;
    if data.normals.is_empty() && !data.triangles.is_empty() {
        let sources = flatten_faces(&mut data);
        for target in targets.iter_mut() {
            *target = MorphTarget {
                positions: selected(&target.positions, &sources),
                normals: Vec::new(),
            }
        }
        influences = selected(&influences, &sources);
    }
    // With every normal usable, building the mesh keeps the vertices in the order that targets and bones rely on.
    data.normals.resize(data.positions.len(), Vec3::Y);
    for normal in &mut data.normals {
        *normal = normal.normalize_or(Vec3::Y);
    }

    let (default, own) = materials.split_last().expect("the default material is always there");
    let material = primitive
        .material
        .map_or(Ok(default), |index| item(own, "material", index))?;
    Ok(Some(DeformablePart {
        part: Part::new(document.files.mesh(data)?, material.clone()),
        targets,
        influences,
    }))
}

fn attribute<const N: usize, T: From<[f32; N]>>(
    document: &Document,
    attributes: &Attributes,
    name: &str,
) -> Result<Vec<T>> {
    attributes.get(name).map_or(Ok(Vec::new()), |accessor| {
        document.vectors(*accessor).map_err(|error| error.within(name))
    })
}

fn selected<T: Clone>(values: &[T], sources: &[u32]) -> Vec<T> {
    sources
        .iter()
        .filter_map(|source| values.get(*source as usize).cloned())
        .collect()
}

/// Gives each triangle vertices of its own with its own normal, as the specification asks when there are none.
/// Returns the vertex that each new one came from.
fn flatten_faces(data: &mut MeshData) -> Vec<u32> {
    let sources = data.triangles.as_flattened().to_vec();
    data.tangents.clear();
    data.select_vertices(&sources);
    data.normals = data
        .positions
        .as_chunks()
        .0
        .iter()
        .flat_map(|&[a, b, c]: &[Vec3; 3]| [(b - a).cross(c - a); 3])
        .collect();
    for (vertex, corner) in (0..).zip(data.triangles.as_flattened_mut()) {
        *corner = vertex;
    }
    sources
}

fn influences(document: &Document, attributes: &Attributes, count: usize) -> Result<Vec<Vec<(u16, f32)>>> {
    let mut influences = Vec::new();
    for set in (0..).take_while(|set| attributes.contains_key(&format!("JOINTS_{set}"))) {
        let bones: Vec<[f32; 4]> = attribute(document, attributes, &format!("JOINTS_{set}"))?;
        let weights: Vec<[f32; 4]> = attribute(document, attributes, &format!("WEIGHTS_{set}"))?;
        ensure!(
            bones.len() == count && weights.len() == count,
            "JOINTS_{set} and WEIGHTS_{set} must match {count} positions"
        );
        ensure!(
            weights.as_flattened().iter().all(|weight| weight.is_finite()),
            "WEIGHTS_{set} is not finite"
        );
        influences.resize(count, Vec::new());
        for ((vertex, bones), weights) in influences.iter_mut().zip(bones).zip(weights) {
            vertex.extend(
                bones
                    .map(|bone| bone as u16)
                    .into_iter()
                    .zip(weights)
                    .filter(|(_, weight)| *weight > 0.0),
            );
        }
    }
    Ok(influences)
}
