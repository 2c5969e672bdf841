use bevy_ecs::prelude::*;
use glam::{DVec3, Vec3, dvec2};

use super::Channel;
use crate::camera::View;
use crate::raster::Reading;

/// The last frame that was drawn. Every image runs row by row from the top left.
///
/// Depths, ids and normals are empty unless [`RenderSettings::sensors`](super::RenderSettings::sensors) is on. They are
/// taken at pixel centres and never blended.
#[derive(Resource, Clone, Debug, Default)]
pub struct Framebuffer {
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Vec<[u8; 4]>,
    pub(crate) readings: Vec<Reading>,
    pub(crate) view: View,
}

impl Framebuffer {
    /// Columns.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// Rows.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// sRGB with straight alpha.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Metres along the view axis, or 0 where nothing is.
    pub fn depths(&self) -> Vec<f32> {
        self.readings.iter().map(|reading| reading.distance).collect()
    }

    /// Each pixel's [`NodeId`](crate::NodeId), or 0 where nothing is. An entity without one gives 2³¹ plus its index.
    pub fn ids(&self) -> Vec<u32> {
        self.readings.iter().map(|reading| reading.id).collect()
    }

    /// Unit normals in view space (x right, y up, z towards the viewer), or zero where nothing is.
    pub fn normals(&self) -> Vec<[f32; 3]> {
        self.readings.iter().map(|reading| reading.normal).collect()
    }

    /// The world position, world normal and colour of each pixel that sees something.
    pub fn points(&self) -> impl Iterator<Item = (DVec3, Vec3, [u8; 4])> {
        let (pose, width) = (self.view.pose.affine(), self.size[0] as usize);
        let normal_matrix = crate::geometry::normal_matrix(&pose.matrix3);
        let seeing = self.readings.iter().zip(&self.pixels).enumerate().filter(|(_, (reading, _))| reading.id != 0);
        seeing.map(move |(index, (reading, pixel))| {
            let centre = dvec2((index % width) as f64, (index / width) as f64) + 0.5;
            let normal = (normal_matrix * Vec3::from(reading.normal).as_dvec3()).normalize_or_zero().as_vec3();
            (pose.transform_point3(self.view.point_at(centre, reading.distance.into())), normal, *pixel)
        })
    }

    /// Paints the readings over the pixels, for a person to look at.
    pub(super) fn show(&mut self, channel: Channel) {
        let distances = || self.readings.iter().filter(|reading| reading.id != 0).map(|reading| reading.distance);
        let (near, far) = (distances().fold(f32::MAX, f32::min), distances().fold(f32::MIN, f32::max));
        let softening = ((far - near) / 20.0).max(f32::MIN_POSITIVE);
        for (pixel, reading) in self.pixels.iter_mut().zip(&self.readings) {
            let [red, green, blue] = match channel {
                Channel::Color => return,
                _ if reading.id == 0 => [0; 3],
                Channel::Depth => [(255.0 - 72.0 * libm::log1pf((reading.distance - near) / softening)) as u8; 3],
                Channel::Normals => normal_bytes(reading.normal),
                Channel::Ids => {
                    [0, 8, 16].map(|shift| (reading.id.wrapping_mul(0x9e37_79b9) << shift >> 24) as u8 | 48)
                }
            };
            *pixel = [red, green, blue, 255];
        }
    }
}

/// -1 to 1 as 0 to 255.
pub(crate) fn normal_bytes(normal: [f32; 3]) -> [u8; 3] {
    normal.map(|component| (component * 127.5 + 128.0) as u8)
}
