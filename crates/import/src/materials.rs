//! From the materials of the older formats, which were made for fixed-function OpenGL, to ours.

use armillary_core::asset::{Alpha, Color, Material, Picture};

/// The usual match between Blinn's exponent and a microfacet roughness.
pub(super) fn roughness_from_shininess(exponent: f32) -> f32 {
    (2.0 / (exponent.max(0.0) + 2.0)).sqrt().sqrt().clamp(0.25, 0.8)
}

/// Applies what the older formats leave unsaid: a texture replaces the colour, and any alpha counts.
pub(super) fn settled(mut material: Material) -> Material {
    if let Some(map) = &material.texture {
        material.color = Color::WHITE.with_alpha(material.color.alpha());
        material.alpha = if map.texture.alpha.is_some() {
            Alpha::Blend
        } else {
            Alpha::Opaque
        };
    }
    if material.color.alpha() < 1.0 {
        material.alpha = Alpha::Blend;
    }
    material
}

/// The colours of one picture with the alpha of another, or with its brightness if it has no alpha.
pub(super) fn with_opacity(colors: &Picture, opacity: &Picture) -> Picture {
    let has_alpha = opacity.pixels.iter().any(|[.., alpha]| *alpha < u8::MAX);
    Picture::merged([colors, opacity], |[[red, green, blue, _], [_, grey, _, alpha]]| {
        [red, green, blue, if has_alpha { alpha } else { grey }]
    })
}
