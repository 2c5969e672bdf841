//! Animated GIF.
//!
//! A palette is kept for as long as it serves, and the dither is an ordered one. So what does not move from frame to
//! frame does not flicker.

use std::io::{self, Write};

use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use rayon::prelude::*;

use super::Frames;

/// A frame lasts whole hundredths of a second, and browsers slow down one that lasts less than two.
const TICKS_PER_SECOND: u16 = 100;
pub(super) const FASTEST: f64 = 50.0;

/// The last of the 256 entries is the transparent one.
const COLORS: usize = 255;
const TRANSPARENT: u8 = u8::MAX;
/// A palette is learnt from about this many pixels, and later frames are tried against it with as many.
const SAMPLES: usize = 60_000;
/// A palette gives way once it is this many times as wrong as it was for its own frame, plus a squared level or so.
const WORN_OUT: f64 = 1.6;
const LEAST_ERROR: f64 = 2.0;
/// Bayer's matrix.
const THRESHOLDS: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

struct Palette {
    quantizer: NeuQuant,
    colors: Vec<[u8; 3]>,
    own_error: f64,
}

pub(super) fn write(out: &mut dyn Write, frames: &mut Frames) -> io::Result<()> {
    // No picture has a side that is too long for this.
    let [width, height] = frames.size.map(|side| side as u16);
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    let mut kept: Option<Palette> = None;
    for number in 0..frames.count {
        let delay = frames.ticks(number, TICKS_PER_SECOND);
        let pixels = frames.pixels(number)?;
        let samples = samples_of(pixels);
        let serves = |palette: &Palette| palette.error(&samples) <= palette.own_error * WORN_OUT + LEAST_ERROR;
        let palette = kept.take().filter(serves).unwrap_or_else(|| Palette::new(&samples));
        let mut colors = palette.colors.as_flattened().to_vec();
        colors.extend([0; 3]);
        let frame = Frame {
            delay,
            width,
            height,
            dispose: DisposalMethod::Background,
            transparent: Some(TRANSPARENT),
            palette: Some(colors),
            buffer: palette.indices(pixels, width.into()).into(),
            ..Frame::default()
        };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
        kept = Some(palette);
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

fn is_solid(pixel: &[u8; 4]) -> bool {
    pixel[3] > u8::MAX / 2
}

/// Some solid pixels from all over. A run of one colour counts for less, so a plain background does not take the palette.
fn samples_of(pixels: &[[u8; 4]]) -> Vec<[u8; 4]> {
    const RUN_FOR_A_SAMPLE: usize = 4;
    let runs = pixels.chunk_by(|one, next| one == next);
    let thinned = runs.flat_map(|run| run.iter().step_by(RUN_FOR_A_SAMPLE));
    let solid: Vec<[u8; 4]> = thinned.copied().filter(is_solid).collect();
    let step = solid.len().div_ceil(SAMPLES).max(1);
    let opaque = |[red, green, blue, _]: [u8; 4]| [red, green, blue, u8::MAX];
    solid.into_iter().step_by(step).map(opaque).collect()
}

impl Palette {
    fn new(samples: &[[u8; 4]]) -> Self {
        // The quantizer needs many pixels to settle, even if they are the same ones.
        let mut lessons: Vec<[u8; 4]> = samples.iter().copied().cycle().take(SAMPLES).collect();
        lessons.resize(SAMPLES, [0, 0, 0, u8::MAX]);
        let quantizer = NeuQuant::new(1, COLORS, lessons.as_flattened());
        let mut palette = Self {
            colors: quantizer.color_map_rgb().as_chunks().0.to_vec(),
            quantizer,
            own_error: 0.0,
        };
        palette.own_error = palette.error(samples);
        palette
    }

    fn nearest(&self, [red, green, blue]: [u8; 3]) -> usize {
        self.quantizer.index_of(&[red, green, blue, u8::MAX])
    }

    /// The mean of the squared distances to the nearest colours.
    fn error(&self, samples: &[[u8; 4]]) -> f64 {
        let squared = |&[red, green, blue, _]: &[u8; 4]| {
            let wanted = [red, green, blue];
            let channels = self.colors[self.nearest(wanted)].into_iter().zip(wanted);
            channels
                .map(|(got, wanted)| u64::from(got.abs_diff(wanted)).pow(2))
                .sum::<u64>()
        };
        samples.par_iter().map(squared).sum::<u64>() as f64 / samples.len().max(1) as f64
    }

    fn indices(&self, pixels: &[[u8; 4]], width: usize) -> Vec<u8> {
        let mut indices = vec![TRANSPARENT; pixels.len()];
        let rows = indices.par_chunks_mut(width).zip(pixels.par_chunks(width));
        rows.enumerate().for_each(|(y, (indices, pixels))| {
            for (x, (index, pixel)) in indices.iter_mut().zip(pixels).enumerate() {
                if is_solid(pixel) {
                    *index = self.dithered([pixel[0], pixel[1], pixel[2]], THRESHOLDS[y % 4][x % 4]);
                }
            }
        });
        indices
    }

    /// The nearest colour, or else one on the far side of what is wanted, as often as mixes the two to that.
    fn dithered(&self, wanted: [u8; 3], threshold: u8) -> u8 {
        /// That one is looked for this many times as far beyond as the nearest falls short.
        const OVERSHOOT: f32 = 3.0;
        let vector = |color: [u8; 3]| glam::Vec3::from(color.map(f32::from));
        let nearest = self.nearest(wanted);
        let lacking = vector(wanted) - vector(self.colors[nearest]);
        let other = self.nearest(
            (vector(wanted) + lacking * OVERSHOOT)
                .to_array()
                .map(|level| level as u8),
        );
        let between = vector(self.colors[other]) - vector(self.colors[nearest]);
        let share = lacking.dot(between) / between.length_squared().max(1.0);
        let takes_other = share * THRESHOLDS.as_flattened().len() as f32 > f32::from(threshold) + 0.5;
        (if takes_other { other } else { nearest }) as u8
    }
}
