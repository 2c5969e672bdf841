//! The camera, and the lights with their shadow maps.

use armillary::classic::{Light, Shadow};
use armillary::geometry::{parallel, perspective, viewing};
use armillary::glam::{DAffine3, DMat4, DQuat, DVec3};

use super::inputs::{self, Behaviour, Camera, Placement, Settings, View};

/// OpenGL refuses a wider spot, and the light then shines all around.
const WIDEST_CUTOFF: f64 = 90.0;
/// The widest field of a spot's shadow map, in degrees.
const WIDEST_SHADOW_FIELD: f64 = 160.0;
/// MuJoCo's polygon offset: in steepest changes of depth, and in steps of the map's 24 bits. It asks for four units,
/// and llvmpipe's unit is two steps.
const SLOPE_BIAS: f32 = 1.5;
const DEPTH_BIAS: f32 = 8.0 / (1 << 24) as f32;

fn looking(eye: [f64; 3], gaze: [f64; 3], up: DVec3) -> Option<DAffine3> {
    viewing::view_matrix(&viewing::look_along(eye.into(), gaze.into(), up)?)
}

impl View {
    /// `None` if the camera faces no direction, as a model's own do before its first `mj_forward`.
    pub fn view_from_world(&self) -> Option<DAffine3> {
        let Camera { pos, forward, up, .. } = self.camera;
        let room_from_world = self
            .placement
            .as_ref()
            .map_or(DAffine3::IDENTITY, Placement::room_from_world);
        Some(looking(pos, forward, up.into())? * room_from_world)
    }

    pub fn projection(&self) -> DMat4 {
        let camera = &self.camera;
        let (bottom, top) = (camera.frustum_bottom, camera.frustum_top);
        let half_width = match camera.frustum_width {
            0.0 => (top - bottom) / 2.0 * f64::from(self.size[0]) / f64::from(self.size[1]),
            given => given,
        };
        let (left, right) = (camera.frustum_center - half_width, camera.frustum_center + half_width);
        let project = if camera.orthographic != 0 {
            parallel::orthographic
        } else {
            perspective::frustum
        };
        project(left, right, bottom, top, camera.frustum_near, camera.frustum_far)
    }

    pub fn light(
        &self,
        given: &inputs::Light,
        exponent: Option<f32>,
        settings: &Settings,
        behaviour: Behaviour,
    ) -> Light {
        let mut light = Light::new(given.dir.into(), given.diffuse.into());
        light.ambient = given.ambient.into();
        light.specular = given.specular.into();
        if let Some(exponent) = exponent {
            // OpenGL measures distances in the room.
            let scale = self.placement.as_ref().map_or(1.0, |placement| placement.scale as f32);
            let [constant, linear, quadratic] = given.attenuation;
            light.position = Some(given.pos.into());
            light.attenuation = [constant, linear * scale, quadratic * scale * scale];
            light.cutoff = (0.0..=WIDEST_CUTOFF)
                .contains(&given.cutoff)
                .then(|| given.cutoff.to_radians());
            light.exponent = exponent;
        }
        if given.castshadow != 0 && self.effects.shadow && settings.shadow_size > 0 {
            light.shadow = self.shadow(given, exponent.is_none(), settings);
        }
        if let Some(shadow) = light.shadow.as_mut().filter(|_| !behaviour.offsets_shadows) {
            (shadow.slope_bias, shadow.depth_bias) = (0.0, 0.0);
            shadow.only_backs = self.effects.cull_face;
        }
        light
    }

    fn shadow(&self, light: &inputs::Light, is_directional: bool, settings: &Settings) -> Option<Shadow> {
        /// The least squared length of a cross product that gives a good direction.
        const NOT_PARALLEL: f64 = 0.01;
        let (near, far) = (self.camera.frustum_near, self.camera.frustum_far);
        let projection = if is_directional {
            let reach = settings.shadow_clip;
            parallel::orthographic(-reach, reach, -reach, reach, near, far)
        } else {
            let field = (2.0 * light.cutoff * settings.shadow_scale).min(WIDEST_SHADOW_FIELD);
            perspective::symmetric(field.to_radians(), 1.0, near, far)
        };
        // The way up decides where the texels lie.
        let mut ups = [DVec3::NEG_X, DVec3::Y]
            .into_iter()
            .map(|axis| DVec3::from(light.dir).cross(axis));
        let up = ups.find(|up| up.length_squared() > NOT_PARALLEL)?;
        let mut shadow = Shadow::new(looking(light.pos, light.dir, up)?, projection, settings.shadow_size);
        shadow.border = 1;
        shadow.slope_bias = SLOPE_BIAS;
        shadow.depth_bias = DEPTH_BIAS;
        Some(shadow)
    }
}

impl Placement {
    fn room_from_world(&self) -> DAffine3 {
        let [w, x, y, z] = self.rotate;
        let turn = DQuat::from_xyzw(x, y, z, w).normalize();
        DAffine3::from_scale_rotation_translation(DVec3::splat(self.scale), turn, self.translate.into())
    }
}
