//! Selecting what lies under the pointer.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec2, DVec3};

use super::bodies::{body_of, is_site, marker_near, visited_body};
use super::{Action, Actions, Reach, WindowState};
use crate::asset::Color;
use crate::camera::View;
use crate::geometry::{Bounds, passive};
use crate::hierarchy::{Children, GlobalTransform, Name, ancestry, nearest_with};
use crate::motion::Joint;
use crate::raycast::{Hit, WorldRays};
use crate::render::{Body, Ground, RenderSettings, SELECTION_COLOR, Sketch, Visual};

/// The box around a selected group takes in no more of its nodes than this.
const MOST_BOXED_NODES: usize = 5000;
/// A node with no mesh, such as a hinge, counts as under the pointer within this many pixels of its origin.
const ORIGIN_REACH: f64 = 10.0;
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
        // A joint that was chosen by selecting it goes with the selection. One that was chosen by key stays.
        let kept_joint = selection.joint.filter(|joint| Some(*joint) != selection.node);
        selection.node = node;
        selection.point = None;
        selection.joint = own_joint.or(kept_joint);
    }
}

/// The nearest joint at or above a node: that of the link which it is a part of.
pub(crate) fn joint_moving(world: &World, node: Entity) -> Option<Entity> {
    nearest_with::<Joint>(world, node)
}

/// The system of [`Control::Selection`](super::Control::Selection).
pub(super) fn act(world: &mut World) {
    for action in Actions::of(world) {
        match action {
            // While there is a target, the first button is for dragging that.
            Action::Click(pixel) if !world.contains_resource::<Reach>() => click(world, pixel),
            Action::ContextMenu(pixel) => select_for_menu(world, pixel),
            _ => {}
        }
    }
}

/// What was selected stays so if the pointer is on it, or at its origin.
fn select_for_menu(world: &mut World, pixel: DVec2) {
    let view = *world.resource::<View>();
    let under = WorldRays(world).pick(&view, pixel).map(|hit| hit.entity);
    let selected = world.resource::<Selection>().node;
    let is_at_its_origin = selected
        .and_then(|node| view.pixel_of(world.get(node)?, DVec3::ZERO))
        .is_some_and(|origin| origin.distance(pixel) < ORIGIN_REACH);
    if under != selected && !is_at_its_origin {
        let named = under.map(|mesh| nearest_with::<Name>(world, mesh).unwrap_or(mesh));
        Selection::select(world, named);
    }
}

/// Without the inspector, a click on a world flies there.
fn click(world: &mut World, pixel: DVec2) {
    let view = *world.resource::<View>();
    let hit = WorldRays(world).pick(&view, pixel);
    let under = hit.map(|hit| hit.entity).or_else(|| marker_near(world, &view, pixel));

    let is_inspecting = world.resource::<WindowState>().shows_inspector;
    if !is_inspecting && let Some(body) = under.and_then(|node| body_of(world, node)) {
        if visited_body(world) != Some(body) {
            return world.resource_mut::<Actions>().send(Action::GoTo(body));
        }
        // At a site there are things to select. On a world there is only the world.
        if !is_site(world, body) {
            return Selection::select(world, Some(body));
        }
    }
    let is_on_backdrop = !is_inspecting && hit.is_some_and(|hit| is_backdrop(world, &hit));
    let node = under.filter(|_| !is_on_backdrop).map(|mesh| next_choice(world, mesh));
    Selection::select(world, node);
    let point = hit
        .zip(node)
        .and_then(|(hit, node)| nearest_vertex(world, &view, pixel, &hit, node));
    world.resource_mut::<Selection>().point = point;
}

/// A click on a wide floor is meant as one on nothing. Its handles would be in the way of the next drag.
fn is_backdrop(world: &World, hit: &Hit) -> bool {
    /// Wide is more than this share of its distance, from its middle to its corner.
    const WIDE: f64 = 0.5;
    let Ok((_, visual, pose)) = world
        .entity(hit.entity)
        .get_components::<(&Ground, &Visual, &GlobalTransform)>()
    else {
        return false;
    };
    visual.bounds().transformed(&pose.affine()).radius() > WIDE * hit.distance
}

/// The nearest named node at or above a mesh. Once that is selected, each click goes one deeper, and then round again.
fn next_choice(world: &World, mesh: Entity) -> Entity {
    let chain = ancestry(world, mesh);
    let named = chain
        .iter()
        .position(|node| world.get::<Name>(*node).is_some())
        .unwrap_or(0);
    let selected = world.resource::<Selection>().node;
    match chain[..=named].iter().position(|node| Some(*node) == selected) {
        Some(place) if place > 0 => chain[place - 1],
        _ => chain[named],
    }
}

/// The point of a hit in a node's frame.
pub(super) fn point_of_hit(view: &View, pixel: DVec2, hit: &Hit, frame: &GlobalTransform) -> Option<DVec3> {
    passive::point_in_frame(from_eye(view, pixel, hit), &frame.centred_on(&view.pose))
}

/// A hit is measured from the eye, since far from the origin a point in the world has lost its last digits.
fn from_eye(view: &View, pixel: DVec2, hit: &Hit) -> DVec3 {
    if !view.camera.is_perspective() {
        return hit.point - view.pose.translation();
    }
    let ray = view.point_at(pixel.floor() + 0.5, 1.0);
    view.pose.affine().transform_vector3(ray).normalize() * hit.distance
}

/// The vertex that is nearest to a hit, in the frame of `node`.
fn nearest_vertex(world: &World, view: &View, pixel: DVec2, hit: &Hit, node: Entity) -> Option<DVec3> {
    let mesh_pose = world.get::<GlobalTransform>(hit.entity)?;
    let scene_from_node = mesh_pose.centred_on(&view.pose);
    let target = from_eye(view, pixel, hit);
    let vertices = world.get::<Visual>(hit.entity)?.parts().iter().flat_map(|part| {
        let placement = part.placed_in(DAffine3::IDENTITY);
        part.mesh
            .data()
            .positions
            .iter()
            .map(move |position| placement.transform_point3(position.as_dvec3()))
    });
    let distance = |vertex: &DVec3| scene_from_node.transform_point3(*vertex).distance_squared(target);
    let vertex = vertices.min_by(|one, other| distance(one).total_cmp(&distance(other)))?;
    if node == hit.entity {
        return Some(vertex);
    }
    Some(mesh_pose.in_frame_of(world.get(node)?)?.transform_point3(vertex))
}

/// The system that draws a box around a selected node that has no mesh of its own, but parts. Other links are left out.
pub(super) fn box_group(world: &mut World) {
    let Some(group) = world.resource::<RenderSettings>().selected else {
        return;
    };
    // A body's parts include its moons.
    let has_own_extent = world.get::<Visual>(group).is_some() || world.get::<Body>(group).is_some();
    let is_ours = world.resource::<Selection>().node == Some(group) && !has_own_extent;
    let Some(&frame) = world.get::<GlobalTransform>(group).filter(|_| is_ours) else {
        return;
    };
    let mut bounds = Bounds::EMPTY;
    let mut pending = vec![group];
    for _ in 0..MOST_BOXED_NODES {
        let Some(node) = pending.pop() else { break };
        if let Some(visual) = world.get::<Visual>(node)
            && let Some(placed) = world
                .get::<GlobalTransform>(node)
                .and_then(|pose| pose.in_frame_of(&frame))
        {
            bounds = bounds.union(visual.bulk(placed));
        }
        let children = world.get::<Children>(node).map_or(&[][..], |children| children);
        pending.extend(children.iter().filter(|child| world.get::<Joint>(**child).is_none()));
    }
    if !bounds.is_empty() {
        let corners = bounds.corners();
        for [from, to] in Bounds::EDGES {
            world
                .resource_mut::<Sketch>()
                .line(&frame, corners[from], corners[to], SELECTION_COLOR);
        }
    }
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
