//! Carries a person's place over to a scene that was loaded again. The new world is built from nothing, so only what
//! is copied here survives.

use bevy_ecs::prelude::*;
use foldhash::HashMap;

use crate::camera::{Camera, FreeCamera, ImageSize, Viewpoint};
use crate::controls::{Gestures, History, Pilot, Selection, WindowState};
use crate::engine::Engine;
use crate::geometry::Up;
use crate::hierarchy::{Name, NodeId, Transform, has_any, select};
use crate::input::Input;
use crate::motion::{Clock, Joint, Playback};
use crate::physics::is_simulated;
use crate::render::RenderSettings;
use crate::scene::{BorrowedCamera, Edited, PosedJoint, set_steps, steps_of};

/// A node is known by its name, or by its number if it has none.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Named(String),
    Numbered(u32),
}

fn identity(world: &World, node: Entity) -> Option<Identity> {
    match world.get::<Name>(node) {
        Some(name) => Some(Identity::Named(name.0.clone())),
        None => Some(Identity::Numbered(world.get::<NodeId>(node)?.0)),
    }
}

/// Finds the node of a new world that an old world's node has become.
struct Successors<'a> {
    old: &'a World,
    by_identity: HashMap<Identity, Entity>,
}

impl<'a> Successors<'a> {
    fn new(old: &'a World, new: &World) -> Self {
        let nodes = select::<(Entity, &Transform)>(new).into_iter();
        Self {
            old,
            by_identity: nodes
                .filter_map(|(node, _)| Some((identity(new, node)?, node)))
                .collect(),
        }
    }

    fn of(&self, node: Entity) -> Option<Entity> {
        self.by_identity.get(&identity(self.old, node)?).copied()
    }

    fn viewpoint(&self, viewpoint: Viewpoint) -> Option<Viewpoint> {
        match viewpoint {
            Viewpoint::Automatic => None,
            Viewpoint::Node(camera) => Some(Viewpoint::Node(self.of(camera)?)),
            Viewpoint::Free(FreeCamera { anchor: None, .. }) => Some(viewpoint),
            Viewpoint::Free(free) => Some(Viewpoint::Free(FreeCamera {
                anchor: Some(self.of(free.anchor?)?),
                ..free
            })),
        }
    }
}

fn copy<R: Resource + Clone>(old: &World, new: &mut World) {
    if let Some(resource) = old.get_resource::<R>() {
        new.insert_resource(resource.clone());
    }
}

/// How many cameras a scene has, or none if its default is only that of something that it places.
fn own_cameras(world: &World) -> usize {
    let is_borrowing = has_any::<BorrowedCamera>(world);
    if is_borrowing {
        0
    } else {
        select::<&Camera>(world).len()
    }
}

fn carry_edits(successors: &Successors, new: &mut World) {
    let old = successors.old;
    let unchanged_in_file = |node: Entity, new: &World| {
        let loaded = old
            .get::<Edited>(node)
            .map_or_else(|| steps_of(old, node), |edited| edited.loaded.to_vec());
        successors
            .of(node)
            .filter(|successor| steps_of(new, *successor) == loaded)
    };
    if let Some(history) = old.get_resource::<History>() {
        let history = history
            .clone()
            .carried_over(|joint| successors.of(joint), |node| unchanged_in_file(node, new));
        new.insert_resource(history);
    }
    for (node, _) in select::<(Entity, &Edited)>(old) {
        if let Some(successor) = unchanged_in_file(node, new) {
            let _had_a_product_before = set_steps(new, successor, &steps_of(old, node));
        }
    }
}

impl Engine {
    /// Takes over from an engine that holds an earlier version of the same scene.
    ///
    /// The camera, the time, the picture's size and settings, the joints that were set, the selection and whatever is
    /// held down all stay. So does a node that was moved by hand, unless the file has moved it too. Nodes are matched by
    /// name, or by number where they have none. A scene with rigid bodies goes back to its start.
    pub fn carry_on_from(&mut self, old: &Self) {
        self.take_hands_from(old);
        let old = old.world();
        let new = self.world_mut();
        let successors = Successors::new(old, new);

        let pace = new.resource::<Clock>().pace;
        // Bodies and the arm among them start afresh, since the new scene would not have come to the same state.
        let starts_afresh = is_simulated(new);
        let mut clock = Clock {
            pace,
            ..*old.resource()
        };
        if starts_afresh {
            clock.seconds = new.resource::<Clock>().seconds;
        }
        new.insert_resource(clock);
        copy::<Playback>(old, new);
        copy::<ImageSize>(old, new);
        let settings = old.resource::<RenderSettings>().clone();
        new.insert_resource(RenderSettings {
            selected: settings.selected.and_then(|node| successors.of(node)),
            ..settings
        });
        // An author who has just given the scene a camera wants to see what that shows.
        let has_gained_a_camera = own_cameras(old) == 0 && own_cameras(new) > 0;
        // With another axis up, the old view would lie on its side.
        let keeps_view = !has_gained_a_camera && old.resource::<Up>() == new.resource::<Up>();
        if let Some(viewpoint) = successors.viewpoint(*old.resource()).filter(|_| keeps_view) {
            new.insert_resource(viewpoint);
        }
        for (node, joint) in select::<(Entity, &Joint)>(old) {
            // What only the file's pose has set, the new file may set otherwise.
            let posed = old.get::<PosedJoint>(node).map(|posed| posed.0);
            if let Some(value) = joint.driven().filter(|value| Some(*value) != posed && !starts_afresh)
                && let Some(mut joint) = successors.of(node).and_then(|node| new.get_mut::<Joint>(node))
            {
                joint.set(value);
            }
        }
        carry_edits(&successors, new);
        if let Some(selection) = old.get_resource::<Selection>() {
            let node = selection.node.and_then(|node| successors.of(node));
            let joint = selection.joint.and_then(|joint| successors.of(joint));
            new.insert_resource(Selection {
                node,
                point: node.and(selection.point),
                joint,
            });
        }
        if let Some(old_pilot) = old.get_resource::<Pilot>() {
            let mut pilot = new.get_resource_or_init::<Pilot>();
            pilot.mode = old_pilot.mode;
            pilot.speed = old_pilot.speed;
            pilot.mouse_looks = old_pilot.mouse_looks;
            pilot.projection = old_pilot.projection;
        }
        self.settle();
    }

    /// Takes over what belongs to the person and not to any scene: what they hold down, and what they have open.
    pub(crate) fn take_hands_from(&mut self, old: &Self) {
        copy::<Input>(old.world(), self.world_mut());
        copy::<Gestures>(old.world(), self.world_mut());
        copy::<WindowState>(old.world(), self.world_mut());
    }
}
