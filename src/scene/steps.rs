//! A node's steps, and a person's changes to them.

use std::sync::Arc;

use armillary_import::Step;
use bevy_ecs::prelude::*;

use crate::error::Result;
use crate::hierarchy::Transform;
use crate::motion::Rest;

/// The steps whose product is a node's matrix at rest.
#[derive(Component, Clone, Debug)]
pub(crate) struct Steps(pub Arc<[Step]>);

/// Marks a node whose steps a person has changed.
#[derive(Component, Clone, Debug)]
pub(crate) struct Edited {
    /// The steps that it was loaded with.
    pub loaded: Arc<[Step]>,
}

/// An entity that was made or moved in code has no steps that fit it, so its matrix stands as one.
pub(crate) fn steps_of(world: &World, node: Entity) -> Vec<Step> {
    let rest = world.get::<Rest>(node).map(|rest| rest.0);
    let Some(matrix) = rest.or(world.get::<Transform>(node).map(|local| local.0)) else {
        return Vec::new();
    };
    match world.get::<Steps>(node) {
        Some(Steps(steps)) if Step::product(steps) == Ok(matrix) => steps.to_vec(),
        _ => vec![Step::from_matrix(matrix.into())],
    }
}

/// Gives a node other steps. It fails, and changes nothing, if they have no product.
pub(crate) fn set_steps(world: &mut World, node: Entity, steps: &[Step]) -> Result<()> {
    let matrix = Step::product(steps)?;
    let loaded = match world.get::<Edited>(node) {
        Some(edited) => edited.loaded.clone(),
        None => steps_of(world, node).into(),
    };
    let Ok(mut node) = world.get_entity_mut(node) else {
        return Ok(());
    };
    if let Some(mut rest) = node.get_mut::<Rest>() {
        rest.0 = matrix;
    }
    node.insert((Steps(steps.into()), Transform(matrix)));
    if *loaded == *steps {
        node.remove::<Edited>();
    } else {
        node.insert(Edited { loaded });
    }
    Ok(())
}
