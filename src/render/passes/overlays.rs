//! Axes, a grid, bounds, normals, frusta, vanishing points and the horizon.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat4, DVec2, DVec3, dvec3, vec2};

use crate::asset::Color;
use crate::camera::{Camera, View};
use crate::geometry::{Bounds, Up, homogeneous, normal_matrix, perspective, volume};
use crate::hierarchy::{GlobalTransform, Name, Transform, select};
use crate::render::Visual;
use crate::render::context::Context;
use crate::render::pen::{AXIS_COLORS, BOLD, DOT, PLAIN, Pen, THIN};

/// More than this many axes, boxes or normals would hide the scene.
pub(super) const MOST_MARKS: usize = 5000;
/// The grid has this many lines on each side of the origin, and about this many cells fill the picture's height.
const GRID_LINES: i32 = 20;
const GRID_CELLS_IN_VIEW: f64 = 8.0;

// The lengths of marks, in pixels of a picture of this height.
const REFERENCE_HEIGHT: f64 = 720.0;
const AXES_PIXELS: f64 = 36.0;
const SELECTED_AXES_PIXELS: f64 = 70.0;
const NORMAL_PIXELS: f64 = 14.0;
const ENDLESS_FRUSTUM_PIXELS: f64 = 110.0;

pub(super) const FRUSTUM_COLOR: Color = Color::linear(1.0, 0.75, 0.15);
pub(crate) const SELECTION_COLOR: Color = Color::linear(1.0, 0.45, 0.05);
const BOUNDS_COLOR: Color = Color::linear(0.2, 0.8, 0.9);
const NORMAL_COLOR: Color = Color::linear(0.9, 0.3, 0.9);
const HORIZON_COLOR: Color = Color::linear(1.0, 0.8, 0.3);
const GRID_COLOR: Color = Color::linear(0.4, 0.43, 0.5);

pub(in crate::render) fn add(context: &Context, pen: &mut Pen) {
    let overlays = context.overlays();
    if overlays.grid {
        grid(context.view, context.up, pen);
    }
    if overlays.axes || overlays.bounds || overlays.normals {
        mark_nodes(context, pen);
    }
    if let Some((entity, frame)) = selection(context) {
        if let Some(visual) = context.world.get::<Visual>(entity) {
            cage(visual, &frame, SELECTION_COLOR, pen);
        }
        if context.request.settings.has_selected_axes {
            axes(context.view, &frame, SELECTED_AXES_PIXELS, BOLD, pen);
        }
    }
    if overlays.frusta || context.request.settings.selected.is_some() {
        frusta(context, pen);
    }
    if overlays.horizon {
        horizon(context.view, context.up, pen);
    }
    if overlays.vanishing_points {
        let (frame, bounds) = vanishing_subject(context);
        vanishing_points(&frame, &bounds, context.view, pen);
    }
}

/// The selected node, and its frame in scene space.
fn selection(context: &Context) -> Option<(Entity, DAffine3)> {
    let entity = context.request.settings.selected?;
    let pose = context.world.get::<GlobalTransform>(entity)?;
    Some((entity, pose.centred_on(&context.view.pose)))
}

/// The length that covers this many pixels at a frame's origin.
pub(super) fn length_of(pixels: f64, frame: &DAffine3, view: &View) -> f64 {
    pixels * view.viewport.size.y / REFERENCE_HEIGHT / view.pixels_per_unit(frame.translation)
}

fn mark_nodes(context: &Context, pen: &mut Pen) {
    let view = context.view;
    let overlays = context.overlays();
    let selected = selection(context).map(|(entity, _)| entity);
    let nodes = select::<(Entity, &GlobalTransform, Option<&Visual>)>(context.world);
    let shown = nodes
        .into_iter()
        .filter(|(entity, ..)| !context.hidden.contains(*entity));
    for (entity, pose, visual) in shown.take(MOST_MARKS) {
        let frame = pose.centred_on(&view.pose);
        if overlays.axes {
            axes(view, &frame, AXES_PIXELS, PLAIN, pen);
        }
        let Some(visual) = visual else { continue };
        if overlays.bounds {
            cage(visual, &frame, BOUNDS_COLOR.with_alpha(0.7), pen);
        }
        if overlays.normals && selected.is_none_or(|only| only == entity) {
            normals(visual, &frame, length_of(NORMAL_PIXELS, &frame, view), pen);
        }
    }
}

/// The longest of the three covers `pixels`, so that an uneven scale shows.
pub(super) fn axes(view: &View, frame: &DAffine3, pixels: f64, width: f32, pen: &mut Pen) {
    let longest = [0, 1, 2]
        .map(|axis| frame.matrix3.col(axis).length())
        .into_iter()
        .fold(0.0, f64::max);
    pen.axes(frame, length_of(pixels, frame, view) / longest, width);
}

fn cage(visual: &Visual, frame: &DAffine3, color: Color, pen: &mut Pen) {
    pen.cage(
        visual.bounds().corners().map(|corner| frame.transform_point3(corner)),
        color,
    );
}

fn normals(visual: &Visual, frame: &DAffine3, length: f64, pen: &mut Pen) {
    for part in visual.parts() {
        let data = part.mesh.data();
        let frame = part.placed_in(*frame);
        let turn = normal_matrix(&frame.matrix3);
        let stride = data.positions.len() / MOST_MARKS + 1;
        for (position, normal) in data.positions.iter().zip(&data.normals).step_by(stride) {
            let foot = frame.transform_point3(position.as_dvec3());
            let normal = (turn * normal.as_dvec3()).normalize_or_zero();
            pen.line([foot, foot + normal * length], NORMAL_COLOR, THIN);
        }
    }
}

/// Its spacing is the power of ten that suits the camera's distance.
fn grid(view: &View, up: Up, pen: &mut Pen) {
    let origin = GlobalTransform::IDENTITY.centred_on(&view.pose).translation;
    let wanted_spacing = view.viewport.size.y / GRID_CELLS_IN_VIEW / view.pixels_per_unit(origin);
    let spacing = libm::exp10(libm::log10(wanted_spacing).round());
    let front = up.world_from_level().z_axis.abs();
    for (along, across) in [(DVec3::X, front), (front, DVec3::X)] {
        let axis_color = AXIS_COLORS[along.max_position()];
        for line in -GRID_LINES..=GRID_LINES {
            // A line is drawn cell by cell, so that it can fade towards the rim.
            for cell in -GRID_LINES..GRID_LINES {
                let fade = 1.0 - vec2(line as f32, cell as f32 + 0.5).length() / GRID_LINES as f32;
                if fade <= 0.0 {
                    continue;
                }
                let point = |step: i32| origin + (along * f64::from(step) + across * f64::from(line)) * spacing;
                let color = if line == 0 {
                    axis_color.with_alpha(fade)
                } else {
                    GRID_COLOR.with_alpha(0.45 * fade * fade)
                };
                pen.line([point(cell), point(cell + 1)], color, THIN);
            }
        }
    }
}

/// The corners of a camera's volume in view space, between its near plane and `far`. The near ones come first.
pub(super) fn frustum_corners(clip_from_view: &DMat4, far: f64) -> [DVec3; 8] {
    let cube = Bounds {
        min: DVec3::NEG_ONE,
        max: dvec3(1.0, 1.0, volume::depth_at(clip_from_view, far)),
    };
    cube.corners()
        .map(|corner| clip_from_view.inverse().project_point3(corner))
}

/// Those of all other cameras, or only of the one that is selected.
fn frusta(context: &Context, pen: &mut Pen) {
    let view = context.view;
    let aspect = view.viewport.size.x / view.viewport.size.y;
    for (entity, camera, local, pose) in select::<(Entity, &Camera, &Transform, &GlobalTransform)>(context.world) {
        let is_wanted = context.overlays().frusta || Some(entity) == context.request.settings.selected;
        if !is_wanted || Some(entity) == view.entity || context.hidden.contains(entity) {
            continue;
        }
        let frame = pose.centred_on(&view.pose);
        let camera = camera.standing_at(pose.translation(), local.translation);
        let far = if camera.far.is_finite() {
            camera.far
        } else {
            camera.near + length_of(ENDLESS_FRUSTUM_PIXELS, &frame, view)
        };
        let corners = frustum_corners(&camera.clip_from_view(aspect), far).map(|corner| frame.transform_point3(corner));
        pen.cage(corners, FRUSTUM_COLOR);
        if camera.is_perspective() {
            for near_corner in &corners[..4] {
                pen.line([frame.translation, *near_corner], FRUSTUM_COLOR.with_alpha(0.4), THIN);
            }
        }
        if let Some(name) = context.world.get::<Name>(entity) {
            pen.label(frame.translation.extend(1.0), &name.0, FRUSTUM_COLOR, 0.0);
        }
    }
}

/// The frame and the box of the selected mesh, or else of the first solid one.
fn vanishing_subject(context: &Context) -> (DAffine3, Bounds) {
    let meshes = select::<(Entity, &GlobalTransform, &Visual)>(context.world);
    let selected = meshes
        .iter()
        .find(|(entity, ..)| Some(*entity) == context.request.settings.selected);
    let first_solid = || {
        meshes
            .iter()
            .find(|(.., visual)| visual.bounds().size().min_element() > 0.0)
    };
    match selected.or_else(first_solid) {
        Some((_, pose, visual)) => (pose.centred_on(&context.view.pose), visual.bounds()),
        None => (DAffine3::IDENTITY, Bounds::EMPTY),
    }
}

/// What a drawing with as many vanishing points as this one is called.
pub(super) fn perspective_name(context: &Context) -> &'static str {
    let (frame, _) = vanishing_subject(context);
    let clip_from_model = context.view.clip_from_scene() * DMat4::from(frame);
    match perspective::vanishing_point_count(&clip_from_model) {
        0 => "Parallel projection",
        1 => "One-point perspective",
        2 => "Two-point perspective",
        _ => "Three-point perspective",
    }
}

/// The line on which every level direction vanishes.
fn horizon(view: &View, up: Up, pen: &mut Pen) {
    /// The label stands this share of the picture's width from its left edge.
    const LABEL_PLACE: f64 = 0.1;
    if !view.camera.is_perspective() {
        return;
    }
    let front = up.world_from_level().z_axis;
    let compass = [DVec3::X, front, DVec3::NEG_X, -front, DVec3::X].map(homogeneous::direction);
    for quarter in compass.array_windows() {
        pen.stroke(*quarter, HORIZON_COLOR, PLAIN, false);
    }
    let leftwards = view.point_at(view.viewport.size * DVec2::new(LABEL_PLACE, 0.5), 1.0);
    let level = up.flattened(view.pose.affine().transform_vector3(leftwards));
    pen.label(homogeneous::direction(level), "horizon", HORIZON_COLOR, 0.0);
}

/// Extends a box's edges to where they meet.
fn vanishing_points(frame: &DAffine3, bounds: &Bounds, view: &View, pen: &mut Pen) {
    let clip_from_scene = view.clip_from_scene();
    for (axis, (name, color)) in ["x", "y", "z"].into_iter().zip(AXIS_COLORS).enumerate() {
        let direction = frame.matrix3.col(axis).normalize_or_zero();
        if perspective::vanishing_point(&clip_from_scene, direction).is_none() {
            continue;
        }
        // Of the two ends of the axis at infinity, the one in front of the eye.
        let direction = homogeneous::direction(direction);
        let ahead = direction * (clip_from_scene * direction).w.signum();
        for (index, corner) in bounds.corners().into_iter().enumerate() {
            let starts_an_edge = index >> axis & 1 == 0;
            if starts_an_edge {
                pen.stroke(
                    [ahead, frame.transform_point3(corner).extend(1.0)],
                    color.with_alpha(0.6),
                    THIN,
                    true,
                );
            }
        }
        pen.stroke([ahead; 2], color, DOT, true);
        pen.label(ahead, name, color.lightened(0.4), 4.0);
    }
}
