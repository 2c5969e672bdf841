//! Axes, a grid, bounds, normals, frusta and vanishing points.

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use glam::{DAffine3, DMat4, DVec3, dvec3};

use super::sketch::{AXIS_COLORS, Pen};
use super::{Overlays, Visual};
use crate::asset::Color;
use crate::camera::{Camera, View};
use crate::geometry::{Bounds, homogeneous, normal_matrix, perspective, volume};
use crate::hierarchy::{GlobalTransform, Name, Transform};

/// More than this many axes, boxes or normals would hide the scene.
const MOST_MARKS: usize = 5000;
const GRID_LINES: i32 = 20;
pub(super) const FRUSTUM_COLOR: Color = Color::linear(1.0, 0.75, 0.15);
const SELECTION_COLOR: Color = Color::linear(1.0, 0.45, 0.05);

#[derive(SystemParam)]
pub(crate) struct Subjects<'w, 's> {
    nodes: Query<'w, 's, (Entity, &'static GlobalTransform, Option<&'static Visual>)>,
    cameras:
        Query<'w, 's, (Entity, &'static Camera, &'static Transform, &'static GlobalTransform, Option<&'static Name>)>,
}

/// The corners of a camera's volume in view space, between its near plane and `far`.
pub(super) fn frustum_corners(clip_from_view: &DMat4, far: f64) -> [DVec3; 8] {
    let cube = Bounds { min: DVec3::NEG_ONE, max: dvec3(1.0, 1.0, volume::depth_at(clip_from_view, far)) };
    cube.corners().map(|corner| clip_from_view.inverse().project_point3(corner))
}

impl Subjects<'_, '_> {
    pub(super) fn draw(&self, overlays: Overlays, selected: Option<Entity>, view: &View, pen: &mut Pen) {
        let selected = selected.and_then(|entity| self.nodes.get(entity).ok());
        let placed = |pose: &GlobalTransform| pose.centred_on(&view.pose);
        let pixels = |count: f64, frame: &DAffine3| {
            count * view.viewport.size.y / 720.0 / view.pixels_per_unit(frame.translation)
        };
        let axes = |frame: &DAffine3, count, width, pen: &mut Pen| {
            let longest = [0, 1, 2].map(|axis| frame.matrix3.col(axis).length()).into_iter().fold(0.0, f64::max);
            pen.axes(frame, pixels(count, frame) / longest, width);
        };
        if overlays.grid {
            grid(view, pen);
        }
        for (entity, pose, visual) in
            self.nodes.iter().take(if overlays == Overlays::default() { 0 } else { MOST_MARKS })
        {
            let frame = placed(pose);
            if overlays.axes {
                axes(&frame, 36.0, 1.5, pen);
            }
            if let Some(visual) = visual.filter(|_| overlays.bounds) {
                cage(visual, &frame, Color::linear(0.2, 0.8, 0.9).with_alpha(0.7), pen);
            }
            if let Some(visual) = visual.filter(|_| overlays.normals && selected.is_none_or(|only| only.0 == entity)) {
                normals(visual, &frame, pixels(14.0, &frame), pen);
            }
        }
        if let Some((_, pose, visual)) = selected {
            visual.into_iter().for_each(|visual| cage(visual, &placed(pose), SELECTION_COLOR, pen));
            axes(&placed(pose), 70.0, 2.5, pen);
        }
        for (_, camera, local, pose, name) in
            self.cameras.iter().filter(|other| overlays.frusta && Some(other.0) != view.entity)
        {
            let (frame, camera) = (placed(pose), camera.standing_at(pose.translation(), local.translation));
            let far = if camera.far.is_finite() { camera.far } else { camera.near + pixels(110.0, &frame) };
            let corners = frustum_corners(&camera.clip_from_view(view.viewport.size.x / view.viewport.size.y), far);
            let corners = corners.map(|corner| frame.transform_point3(corner));
            pen.cage(corners, FRUSTUM_COLOR);
            for corner in corners.iter().take(if camera.is_perspective() { 4 } else { 0 }) {
                pen.line([frame.translation, *corner], FRUSTUM_COLOR.with_alpha(0.4), 1.0);
            }
            name.into_iter().for_each(|name| pen.label(frame.translation.extend(1.0), &name.0, FRUSTUM_COLOR, 0.0));
        }
        if overlays.vanishing_points {
            let (frame, bounds) = self.vanishing_subject(selected.map(|only| only.0), view);
            vanishing_points(&frame, &bounds, view, pen);
        }
    }

    /// The selected mesh, or else the first solid one.
    fn vanishing_subject(&self, selected: Option<Entity>, view: &View) -> (DAffine3, Bounds) {
        let meshes = || {
            self.nodes
                .iter()
                .filter_map(|(entity, pose, visual)| Some((entity, pose.centred_on(&view.pose), visual?.bounds())))
        };
        let solid = || meshes().filter(|mesh| mesh.2.size().min_element() > 0.0).min_by_key(|mesh| mesh.0.index_u32());
        let subject = meshes().find(|mesh| Some(mesh.0) == selected).or_else(solid);
        subject.map_or((DAffine3::IDENTITY, Bounds::EMPTY), |(_, frame, bounds)| (frame, bounds))
    }

    /// "Two-point perspective", and so on.
    pub(super) fn perspective_name(&self, selected: Option<Entity>, view: &View) -> &'static str {
        let clip_from_model = view.clip_from_scene() * DMat4::from(self.vanishing_subject(selected, view).0);
        ["Parallel projection", "One-point perspective", "Two-point perspective", "Three-point perspective"]
            [perspective::vanishing_point_count(&clip_from_model)]
    }
}

fn cage(visual: &Visual, frame: &DAffine3, color: Color, pen: &mut Pen) {
    pen.cage(visual.bounds().corners().map(|corner| frame.transform_point3(corner)), color);
}

fn normals(visual: &Visual, frame: &DAffine3, length: f64, pen: &mut Pen) {
    for (data, frame) in visual.parts().iter().map(|part| (part.mesh.data(), part.placed_in(*frame))) {
        let turn = normal_matrix(&frame.matrix3);
        for (position, normal) in
            data.positions.iter().zip(&data.normals).step_by(data.positions.len() / MOST_MARKS + 1)
        {
            let (foot, normal) =
                (frame.transform_point3(position.as_dvec3()), (turn * normal.as_dvec3()).normalize_or_zero());
            pen.line([foot, foot + normal * length], Color::linear(0.9, 0.3, 0.9), 1.0);
        }
    }
}

/// Its spacing is the power of ten that suits the camera's distance.
fn grid(view: &View, pen: &mut Pen) {
    let origin = GlobalTransform::IDENTITY.centred_on(&view.pose).translation;
    let spacing = libm::exp10(libm::log10(view.viewport.size.y / 8.0 / view.pixels_per_unit(origin)).round());
    for (along, across, color) in [(DVec3::X, DVec3::Z, AXIS_COLORS[0]), (DVec3::Z, DVec3::X, AXIS_COLORS[2])] {
        for (line, piece) in
            (-GRID_LINES..=GRID_LINES).flat_map(|line| (-GRID_LINES..GRID_LINES).map(move |piece| (line, piece)))
        {
            let ends =
                [piece, piece + 1].map(|step| origin + (along * f64::from(step) + across * f64::from(line)) * spacing);
            let fade = 1.0 - glam::vec2(line as f32, piece as f32 + 0.5).length() / GRID_LINES as f32;
            let color = if line == 0 {
                color.with_alpha(fade)
            } else {
                Color::linear(0.4, 0.43, 0.5).with_alpha(0.45 * fade * fade)
            };
            if fade > 0.0 {
                pen.line(ends, color, 1.0);
            }
        }
    }
}

/// Extends a box's edges to where they meet.
fn vanishing_points(frame: &DAffine3, bounds: &Bounds, view: &View, pen: &mut Pen) {
    let clip_from_scene = view.clip_from_scene();
    for (index, (name, color)) in ["x", "y", "z"].into_iter().zip(AXIS_COLORS).enumerate() {
        let direction = frame.matrix3.col(index).normalize_or_zero();
        if perspective::vanishing_point(&clip_from_scene, direction).is_none() {
            continue;
        }
        let ahead =
            homogeneous::direction(direction) * (clip_from_scene * homogeneous::direction(direction)).w.signum();
        for (_, corner) in bounds.corners().into_iter().enumerate().filter(|(corner, _)| corner >> index & 1 == 0) {
            pen.stroke([ahead, frame.transform_point3(corner).extend(1.0)], color.with_alpha(0.6), 1.0, true);
        }
        pen.stroke([ahead; 2], color, 9.0, true);
        pen.label(ahead, name, color, 4.0);
    }
}
