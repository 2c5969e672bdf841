//! What a load has come across, for a window that offers other choices or saves the scene again.

use super::values::Conventions;
use super::{ImportOptions, Source};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The animations of one glTF file, or the keyframes of one MJCF file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clips {
    pub names: Vec<String>,
    /// The one that was asked for, or `none`. Without it, all play that do not clash.
    pub chosen: Option<String>,
    /// Whether a node of a scene asked for it. Another node may then play another.
    pub is_a_nodes_choice: bool,
    /// Whether each is a value for every joint, as a keyframe is.
    pub are_poses: bool,
}

/// A path as the outermost scene writes it, and the file that it was found to mean.
#[derive(Clone, Debug)]
pub struct Reference {
    /// Where its string is in the text, without the quotation marks.
    pub span: Range<usize>,
    pub file: PathBuf,
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The outermost file.
    pub root: PathBuf,
    /// What it was loaded with.
    pub options: ImportOptions,
    /// Its text, if it is a scene.
    pub text: Option<Arc<Source>>,
    /// How many nodes it has expanded into, and the place among those of each that its text writes.
    pub node_count: usize,
    pub places: Vec<usize>,
    /// Those of that text.
    pub conventions: Conventions,
    pub references: Vec<Reference>,
    /// By each file's canonical path.
    pub clips: BTreeMap<PathBuf, Clips>,
    /// The names of the outermost file's sets of materials, if it is a glTF.
    pub variants: Vec<String>,
    pub has_collision_shapes: bool,
}
