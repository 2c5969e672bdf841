//! Input that was written down, tick by tick, to be played again.

use std::path::Path;

use armillary_import::{Files, offset_in};
use bevy_ecs::prelude::*;
use serde::{Deserialize, Serialize};

use super::Engine;
use crate::camera::ImageSize;
use crate::error::{Error, Result};
use crate::input::{Input, InputEvent};

/// All that went into a run of ticks. Played into an engine that starts as the first did, it gives the same frames.
///
/// While a world has this resource, each tick adds itself to it. What a system feeds is left out, since that system
/// will feed it again. So is what a person does in the window's bar and panels, and the wider lens that a camera gets
/// beside those.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// From the first on.
    pub ticks: Vec<RecordedTick>,
    /// The size that the ticks so far have left the picture with.
    last_size: Option<(u32, u32)>,
}

/// What went into one tick.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RecordedTick {
    /// How many seconds the tick let pass.
    pub seconds: f64,
    /// The main picture's width and height, where they changed. What the pointer does depends on them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<(u32, u32)>,
    /// What was fed before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<InputEvent>,
}

impl Recording {
    /// Reads what [`save`](Self::save) wrote: a RON list of ticks.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let source = Files::default().text(path.as_ref())?;
        let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        let ticks: Vec<RecordedTick> = options.from_str(&source.text).map_err(|error| {
            let offset = offset_in(&source.text, error.span.start.line, error.span.start.col);
            source.error_at(offset, Error::new(error.code))
        })?;
        Ok(Self { ticks, last_size: None })
    }
}

/// Adds the tick that is about to run, if the world is being recorded.
pub(super) fn note_tick(world: &mut World, seconds: f64) {
    if !world.contains_resource::<Recording>() {
        return;
    }
    let events = world.resource::<Input>().events().to_vec();
    let ImageSize { width, height } = *world.resource();
    let mut recording = world.resource_mut::<Recording>();
    let size = Some((width, height));
    let has_changed = recording.last_size != size;
    recording.last_size = size;
    recording.ticks.push(RecordedTick {
        seconds,
        size: size.filter(|_| has_changed),
        events,
    });
}

impl Engine {
    /// Runs every tick of a recording, and draws nothing.
    pub fn replay(&mut self, recording: &Recording) -> Result<()> {
        for (index, tick) in recording.ticks.iter().enumerate() {
            self.replay_tick(tick)
                .map_err(|error| error.within(format_args!("tick {}", index + 1)))?;
        }
        Ok(())
    }

    /// Runs one tick of a recording, and draws nothing.
    pub fn replay_tick(&mut self, tick: &RecordedTick) -> Result<()> {
        if let Some((width, height)) = tick.size {
            self.set_size(width, height)?;
        }
        for event in &tick.events {
            self.feed(event.clone());
        }
        self.tick(tick.seconds)
    }
}
