//! A sequence of pictures as one file: an animated GIF or PNG, or an MP4.

mod apng;
mod gif;
mod mp4;

use std::io;
use std::path::Path;

use super::whole_file::replace_file_by_name;
use super::{extension, replace_file};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::render::Framebuffer;

/// How a sequence of pictures is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnimationFormat {
    /// Up to 255 colours in a frame, dithered. A pixel is wholly transparent or not at all.
    Gif,
    /// Exact, with alpha.
    Png,
    /// H.264, without alpha. The `ffmpeg` program encodes it, and must be installed.
    Mp4,
}

impl AnimationFormat {
    /// The format that a path's extension asks for: `.gif`, `.apng` or `.png`, or `.mp4`.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "gif" => Ok(Self::Gif),
            "apng" | "png" => Ok(Self::Png),
            "mp4" => Ok(Self::Mp4),
            _ => Err(Error::new("an animation is written as .gif, .apng, .png or .mp4")
                .with_kind(ErrorKind::Unsupported)
                .in_file(path)),
        }
    }
}

/// Writes an animation that loops, in the format of its extension. Only one frame is held at a time.
///
/// `draw` is given each frame's number, from 0, and a framebuffer to [`redraw`](Framebuffer::redraw) with its colours.
pub fn save_animation(
    path: impl AsRef<Path>,
    frame_count: u32,
    frames_per_second: f64,
    mut draw: impl FnMut(u32, &mut Framebuffer) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    let format = AnimationFormat::of(path)?;
    check(format, frame_count, frames_per_second).map_err(|error| error.in_file(path))?;
    let mut frames = Frames {
        draw: &mut draw,
        picture: Framebuffer::default(),
        count: frame_count,
        per_second: frames_per_second,
        size: [0; 2],
        drawn: None,
        failure: None,
    };
    frames.draw(0).map_err(|error| error.in_file(path))?;
    let written = match format {
        AnimationFormat::Gif => replace_file(path, |file| gif::write(file, &mut frames)),
        AnimationFormat::Png => replace_file(path, |file| apng::write(file, &mut frames)),
        AnimationFormat::Mp4 => replace_file_by_name(path, |name| mp4::write(name, &mut frames)),
    };
    frames.failure.map_or(written, Err)
}

fn check(format: AnimationFormat, frame_count: u32, per_second: f64) -> Result<()> {
    /// PNG and GIF keep a frame's time in sixteen bits.
    const SLOWEST: f64 = 0.02;
    const FASTEST: f64 = 1000.0;
    ensure!(frame_count > 0, "an animation needs at least one frame");
    let fastest = if format == AnimationFormat::Gif {
        gif::FASTEST
    } else {
        FASTEST
    };
    ensure!(
        (SLOWEST..=fastest).contains(&per_second),
        "this format plays from {SLOWEST} to {fastest} frames a second, and not {per_second}"
    );
    Ok(())
}

/// The frames of an animation, drawn as its encoder asks for them.
struct Frames<'a> {
    draw: &'a mut dyn FnMut(u32, &mut Framebuffer) -> Result<()>,
    picture: Framebuffer,
    count: u32,
    per_second: f64,
    /// That of the first.
    size: [u32; 2],
    /// The number of the one in `picture`.
    drawn: Option<u32>,
    /// Why one could not be drawn, which an encoder can only pass on as an error of its own kind.
    failure: Option<Error>,
}

impl Frames<'_> {
    fn draw(&mut self, number: u32) -> Result<()> {
        if self.drawn == Some(number) {
            return Ok(());
        }
        (self.draw)(number, &mut self.picture)?;
        if self.drawn.is_none() {
            self.size = self.picture.size;
        }
        self.drawn = Some(number);
        ensure!(!self.picture.pixels.is_empty(), "frame {number} has no colour image");
        ensure!(
            self.picture.size == self.size,
            "frame {number} is not of the first one's size"
        );
        Ok(())
    }

    fn pixels(&mut self, number: u32) -> io::Result<&[[u8; 4]]> {
        if let Err(failure) = self.draw(number) {
            self.failure = Some(failure);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.picture.pixels)
    }

    /// How long a frame lasts, in whole ticks of which a second has so many. What rounding loses is made up later.
    fn ticks(&self, number: u32, ticks_per_second: u16) -> u16 {
        let start = |number: u32| (f64::from(number) * f64::from(ticks_per_second) / self.per_second).round();
        (start(number + 1) - start(number)) as u16
    }
}
