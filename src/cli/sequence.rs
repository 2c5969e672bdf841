//! The flags that make a sequence of frames, and what each of those shows.

use std::f64::consts::TAU;
use std::ops::Range;

use armillary::{Engine, Result, Turntable};
use clap::Args;

use super::{parsers, shared};

#[derive(Args)]
#[command(next_help_heading = "Sequences")]
pub(super) struct SequenceFlags {
    /// Draw frames A to before B; each number replaces %04d or #### in a name, or else ends the name
    #[arg(long, value_name = "A..B", value_parser = parsers::frames)]
    pub frames: Option<Range<u64>>,
    /// Frame k shows the time --time + k/F
    #[arg(long, value_name = "F", default_value = "30", value_parser = parsers::positive)]
    pub fps: f64,
    /// Go once round the scene, in 4 seconds or as many as are given
    #[arg(long, value_name = "SECONDS", num_args = 0..=1, require_equals = true, default_missing_value = "4", value_parser = parsers::positive)]
    pub turntable: Option<f64>,
}

pub(super) struct Sequence {
    pub frames: Range<u64>,
    fps: f64,
    start_time: f64,
    /// With the seconds that one turn takes.
    turntable: Option<(Turntable, f64)>,
    has_warned: bool,
}

impl Sequence {
    /// `None` for one picture alone. Unless told which, an animation has the frames of one turn or of the scene's motion.
    pub fn new(flags: &SequenceFlags, is_animation: bool, engine: &mut Engine) -> Option<Self> {
        let seconds = flags
            .turntable
            .or_else(|| is_animation.then(|| engine.animation_seconds()));
        let all_of_it = seconds.map(|seconds| 0..((seconds * flags.fps).round() as u64).max(1));
        Some(Self {
            frames: flags.frames.clone().or(all_of_it)?,
            fps: flags.fps,
            start_time: shared::time_of(engine),
            turntable: flags.turntable.map(|seconds| (engine.turntable(), seconds)),
            has_warned: false,
        })
    }

    /// Gets the engine ready to draw a frame.
    pub fn go_to(&mut self, frame: u64, engine: &mut Engine) -> Result<()> {
        let seconds = frame as f64 / self.fps;
        engine.check_time(self.start_time + seconds)?;
        engine.set_time(self.start_time + seconds);
        if let Some((turntable, period)) = &self.turntable {
            engine.set_viewpoint(turntable.turned(TAU * (seconds / period).fract()));
        }
        engine.update();
        if !self.has_warned {
            self.has_warned = shared::warn_of_date(engine);
        }
        Ok(())
    }
}
