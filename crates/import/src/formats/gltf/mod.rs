//! glTF 2.0, as `.gltf` or `.glb`.

mod animation;
mod attributes;
mod container;
#[cfg(feature = "draco")]
mod draco;
mod extensions;
mod glossiness;
mod instancing;
mod json;
mod left_out;
mod maps;
mod materials;
mod meshes;
#[cfg(feature = "meshopt")]
mod meshopt;
mod optics;
mod schema;

use std::path::Path;
use std::sync::Arc;

use animation::Tracks;
use armillary_core::asset::deformable::DeformablePart;
use armillary_core::asset::{Material, Part};
use armillary_core::error::{Error, Result, bail, ensure};
use armillary_core::light::LightKind;
use armillary_core::track::Track;
use container::Document;
use glam::{DAffine3, DMat4};
#[cfg(not(feature = "draco"))]
use left_out::draco;
#[cfg(not(feature = "meshopt"))]
use left_out::meshopt;
use rayon::prelude::*;
use schema::item;

use crate::clips::{NodeClips, PROPERTIES};
use crate::flaws::Flaws;
use crate::model::find_cycle;
use crate::{Files, Model, Node, Shape, ShapePart, Step};

/// Shadow maps are dear, so only the first lights cast. A point light never does: it is often inside its own lamp.
const SHADOW_CASTERS: usize = 2;

/// What a file holds.
pub(crate) struct Contents {
    pub model: Model,
    /// The names of its animations.
    pub clips: Vec<String>,
    /// The names of its sets of materials.
    pub variants: Vec<String>,
    /// The material of the primitives that name none.
    default_material: Arc<Material>,
}

impl Contents {
    pub fn into_shape(self) -> Shape {
        let with_author = |part: Part| ShapePart {
            is_authored: !Arc::ptr_eq(&part.material, &self.default_material) || !part.mesh.data().colors.is_empty(),
            part,
        };
        Shape::new(self.model.parts_at_rest().into_iter().map(with_author).collect())
    }
}

/// What becomes of a file's animations.
#[derive(Clone, Copy)]
pub(crate) enum Playing<'a> {
    /// Only its shape is wanted.
    Never,
    /// This clip plays, or else all that do not clash. The others are kept.
    AtFirst(Option<&'a str>),
}

pub(crate) fn read(files: &Files, path: &Path, playing: Playing, variant: Option<&str>) -> Result<Contents> {
    let document = Document::open(files, path)?;
    let mut flaws = Flaws::default();
    let (parents, order) = tree(&document.root)?;
    let materials = materials::read(&document, variant, &mut flaws)?;
    let meshes = read_meshes(&document, &order, &materials, &mut flaws)?;
    let tracks = match playing {
        Playing::Never => Tracks::default(),
        Playing::AtFirst(clip) => animation::read(&document, clip, &mut flaws)?,
    };

    let mut places = vec![None; parents.len()];
    for (place, number) in order.iter().enumerate() {
        places[*number] = Some(place);
    }
    instancing::check_total(&document.root, &order, &meshes)?;
    let builder = Builder {
        document: &document,
        meshes,
        tracks,
        places,
    };
    let mut nodes = Vec::new();
    for &number in &order {
        let mut node = builder.node(number, &mut flaws)?;
        node.parent = parents[number].and_then(|parent| builder.places[parent]);
        nodes.push(node);
    }
    if let Playing::AtFirst(_) = playing {
        builder.keep_clips(path, &mut nodes);
    }
    let lights = nodes.iter_mut().filter_map(|node| node.extras.as_mut()?.light.as_mut());
    for light in lights
        .filter(|light| light.kind != LightKind::Point)
        .take(SHADOW_CASTERS)
    {
        light.shadows = true;
    }
    let mut model = Model::new(nodes);
    free_flattened_skins(&mut model);
    flaws.report(files, path, model.has_anything_to_draw())?;
    Ok(Contents {
        model,
        clips: animation::names(&document),
        variants: materials::variant_names(&document).map(str::to_owned).collect(),
        default_material: materials.default,
    })
}

/// Only its bones place a skinned mesh, but it is drawn in its node's frame. So one whose node is scaled to nothing
/// moves to a root of its own.
fn free_flattened_skins(model: &mut Model) {
    for (number, pose) in model.rest_poses().into_iter().enumerate() {
        let node = &mut model.nodes[number];
        let is_skinned = node.extras.as_ref().is_some_and(|extras| !extras.bones.is_empty());
        if is_skinned && pose.matrix3.determinant() == 0.0 {
            let mut root = Node {
                title: node.name.as_deref().map(Arc::from),
                visual: node.visual.take(),
                ..Node::default()
            };
            root.extras().bones = std::mem::take(&mut node.extras().bones);
            root.extras().deformable = node.extras().deformable.take();
            model.nodes.push(root);
        }
    }
}

/// The sound primitives of each mesh. One that none of the scene's nodes uses is left empty.
fn read_meshes(
    document: &Document,
    scene: &[usize],
    materials: &materials::Materials,
    flaws: &mut Flaws,
) -> Result<Vec<Arc<[DeformablePart]>>> {
    let root = &document.root;
    let used: foldhash::HashSet<usize> = scene.iter().filter_map(|node| root.nodes[*node].mesh).collect();
    let primitives = used
        .iter()
        .filter_map(|mesh| root.meshes.get(*mesh))
        .flat_map(|mesh| &mesh.primitives);
    let planned = primitives.map(|primitive| meshes::triangles_in(document, primitive));
    drop(
        document
            .files
            .room_for_triangles(planned.fold(0, usize::saturating_add))?,
    );
    let read = |(number, mesh): (usize, &schema::Mesh)| {
        let primitives = mesh.primitives.par_iter().filter(|_| used.contains(&number));
        primitives
            .map(|primitive| meshes::read(document, primitive, materials))
            .collect()
    };
    let outcomes: Vec<Vec<Result<Option<DeformablePart>>>> = root.meshes.par_iter().enumerate().map(read).collect();
    let mut meshes = Vec::new();
    for (number, primitives) in outcomes.into_iter().enumerate() {
        let mut parts = Vec::new();
        for (index, primitive) in primitives.into_iter().enumerate() {
            let place = |error: Error| error.within(format_args!("meshes[{number}].primitives[{index}]"));
            parts.extend(flaws.spare(primitive.map_err(place))?.flatten());
        }
        meshes.push(parts.into());
    }
    Ok(meshes)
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
    tracks: Tracks,
    /// Where each of the file's nodes is in the model.
    places: Vec<Option<usize>>,
}

impl Builder<'_> {
    fn node(&self, number: usize, flaws: &mut Flaws) -> Result<Node> {
        let root = &self.document.root;
        let source = &root.nodes[number];
        let place = |error: Error| error.within(format_args!("nodes[{number}]"));
        let mut node = flaws
            .spare(self.placed(number, source).map_err(place))?
            .unwrap_or_default();
        node.name = source.name.clone().filter(|name| !name.is_empty());
        if let Some(index) = source.camera {
            let camera = item(&root.cameras, "camera", index).and_then(optics::camera);
            node.extras().camera = flaws.spare(camera.map_err(place))?;
        }
        if let Some(used) = &source.extensions.light {
            let light = item(&root.extensions.lights.lights, "light", used.light).and_then(optics::light);
            node.extras().light = flaws.spare(light.map_err(place))?;
        }
        if let Some(mesh) = source.mesh {
            flaws.spare(self.add_mesh(number, mesh, &mut node).map_err(place))?;
        }
        Ok(node)
    }

    fn add_mesh(&self, number: usize, mesh: usize, node: &mut Node) -> Result<()> {
        let root = &self.document.root;
        let source = &root.nodes[number];
        let mut parts = item(&self.meshes, "mesh", mesh)?.clone();
        if let Some(instancing) = &source.extensions.instancing {
            parts = instancing::copies(self.document, &parts, &instancing.attributes)?.into();
        }
        if let Some(skin) = source.skin {
            node.extras().bones = self.bones(item(&root.skins, "skin", skin)?, &parts)?;
        }
        node.title = root.meshes[mesh]
            .name
            .as_deref()
            .filter(|name| !name.is_empty())
            .map(Arc::from);
        node.visual = Some(parts.iter().map(|deformable| deformable.part.clone()).collect());
        let targets = target_count(self.document, source);
        if source.skin.is_some() || targets > 0 {
            let [.., weights] = self.playing(number);
            node.extras().deformable = Some((parts, weights));
        }
        Ok(())
    }

    /// A node's translation, rotation, scale and morph weights where no clip changes them.
    fn still(&self, number: usize) -> [Arc<Track>; 4] {
        let root = &self.document.root;
        let source = &root.nodes[number];
        let of_mesh = || Some(root.meshes.get(source.mesh?)?.weights.clone());
        let mut weights = source.weights.clone().or_else(of_mesh).unwrap_or_default();
        weights.resize(target_count(self.document, source), 0.0);
        let values: [&[f64]; 4] = [
            &source.translation.unwrap_or_default(),
            &source.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]),
            &source.scale.unwrap_or([1.0; 3]),
            &weights,
        ];
        values.map(|values| Arc::new(Track::constant(values)))
    }

    /// The same in the clips that play.
    fn playing(&self, number: usize) -> [Arc<Track>; 4] {
        let mut tracks = self.still(number);
        for (track, property) in tracks.iter_mut().zip(PROPERTIES) {
            if let Some(playing) = self.tracks.get(&(number, property)) {
                *track = playing.clone();
            }
        }
        tracks
    }

    /// Gives each node that any clip animates the means to play that clip later.
    fn keep_clips(&self, file: &Path, nodes: &mut [Node]) {
        let clips = animation::all(self.document, file);
        let mut moved: foldhash::HashMap<usize, bool> = Default::default();
        for (number, property) in self.document.root.animations.iter().flat_map(animation::targets) {
            *moved.entry(number).or_default() |= property != "weights";
        }
        for (number, is_moved) in moved {
            if let Some(&Some(place)) = self.places.get(number) {
                let still = self.still(number);
                nodes[place].extras().clips = Some(Arc::new(NodeClips {
                    clips: clips.clone(),
                    is_moved,
                    node: number,
                    still,
                }));
            }
        }
    }

    fn placed(&self, number: usize, source: &schema::Node) -> Result<Node> {
        if ["translation", "rotation", "scale"]
            .iter()
            .any(|path| self.tracks.contains_key(&(number, path)))
        {
            let mut node = Node::default();
            let [translation, rotation, scale, _] = self.playing(number);
            node.extras().keyframes = Some([translation, rotation, scale]);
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
