//! The primitives of a `<geometry>`.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use foldhash::HashMap;
use glam::{Vec2, Vec3, Vec4};

use super::{Library, Primitive};
use crate::asset::{Color, MeshData};
use crate::error::{Error, Result};
use crate::import::xml::Element;
use crate::import::{Files, polygon, text};

const KINDS: [&str; 7] = [
    "triangles",
    "polylist",
    "polygons",
    "trifans",
    "tristrips",
    "lines",
    "linestrips",
];

/// An attribute's values, and which of a corner's indices picks one.
struct Input {
    values: Rc<[f32]>,
    stride: usize,
    offset: usize,
}

/// The attributes that are read, and the place of each among the [`Inputs`].
const SEMANTICS: [&str; 4] = ["POSITION", "NORMAL", "TEXCOORD", "COLOR"];
const POSITION: usize = 0;
const NORMAL: usize = 1;
const TEXCOORD: usize = 2;

type Inputs = [Option<Input>; SEMANTICS.len()];

pub(super) fn read<'a>(files: &Files, library: &Library<'a>, geometry: Element<'a>) -> Result<Vec<Primitive<'a>>> {
    let mut arrays = HashMap::default();
    let mut primitives = Vec::new();
    let Some(mesh) = geometry.child("mesh") else {
        return Ok(primitives);
    };
    for element in mesh.elements().filter(|element| KINDS.contains(&element.name())) {
        let (inputs, width) = inputs(library, element, &mut arrays)?;
        let data = assemble(element, &inputs, width)?;
        if !data.positions.is_empty() {
            let mesh = files.mesh(data).map_err(|error| element.locate(error))?;
            primitives.push(Primitive {
                mesh,
                symbol: element.attribute("material"),
            });
        }
    }
    Ok(primitives)
}

fn whole_numbers(element: Element, text: &str) -> Result<Vec<u32>> {
    let parse = |word: &str| {
        word.parse()
            .map_err(|_| element.error(format_args!("expected a whole number, found `{word:.40}`")))
    };
    text.split_ascii_whitespace().map(parse).collect()
}

fn whole_attribute(element: Element, name: &str) -> Result<Option<usize>> {
    Ok(whole_numbers(element, element.attribute(name).unwrap_or_default())?
        .first()
        .map(|number| *number as usize))
}

/// The inputs that matter here, and how many indices a corner has.
fn inputs(library: &Library, primitive: Element, arrays: &mut HashMap<usize, Rc<[f32]>>) -> Result<(Inputs, usize)> {
    let mut found = Inputs::default();
    let mut width = 1;
    for shared in primitive.children("input") {
        let offset = whole_attribute(shared, "offset")?.unwrap_or(0);
        width = width.max(offset + 1);
        let is_vertex = shared.attribute("semantic") == Some("VERTEX");
        // VERTEX stands for all the inputs of a <vertices> element, which share its index.
        let inputs = if is_vertex {
            library.follow(shared, "source")?.children("input").collect()
        } else {
            vec![shared]
        };
        for input in inputs {
            let slot = SEMANTICS
                .iter()
                .position(|known| input.attribute("semantic") == Some(known));
            let Some(slot) = slot.filter(|slot| found[*slot].is_none()) else {
                continue;
            };
            let source = library.follow(input, "source")?;
            let array = source.required_child("float_array")?;
            if let Entry::Vacant(unread) = arrays.entry(array.offset()) {
                let number = |word| match text::finite(word) {
                    // A normal that is not a number is computed afresh.
                    Err(_) if slot == NORMAL => Ok(f64::NAN),
                    parsed => parsed.map_err(|error| array.locate(error)),
                };
                let values = array
                    .text()
                    .split_ascii_whitespace()
                    .map(|word| Ok(number(word)? as f32));
                unread.insert(values.collect::<Result<_>>()?);
            }
            let least = if slot == TEXCOORD { 2 } else { 3 };
            let stride = match source.find("accessor") {
                Some(accessor) => whole_attribute(accessor, "stride")?.unwrap_or(least),
                None => least,
            };
            if stride < least {
                return Err(source.error(format_args!(
                    "this source needs {least} numbers for each value, but has {stride}"
                )));
            }
            let values = arrays[&array.offset()].clone();
            if slot == POSITION || !values.is_empty() {
                found[slot] = Some(Input { values, stride, offset });
            }
        }
    }
    Ok((found, width))
}

fn assemble(primitive: Element, inputs: &Inputs, width: usize) -> Result<MeshData> {
    let mut mesh = MeshData::default();
    let mut known = HashMap::default();
    for list in primitive
        .children("p")
        .chain(primitive.children("ph").filter_map(|holed| holed.child("p")))
    {
        let indices = whole_numbers(list, list.text())?;
        if indices.len() % width != 0 || inputs[POSITION].is_none() {
            return Err(list.error(format_args!("expected positions, and {width} indices for each corner")));
        }
        let vertex = |corner: &[u32]| {
            let key = inputs
                .each_ref()
                .map(|input| input.as_ref().map_or(0, |input| corner[input.offset]));
            if let Entry::Vacant(new) = known.entry(key) {
                new.insert(mesh.positions.len() as u32);
                push_vertex(&mut mesh, inputs, key).map_err(|error| list.locate(error))?;
            }
            Ok(known[&key])
        };
        let corners = indices.chunks(width).map(vertex).collect::<Result<Vec<u32>>>()?;
        let ragged =
            || Err(list.error("the indices do not match the count of corners: the list is truncated or too long"));
        match primitive.name() {
            "triangles" if corners.len() % 3 != 0 => return ragged(),
            "triangles" => mesh.triangles.extend(corners.as_chunks::<3>().0),
            "lines" => mesh.lines.extend(corners.as_chunks::<2>().0),
            "linestrips" => mesh.lines.extend(corners.windows(2).map(|pair| [pair[0], pair[1]])),
            "trifans" => mesh.triangles.extend(polygon::fan(&corners)),
            "tristrips" => mesh.triangles.extend(polygon::strip(&corners)),
            "polygons" => polygon::triangulate(&corners, &mesh.positions, &mut mesh.triangles),
            _ => {
                let counts = primitive.required_child("vcount")?;
                let mut rest = &corners[..];
                for count in whole_numbers(counts, counts.text())? {
                    let Some(face) = rest.split_off(..count as usize) else {
                        return ragged();
                    };
                    polygon::triangulate(face, &mesh.positions, &mut mesh.triangles);
                }
            }
        }
    }
    Ok(mesh)
}

fn push_vertex(mesh: &mut MeshData, inputs: &Inputs, indices: [u32; 4]) -> Result<()> {
    for (slot, (input, index)) in inputs.iter().zip(indices).enumerate() {
        let Some(Input { values, stride, .. }) = input else {
            continue;
        };
        let out_of_range = || {
            Error::new(format_args!(
                "index {index} is out of range: there are {} values",
                values.len() / stride
            ))
        };
        let value = values
            .chunks_exact(*stride)
            .nth(index as usize)
            .ok_or_else(out_of_range)?;
        match slot {
            POSITION => mesh.positions.push(Vec3::from_slice(value)),
            NORMAL => mesh.normals.push(Vec3::from_slice(value)),
            TEXCOORD => mesh.uvs.push(Vec2::new(value[0], 1.0 - value[1])),
            _ => mesh
                .colors
                .push(Color::from_display(Vec4::new(value[0], value[1], value[2], 1.0)).0),
        }
    }
    Ok(())
}
