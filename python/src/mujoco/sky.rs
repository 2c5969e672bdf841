//! The skybox, which is a cylinder around the head, and the haze along the horizon of an endless plane.

use std::f64::consts::FRAC_PI_2;

use armillary::Result;
use armillary::asset::{Alpha, Color, Map, Material, Shading};
use armillary::classic::Surface;
use armillary::glam::{DAffine3, DVec3, Vec2, dvec3};

use super::frame::Frame;
use super::geom::Kind;

/// The skybox's radius and half height, as a share of the far plane's distance. Its rim is then just within that.
const RADIUS_SHARE: f64 = 0.7;

impl<'a> Frame<'a> {
    /// The skybox and then the haze, as far as the scene has them.
    pub fn sky(&self) -> Result<Vec<Surface<'a>>> {
        let effects = self.view.effects;
        let Some(texture) = self.assets.skybox.filter(|_| effects.skybox && !effects.segment) else {
            return Ok(Vec::new());
        };
        let primitives = self.assets.primitives.get();
        let scale = self.view.placement.as_ref().map_or(1.0, |placement| placement.scale);
        let radius = self.view.camera.frustum_far * RADIUS_SHARE / scale;
        let around_head = DAffine3::from_translation(self.head) * DAffine3::from_scale(DVec3::splat(radius));
        let backdrop = |mesh, pose: DAffine3| {
            let mut surface = Surface::new(mesh, Material::new(Shading::Unlit, Color::WHITE), around_head * pose);
            surface.material.casts_shadow = false;
            surface.is_backdrop = true;
            surface
        };

        let mut skybox = backdrop(primitives.skybox.get()?, DAffine3::from_rotation_x(FRAC_PI_2));
        skybox.material.texture = self.assets.texture(texture)?.map(Map::new);
        let mut surfaces = vec![skybox];

        let mut planes = self.geoms.iter().filter(|geom| geom.kind == Kind::Plane);
        if let Some(ground) = planes.find(|plane| plane.size.truncate() == Vec2::ZERO && effects.haze) {
            let elevation = ground.top().signed_distance(self.head) / radius;
            let upright = DAffine3::from_mat3(ground.pose.matrix3);
            let from_ground_to_head =
                DAffine3::from_scale(dvec3(1.0, 1.0, elevation)) * DAffine3::from_translation(DVec3::NEG_Z);
            let mut haze = backdrop(primitives.haze.get()?, upright * from_ground_to_head);
            haze.material.alpha = Alpha::Blend;
            surfaces.extend((elevation >= 0.0).then_some(haze));
        }
        Ok(surfaces)
    }
}
