//! Optical flow: how far each visible point has moved across the picture.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use foldhash::HashMap;
use glam::{DAffine3, DVec2, DVec3, dvec2};
use rayon::prelude::*;

use crate::camera::{Camera, View, Viewpoint};
use crate::error::{Result, ensure};
use crate::geometry::{Ray, passive};
use crate::hierarchy::{GlobalTransform, NodeId, select};
use crate::raycast::{SurfacePoint, points_on};
use crate::render::{DrawRequest, Framebuffer, Images, Part, Visual, unproject};

/// Fewer rows than this are not worth another thread.
const PARALLEL_ROWS: usize = 32;
/// A ray starts this share of the way short of its point, and so passes the back faces and cut-outs before that.
const RUN_UP: f64 = 0.01;
/// The rasterizer rounds vertices to 1/256 of a pixel, so a ray through a pixel on an outline may miss. It then tries
/// these other places in the pixel.
const SECOND_TRIES: [DVec2; 4] = [dvec2(0.02, 0.0), dvec2(-0.02, 0.0), dvec2(0.0, 0.02), dvec2(0.0, -0.02)];

/// Where everything was at one moment, for [`Engine::flow`](crate::Engine::flow). It shares the meshes.
///
/// It knows nodes by their ids, so it holds for a [duplicate](crate::Engine::duplicate) of its engine too.
#[derive(Clone, Debug)]
pub struct Snapshot {
    nodes: HashMap<u32, (GlobalTransform, Option<Visual>)>,
    cameras: HashMap<u32, View>,
    main_view: View,
}

impl Snapshot {
    pub(crate) fn of(world: &World) -> Self {
        let main_view = *world.resource::<View>();
        let nodes = select::<(Entity, &GlobalTransform, Option<&Visual>)>(world).into_iter();
        let cameras = select::<(Entity, &Camera)>(world).into_iter();
        let view_of = |camera: Entity| View::from_viewpoint(world, camera.into(), Default::default());
        Self {
            nodes: nodes
                .map(|(node, pose, visual)| (id_of(world, node), (*pose, visual.cloned())))
                .collect(),
            cameras: cameras
                .filter_map(|(node, _)| Some((id_of(world, node), view_of(node)?)))
                .collect(),
            main_view,
        }
    }

    /// What a request would have seen through. `None` for a camera that was not there, or stands in the world itself.
    fn view_for(&self, world: &World, request: &DrawRequest) -> Option<View> {
        let view = match request.viewpoint {
            Viewpoint::Automatic => self.main_view,
            Viewpoint::Node(camera) => *self.cameras.get(&id_of(world, camera))?,
            Viewpoint::Free(free) => {
                let (anchor, _) = self.nodes.get(&id_of(world, free.anchor?))?;
                View::new(None, free.camera, anchor.rigid().then(&free.pose()), request.size)
            }
        };
        Some(view.resized(request.size))
    }
}

fn id_of(world: &World, node: Entity) -> u32 {
    NodeId::in_images(world.get(node), node)
}

/// What has become of a node, as the camera sees it.
enum Motion<'a> {
    Still,
    /// From view space now to view space then.
    Rigid(DAffine3),
    Deformed(Shapes<'a>),
}

/// A node's meshes now and then, each with its matrix to view space.
type Shapes<'a> = [(&'a Visual, DAffine3); 2];

pub(crate) fn flow(world: &World, request: &DrawRequest, since: &Snapshot, flow: &mut [[f32; 2]]) -> Result<()> {
    request.check_whole()?;
    let area = request.whole_picture().area();
    ensure!(
        flow.len() == area,
        "{} values of flow do not fill {area} pixels",
        flow.len()
    );
    let mut frame = Framebuffer::default();
    frame.redraw(world, request, Images::DEPTHS | Images::IDS)?;
    let (view, ids) = (frame.view(), frame.outputs.ids());
    let mut points = vec![[0.0; 3]; area];
    unproject(world, view, DAffine3::IDENTITY, frame.outputs.depths(), &mut points)?;

    let view_then = since.view_for(world, request).unwrap_or(*view);
    let motions = motions(world, since, [view, &view_then]);
    let project_then = view_then.projector();
    let width = frame.width() as usize;
    let centre_of = |pixel: usize| dvec2((pixel % width) as f64, (pixel / width) as f64) + 0.5;
    let shift = |centre: DVec2, point_then: Option<DVec3>| {
        let position_then = point_then.and_then(&project_then).unwrap_or(DVec2::NAN);
        (centre - position_then).as_vec2().to_array()
    };

    let rows = flow.par_chunks_mut(width).zip(ids.par_chunks(width)).enumerate();
    rows.with_min_len(PARALLEL_ROWS).for_each(|(y, (row, ids))| {
        row.fill([0.0; 2]);
        let mut start = 0;
        for run in ids.chunk_by(|one, next| one == next) {
            if let Some(Motion::Rigid(then_from_now)) = motions.get(&run[0]) {
                for x in start..start + run.len() {
                    let point_then = then_from_now.transform_point3(points[y * width + x].into());
                    row[x] = shift(dvec2(x as f64, y as f64) + 0.5, Some(point_then));
                }
            }
            start += run.len();
        }
    });

    for (shapes, pixels) in deformed_pixels(&motions, ids) {
        let seen: Vec<_> = pixels
            .iter()
            .map(|pixel| (centre_of(*pixel), -points[*pixel][2]))
            .collect();
        for (pixel, point_then) in pixels.iter().zip(trace_back(view, shapes, &seen)) {
            flow[*pixel] = shift(centre_of(*pixel), point_then);
        }
    }
    Ok(())
}

/// That of each node with a mesh, by id. One that is new counts as having stood where it is.
fn motions<'a>(world: &'a World, since: &'a Snapshot, [now, then]: [&View; 2]) -> HashMap<u32, Motion<'a>> {
    let is_same_view = now.pose == then.pose && now.camera == then.camera;
    let motion_of = |(node, visual, pose): (Entity, &'a Visual, &GlobalTransform)| {
        let id = id_of(world, node);
        let earlier = since.nodes.get(&id);
        let pose_then = earlier.map_or(pose, |(pose, _)| pose);
        let visual_then = earlier.and_then(|(_, visual)| visual.as_ref());
        let visual_then = visual_then
            .filter(|other| has_same_faces(visual, other))
            .unwrap_or(visual);
        let is_rigid = part_pairs(visual, visual_then).all(|(one, other)| Arc::ptr_eq(&one.mesh, &other.mesh));
        let frames = [now.view_from_node(pose), then.view_from_node(pose_then)];
        let motion = match passive::try_inverse(&frames[0]) {
            _ if is_rigid && is_same_view && pose == pose_then => Motion::Still,
            Some(node_from_view) if is_rigid => Motion::Rigid(frames[1] * node_from_view),
            _ => Motion::Deformed([(visual, frames[0]), (visual_then, frames[1])]),
        };
        (id, motion)
    };
    select::<(Entity, &Visual, &GlobalTransform)>(world)
        .into_iter()
        .map(motion_of)
        .collect()
}

fn part_pairs<'a>(one: &'a Visual, other: &'a Visual) -> impl Iterator<Item = (&'a Part, &'a Part)> {
    one.parts().iter().zip(other.parts())
}

fn has_same_faces(one: &Visual, other: &Visual) -> bool {
    let count = |part: &Part| part.mesh.data().triangles.len();
    one.parts().len() == other.parts().len() && part_pairs(one, other).all(|(one, other)| count(one) == count(other))
}

/// The pixels in which each deformed node shows.
fn deformed_pixels<'a>(
    motions: &HashMap<u32, Motion<'a>>,
    ids: &[u32],
) -> impl Iterator<Item = (Shapes<'a>, Vec<usize>)> {
    let mut found = BTreeMap::new();
    let mut start = 0;
    for run in ids.chunk_by(|one, next| one == next) {
        if let Some(Motion::Deformed(shapes)) = motions.get(&run[0]) {
            let (_, pixels) = found.entry(run[0]).or_insert((*shapes, Vec::new()));
            pixels.extend(start..start + run.len());
        }
        start += run.len();
    }
    found.into_values()
}

/// Where the surface that is seen at each position and depth was then, in view space. A ray finds its triangle.
fn trace_back(view: &View, shapes: Shapes, seen: &[(DVec2, f64)]) -> Vec<Option<DVec3>> {
    let [(visual, frame), (visual_then, frame_then)] = shapes;
    let ray_to = |position: DVec2, depth: f64| {
        let origin = view.point_at(position, depth * (1.0 - RUN_UP));
        let direction = view.point_at(position, depth) - origin;
        Ray { origin, direction }
    };
    let rays: Vec<Ray> = seen
        .par_iter()
        .map(|(position, depth)| ray_to(*position, *depth))
        .collect();
    let hits = points_on(visual, frame, &rays);
    let try_again = |(position, depth): (DVec2, f64)| {
        let rays = SECOND_TRIES.map(|offset| ray_to(position + offset, depth));
        points_on(visual, frame, &rays).into_iter().flatten().next()
    };

    let places: Vec<_> = part_pairs(visual, visual_then)
        .map(|(now, then)| places_then(now, then, frame_then))
        .collect();
    let point_then = |SurfacePoint { part, corners, weights }| {
        let [a, b, c] = corners.map(|vertex| places[part][vertex as usize]);
        a * weights.x + b * weights.y + c * weights.z
    };
    let hits = hits
        .into_iter()
        .zip(seen)
        .map(|(hit, seen)| hit.or_else(|| try_again(*seen)));
    hits.map(|hit| hit.map(point_then)).collect()
}

/// Where each vertex of a part was then. The two may number their vertices differently, but not their triangles.
fn places_then(now: &Part, then: &Part, frame_then: DAffine3) -> Vec<DVec3> {
    let placement = then.placed_in(frame_then);
    let (now, then) = (now.mesh.data(), then.mesh.data());
    let mut places = vec![DVec3::ZERO; now.positions.len()];
    for (vertex, vertex_then) in now.triangles.as_flattened().iter().zip(then.triangles.as_flattened()) {
        places[*vertex as usize] = placement.transform_point3(then.positions[*vertex_then as usize].as_dvec3());
    }
    places
}
