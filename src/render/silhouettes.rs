//! Draws the ids of each group of nodes as if nothing else were there.

use armillary_raster::{Buffers, Draw, Frame, Renderer, Sector};
use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat4, DVec2, DVec3, IVec2, UVec2, dvec3};
use rayon::prelude::*;

use super::context::Context;
use super::passes::meshes;
use super::{DrawRequest, real_lens, screen_view};
use crate::asset::Material;
use crate::camera::View;
use crate::error::Result;
use crate::geometry::Bounds;

/// What is drawn reaches this many pixels beyond where a box lands, for rounding.
const SPARE_PIXELS: f64 = 2.0;
/// A lens bends a box's edges, so they are followed in this many steps.
const STEPS_THROUGH_A_LENS: u32 = 4;

/// Hands each group's ids to `take`, with the place of their first pixel in the picture and their width.
///
/// `group_of` gives the group of a node's id, below `count`. Each group's picture is only as large as its box. It may
/// reach `margin` pixels beyond the edges of the view's own.
pub(crate) fn draw_apart<T: Send>(
    (world, view, request): (&World, &View, &DrawRequest),
    margin: UVec2,
    (count, group_of): (usize, impl Fn(u32) -> Option<usize>),
    take: impl Fn(&[u32], IVec2, u32) -> T + Sync,
) -> Result<Vec<T>> {
    let blank = Material::default();
    let mut groups = vec![Vec::new(); count];
    for draw in meshes::gather(&Context::new(world, view, request, world.resource()), &blank, None) {
        if let Some(group) = group_of(draw.id) {
            groups[group].push(draw);
        }
    }
    let draw_one = |renderer: &mut Renderer, draws: &Vec<Draw>| {
        let mut frame = widened_frame(view, margin, draws);
        frame.view.simd = request.settings.simd;
        let sector = sector_around(view, margin, draws);
        frame.sector = Some(sector);
        sector.check(frame.view.size)?;
        let mut ids = vec![0; sector.area()];
        renderer.draw(&frame, Buffers::new().with_ids(&mut ids))?;
        Ok(take(
            &ids,
            UVec2::from(sector.origin).as_ivec2() - margin.as_ivec2(),
            sector.size[0],
        ))
    };
    groups.par_iter().map_init(Renderer::default, draw_one).collect()
}

/// The view's picture, with more pixels of the same size all round it.
fn widened_frame<'a>(view: &View, margin: UVec2, draws: &'a [Draw<'a>]) -> Frame<'a> {
    let size = view.viewport.size + 2.0 * margin.as_dvec2();
    let shrink = DMat4::from_scale((view.viewport.size / size).extend(1.0));
    let mut screen = screen_view(view, shrink * view.clip_from_view);
    screen.size = size.as_uvec2().into();
    let mut frame = Frame::new(screen, draws);
    frame.lens = real_lens(view);
    if let Some(lens) = &mut frame.lens {
        lens.calibration.size = size;
        lens.calibration.pinhole.centre += margin.as_dvec2();
    }
    frame
}

/// The part of that picture in which these draws can show.
fn sector_around(view: &View, margin: UVec2, draws: &[Draw]) -> Sector {
    let size = view.viewport.size + 2.0 * margin.as_dvec2();
    let mut low = DVec2::INFINITY;
    let mut high = DVec2::NEG_INFINITY;
    let steps = if view.lens().is_some() { STEPS_THROUGH_A_LENS } else { 1 };
    let project = view.projector();
    for draw in draws {
        let view_from_model = view.view_from_scene() * draw.scene_from_model;
        for point in lattice(draw.mesh.bounds(), view_from_model, steps) {
            let Some(position) = project(point).filter(|position| position.is_finite()) else {
                return Sector::whole(size.as_uvec2().into());
            };
            low = low.min(position);
            high = high.max(position);
        }
    }
    // Between two steps, an edge bulges by less than this.
    let bulge = if steps > 1 {
        (high - low).max_element() / f64::from(2 * steps)
    } else {
        0.0
    };
    let clouds = draws.iter().filter(|draw| !draw.mesh.data().points.is_empty());
    let widest_point = clouds.map(|draw| draw.material.point_size).fold(0.0, f32::max);
    let spare = SPARE_PIXELS + bulge.max(0.0) + f64::from(widest_point) / 2.0;
    let first = (low + margin.as_dvec2() - spare).floor().clamp(DVec2::ZERO, size - 1.0);
    let end = (high + margin.as_dvec2() + spare).ceil().clamp(first + 1.0, size);
    Sector {
        origin: first.as_uvec2().into(),
        size: (end - first).as_uvec2().into(),
    }
}

/// Points that divide a box into so many steps each way. With one step, they are its corners.
fn lattice(bounds: Bounds, placement: DAffine3, steps: u32) -> impl Iterator<Item = DVec3> {
    let shares = move || (0..=steps).map(move |step| f64::from(step) / f64::from(steps));
    let in_unit_cube = shares().flat_map(move |x| shares().flat_map(move |y| shares().map(move |z| dvec3(x, y, z))));
    in_unit_cube.map(move |share| placement.transform_point3(bounds.min + bounds.size() * share))
}
