//! The entries of `materials`.

use std::fmt;

use armillary_import::values::{Amount, Numbers, Positive, Real, Share, Tint, Word, or};
use armillary_import::{Files, Source};
use glam::{Affine2, DVec2, DVec3};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};

use super::cube::{CubeSpec, picture};
use crate::asset::{self, Color, Detail, Encoding, Extensions, Map, Material, Shading, Wireframe, Wrap};
use crate::error::{Error, Result, ensure};
use crate::shader::Shaders;

#[derive(Default, Deserialize)]
#[serde(rename = "Material", default, deny_unknown_fields)]
pub(in crate::scene) struct MaterialSpec {
    shading: Shading,
    shader: Option<Word>,
    color: Option<Tint>,
    texture: Option<MapSpec>,
    metallic: Option<Share>,
    roughness: Option<Share>,
    metallic_roughness_map: Option<MapSpec>,
    specular: Option<Tint>,
    shininess: Option<Amount>,
    normal_map: Option<MapSpec>,
    normal_scale: Option<Real>,
    occlusion_map: Option<MapSpec>,
    occlusion_strength: Option<Share>,
    emissive: Option<Tint>,
    emissive_strength: Option<Amount>,
    emissive_map: Option<MapSpec>,
    night_map: Option<MapSpec>,
    ior: Option<Ior>,
    specular_strength: Option<Share>,
    specular_strength_map: Option<MapSpec>,
    specular_color: Option<Tint>,
    specular_color_map: Option<MapSpec>,
    transmission: Option<Share>,
    transmission_map: Option<MapSpec>,
    thickness: Option<Amount>,
    thickness_map: Option<MapSpec>,
    attenuation_color: Option<Tint>,
    attenuation_distance: Option<Positive>,
    clearcoat: Option<Share>,
    clearcoat_map: Option<MapSpec>,
    clearcoat_roughness: Option<Share>,
    clearcoat_roughness_map: Option<MapSpec>,
    clearcoat_normal_map: Option<MapSpec>,
    clearcoat_normal_scale: Option<Real>,
    sheen_color: Option<Tint>,
    sheen_color_map: Option<MapSpec>,
    sheen_roughness: Option<Share>,
    sheen_roughness_map: Option<MapSpec>,
    detail: Option<DetailSpec>,
    haze: Option<Tint>,
    reflectance: Option<Share>,
    alpha: Option<Alpha>,
    double_sided: bool,
    casts_shadow: Option<bool>,
    wireframe: Wireframe,
    line_width: Option<Positive>,
    point_size: Option<Positive>,
}

#[derive(Clone, Copy, Deserialize)]
enum Alpha {
    Opaque,
    Mask(Share),
    Blend,
}

#[derive(Deserialize)]
#[serde(rename = "Detail", deny_unknown_fields)]
struct DetailSpec {
    size: Option<Positive>,
    contrast: Option<Share>,
    relief: Option<Share>,
    craters: Option<Share>,
}

impl DetailSpec {
    fn build(&self) -> Detail {
        let usual = Detail::default();
        let mut detail = Detail::default();
        detail.size = or(self.size, usual.size.into()) as f32;
        detail.contrast = or(self.contrast, usual.contrast.into()) as f32;
        detail.relief = or(self.relief, usual.relief.into()) as f32;
        detail.craters = or(self.craters, usual.craters.into()) as f32;
        detail
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Real")]
struct Ior(f32);

impl TryFrom<Real> for Ior {
    type Error = String;

    fn try_from(Real(ior): Real) -> Result<Self, String> {
        if ior == 0.0 || ior >= 1.0 {
            return Ok(Self(ior as f32));
        }
        Err(format!("`ior` is at least 1, or 0 for an infinite one, and not {ior}"))
    }
}

/// A path, or a path with options.
#[derive(Default, Deserialize)]
#[serde(remote = "Self", default, deny_unknown_fields)]
struct MapSpec {
    file: Word,
    cube: Option<CubeSpec>,
    projected: bool,
    stretch: Option<Numbers<3>>,
    wrap: Wrap,
    wrap_v: Option<Wrap>,
    nearest: bool,
    mipmaps: Option<bool>,
    second_uv: bool,
    scale: Option<Numbers<2>>,
    rotation: Real,
    offset: Numbers<2>,
}

impl<'de> Deserialize<'de> for MapSpec {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        struct Expect;
        impl<'de> Visitor<'de> for Expect {
            type Value = MapSpec;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a path, or (file: \"path\", ...)")
            }

            fn visit_borrowed_str<E>(self, path: &'de str) -> Result<MapSpec, E> {
                Ok(MapSpec {
                    file: Word::borrowed(path),
                    ..MapSpec::default()
                })
            }

            fn visit_str<E>(self, path: &str) -> Result<MapSpec, E> {
                Ok(MapSpec {
                    file: Word {
                        text: path.to_owned(),
                        address: None,
                    },
                    ..MapSpec::default()
                })
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<MapSpec, A::Error> {
                MapSpec::deserialize(de::value::MapAccessDeserializer::new(fields))
            }
        }
        reader.deserialize_any(Expect)
    }
}

impl MapSpec {
    fn build(&self, files: &Files, source: &Source, encoding: Encoding) -> Result<Map> {
        let mut map = match &self.cube {
            None => Map::new(picture(files, source, &self.file, encoding)?),
            Some(cube) if self.file.text.is_empty() => Map::new(cube.build(files, source, encoding)?),
            Some(_) => return Err(source.error_on(&self.file, Error::new("a map has a `file` or a `cube`, not both"))),
        };
        map.projected = self.projected;
        map.stretch = self.stretch.map_or(DVec3::ONE, |stretch| stretch.0.into()).as_vec3();
        let scale = self.scale.map_or(DVec2::ONE, |scale| scale.0.into()).as_vec2();
        let offset = DVec2::from(self.offset.0).as_vec2();
        map.transform = Affine2::from_scale_angle_translation(scale, -self.rotation.0.to_radians() as f32, offset);
        map.wrap = [self.wrap, self.wrap_v.unwrap_or(self.wrap)];
        map.nearest = self.nearest;
        map.mipmaps = self.mipmaps.unwrap_or(true);
        map.second_uv = self.second_uv;
        Ok(map)
    }
}

impl MaterialSpec {
    fn extensions(
        &self,
        map: &impl Fn(&Option<MapSpec>, Encoding) -> Result<Option<Map>>,
    ) -> Result<Option<Box<Extensions>>> {
        let usual = Extensions::default();
        let color = |written: Option<Tint>, usual| written.map_or(usual, |tint| tint.0);
        let mut extensions = Extensions::default();
        extensions.ior = self.ior.map_or(usual.ior, |ior| ior.0);
        extensions.specular_strength = or(self.specular_strength, 1.0) as f32;
        extensions.specular_strength_map = map(&self.specular_strength_map, Encoding::Linear)?;
        extensions.specular_color = color(self.specular_color, usual.specular_color);
        extensions.specular_color_map = map(&self.specular_color_map, Encoding::Srgb)?;
        extensions.transmission = or(self.transmission, 0.0) as f32;
        extensions.transmission_map = map(&self.transmission_map, Encoding::Linear)?;
        extensions.thickness = or(self.thickness, 0.0) as f32;
        extensions.thickness_map = map(&self.thickness_map, Encoding::Linear)?;
        extensions.attenuation_color = color(self.attenuation_color, usual.attenuation_color);
        extensions.attenuation_distance = or(self.attenuation_distance, f64::INFINITY) as f32;
        extensions.clearcoat = or(self.clearcoat, 0.0) as f32;
        extensions.clearcoat_map = map(&self.clearcoat_map, Encoding::Linear)?;
        extensions.clearcoat_roughness = or(self.clearcoat_roughness, 0.0) as f32;
        extensions.clearcoat_roughness_map = map(&self.clearcoat_roughness_map, Encoding::Linear)?;
        extensions.clearcoat_normal_map = map(&self.clearcoat_normal_map, Encoding::Linear)?;
        extensions.clearcoat_normal_scale = or(self.clearcoat_normal_scale, 1.0) as f32;
        extensions.sheen_color = color(self.sheen_color, usual.sheen_color);
        extensions.sheen_color_map = map(&self.sheen_color_map, Encoding::Srgb)?;
        extensions.sheen_roughness = or(self.sheen_roughness, 0.0) as f32;
        extensions.sheen_roughness_map = map(&self.sheen_roughness_map, Encoding::Linear)?;
        let extensions = extensions.if_any();
        ensure!(
            extensions.is_none() || self.shading == Shading::Pbr,
            "transmission, a clearcoat, sheen, `ior` and the `specular_` fields need `shading: Pbr`"
        );
        Ok(extensions)
    }

    pub fn build(&self, files: &Files, source: &Source, shaders: &Shaders) -> Result<Material> {
        let map = |spec: &Option<MapSpec>, encoding| {
            spec.as_ref()
                .map(|spec| spec.build(files, source, encoding))
                .transpose()
        };
        let plain = Material::new(self.shading, self.color.map_or(Color::WHITE, |tint| tint.0));
        // An emissive map with no colour beside it shows as it is.
        let usual_glow = if self.emissive_map.is_some() {
            Color::WHITE
        } else {
            Color::BLACK
        };
        let glow = self.emissive.map_or(usual_glow, |tint| tint.0);
        let shader = |name: &Word| shaders.get(&name.text).map_err(|error| source.error_on(name, error));
        let mut material = plain.clone();
        material.shader = self.shader.as_ref().map(shader).transpose()?;
        material.texture = map(&self.texture, Encoding::Srgb)?;
        material.metallic = or(self.metallic, plain.metallic.into()) as f32;
        material.roughness = or(self.roughness, plain.roughness.into()) as f32;
        material.metallic_roughness_map = map(&self.metallic_roughness_map, Encoding::Linear)?;
        material.specular = self.specular.map_or(plain.specular, |tint| tint.0);
        material.shininess = or(self.shininess, plain.shininess.into()) as f32;
        material.reflectance = or(self.reflectance, 0.0) as f32;
        material.normal_map = map(&self.normal_map, Encoding::Linear)?;
        material.normal_scale = or(self.normal_scale, 1.0) as f32;
        material.occlusion_map = map(&self.occlusion_map, Encoding::Linear)?;
        material.occlusion_strength = or(self.occlusion_strength, 1.0) as f32;
        material.emissive = Color((glow.rgb() * or(self.emissive_strength, 1.0) as f32).extend(1.0));
        material.emissive_map = map(&self.emissive_map, Encoding::Srgb)?;
        material.night_map = map(&self.night_map, Encoding::Srgb)?;
        material.extensions = self.extensions(&map)?;
        material.detail = self.detail.as_ref().map(DetailSpec::build);
        material.haze = self.haze.map(|tint| tint.0);
        material.alpha = self.alpha.map_or(plain.alpha, |alpha| match alpha {
            Alpha::Opaque => asset::Alpha::Opaque,
            Alpha::Mask(cutoff) => asset::Alpha::Mask(cutoff.0 as f32),
            Alpha::Blend => asset::Alpha::Blend,
        });
        material.double_sided = self.double_sided;
        material.culls_insides = true;
        material.casts_shadow = self.casts_shadow.unwrap_or(true);
        material.wireframe = self.wireframe;
        material.line_width = or(self.line_width, plain.line_width.into()) as f32;
        material.point_size = or(self.point_size, plain.point_size.into()) as f32;
        Ok(material)
    }
}
