//! The system that bends skinned and morphed meshes.

use std::sync::Arc;

use armillary_core::asset::deformable::DeformablePart;
use bevy_ecs::prelude::*;
use glam::DAffine3;

use super::Visual;
use crate::hierarchy::GlobalTransform;
use crate::motion::{Clock, Track};

/// Each bone's entity, and its inverse bind matrix.
#[derive(Clone, Debug, Default)]
pub(crate) struct Skin(pub Vec<(Entity, DAffine3)>);

#[derive(Component, Clone, Debug)]
pub(crate) struct Deformation {
    pub parts: Arc<[DeformablePart]>,
    pub skin: Skin,
    /// As wide as each part has targets.
    pub weights: Arc<Track>,
    /// The time on the clock at which that of the weights is 0.
    pub start: f64,
}

/// The system that bends each such mesh, once a tick, for every view to share.
pub(crate) fn deform(
    clock: Res<Clock>,
    mut deformed: Query<(&Deformation, &GlobalTransform, &mut Visual)>,
    poses: Query<&GlobalTransform>,
) {
    for (deformation, pose, mut visual) in &mut deformed {
        // Only the bones place a skinned mesh, so they are taken into the frame that the mesh is drawn in.
        let bone = |(entity, inverse_bind): &(Entity, DAffine3)| {
            let placed = poses.get(*entity).ok().and_then(|bone| bone.in_frame_of(pose));
            placed.map_or(DAffine3::IDENTITY, |placed| placed * *inverse_bind)
        };
        let bones: Vec<DAffine3> = deformation.skin.0.iter().map(bone).collect();
        let weight = |target| deformation.weights.number(clock.seconds - deformation.start, target) as f32;
        *visual = deformation
            .parts
            .iter()
            .map(|deformable| deformable.bent(&bones, weight))
            .collect();
    }
}
