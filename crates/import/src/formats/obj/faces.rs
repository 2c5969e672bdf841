//! The `f`, `l` and `p` statements, gathered by their material.

use armillary_core::asset::MeshData;
use armillary_core::asset::lookup::IndexedMap;
use armillary_core::error::{Error, Result, ensure};
use foldhash::HashMap;
use glam::{Vec2, Vec3};

use super::Statement;
use super::vertices::Vertices;
use crate::flaws::Flaws;
use crate::{Source, polygon};

/// The indices of a corner's position, texture coordinate and normal.
type Corner = [u32; 3];
const POSITION: usize = 0;
const UV: usize = 1;
const NORMAL: usize = 2;
const KINDS: [&str; 3] = ["position", "texture coordinate", "normal"];
/// The index of one that a corner leaves out.
const ABSENT: u32 = u32::MAX;

/// How the faces that have no normals get them.
#[derive(Clone, Copy)]
pub(super) enum Smoothing<'a> {
    /// The file has not said, so the angle between two faces decides.
    Unsaid,
    Flat,
    /// The faces of one group share the normal at each corner, whatever their angle.
    Group(&'a str),
}

impl<'a> Smoothing<'a> {
    pub fn named(name: &'a str) -> Self {
        match name {
            "" | "0" | "off" => Self::Flat,
            _ => Self::Group(name),
        }
    }
}

/// The faces of one material.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub material: &'a str,
    pub mesh: MeshData,
    /// What each of the mesh's vertices is made of, and the way back.
    corners: Vec<Corner>,
    numbers: IndexedMap<[u32; 2], u32>,
}

pub(super) struct Faces<'a> {
    pub smoothing: Smoothing<'a>,
    vertices: Vertices,
    /// How many of each kind the file has, and how many of those stand above the line at hand.
    totals: [usize; 3],
    so_far: [usize; 3],
    groups: Vec<Group<'a>>,
    group_numbers: HashMap<&'a str, usize>,
    current: usize,
    /// The normal that a smoothing group has at a position. These are added to the file's own.
    shared_normals: IndexedMap<&'a str, u32>,
    /// The element at hand: as it is written, and by the vertices of its group.
    corners: Vec<Corner>,
    polygon: Vec<u32>,
}

impl<'a> Faces<'a> {
    pub fn new(vertices: Vertices) -> Self {
        Self {
            smoothing: Smoothing::Unsaid,
            totals: [vertices.positions.len(), vertices.uvs.len(), vertices.normals.len()],
            so_far: [0; 3],
            vertices,
            groups: vec![Group::default()],
            group_numbers: HashMap::default(),
            current: 0,
            shared_normals: IndexedMap::default(),
            corners: Vec::new(),
            polygon: Vec::new(),
        }
    }

    pub fn has_vertices(&self) -> bool {
        self.totals[POSITION] > 0
    }

    pub fn count_vertex(&mut self, keyword: &str) {
        let kind = match keyword {
            "v" => POSITION,
            "vt" => UV,
            _ => NORMAL,
        };
        self.so_far[kind] += 1;
    }

    pub fn use_material(&mut self, material: &'a str) {
        self.current = *self.group_numbers.entry(material).or_insert_with(|| {
            self.groups.push(Group {
                material,
                ..Group::default()
            });
            self.groups.len() - 1
        });
    }

    pub fn add(&mut self, source: &Source, statement: &Statement, flaws: &mut Flaws) -> Result<()> {
        let keyword = statement.keyword;
        self.corners.clear();
        for word in statement.words() {
            match self.corner(word) {
                Ok(corner) => self.corners.push(corner),
                Err(flaw) => {
                    flaws.add_with(|| source.error_in(word, flaw));
                    return Ok(());
                }
            }
        }
        let count = self.corners.len();
        let is_face = keyword.starts_with('f');
        let too_few = || source.error_in(keyword, Error::new("a face needs three corners"));
        if is_face && count < 3 && !statement.rest.ends_with('\n') {
            // The file was cut short.
            return Err(too_few());
        }
        if is_face && count < 2 {
            flaws.add_with(too_few);
            return Ok(());
        }
        // A flawed vertex has been reported already.
        if !self
            .corners
            .iter()
            .all(|corner| self.vertices.positions[corner[POSITION] as usize].is_finite())
        {
            return Ok(());
        }
        if is_face && count >= 3 {
            self.smooth();
        }
        self.find_polygon();
        let mesh = &mut self.groups[self.current].mesh;
        match keyword {
            "p" => mesh.points.extend(&self.polygon),
            _ if is_face && count >= 3 => polygon::triangulate(&self.polygon, &mesh.positions, &mut mesh.triangles),
            // Older exporters write a loose edge as a face.
            _ => mesh
                .lines
                .extend(self.polygon.windows(2).map(|pair| [pair[0], pair[1]])),
        }
        Ok(())
    }

    /// From a word such as `1/2/3`.
    fn corner(&self, word: &str) -> Result<Corner> {
        let mut corner = [ABSENT; 3];
        for (kind, written) in word.split('/').take(KINDS.len()).enumerate() {
            let total = self.totals[kind];
            // Exporters give indices for lists that they have left out, or 0 for no index.
            if kind != POSITION && (total == 0 || written.is_empty() || written == "0") {
                continue;
            }
            let number: i64 = written
                .parse()
                .map_err(|_| Error::new("expected whole numbers, as in 1/2/3"))?;
            let index = if number < 0 {
                self.so_far[kind] as i64 + number
            } else {
                number - 1
            };
            ensure!(
                (0..total as i64).contains(&index),
                "{} index {number} is out of range: there are {total}",
                KINDS[kind]
            );
            corner[kind] = index as u32;
        }
        Ok(corner)
    }

    /// Gives the corners of the face at hand their normals, by its smoothing group.
    fn smooth(&mut self) {
        if matches!(self.smoothing, Smoothing::Unsaid) || self.corners.iter().all(|corner| corner[NORMAL] != ABSENT) {
            return;
        }
        self.polygon.clear();
        self.polygon.extend(self.corners.iter().map(|corner| corner[POSITION]));
        let facing = polygon::normal(&self.polygon, &self.vertices.positions);
        // A wide face counts for more than its narrow bevel. The root keeps the sum within the range of f32.
        let weighted = (facing / facing.length().sqrt().max(f64::MIN_POSITIVE)).as_vec3();
        let normals = &mut self.vertices.normals;
        let mut own = None;
        for corner in self.corners.iter_mut().filter(|corner| corner[NORMAL] == ABSENT) {
            let new_normal = || {
                normals.push(Vec3::ZERO);
                normals.len() as u32 - 1
            };
            corner[NORMAL] = match self.smoothing {
                Smoothing::Group(name) => self
                    .shared_normals
                    .get_or_insert_with(corner[POSITION], name, new_normal),
                _ => *own.get_or_insert_with(new_normal),
            };
            normals[corner[NORMAL] as usize] += weighted;
        }
    }

    /// Finds the current group's vertex for each corner, and makes those that are new.
    fn find_polygon(&mut self) {
        let group = &mut self.groups[self.current];
        self.polygon.clear();
        for corner in &self.corners {
            let [position, others @ ..] = *corner;
            self.polygon
                .push(group.numbers.get_or_insert_with(position, others, || {
                    group
                        .mesh
                        .positions
                        .push(self.vertices.positions[corner[POSITION] as usize]);
                    group.corners.push(*corner);
                    group.corners.len() as u32 - 1
                }));
        }
    }

    /// The groups that hold anything. A sound file of bare vertices is a point cloud.
    pub fn finish(mut self, is_sound: bool) -> Vec<Group<'a>> {
        self.groups.retain(|group| !group.corners.is_empty());
        let Vertices {
            positions,
            colors,
            uvs,
            normals,
            ..
        } = self.vertices;
        if self.groups.is_empty() && is_sound {
            let mut cloud = Group::default();
            cloud.mesh.points = (0..positions.len() as u32).collect();
            cloud.mesh.positions = positions;
            cloud.mesh.colors = colors;
            return vec![cloud];
        }
        for group in &mut self.groups {
            let corners = std::mem::take(&mut group.corners);
            group.numbers = IndexedMap::default();
            group.mesh.colors = gathered(&colors, &corners, POSITION);
            group.mesh.normals = gathered(&normals, &corners, NORMAL);
            group.mesh.uvs = gathered(&uvs, &corners, UV);
            for flawed in group.mesh.uvs.iter_mut().filter(|uv| !uv.is_finite()) {
                *flawed = Vec2::ZERO;
            }
        }
        self.groups
    }
}

/// Each corner's value of one kind, with zero for any that has none. Empty if none has one.
fn gathered<T: Copy + Default>(values: &[T], corners: &[Corner], kind: usize) -> Vec<T> {
    let value_of = |corner: &Corner| values.get(corner[kind] as usize).copied();
    if corners.iter().all(|corner| value_of(corner).is_none()) {
        return Vec::new();
    }
    corners
        .iter()
        .map(|corner| value_of(corner).unwrap_or_default())
        .collect()
}
