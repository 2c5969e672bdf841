//! Wavefront OBJ.

use std::path::Path;
use std::str::SplitAsciiWhitespace;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec2, Vec3, Vec4};

use super::mtl;
use crate::asset::{Color, MeshData};
use crate::error::{Error, Result, ensure};
use crate::import::{Files, Shape, ShapePart, Source, polygon};
use crate::render::Part;

/// The index of a texture coordinate or a normal that a corner leaves out.
const ABSENT: u32 = u32::MAX;
/// Takes the place of a backslash at the end of a line: it is blank, and keeps the line numbers true.
const CONTINUED: &str = "\x0c\n";

/// The faces of one material.
#[derive(Default)]
struct Group {
    material: String,
    mesh: MeshData,
    /// From the indices of a position, a texture coordinate and a normal.
    vertices: HashMap<[u32; 3], u32>,
}

#[derive(Default)]
struct Reader {
    positions: Vec<Vec3>,
    colors: Vec<Vec4>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    groups: Vec<Group>,
    current: usize,
    corners: Vec<u32>,
}

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let mut source = files.text(path)?;
    if source.text.contains("\\\n") {
        source.text = source.text.replace("\\\n", CONTINUED);
    }
    let mut reader = Reader {
        groups: vec![Group::default()],
        ..Reader::default()
    };
    let mut materials = HashMap::default();
    let mut group_numbers = HashMap::default();
    let mut all_found = true;
    for line in statements(&source.text) {
        let mut words = line.split_ascii_whitespace();
        let Some(keyword) = words.next() else { continue };
        let rest = || line.trim_start()[keyword.len().min(line.trim_start().len())..].trim();
        match keyword {
            "v" | "vt" | "vn" => reader.vertex(&source, keyword, words)?,
            "f" | "l" | "p" => reader.element(&source, keyword, words, line.ends_with('\n'))?,
            "mtllib" => all_found &= mtl::read_libraries(files, &source, rest(), &mut materials)?,
            "usemtl" => {
                reader.current = *group_numbers.entry(rest()).or_insert_with(|| {
                    reader.groups.push(Group {
                        material: rest().to_owned(),
                        ..Group::default()
                    });
                    reader.groups.len() - 1
                });
            }
            _ => {}
        }
    }
    if all_found && !materials.is_empty() {
        for name in group_numbers.keys().filter(|name| !materials.contains_key(**name)) {
            let unknown = Error::unknown("material", name, materials.keys().map(String::as_str));
            files.warn(source.error_in(name, unknown));
        }
    }
    drop(source);
    let groups = reader.finish()?;

    // One plain material is what an exporter writes when the author chose none.
    let used: Vec<_> = groups
        .iter()
        .filter_map(|group| materials.get(&group.material))
        .collect();
    let is_authored = used
        .iter()
        .any(|material| material.texture.is_some() || material.color != used[0].color);
    let part = |group: Group| {
        let own = materials.get(&group.material).cloned();
        let mut material = own.clone().unwrap_or_default();
        if !group.mesh.colors.is_empty() && !is_authored {
            Arc::make_mut(&mut material).color = Color::WHITE;
        }
        let part = Part::new(files.mesh(group.mesh)?, material);
        Ok(ShapePart {
            part,
            is_authored: is_authored && own.is_some(),
        })
    };
    Ok(Shape {
        parts: groups.into_iter().map(part).collect::<Result<_>>()?,
        upright: None,
    })
}

/// The lines, each with its line end and with those that it continues into.
fn statements(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text
            .match_indices('\n')
            .map(|(at, _)| at + 1)
            .find(|end| !text[..*end].ends_with(CONTINUED));
        let (statement, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        (!statement.is_empty()).then_some(statement)
    })
}

impl Reader {
    fn vertex(&mut self, source: &Source, keyword: &str, words: SplitAsciiWhitespace) -> Result<()> {
        let mut numbers = [0.0; 6];
        let mut count = 0;
        for (number, word) in numbers.iter_mut().zip(words.take_while(|word| !word.starts_with('#'))) {
            *number = match source.number(word) {
                Ok(value) => value as f32,
                // A normal that is not a number is computed afresh.
                Err(_) if keyword == "vn" => f32::NAN,
                Err(error) => return Err(error),
            };
            count += 1;
        }
        let least = if keyword == "vt" { 1 } else { 3 };
        if count < least {
            return Err(source.error_in(keyword, Error::new(format_args!("`{keyword}` has too few numbers"))));
        }
        match keyword {
            "vt" => self.uvs.push(Vec2::new(numbers[0], 1.0 - numbers[1])),
            "vn" => self.normals.push(Vec3::from_slice(&numbers)),
            _ => {
                if count == 6 {
                    let color = Vec3::from_slice(&numbers[3..]);
                    self.colors.resize(self.positions.len(), Vec4::ONE);
                    // Some exporters write bytes in place of shares.
                    let full = if color.max_element() > 1.5 { 255.0 } else { 1.0 };
                    self.colors.push(Color::from_display((color / full).extend(1.0)).0);
                }
                self.positions.push(Vec3::from_slice(&numbers));
            }
        }
        Ok(())
    }

    fn element(&mut self, source: &Source, keyword: &str, words: SplitAsciiWhitespace, is_ended: bool) -> Result<()> {
        self.corners.clear();
        for word in words.take_while(|word| !word.starts_with('#')) {
            let corner = self.corner(word).map_err(|error| source.error_in(word, error))?;
            self.corners.push(corner);
        }
        let mesh = &mut self.groups[self.current].mesh;
        match keyword {
            "p" => mesh.points.extend(&self.corners),
            "l" => mesh
                .lines
                .extend(self.corners.windows(2).map(|pair| [pair[0], pair[1]])),
            // Older exporters write a loose edge as a face. Without its line's end, it is a face cut short.
            _ if self.corners.len() == 2 && is_ended => mesh.lines.push([self.corners[0], self.corners[1]]),
            _ if self.corners.len() < 3 => {
                return Err(source.error_in(keyword, Error::new("a face needs three corners")));
            }
            _ => polygon::triangulate(&self.corners, &mesh.positions, &mut mesh.triangles),
        }
        Ok(())
    }

    /// The vertex of the current group that a corner such as `1/2/3` means, made if it is new.
    fn corner(&mut self, word: &str) -> Result<u32> {
        let lists = [
            ("position", self.positions.len()),
            ("texture coordinate", self.uvs.len()),
            ("normal", self.normals.len()),
        ];
        let mut key = [ABSENT; 3];
        for ((index, written), (kind, count)) in key.iter_mut().zip(word.split('/')).zip(lists) {
            if !written.is_empty() || kind == "position" {
                let number: i64 = written
                    .parse()
                    .map_err(|_| Error::new("expected whole numbers, as in 1/2/3"))?;
                let from_zero = if number < 0 { count as i64 + number } else { number - 1 };
                ensure!(
                    (0..count as i64).contains(&from_zero),
                    "{kind} index {number} is out of range: there are {count}"
                );
                *index = from_zero as u32;
            }
        }
        let Group { mesh, vertices, .. } = &mut self.groups[self.current];
        Ok(*vertices.entry(key).or_insert_with(|| {
            fn push<T: Copy>(to: &mut Vec<T>, vertex: usize, value: Option<&T>, filler: T) {
                if let Some(value) = value {
                    to.resize(vertex, filler);
                    to.push(*value);
                }
            }
            let vertex = mesh.positions.len();
            let [position, uv, normal] = key.map(|index| index as usize);
            mesh.positions.push(self.positions[position]);
            push(&mut mesh.colors, vertex, self.colors.get(position), Vec4::ONE);
            push(&mut mesh.uvs, vertex, self.uvs.get(uv), Vec2::ZERO);
            push(&mut mesh.normals, vertex, self.normals.get(normal), Vec3::ZERO);
            vertex as u32
        }))
    }

    /// The groups that hold anything. A file of bare vertices is a point cloud.
    fn finish(mut self) -> Result<Vec<Group>> {
        ensure!(
            !self.positions.is_empty(),
            "it holds no vertices, so it is not an OBJ mesh"
        );
        self.groups.retain(|group| !group.mesh.positions.is_empty());
        if self.groups.is_empty() {
            let mut mesh = MeshData::new(self.positions, Vec::new());
            mesh.points = (0..mesh.positions.len() as u32).collect();
            mesh.colors = self.colors;
            self.groups.push(Group {
                mesh,
                ..Group::default()
            });
        }
        for Group { mesh, vertices, .. } in &mut self.groups {
            let filled = |length: usize| if length == 0 { 0 } else { mesh.positions.len() };
            mesh.colors.resize(filled(mesh.colors.len()), Vec4::ONE);
            mesh.uvs.resize(filled(mesh.uvs.len()), Vec2::ZERO);
            mesh.normals.resize(filled(mesh.normals.len()), Vec3::ZERO);
            *vertices = HashMap::default();
        }
        Ok(self.groups)
    }
}
