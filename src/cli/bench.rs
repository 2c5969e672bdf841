//! `armillary bench`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use armillary::render::Framebuffer;
use armillary::{Result, Stage, limits};
use clap::Args;
use serde::Serialize;

use super::parsers;
use super::report::{print, print_json, warn_of_draws};
use super::shared::{Shared, time_of};

#[derive(Args)]
pub(super) struct Bench {
    /// A file, or the name of a built-in scene
    scene: PathBuf,
    /// How many frames to time, after one that warms up
    #[arg(long, value_name = "N", default_value = "60", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    frames: u32,
    /// Frame k shows the time --time + k/F
    #[arg(long, value_name = "F", default_value = "30", value_parser = parsers::positive)]
    fps: f64,
    /// Print every time, as JSON
    #[arg(long)]
    json: bool,
    /// Save the last frame
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Default, Serialize)]
struct Report {
    frame_ms: Vec<f64>,
    stage_ms: BTreeMap<&'static str, Vec<f64>>,
    threads: usize,
}

pub(super) fn run(command: &Bench) -> Result<()> {
    let mut engine = command.shared.start(&command.scene, limits::IMAGE_SIDE)?;
    let mut report = Report {
        threads: rayon::current_num_threads(),
        ..Report::default()
    };
    let start_time = time_of(&engine);
    engine.render();
    for frame in 0..command.frames {
        let start = Instant::now();
        engine.set_time(start_time + f64::from(frame) / command.fps);
        engine.render();
        report.frame_ms.push(start.elapsed().as_secs_f64() * 1000.0);
        for stage in Stage::ALL {
            report
                .stage_ms
                .entry(stage.name())
                .or_default()
                .push(engine.time_in(*stage).as_secs_f64() * 1000.0);
        }
    }
    warn_of_draws(&engine);
    let last: &Framebuffer = engine.world().resource();
    if let Some(path) = &command.output {
        last.save(path)?;
    }
    if command.json {
        return print_json(&report);
    }
    print(|out| {
        writeln!(
            out,
            "{} frames of {}x{} on {} threads",
            command.frames,
            last.width(),
            last.height(),
            report.threads
        )?;
        writeln!(out, "{:10}{:>10}{:>10}{:>10}", "ms", "least", "median", "most")?;
        for stage in Stage::ALL {
            writeln!(out, "{}", summary(stage.name(), &report.stage_ms[stage.name()]))?;
        }
        writeln!(out, "{}", summary("frame", &report.frame_ms))
    })
}

fn summary(name: &str, times: &[f64]) -> String {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let least = sorted[0];
    let median = sorted[sorted.len() / 2];
    let most = sorted[sorted.len() - 1];
    format!("{name:10}{least:10.3}{median:10.3}{most:10.3}")
}
