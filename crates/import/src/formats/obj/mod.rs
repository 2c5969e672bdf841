//! Wavefront OBJ. Its `vertices` are read first, and then the `faces` that are made of them.

mod faces;
mod maps;
mod mtl;
mod vertices;

use std::collections::BTreeMap;
use std::path::Path;
use std::str::SplitAsciiWhitespace;

use armillary_core::error::{Error, Result, ensure};
use faces::{Faces, Smoothing};
use foldhash::HashMap;
use vertices::Vertices;

use crate::flaws::Flaws;
use crate::surface::{self, Piece};
use crate::{Files, Shape, Source};

/// Takes the place of a backslash at the end of a line: it is blank, and keeps the line numbers true.
const CONTINUED: &str = "\x0c\n";
/// These say nothing of how a polygon looks, or only set up a curve.
const HARMLESS: [&str; 20] = [
    "o",
    "g",
    "mg",
    "vp",
    "lod",
    "bevel",
    "c_interp",
    "d_interp",
    "shadow_obj",
    "trace_obj",
    "cstype",
    "deg",
    "bmat",
    "step",
    "parm",
    "trim",
    "hole",
    "end",
    "ctech",
    "stech",
];
/// These hold shapes that are not drawn.
const SHAPES: [&str; 4] = ["curv", "curv2", "surf", "call"];
const MOST_UNKNOWN_STATEMENTS: usize = 8;

/// One line, with any that it continues into.
struct Statement<'a> {
    keyword: &'a str,
    /// What follows the keyword, with the line's end.
    rest: &'a str,
}

impl<'a> Statement<'a> {
    /// Up to any comment.
    fn words(&self) -> std::iter::TakeWhile<SplitAsciiWhitespace<'a>, fn(&&str) -> bool> {
        self.rest
            .split_ascii_whitespace()
            .take_while(|word| !word.starts_with('#'))
    }
}

fn statements(mut text: &str) -> impl Iterator<Item = Statement<'_>> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let end = text
            .match_indices('\n')
            .map(|(at, _)| at + 1)
            .find(|end| !text[..*end].ends_with(CONTINUED));
        let (line, later) = text.split_at(end.unwrap_or(text.len()));
        text = later;
        let keyword = line.split_ascii_whitespace().next()?;
        let rest = &line[keyword.len()..];
        Some(Statement { keyword, rest })
    })
}

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    read_statements(files, path, &[])
}

/// For MJCF, which has materials of its own and never opens an OBJ's.
pub(crate) fn read_without_materials(files: &Files, path: &Path) -> Result<Shape> {
    read_statements(files, path, &["mtllib", "usemtl"])
}

fn read_statements(files: &Files, path: &Path, skipped: &[&str]) -> Result<Shape> {
    let mut source = files.text(path)?;
    if source.text.contains("\\\n") {
        source.text = source.text.replace("\\\n", CONTINUED);
    }
    let mut flaws = Flaws::default();
    let vertices = Vertices::read(&source, &mut flaws);
    let origin = vertices.origin;
    let mut faces = Faces::new(vertices);
    let mut libraries = mtl::Libraries::default();
    // The first of each kind.
    let mut unread = BTreeMap::new();
    for statement in statements(&source.text) {
        let Statement { keyword, rest } = statement;
        match keyword {
            "v" | "vt" | "vn" => faces.count_vertex(keyword),
            "f" | "fo" | "l" | "p" => faces.add(&source, &statement, &mut flaws)?,
            _ if skipped.contains(&keyword) => {}
            "s" => faces.smoothing = Smoothing::named(statement.words().next().unwrap_or_default()),
            "mtllib" => libraries.read(files, &source, rest.trim(), &mut flaws)?,
            "usemtl" => faces.use_material(rest.trim()),
            _ if keyword.starts_with('#') || HARMLESS.contains(&keyword) => {}
            _ if unread.len() < MOST_UNKNOWN_STATEMENTS || SHAPES.contains(&keyword) => {
                unread.entry(keyword).or_insert(keyword);
            }
            _ => {}
        }
    }
    ensure!(faces.has_vertices(), "it holds no vertices, so it is not an OBJ mesh");
    for keyword in unread.into_values() {
        let problem = source.error_in(
            keyword,
            Error::new(format_args!("`{keyword:.40}` statements are not read")),
        );
        if SHAPES.contains(&keyword) {
            flaws.add(problem);
        } else {
            files.warn(problem);
        }
    }
    let groups = faces.finish(flaws.is_empty());
    flaws.report(files, path, !groups.is_empty())?;
    let pieces = dress(files, &source, groups, &libraries);
    drop(source);
    Ok(Shape::new(surface::parts(files, pieces, origin)?))
}

/// Gives each group the material that it names.
fn dress(files: &Files, source: &Source, groups: Vec<faces::Group>, libraries: &mtl::Libraries) -> Vec<Piece> {
    let materials: &HashMap<_, _> = &libraries.materials;
    // One plain material is what an exporter writes when the author chose none.
    let used: Vec<_> = groups
        .iter()
        .filter_map(|group| materials.get(group.material))
        .collect();
    let is_authored = used
        .iter()
        .any(|material| material.texture.is_some() || material.color != used[0].color);
    let is_unknown = |name: &&str| !name.is_empty() && !materials.contains_key(*name);
    if libraries.are_all_read() {
        let mut known: Vec<&str> = materials.keys().map(String::as_str).collect();
        known.sort_unstable();
        for name in groups
            .iter()
            .map(|group| group.material)
            .filter(is_unknown)
            .take(MOST_UNKNOWN_STATEMENTS)
        {
            files.warn(source.error_in(name, Error::unknown("material", name, known.iter().copied())));
        }
    }
    let piece = |group: faces::Group| Piece {
        data: group.mesh,
        material: materials.get(group.material).cloned(),
        is_authored: is_authored && materials.contains_key(group.material),
    };
    groups.into_iter().map(piece).collect()
}
