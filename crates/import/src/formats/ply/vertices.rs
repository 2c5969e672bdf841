//! The element `vertex`.

use armillary_core::asset::MeshData;
use armillary_core::error::Result;
use armillary_core::limits;
use armillary_core::memory::room_for;
use glam::{DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::body::Body;
use super::colors::Columns;
use super::faces;
use super::header::{Element, Header};
use crate::{Files, surface};

/// One thread's piece of work.
const ROWS_IN_A_RUN: usize = 1 << 16;
/// While it is read: its position twice, a colour, and its place in the list of points.
const BYTES_FOR_A_VERTEX: usize = 24 + 12 + 16 + 4;
const U: &[&str] = &["s", "u", "texture_u", "texture_s"];
const V: &[&str] = &["t", "v", "texture_v", "texture_t"];

/// The vertices, and the origin that they are measured from. A position need not be finite.
pub(super) fn read(files: &Files, header: &Header, element: &Element, body: &mut Body) -> Result<(MeshData, DVec3)> {
    limits::check_points(element.count)?;
    let three = |[x, y, z]: [&[&str]; 3]| Some([element.number(x)?, element.number(y)?, element.number(z)?]);
    let Some(position) = three([&["x"], &["y"], &["z"]]) else {
        return Err(header.blame(element, "a vertex needs the properties x, y and z"));
    };
    // Points are not lit, so a cloud has no use for its normals.
    let is_a_surface = |element: &Element| element.count > 0 && ["face", "tristrips"].contains(&element.name.as_str());
    let normal = three([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]])
        .filter(|_| header.elements.iter().any(is_a_surface));
    let uv = element.number(U).zip(element.number(V));
    let color = Columns::of(element);
    if let Some(Columns::Splat(_)) = color {
        files.warn(header.blame(element, "Gaussian splats are drawn as plain points"));
    }

    let _room = room_for(
        element.count * BYTES_FOR_A_VERTEX,
        format_args!("{} vertices", element.count),
    )?;
    let length = |is_there: bool| if is_there { element.count } else { 0 };
    let mut positions = vec![DVec3::ZERO; element.count];
    let mut mesh = MeshData::default();
    mesh.normals = vec![Vec3::ZERO; length(normal.is_some())];
    mesh.uvs = vec![Vec2::ZERO; length(uv.is_some())];
    mesh.colors = vec![Vec4::ZERO; length(color.is_some())];
    let read_run = |body: &mut Body, run: Run| {
        let mut next = 0;
        body.rows(element, run.positions.len(), |row| {
            let vector = |places: [usize; 3]| DVec3::from(places.map(|place| row.numbers[place]));
            run.positions[next] = vector(position);
            if let Some(normal) = normal {
                run.normals[next] = vector(normal).as_vec3();
            }
            if let Some((u, v)) = uv {
                run.uvs[next] = faces::uv(row.numbers[u], row.numbers[v]);
            }
            if let Some(color) = color {
                run.colors[next] = color.read(row);
            }
            next += 1;
            Ok(())
        })
    };
    let mut all = Run {
        positions: &mut positions,
        normals: &mut mesh.normals,
        uvs: &mut mesh.uvs,
        colors: &mut mesh.colors,
    };
    match body.split(element, ROWS_IN_A_RUN) {
        Some(bodies) => {
            let runs: Vec<_> = bodies
                .into_iter()
                .map(|body| (body, all.split_off(ROWS_IN_A_RUN)))
                .collect();
            let first_fault = runs
                .into_par_iter()
                .find_map_first(|(mut body, run)| read_run(&mut body, run).err());
            first_fault.map_or(Ok(()), Err)?;
        }
        None => read_run(body, all)?,
    }
    if let Some(color) = color {
        color.settle(&mut mesh.colors);
    }
    let origin;
    (mesh.positions, origin) = surface::narrowed(&positions);
    Ok((mesh, origin))
}

/// Room for some vertices. An attribute that the file does not have is empty.
struct Run<'a> {
    positions: &'a mut [DVec3],
    normals: &'a mut [Vec3],
    uvs: &'a mut [Vec2],
    colors: &'a mut [Vec4],
}

impl Run<'_> {
    /// Takes up to this many off the front.
    fn split_off(&mut self, count: usize) -> Self {
        fn front<'a, T>(values: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            values.split_off_mut(..count.min(values.len())).unwrap_or_default()
        }
        Self {
            positions: front(&mut self.positions, count),
            normals: front(&mut self.normals, count),
            uvs: front(&mut self.uvs, count),
            colors: front(&mut self.colors, count),
        }
    }
}
