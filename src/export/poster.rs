//! A picture too large for one pass, drawn sector by sector and written band by band.

use std::io::{self, Write};
use std::path::Path;

use super::picture::begin_png;
use super::{PictureFormat, replace_file};
use crate::camera::ImageSize;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::limits;
use crate::render::{Channel, DrawRequest, Framebuffer, Images, Sector};

/// A band of the picture holds about this many pixels at most.
const BAND_PIXELS: u32 = 1 << 25;
/// Lines look at the depths next to them, so sectors overlap by this much. It is the side of a block, too.
const OVERLAP: u32 = 4;
const PNG_CHUNK_BYTES: usize = 1 << 20;

impl Engine {
    /// Writes a request's colours as a PNG of up to [`limits::POSTER_SIDE`] pixels a side, in little memory.
    ///
    /// It is drawn in sectors of at most `sector_side` pixels a side, for which 4096 is a good choice. `progress` hears
    /// how many rows each band of them has added.
    pub fn save_poster(
        &self,
        path: impl AsRef<Path>,
        request: &DrawRequest,
        sector_side: u32,
        progress: impl FnMut(u32),
    ) -> Result<()> {
        let path = path.as_ref();
        ensure!(PictureFormat::of(path)? == PictureFormat::Png, Unsupported: "a poster is written as .png");
        ensure!(sector_side > 0, "a poster's sectors must be at least a pixel wide");
        ensure!(
            request.sector.is_none(),
            "a poster is a whole picture, so its request can have no sector"
        );
        ensure!(
            request.settings.channel != Channel::Depth,
            "a poster cannot show depth: each sector would scale it anew"
        );
        self.view_of(&DrawRequest {
            sector: Some(Sector {
                origin: [0; 2],
                size: [1; 2],
            }),
            ..request.clone()
        })?;
        replace_file(path, |file| {
            self.write_poster(file, request.clone(), sector_side, progress)
        })
    }

    fn write_poster(
        &self,
        out: &mut dyn Write,
        mut request: DrawRequest,
        sector_side: u32,
        mut progress: impl FnMut(u32),
    ) -> io::Result<()> {
        let ImageSize { width, height } = request.size;

        let columns = sector_side.min(limits::IMAGE_SIDE - 2 * OVERLAP);
        let rows = columns.min(BAND_PIXELS / width);

        let mut writer = begin_png(out, [width, height], png::ColorType::Rgba, png::BitDepth::Eight)?;
        let mut stream = writer.stream_writer_with_size(PNG_CHUNK_BYTES)?;
        let mut band = Vec::new();
        let mut frame = Framebuffer::default();
        for top in (0..height).step_by(rows as usize) {
            let bottom = (top + rows).min(height);
            band.resize(((bottom - top) * width) as usize, [0; 4]);
            for left in (0..width).step_by(columns as usize) {
                let right = (left + columns).min(width);
                let origin = [left, top].map(|start| start.saturating_sub(OVERLAP));
                let size = [
                    (right + OVERLAP).min(width) - origin[0],
                    (bottom + OVERLAP).min(height) - origin[1],
                ];
                request.sector = Some(Sector { origin, size });
                frame
                    .redraw(self.world(), &request, Images::COLOR)
                    .map_err(io::Error::other)?;

                let kept_rows = frame.pixels().chunks(size[0] as usize).skip((top - origin[1]) as usize);
                let kept_columns = (left - origin[0]) as usize..(right - origin[0]) as usize;
                for (row, drawn) in band.chunks_mut(width as usize).zip(kept_rows) {
                    row[left as usize..right as usize].copy_from_slice(&drawn[kept_columns.clone()]);
                }
            }
            stream.write_all(band.as_flattened())?;
            progress(bottom - top);
        }
        stream.finish()?;
        Ok(writer.finish()?)
    }
}
