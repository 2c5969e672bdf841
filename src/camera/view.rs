//! A camera as it stands in one frame, with the matrices from the world to its pixels.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4};

use super::{Camera, FreeCamera, Projection};
use crate::geometry::viewport::Viewport;
use crate::geometry::{Calibration, homogeneous, viewing};
use crate::hierarchy::{GlobalTransform, Transform};

/// The size of the picture, in pixels.
#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageSize {
    /// How many columns of pixels it has.
    pub width: u32,
    /// How many rows of pixels it has.
    pub height: u32,
}

impl Default for ImageSize {
    fn default() -> Self {
        Self {
            width: 1280,
            height: 720,
        }
    }
}

impl ImageSize {
    /// The aspect ratio, which is the width divided by the height.
    pub fn aspect(self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }
}

/// Where the picture is taken from.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[expect(
    clippy::large_enum_variant,
    reason = "a box would cost it `Copy`, and a world has only one"
)]
pub enum Viewpoint {
    /// The first camera, or one that frames the scene if there is none.
    #[default]
    Automatic,
    /// An entity with a [`Camera`].
    Node(Entity),
    /// A camera that is no part of the scene.
    Free(FreeCamera),
}

impl From<Entity> for Viewpoint {
    fn from(camera: Entity) -> Self {
        Self::Node(camera)
    }
}

impl From<FreeCamera> for Viewpoint {
    fn from(camera: FreeCamera) -> Self {
        Self::Free(camera)
    }
}

/// A camera and its matrices. The world's own is that of the main picture.
#[derive(Resource, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct View {
    /// The camera's entity, unless it is a free one.
    pub entity: Option<Entity>,
    /// The projection and the clipping planes that the picture is taken through.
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
        Self::new(
            None,
            Camera::perspective(1.0),
            GlobalTransform::IDENTITY,
            ImageSize::default(),
        )
    }
}

/// One point in each space of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointTrace {
    /// In its node's own frame.
    pub object: DVec3,
    /// The point in world space, after the node's world matrix.
    pub world: DVec3,
    /// In the camera's frame.
    pub view: DVec3,
    /// The point in clip space, after the projection and before the divide by w.
    pub clip: DVec4,
    /// After the divide; `None` in the plane of the eye.
    pub ndc: Option<DVec3>,
    /// In pixels, with the normalised depth. Only this one has been through a lens's distortion.
    pub window: Option<DVec3>,
}

impl View {
    pub(crate) fn new(entity: Option<Entity>, camera: Camera, pose: GlobalTransform, size: ImageSize) -> Self {
        let clip_from_view = camera.clip_from_view(size.aspect());
        let viewport = Viewport::image(size.width, size.height);
        Self {
            entity,
            camera,
            pose,
            clip_from_view,
            viewport,
        }
    }

    /// The view from a camera as it stands. `None` if the viewpoint is automatic, or its entity has no camera.
    pub(crate) fn from_viewpoint(world: &World, viewpoint: Viewpoint, size: ImageSize) -> Option<Self> {
        match viewpoint {
            Viewpoint::Automatic => None,
            Viewpoint::Node(entity) => {
                let pose = *world.get::<GlobalTransform>(entity)?;
                let in_parent = world.get::<Transform>(entity)?.translation;
                let camera = world.get::<Camera>(entity)?.standing_at(pose.translation(), in_parent);
                let (camera, pose) = in_world_units(camera, pose);
                Some(Self::new(Some(entity), camera, pose, size))
            }
            Viewpoint::Free(free) => {
                let pose = anchor_frame(world, free.anchor).then(&free.pose());
                Some(Self::new(None, free.camera, pose, size))
            }
        }
    }

    /// The same camera with a picture of another size.
    pub(crate) fn resized(self, size: ImageSize) -> Self {
        if self.viewport == Viewport::image(size.width, size.height) {
            return self;
        }
        Self::new(self.entity, self.camera, self.pose, size)
    }

    /// The camera's calibration for a picture of this size, if its lens bends straight lines.
    pub fn lens(&self) -> Option<Calibration> {
        match self.camera.projection {
            Projection::Lens(calibration) => Some(calibration.resized(self.viewport.size)),
            _ => None,
        }
    }

    /// The view matrix: the inverse of the pose. `None` when the pose is singular.
    pub fn view_from_world(&self) -> Option<DAffine3> {
        viewing::view_matrix(&self.pose.affine())
    }

    /// The three matrices from the world to the window, with their names.
    pub fn matrices(&self) -> [(&'static str, DMat4); 3] {
        let view = self.view_from_world().unwrap_or(DAffine3::NAN).into();
        [
            ("view", view),
            ("projection", self.clip_from_view),
            ("viewport", self.viewport.matrix()),
        ]
    }

    /// The view matrix for a world whose origin is at the eye.
    pub(crate) fn view_from_scene(&self) -> DAffine3 {
        viewing::view_matrix(&self.pose.centred_on(&self.pose)).unwrap_or(DAffine3::ZERO)
    }

    pub(crate) fn clip_from_scene(&self) -> DMat4 {
        self.clip_from_view * DMat4::from(self.view_from_scene())
    }

    /// From a node's own frame to view space.
    pub(crate) fn view_from_node(&self, node: &GlobalTransform) -> DAffine3 {
        self.view_from_scene() * node.centred_on(&self.pose)
    }

    /// A function from a point in view space to its position in the picture, through any lens. A point behind the eye,
    /// or beyond what the lens can show, has none.
    pub(crate) fn projector(&self) -> impl Fn(DVec3) -> Option<DVec2> + Sync + use<> {
        let lens = self.lens().map(|lens| lens.plain());
        let window_from_view = self.viewport.matrix() * self.clip_from_view;
        move |point| match &lens {
            Some(lens) => lens.position_of(point),
            None => {
                let window = window_from_view * homogeneous::point(point);
                (window.w > 0.0).then(|| window.truncate().truncate() / window.w)
            }
        }
    }

    /// Follows a point of a node through every space.
    pub fn trace(&self, node: &GlobalTransform, object: DVec3) -> PointTrace {
        let view = self
            .view_from_scene()
            .transform_point3(node.centred_on(&self.pose).transform_point3(object));
        let clip = self.clip_from_view * homogeneous::point(view);
        let ndc = homogeneous::divide(clip);
        let mut window = self.viewport.project(&self.clip_from_view, view);
        if let Some(lens) = self.lens() {
            window = window.and_then(|window| Some(lens.plain().position_of(view)?.extend(window.z)));
        }
        PointTrace {
            object,
            world: node.affine().transform_point3(object),
            view,
            clip,
            ndc,
            window,
        }
    }

    /// The point in view space that a pixel position sees at a distance along the view axis.
    ///
    /// Where a lens has no ray, this follows its pinhole.
    pub fn point_at(&self, pixel: DVec2, distance: f64) -> DVec3 {
        if let Some(ray) = self.lens().and_then(|lens| lens.plain().ray_at(pixel)) {
            return ray * (distance / -ray.z);
        }
        let ndc = self
            .viewport
            .matrix()
            .inverse()
            .transform_point3(pixel.extend(0.0))
            .truncate();
        let on_axis = self.clip_from_view * homogeneous::point(DVec3::NEG_Z * distance);
        let scale = DVec2::new(self.clip_from_view.x_axis.x, self.clip_from_view.y_axis.y);
        ((ndc * on_axis.w - on_axis.truncate().truncate()) / scale).extend(-distance)
    }

    /// The pixel at which a point of a node shows. `None` if it is behind the eye.
    pub(crate) fn pixel_of(&self, node: &GlobalTransform, point: DVec3) -> Option<DVec2> {
        let trace = self.trace(node, point);
        Some(trace.window.filter(|_| trace.clip.w > 0.0)?.truncate())
    }

    /// How many pixels a length across the view covers, at a point measured from the eye along the world's axes.
    pub(crate) fn pixels_per_unit(&self, from_eye: DVec3) -> f64 {
        let nearness = if self.camera.is_perspective() {
            1.0 / from_eye.length()
        } else {
            1.0
        };
        self.clip_from_view.y_axis.y.abs() * self.viewport.size.y / 2.0 * nearness
    }
}

/// Moves a pose's scale along the gaze into the camera. The picture stays, but depths, `near` and `far` are world lengths.
fn in_world_units(camera: Camera, pose: GlobalTransform) -> (Camera, GlobalTransform) {
    /// A product of rotations is off by less than this.
    const ROUNDING: f64 = 1e-12;
    if camera.is_rigid {
        return (camera, pose.rigid());
    }
    let scale = pose.affine().matrix3.z_axis.length();
    if !scale.is_normal() || (scale - 1.0).abs() < ROUNDING {
        return (camera, pose);
    }
    (
        camera.with_lengths_times(scale),
        pose.then(&DAffine3::from_scale(DVec3::splat(1.0 / scale))),
    )
}

/// The frame in which a free camera with this anchor is given: the anchor's, without its scale.
pub(crate) fn anchor_frame(world: &World, anchor: Option<Entity>) -> GlobalTransform {
    let pose = anchor.and_then(|anchor| world.get::<GlobalTransform>(anchor));
    pose.copied().unwrap_or_default().rigid()
}

/// The system that builds the main [`View`]. With no camera to follow, it stays where it was.
pub(crate) fn aim(world: &mut World) {
    let size = *world.resource::<ImageSize>();
    let last = *world.resource::<View>();
    let view = View::from_viewpoint(world, *world.resource(), size);
    *world.resource_mut::<View>() = view.unwrap_or_else(|| View::new(None, last.camera, last.pose, size));
}
