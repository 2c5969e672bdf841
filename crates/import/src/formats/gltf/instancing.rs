//! `EXT_mesh_gpu_instancing`: one node that draws its mesh in many places.

use std::sync::Arc;

use armillary_core::asset::deformable::DeformablePart;
use armillary_core::error::{Result, ensure};
use armillary_core::limits;
use glam::{DAffine3, DQuat, DVec3, DVec4};

use super::attributes::Vertices;
use super::container::Document;
use super::schema::{Attributes, Root};

/// Refuses a scene whose instances are too many, before any is made.
pub(super) fn check_total(root: &Root, scene: &[usize], meshes: &[Arc<[DeformablePart]>]) -> Result<()> {
    // A part that bends is a mesh of its own in each place, so it counts by its vertices.
    let weight = |part: &DeformablePart| {
        let bends = !(part.targets.is_empty() && part.influences.is_empty());
        if bends {
            part.part.mesh.data().positions.len() * (1 + part.targets.len())
        } else {
            1
        }
    };
    let weights: Vec<usize> = meshes.iter().map(|parts| parts.iter().map(weight).sum()).collect();
    let of_node = |node: &usize| {
        let node = &root.nodes[*node];
        let accessors = node.extensions.instancing.as_ref()?.attributes.values();
        let count = accessors
            .filter_map(|accessor| Some(root.accessors.get(*accessor)?.count))
            .max()?;
        Some(count.saturating_mul(*weights.get(node.mesh?)?.max(&1)))
    };
    limits::check_nodes(scene.iter().filter_map(of_node).fold(0, usize::saturating_add))
}

/// Each part, at the place of each instance.
pub(super) fn copies(
    document: &Document,
    parts: &[DeformablePart],
    attributes: &Attributes,
) -> Result<Vec<DeformablePart>> {
    let mut copies = Vec::new();
    for placement in placements(document, attributes)? {
        copies.extend(parts.iter().map(|original| DeformablePart {
            part: original.part.clone().moved(placement),
            ..original.clone()
        }));
    }
    Ok(copies)
}

/// Each instance's matrix in its node's frame.
fn placements(document: &Document, attributes: &Attributes) -> Result<Vec<DAffine3>> {
    for name in attributes.keys().filter(|name| name.contains("COLOR")) {
        document.warn(format_args!("the `{name:.40}` of instances is not read"));
    }
    let instances = Vertices::plain(document, attributes);
    let (translations, _) = instances.numbers("TRANSLATION", &[3])?;
    let (rotations, _) = instances.numbers("ROTATION", &[4])?;
    let (scales, _) = instances.numbers("SCALE", &[3])?;
    let translations: &[[f64; 3]] = translations.as_chunks().0;
    let rotations: &[[f64; 4]] = rotations.as_chunks().0;
    let scales: &[[f64; 3]] = scales.as_chunks().0;
    let lengths = [translations.len(), rotations.len(), scales.len()];
    let count = lengths.into_iter().max().unwrap_or(0);
    ensure!(
        lengths.iter().all(|length| [0, count].contains(length)),
        "the attributes of its instances differ in their counts"
    );
    let placement = |number: usize| {
        let translation = translations.get(number).map_or(DVec3::ZERO, |xyz| DVec3::from(*xyz));
        let rotation = rotations
            .get(number)
            .map_or(DQuat::IDENTITY, |xyzw| DQuat::from_vec4(DVec4::from(*xyzw).normalize()));
        let scale = scales.get(number).map_or(DVec3::ONE, |xyz| DVec3::from(*xyz));
        let matrix = DAffine3::from_scale_rotation_translation(scale, rotation, translation);
        ensure!(
            matrix.is_finite(),
            "instance {number} is not finite, or its rotation is zero"
        );
        Ok(matrix)
    };
    // With none of the three, the mesh is drawn once, where its node is.
    (0..count.max(1)).map(placement).collect()
}
