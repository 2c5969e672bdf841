//! A camera as it stands in one frame, with the matrices from the world to its pixels.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4};

use super::{Camera, FreeCamera};
use crate::geometry::viewport::Viewport;
use crate::geometry::{homogeneous, viewing};
use crate::hierarchy::{GlobalTransform, NodeId, Transform};

/// The size of the picture, in pixels.
#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageSize {
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Default for ImageSize {
    fn default() -> Self {
        Self { width: 1280, height: 720 }
    }
}

impl ImageSize {
    /// Width over height.
    pub fn aspect(self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }
}

/// Where the picture is taken from.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Viewpoint {
    /// The first camera, or one that frames the scene if there is none.
    #[default]
    Automatic,
    /// An entity with a [`Camera`].
    Node(Entity),
    /// A camera that is no part of the scene.
    Free(FreeCamera),
}

/// This frame's camera and its matrices.
#[derive(Resource, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct View {
    /// The camera's entity, unless it is a free one.
    pub entity: Option<Entity>,
    /// Its lens.
    pub camera: Camera,
    /// Its pose in the world.
    pub pose: GlobalTransform,
    /// The projection matrix, in OpenGL's convention.
    pub clip_from_view: DMat4,
    /// From normalised device coordinates to pixels.
    pub viewport: Viewport,
}

impl Default for View {
    fn default() -> Self {
        Self::new(None, Camera::perspective(1.0), GlobalTransform::IDENTITY, ImageSize::default())
    }
}

/// One point in each space of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointTrace {
    /// In its node's own frame.
    pub object: DVec3,
    /// In the world.
    pub world: DVec3,
    /// In the camera's frame.
    pub view: DVec3,
    /// After the projection.
    pub clip: DVec4,
    /// After the divide; `None` in the plane of the eye.
    pub ndc: Option<DVec3>,
    /// In pixels, with the normalised depth.
    pub window: Option<DVec3>,
}

impl View {
    pub(crate) fn new(entity: Option<Entity>, camera: Camera, pose: GlobalTransform, size: ImageSize) -> Self {
        let (clip_from_view, viewport) =
            (camera.clip_from_view(size.aspect()), Viewport::image(size.width, size.height));
        Self { entity, camera, pose, clip_from_view, viewport }
    }

    /// The view matrix: the inverse of the pose. `None` when the pose is singular.
    pub fn view_from_world(&self) -> Option<DAffine3> {
        viewing::view_matrix(&self.pose.affine())
    }

    /// The three matrices from the world to the window, with their names.
    pub(crate) fn matrices(&self) -> [(&'static str, DMat4); 3] {
        let view = self.view_from_world().unwrap_or(DAffine3::NAN).into();
        [("view", view), ("projection", self.clip_from_view), ("viewport", self.viewport.matrix())]
    }

    /// The view matrix for a world whose origin is at the eye.
    pub(crate) fn view_from_scene(&self) -> DAffine3 {
        viewing::view_matrix(&self.pose.centred_on(&self.pose)).unwrap_or(DAffine3::ZERO)
    }

    pub(crate) fn clip_from_scene(&self) -> DMat4 {
        self.clip_from_view * DMat4::from(self.view_from_scene())
    }

    /// Follows a point of a node through every space.
    pub fn trace(&self, node: &GlobalTransform, object: DVec3) -> PointTrace {
        let view = self.view_from_scene().transform_point3(node.centred_on(&self.pose).transform_point3(object));
        let clip = self.clip_from_view * homogeneous::point(view);
        let (ndc, window) = (homogeneous::divide(clip), self.viewport.project(&self.clip_from_view, view));
        PointTrace { object, world: node.affine().transform_point3(object), view, clip, ndc, window }
    }

    /// The point in view space that a pixel position sees at a distance along the view axis.
    pub fn point_at(&self, pixel: DVec2, distance: f64) -> DVec3 {
        let ndc = self.viewport.matrix().inverse().transform_point3(pixel.extend(0.0)).truncate();
        let on_axis = self.clip_from_view * homogeneous::point(DVec3::NEG_Z * distance);
        let scale = DVec2::new(self.clip_from_view.x_axis.x, self.clip_from_view.y_axis.y);
        ((ndc * on_axis.w - on_axis.truncate().truncate()) / scale).extend(-distance)
    }

    /// How many pixels a length across the view covers, at a point measured from the eye along the world's axes.
    pub(crate) fn pixels_per_unit(&self, from_eye: DVec3) -> f64 {
        let nearness = if self.camera.is_perspective() { 1.0 / from_eye.length() } else { 1.0 };
        self.clip_from_view.y_axis.y.abs() * self.viewport.size.y / 2.0 * nearness
    }
}

/// In file order, then in the order of spawning.
pub(crate) fn cameras_in_order(world: &mut World) -> Vec<Entity> {
    let mut cameras: Vec<_> = world.query_filtered::<(Option<&NodeId>, Entity), With<Camera>>().iter(world).collect();
    cameras.sort_by_key(|(id, entity)| (id.map_or(u32::MAX, |id| id.0), entity.index_u32()));
    cameras.into_iter().map(|(_, entity)| entity).collect()
}

/// The system that builds the [`View`].
pub(crate) fn aim(
    viewpoint: Res<Viewpoint>,
    size: Res<ImageSize>,
    cameras: Query<(&Camera, &Transform, &GlobalTransform)>,
    poses: Query<&GlobalTransform>,
    mut view: ResMut<View>,
) {
    *view = match *viewpoint {
        Viewpoint::Node(entity) if let Ok((camera, local, pose)) = cameras.get(entity) => {
            View::new(Some(entity), camera.standing_at(pose.translation(), local.translation), *pose, *size)
        }
        Viewpoint::Free(free) => {
            let anchor = free.anchor.and_then(|anchor| poses.get(anchor).ok()).copied().unwrap_or_default();
            View::new(None, free.camera, anchor.rigid().then(&free.pose()), *size)
        }
        _ => View::new(None, view.camera, view.pose, *size),
    };
}
