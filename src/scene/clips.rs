//! Choosing another glTF clip for nodes that are already in the world.

use std::collections::BTreeSet;
use std::sync::Arc;

use armillary_import::clips::NodeClips;
use bevy_ecs::prelude::*;
use glam::DAffine3;

use crate::error::{Error, Result};
use crate::motion::{Clock, Keyframes, Rest};
use crate::render::Deformation;

/// On each node that any clip of its file animates.
#[derive(Component, Clone, Debug)]
pub(crate) struct Animated {
    pub clips: Arc<NodeClips>,
    /// What comes before a clip's own matrix: the turn that stands a root upright, if it has had one.
    pub rest: DAffine3,
}

/// Each name once, in the order of the files.
pub(crate) fn clip_names<'a>(nodes: impl IntoIterator<Item = &'a Animated>) -> Vec<&'a str> {
    let mut files = BTreeSet::new();
    let mut names = BTreeSet::new();
    let lists = nodes
        .into_iter()
        .map(|node| &node.clips.clips)
        .filter(|clips| files.insert(clips.as_ptr()));
    let all = lists.flat_map(|clips| clips.iter().map(|clip| clip.name.as_str()));
    all.filter(|name| names.insert(*name)).collect()
}

/// Starts a clip from its beginning, on those of some nodes whose file has it. If it fails, nothing has changed.
pub(crate) fn play_clip(world: &mut World, nodes: &[Entity], clip: &str) -> Result<()> {
    let animated = || {
        nodes
            .iter()
            .filter_map(|node| Some((*node, world.get::<Animated>(*node)?)))
    };
    let mut changes = Vec::new();
    for (node, animated) in animated() {
        if let Some(tracks) = animated.clips.tracks(clip) {
            changes.push((node, animated.clone(), tracks?));
        }
    }
    if changes.is_empty() && clip != "none" {
        return Err(Error::unknown(
            "clip",
            clip,
            clip_names(animated().map(|(_, animated)| animated)),
        ));
    }

    let start = world.resource::<Clock>().seconds;
    for (node, animated, [translation, rotation, scale, weights]) in changes {
        let mut node = world.entity_mut(node);
        if let Some(mut deformation) = node.get_mut::<Deformation>() {
            deformation.weights = weights;
            deformation.start = start;
        }
        if animated.clips.is_moved {
            // Until now its own place was in its matrix, and from now on it is in the keyframes.
            if !node.contains::<Keyframes>() {
                node.insert(Rest(animated.rest));
            }
            node.insert(Keyframes::from_tracks([translation, rotation, scale], start));
        }
    }
    Ok(())
}
