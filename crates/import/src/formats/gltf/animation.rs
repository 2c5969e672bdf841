//! Animation clips, as one track for each node and property.

use std::sync::Arc;

use armillary_core::error::{Error, Result};
use armillary_core::track::{Interpolation, Track};
use foldhash::HashMap;

use super::container::Document;
use super::schema::{Animation, item};
use crate::flaws::Flaws;

/// By node number and by path, such as `rotation`.
pub(super) type Tracks<'a> = HashMap<(usize, &'a str), Arc<Track>>;

/// A clip with no name goes by its number.
pub(super) fn names(document: &Document) -> Vec<String> {
    let clips = document.root.animations.iter().enumerate();
    clips
        .map(|(number, clip)| clip.name.clone().unwrap_or(number.to_string()))
        .collect()
}

/// The tracks of the chosen clip, or of every clip that moves nothing that an earlier one moves. Each clip loops.
pub(super) fn read<'a>(document: &'a Document, clip: Option<&str>, flaws: &mut Flaws) -> Result<Tracks<'a>> {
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
        let clashes = clips[number].channels.iter().any(|channel| {
            channel
                .target
                .node
                .is_some_and(|node| playing.contains_key(&(node, &channel.target.path)))
        });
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

fn tracks<'a>(document: &Document, clip: &'a Animation) -> Result<Tracks<'a>> {
    let mut tracks = Vec::new();
    for channel in &clip.channels {
        let Some(number) = channel.target.node else { continue };
        let path = channel.target.path.as_str();
        let node = item(&document.root.nodes, "node", number)?;
        let (width, stored_as) = match path {
            "translation" | "scale" => (3, 3),
            "rotation" => (4, 4),
            "weights" => (super::target_count(document, node), 1),
            _ => continue,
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
