//! Bloom: what is brighter than white spills over the finished picture.
//!
//! A pixel's bytes stop at white. So the whole view is drawn again, small and much darker, which leaves room for the
//! light beyond it. That picture does not depend on the part that is being drawn, so a poster's sectors agree.

use armillary_core::asset::FloatImage;
use armillary_raster::{Fog, Frame, ToneMap};
use glam::{Vec2, Vec3A};
use rayon::prelude::*;

use crate::asset::Color;
use crate::render::context::Context;
use crate::render::draw::draw_frame;
use crate::render::{Bloom, Buffers, Sector};

/// Light up to this many times white is told apart.
const HEADROOM: f32 = 32.0;
/// The dark picture is half as large as the frame, but has no more pixels than this along a side.
const MOST_SIDE: f64 = 1024.0;
/// Less light than this changes no byte.
const INVISIBLE: f32 = 1.5e-4;

pub(in crate::render) fn add(context: &Context, bloom: &Bloom, frame: &Frame, pixels: &mut [[u8; 4]]) {
    // A highlight needs many pixels to be caught at all, but its glow does not.
    let glow = spread(excess(context, bloom, frame).halved(), bloom);
    let sector = context.request.drawn_part();
    let scale = Vec2::new(glow.width as f32, glow.height as f32) / context.view.viewport.size.as_vec2();
    let rows = pixels.par_chunks_mut(sector.size[0] as usize).enumerate();
    rows.for_each(|(y, row)| {
        let height = ((sector.origin[1] + y as u32) as f32 + 0.5) * scale.y;
        let at_column = |x: usize| glow.bilinear(Vec2::new(x as f32 + 0.5, height));
        let along_row: Vec<Vec3A> = (0..glow.width + 1).map(at_column).collect();
        if along_row.iter().all(|light| light.max_element() <= INVISIBLE) {
            return;
        }
        for (x, pixel) in (sector.origin[0]..).zip(row) {
            let place = ((x as f32 + 0.5) * scale.x - 0.5).max(0.0);
            let left = (place as u32 as usize).min(glow.width - 1);
            let light = along_row[left].lerp(along_row[left + 1], place - left as f32);
            if light.max_element() > INVISIBLE {
                *pixel = screened(*pixel, light);
            }
        }
    });
}

/// The light beyond the threshold, over the whole view.
fn excess(context: &Context, bloom: &Bloom, frame: &Frame) -> FloatImage<Vec3A> {
    let size = frame.whole.half_size(MOST_SIDE);
    let view = frame.whole.resized(size);
    let mut dark = *frame;
    dark.view = view;
    dark.whole = view;
    dark.strokes = &[];
    dark.clouds = &[];
    dark.exposure.factor /= HEADROOM;
    dark.exposure.unlit_factor = 1.0 / HEADROOM;
    dark.exposure.tone_map = ToneMap::Clamp;
    dark.lighting.fog = frame
        .lighting
        .fog
        .map(|fog| Fog::new(Color(fog.color.0 / HEADROOM), fog.start, fog.end));
    // None of these is ever brighter than white, or has light that is worth the time here.
    dark.backdrop.color = Color::BLACK;
    dark.backdrop.shows_sky &= frame.backdrop.skybox.is_none();
    dark.backdrop.ground = None;
    dark.backdrop.halos = &[];
    dark.lighting.ssao = None;
    dark.sampling.anisotropy = 1;
    let [width, height] = size.map(|side| side as usize);
    let mut pixels = vec![[0; 4]; width * height];
    let lens = context.lens().map(|lens| lens.resized(size.map(f64::from).into()));
    let all_of_it = Sector { origin: [0; 2], size };
    draw_frame(context, &dark, lens, all_of_it, Buffers::new().with_color(&mut pixels));
    FloatImage::from_fn(width, height, |x, y| {
        let light = Vec3A::from(Color::from_srgb8(pixels[y * width + x]).rgb()) * HEADROOM;
        let peak = light.max_element().max(f32::MIN_POSITIVE);
        light * ((peak - bloom.threshold).max(0.0) / peak)
    })
}

/// A sum of ever wider blurs, which has a bright core and a long tail as real glare does.
fn spread(excess: FloatImage<Vec3A>, bloom: &Bloom) -> FloatImage<Vec3A> {
    let widest_level = libm::log2f(bloom.radius.min(1.0) * excess.height as f32).max(0.0);
    // Wider blurs weigh more, so the narrow ones that only a large picture has change little.
    let weight = |level: usize| libm::exp2f(level as f32 / 2.0) * (widest_level + 1.0 - level as f32).min(1.0);
    let count = widest_level.ceil() as usize + 1;
    let total: f32 = (0..count).map(weight).sum();
    let halves = std::iter::successors(Some(excess), |finer| Some(finer.halved()));
    let mut levels: Vec<_> = halves.take(count).collect();
    for (level, image) in levels.iter_mut().enumerate() {
        let factor = weight(level) / total * bloom.strength;
        for light in &mut image.values {
            *light *= factor;
        }
    }
    FloatImage::blurred_sum(levels)
}

/// Adds light to a pixel so that it tends to white, and never clips.
fn screened(pixel: [u8; 4], light: Vec3A) -> [u8; 4] {
    let under = Color::from_srgb8(pixel);
    let over = light / (light + 1.0);
    let color = over + Vec3A::from(under.rgb()) * under.alpha() * (1.0 - over);
    let alpha = 1.0 - (1.0 - under.alpha()) * (1.0 - over.max_element());
    Color((color / alpha).extend(alpha)).to_srgb8()
}
