//! STL, binary or text. The file's normals are often wrong, so they are always computed afresh.

use std::path::Path;

use glam::Vec3;

use crate::asset::{Material, MeshData};
use crate::error::{Error, Result, bail, ensure};
use crate::import::{Files, Shape, ShapePart, Source};
use crate::limits;
use crate::render::Part;

/// A binary file starts with a title, and then the number of its facets.
const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
/// A facet is a normal, three corners and two spare bytes.
const VECTOR_BYTES: usize = 12;
const FACET_BYTES: usize = 4 * VECTOR_BYTES + 2;
/// This much of a file is enough to tell text from binary.
const SNIFFED_BYTES: usize = 512;

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let bytes = files.bytes(path)?;
    let claimed = bytes
        .get(TITLE_BYTES..)
        .and_then(|rest| rest.first_chunk())
        .map(|count| u32::from_le_bytes(*count) as usize);
    // A binary header may start with "solid" too, so the length decides.
    let positions = match claimed {
        Some(count) if bytes.len() == HEADER_BYTES + count * FACET_BYTES => binary(&bytes, count)?,
        _ if is_text(path, &bytes) => text(&Source::decode(path, bytes))?,
        Some(count) if count > 0 => binary(&bytes, count)?,
        _ => bail!("it is neither a text STL nor a whole binary one"),
    };
    let triangles = (0..positions.len() as u32 / 3)
        .map(|facet| [0, 1, 2].map(|corner| 3 * facet + corner))
        .collect();
    let mesh = files.mesh(MeshData::new(positions, triangles))?;
    let part = Part::new(mesh, Material::default());
    Ok(Shape {
        parts: vec![ShapePart {
            part,
            is_authored: false,
        }],
        upright: None,
    })
}

fn is_text(path: &Path, bytes: &[u8]) -> bool {
    let start = Source::decode(path, bytes[..bytes.len().min(SNIFFED_BYTES)].to_vec())
        .text
        .to_lowercase();
    start.trim_start().starts_with("solid") && !start.contains('\0')
}

fn binary(bytes: &[u8], count: usize) -> Result<Vec<Vec3>> {
    let facets = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>().0;
    ensure!(
        facets.len() >= count,
        "it is truncated: its header claims {count} triangles, but it holds {}",
        facets.len()
    );
    limits::check_triangles(count)?;
    let mut positions = Vec::with_capacity(3 * count);
    for facet in &facets[..count] {
        let (corners, _spare) = facet[VECTOR_BYTES..].as_chunks::<VECTOR_BYTES>();
        for corner in corners {
            let coordinates: [[u8; 4]; 3] = bytemuck::cast(*corner);
            positions.push(Vec3::from(coordinates.map(f32::from_le_bytes)));
        }
    }
    Ok(positions)
}

fn text(source: &Source) -> Result<Vec<Vec3>> {
    let mut positions = Vec::new();
    let mut in_facet = 0;
    let mut in_solid = false;
    for line in source.text.lines() {
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let mut number = || Ok(source.number(words.next().unwrap_or(&line[line.len()..]))? as f32);
                positions.push(Vec3::new(number()?, number()?, number()?));
                in_facet += 1;
                in_solid = true;
            } else if is("endloop") {
                if in_facet != 3 {
                    return Err(source.error_in(word, Error::new("a facet must have three vertices")));
                }
                in_facet = 0;
            } else if is("solid") || is("endsolid") {
                in_solid = is("solid");
                // The rest of the line is a name, unless the whole solid is on it.
                if !line.contains("endloop") {
                    break;
                }
            }
        }
    }
    if in_solid || in_facet != 0 {
        return Err(source.error_at(
            source.text.trim_end().len(),
            Error::new("it is truncated: `endsolid` is missing"),
        ));
    }
    Ok(positions)
}
