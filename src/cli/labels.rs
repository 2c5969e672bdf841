//! The flags that write labels for a data set.

use std::path::{Path, PathBuf};

use armillary::export::ArrayFormat;
use armillary::labels::{AnnotationOptions, DepthFaults, Snapshot};
use armillary::{Engine, Result};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Labels")]
pub(super) struct LabelFiles {
    /// The id of the whole model or object that shows, as .npy or 16-bit .png
    #[arg(long, value_name = "FILE", group = "outputs")]
    instances: Option<PathBuf>,
    /// The boxes, visible fraction and pose of each of those, as JSON
    #[arg(long, value_name = "FILE", group = "outputs")]
    annotations: Option<PathBuf>,
    /// How many pixels each point has moved since the frame before, as .npy
    #[arg(long, value_name = "FILE", group = "outputs", requires = "frames")]
    pub flow: Option<PathBuf>,
    /// Depths with the noise and the holes of a Kinect, as .npy or 16-bit .png millimetres
    #[arg(long, value_name = "FILE", group = "outputs")]
    sensor_depth: Option<PathBuf>,
    /// The seed of that noise, to which each frame adds its number
    #[arg(long, value_name = "N", default_value = "0", requires = "sensor_depth")]
    seed: u64,
}

impl LabelFiles {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.instances, &self.annotations, &self.flow, &self.sensor_depth]
            .into_iter()
            .flatten()
    }

    /// Refuses what cannot be written, before any work is done.
    pub fn check(&self) -> Result<()> {
        let mut images = self.instances.iter().chain(&self.sensor_depth);
        images.try_for_each(|path| ArrayFormat::of(path).map(drop))
    }

    /// `named` gives a file's name for this frame, and `since` is of the frame before.
    pub fn write(
        &self,
        engine: &Engine,
        frame: u64,
        since: Option<&Snapshot>,
        named: impl Fn(&Path) -> PathBuf,
    ) -> Result<()> {
        let request = engine.main_request();
        if let Some((path, since)) = self.flow.as_ref().zip(since) {
            engine.save_flow(&request, since, named(path))?;
        }
        if let Some(path) = &self.instances {
            engine.save_instances(&request, named(path))?;
        }
        if let Some(path) = &self.annotations {
            engine.save_annotations(&engine.annotate(&request, &AnnotationOptions::default())?, named(path))?;
        }
        if let Some(path) = &self.sensor_depth {
            let faults = DepthFaults::kinect(self.seed.wrapping_add(frame));
            engine.save_sensed_depths(&request, &faults, named(path))?;
        }
        Ok(())
    }
}
