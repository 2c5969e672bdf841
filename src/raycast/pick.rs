//! Picking, by drawing a single pixel. So it cannot disagree with the picture.

use armillary_raster::{Buffers, Draw, Frame, Renderer};
use glam::{DVec2, Vec3};

use super::{Hit, RayCaster};
use crate::asset::Wireframe;
use crate::camera::View;
use crate::geometry::normal_matrix;
use crate::hierarchy::NodeId;
use crate::render::{Sector, real_lens, screen_view};

pub(super) fn pick(caster: &RayCaster, view: &View, pixel: DVec2) -> Option<Hit> {
    let is_in_picture = pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(view.viewport.size).all();
    if !is_in_picture {
        return None;
    }
    let hides_any = caster.links.iter().any(|(_, is_hidden)| is_hidden);
    let mut draws = Vec::new();
    let mut owners = Vec::new();
    for (entity, id, visual, pose) in &caster.solids {
        if hides_any && caster.is_in_hidden_subtree(entity) {
            continue;
        }
        let id = NodeId::in_images(id, entity);
        let frame = pose.centred_on(&view.pose);
        owners.push((id, entity));
        for part in visual
            .parts()
            .iter()
            .filter(|part| part.material.wireframe != Wireframe::All)
        {
            draws.push(Draw::new(&part.mesh, &part.material, part.placed_in(frame), id));
        }
    }

    let sector = Sector {
        origin: pixel.as_uvec2().into(),
        size: [1, 1],
    };
    let screen = screen_view(view, view.clip_from_view);
    let mut depth = [0.0];
    let mut id = [0];
    let mut normal = [[0.0; 3]];
    let buffers = Buffers::new()
        .with_depths(&mut depth)
        .with_ids(&mut id)
        .with_normals(&mut normal);
    let mut frame = Frame::new(screen, &draws);
    frame.sector = Some(sector);
    frame.lens = real_lens(view);
    Renderer::default().draw_checked(&frame, buffers);

    let (_, entity) = owners.into_iter().find(|(owner_id, _)| *owner_id == id[0])?;
    let world_from_view = view.pose.affine();
    let in_view = view.point_at(pixel.floor() + 0.5, depth[0].into());
    let normal = normal_matrix(&world_from_view.matrix3) * Vec3::from(normal[0]).as_dvec3();
    Some(Hit {
        entity,
        point: world_from_view.transform_point3(in_view),
        normal: normal.normalize_or_zero(),
        distance: world_from_view.transform_vector3(in_view).length(),
    })
}
