//! From a float target to the caller's images.

use glam::Vec4;
use rayon::prelude::*;

use super::encode::SRGB;
use crate::frame::outputs::{Buffers, Output};
use crate::frame::target::Target;
use crate::scene::sector::Sector;
use crate::simd::*;

/// Fewer rows than this are not worth another thread.
const PARALLEL_ROWS: usize = 16;

/// Writes one piece of the picture, which the target holds, into images that hold a sector.
pub(crate) fn write(target: &Target, level: SimdLevel, [piece, sector]: [Sector; 2], mut buffers: Buffers) {
    let held = Sector {
        origin: target.origin().into(),
        size: target.size().into(),
    };
    let rows = Rows {
        piece,
        from: held,
        to: sector,
    };
    let colors = &target.colors.values;
    rows.copy(colors, buffers.color.take(), 1, |colors, pixels| {
        level.dispatch(Encode { colors, pixels })
    });
    rows.copy(colors, buffers.rgb.take(), 1, |colors, rgb| {
        let pixels = &mut vec![[0; 4]; colors.len()];
        level.dispatch(Encode { colors, pixels });
        for (rgb, [red, green, blue, _]) in rgb.iter_mut().zip(pixels) {
            *rgb = [*red, *green, *blue];
        }
    });
    for &output in Output::ALL {
        let image = buffers.take_output(output);
        rows.copy(target.outputs.bits(output), image, output.channels(), |from, to| {
            to.copy_from_slice(from)
        });
    }
}

/// A piece of the picture, and two images that both hold it.
struct Rows {
    piece: Sector,
    from: Sector,
    to: Sector,
}

impl Rows {
    fn copy<From: Sync, To: Send>(
        &self,
        from: &[From],
        to: Option<&mut [To]>,
        channels: usize,
        convert: impl Fn(&[From], &mut [To]) + Sync,
    ) {
        let Some(to) = to else { return };
        let offset = |image: Sector, axis: usize| (self.piece.origin[axis] - image.origin[axis]) as usize;
        let columns =
            |image: Sector| offset(image, 0) * channels..(offset(image, 0) + self.piece.size[0] as usize) * channels;
        let from_rows = from
            .par_chunks(self.from.size[0] as usize * channels)
            .skip(offset(self.from, 1));
        let to_rows = to
            .par_chunks_mut(self.to.size[0] as usize * channels)
            .skip(offset(self.to, 1));
        let pairs = from_rows
            .zip(to_rows)
            .take(self.piece.size[1] as usize)
            .with_min_len(PARALLEL_ROWS);
        pairs.for_each(|(from, to)| convert(&from[columns(self.from)], &mut to[columns(self.to)]));
    }
}

/// Takes one row to sRGB.
struct Encode<'a> {
    colors: &'a [Vec4],
    pixels: &'a mut [[u8; 4]],
}

impl Kernel for Encode<'_> {
    fn run<S: Simd>(self, simd: S) {
        let srgb = &*SRGB;
        vectorized!(simd, {
            let (whole, rest) = self.colors.as_chunks::<LANES>();
            let mut padded = [Vec4::ZERO; LANES];
            padded[..rest.len()].copy_from_slice(rest);
            for (colors, pixels) in whole.iter().chain([&padded]).zip(self.pixels.chunks_mut(LANES)) {
                let (color, alpha) = Vec3x16::transposed(simd, colors);
                let encoded: [[u8; 4]; LANES] = bytemuck::cast(srgb.translucent(color, saturate(alpha)).to_array());
                pixels.copy_from_slice(&encoded[..pixels.len()]);
            }
        });
    }
}
