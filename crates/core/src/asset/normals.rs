//! Normals for meshes that come without usable ones.

use glam::Vec3;

use super::lookup::{IndexedMap, first_with_same_key};
use super::mesh_data::MeshData;

/// Faces that meet at more than about 35° keep a sharp edge.
const CREASE_COSINE: f32 = 0.82;
/// Bounds the work at a vertex that very many faces share.
const MOST_GROUPS: usize = 32;

/// Faces around one position that lean the same way.
struct Group {
    first: Vec3,
    sum: Vec3,
    next: Option<u32>,
}

/// What a new vertex stands for: all the corners of a group, or one old vertex in a group or with its own normal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Made {
    Merged,
    Own(Option<u32>),
}

/// Makes every normal a unit vector, computing those that are missing, zero or not finite.
pub(super) fn complete(mesh: &mut MeshData) {
    let is_a_cloud = mesh.triangles.is_empty() && mesh.lines.is_empty() && mesh.points.len() == mesh.positions.len();
    if is_a_cloud && mesh.normals.is_empty() {
        mesh.normals = vec![Vec3::Y; mesh.positions.len()];
        return;
    }
    for normal in &mut mesh.normals {
        *normal = normal.normalize_or_zero();
    }
    if !mesh.normals.is_empty() && !mesh.normals.contains(&Vec3::ZERO) {
        return;
    }
    let (groups, corner_groups) = group_corners(mesh);

    // Vertices that differ in nothing but their index merge, as those of an STL file do.
    let mergeable = [
        mesh.normals.len(),
        mesh.uvs.len(),
        mesh.second_uvs.len(),
        mesh.colors.len(),
    ] == [0; 4];
    // Most groups become one vertex. Lists that grew by doubling could take twice the memory.
    let mut sources = Vec::with_capacity(groups.len());
    let mut normals = Vec::with_capacity(groups.len());
    let mut made = IndexedMap::with_capacity(groups.len());
    let mut vertex_for = |source: u32, group: Option<u32>| {
        let given = mesh
            .normals
            .get(source as usize)
            .copied()
            .filter(|normal| *normal != Vec3::ZERO);
        let group = group.filter(|_| given.is_none());
        let (index, key) = match group {
            Some(group) if mergeable => (group, Made::Merged),
            _ => (source, Made::Own(group)),
        };
        made.get_or_insert_with(index, key, || {
            let computed = group.and_then(|group| groups[group as usize].sum.try_normalize());
            sources.push(source);
            normals.push(given.or(computed).unwrap_or(Vec3::Y));
            sources.len() as u32 - 1
        })
    };
    for (corner, group) in mesh.triangles.as_flattened_mut().iter_mut().zip(corner_groups) {
        *corner = vertex_for(*corner, Some(group));
    }
    for vertex in mesh.lines.as_flattened_mut().iter_mut().chain(&mut mesh.points) {
        *vertex = vertex_for(*vertex, None);
    }
    mesh.select_vertices(&sources);
    mesh.normals = normals;
}

/// How many groups of faces share a normal, and the group of each corner of each triangle.
pub(super) fn smoothing_groups(mesh: &MeshData) -> (usize, Vec<u32>) {
    let (groups, corner_groups) = group_corners(mesh);
    (groups.len(), corner_groups)
}

/// The groups, and the group of each corner of each triangle.
fn group_corners(mesh: &MeshData) -> (Vec<Group>, Vec<u32>) {
    let mut groups = Vec::<Group>::new();
    let mut corner_groups = Vec::with_capacity(mesh.triangles.len() * 3);
    // Adding zero turns -0 into 0, so that the two have the same bits.
    let bits_of = |vertex: usize| (mesh.positions[vertex] + 0.0).to_array().map(f32::to_bits);
    let first_at_same_place = first_with_same_key(mesh.positions.len(), bits_of);
    let mut latest_at: Vec<Option<u32>> = vec![None; mesh.positions.len()];
    for triangle in &mesh.triangles {
        let corners = mesh.corners(*triangle);
        let [a, b, c] = corners.map(|corner| corner.as_dvec3());
        let face = (b - a).cross(c - a);
        let facing = face.normalize_or_zero().as_vec3();
        // Weighting by area lets a wide flat face stay flat beside its narrow bevel.
        let weighted = (face / face.length().sqrt().max(f64::MIN_POSITIVE)).as_vec3();
        for vertex in triangle {
            let latest = &mut latest_at[first_at_same_place[*vertex as usize] as usize];
            let alike = std::iter::successors(*latest, |group| groups[*group as usize].next)
                .take(MOST_GROUPS)
                .find(|group| groups[*group as usize].first.dot(facing) > CREASE_COSINE);
            let group = alike.unwrap_or_else(|| {
                let number = groups.len() as u32;
                groups.push(Group {
                    first: facing,
                    sum: Vec3::ZERO,
                    next: *latest,
                });
                *latest = Some(number);
                number
            });
            groups[group as usize].sum += weighted;
            corner_groups.push(group);
        }
    }
    groups.shrink_to_fit();
    (groups, corner_groups)
}
