//! Turns visuals into draws and strokes around the eye.

use std::sync::{Arc, LazyLock};

use armillary_raster::{Cloud, Draw};
use bevy_ecs::prelude::*;
use foldhash::HashSet;
use glam::{DVec3, Vec4};

use crate::asset::{Color, Material, Mesh, Shading, Wireframe};
use crate::camera::View;
use crate::hierarchy::{GlobalTransform, NodeId};
use crate::render::context::Context;
use crate::render::pen::Pen;
use crate::render::{Alarmed, Hidden, Visual};

const OVERLAY_EDGE_ALPHA: f32 = 0.85;
/// Up to this many points of a mesh are antialiased dots. More are a [`Cloud`], which is a hundred times faster.
const MOST_DOTS: usize = 20_000;

static ALARM: LazyLock<Material> = LazyLock::new(|| Material::new(Shading::Pbr, Color::srgb(0xf0_14_14)));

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
            let draw = Draw::new(&part.mesh, &part.material, part.placed_in(frame), id);
            let wireframe = if forced_wireframe == Wireframe::Off {
                draw.material.wireframe
            } else {
                forced_wireframe
            };
            let data = draw.mesh.data();
            let has_strokes = wireframe != Wireframe::Off || !data.lines.is_empty() || !data.points.is_empty();
            if has_strokes {
                stroked.push((draw, &part.mesh, wireframe));
            }
            match wireframe {
                Wireframe::All => {}
                Wireframe::Visible => draws.push(draw.with_material(blank)),
                _ => draws.push(draw),
            }
        }
    });
    if let Some(pen) = pen {
        paint_alarmed(context, &mut draws);
        // Where lines cross, the later one is on top. That must not depend on how the world stores its entities.
        stroked.sort_by_key(|(draw, ..)| draw.id);
        for (draw, mesh, wireframe) in stroked {
            stroke_lines(&draw, wireframe, pen);
            stroke_points(&draw, mesh, context.view, pen);
        }
    }
    draws
}

fn paint_alarmed(context: &Context, draws: &mut [Draw]) {
    let alarmed = context.world.get_resource::<Alarmed>();
    let Some(Alarmed(nodes)) = alarmed.filter(|alarmed| context.request.sketch && !alarmed.0.is_empty()) else {
        return;
    };
    let id_of = |node: &Entity| NodeId::in_images(context.world.get(*node), *node);
    let ids: HashSet<u32> = nodes.iter().map(id_of).collect();
    for draw in draws.iter_mut().filter(|draw| ids.contains(&draw.id)) {
        *draw = draw.with_material(&ALARM);
    }
}

/// Where a vertex is in scene space.
fn place(draw: &Draw, vertex: u32) -> DVec3 {
    let position = draw.mesh.data().positions[vertex as usize];
    draw.scene_from_model.transform_point3(position.as_dvec3())
}

fn tint(draw: &Draw, vertex: u32) -> Vec4 {
    let own = draw.mesh.data().colors.get(vertex as usize);
    own.copied().unwrap_or(Vec4::ONE) * draw.material.color.0
}

/// A mesh's lines, and its edges if the material asks. They are not lit.
fn stroke_lines(draw: &Draw, wireframe: Wireframe, pen: &mut Pen) {
    let data = draw.mesh.data();
    let material = draw.material;
    let place = |vertex| place(draw, vertex);
    let tint = |vertex| tint(draw, vertex);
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
}

fn stroke_points(draw: &Draw, mesh: &Arc<Mesh>, view: &View, pen: &mut Pen) {
    let data = mesh.data();
    let material = draw.material;
    if data.points.len() > MOST_DOTS && material.color.alpha() == 1.0 {
        pen.clouds.push(Cloud {
            mesh: mesh.clone(),
            scene_from_model: draw.scene_from_model,
            color: material.color,
            width: material.point_size * pen.scale,
            within: None,
        });
        return;
    }
    let mut points = data.points.clone();
    // Dots do not hide one another, so where their colours differ, the nearest must come last.
    if !data.colors.is_empty() {
        let backwards = view.pose.affine().matrix3.z_axis;
        let nearness = |vertex: &u32| place(draw, *vertex).dot(backwards);
        points.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
    }
    for vertex in points {
        pen.line([place(draw, vertex); 2], Color(tint(draw, vertex)), material.point_size);
    }
}
