//! The primitives of a `<geometry>`.

use std::rc::Rc;

use armillary_core::asset::lookup::IndexedMap;
use armillary_core::asset::{Color, MeshData};
use armillary_core::error::{Error, Result};
use glam::{DVec3, Vec2, Vec4};

use super::sources::{Sources, Values, whole_attribute, whole_numbers};
use crate::flaws::Flaws;
use crate::xml::Element;
use crate::{Files, polygon};

const KINDS: [&str; 7] = [
    "triangles",
    "polylist",
    "polygons",
    "trifans",
    "tristrips",
    "lines",
    "linestrips",
];
const UNREAD_KINDS: [&str; 3] = ["spline", "convex_mesh", "brep"];

/// The attributes that are read, and the place of each among a primitive's inputs.
const SEMANTICS: [&str; 4] = ["POSITION", "NORMAL", "TEXCOORD", "COLOR"];
const POSITION: usize = 0;
const NORMAL: usize = 1;
const TEXCOORD: usize = 2;
const COLOR: usize = 3;

/// An attribute's values, and which of a corner's indices picks one.
struct Input {
    values: Rc<Values>,
    offset: usize,
}

pub(super) fn primitives<'a>(geometry: Element<'a>, flaws: &mut Flaws) -> Vec<Element<'a>> {
    if let Some(unread) = geometry
        .elements()
        .find(|element| UNREAD_KINDS.contains(&element.name()))
    {
        flaws.add(unread.error(format_args!("a <{}> is not read", unread.name())));
    }
    let all = geometry.children("mesh").flat_map(Element::elements);
    all.filter(|element| KINDS.contains(&element.name())).collect()
}

/// A primitive's mesh, and the origin that its positions are measured from.
pub(super) fn read(
    files: &Files,
    sources: &mut Sources,
    primitive: Element,
    uv_set: Option<&str>,
    flaws: &mut Flaws,
) -> Result<(MeshData, DVec3)> {
    let mut builder = Builder::default();
    builder.find_inputs(sources, primitive, uv_set, flaws)?;
    let mut count = 0;
    for list in primitive
        .elements()
        .filter(|element| ["p", "ph"].contains(&element.name()))
    {
        let added = builder.add(primitive, list, flaws);
        count += flaws.spare(added)?.unwrap_or(0);
    }
    let is_counted = ["triangles", "lines"].contains(&primitive.name()) && flaws.is_empty();
    if let Some(claimed) = whole_attribute(primitive, "count")
        .ok()
        .flatten()
        .filter(|claimed| is_counted && *claimed > count)
    {
        files.warn(primitive.error(format_args!(
            "it claims {claimed} {}, but holds {count}",
            primitive.name()
        )));
    }
    let origin = builder.inputs[POSITION]
        .as_ref()
        .map_or(DVec3::ZERO, |input| input.values.origin);
    Ok((builder.mesh, origin))
}

#[derive(Default)]
struct Builder {
    inputs: [Option<Input>; SEMANTICS.len()],
    /// How many indices a corner has.
    width: usize,
    mesh: MeshData,
    /// The vertex that some indices have made, unless they are flawed.
    vertices: IndexedMap<[u32; 3], Option<u32>>,
}

impl Builder {
    fn find_inputs(
        &mut self,
        sources: &mut Sources,
        primitive: Element,
        uv_set: Option<&str>,
        flaws: &mut Flaws,
    ) -> Result<()> {
        let mut all = Vec::new();
        self.width = 1;
        for shared in primitive.children("input") {
            let offset = whole_attribute(shared, "offset")?.unwrap_or(0);
            self.width = self.width.max(offset + 1);
            if shared.attribute("semantic") == Some("VERTEX") {
                // It stands for all the inputs of a <vertices> element, which share its index.
                let vertices = sources.library.follow(shared, "source", &["vertices"])?;
                all.extend(vertices.children("input").map(|input| (input, offset)));
            } else {
                all.push((shared, offset));
            }
        }
        for (slot, semantic) in SEMANTICS.into_iter().enumerate() {
            let mut candidates = all
                .iter()
                .filter(|(input, _)| input.attribute("semantic") == Some(semantic));
            let is_bound = |(input, _): &&(Element, usize)| {
                slot == TEXCOORD && uv_set.is_some() && input.attribute("set") == uv_set
            };
            let Some(&(input, offset)) = candidates.clone().find(is_bound).or(candidates.next()) else {
                continue;
            };
            let values = match sources.values(input, semantic) {
                Err(flaw) if slot == POSITION => return Err(flaw),
                values => flaws.spare(values)?,
            };
            let values = values.filter(|values| slot == POSITION || !values.list.is_empty());
            self.inputs[slot] = values.map(|values| Input { values, offset });
        }
        Ok(())
    }

    /// Adds a `<p>`, or a `<ph>`, which has a `<p>` and its holes. Returns how many triangles or lines it has listed.
    fn add(&mut self, primitive: Element, list: Element, flaws: &mut Flaws) -> Result<usize> {
        let mut corners = self.corners(list.child("p").unwrap_or(list), flaws)?;
        let mut holes = Vec::new();
        for hole in list.children("h") {
            let own = self.corners(hole, flaws)?;
            if own.len() >= 3 {
                holes.push(corners.len());
                corners.extend(own);
            }
        }
        let ragged = || list.error("the indices do not match the count of corners: the list is truncated or too long");
        // A face with a flawed corner is left out.
        let sound = |face: &[Option<u32>]| face.iter().copied().collect::<Option<Vec<u32>>>().unwrap_or_default();
        let MeshData {
            positions,
            triangles,
            lines,
            ..
        } = &mut self.mesh;
        match primitive.name() {
            "triangles" => {
                let (whole, rest) = corners.as_chunks();
                triangles.extend(whole.iter().filter_map(|&[a, b, c]| Some([a?, b?, c?])));
                return if rest.is_empty() {
                    Ok(whole.len())
                } else {
                    Err(ragged())
                };
            }
            "lines" => {
                lines.extend(corners.as_chunks().0.iter().filter_map(|&[a, b]| Some([a?, b?])));
                return Ok(corners.len() / 2);
            }
            "linestrips" => lines.extend(corners.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?]))),
            "trifans" => triangles.extend(polygon::fan(&sound(&corners))),
            "tristrips" => triangles.extend(polygon::strip(&sound(&corners))),
            "polygons" if holes.is_empty() || corners.contains(&None) => {
                polygon::triangulate(&sound(&corners), positions, triangles)
            }
            "polygons" => polygon::triangulate_with_holes(&sound(&corners), &holes, positions, triangles),
            _ => {
                let counts = primitive.required_child("vcount")?;
                let mut rest = &corners[..];
                for count in whole_numbers(counts, counts.text())? {
                    let face = rest.split_off(..count as usize).ok_or_else(ragged)?;
                    polygon::triangulate(&sound(face), positions, triangles);
                }
                if !rest.is_empty() {
                    return Err(ragged());
                }
            }
        }
        Ok(0)
    }

    fn corners(&mut self, list: Element, flaws: &mut Flaws) -> Result<Vec<Option<u32>>> {
        let indices = whole_numbers(list, list.text())?;
        let width = self.width;
        if indices.len() % width != 0 || (self.inputs[POSITION].is_none() && !indices.is_empty()) {
            return Err(list.error(format_args!("expected positions, and {width} indices for each corner")));
        }
        let vertex = |corner: &[u32]| {
            let key = self
                .inputs
                .each_ref()
                .map(|input| input.as_ref().map_or(0, |input| corner[input.offset]));
            let [position, others @ ..] = key;
            self.vertices.get_or_insert_with(position, others, || {
                let added = push_vertex(&mut self.mesh, &self.inputs, key);
                added.map_err(|flaw| flaws.add_with(|| list.locate(flaw))).ok()
            })
        };
        Ok(indices.chunks(width).map(vertex).collect())
    }
}

/// Returns its number.
fn push_vertex(mesh: &mut MeshData, inputs: &[Option<Input>; 4], indices: [u32; 4]) -> Result<u32> {
    let mut values = [None; SEMANTICS.len()];
    for (slot, input) in inputs.iter().enumerate() {
        let Some(Input { values: all, .. }) = input else {
            continue;
        };
        let index = indices[slot];
        values[slot] = match all.list.get(index as usize) {
            Some(value) if value.is_finite() => Some(*value),
            Some(_) if slot == POSITION => {
                return Err(Error::new(format_args!("position {index} is not a finite number")));
            }
            None if slot == POSITION || index != u32::MAX => {
                return Err(Error::new(format_args!(
                    "index {index} is out of range: there are {} values",
                    all.list.len()
                )));
            }
            // A zero normal is computed afresh.
            _ => Some(if slot == COLOR { Vec4::ONE } else { Vec4::ZERO }),
        };
    }
    mesh.positions.extend(values[POSITION].map(Vec4::truncate));
    mesh.normals.extend(values[NORMAL].map(Vec4::truncate));
    mesh.uvs.extend(values[TEXCOORD].map(|uv| Vec2::new(uv.x, 1.0 - uv.y)));
    mesh.colors
        .extend(values[COLOR].map(|color| Color::from_display(color.with_w(1.0)).0));
    Ok(mesh.positions.len() as u32 - 1)
}
