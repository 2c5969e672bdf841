//! The ground under an eye that stands on a world.
//!
//! A globe's triangles cut kilometres below its true surface, and their edges would make a crooked horizon. So a level
//! disc is laid over them, in the colour that the world's map has there.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use armillary_raster::{Ball, Draw};
use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3, dvec2};

use crate::asset::{Color, Detail, Material, Mesh, shapes};
use crate::render::GroundMap;
use crate::sky::EYE_HEIGHT;

/// An eye that is less than this many times as high as a standing one has the disc. One that flies stays higher.
const HIGHEST_EYE: f64 = 10.0;
/// Lengths on the disc are in heights of the eye. It reaches a little beyond the true horizon, which is at 707.
const DISC_RADIUS: f64 = 1200.0;
const DISC_SEGMENTS: u32 = 64;
const DETAIL_SIZE: f32 = 12.0;
const DETAIL_CONTRAST: f32 = 0.14;
const DETAIL_RELIEF: f32 = 0.07;
/// A bright sky lights it with this share of the Sun's own light.
const SKY_SHARE: f32 = 0.2;

static DISC: LazyLock<Option<Mesh>> = LazyLock::new(|| Mesh::new(shapes::ring(0.0, DISC_RADIUS, DISC_SEGMENTS)).ok());

pub(in crate::render) struct Underfoot {
    material: Material,
    scene_from_disc: DAffine3,
    /// The globe's, so that it counts as a part of that.
    id: u32,
}

impl Underfoot {
    /// `None` unless the eye stands on this globe.
    pub fn on(globe: &Ball, surface: &Material, ground_map: Option<&GroundMap>) -> Option<Self> {
        let unit_from_scene = globe.scene_from_unit.inverse();
        let (vertical, distance) = unit_from_scene.translation.normalize_and_length();
        if !(1.0..1.0 + HIGHEST_EYE * EYE_HEIGHT).contains(&distance) {
            return None;
        }
        let uv = dvec2(
            libm::atan2(-vertical.z, vertical.x) / TAU + 0.5,
            libm::acos(vertical.y) / PI,
        );
        let map = ground_map.map(|own| &own.0).or(surface.texture.as_ref());
        let color = map.map_or(Vec3::ONE, |map| map.color_at(uv.as_vec2())) * surface.color.rgb();

        let mut material = Material::new(surface.shading, Color(color.extend(1.0)));
        material.casts_shadow = false;
        // A surface with no relief, such as that of clouds, stays smooth.
        material.detail = surface.detail.filter(|own| own.relief > 0.0).map(|own| {
            let mut detail = Detail::default();
            detail.size = DETAIL_SIZE;
            detail.contrast = DETAIL_CONTRAST;
            detail.relief = DETAIL_RELIEF;
            detail.craters = own.craters;
            detail
        });

        // The disc turns with the globe, so that its detail stands still.
        let axes = DQuat::from_mat3(&normalized(globe.scene_from_unit.matrix3));
        let up = (unit_from_scene.matrix3.transpose() * vertical).normalize();
        let rotation = axes * DQuat::from_rotation_arc(DVec3::Y, axes.inverse() * up);
        let height = (distance - 1.0) * globe.radius;
        Some(Self {
            material,
            scene_from_disc: DAffine3::from_scale_rotation_translation(DVec3::splat(height), rotation, -up * height),
            id: globe.id,
        })
    }

    /// `skylight` is how bright the sky is, from 0 to 1.
    pub fn lit_by_the_sky(mut self, skylight: f32) -> Self {
        self.material.emissive = Color((self.material.color.rgb() * skylight * SKY_SHARE).extend(1.0));
        self
    }

    pub fn draw(&self) -> Option<Draw<'_>> {
        Some(Draw::new(DISC.as_ref()?, &self.material, self.scene_from_disc, self.id))
    }
}

fn normalized(axes: DMat3) -> DMat3 {
    DMat3::from_cols(
        axes.x_axis.normalize(),
        axes.y_axis.normalize(),
        axes.z_axis.normalize(),
    )
}
