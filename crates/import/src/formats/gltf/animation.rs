//! Animation clips, as one track for each node and property.

use std::path::Path;
use std::sync::Arc;

use armillary_core::error::{Error, Result};
use armillary_core::track::{Interpolation, Track};
use foldhash::HashMap;

use super::container::Document;
use super::schema::{Animation, Channel, item};
use crate::clips::{Clip, PROPERTIES};
use crate::flaws::Flaws;

/// By node number and by path, such as `rotation`.
pub(super) type Tracks = HashMap<(usize, &'static str), Arc<Track>>;

/// A clip with no name goes by its number.
pub(super) fn names(document: &Document) -> Vec<String> {
    let clips = document.root.animations.iter().enumerate();
    clips
        .map(|(number, clip)| clip.name.clone().unwrap_or(number.to_string()))
        .collect()
}

/// The tracks of the chosen clip, or of every clip that moves nothing that an earlier one moves. Each clip loops.
pub(super) fn read(document: &Document, clip: Option<&str>, flaws: &mut Flaws) -> Result<Tracks> {
    let clips = &document.root.animations;
    let names = names(document);
    let number_of = |clip: &str| {
        names
            .iter()
            .position(|name| name == clip)
            .or(clip.parse().ok().filter(|number| *number < clips.len()))
    };
    let chosen = match clip.map(|clip| (clip, number_of(clip))) {
        None => 0..clips.len(),
        Some((_, Some(number))) => number..number + 1,
        Some(("none", _)) => 0..0,
        Some((clip, _)) => return Err(Error::unknown("clip", clip, names.iter().map(String::as_str))),
    };
    let mut playing = Tracks::default();
    for number in chosen {
        let clashes = targets(&clips[number]).any(|target| playing.contains_key(&target));
        if !clashes {
            let place = |error: Error| error.within(format_args!("animations[{number}]"));
            playing.extend(
                flaws
                    .spare(tracks(document, &clips[number]).map_err(place))?
                    .unwrap_or_default(),
            );
        }
    }
    Ok(playing)
}

/// Every clip, whether it plays or not.
pub(super) fn all(document: &Document, file: &Path) -> Arc<[Clip]> {
    let clip = |(number, (name, clip))| {
        let place = |error: Error| error.within(format_args!("animations[{number}]")).in_contents_of(file);
        Clip {
            name,
            tracks: tracks(document, clip).map_err(place),
        }
    };
    names(document)
        .into_iter()
        .zip(&document.root.animations)
        .enumerate()
        .map(clip)
        .collect()
}

/// The node and the property of each channel of a clip.
pub(super) fn targets(clip: &Animation) -> impl Iterator<Item = (usize, &'static str)> {
    clip.channels.iter().filter_map(target)
}

fn target(channel: &Channel) -> Option<(usize, &'static str)> {
    let property = PROPERTIES.into_iter().find(|known| *known == channel.target.path);
    channel.target.node.zip(property)
}

fn tracks(document: &Document, clip: &Animation) -> Result<Tracks> {
    let mut tracks = Vec::new();
    for channel in &clip.channels {
        let Some((number, path)) = target(channel) else {
            continue;
        };
        let node = item(&document.root.nodes, "node", number)?;
        let (width, stored_as) = match path {
            "translation" | "scale" => (3, 3),
            "rotation" => (4, 4),
            _ => (super::target_count(document, node), 1),
        };
        let curve = item(&clip.samplers, "sampler", channel.sampler)?;
        let interpolation = match curve.interpolation.as_deref().unwrap_or("LINEAR") {
            "LINEAR" => Some(Interpolation::Linear),
            "STEP" => Some(Interpolation::Step),
            "CUBICSPLINE" => None,
            other => {
                return Err(Error::unknown_word(
                    "interpolation",
                    other,
                    ["LINEAR", "STEP", "CUBICSPLINE"],
                ));
            }
        };
        if width > 0 {
            let (times, _) = document.numbers(curve.input, &[1])?;
            let (values, _) = document.numbers(curve.output, &[stored_as])?;
            let track = match interpolation {
                Some(interpolation) => Track::new(times, values, width, interpolation)?,
                None => Track::spline(times, values, width)?,
            };
            tracks.push(((number, path), track));
        }
    }
    let length = tracks.iter().map(|(_, track)| track.duration()).fold(0.0, f64::max);
    Ok(tracks
        .into_iter()
        .map(|(key, track)| (key, Arc::new(track.looping(Some(length)))))
        .collect())
}
