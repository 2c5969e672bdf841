//! `EXT_mesh_gpu_instancing`: one node that draws its mesh in many places.

use glam::{DAffine3, DQuat, DVec3, DVec4};

use super::attributes::Vertices;
use super::container::Document;
use super::schema::Attributes;
use crate::error::{Result, ensure};

const READ: [&str; 3] = ["TRANSLATION", "ROTATION", "SCALE"];

/// Each instance's matrix in its node's frame.
pub(super) fn placements(document: &Document, attributes: &Attributes) -> Result<Vec<DAffine3>> {
    for name in attributes.keys().filter(|name| name.contains("COLOR")) {
        document.warn(format_args!("the `{name:.40}` of instances is not read"));
    }
    let instances = Vertices::plain(document, attributes);
    let [translations, rotations, scales] =
        [(READ[0], 3), (READ[1], 4), (READ[2], 3)].map(|(name, width)| instances.numbers(name, &[width]));
    let [translations, rotations, scales] = [translations?.0, rotations?.0, scales?.0];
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
