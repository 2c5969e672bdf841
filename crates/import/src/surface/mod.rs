//! What STL, OBJ, PLY and COLLADA have in common: surfaces whose winding cannot be trusted.
//!
//! So they show from both sides. Two kinds of triangle are better left with one. The backs of a `solid` are hidden
//! from outside, so leaving them out saves half the work. And a triangle that is `backed` by another, facing the other
//! way, would flicker against it.

mod backed;
mod solid;
mod welded;

use std::sync::Arc;

use armillary_core::asset::{Alpha, Color, Material, Mesh, MeshData, Part, Sides};
use armillary_core::error::Result;
use armillary_core::geometry::{Bounds, Plane};
use glam::{DAffine3, DVec3, Vec3, Vec4};
use welded::Welded;

use super::{Files, ShapePart};

/// From here on f32 steps by half a thousandth. A mesh beyond that, and clear of its origin, gets an origin of its own.
const FAR_AWAY: f64 = 4096.0;

/// Positions as f32, which at map coordinates steps by half a metre, and the origin that they are measured from.
pub(super) fn narrowed(positions: &[DVec3]) -> (Vec<Vec3>, DVec3) {
    let bounds = Bounds::around(positions.iter().copied().filter(|position| position.is_finite()));
    let is_far = !bounds.is_empty() && bounds.centre().length() > FAR_AWAY.max(bounds.size().length());
    let origin = if is_far { bounds.centre() } else { DVec3::ZERO };
    let narrow = positions.iter().map(|position| (*position - origin).as_vec3());
    (narrow.collect(), origin)
}

/// A mesh's triangles of one material.
#[derive(Default)]
pub(super) struct Piece {
    pub data: MeshData,
    pub material: Option<Arc<Material>>,
    /// Whether that material is the author's choice.
    pub is_authored: bool,
}

/// The parts of a file that is one mesh, whose positions are measured from `origin`.
pub(super) fn parts(files: &Files, mut pieces: Vec<Piece>, origin: DVec3) -> Result<Vec<ShapePart>> {
    pieces.retain(|piece| !piece.data.positions.is_empty());
    // One colour all over is what an exporter writes when the author chose none, so a URDF's colour may replace it.
    let mut colors = pieces.iter().flat_map(|piece| &piece.data.colors);
    let first = colors.next().copied();
    let only_color = first.filter(|first| colors.all(|color| color == first));
    let mut looks = Vec::new();
    for piece in &mut pieces {
        let mut material = piece.material.take().unwrap_or_default();
        if !piece.data.colors.is_empty() && !piece.is_authored {
            let own = Arc::make_mut(&mut material);
            own.color = Color(only_color.unwrap_or(Vec4::ONE) * Vec3::ONE.extend(own.color.alpha()));
            if piece.data.colors.iter().any(|color| color.w < 1.0) {
                own.alpha = Alpha::Blend;
            }
            piece.is_authored = only_color.is_none();
            if only_color.is_some() {
                piece.data.colors = Vec::new();
            }
        }
        looks.push((material, piece.is_authored));
    }
    let built = meshes(files, pieces.into_iter().map(|piece| piece.data).collect())?;
    let mut parts = Vec::new();
    for (meshes, (material, is_authored)) in built.into_iter().zip(looks) {
        for mesh in meshes {
            let part = Part::new(mesh, material.clone()).moved(DAffine3::from_translation(origin));
            parts.push(ShapePart { part, is_authored });
        }
    }
    Ok(parts)
}

/// The one or two meshes that each of these becomes. They must be in one frame, since together they may close a solid.
pub(super) fn meshes(files: &Files, surfaces: Vec<MeshData>) -> Result<Vec<Vec<Arc<Mesh>>>> {
    for surface in &surfaces {
        files.reserve_triangles(surface.triangles.len())?;
        surface.validate()?;
    }
    let triangles = surfaces.iter().map(|surface| surface.triangles.len()).sum();
    let vertices = surfaces.iter().map(|surface| surface.positions.len()).sum();
    let room = MeshData::room_for(triangles, vertices)?;
    let welded = Welded::new(&surfaces);
    let is_solid = solid::find(&welded);
    let is_backed = backed::find(&welded, &is_solid);
    let hull = Bounds::around(welded.positions.iter().map(|position| position.as_dvec3()));
    drop((welded, room));

    let build = |data, sides| Mesh::new(data).map(|mesh| Arc::new(mesh.with_sides(sides)));
    let mut all = Vec::new();
    let mut first = 0;
    for mut surface in surfaces {
        let own = first..first + surface.triangles.len();
        first = own.end;
        let mut meshes = Vec::new();
        if !own.is_empty() && is_solid[own.clone()].iter().all(|is_solid| *is_solid) {
            turn_normals_outwards(&mut surface);
            meshes.push(build(surface, Sides::Solid(hull))?);
        } else {
            let backed = split_off(&mut surface, &is_backed[own]);
            wind_by_normals(&mut surface);
            if !(surface.triangles.is_empty() && surface.lines.is_empty() && surface.points.is_empty()) {
                let mesh = Mesh::new(surface)?;
                let sides = sheet_plane(&mesh).map_or(Sides::Both, Sides::Sheet);
                meshes.push(Arc::new(mesh.with_sides(sides)));
            }
            meshes.extend(backed.map(|backed| build(backed, Sides::Front)).transpose()?);
        }
        all.push(meshes);
    }
    Ok(all)
}

/// The plane of a mesh that is flat, and all of which faces one way, as a floor does.
fn sheet_plane(mesh: &Mesh) -> Option<Plane> {
    let plane = mesh.plane()?;
    let faces_that_way = |triangle: &[u32; 3]| {
        let [a, b, c] = mesh.data().corners(*triangle).map(|corner| corner.as_dvec3());
        (b - a).cross(c - a).dot(plane.0.truncate()) >= 0.0
    };
    mesh.data().triangles.iter().all(faces_that_way).then_some(plane)
}

/// Moves the chosen triangles to a mesh of their own, if there are any.
fn split_off(mesh: &mut MeshData, is_chosen: &[bool]) -> Option<MeshData> {
    if !is_chosen.contains(&true) {
        return None;
    }
    let all = std::mem::take(&mut mesh.triangles);
    let mut chosen = mesh.clone();
    chosen.lines = Vec::new();
    chosen.points = Vec::new();
    for (triangle, is_chosen) in all.into_iter().zip(is_chosen) {
        let owner = if *is_chosen { &mut chosen } else { &mut *mesh };
        owner.triangles.push(triangle);
    }
    Some(chosen)
}

/// Whether the file's normals at all of a triangle's corners point out of its back.
fn opposes_its_normals(mesh: &MeshData, triangle: [u32; 3]) -> bool {
    let [a, b, c] = mesh.corners(triangle).map(|corner| corner.as_dvec3());
    let front = (b - a).cross(c - a);
    let is_opposed = |normal: &Vec3| normal.as_dvec3().dot(front) < 0.0;
    triangle
        .iter()
        .all(|vertex| mesh.normals.get(*vertex as usize).is_some_and(is_opposed))
}

/// A back is lit by the opposite of its normal. Where winding and normals disagree, both sides would be dark.
fn wind_by_normals(mesh: &mut MeshData) {
    for number in 0..mesh.triangles.len() {
        if opposes_its_normals(mesh, mesh.triangles[number]) {
            mesh.triangles[number].swap(1, 2);
        }
    }
}

/// A solid's winding is known to be right, so there it is the normals that give way.
fn turn_normals_outwards(mesh: &mut MeshData) {
    let opposed = mesh
        .triangles
        .iter()
        .filter(|triangle| opposes_its_normals(mesh, **triangle));
    if 2 * opposed.count() > mesh.triangles.len() {
        for normal in &mut mesh.normals {
            *normal = -*normal;
        }
    }
}
