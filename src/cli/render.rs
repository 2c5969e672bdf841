//! `armillary render`.

use std::io::IsTerminal;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use indicatif::{ProgressBar, ProgressStyle};

use super::report::{print, say};
use super::shared::Shared;
use super::{parsers, shared};
use crate::asset::Wireframe;
use crate::camera::ImageSize;
use crate::engine::Engine;
use crate::error::{Result, ensure};
use crate::export::{self, ArrayFormat, PictureFormat};
use crate::limits;
use crate::render::{Channel, Focus, Framebuffer, Observer, Overlays};

const POSTER_SECTOR: u32 = 4096;
/// Text and lines grow with the picture from this height on.
const UNSCALED_HEIGHT: f32 = 1080.0;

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

#[derive(Args)]
#[command(next_help_heading = "Style")]
struct Style {
    /// Leave the background transparent
    #[arg(long)]
    transparent: bool,
    /// Multiply the light
    #[arg(long, value_name = "FACTOR", value_parser = parsers::positive)]
    exposure: Option<f64>,
    /// Blur what is not at this distance
    #[arg(long, value_name = "METRES", value_parser = parsers::positive)]
    focus: Option<f64>,
    /// Draw the edges of triangles
    #[arg(long, value_parser = parsers::choice(&[("all", Wireframe::All), ("visible", Wireframe::Visible), ("overlay", Wireframe::Overlay)]))]
    wireframe: Option<Wireframe>,
    /// Show this in place of colour
    #[arg(long, value_parser = parsers::choice(&[("depth", Channel::Depth), ("normals", Channel::Normals), ("ids", Channel::Ids)]))]
    show: Option<Channel>,
    /// Add lines that explain the scene; several may be joined by commas
    #[arg(long = "overlay", value_name = "OVERLAY", value_delimiter = ',', value_parser = Overlays::default().switches().map(|(name, _)| name))]
    overlays: Vec<String>,
    /// Single out a node for the overlays
    #[arg(long, value_name = "NODE")]
    select: Option<String>,
    /// Leave out captions, labels, orbit lines and markers
    #[arg(long)]
    bare: bool,
    /// Watch from outside: 0 is world space, 1 view space, 2 the canonical cube and 3 the screen
    #[arg(long, value_name = "STAGE", value_parser = parsers::stage)]
    morph: Option<f64>,
    /// Where to watch the morph from, in degrees
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = parsers::numbers::<2>, requires = "morph")]
    observer: Option<[f64; 2]>,
}

impl Style {
    fn apply(&self, engine: &mut Engine) -> Result<()> {
        let selected = self.select.as_ref().map(|name| engine.node(name)).transpose()?;
        let height = engine.world().resource::<ImageSize>().height;
        let look = engine.look_mut();
        if self.transparent {
            (look.background, look.stars) = (look.background.with_alpha(0.0), 0);
            look.environment.iter_mut().for_each(|environment| environment.visible = false);
        }
        look.exposure *= self.exposure.unwrap_or(1.0) as f32;
        let blur = look.focus.map_or(Focus::USUAL_BLUR, |focus| focus.blur);
        look.focus = self.focus.map(|distance| Focus { distance: distance as f32, blur }).or(look.focus);

        let settings = engine.settings_mut();
        (settings.wireframe, settings.channel) = (self.wireframe.unwrap_or_default(), self.show.unwrap_or_default());
        (settings.selected, settings.annotations) = (selected, !self.bare);
        settings.pixel_scale = (height as f32 / UNSCALED_HEIGHT).max(1.0);
        settings
            .overlays
            .switches()
            .into_iter()
            .for_each(|(name, on)| *on = self.overlays.iter().any(|wanted| wanted == name));
        settings.observer = self.morph.map(Observer::at_stage);
        if let Some((observer, [azimuth, elevation])) = settings.observer.as_mut().zip(self.observer) {
            (observer.azimuth, observer.elevation) = (-azimuth.to_radians(), elevation.to_radians());
        }
        Ok(())
    }
}

type Save = fn(&Framebuffer, PathBuf) -> Result<()>;

pub(super) fn run(command: &Render) -> Result<()> {
    command.check_outputs()?;
    let mut engine = command
        .shared
        .engine(&command.scene, if command.can_be_poster() { limits::POSTER_SIDE } else { limits::IMAGE_SIDE })?;
    command.style.apply(&mut engine).map_err(|error| error.in_file(&command.scene))?;
    engine.settings_mut().sensors = command.sensors().next().is_some();
    let Some(frames) = command.frames.clone() else { return command.draw(&mut engine, None) };

    let bar = progress_bar(frames.end - frames.start, "frames");
    let mut warned = false;
    for frame in frames {
        engine.set_time(command.shared.time + frame as f64 / command.fps);
        warned = warned || shared::warn_of_date(&engine);
        command.draw(&mut engine, Some(frame)).inspect_err(|_| bar.abandon())?;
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

impl Render {
    fn sensors(&self) -> impl Iterator<Item = (&PathBuf, Save)> {
        let savers: [(_, Save); 4] = [
            (&self.depth, Framebuffer::save_depths),
            (&self.ids, Framebuffer::save_ids),
            (&self.normals, Framebuffer::save_normals),
            (&self.points, Framebuffer::save_points),
        ];
        savers.into_iter().filter_map(|(path, save)| Some((path.as_ref()?, save)))
    }

    fn to_standard_output(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    fn can_be_poster(&self) -> bool {
        let is_png = self.output.as_ref().is_some_and(|path| PictureFormat::of(path) == Ok(PictureFormat::Png));
        is_png
            && !self.to_standard_output()
            && self.sensors().next().is_none()
            && self.style.show != Some(Channel::Depth)
    }

    /// Before any work is done.
    fn check_outputs(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| PictureFormat::of(path).map(drop))?;
        [&self.depth, &self.ids, &self.normals]
            .into_iter()
            .flatten()
            .try_for_each(|path| ArrayFormat::of(path).map(drop))?;
        let paths: Vec<&PathBuf> = self.output.iter().chain(self.sensors().map(|(path, _)| path)).collect();
        for (index, path) in paths.iter().enumerate() {
            ensure!(!paths[..index].contains(path), "{} is named for two outputs", path.display());
            ensure!(**path != self.scene, "{} is the scene itself, and will not be overwritten", path.display());
        }
        ensure!(
            !(self.to_standard_output() && std::io::stdout().is_terminal()),
            "`-o -` writes pixels; send them to a pipe or a file"
        );
        ensure!(
            self.sector.is_none() || self.can_be_poster(),
            "--sector draws only a colour PNG file, with no sensor images"
        );
        ensure!(
            self.style.morph.is_none() || self.sensors().next().is_none(),
            "--morph draws a diagram, which has no sensor images"
        );
        Ok(())
    }

    fn draw(&self, engine: &mut Engine, frame: Option<u64>) -> Result<()> {
        let named = |path: &Path| frame.map_or(path.to_owned(), |frame| numbered(path, frame));
        let ImageSize { width, height } = *engine.world().resource();
        let sector = self.sector.or((width.max(height) > limits::IMAGE_SIDE).then_some(POSTER_SECTOR));
        if let Some((side, path)) = sector.zip(self.output.as_ref()) {
            let bar = if frame.is_none() { progress_bar(height.into(), "rows") } else { ProgressBar::hidden() };
            return export::replace_file(&named(path), |file| {
                export::write_poster(engine, file, side, |rows| bar.inc(rows.into()))
            });
        }
        let picture = engine.render();
        match (&self.output, self.to_standard_output(), frame) {
            (None, ..) => {}
            (Some(path), false, _) => picture.save(named(path))?,
            (_, true, Some(_)) => print(|out| out.write_all(picture.pixels().as_flattened()))?,
            (_, true, None) => {
                print(|out| export::write_picture(out, PictureFormat::Png, picture.size, picture.pixels()))?
            }
        }
        let in_millimetres = self.depth.as_ref().is_some_and(|path| ArrayFormat::of(path) == Ok(ArrayFormat::Png));
        let is_first = frame == self.frames.as_ref().map(|frames| frames.start);
        if in_millimetres && is_first && picture.depths().iter().any(|metres| *metres > 65.535) {
            say("warning", "depths beyond 65.535 m are written as 65535 in a PNG; .npy holds them all");
        }
        self.sensors().try_for_each(|(path, save)| save(picture, named(path)))
    }
}

/// Puts a frame's number in place of `%d`, `%04d` or `####` in a file's name, or else at the end of its stem.
fn numbered(path: &Path, frame: u64) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let percent = name.split_once('%').and_then(|(before, rest)| {
        let (digits, after) = rest.split_once('d')?;
        Some((
            before.to_owned(),
            if digits.is_empty() { 1 } else { digits.parse::<u8>().ok()?.into() },
            after.to_owned(),
        ))
    });
    let hashes = name.find('#').map(|start| {
        let after = name[start..].trim_start_matches('#');
        (name[..start].to_owned(), name.len() - start - after.len(), after.to_owned())
    });
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let (before, width, after) = percent.or(hashes).unwrap_or((format!("{stem}-"), 4, extension.to_owned()));
    path.with_file_name(format!("{before}{frame:0width$}{after}"))
}
