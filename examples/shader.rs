//! Shaders and a post effect of your own: toon shading, moving water and an outline.
//!
//! `cargo run --release --example shader`

use armillary::prelude::*;

/// Light in a few flat bands, as in a cartoon. A shader can be a plain function.
#[inline(always)]
fn toon(fragments: &Fragments) -> Rgba {
    let mut light = fragments.ambient();
    for lamp in fragments.lights() {
        let facing = fragments.normal().dot(lamp.direction) * lamp.shadow;
        // Each step is a little soft, so that its edge shows no stairs.
        let bands = 0.55 * facing.smoothstep(0.02, 0.06) + 0.45 * facing.smoothstep(0.58, 0.62);
        light += lamp.color * bands;
    }
    (fragments.color() * light).opaque()
}

/// A flat surface that looks as if waves ran over it. A shader can be a type, with parameters of its own.
struct Water {
    waves: Vec<Wave>,
    sky: Color,
}

struct Wave {
    /// The way that it runs. Its length is the wave number, in radians a metre.
    direction: Vec2,
    /// The slope of its steepest part.
    steepness: f32,
}

impl Water {
    /// What water reflects when it is seen from straight above.
    const REFLECTANCE: f32 = 0.04;
    const GLINT_SHARPNESS: f32 = 400.0;
    /// Weaker than the Earth's, for a lazy pond.
    const GRAVITY: f32 = 1.5;

    #[inline(always)]
    fn normal(&self, fragments: &Fragments) -> Vec3s {
        let place = fragments.position();
        let mut normal = Vec3s::from(Vec3::Y);
        for Wave { direction, steepness } in &self.waves {
            let wave_number = direction.length();
            // In deep water, long waves run faster than short ones.
            let frequency = (Self::GRAVITY * wave_number).sqrt();
            let phase = place.x * direction.x + place.z * direction.y - frequency * fragments.time();
            // A wave that is about as short as a pixel would only sparkle.
            let fade = 1.0 - (fragments.metres_per_pixel() * wave_number).smoothstep(0.3, 1.5);
            let slope = phase.cos() * fade * (steepness / wave_number);
            normal += Vec3s::new(slope * direction.x, 0.0, slope * direction.y);
        }
        normal.normalize()
    }
}

impl Shader for Water {
    #[inline(always)]
    fn shade(&self, fragments: &Fragments) -> Rgba {
        let normal = self.normal(fragments);
        let mut light = fragments.ambient();
        let mut glints = Vec3s::from(Vec3::ZERO);
        for lamp in fragments.lights() {
            let arriving = lamp.color * lamp.shadow;
            let halfway = (lamp.direction + fragments.to_viewer()).normalize();
            light += arriving * normal.dot(lamp.direction).max(0.0);
            glints += arriving * normal.dot(halfway).saturate().powf(Self::GLINT_SHARPNESS);
        }
        // Schlick's form of Fresnel's law: the flatter the view, the more of the sky it shows.
        let grazing = 1.0 - normal.dot(fragments.to_viewer()).saturate();
        let reflected = Self::REFLECTANCE + (1.0 - Self::REFLECTANCE) * grazing.powf(5.0);
        ((fragments.color() * light).lerp(self.sky, reflected) + glints).opaque()
    }
}

/// Draws a dark line where one node ends and another begins, and along creases.
struct Outline {
    /// In pixels.
    width: i32,
    ink: Vec4,
}

impl Outline {
    /// Two normals whose dot product is less than this meet in a crease.
    const CREASE: f32 = 0.7;
}

impl Effect for Outline {
    fn reads(&self) -> Images {
        Images::IDS | Images::NORMALS
    }

    fn reach(&self, _picture_size: armillary::glam::UVec2) -> u32 {
        self.width.unsigned_abs()
    }

    fn apply(&self, target: &mut Target) {
        target.paint(|target, pixel| {
            let differs = |step: IVec2| {
                let other = pixel + step * self.width;
                let is_crease = target.id(pixel) != 0 && target.normal(pixel).dot(target.normal(other)) < Self::CREASE;
                target.id(pixel) != target.id(other) || is_crease
            };
            if differs(IVec2::X) || differs(IVec2::Y) { self.ink } else { target.color(pixel) }
        });
    }
}

/// The pond, ready to draw. It needs no window.
pub fn pond() -> armillary::Result<Engine> {
    let wave = |x, z, steepness| Wave { direction: vec2(x, z), steepness };
    let water = Water {
        waves: vec![wave(1.3, 1.9, 0.11), wave(-3.1, 2.2, 0.09), wave(5.3, 1.1, 0.07), wave(-2.7, -8.9, 0.06)],
        sky: Color::srgb(0xc8_e6_ff),
    };
    // The scene's materials ask for the shaders by these names.
    let mut options = LoadOptions::default();
    options.shaders.register("toon", toon).register("water", water);
    let mut engine = Engine::from_scene(&Scene::from_ron_with(include_str!("shader/pond.ron"), &options)?);
    engine.look_mut().effects.push(Outline { width: 2, ink: Vec4::new(0.01, 0.015, 0.03, 1.0) });
    Ok(engine)
}

#[cfg(not(test))]
fn main() -> armillary::Result<()> {
    Viewer::new(pond()?).with_title("Shaders").run().map(drop)
}
