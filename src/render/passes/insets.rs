//! Lays the pictures of other cameras over the main one.

use bevy_ecs::prelude::*;
use glam::{DVec2, UVec2};

use crate::camera::{View, Viewpoint};
use crate::hierarchy::select;
use crate::render::context::Context;
use crate::render::{Buffers, DrawRequest, Inset, RenderSettings, Sector};

/// What draws one view. It is handed in, since it is also what draws the insets.
type DrawView = fn(&World, &View, &DrawRequest, Buffers);

/// `pixels` holds the part of the main picture that is being drawn.
pub(in crate::render) fn draw(context: &Context, pixels: &mut [[u8; 4]], draw_view: DrawView) {
    let mut insets = select::<(Entity, &Inset)>(context.world);
    insets.retain(|(camera, _)| !context.hidden.contains(*camera));
    insets.sort_by_key(|(_, inset)| inset.order);
    for (camera, inset) in insets {
        draw_one(context, camera, inset, pixels, draw_view);
    }
}

fn draw_one(context: &Context, camera: Entity, inset: &Inset, pixels: &mut [[u8; 4]], draw_view: DrawView) {
    // Each edge is rounded by itself, so that insets which meet leave no gap.
    let to_pixels = |share: DVec2| {
        (share.max(DVec2::ZERO).min(DVec2::ONE) * context.view.viewport.size)
            .round()
            .as_uvec2()
    };
    let start = to_pixels(inset.corner);
    let end = to_pixels(inset.corner + inset.size);

    // A poster's sector may hold only a part of the inset.
    let main = context.request.drawn_part();
    let main_start = UVec2::from(main.origin);
    let shown_start = start.max(main_start);
    let shown_end = end.min(main_start + UVec2::from(main.size));
    if !shown_start.cmplt(shown_end).all() {
        return;
    }
    let size = end - start;
    let shown = Sector {
        origin: (shown_start - start).into(),
        size: (shown_end - shown_start).into(),
    };
    let request = DrawRequest {
        settings: RenderSettings {
            selected: None,
            ..context.request.settings.clone()
        },
        sector: Some(shown),
        sketch: context.request.sketch,
        host_size: Some(context.request.size),
        ..DrawRequest::new(camera, size.x, size.y)
    };
    let Some(view) = View::from_viewpoint(context.world, Viewpoint::Node(camera), request.size) else {
        return;
    };
    let mut drawn = vec![[0; 4]; shown.area()];
    draw_view(context.world, &view, &request, Buffers::new().with_color(&mut drawn));

    let border_color = inset.border.map(|color| color.to_srgb8());
    let border_width = context.request.settings.pixel_scale.round().max(1.0) as u32;
    let inside_start = start.saturating_add(UVec2::splat(border_width));
    let inside_end = end.saturating_sub(UVec2::splat(border_width));
    for (y, row) in (shown_start.y..).zip(drawn.chunks(shown.size[0] as usize)) {
        let first = (y - main_start.y) as usize * main.size[0] as usize + (shown_start.x - main_start.x) as usize;
        let target = &mut pixels[first..first + row.len()];
        target.copy_from_slice(row);
        let Some(border_color) = border_color else { continue };
        if y < inside_start.y || y >= inside_end.y {
            target.fill(border_color);
            continue;
        }
        let column = |x: u32| (x.clamp(shown_start.x, shown_end.x) - shown_start.x) as usize;
        target[..column(inside_start.x)].fill(border_color);
        target[column(inside_end.x)..].fill(border_color);
    }
}
