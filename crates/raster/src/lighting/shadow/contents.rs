//! What a shadow map was drawn from, so that the very same map is never drawn twice.
//!
//! Each view works in its own space, around its own eye. But a caster's matrix to the map is worked out in f64 before
//! it is narrowed, so where the fit does not depend on the view, the rasterizer gets the same f32 numbers from every
//! view. A map is kept only if all that the rasterizer would read is equal, so keeping it cannot change a byte.

use armillary_core::asset::{Alpha, Material};
use glam::Mat4;

use crate::placement::cull::Placed;
use crate::scene::draw::Draw;

#[derive(Default)]
pub(crate) struct Contents {
    side: u32,
    casters: Vec<Caster>,
}

struct Caster {
    mesh_serial: u64,
    screen_from_model: Mat4,
    mirrored: bool,
    two_sided: bool,
    /// Only a material that cuts holes matters beyond its sides.
    cutout: Option<Box<Material>>,
}

fn is_cutout(material: &Material) -> bool {
    matches!(material.alpha, Alpha::Mask(_))
}

impl Contents {
    pub fn are(&self, side: u32, draws: &[Draw], placed: &[Placed]) -> bool {
        let mut pairs = self.casters.iter().zip(draws.iter().zip(placed));
        self.side == side
            && self.casters.len() == draws.len()
            && pairs.all(|(old, (draw, placed))| old.is(draw, placed))
    }

    pub fn set(&mut self, side: u32, draws: &[Draw], placed: &[Placed]) {
        self.side = side;
        self.casters.clear();
        for (draw, placed) in draws.iter().zip(placed) {
            self.casters.push(Caster {
                mesh_serial: draw.mesh.serial,
                screen_from_model: placed.screen_from_model,
                mirrored: placed.mirrored,
                two_sided: placed.two_sided,
                cutout: is_cutout(draw.material).then(|| Box::new(draw.material.clone())),
            });
        }
    }
}

impl Caster {
    fn is(&self, draw: &Draw, placed: &Placed) -> bool {
        let has_same_holes = match &self.cutout {
            Some(material) => cuts_same_holes(material, draw.material),
            None => !is_cutout(draw.material),
        };
        self.mesh_serial == draw.mesh.serial
            && self.screen_from_model == placed.screen_from_model
            && self.mirrored == placed.mirrored
            && self.two_sided == placed.two_sided
            && has_same_holes
    }
}

fn cuts_same_holes(one: &Material, other: &Material) -> bool {
    let has_same_map = match (&one.texture, &other.texture) {
        (Some(one), Some(other)) => one.is_same_as(other),
        (None, None) => true,
        _ => false,
    };
    one.alpha == other.alpha && one.color.alpha() == other.color.alpha() && has_same_map
}
