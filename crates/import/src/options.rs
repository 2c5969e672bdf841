//! What a user can choose about a load.

use std::collections::BTreeMap;

/// Choices that apply while a model is read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The values of a xacro's `$(arg ..)`, by name.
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
}
