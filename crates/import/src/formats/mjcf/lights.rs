//! A model's `<light>`s. They are OpenGL's, so each becomes the nearest of ours.

use std::f64::consts::FRAC_PI_2;

use armillary_core::asset::Color;
use armillary_core::error::Result;
use armillary_core::light::{Light, LightKind};
use glam::DVec3;

use super::attributes::Attributes;
use super::bodies::Placed;
use super::cameras::{Locate, target};
use super::pose::{Pose, z_towards};
use crate::{Files, Node};

const USUAL_DIFFUSE: f64 = 0.7;
const USUAL_CUTOFF: f64 = 45.0;
const USUAL_EXPONENT: f64 = 10.0;
/// A spot ends where its exponent has left this share of its light.
const FAINTEST: f64 = 0.01;

/// `None` for one that is switched off, or is not drawn.
pub(super) fn node(files: &Files, element: &Placed, locate: Locate) -> Result<Option<Node>> {
    let own = element.attributes;
    if !own.flag("active", true)? {
        return Ok(None);
    }
    let kind = match own.choice("type", &["spot", "directional", "point", "image"])? {
        "directional" => LightKind::Directional,
        "spot" if own.flag("directional", false)? => LightKind::Directional,
        "spot" => spot(own)?,
        "point" => LightKind::Point,
        _ => {
            files.warn(own.tag.error("a light from an image is left out"));
            return Ok(None);
        }
    };
    // A colour has nothing above 1, so its brightness goes into the intensity.
    let diffuse = own.vector("diffuse", DVec3::splat(USUAL_DIFFUSE))?.max(DVec3::ZERO);
    let brightness = diffuse.max_element().max(f64::MIN_POSITIVE);
    let color = Color::from_display((diffuse / brightness).extend(1.0).as_vec4());
    let [constant, linear, quadratic] = own.numbers("attenuation", [1.0, 0.0, 0.0])?;
    let at_one_metre = constant + linear + quadratic;
    let dimming = if kind == LightKind::Directional || at_one_metre <= 0.0 {
        1.0
    } else {
        at_one_metre
    };
    let mut light = Light::new(kind, color, (brightness / dimming) as f32);
    light.fades = quadratic > constant;
    light.shadows = own.flag("castshadow", true)?;

    let frame = element.context.frame;
    let position = frame.point(own.vector("pos", DVec3::ZERO)?);
    let written = frame.rotation * own.direction("dir", DVec3::NEG_Z)?;
    let aimed = target(own, locate)?.and_then(|target| (target - position).try_normalize());
    let mut node = element.node_at(Pose::new(position, z_towards(-aimed.unwrap_or(written))))?;
    node.extras().light = Some(light);
    Ok(Some(node))
}

/// OpenGL dims a spot by a power of the cosine, and cuts it off sharply.
fn spot(light: Attributes) -> Result<LightKind> {
    let cutoff = light.number("cutoff", USUAL_CUTOFF)?.to_radians();
    let exponent = light.number("exponent", USUAL_EXPONENT)?;
    if cutoff > FRAC_PI_2 {
        return Ok(LightKind::Point);
    }
    let (inner, outer) = match exponent > 0.0 {
        true => (0.0, cutoff.min(libm::acos(libm::pow(FAINTEST, 1.0 / exponent)))),
        false => (cutoff, cutoff),
    };
    Ok(LightKind::Spot { inner, outer })
}
