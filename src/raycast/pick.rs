//! Picking. Rays find the few meshes that may cover a pixel, and that pixel alone is then drawn from them. So a pick
//! cannot disagree with the picture.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use armillary_raster::rays::{Segments, Surfaces};
use armillary_raster::{Buffers, Draw, Frame, Renderer};
use bevy_ecs::prelude::*;
use glam::{DVec2, Vec3, dvec2};

use super::scene::RayScene;
use super::tracer::{Hit, Tracer};
use crate::asset::{Mesh, Wireframe};
use crate::camera::View;
use crate::geometry::{Ray, normal_matrix};
use crate::hierarchy::GlobalTransform;
use crate::locking::locked;
use crate::render::{Sector, Visual, real_lens, screen_view};

/// The rasterizer moves corners by less than this many pixels. So rays go this far to each side of a pixel's centre too.
const SNAP: f64 = 1.0 / 128.0;

type LookUp<'a, 'b> = &'b dyn Fn(Entity) -> Option<(&'a Visual, &'a GlobalTransform)>;

/// Lets rays through, and notes the instances whose boxes they cross.
#[derive(Default)]
struct Crossed(Mutex<Vec<usize>>);

impl<'a> Surfaces<'a> for Crossed {
    fn mesh(&self, instance: usize) -> Option<&'a Mesh> {
        locked(&self.0).push(instance);
        None
    }
}

/// The id and the entity of each node that may show at a pixel.
fn candidates(scene: Arc<RayScene>, view: &View, pixel: DVec2) -> BTreeSet<(u32, Entity)> {
    let mut tracer = Tracer::new(scene);
    let eye;
    (tracer.base, eye) = view.pose.split();
    let through = |offset: DVec2| {
        let at = pixel.floor() + 0.5 + offset * SNAP;
        // A parallel camera may see behind itself.
        let first = view.camera.near.min(0.0);
        let start = view.point_at(at, first);
        let onwards = view.point_at(at, first + 1.0) - start;
        // A fisheye's rays may point sideways or backwards.
        let bent = view.lens().and_then(|lens| lens.plain().ray_at(at));
        tracer.segment(&Ray {
            origin: eye.transform_point3(bent.map_or(start, |_| Default::default())),
            direction: eye.transform_vector3(bent.unwrap_or(onwards)),
        })
    };
    let offsets = [(0.0, 0.0), (-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)];
    let crossed = Crossed::default();
    let segments = Segments::from_iter(offsets.map(|(x, y)| through(dvec2(x, y))));
    tracer.trace(&segments, &crossed, &mut [None; 5]);
    let instances = locked(&crossed.0);
    let instances = instances.iter().chain(&tracer.scene.dotted);
    let owners = instances.map(|instance| &tracer.scene.owners[*instance]);
    owners.map(|owner| (owner.id, owner.entity)).collect()
}

pub(super) fn pick(scene: Arc<RayScene>, look_up: LookUp, view: &View, pixel: DVec2) -> Option<Hit> {
    let is_in_picture = pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(view.viewport.size).all();
    if !is_in_picture {
        return None;
    }
    let owners = candidates(scene, view, pixel);
    let mut draws = Vec::new();
    for (id, entity) in &owners {
        let Some((visual, pose)) = look_up(*entity) else {
            continue;
        };
        let frame = pose.centred_on(&view.pose);
        let parts = visual.parts().iter();
        for part in parts.filter(|part| part.material.wireframe != Wireframe::All) {
            draws.push(Draw::new(&part.mesh, &part.material, part.placed_in(frame), *id));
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

    let (id, entity) = owners.into_iter().find(|(owner_id, _)| *owner_id == id[0])?;
    let world_from_view = view.pose.affine();
    let in_view = view.point_at(pixel.floor() + 0.5, depth[0].into());
    let normal = normal_matrix(&world_from_view.matrix3) * Vec3::from(normal[0]).as_dvec3();
    Some(Hit {
        entity,
        id,
        point: world_from_view.transform_point3(in_view),
        normal: normal.normalize_or_zero(),
        distance: world_from_view.transform_vector3(in_view).length(),
    })
}
