//! Animated PNG.

use std::io::{self, Write};

use super::Frames;

const TICKS_PER_SECOND: u16 = 1000;
const FOR_EVER: u32 = 0;

pub(super) fn write(out: &mut dyn Write, frames: &mut Frames) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, frames.size[0], frames.size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_animated(frames.count, FOR_EVER)?;
    let mut writer = encoder.write_header()?;
    for number in 0..frames.count {
        writer.set_frame_delay(frames.ticks(number, TICKS_PER_SECOND), TICKS_PER_SECOND)?;
        writer.write_image_data(frames.pixels(number)?.as_flattened())?;
    }
    Ok(writer.finish()?)
}
