//! PLY, as text or binary: a mesh, or with no faces a cloud of points.
//!
//! Its `header` lists elements, such as vertices and faces, and the properties of each. The `body` holds their numbers.

mod body;
mod colors;
mod faces;
mod header;
mod vertices;

use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Material, MeshData};
use armillary_core::error::{Error, Result, bail};
use body::Body;
use faces::Faces;
use glam::DVec3;
use header::Header;

use crate::flaws::Flaws;
use crate::materials::settled;
use crate::surface::{self, Piece};
use crate::{Files, Shape, Source};

/// The points of a cloud are smaller the more there are: up to this many are this many pixels wide.
const POINT_SIZES: [(usize, f32); 3] = [(10_000, 4.0), (1_000_000, 3.0), (usize::MAX, 2.0)];

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let mut bytes = files.bytes(path)?;
    let is_utf_16 = bytes.iter().take(4).any(|byte| *byte == 0);
    if is_utf_16 {
        bytes = Source::decode(path, bytes).text.into_bytes();
    }
    let mut header = Header::read(path, &bytes)?;
    let mut body = Body::new(path, &header, &bytes);
    let mut flaws = Flaws::default();
    let (vertices, faces) = match read_elements(files, &header, &mut body) {
        Ok(elements) => {
            if !body.is_at_end() {
                files.warn(body.error("there is more here than the header announces, and it is not read"));
            }
            elements
        }
        // A writer that was stopped, or that counts one too many, spoils only the last record.
        Err(fault) => {
            let last = header.elements.iter_mut().rfind(|element| element.count > 0);
            let Some(last) = last.filter(|last| last.count > 1 && !fault.is_fatal()) else {
                return Err(fault);
            };
            last.count -= 1;
            let cause = format!(
                "the last `{:.40}` that the header announces is truncated or missing",
                last.name
            );
            body = Body::new(path, &header, &bytes);
            let elements = read_elements(files, &header, &mut body).ok();
            let elements = elements.filter(|_| body.is_at_last_line()).ok_or(fault)?;
            flaws.add(body.error(cause));
            elements
        }
    };
    drop(bytes);
    let Some((vertices, origin)) = vertices else {
        bail!("it has no element `vertex`")
    };
    let data = faces.into_mesh(vertices, &mut flaws);
    let has_anything = !(data.triangles.is_empty() && data.lines.is_empty() && data.points.is_empty());
    flaws.report(files, path, has_anything)?;
    let piece = dressed(files, &header, data);
    Ok(Shape::new(surface::parts(files, vec![piece], origin)?))
}

/// The vertices with the origin that they are measured from, and the faces.
fn read_elements(files: &Files, header: &Header, body: &mut Body) -> Result<(Option<(MeshData, DVec3)>, Faces)> {
    let mut vertices = None;
    let mut faces = Faces::default();
    for element in &header.elements {
        body.check_room(element)?;
        match element.name.as_str() {
            "vertex" if vertices.is_none() => vertices = Some(vertices::read(files, header, element, body)?),
            "face" | "tristrips" | "edge" => faces.read(header, element, body)?,
            name => {
                // What a scanner adds about itself changes nothing in the picture.
                if element.count > 0 && !["camera", "range_grid"].contains(&name) {
                    files.warn(header.blame(element, format_args!("the element `{name:.40}` is not read")));
                }
                body.rows(element, element.count, |_| Ok(()))?;
            }
        }
    }
    Ok((vertices, faces))
}

fn dressed(files: &Files, header: &Header, data: MeshData) -> Piece {
    let mut material = Material::default();
    if let Some((_, size)) = POINT_SIZES.iter().find(|(most, _)| data.points.len() <= *most) {
        material.point_size = *size;
    }
    if let [first, others @ ..] = &header.textures[..]
        && !data.uvs.is_empty()
    {
        let source = &header.source;
        let name = &source.text[first.clone()];
        material.texture = files.optional_map(name, &source.path, |error| source.error_in(name, error));
        if let Some(second) = others.first() {
            files.warn_of_loss(source.error_at(second.start, Error::new("only the first texture is read")));
        }
    }
    Piece {
        data,
        is_authored: material.texture.is_some(),
        material: Some(Arc::new(settled(material))),
    }
}
