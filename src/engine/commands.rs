//! What a system can ask of the engine through bevy_ecs's `Commands`.

use bevy_ecs::prelude::*;

use super::materials::change_materials;
use crate::asset::Material;
use crate::error::{Error, Result};
use crate::hierarchy::{Transform, in_order, propagate_one, subtree};
use crate::input::Cursor;
use crate::scene::{self, Animated, Scene};

/// Adds the engine's own commands to `Commands`. It is in the [`prelude`](crate::prelude).
///
/// ```
/// use armillary::prelude::*;
///
/// let wagon = Scene::load("wagon")?;
/// let mut engine = Engine::new();
/// engine.add_systems(Stage::Motion, move |mut commands: Commands| {
///     commands
///         .spawn_scene(&wagon, Transform::from_xyz(5.0, 0.0, 0.0))
///         .change_materials(|material| material.color = Color::srgb(0xff_00_00));
/// });
/// engine.tick(0.1)?;
/// # Ok::<(), armillary::Error>(())
/// ```
///
/// A command that cannot be done changes nothing, and [`Engine::tick`](crate::Engine::tick) then returns its error.
pub trait EngineCommands {
    /// Spawns an entity with these components, and under it the nodes of a model, a scene or a
    /// [prefab](Scene::prefab). Despawn that entity, and they all go.
    ///
    /// If it has a name, theirs start with it: `left/wrist`. The scene's look is not applied.
    fn spawn_scene(&mut self, scene: &Scene, root: impl Bundle) -> EntityCommands<'_>;

    /// [`NodeCommands::play_clip`], for every model in the world that has the clip.
    fn play_clip(&mut self, clip: impl Into<String>);

    /// Hides the pointer and keeps it in the window, or lets it go. See [`Cursor`].
    fn grab_cursor(&mut self, is_grabbed: bool);
}

/// Adds the engine's own commands to `commands.entity(..)`. It is in the [`prelude`](crate::prelude).
///
/// Each acts on the entity and on all that is under it. If the entity has been despawned by then, there is nothing to do.
pub trait NodeCommands {
    /// Changes the material of each mesh, and of no other entity's that shares it.
    fn change_materials(&mut self, change: impl Fn(&mut Material) + Send + 'static) -> &mut Self;

    /// Gives each mesh this material.
    fn set_material(&mut self, material: Material) -> &mut Self {
        self.change_materials(move |own| own.clone_from(&material))
    }

    /// Plays one glTF animation from its beginning, in a loop, in place of any others of its file.
    ///
    /// It goes by name or by number. `none` puts the model at rest.
    fn play_clip(&mut self, clip: impl Into<String>) -> &mut Self;
}

/// The first error of a command that no tick has returned yet.
#[derive(Resource)]
struct Failure(Error);

/// Takes the error out, if there is one.
pub(super) fn outcome(world: &mut World) -> Result<()> {
    world
        .remove_resource::<Failure>()
        .map_or(Ok(()), |Failure(error)| Err(error))
}

impl EngineCommands for Commands<'_, '_> {
    fn spawn_scene(&mut self, scene: &Scene, root: impl Bundle) -> EntityCommands<'_> {
        let scene = scene.clone();
        let mut root = self.spawn(root);
        root.insert_if_new(Transform::IDENTITY);
        on_subtree(&mut root, move |world, nodes| {
            scene.spawn_under(world, nodes[0]);
            // What is spawned after propagation would otherwise show at the origin for a frame.
            for node in subtree(world, nodes[0]) {
                propagate_one(world, node);
            }
        });
        root
    }

    fn play_clip(&mut self, clip: impl Into<String>) {
        let clip = clip.into();
        self.queue(move |world: &mut World| play_clip(world, &in_order::<Animated>(world), &clip));
    }

    fn grab_cursor(&mut self, is_grabbed: bool) {
        self.insert_resource(Cursor { is_grabbed });
    }
}

impl NodeCommands for EntityCommands<'_> {
    fn change_materials(&mut self, change: impl Fn(&mut Material) + Send + 'static) -> &mut Self {
        on_subtree(self, move |world, nodes| {
            for node in nodes {
                change_materials(world, *node, &change);
            }
        });
        self
    }

    fn play_clip(&mut self, clip: impl Into<String>) -> &mut Self {
        let clip = clip.into();
        on_subtree(self, move |world, nodes| play_clip(world, nodes, &clip));
        self
    }
}

/// Queues work on an entity and all under it, which come after it in the list.
fn on_subtree(entity: &mut EntityCommands, work: impl FnOnce(&mut World, &[Entity]) + Send + 'static) {
    let root = entity.id();
    entity.commands_mut().queue(move |world: &mut World| {
        if world.get_entity(root).is_ok() {
            work(world, &subtree(world, root));
        }
    });
}

fn play_clip(world: &mut World, nodes: &[Entity], clip: &str) {
    if let Err(error) = scene::play_clip(world, nodes, clip) {
        world.get_resource_or_insert_with(|| Failure(error));
    }
}
