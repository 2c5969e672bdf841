//! Keeps bevy_ecs's own `ChildOf` and `Name` in step with our [`Parent`] and [`Name`].
//!
//! bevy_ecs's prelude brings both, with `Children`, `with_children` and `children!`. Whichever of a pair is inserted,
//! changed or removed, the other follows. So a program may use either, also on the nodes of a scene.

use bevy_ecs::name::Name as BevyName;
use bevy_ecs::prelude::*;

use super::{Children, Name, Parent};

/// A component that another one always mirrors.
trait Mirrored: Component {
    type Twin: Component + PartialEq;

    fn twin(&self) -> Self::Twin;
}

impl Mirrored for Parent {
    type Twin = ChildOf;

    fn twin(&self) -> ChildOf {
        ChildOf(self.0)
    }
}

impl Mirrored for ChildOf {
    type Twin = Parent;

    fn twin(&self) -> Parent {
        Parent(self.0)
    }
}

impl Mirrored for Name {
    type Twin = BevyName;

    fn twin(&self) -> BevyName {
        BevyName::new(self.0.clone())
    }
}

impl Mirrored for BevyName {
    type Twin = Name;

    fn twin(&self) -> Name {
        Name(self.as_str().to_owned())
    }
}

/// Makes a new world mirror the pairs from now on.
pub(crate) fn mirror_bevy_components(world: &mut World) {
    // Hooks run in the order in which their components were registered. Ours must despawn a subtree first, from its
    // leaves up, because that of bevy_ecs recurses and overflows the stack on a long chain.
    world.register_component::<Children>();
    observe::<Parent>(world);
    observe::<ChildOf>(world);
    observe::<Name>(world);
    observe::<BevyName>(world);
    world.register_required_components::<BevyName, AgreedName>();
    world.add_observer(
        |inserted: On<Insert<BevyName>>, mut names: Query<(&BevyName, &mut AgreedName)>| {
            if let Ok((name, mut agreed)) = names.get_mut(inserted.entity) {
                agreed.0 = name.pre_hash();
            }
        },
    );
}

fn observe<T: Mirrored>(world: &mut World) {
    world.add_observer(
        |inserted: On<Insert<T>>, pairs: Query<(&T, Option<&T::Twin>)>, mut commands: Commands| {
            if let Ok((own, twin)) = pairs.get(inserted.entity)
                && twin != Some(&own.twin())
            {
                commands.entity(inserted.entity).queue_silenced(update_twin::<T>);
            }
        },
    );
    world.add_observer(|removed: On<Remove<T>>, mut commands: Commands| {
        let is_despawned = removed.trigger().new_archetype.is_none();
        if !is_despawned {
            commands.entity(removed.entity).queue_silenced(update_twin::<T>);
        }
    });
}

/// It looks at the entity as it is by now, and does nothing if the two agree. So they cannot chase each other.
fn update_twin<T: Mirrored>(mut entity: EntityWorldMut) {
    match entity.get::<T>().map(T::twin) {
        Some(twin) if entity.get::<T::Twin>() == Some(&twin) => {}
        Some(twin) => {
            entity.insert(twin);
        }
        None => {
            entity.remove::<T::Twin>();
        }
    }
}

/// The hash of the name that both components last held. It tells which of the two has been changed since.
#[derive(Component, Default)]
pub(crate) struct AgreedName(u64);

type Renamed = Or<(Changed<Name>, Changed<BevyName>)>;

/// The system that mirrors names that were changed in place, of which no observer hears.
pub(crate) fn mirror_renaming(mut names: Query<(&mut Name, &mut BevyName, &mut AgreedName), Renamed>) {
    for (mut ours, mut theirs, mut agreed) in &mut names {
        if theirs.pre_hash() != agreed.0 {
            *ours = theirs.twin();
        } else if ours.0 != theirs.as_str() {
            *theirs = ours.twin();
        }
        agreed.0 = theirs.pre_hash();
    }
}
