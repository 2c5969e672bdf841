//! Selecting what lies under the pointer.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3};

use super::{Action, Actions, Reach, WindowState};
use crate::asset::Color;
use crate::camera::{View, Viewpoint};
use crate::hierarchy::{GlobalTransform, ancestry, select};
use crate::motion::Joint;
use crate::raycast::{Hit, RayCaster};
use crate::render::{Body, HiddenSubtree, RenderSettings, Sketch, Visual};

/// A body's marker can be hit from this many pixels away.
const MARKER_REACH: f64 = 14.0;
/// Markers whose distances from the pointer differ by less than about this are as near, and the larger body wins.
const MARKER_TIE: f64 = 4.0;
const POINT_COLOR: u32 = 0xff_f0_40;

/// What the person has singled out.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The selected node.
    pub node: Option<Entity>,
    /// A point of that node, in its own frame. After a click it is the nearest vertex.
    pub point: Option<DVec3>,
    /// The joint that is driven.
    pub joint: Option<Entity>,
}

impl Selection {
    /// Selects a node, and chooses its joint if it has one.
    pub(crate) fn select(world: &mut World, node: Option<Entity>) {
        let own_joint = node.filter(|node| world.get::<Joint>(*node).is_some());
        let mut selection = world.resource_mut::<Self>();
        selection.node = node;
        selection.point = None;
        selection.joint = own_joint.or(selection.joint);
    }
}

/// The body that a node belongs to, if any.
pub(super) fn body_of(world: &World, node: Entity) -> Option<Entity> {
    ancestry(world, node)
        .into_iter()
        .find(|above| world.get::<Body>(*above).is_some())
}

/// The system of [`Control::Selection`](super::Control::Selection).
pub(super) fn act(world: &mut World) {
    for action in Actions::of(world) {
        // While there is a target, the first button is for dragging that.
        if let Action::Click(pixel) = action
            && !world.contains_resource::<Reach>()
        {
            click(world, pixel);
        }
    }
}

/// With the inspector open it selects the very node. Without, a click on a world flies there.
fn click(world: &mut World, pixel: DVec2) {
    let view = *world.resource::<View>();
    let hit = RayCaster::with(world, |caster| caster.pick(&view, pixel));
    let node = hit.map(|hit| hit.entity).or_else(|| marker_near(world, &view, pixel));

    let is_inspecting = world.resource::<WindowState>().shows_inspector;
    if !is_inspecting && let Some(body) = node.and_then(|node| body_of(world, node)) {
        let is_there = matches!(world.resource(), Viewpoint::Free(free) if free.anchor == Some(body));
        if !is_there {
            Selection::select(world, Some(body));
            world.resource_mut::<Actions>().send(Action::GoToSelection);
        }
        return;
    }
    Selection::select(world, node);
    world.resource_mut::<Selection>().point = hit.and_then(|hit| nearest_vertex(world, &view, pixel, &hit));
}

/// A body that is too small to cover a pixel still shows as a dot.
fn marker_near(world: &World, view: &View, pixel: DVec2) -> Option<Entity> {
    let mut near = Vec::new();
    for (entity, body, pose) in select::<(Entity, &Body, &GlobalTransform)>(world) {
        let trace = view.trace(pose, DVec3::ZERO);
        let Some(centre) = trace.window else { continue };
        let distance = centre.truncate().distance(pixel);
        let is_hidden = || {
            ancestry(world, entity)
                .into_iter()
                .any(|above| world.get::<HiddenSubtree>(above).is_some())
        };
        if trace.clip.w > 0.0 && distance < MARKER_REACH && !is_hidden() {
            near.push((entity, (distance / MARKER_TIE).floor(), body.radius));
        }
    }
    let best = near
        .into_iter()
        .min_by(|(_, distance, radius), (_, other_distance, other_radius)| {
            distance.total_cmp(other_distance).then(other_radius.total_cmp(radius))
        });
    best.map(|(entity, ..)| entity)
}

/// The vertex that is nearest to a hit, in its node's own frame.
fn nearest_vertex(world: &World, view: &View, pixel: DVec2, hit: &Hit) -> Option<DVec3> {
    // Measured from the eye, since far from the origin a point in the world has lost its last digits.
    let scene_from_node = world.get::<GlobalTransform>(hit.entity)?.centred_on(&view.pose);
    let scene_from_view = view.pose.centred_on(&view.pose);
    let ray = view.point_at(pixel.floor() + 0.5, 1.0);
    let target = if view.camera.is_perspective() {
        (scene_from_view.matrix3 * ray).normalize() * hit.distance
    } else {
        hit.point - view.pose.translation()
    };
    let vertices = world.get::<Visual>(hit.entity)?.parts().iter().flat_map(|part| {
        let placement = part.placed_in(DAffine3::IDENTITY);
        part.mesh
            .data()
            .positions
            .iter()
            .map(move |position| placement.transform_point3(position.as_dvec3()))
    });
    let distance = |vertex: &DVec3| scene_from_node.transform_point3(*vertex).distance_squared(target);
    vertices.min_by(|one, other| distance(one).total_cmp(&distance(other)))
}

/// The system that shows the selection in the picture. `marked` is what it last singled out.
pub(super) fn mark(
    window: Res<WindowState>,
    nodes: Query<(&GlobalTransform, Has<Body>)>,
    mut selection: ResMut<Selection>,
    mut settings: ResMut<RenderSettings>,
    mut sketch: ResMut<Sketch>,
    mut marked: Local<Option<Entity>>,
) {
    // A program may have despawned them.
    if selection.node.is_some_and(|node| !nodes.contains(node)) {
        selection.node = None;
        selection.point = None;
    }
    if selection.joint.is_some_and(|joint| !nodes.contains(joint)) {
        selection.joint = None;
    }
    let selected = selection.node.and_then(|node| nodes.get(node).ok());

    // A box around a planet that one has only flown to would spoil the view.
    let is_visiting = !window.shows_inspector && selected.is_some_and(|(_, is_body)| is_body);
    let wanted = if is_visiting {
        selection.joint
    } else {
        selection.node.or(selection.joint)
    };
    if *marked != wanted {
        *marked = wanted;
        settings.selected = wanted;
    }
    if window.shows_inspector
        && let Some((pose, _)) = selected
        && let Some(point) = selection.point
    {
        sketch.dot(pose, point, Color::srgb(POINT_COLOR));
    }
}
