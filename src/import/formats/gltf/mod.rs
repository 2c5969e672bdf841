//! glTF 2.0, as `.gltf` or `.glb`.

mod animation;
mod container;
mod materials;
mod meshes;
mod schema;

use std::f64::consts::{FRAC_PI_4, PI};
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DMat4, Vec3};
use rayon::prelude::*;

use crate::asset::Color;
use crate::camera::{Camera, Projection};
use crate::error::{Error, Result, bail, ensure};
use crate::import::model::find_cycle;
use crate::import::{Files, Model, Node, Step};
use crate::motion::{Keyframes, Track};
use crate::render::{DeformablePart, Light, LightKind};
use animation::Tracks;
use container::Document;
use schema::item;

/// Shadow maps are dear, so only the first lights cast. A point light never does: it is often inside its own lamp.
const SHADOW_CASTERS: usize = 2;

/// Returns the names of its clips too.
pub(crate) fn read(files: &Files, path: &Path, clip: Option<&str>) -> Result<(Model, Vec<String>)> {
    let document = Document::open(files, path)?;
    let (parents, order) = tree(&document.root)?;
    let materials = materials::read(&document)?;
    let mesh = |(number, mesh): (usize, &schema::Mesh)| {
        let part = |(index, primitive)| {
            let place = |error: Error| error.within(format_args!("meshes[{number}].primitives[{index}]"));
            meshes::read(&document, primitive, &materials)
                .map_err(place)
                .transpose()
        };
        mesh.primitives.iter().enumerate().filter_map(part).collect()
    };
    let meshes: Vec<Result<Arc<[DeformablePart]>>> = document.root.meshes.par_iter().enumerate().map(mesh).collect();
    let meshes = meshes.into_iter().collect::<Result<Vec<_>>>()?;
    let tracks = animation::read(&document, clip)?;

    let mut places = vec![None; parents.len()];
    for (place, number) in order.iter().enumerate() {
        places[*number] = Some(place);
    }
    let builder = Builder {
        document: &document,
        meshes,
        tracks,
        places,
    };
    let node = |&number: &usize| {
        let node = builder
            .node(number)
            .map_err(|error| error.within(format_args!("nodes[{number}]")))?;
        Ok(Node {
            parent: parents[number].and_then(|parent| builder.places[parent]),
            ..node
        })
    };
    let mut nodes = order.iter().map(node).collect::<Result<Vec<_>>>()?;
    let lights = nodes.iter_mut().filter_map(|node| node.extras.as_mut()?.light.as_mut());
    for light in lights
        .filter(|light| light.kind != LightKind::Point)
        .take(SHADOW_CASTERS)
    {
        light.shadows = true;
    }
    Ok((Model { nodes }, animation::names(&document)))
}

/// Each node's parent, and the nodes of the scene with parents first.
fn tree(root: &schema::Root) -> Result<(Vec<Option<usize>>, Vec<usize>)> {
    let mut parents = vec![None; root.nodes.len()];
    for (number, node) in root.nodes.iter().enumerate() {
        for &child in &node.children {
            item(&root.nodes, "child", child).map_err(|error| error.within(format_args!("nodes[{number}]")))?;
            ensure!(
                parents[child].is_none(),
                "nodes[{child}] has two parents, or is in a cycle"
            );
            parents[child] = Some(number);
        }
    }
    if let Some(number) = find_cycle(parents.len(), |number| parents[number]) {
        bail!("nodes[{number}] is its own ancestor: it is in a cycle");
    }
    let mut pending = if root.scenes.is_empty() {
        (0..parents.len()).filter(|number| parents[*number].is_none()).collect()
    } else {
        item(&root.scenes, "scene", root.scene)?.nodes.clone()
    };
    pending.reverse();
    let mut order = Vec::new();
    let mut seen = vec![false; parents.len()];
    while let Some(number) = pending.pop() {
        let node = item(&root.nodes, "the scene's node", number)?;
        ensure!(
            !seen[number] && parents[number].is_none_or(|parent| seen[parent]),
            "the scene lists nodes[{number}] twice, or it is not a root"
        );
        seen[number] = true;
        order.push(number);
        pending.extend(node.children.iter().rev());
    }
    Ok((parents, order))
}

fn target_count(document: &Document, node: &schema::Node) -> usize {
    let mesh = node.mesh.and_then(|mesh| document.root.meshes.get(mesh));
    mesh.into_iter()
        .flat_map(|mesh| &mesh.primitives)
        .map(|primitive| primitive.targets.len())
        .max()
        .unwrap_or(0)
}

struct Builder<'a> {
    document: &'a Document<'a>,
    meshes: Vec<Arc<[DeformablePart]>>,
    tracks: Tracks<'a>,
    /// Where each of the file's nodes is in the model.
    places: Vec<Option<usize>>,
}

impl Builder<'_> {
    fn node(&self, number: usize) -> Result<Node> {
        let root = &self.document.root;
        let source = &self.document.root.nodes[number];
        let mut node = self.placed(number, source)?;
        node.name = source.name.clone().filter(|name| !name.is_empty());
        if let Some(index) = source.camera {
            node.extras().camera = Some(camera(item(&root.cameras, "camera", index)?)?);
        }
        if let Some(used) = &source.extensions.light {
            node.extras().light = Some(light(item(&root.extensions.lights.lights, "light", used.light)?)?);
        }
        if let Some(index) = source.mesh {
            let parts = item(&self.meshes, "mesh", index)?;
            let targets = target_count(self.document, source);
            let mesh_name = root.meshes[index].name.as_deref();
            node.title = mesh_name.filter(|name| !name.is_empty()).map(Arc::from);
            node.visual = Some(parts.iter().map(|deformable| deformable.part.clone()).collect());
            if let Some(skin) = source.skin {
                node.extras().bones = self.bones(item(&root.skins, "skin", skin)?, parts)?;
            }
            if source.skin.is_some() || targets > 0 {
                let mut still = source
                    .weights
                    .clone()
                    .unwrap_or_else(|| root.meshes[index].weights.clone());
                still.resize(targets, 0.0);
                node.extras().deformable = Some((parts.clone(), self.track(number, "weights", &still)));
            }
        }
        Ok(node)
    }

    fn track(&self, number: usize, path: &'static str, still: &[f64]) -> Arc<Track> {
        self.tracks
            .get(&(number, path))
            .cloned()
            .unwrap_or_else(|| Arc::new(Track::constant(still)))
    }

    fn placed(&self, number: usize, source: &schema::Node) -> Result<Node> {
        if ["translation", "rotation", "scale"]
            .iter()
            .any(|path| self.tracks.contains_key(&(number, path)))
        {
            let mut node = Node::default();
            node.extras().keyframes = Some(Keyframes {
                translation: self.track(number, "translation", &source.translation.unwrap_or_default()),
                rotation: self.track(number, "rotation", &source.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0])),
                scale: self.track(number, "scale", &source.scale.unwrap_or([1.0; 3])),
            });
            return Ok(node);
        }
        let steps = [
            source
                .matrix
                .map(|columns| Step::from_matrix(DAffine3::from_mat4(DMat4::from_cols_array(&columns)).into())),
            source.translation.map(|[x, y, z]| Step::Translate(x, y, z)),
            source.rotation.map(|[x, y, z, w]| Step::Quaternion(x, y, z, w)),
            source.scale.map(|[x, y, z]| Step::Scale(x, y, z)),
        ];
        Node::new(steps.into_iter().flatten().collect())
    }

    fn bones(&self, skin: &schema::Skin, parts: &[DeformablePart]) -> Result<Vec<(usize, DAffine3)>> {
        let used = parts
            .iter()
            .flat_map(|part| &part.influences)
            .flatten()
            .map(|(bone, _)| usize::from(*bone))
            .max();
        if let Some(last_bone) = used {
            item(&skin.joints, "skin joint", last_bone)?;
        }
        let matrices = skin
            .inverse_bind_matrices
            .map(|accessor| self.document.numbers(accessor, &[16]))
            .transpose()?;
        let bone = |(index, &joint): (usize, &usize)| {
            let place = item(&self.places, "node", joint)?
                .ok_or_else(|| Error::new(format_args!("its joint nodes[{joint}] is not in the scene")))?;
            let columns = matrices
                .as_ref()
                .map(|(numbers, _)| item(numbers.as_chunks().0, "inverse bind matrix", index))
                .transpose()?;
            let matrix = columns.map_or(DAffine3::IDENTITY, |columns| {
                DAffine3::from_mat4(DMat4::from_cols_array(columns))
            });
            ensure!(matrix.is_finite(), "inverse bind matrix {index} is not finite");
            Ok((place, matrix))
        };
        skin.joints.iter().enumerate().map(bone).collect()
    }
}

fn camera(source: &schema::Camera) -> Result<Camera> {
    let (lens, projection) = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < PI && lens.znear > 0.0 => (lens, Projection::FovY(lens.yfov)),
        (_, Some(lens)) if lens.ymag != 0.0 && lens.zfar.is_some() => {
            (lens, Projection::Orthographic(2.0 * lens.ymag.abs()))
        }
        _ => bail!("its camera needs a yfov below π and a znear above 0, or a ymag and a zfar"),
    };
    let far = lens.zfar.unwrap_or(f64::INFINITY);
    ensure!(
        lens.znear < far,
        "its camera's znear, {}, is not below its zfar, {far}",
        lens.znear
    );
    Ok(Camera::new(projection, lens.znear, far))
}

fn light(source: &schema::Light) -> Result<Light> {
    let kind = match source.kind.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot {
            inner: source.spot.inner_cone_angle,
            outer: source.spot.outer_cone_angle.unwrap_or(FRAC_PI_4),
        },
        other => {
            return Err(Error::unknown_word(
                "light type",
                other,
                ["directional", "point", "spot"],
            ));
        }
    };
    // glTF gives the light that arrives, of which a white matt surface sends 1/π back.
    let color = source.color.map_or(Vec3::ONE, Vec3::from);
    let intensity = source.intensity.unwrap_or(1.0) / PI as f32;
    let mut light = Light::new(kind, Color(color.extend(1.0)), intensity);
    light.range = source.range.filter(|range| *range > 0.0);
    Ok(light)
}
