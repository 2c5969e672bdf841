//! Turns visuals into draws and strokes around the eye.

use bevy_ecs::prelude::*;
use glam::Vec4;

use super::sketch::Pen;
use super::{Hidden, Visual};
use crate::asset::{Color, Material, Wireframe};
use crate::hierarchy::{GlobalTransform, NodeId};
use crate::raster::Draw;

pub(super) type Visuals<'w, 's> =
    Query<'w, 's, (Entity, Option<&'static NodeId>, &'static Visual, &'static GlobalTransform), Without<Hidden>>;

/// `blank` is the material of a surface that only hides lines.
pub(super) fn draws<'a>(
    visuals: &'a Visuals,
    eye: &GlobalTransform,
    wireframe: Wireframe,
    blank: &'a Material,
    pen: &mut Pen,
) -> Vec<Draw<'a>> {
    let mut draws = Vec::with_capacity(visuals.iter().len());
    visuals.iter().for_each(|(entity, id, visual, pose)| {
        // Subtracting the eye in f64, before anything is narrowed, keeps far scenes steady.
        let (frame, id) = (pose.centred_on(eye), NodeId::in_images(id, entity));
        for part in visual.parts() {
            let draw = Draw { mesh: &part.mesh, material: &part.material, scene_from_model: part.placed_in(frame), id };
            let (data, wireframe) =
                (draw.mesh.data(), if wireframe == Wireframe::Off { draw.material.wireframe } else { wireframe });
            if wireframe != Wireframe::Off || !data.lines.is_empty() || !data.points.is_empty() {
                stroke(&draw, wireframe, pen);
            }
            match wireframe {
                Wireframe::All => {}
                Wireframe::Visible => draws.push(Draw { material: blank, ..draw }),
                _ => draws.push(draw),
            }
        }
    });
    draws
}

/// A mesh's lines and points, and its edges if the material asks. They are not lit.
fn stroke(draw: &Draw, wireframe: Wireframe, pen: &mut Pen) {
    let (data, material) = (draw.mesh.data(), draw.material);
    let place = |vertex: u32| draw.scene_from_model.transform_point3(data.positions[vertex as usize].as_dvec3());
    let tint = |vertex: u32| data.colors.get(vertex as usize).copied().unwrap_or(Vec4::ONE) * material.color.0;
    let edges = if wireframe == Wireframe::Off { &[] } else { draw.mesh.edges() };
    for ends in data.lines.iter().chain(edges) {
        let color = Color((tint(ends[0]) + tint(ends[1])) / 2.0);
        let color = if wireframe == Wireframe::Overlay { Color::BLACK.with_alpha(0.85) } else { color };
        if place(ends[0]) != place(ends[1]) {
            pen.line(ends.map(place), color, material.line_width);
        }
    }
    for vertex in &data.points {
        pen.line([place(*vertex); 2], Color(tint(*vertex)), material.point_size);
    }
}
