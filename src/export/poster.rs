//! A picture too large for one pass, drawn sector by sector and written band by band.

use std::io::{self, Write};

use super::picture::begin_png;
use crate::camera::ImageSize;
use crate::engine::Engine;
use crate::limits;
use crate::render::Sector;

/// A band of the picture holds about this many pixels at most.
const BAND_PIXELS: u32 = 1 << 25;
/// Lines look at the depths next to them, so sectors overlap by this much.
const OVERLAP: u32 = 4;

/// Writes a PNG of the engine's image size. `progress` hears how many rows each band added.
pub(crate) fn write_poster(
    engine: &mut Engine,
    out: &mut dyn Write,
    sector_side: u32,
    mut progress: impl FnMut(u32),
) -> io::Result<()> {
    let ImageSize { width, height } = *engine.world().resource();
    let blur = engine.look_mut().focus.map_or(0.0, |focus| focus.reach(height));
    let overlap = (OVERLAP + blur.ceil() as u32).next_multiple_of(4).min(limits::IMAGE_SIDE / 4);
    let columns = sector_side.min(limits::IMAGE_SIDE - 2 * overlap);
    let rows = columns.min(BAND_PIXELS / width);

    let mut writer = begin_png(out, [width, height], png::ColorType::Rgba, png::BitDepth::Eight)?;
    let mut stream = writer.stream_writer_with_size(1 << 20)?;
    let mut band = Vec::new();
    for top in (0..height).step_by(rows as usize) {
        let bottom = (top + rows).min(height);
        band.resize(((bottom - top) * width) as usize, [0; 4]);
        for left in (0..width).step_by(columns as usize) {
            let right = (left + columns).min(width);
            let origin = [left, top].map(|start| start.saturating_sub(overlap));
            let size = [(right + overlap).min(width) - origin[0], (bottom + overlap).min(height) - origin[1]];
            engine.settings_mut().sector = Some(Sector { origin, size });
            let drawn = engine.render().pixels().chunks(size[0] as usize).skip((top - origin[1]) as usize);
            for (row, drawn) in band.chunks_mut(width as usize).zip(drawn) {
                row[left as usize..right as usize]
                    .copy_from_slice(&drawn[(left - origin[0]) as usize..(right - origin[0]) as usize]);
            }
        }
        stream.write_all(band.as_flattened())?;
        progress(bottom - top);
    }
    engine.settings_mut().sector = None;
    stream.finish()?;
    Ok(writer.finish()?)
}
