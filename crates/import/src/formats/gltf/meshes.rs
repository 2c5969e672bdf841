//! A mesh's primitives, with their morph targets and the weights of their bones.

use armillary_core::asset::deformable::{DeformablePart, MorphTarget};
use armillary_core::asset::{MeshData, Part};
use armillary_core::error::{Result, bail, ensure};
use glam::{Vec3, Vec4};

use super::attributes::Vertices;
use super::container::Document;
use super::materials::Materials;
use super::schema::{Attributes, Primitive};
use crate::polygon;

// A primitive's modes, which are OpenGL's numbers.
const POINTS: u32 = 0;
const LINES: u32 = 1;
const LINE_LOOP: u32 = 2;
const LINE_STRIP: u32 = 3;
const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// By its accessors' counts, before any is read. One that its buffer cannot hold is a flaw, which is told later.
pub(super) fn triangles_in(document: &Document, primitive: &Primitive) -> usize {
    let accessor = primitive.indices.or(primitive.attributes.get("POSITION").copied());
    let accessor = accessor.and_then(|accessor| document.root.accessors.get(accessor));
    let room = |view| document.view(view).map_or(0, |(bytes, _)| bytes.len());
    let held = accessor.filter(|accessor| accessor.buffer_view.is_some_and(|view| accessor.count <= room(view)));
    let corners = held.map_or(0, |accessor| accessor.count);
    match primitive.mode.unwrap_or(TRIANGLES) {
        TRIANGLES => corners / 3,
        TRIANGLE_STRIP | TRIANGLE_FAN => corners,
        _ => 0,
    }
}

/// A primitive with no positions gives `None`.
pub(super) fn read(
    document: &Document,
    primitive: &Primitive,
    materials: &Materials,
) -> Result<Option<DeformablePart>> {
    let vertices = Vertices::of(document, primitive)?;
    let mut data = MeshData::new(vertices.vectors("POSITION")?, Vec::new());
    let count = data.positions.len();
    if count == 0 {
        document.warn("a primitive has no positions, so it is not drawn");
        return Ok(None);
    }
    data.normals = vertices.vectors("NORMAL")?;
    data.tangents = vertices.vectors("TANGENT")?;
    data.uvs = vertices.vectors("TEXCOORD_0")?;
    data.second_uvs = vertices.vectors("TEXCOORD_1")?;
    let (numbers, width) = vertices.numbers("COLOR_0", &[3, 4])?;
    let color = |rgba: &[f64]| Vec4::from([0, 1, 2, 3].map(|channel| *rgba.get(channel).unwrap_or(&1.0) as f32));
    data.colors = numbers.chunks(width).map(color).collect();

    let mut mode = primitive.mode.unwrap_or(TRIANGLES);
    let indices: Vec<u32> = match (vertices.corners(), primitive.indices) {
        (Some(corners), _) => {
            mode = TRIANGLES;
            corners
        }
        (None, Some(accessor)) => document
            .numbers(accessor, &[1])?
            .0
            .into_iter()
            .map(|index| index as i64 as u32)
            .collect(),
        (None, None) => (0..count as u32).collect(),
    };
    if mode == TRIANGLES && !indices.len().is_multiple_of(3) {
        document.warn("a primitive's last triangle is not whole, so it is not drawn");
    }
    let chain = || indices.windows(2).map(|pair| [pair[0], pair[1]]);
    match mode {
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

    let target = |target| morph_target(document, target, count);
    let mut targets = primitive.targets.iter().map(target).collect::<Result<Vec<_>>>()?;
    let mut influences = influences(&vertices, count)?;
    let is_faceted = data.normals.is_empty() && !data.triangles.is_empty();
    if is_faceted {
        let sources = flatten_faces(&mut data);
        for target in targets.iter_mut() {
            *target = MorphTarget {
                positions: selected(&target.positions, &sources),
                ..MorphTarget::default()
            }
        }
        influences = selected(&influences, &sources);
    }
    // With every normal usable, building the mesh keeps the vertices in the order that targets and bones rely on.
    data.normals.resize(data.positions.len(), Vec3::Y);
    for normal in &mut data.normals {
        *normal = normal.normalize_or(Vec3::Y);
    }

    let material = materials.of(primitive)?;
    Ok(Some(DeformablePart {
        part: Part::new(document.files.mesh(data)?, material.clone()),
        targets,
        influences,
        is_faceted,
    }))
}

fn morph_target(document: &Document, attributes: &Attributes, count: usize) -> Result<MorphTarget> {
    for name in attributes
        .keys()
        .filter(|name| name.starts_with("COLOR_") || name.starts_with("TEXCOORD_"))
    {
        document.warn(format_args!("the `{name:.40}` of a morph target is not read"));
    }
    let changes = |name| {
        let changes: Vec<Vec3> = Vertices::plain(document, attributes).vectors(name)?;
        ensure!(
            changes.is_empty() || changes.len() == count,
            "a morph target does not match {count} positions"
        );
        ensure!(
            name != "POSITION" || changes.iter().all(|change| change.is_finite()),
            "a morph target is not finite"
        );
        Ok(changes)
    };
    Ok(MorphTarget {
        positions: changes("POSITION")?,
        normals: changes("NORMAL")?,
        tangents: changes("TANGENT")?,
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

fn influences(vertices: &Vertices, count: usize) -> Result<Vec<Vec<(u16, f32)>>> {
    let mut influences = Vec::new();
    for set in (0..).take_while(|set| vertices.has(&format!("JOINTS_{set}"))) {
        let bones: Vec<[f32; 4]> = vertices.vectors(&format!("JOINTS_{set}"))?;
        let weights: Vec<[f32; 4]> = vertices.vectors(&format!("WEIGHTS_{set}"))?;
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
