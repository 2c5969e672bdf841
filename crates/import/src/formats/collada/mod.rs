//! COLLADA: the meshes of its visual scene, placed and coloured. Animation and skinning are left at rest.

mod effects;
mod geometry;
mod library;
mod scene;
mod sources;

use std::path::Path;
use std::sync::Arc;

use armillary_core::asset::{Color, Material, Mesh, MeshData, Part, Shading};
use armillary_core::error::Result;
use effects::Effects;
use foldhash::HashMap;
use glam::{DAffine3, DVec3};
use library::Library;
use scene::Instance;

use crate::flaws::Flaws;
use crate::xml::{self, Element};
use crate::{Files, Shape, ShapePart, Step, surface};

/// One mesh of a geometry, with one set of its texture coordinates, and every place at which it is drawn.
struct Primitive<'a> {
    element: Element<'a>,
    uv_set: Option<&'a str>,
    poses: Vec<DAffine3>,
}

/// One drawing of a primitive.
struct Use {
    primitive: usize,
    pose: DAffine3,
    material: Option<Arc<Material>>,
}

/// The meshes that a primitive has become, and where their origin is in its own frame.
#[derive(Clone, Default)]
struct Built {
    meshes: Vec<Arc<Mesh>>,
    origin: DVec3,
}

pub(crate) fn read(files: &Files, path: &Path) -> Result<Shape> {
    let source = files.text(path)?;
    let tidy = xml::tidied(&source)?;
    let document = xml::parse(&source, &tidy)?;
    let root = Element::root(&document, &source, "COLLADA")?;
    let library = Library::new(root);
    let mut flaws = Flaws::default();
    let instances = scene::instances(files, root, &library, &mut flaws)?;
    let (primitives, uses) = dress(&instances, &mut Effects::new(files, path, &library), &mut flaws)?;
    let built = build(files, &library, &primitives, &mut flaws)?;

    let mut parts = Vec::new();
    let for_vertex_colors = Arc::new(Material::new(Shading::Pbr, Color::WHITE));
    for Use {
        primitive,
        pose,
        material,
    } in uses
    {
        let Built { meshes, origin } = &built[primitive];
        for mesh in meshes {
            let has_colors = !mesh.data().colors.is_empty();
            let own = material
                .clone()
                .or_else(|| has_colors.then(|| for_vertex_colors.clone()));
            parts.push(ShapePart {
                is_authored: own.is_some(),
                part: Part::new(mesh.clone(), own.unwrap_or_default())
                    .moved(pose * DAffine3::from_translation(*origin)),
            });
        }
    }
    flaws.report(files, path, !parts.is_empty())?;
    let upright = match scene::up_axis(root) {
        Some("Z_UP") => Some(Step::Z_UP),
        Some("X_UP") => Some(Step::RotateZ(90.0)),
        _ => None,
    };
    Ok(Shape { parts, upright })
}

/// Finds the material of each primitive of each instance.
fn dress<'a>(
    instances: &[Instance<'a>],
    effects: &mut Effects<'a>,
    flaws: &mut Flaws,
) -> Result<(Vec<Primitive<'a>>, Vec<Use>)> {
    let mut primitives = Vec::new();
    let mut numbers = HashMap::default();
    let mut uses = Vec::new();
    for instance in instances {
        let bindings = effects::bindings(instance.element);
        for &element in instance.primitives.iter() {
            let paint = flaws.spare(effects.paint(element, &bindings))?.unwrap_or_default();
            let primitive = *numbers.entry((element.offset(), paint.uv_set)).or_insert_with(|| {
                primitives.push(Primitive {
                    element,
                    uv_set: paint.uv_set,
                    poses: Vec::new(),
                });
                primitives.len() - 1
            });
            primitives[primitive].poses.push(instance.pose);
            uses.push(Use {
                primitive,
                pose: instance.pose,
                material: paint.material,
            });
        }
    }
    Ok((primitives, uses))
}

/// Primitives that are always drawn in the same places are built together, since between them they may close a solid,
/// or be the two sides of one sheet.
fn build<'a>(
    files: &Files,
    library: &Library<'a>,
    primitives: &[Primitive<'a>],
    flaws: &mut Flaws,
) -> Result<Vec<Built>> {
    let mut built = vec![Built::default(); primitives.len()];
    let mut groups: Vec<(Vec<usize>, Vec<MeshData>)> = Vec::new();
    let mut group_numbers = HashMap::default();
    let mut sources = sources::Sources::new(library);
    for (number, primitive) in primitives.iter().enumerate() {
        let read = geometry::read(files, &mut sources, primitive.element, primitive.uv_set, flaws);
        let Some((data, origin)) = flaws.spare(read)? else {
            continue;
        };
        built[number].origin = origin;
        let numbers = primitive
            .poses
            .iter()
            .flat_map(DAffine3::to_cols_array)
            .chain(origin.to_array());
        let places: Vec<u64> = numbers.map(f64::to_bits).collect();
        let group = *group_numbers.entry(places).or_insert_with(|| {
            groups.push(Default::default());
            groups.len() - 1
        });
        groups[group].0.push(number);
        groups[group].1.push(data);
    }
    drop(sources);
    for (members, surfaces) in groups {
        for (number, meshes) in members.into_iter().zip(surface::meshes(files, surfaces)?) {
            built[number].meshes = meshes;
        }
    }
    Ok(built)
}
