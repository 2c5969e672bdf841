//! What a node is known by: its number and its name.

use bevy_ecs::prelude::*;

use crate::error::{Error, ErrorKind, Result};

/// Marks the id of an entity that has no [`NodeId`].
const UNNUMBERED: u32 = 1 << 31;

/// A node's number in its scene, from 1 in file order. Id images hold it, and of two surfaces at the very same depth
/// the one with the lower number shows.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    /// What an id image holds for an entity, which need not have a number.
    pub(crate) fn in_images(own: Option<&Self>, entity: Entity) -> u32 {
        own.map_or(UNNUMBERED | entity.index_u32(), |id| id.0)
    }
}

/// A node's name. Inside a model or prefab it starts with that of the node that placed it: `left/wrist`.
#[derive(Component, Clone, Debug, PartialEq, Eq)]
pub struct Name(pub String);

/// The item whose name is `wanted`, or else the only one whose name ends in `/wanted`.
pub(crate) fn find_by_name<'a, T: Copy>(
    kind: &str,
    wanted: &str,
    items: impl IntoIterator<Item = (&'a str, T)>,
) -> Result<T> {
    let items: Vec<(&str, T)> = items.into_iter().collect();
    if let Some((_, item)) = items.iter().find(|(name, _)| *name == wanted) {
        return Ok(*item);
    }
    let ends_so = |name: &str| name.strip_suffix(wanted).is_some_and(|scope| scope.ends_with('/'));
    match items.iter().filter(|(name, _)| ends_so(name)).collect::<Vec<_>>()[..] {
        [] => Err(Error::unknown(kind, wanted, items.iter().map(|(name, _)| *name))),
        [(_, item)] => Ok(*item),
        [(first, _), (second, _), ..] => {
            let cause = format!("the {kind} `{wanted}` is ambiguous: write `{first}` or `{second}`");
            Err(Error::new(cause).with_kind(ErrorKind::AmbiguousName).about(wanted))
        }
    }
}
