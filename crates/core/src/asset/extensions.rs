//! What glTF's material extensions add to the metallic-roughness model.

use super::Color;
use super::map::Map;

/// Glass, varnish and cloth: the values of glTF's `KHR_materials_ior`, `specular`, `transmission`, `volume`,
/// `clearcoat` and `sheen`. Start from the default, which changes nothing.
///
/// A map multiplies the value that it is named after, with the channel that glTF gives it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Extensions {
    /// The index of refraction, which sets how much a dielectric reflects and how far it bends light. 0 is infinite.
    pub ior: f32,
    /// From 0 to 1: scales all that a dielectric reflects.
    pub specular_strength: f32,
    /// In its alpha.
    pub specular_strength_map: Option<Map>,
    /// Tints what a dielectric reflects face on.
    pub specular_color: Color,
    /// In sRGB.
    pub specular_color_map: Option<Map>,
    /// From 0 to 1: the share of the light that enters the surface which goes on through, tinted by the base colour.
    pub transmission: f32,
    /// In its red.
    pub transmission_map: Option<Map>,
    /// How far that light goes within the mesh, in the mesh's own units. At 0 it is a thin wall, and bends no light.
    pub thickness: f32,
    /// In its green.
    pub thickness_map: Option<Map>,
    /// What white light has turned to after `attenuation_distance`.
    pub attenuation_color: Color,
    /// In metres.
    pub attenuation_distance: f32,
    /// From 0 to 1: how much clear varnish lies over all else.
    pub clearcoat: f32,
    /// In its red.
    pub clearcoat_map: Option<Map>,
    /// The varnish's own roughness.
    pub clearcoat_roughness: f32,
    /// In its green.
    pub clearcoat_roughness_map: Option<Map>,
    /// The varnish's own normals. It does not follow the material's normal map.
    pub clearcoat_normal_map: Option<Map>,
    /// Scales their tilt.
    pub clearcoat_normal_scale: f32,
    /// The colour of fibres that catch light at a slant, as velvet's do. Black is none.
    pub sheen_color: Color,
    /// In sRGB.
    pub sheen_color_map: Option<Map>,
    /// From 0, where the sheen keeps to the outline, to 1.
    pub sheen_roughness: f32,
    /// In its alpha.
    pub sheen_roughness_map: Option<Map>,
}

impl Default for Extensions {
    fn default() -> Self {
        Self {
            ior: 1.5,
            specular_strength: 1.0,
            specular_strength_map: None,
            specular_color: Color::WHITE,
            specular_color_map: None,
            transmission: 0.0,
            transmission_map: None,
            thickness: 0.0,
            thickness_map: None,
            attenuation_color: Color::WHITE,
            attenuation_distance: f32::INFINITY,
            clearcoat: 0.0,
            clearcoat_map: None,
            clearcoat_roughness: 0.0,
            clearcoat_roughness_map: None,
            clearcoat_normal_map: None,
            clearcoat_normal_scale: 1.0,
            sheen_color: Color::BLACK,
            sheen_color_map: None,
            sheen_roughness: 0.0,
            sheen_roughness_map: None,
        }
    }
}

impl Extensions {
    /// `None` if they would change nothing, so that the material stays on the faster path.
    #[doc(hidden)]
    pub fn if_any(self) -> Option<Box<Self>> {
        let usual = Self::default();
        let reflects_as_usual = self.ior == usual.ior
            && self.specular_strength == usual.specular_strength
            && self.specular_color == usual.specular_color
            && self.specular_strength_map.is_none()
            && self.specular_color_map.is_none();
        let has_layers = self.transmission > 0.0 || self.has_clearcoat() || self.has_sheen();
        (has_layers || !reflects_as_usual).then(|| Box::new(self))
    }

    #[doc(hidden)]
    pub fn has_clearcoat(&self) -> bool {
        self.clearcoat > 0.0
    }

    #[doc(hidden)]
    pub fn has_sheen(&self) -> bool {
        self.sheen_color.rgb().max_element() > 0.0
    }

    /// F0: what the dielectric reflects at normal incidence, before `specular_color` tints it.
    #[doc(hidden)]
    pub fn f0(&self) -> f32 {
        ((1.0 - self.inverse_ior()) / (1.0 + self.inverse_ior())).powi(2)
    }

    #[doc(hidden)]
    pub fn inverse_ior(&self) -> f32 {
        if self.ior == 0.0 { 0.0 } else { 1.0 / self.ior.max(1.0) }
    }

    #[doc(hidden)]
    pub fn maps(&self) -> impl Iterator<Item = &Map> {
        [
            &self.specular_strength_map,
            &self.specular_color_map,
            &self.transmission_map,
            &self.thickness_map,
            &self.clearcoat_map,
            &self.clearcoat_roughness_map,
            &self.clearcoat_normal_map,
            &self.sheen_color_map,
            &self.sheen_roughness_map,
        ]
        .into_iter()
        .flatten()
    }
}
