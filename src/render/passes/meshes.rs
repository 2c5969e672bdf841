//! Turns visuals into draws and strokes around the eye.

use bevy_ecs::prelude::*;
use glam::Vec4;

use crate::asset::{Color, Material, Wireframe};
use crate::hierarchy::{GlobalTransform, NodeId};
use crate::raster::Draw;
use crate::render::context::Context;
use crate::render::pen::Pen;
use crate::render::{Hidden, Visual};

const OVERLAY_EDGE_ALPHA: f32 = 0.85;

type Drawn<'a> = (Entity, Option<&'a NodeId>, &'a Visual, &'a GlobalTransform);

/// `blank` is the material of a surface that only hides lines. With no pen, lines and dots are left out.
pub(in crate::render) fn gather<'a>(
    context: &Context<'a>,
    blank: &'a Material,
    pen: Option<&mut Pen>,
) -> Vec<Draw<'a>> {
    let Some(mut visuals) = context.world.try_query_filtered::<Drawn, Without<Hidden>>() else {
        return Vec::new();
    };
    let forced_wireframe = context.request.settings.wireframe;
    let visuals = visuals.iter(context.world);
    let mut draws = Vec::with_capacity(visuals.len());
    let mut stroked = Vec::new();
    // bevy_ecs runs `for_each` table by table, which is faster than a `for` loop.
    visuals.for_each(|(entity, id, visual, pose)| {
        if context.hidden.contains(entity) {
            return;
        }
        // Subtracting the eye in f64, before anything is narrowed, keeps far scenes steady.
        let frame = pose.centred_on(&context.view.pose);
        let id = NodeId::in_images(id, entity);
        for part in visual.parts() {
            let draw = Draw {
                mesh: &part.mesh,
                material: &part.material,
                scene_from_model: part.placed_in(frame),
                id,
            };
            let wireframe = if forced_wireframe == Wireframe::Off {
                draw.material.wireframe
            } else {
                forced_wireframe
            };
            let data = draw.mesh.data();
            let has_strokes = wireframe != Wireframe::Off || !data.lines.is_empty() || !data.points.is_empty();
            if has_strokes {
                stroked.push((draw, wireframe));
            }
            match wireframe {
                Wireframe::All => {}
                Wireframe::Visible => draws.push(Draw {
                    material: blank,
                    ..draw
                }),
                Wireframe::Off | Wireframe::Overlay => draws.push(draw),
            }
        }
    });
    if let Some(pen) = pen {
        // Where lines cross, the later one is on top. That must not depend on how the world stores its entities.
        stroked.sort_by_key(|(draw, _)| draw.id);
        for (draw, wireframe) in stroked {
            stroke(&draw, wireframe, pen);
        }
    }
    draws
}

/// A mesh's lines and points, and its edges if the material asks. They are not lit.
fn stroke(draw: &Draw, wireframe: Wireframe, pen: &mut Pen) {
    let data = draw.mesh.data();
    let material = draw.material;
    let place = |vertex: u32| {
        draw.scene_from_model
            .transform_point3(data.positions[vertex as usize].as_dvec3())
    };
    let tint = |vertex: u32| data.colors.get(vertex as usize).copied().unwrap_or(Vec4::ONE) * material.color.0;
    let edges = if wireframe == Wireframe::Off {
        &[]
    } else {
        draw.mesh.edges()
    };
    for ends in data.lines.iter().chain(edges) {
        let color = if wireframe == Wireframe::Overlay {
            Color::BLACK.with_alpha(OVERLAY_EDGE_ALPHA)
        } else {
            Color((tint(ends[0]) + tint(ends[1])) / 2.0)
        };
        // A line of no length would be taken for a dot.
        if place(ends[0]) != place(ends[1]) {
            pen.line(ends.map(place), color, material.line_width);
        }
    }
    for vertex in &data.points {
        pen.line([place(*vertex); 2], Color(tint(*vertex)), material.point_size);
    }
}
