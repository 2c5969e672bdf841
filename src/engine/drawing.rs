//! Asking the world what it looks like, which runs no system and changes nothing.

use bevy_ecs::entity::Entity;
use glam::DVec2;

use super::Engine;
use crate::camera::View;
use crate::error::{Error, Result};
use crate::geometry::Ray;
use crate::raycast::{Hit, RayOptions, Sweep, Tracer, WorldRays};
use crate::render::{self, Buffers, DrawCaches, DrawRequest, Framebuffer, Images};

/// These see the world as the last tick, or [`settle`](Self::settle), left it. They may be called from many threads at once.
impl Engine {
    /// The request for the main picture, to draw again or to start another from.
    pub fn main_request(&self) -> DrawRequest {
        DrawRequest::main(&self.world)
    }

    /// Draws a view into new images. [`Framebuffer::redraw`] uses the same memory again.
    pub fn draw(&self, request: &DrawRequest, images: Images) -> Result<Framebuffer> {
        let mut frame = Framebuffer::default();
        frame.redraw(&self.world, request, images)?;
        Ok(frame)
    }

    /// Draws a view into the caller's own memory, and returns the view's matrices.
    pub fn draw_into(&self, request: &DrawRequest, buffers: Buffers) -> Result<View> {
        render::draw(&self.world, request, buffers)
    }

    /// The camera and the matrices that a request comes to, without drawing it.
    pub fn view_of(&self, request: &DrawRequest) -> Result<View> {
        request.check()?;
        render::view_for(&self.world, request)
    }

    /// Takes each pixel of a view's depth image to its point in the world, or to zero where nothing is.
    pub fn unproject(&self, view: &View, depths: &[f32], points: &mut [[f64; 3]]) -> Result<()> {
        render::unproject(&self.world, view, view.pose.affine(), depths, points)
    }

    /// The nearest mesh that a ray in the world meets: see [`Tracer`].
    pub fn cast_ray(&self, ray: &Ray) -> Option<Hit> {
        self.tracer(&RayOptions::default()).cast(ray)
    }

    /// [`cast_ray`](Self::cast_ray), against only the entities that `admits` allows.
    pub fn cast_ray_where(&self, ray: &Ray, admits: impl Fn(Entity) -> bool) -> Option<Hit> {
        self.tracer(&RayOptions::default()).cast_where(ray, admits)
    }

    /// For many rays, or for those that have a range or ignore some nodes.
    ///
    /// After any change of the world, the first call looks at every mesh, to refit a bounding volume hierarchy (BVH).
    pub fn tracer(&self, options: &RayOptions) -> Tracer {
        WorldRays(&self.world).tracer(options)
    }

    /// The sweep of an entity's [`Lidar`](crate::raycast::Lidar).
    pub fn scan(&self, lidar: Entity) -> Result<Sweep> {
        WorldRays(&self.world).scan(lidar)
    }

    /// What a pixel of a view shows: see [`RayCaster::pick`](crate::raycast::RayCaster::pick). The main picture's view
    /// is [`view`](Self::view).
    pub fn pick(&self, view: &View, pixel: DVec2) -> Option<Hit> {
        WorldRays(&self.world).pick(view, pixel)
    }

    /// What draws, contacts and the physics have had to work around since this was last called, such as too many
    /// shadows. Each is given once.
    pub fn take_warnings(&self) -> Vec<Error> {
        self.world.resource::<DrawCaches>().take_warnings()
    }

    /// How many shadow maps all finished draws have had to draw. A map that another view or an earlier frame has drawn
    /// from the very same casters is not drawn again.
    pub fn shadow_maps_drawn(&self) -> usize {
        self.world.resource::<DrawCaches>().shadow_maps_drawn()
    }
}
