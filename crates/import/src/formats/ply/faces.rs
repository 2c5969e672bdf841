//! The elements `face`, `tristrips` and `edge`. They may come before the vertices, so they are kept until the end.

use armillary_core::asset::MeshData;
use armillary_core::error::{Error, Result};
use armillary_core::limits;
use glam::{Vec2, Vec4};

use super::body::Body;
use super::colors::Columns;
use super::header::{Element, Header};
use crate::flaws::Flaws;
use crate::polygon;

/// An index that no vertex has.
const INVALID: u32 = u32::MAX;

/// Polygons. One of two corners is an edge.
#[derive(Default)]
pub(super) struct Faces {
    /// The vertices of each in turn, and how many each has.
    corners: Vec<u32>,
    lengths: Vec<u32>,
    /// Each of these is empty, or has a value for each corner.
    colors: Vec<Vec4>,
    uvs: Vec<Vec2>,
}

/// The file's v runs upwards.
pub(super) fn uv(u: f64, v: f64) -> Vec2 {
    Some(Vec2::new(u as f32, 1.0 - v as f32))
        .filter(|uv| uv.is_finite())
        .unwrap_or_default()
}

fn index(number: f64) -> u32 {
    if number >= 0.0 && number.fract() == 0.0 {
        number as u32
    } else {
        INVALID
    }
}

impl Faces {
    pub fn read(&mut self, header: &Header, element: &Element, body: &mut Body) -> Result<()> {
        limits::check_triangles(element.count)?;
        let list = element.list(&["vertex_indices", "vertex_index"]);
        let ends = element.number(&["vertex1"]).zip(element.number(&["vertex2"]));
        if element.count > 0 && list.is_none() && ends.is_none() {
            return Err(header.blame(
                element,
                "it needs the list `vertex_indices`, or `vertex1` and `vertex2`",
            ));
        }
        let color = Columns::of(element);
        let uvs = element.list(&["texcoord"]);
        let are_strips = element.name == "tristrips";
        let mut corners = Vec::new();
        let first_corner = self.corners.len();
        body.rows(element, element.count, |row| {
            corners.clear();
            corners.extend(list.iter().flat_map(|list| &row.lists[*list]).copied().map(index));
            if let Some((first, second)) = ends {
                corners.extend([first, second].map(|end| index(row.numbers[end])));
            }
            let first = self.corners.len();
            if are_strips {
                // An index of -1 starts a new strip.
                for triangle in corners.split(|corner| *corner == INVALID).flat_map(polygon::strip) {
                    self.add(&triangle);
                }
            } else {
                self.add(&corners);
            }
            if let Some(color) = color {
                self.colors.resize(first, Vec4::ONE);
                self.colors.resize(self.corners.len(), color.read(row));
            }
            if let Some(uvs) = uvs {
                self.uvs.resize(first, Vec2::ZERO);
                self.uvs
                    .extend(row.lists[uvs].as_chunks().0.iter().map(|[u, v]| uv(*u, *v)));
            }
            limits::check_triangles(self.corners.len() / 3)
        })?;
        if let Some((color, own)) = color.zip(self.colors.get_mut(first_corner..)) {
            color.settle(own);
        }
        Ok(())
    }

    fn add(&mut self, corners: &[u32]) {
        self.corners.extend(corners);
        self.lengths.push(corners.len() as u32);
    }

    pub fn into_mesh(mut self, mut mesh: MeshData, flaws: &mut Flaws) -> MeshData {
        let count = mesh.positions.len();
        let is_usable = |mesh: &MeshData, vertex: &u32| {
            mesh.positions
                .get(*vertex as usize)
                .is_some_and(|position| position.is_finite())
        };
        if self.lengths.is_empty() {
            // A scanner writes NaN where it saw nothing, so nothing is lost by leaving those out.
            let seen: Vec<u32> = (0..count as u32).filter(|vertex| is_usable(&mesh, vertex)).collect();
            if seen.len() < count {
                mesh.select_vertices(&seen);
            }
            mesh.points = (0..seen.len() as u32).collect();
            return mesh;
        }
        // What belongs to a face or a corner needs a vertex for each corner. Their numbers are then those of the corners.
        let has_own_corners = !(self.colors.is_empty() && self.uvs.is_empty()) && count > 0;
        let is_sound: Vec<bool> = self.corners.iter().map(|vertex| is_usable(&mesh, vertex)).collect();
        let written = self.corners.clone();
        if has_own_corners {
            self.give_corners_their_own_vertices(&mut mesh);
        }
        let mut start = 0;
        for (number, length) in self.lengths.iter().enumerate() {
            let own = start..start + *length as usize;
            start = own.end;
            if let Some(flawed) = own.clone().find(|corner| !is_sound[*corner]) {
                let vertex = written[flawed] as i32;
                flaws.add_with(|| {
                    Error::new(format_args!(
                        "face {number}: vertex {vertex} is out of range or not finite: there are {count}"
                    ))
                });
                continue;
            }
            match self.corners[own] {
                [first, second] => mesh.lines.push([first, second]),
                ref corners => polygon::triangulate(corners, &mesh.positions, &mut mesh.triangles),
            }
        }
        // No face uses these any more, but they must not spoil the mesh's bounds.
        let stand_in = mesh.positions.iter().copied().find(|position| position.is_finite());
        for position in mesh.positions.iter_mut().filter(|position| !position.is_finite()) {
            *position = stand_in.unwrap_or_default();
        }
        mesh
    }

    fn give_corners_their_own_vertices(&mut self, mesh: &mut MeshData) {
        let last = mesh.positions.len() as u32 - 1;
        let sources: Vec<u32> = self.corners.iter().map(|vertex| last.min(*vertex)).collect();
        mesh.select_vertices(&sources);
        self.corners = (0..sources.len() as u32).collect();
        if !self.uvs.is_empty() {
            self.uvs.resize(sources.len(), Vec2::ZERO);
            mesh.uvs = std::mem::take(&mut self.uvs);
        }
        if !self.colors.is_empty() {
            // Those that are left keep their vertices' colours.
            let rest =
                (self.colors.len()..sources.len()).map(|corner| mesh.colors.get(corner).copied().unwrap_or(Vec4::ONE));
            mesh.colors = std::mem::take(&mut self.colors).into_iter().chain(rest).collect();
        }
    }
}
