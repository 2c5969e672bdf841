//! What a user can choose about a load.

use std::collections::BTreeMap;
use std::path::PathBuf;

use armillary_import::{Files, ImportOptions};

use super::built_in;
use crate::geometry::Up;
use crate::shader::Shaders;

/// Choices that apply while a scene loads.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LoadOptions {
    /// ROS packages by name, searched before any other place.
    pub packages: Vec<(String, PathBuf)>,
    /// The values of a xacro's `$(arg ..)`, by name. A RON scene passes them on to the models that give none of their own.
    pub arguments: BTreeMap<String, String>,
    /// Shows a robot's collision geometry in place of its visuals.
    pub collision: bool,
    /// Takes the glTF meshes of a URDF as they are, for files that were made with +Z up and not with glTF's own +Y.
    pub gltf_z_up: bool,
    /// Turns the COLLADA meshes of a URDF by their `up_axis`, which ROS ignores.
    pub collada_up_axis: bool,
    /// A glTF animation by name or number, or `none`. Without it, every clip plays that clashes with no earlier one.
    ///
    /// For an MJCF file, it is the keyframe to stand in.
    pub clip: Option<String>,
    /// The groups of an MJCF file's geoms to show, from 0 to 5. Without it, they are 0, 1 and 2, as in MuJoCo.
    pub groups: Option<Vec<u8>>,
    /// One of a glTF file's sets of materials, by its name in `KHR_materials_variants`.
    pub variant: Option<String>,
    /// The axis that is to point up. Without it, that is what a RON scene says, or else +Y.
    pub up: Option<Up>,
    /// The program's own shaders, which a RON material can name with `shader`.
    pub shaders: Shaders,
}

impl LoadOptions {
    /// Those that the readers of foreign files take.
    pub(super) fn for_readers(&self) -> ImportOptions {
        let mut options = ImportOptions::default();
        options.arguments = self.arguments.clone();
        options.collision = self.collision;
        options.gltf_z_up = self.gltf_z_up;
        options.collada_up_axis = self.collada_up_axis;
        options.clip = self.clip.clone();
        options.groups = self.groups.clone();
        options.variant = self.variant.clone();
        options
    }

    /// The files of a new load: those on disk, and the built-in ones.
    pub(crate) fn files(&self) -> Files {
        Files::new(&self.packages).with_built_in(built_in::FILES)
    }
}
