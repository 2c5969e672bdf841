//! The colours of clouds of millions of points, laid over the surfaces of each tile.

use armillary_core::asset::Color;
use glam::{DMat4, Vec4, Vec4Swizzles};

use super::canvas::Canvas;
use super::nearest_points::NearestPoints;
use super::strokes::{Lift, Occluders};
use crate::frame::Frame;
use crate::placement::job::Job;
use crate::scene::marks::Cloud;

pub(crate) struct ProjectedClouds<'a> {
    clouds: &'a [Cloud],
    /// By reversed depth.
    nearest: NearestPoints,
}

impl<'a> ProjectedClouds<'a> {
    /// `None` for a frame with no clouds.
    pub fn new(frame: &Frame<'a>) -> Option<Self> {
        let clouds = frame.clouds;
        let widths = clouds.iter().map(|cloud| cloud.width * frame.stroke_scale);
        let mut nearest = NearestPoints::new(frame.view.size, widths)?;
        let lift = Lift::new(&frame.view);
        for cloud in clouds {
            let scene_from_model = DMat4::from(cloud.scene_from_model);
            let screen_from_model = frame.view.screen_from_scene() * scene_from_model;
            let planes = cloud
                .within
                .map(|planes| planes.map(|plane| scene_from_model.transpose() * plane));
            nearest.add(cloud.mesh.data(), |position| {
                let position = position.extend(1.0);
                let screen = screen_from_model * position;
                let is_cut_off = planes.iter().flatten().any(|plane| plane.dot(position) < 0.0);
                let is_in_view = screen.z > 0.0 && screen.z <= screen.w && !is_cut_off;
                let per_w = 1.0 / screen.w;
                is_in_view.then(|| (screen.xy() * per_w, lift.applied_to(screen.z * per_w) as f32))
            });
        }
        Some(Self { clouds, nearest })
    }

    pub(crate) fn draw(&self, job: &Job, occluders: &Occluders, canvas: &mut Canvas) {
        let last = job.last_pixel();
        for shown in self.nearest.in_tile(job.origin, last) {
            let Cloud { mesh, color, .. } = &self.clouds[shown.cloud];
            let own = mesh.data().colors.get(mesh.data().points[shown.point] as usize);
            let color = Color(own.copied().unwrap_or(Vec4::ONE) * color.0);
            occluders.blend(shown.pixel, last, shown.nearness, color, canvas);
        }
    }
}
