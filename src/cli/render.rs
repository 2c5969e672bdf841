//! `armillary render`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use armillary::bevy_ecs::entity::Entity;
use armillary::camera::ImageSize;
use armillary::export::{self, AnimationFormat, ArrayFormat, PictureFormat};
use armillary::labels::Snapshot;
use armillary::render::{Channel, Images, Output};
use armillary::{Engine, Error, Framebuffer, Result, limits};
use clap::{ArgGroup, Args};
use indicatif::{ProgressBar, ProgressStyle};

use super::labels::LabelFiles;
use super::numbering::{has_a_pattern, numbered};
use super::outputs::OutputFiles;
use super::report::{print, say, warn_of_draws};
use super::sequence::{Sequence, SequenceFlags};
use super::shared::Shared;
use super::style::Style;

const POSTER_SECTOR: u32 = 4096;
/// The most that a 16-bit PNG of millimetres holds.
const DEEPEST_PNG_METRES: f32 = 65.535;

#[derive(Args)]
#[command(group(ArgGroup::new("outputs").required(true).multiple(true)))]
pub(super) struct Render {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// The picture, as .png or .jpg, or an animation, as .gif, .apng or .mp4; `-` is standard output, which with --frames gets raw RGBA
    #[arg(short, long, value_name = "FILE", group = "outputs")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: OutputFiles,
    /// A coloured point cloud in world space, as .ply
    #[arg(long, value_name = "FILE", group = "outputs")]
    points: Option<PathBuf>,
    /// A lidar's sweep in world space, as .ply
    #[arg(long, value_name = "FILE", group = "outputs")]
    sweep: Option<PathBuf>,
    /// The lidar for --sweep [default: the scene's first]
    #[arg(long, value_name = "NAME", requires = "sweep")]
    lidar: Option<String>,
    /// Draw in sectors of at most this many pixels a side, as a poster over 16384 always is
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(16..))]
    sector: Option<u32>,
    #[command(flatten)]
    labels: LabelFiles,
    #[command(flatten)]
    sequence: SequenceFlags,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    shared: Shared,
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
    let mut picture = Framebuffer::default();
    let Some(mut sequence) = Sequence::new(&command.sequence, command.animation().is_some(), &mut engine) else {
        return command.draw(&engine, None, true, None, &mut picture);
    };

    let frames = sequence.frames.clone();
    let bar = progress_bar(frames.end - frames.start, "frames");
    let mut draw = |frame: u64, picture: &mut Framebuffer| {
        let mut go_to = |frame: u64, engine: &mut Engine| {
            sequence
                .go_to(frame, engine)
                .map_err(|error| error.in_file(&command.scene))
        };
        let is_first = frame == frames.start;
        // A range that starts in the middle has the flow that the whole sequence has there.
        if command.labels.flow.is_some() && is_first {
            go_to(frame.saturating_sub(1), &mut engine)?;
        }
        let since = command.labels.flow.is_some().then(|| engine.snapshot());
        go_to(frame, &mut engine)?;
        command.draw(&engine, Some(frame), is_first, since.as_ref(), picture)?;
        bar.inc(1);
        Ok(())
    };
    let outcome = match command.animation() {
        None => frames.clone().try_for_each(|frame| draw(frame, &mut picture)),
        Some(path) => match u32::try_from(frames.end - frames.start) {
            Ok(count) => export::save_animation(path, count, command.sequence.fps, |number, picture| {
                draw(frames.start + u64::from(number), picture)
            }),
            Err(_) => refuse(format_args!("one file holds no more than {} frames", u32::MAX)),
        },
    };
    outcome.inspect(|()| bar.finish()).inspect_err(|_| bar.abandon())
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
    /// The files that are asked for, other than the picture.
    fn sensor_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files
            .0
            .iter()
            .map(|(_, path)| path)
            .chain(&self.points)
            .chain(self.labels.paths())
    }

    /// What those need, but for labels, which draw their own.
    fn sensor_images(&self) -> Images {
        let for_points = if self.points.is_some() {
            Images::ALL
        } else {
            Images::NONE
        };
        self.files
            .0
            .iter()
            .fold(for_points, |images, (output, _)| images | (*output).into())
    }

    /// No more than the outputs need.
    fn images(&self) -> Images {
        let for_picture = if self.output.is_some() {
            Images::COLOR
        } else {
            Images::NONE
        };
        for_picture | self.sensor_images()
    }

    fn to_standard_output(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    /// The output, if all the frames go into that one file. A PNG is such a file only for a whole turntable.
    fn animation(&self) -> Option<&Path> {
        let path = self
            .output
            .as_deref()
            .filter(|path| AnimationFormat::of(path).is_ok())?;
        let is_whole_turntable = self.sequence.turntable.is_some() && self.sequence.frames.is_none();
        let could_be_still = PictureFormat::of(path).is_ok();
        (!could_be_still || (is_whole_turntable && !has_a_pattern(path))).then_some(path)
    }

    fn can_be_poster(&self) -> bool {
        let is_png = self
            .output
            .as_ref()
            .is_some_and(|path| PictureFormat::of(path) == Ok(PictureFormat::Png));
        is_png
            && self.animation().is_none()
            && !self.to_standard_output()
            && self.sensor_files().next().is_none()
            && self.style.show != Some(Channel::Depth)
    }

    /// Where pictures go, unless they are the frames of one animation.
    fn still_output(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|_| self.animation().is_none())
    }

    /// Refuses what cannot be written, before any work is done.
    fn check_outputs(&self) -> Result<()> {
        if let Some(path) = self.still_output() {
            let cause = "a picture is written as .png or .jpg, and an animation as .gif, .apng or .mp4";
            PictureFormat::of(path).map_err(|error| Error::new(cause).with_kind(error.kind()).in_file(path))?;
        }
        for (_, path) in &self.files.0 {
            ArrayFormat::of(path)?;
        }
        self.labels.check()?;
        let paths: Vec<&PathBuf> = self
            .output
            .iter()
            .chain(self.sensor_files())
            .chain(&self.sweep)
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
        if self.style.morph.is_some() && self.sensor_files().next().is_some() {
            return refuse("--morph draws a diagram, which has no sensor images");
        }
        Ok(())
    }

    fn chosen_lidar(&self, engine: &Engine) -> Result<Entity> {
        let none = || Error::new("--sweep needs a node with a `lidar`, and this scene has none");
        match &self.lidar {
            Some(name) => engine.lidar(name),
            None => engine.lidars().first().copied().ok_or_else(none),
        }
    }

    /// Draws the world as it stands, and writes every output but an animation. `frame` is its number in a sequence.
    fn draw(
        &self,
        engine: &Engine,
        frame: Option<u64>,
        is_first: bool,
        since: Option<&Snapshot>,
        picture: &mut Framebuffer,
    ) -> Result<()> {
        let named = |path: &Path| frame.map_or(path.to_owned(), |frame| numbered(path, frame));
        if let Some(path) = &self.sweep {
            let sweep = self.chosen_lidar(engine).and_then(|lidar| engine.scan(lidar));
            sweep.map_err(|error| error.in_file(&self.scene))?.save(named(path))?;
        }
        let labelled = self.labels.write(engine, frame.unwrap_or(0), since, named);
        labelled.map_err(|error| error.in_file(&self.scene))?;
        if self.images() == Images::NONE {
            return Ok(());
        }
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
            engine.save_poster(named(path), &request, side, |rows| bar.inc(rows.into()))?;
            warn_of_draws(engine);
            return Ok(());
        }

        let drawn = picture.redraw(engine.world(), &request, self.images());
        drawn.map_err(|error| error.in_file(&self.scene))?;
        warn_of_draws(engine);
        if self.to_standard_output() && frame.is_some() {
            print(|out| out.write_all(picture.pixels().as_flattened()))?;
        } else if self.to_standard_output() {
            print(|out| picture.encode(out, PictureFormat::Png))?;
        } else if let Some(path) = self.still_output() {
            picture.save(named(path))?;
        }
        let is_depth_png = |(output, path): &(Output, PathBuf)| {
            *output == Output::Depths && ArrayFormat::of(path) == Ok(ArrayFormat::Png)
        };
        let in_millimetres = self.files.0.iter().any(is_depth_png);
        if in_millimetres && is_first && picture.depths().iter().any(|metres| *metres > DEEPEST_PNG_METRES) {
            say(
                "warning",
                "depths beyond 65.535 m are written as 65535 in a PNG; .npy holds them all",
            );
        }
        for (output, path) in &self.files.0 {
            picture.save_output(*output, named(path))?;
        }
        if let Some(path) = &self.points {
            picture.save_points(named(path))?;
        }
        Ok(())
    }
}
