//! A scene's `pose`: how it stands when it opens. The window's "Save as" writes it.

use armillary_import::Step;
use armillary_import::values::{Named, Numbers, Positive, Real, Vector, Word, or};
use glam::DVec4;
use serde::Deserialize;

use super::camera::Camera;
use crate::camera::FreeCamera;
use crate::error::{Error, Result};

#[derive(Default, Deserialize)]
#[serde(rename = "Pose", default, deny_unknown_fields)]
pub(in crate::scene) struct PoseSpec {
    pub time: Real,
    pub date: Option<Word>,
    pub paused: bool,
    pub joints_held_at: Option<Real>,
    /// By the path of a glTF file.
    pub clips: Named<String>,
    /// By the address of a node.
    pub transforms: Named<Vec<Step>>,
    pub joints: Named<Real>,
    pub camera: Option<Word>,
    pub view: Option<ViewSpec>,
}

/// A camera that is no node of the scene.
#[derive(Deserialize)]
#[serde(rename = "View", deny_unknown_fields)]
pub(in crate::scene) struct ViewSpec {
    /// The node that it rides with.
    pub with: Option<Word>,
    #[serde(default)]
    eye: Vector,
    quaternion: Option<Numbers<4>>,
    focus: Option<Positive>,
    lens: Option<Camera>,
}

impl ViewSpec {
    pub fn build(&self) -> Result<FreeCamera> {
        const USUAL_FOV_DEGREES: f64 = 50.0;
        let usual_lens = crate::camera::Camera::perspective(USUAL_FOV_DEGREES.to_radians());
        let no_file = |_: &Word, _: &_| Err(Error::new("its lens cannot come from a file; write `Intrinsics`"));
        let lens = self.lens.as_ref().map_or(Ok(usual_lens), |lens| lens.build(&no_file))?;
        let [x, y, z, w] = self.quaternion.map_or(DVec4::W.into(), |numbers| numbers.0);
        let pose = Step::product(&[Step::translate(self.eye.get()), Step::Quaternion(x, y, z, w)])?;
        Ok(FreeCamera::new(lens, pose, or(self.focus, 1.0)))
    }
}
