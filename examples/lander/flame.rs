//! The rocket's flame, as a shader on a plain cone.

use armillary::prelude::*;

/// The cone's length in `craft.ron`. Its own origin is halfway along, and its tip is towards +Y.
const LENGTH: f32 = 4.0;
const WHITE_HEAT: Vec3 = vec3(3.0, 2.6, 1.8);

#[inline(always)]
pub fn flame(fragments: &Fragments) -> Rgba {
    let place = fragments.local_position();
    let along = place.y / LENGTH + 0.5;
    // The eye looks through the most gas where the cone faces it, and through none at its edge.
    let thickness = fragments.normal().dot(fragments.to_viewer()).abs();
    let pulses = (along * 26.0 - fragments.time() * 45.0 + (place.x * 9.0).sin()).sin();
    let heat = (thickness * (1.15 - along) * (1.0 + 0.18 * pulses)).saturate();
    fragments.color().lerp(WHITE_HEAT, heat.smoothstep(0.45, 1.0)).with_alpha(heat.smoothstep(0.0, 0.55))
}
