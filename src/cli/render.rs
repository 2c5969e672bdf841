//! `armillary render`.

use std::io::IsTerminal;
use std::ops::Range;
use std::path::{Path, PathBuf};

use armillary::camera::ImageSize;
use armillary::export::{ArrayFormat, PictureFormat};
use armillary::render::{Channel, Images};
use armillary::{Engine, Error, Framebuffer, Result, limits};
use clap::{ArgGroup, Args};
use indicatif::{ProgressBar, ProgressStyle};

use super::parsers;
use super::report::{print, say};
use super::shared::{self, Shared};
use super::style::Style;

const POSTER_SECTOR: u32 = 4096;
/// A frame's number has this many digits, where the name does not say.
const USUAL_DIGITS: usize = 4;
/// The most that a 16-bit PNG of millimetres holds.
const DEEPEST_PNG_METRES: f32 = 65.535;

#[derive(Args)]
#[command(group(ArgGroup::new("outputs").required(true).multiple(true)))]
pub(super) struct Render {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// The picture, as .png or .jpg; `-` is standard output, which with --frames gets raw RGBA
    #[arg(short, long, value_name = "FILE", group = "outputs")]
    output: Option<PathBuf>,
    /// Distance along the view axis: .npy f32 metres or 16-bit .png millimetres
    #[arg(long, value_name = "FILE", group = "outputs")]
    depth: Option<PathBuf>,
    /// Each pixel's node id: .npy u32 or 16-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    ids: Option<PathBuf>,
    /// View-space normals: .npy f32 or RGB .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    normals: Option<PathBuf>,
    /// A coloured point cloud in world space, as .ply
    #[arg(long, value_name = "FILE", group = "outputs")]
    points: Option<PathBuf>,
    /// Draw frames A to before B; each number replaces %04d or #### in a name, or else ends the name
    #[arg(long, value_name = "A..B", value_parser = parsers::frames)]
    frames: Option<Range<u64>>,
    /// Frame k shows the time --time + k/F
    #[arg(long, value_name = "F", default_value = "30", value_parser = parsers::positive)]
    fps: f64,
    /// Draw in sectors of at most this many pixels a side, as a poster over 16384 always is
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..))]
    sector: Option<u32>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    shared: Shared,
}

/// A sensor file that was asked for.
struct Sensor<'a> {
    path: &'a PathBuf,
    needs: Images,
    save: fn(&Framebuffer, PathBuf) -> Result<()>,
}

pub(super) fn run(command: &Render) -> Result<()> {
    command.check_outputs()?;
    let largest_side = if command.can_be_poster() {
        limits::POSTER_SIDE
    } else {
        limits::IMAGE_SIDE
    };
    let mut engine = command.shared.start(&command.scene, largest_side)?;
    command
        .style
        .apply(&mut engine)
        .map_err(|error| error.in_file(&command.scene))?;
    command.shared.note_mounted_camera(&engine);
    let start_time = shared::time_of(&engine);
    let mut picture = Framebuffer::default();
    let Some(frames) = command.frames.clone() else {
        return command.draw(&engine, None, &mut picture);
    };

    let bar = progress_bar(frames.end - frames.start, "frames");
    let mut has_warned = false;
    for frame in frames {
        engine.set_time(start_time + frame as f64 / command.fps);
        engine.update();
        if !has_warned {
            has_warned = shared::warn_of_date(&engine);
        }
        command
            .draw(&engine, Some(frame), &mut picture)
            .inspect_err(|_| bar.abandon())?;
        bar.inc(1);
    }
    bar.finish();
    Ok(())
}

/// Hidden when standard error is not a terminal.
fn progress_bar(length: u64, unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {unit}, {{eta}} left"));
    ProgressBar::new(length).with_style(style.expect("the template is fixed"))
}

fn refuse(cause: impl std::fmt::Display) -> Result<()> {
    Err(Error::new(cause))
}

impl Render {
    fn sensors(&self) -> Vec<Sensor<'_>> {
        let all = [
            self.depth.as_ref().map(|path| Sensor {
                path,
                needs: Images::DEPTHS,
                save: Framebuffer::save_depths,
            }),
            self.ids.as_ref().map(|path| Sensor {
                path,
                needs: Images::IDS,
                save: Framebuffer::save_ids,
            }),
            self.normals.as_ref().map(|path| Sensor {
                path,
                needs: Images::NORMALS,
                save: Framebuffer::save_normals,
            }),
            self.points.as_ref().map(|path| Sensor {
                path,
                needs: Images::ALL,
                save: Framebuffer::save_points,
            }),
        ];
        all.into_iter().flatten().collect()
    }

    /// No more than the outputs need.
    fn images(&self) -> Images {
        let mut images = if self.output.is_some() {
            Images::COLOR
        } else {
            Images::default()
        };
        for sensor in self.sensors() {
            images = images | sensor.needs;
        }
        images
    }

    fn to_standard_output(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    fn can_be_poster(&self) -> bool {
        let is_png = self
            .output
            .as_ref()
            .is_some_and(|path| PictureFormat::of(path) == Ok(PictureFormat::Png));
        is_png && !self.to_standard_output() && self.sensors().is_empty() && self.style.show != Some(Channel::Depth)
    }

    /// Refuses what cannot be written, before any work is done.
    fn check_outputs(&self) -> Result<()> {
        if let Some(path) = &self.output {
            PictureFormat::of(path)?;
        }
        for path in [&self.depth, &self.ids, &self.normals].into_iter().flatten() {
            ArrayFormat::of(path)?;
        }
        let paths: Vec<&PathBuf> = self
            .output
            .iter()
            .chain(self.sensors().iter().map(|sensor| sensor.path))
            .collect();
        for (index, path) in paths.iter().enumerate() {
            if paths[..index].contains(path) {
                return refuse(format_args!("{} is named for two outputs", path.display()));
            }
            if **path == self.scene {
                return refuse(format_args!(
                    "{} is the scene itself, and will not be overwritten",
                    path.display()
                ));
            }
        }
        if self.to_standard_output() && std::io::stdout().is_terminal() {
            return refuse("`-o -` writes pixels; send them to a pipe or a file");
        }
        if self.sector.is_some() && !self.can_be_poster() {
            return refuse("--sector draws only a colour PNG file, with no sensor images");
        }
        if self.style.morph.is_some() && !self.sensors().is_empty() {
            return refuse("--morph draws a diagram, which has no sensor images");
        }
        Ok(())
    }

    /// Draws the world as it stands, and writes every output. `frame` is its number in a sequence.
    fn draw(&self, engine: &Engine, frame: Option<u64>, picture: &mut Framebuffer) -> Result<()> {
        let named = |path: &Path| frame.map_or(path.to_owned(), |frame| numbered(path, frame));
        let request = engine.main_request();
        let ImageSize { width, height } = request.size;
        let is_too_large = width.max(height) > limits::IMAGE_SIDE;
        if let Some(side) = self.sector.or(is_too_large.then_some(POSTER_SECTOR))
            && let Some(path) = &self.output
        {
            let bar = if frame.is_none() {
                progress_bar(height.into(), "rows")
            } else {
                ProgressBar::hidden()
            };
            return engine.save_poster(named(path), &request, side, |rows| bar.inc(rows.into()));
        }

        picture.redraw(engine.world(), &request, self.images())?;
        if self.to_standard_output() && frame.is_some() {
            print(|out| out.write_all(picture.pixels().as_flattened()))?;
        } else if self.to_standard_output() {
            print(|out| picture.encode(out, PictureFormat::Png))?;
        } else if let Some(path) = &self.output {
            picture.save(named(path))?;
        }
        let in_millimetres = self
            .depth
            .as_ref()
            .is_some_and(|path| ArrayFormat::of(path) == Ok(ArrayFormat::Png));
        let is_first = frame == self.frames.as_ref().map(|frames| frames.start);
        if in_millimetres && is_first && picture.depths().iter().any(|metres| *metres > DEEPEST_PNG_METRES) {
            say(
                "warning",
                "depths beyond 65.535 m are written as 65535 in a PNG; .npy holds them all",
            );
        }
        for sensor in self.sensors() {
            (sensor.save)(picture, named(sensor.path))?;
        }
        Ok(())
    }
}

/// Puts a frame's number in place of `%d`, `%04d` or `####` in a file's name, or else at the end of its stem.
fn numbered(path: &Path, frame: u64) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbered = match split_at_percent(&name).or_else(|| split_at_hashes(&name)) {
        Some(Pattern { before, digits, after }) => format!("{before}{frame:0digits$}{after}"),
        None => {
            let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
            format!("{stem}-{frame:0USUAL_DIGITS$}{extension}")
        }
    };
    path.with_file_name(numbered)
}

/// A name with a place for a number.
struct Pattern<'a> {
    before: &'a str,
    digits: usize,
    after: &'a str,
}

fn split_at_percent(name: &str) -> Option<Pattern<'_>> {
    let (before, rest) = name.split_once('%')?;
    let (digits, after) = rest.split_once('d')?;
    let digits = if digits.is_empty() {
        1
    } else {
        digits.parse::<u8>().ok()?.into()
    };
    Some(Pattern { before, digits, after })
}

fn split_at_hashes(name: &str) -> Option<Pattern<'_>> {
    let (before, rest) = name.split_at(name.find('#')?);
    let after = rest.trim_start_matches('#');
    Some(Pattern {
        before,
        digits: rest.len() - after.len(),
        after,
    })
}
