//! A model's `<mesh>`es: from a file, or from numbers in the element itself.

use std::path::Path;

use armillary_core::asset::{Material, MeshData, Part};
use armillary_core::error::{Error, ErrorKind, Result, ensure};
use armillary_core::geometry::{Bounds, convex_hull};
use glam::{DAffine3, DVec2, DVec3, Vec2, Vec3};

use super::attributes::Attributes;
use super::materials::Surface;
use super::pose::{Pose, quaternion};
use super::spec::Spec;
use crate::formats::obj;
use crate::{Files, Format, read_shape, surface};

/// Its parts, in the frame of any geom that shows it.
pub(super) fn read(files: &Files, spec: &Spec, mesh: Attributes) -> Result<Vec<Part>> {
    let parts = match mesh.text("file") {
        Some(file) => from_file(files, &spec.find(files, mesh.tag, file)?).map_err(|error| mesh.tag.locate(error))?,
        None => parts_of(files, from_numbers(mesh)?).map_err(|error| mesh.tag.locate(error))?,
    };
    let rotation = quaternion(mesh.numbers("refquat", [1.0, 0.0, 0.0, 0.0])?, mesh.tag)?;
    let reference = Pose::new(mesh.vector("refpos", DVec3::ZERO)?, rotation);
    let placement = DAffine3::from_scale(mesh.vector("scale", DVec3::ONE)?) * reference.inverse().matrix();
    Ok(parts.into_iter().map(|part| part.moved(placement)).collect())
}

fn from_file(files: &Files, path: &Path) -> Result<Vec<Part>> {
    let shape = if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("msh")) {
        let parts = from_msh(&files.bytes(path)?).and_then(|data| parts_of(files, data));
        return parts.map_err(|error| error.in_contents_of(path));
    } else if Format::of(path) == Ok(Format::Obj) {
        obj::read_without_materials(files, path).map_err(|error| error.in_contents_of(path))?
    } else {
        read_shape(files, path)?
    };
    Ok(shape.parts.into_iter().map(|own| own.part).collect())
}

pub(super) fn parts_of(files: &Files, data: MeshData) -> Result<Vec<Part>> {
    let meshes = surface::meshes(files, vec![data])?.into_iter().flatten();
    Ok(meshes.map(|mesh| Part::new(mesh, Material::default())).collect())
}

fn from_numbers(mesh: Attributes) -> Result<MeshData> {
    if !mesh.has("vertex") {
        let cause = "a mesh that MuJoCo or a plugin generates is not drawn; give it a `file` or a `vertex` list";
        return Err(mesh.tag.error(cause).with_kind(ErrorKind::Unsupported));
    }
    let vectors = |name| -> Result<Vec<Vec3>> {
        Ok(mesh
            .rows(name)?
            .into_iter()
            .map(|row| DVec3::from(row).as_vec3())
            .collect())
    };
    // An index that is negative becomes one that is out of range.
    let faces = mesh
        .rows("face")?
        .into_iter()
        .map(|face| face.map(|index| index as i64 as u32));
    let mut data = MeshData::new(vectors("vertex")?, faces.collect());
    data.normals = vectors("normal")?;
    data.uvs = mesh
        .rows("texcoord")?
        .into_iter()
        .map(|uv| DVec2::from(uv).as_vec2())
        .collect();
    with_faces(data).map_err(|error| mesh.tag.locate(error))
}

/// MuJoCo's own binary meshes: four counts, and then the positions, normals, texture coordinates and faces.
fn from_msh(bytes: &[u8]) -> Result<MeshData> {
    /// The words that each of those takes.
    const WIDTHS: [usize; 4] = [3, 3, 2, 3];
    let (words, _) = bytes.as_chunks::<4>();
    let Some((counts, mut rest)) = words.split_first_chunk::<4>() else {
        return Err(Error::new("its header is truncated"));
    };
    let lengths: [u64; 4] =
        std::array::from_fn(|list| u64::from(u32::from_le_bytes(counts[list])) * WIDTHS[list] as u64);
    let expected = 4 * (4 + lengths.iter().sum::<u64>());
    ensure!(
        bytes.len() as u64 == expected,
        "its header asks for {expected} bytes, but it has {}",
        bytes.len()
    );
    let [positions, normals, uvs, faces] = lengths.map(|length| rest.split_off(..length as usize).unwrap_or_default());
    let vectors = |words: &[[u8; 4]]| {
        words
            .as_chunks()
            .0
            .iter()
            .map(|row| Vec3::from(row.map(f32::from_le_bytes)))
            .collect()
    };
    let faces = faces.as_chunks().0.iter().map(|face| face.map(u32::from_le_bytes));
    let mut data = MeshData::new(vectors(positions), faces.collect());
    data.normals = vectors(normals);
    data.uvs = uvs
        .as_chunks()
        .0
        .iter()
        .map(|uv| Vec2::from(uv.map(f32::from_le_bytes)))
        .collect();
    with_faces(data)
}

/// Bare vertices stand for their convex hull.
fn with_faces(mut data: MeshData) -> Result<MeshData> {
    data.validate()?;
    if data.triangles.is_empty() {
        let points: Vec<DVec3> = data.positions.iter().map(|position| position.as_dvec3()).collect();
        let flat = || Error::new("it has no faces, and its vertices enclose no volume");
        data.triangles = convex_hull(&points).ok_or_else(flat)?;
    }
    Ok(data)
}

fn bounds(parts: &[Part]) -> Bounds {
    let boxes = parts
        .iter()
        .map(|part| part.mesh.bounds().transformed(&part.placed_in(DAffine3::IDENTITY)));
    boxes.fold(Bounds::EMPTY, Bounds::union)
}

/// What a texture needs to know of some parts.
pub(super) fn surface(parts: &[Part]) -> Surface {
    Surface {
        size: bounds(parts).size() / 2.0,
        scale: DVec3::ONE,
        has_uvs: parts.iter().any(|part| !part.mesh.data().uvs.is_empty()),
        endless: None,
    }
}

/// The same shape with its vertices measured in metres from its middle, for a texture that goes by those.
pub(super) fn centred(files: &Files, parts: &[Part]) -> Result<Vec<Part>> {
    let to_centre = DAffine3::from_translation(bounds(parts).centre());
    let mut centred = Vec::new();
    for part in parts {
        let matrix = part.placed_in(to_centre.inverse());
        let for_normals = matrix.matrix3.inverse().transpose();
        let mut data = part.mesh.data().clone();
        for position in &mut data.positions {
            *position = matrix.transform_point3(position.as_dvec3()).as_vec3();
        }
        for normal in &mut data.normals {
            *normal = (for_normals * normal.as_dvec3()).normalize_or_zero().as_vec3();
        }
        if matrix.matrix3.determinant() < 0.0 {
            data.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        centred.extend(parts_of(files, data)?.into_iter().map(|part| part.moved(to_centre)));
    }
    Ok(centred)
}
