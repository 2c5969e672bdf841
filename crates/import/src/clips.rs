//! Every animation clip of a file, so that another can be chosen once the model is loaded.

use std::sync::Arc;

use armillary_core::error::Result;
use armillary_core::track::Track;
use foldhash::HashMap;

/// What a clip can animate, in the order in which [`NodeClips`] holds it.
pub(crate) const PROPERTIES: [&str; 4] = ["translation", "rotation", "scale", "weights"];

/// One animation of a file.
#[derive(Debug)]
pub struct Clip {
    pub name: String,
    /// By the file's number for a node, and by property. A flaw is told only when the clip is asked for.
    pub(crate) tracks: Result<HashMap<(usize, &'static str), Arc<Track>>>,
}

/// What the clips of its file do to one node.
#[derive(Debug)]
pub struct NodeClips {
    pub clips: Arc<[Clip]>,
    /// Whether any moves it. If none does, they change only its morph weights.
    pub is_moved: bool,
    pub(crate) node: usize,
    /// For each property that a clip leaves alone.
    pub(crate) still: [Arc<Track>; 4],
}

impl NodeClips {
    /// The node's translation, rotation, scale and morph weights in a clip, which is given by name or number, or is
    /// `none`. `None` if its file has no such clip.
    pub fn tracks(&self, clip: &str) -> Option<Result<[Arc<Track>; 4]>> {
        let by_name = self.clips.iter().find(|known| known.name == clip);
        let Some(found) = by_name.or_else(|| self.clips.get(clip.parse::<usize>().ok()?)) else {
            return (clip == "none").then(|| Ok(self.still.clone()));
        };
        let tracks = found.tracks.as_ref().map_err(Clone::clone);
        Some(tracks.map(|tracks| {
            std::array::from_fn(|property| {
                tracks
                    .get(&(self.node, PROPERTIES[property]))
                    .unwrap_or(&self.still[property])
                    .clone()
            })
        }))
    }
}
