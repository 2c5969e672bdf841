//! Carries a person's place over to a scene that was loaded again. The new world is built from nothing, so only what
//! is copied here survives.

use bevy_ecs::prelude::*;
use foldhash::HashMap;

use crate::camera::{Camera, FreeCamera, ImageSize, Viewpoint};
use crate::controls::{Gestures, History, Pilot, Selection, Tools, WindowState};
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

/// Where a new version of a scene is seen from: as the old one was, if that still makes sense.
fn viewpoint_in(new: &World, successors: &Successors) -> Viewpoint {
    let old = successors.old;
    // An author who has just given the scene a camera wants to see what that shows.
    let has_gained_a_camera = own_cameras(old) == 0 && own_cameras(new) > 0;
    // With another axis up, the old view would lie on its side.
    let keeps_view = !has_gained_a_camera && old.resource::<Up>() == new.resource::<Up>();
    let still_works = |viewpoint: &Viewpoint| keeps_view && has_a_camera(new, *viewpoint);
    successors
        .viewpoint(*old.resource())
        .filter(still_works)
        .unwrap_or(*new.resource())
}

fn has_a_camera(world: &World, viewpoint: Viewpoint) -> bool {
    match viewpoint {
        Viewpoint::Node(node) => world.get::<Camera>(node).is_some(),
        _ => true,
    }
}

/// The time, the picture's size and settings, the selection, and how the person steers.
fn carry_place(successors: &Successors, new: &mut World) {
    let old = successors.old;
    let mut clock = Clock {
        pace: new.resource::<Clock>().pace,
        ..*old.resource()
    };
    // Bodies and the arm among them start afresh, since the new scene would not have come to the same state.
    if is_simulated(new) {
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
    if let Some(selection) = old.get_resource::<Selection>() {
        let node = selection.node.and_then(|node| successors.of(node));
        let joint = selection.joint.and_then(|joint| successors.of(joint));
        new.insert_resource(Selection {
            node,
            point: node.and(selection.point),
            joint,
        });
    }
    if let Some(pilot) = old.get_resource::<Pilot>() {
        new.insert_resource(pilot.carried_over(|node| successors.of(node)));
    }
}

fn carry_joints(successors: &Successors, new: &mut World) {
    for (node, old_joint) in select::<(Entity, &Joint)>(successors.old) {
        // What only the file's pose has set, the new file may set otherwise.
        let posed = successors.old.get::<PosedJoint>(node).map(|posed| posed.0);
        if let Some(value) = old_joint.driven().filter(|value| Some(*value) != posed)
            && let Some(mut joint) = successors.of(node).and_then(|node| new.get_mut::<Joint>(node))
            && joint.initial == old_joint.initial
        {
            joint.set(value);
        }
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
        let history = history.clone().carried_over(
            [old, new],
            |joint| successors.of(joint),
            |node| unchanged_in_file(node, new),
        );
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
    /// The camera, the time, the picture's size and settings, the selection and whatever is
    /// held down all stay. So does a node or a joint that was moved by hand, unless the file has moved it too. Nodes are matched by
    /// name, or by number where they have none. A scene with rigid bodies goes back to its start.
    pub fn carry_on_from(&mut self, old: &Self) {
        self.take_hands_from(old);
        let old = old.world();
        let new = self.world_mut();
        let successors = Successors::new(old, new);
        carry_place(&successors, new);
        let viewpoint = viewpoint_in(new, &successors);
        new.insert_resource(viewpoint);
        if !is_simulated(new) {
            carry_joints(&successors, new);
        }
        carry_edits(&successors, new);
        self.settle();
    }

    /// Takes over from an engine whose text has been edited. The new text already holds all that was moved.
    #[cfg(feature = "viewer")]
    pub(super) fn carry_on_editing(&mut self, old: &Self) {
        self.take_hands_from(old);
        let old = old.world();
        let new = self.world_mut();
        let successors = Successors::new(old, new);
        carry_place(&successors, new);
        copy::<History>(old, new);

        // The picture must not jump, even if its camera has gone.
        let view = old.resource::<crate::camera::View>();
        let pose = view.pose.rigid().affine();
        let unchanged = FreeCamera::new(view.camera, pose, pose.translation.length().max(1.0));
        let viewpoint = *old.resource();
        if viewpoint != Viewpoint::Automatic {
            let viewpoint = successors
                .viewpoint(viewpoint)
                .filter(|viewpoint| has_a_camera(new, *viewpoint));
            new.insert_resource(viewpoint.unwrap_or(Viewpoint::Free(unchanged)));
        }
    }

    /// Where it would be seen from, if it were to [carry on from](Self::carry_on_from) this engine.
    #[cfg(feature = "viewer")]
    pub(super) fn viewpoint_after(&self, old: &Self) -> Viewpoint {
        viewpoint_in(self.world(), &Successors::new(old.world(), self.world()))
    }

    /// Takes over what belongs to the person and not to any scene: what they hold down, and what they have open.
    pub(crate) fn take_hands_from(&mut self, old: &Self) {
        copy::<Input>(old.world(), self.world_mut());
        copy::<Gestures>(old.world(), self.world_mut());
        copy::<WindowState>(old.world(), self.world_mut());
        copy::<Tools>(old.world(), self.world_mut());
    }
}
