//! The matrices that a viewer's scene is drawn with. Each is 16 numbers, column by column.

use armillary::camera::{ImageSize, View};
use armillary::geometry::{Plane, passive};
use armillary::glam::{DMat4, DVec2, DVec3};
use armillary::render::DrawRequest;
use armillary::{Error, GlobalTransform, Result, Transform};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::geometry::{array, columns};
use crate::json::{self, Thrown};
use crate::viewer::Viewer;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "
/** One point in each space of the pipeline. In the plane of the eye it has no `ndc` and no `window`. */
export interface Trace { world: number[]; view: number[]; clip: number[]; ndc: number[] | null; window: number[] | null }
/** A camera's matrices. `intrinsics` is K, in the top left of a 4x4 matrix, for a calibrated camera. */
export interface CameraMatrices {
  pose: number[]; view: number[]; projection: number[]; viewport: number[]; intrinsics: number[] | null;
}
";

impl Viewer {
    fn view_of(&self, camera: &str, width: u32, height: u32) -> Result<View> {
        let camera = self.engine().camera(camera)?;
        self.engine().view_of(&DrawRequest::new(camera, width, height))
    }

    fn global_transform(&self, node: &str) -> Result<GlobalTransform> {
        let node = self.engine().node(node)?;
        Ok(self.engine().world().get(node).copied().unwrap_or_default())
    }

    /// The matrix of the canvas's own picture.
    fn clip_from_world(&self) -> Option<DMat4> {
        let view = self.engine().view();
        Some(view.clip_from_view * DMat4::from(view.view_from_world()?))
    }

    fn picture_size(&self) -> DVec2 {
        let ImageSize { width, height } = *self.engine().world().resource();
        DVec2::new(width.into(), height.into())
    }
}

#[wasm_bindgen]
impl Viewer {
    /// From a node's own frame to the world.
    #[wasm_bindgen(js_name = worldMatrix)]
    pub fn world_matrix(&self, node: &str) -> Result<Vec<f64>, Thrown> {
        Ok(columns(self.global_transform(node)?.affine()))
    }

    /// From a node's own frame to its parent's.
    #[wasm_bindgen(js_name = localMatrix)]
    pub fn local_matrix(&self, node: &str) -> Result<Vec<f64>, Thrown> {
        let local = self.engine().world().get::<Transform>(self.engine().node(node)?);
        Ok(columns(local.copied().unwrap_or_default().0))
    }

    /// From a node's own frame to that of any other.
    #[wasm_bindgen(js_name = poseIn)]
    pub fn pose_in(&self, node: &str, frame: &str) -> Result<Vec<f64>, Thrown> {
        let pose = passive::pose_in_frame(
            &self.global_transform(node)?.affine(),
            &self.global_transform(frame)?.affine(),
        );
        Ok(columns(pose.ok_or_else(|| {
            Error::new(format_args!("the frame of `{frame}` is singular"))
        })?))
    }

    /// A camera's matrices, for a picture of this size.
    #[wasm_bindgen(js_name = cameraMatrices, unchecked_return_type = "CameraMatrices")]
    pub fn camera_matrices(&self, camera: &str, width: u32, height: u32) -> Result<JsValue, Thrown> {
        let camera = self.view_of(camera, width, height)?;
        let [view, projection, viewport] = camera.matrices().map(|(_, matrix)| columns(matrix));
        let intrinsics = camera
            .camera
            .calibration()
            .map(|lens| columns(DMat4::from_mat3(lens.matrix())));
        Ok(json::to_js(&json!({
            "pose": columns(camera.pose.affine()),
            "view": view,
            "projection": projection,
            "viewport": viewport,
            "intrinsics": intrinsics,
        })))
    }

    /// Follows a point of a node through a camera, to its pixel in a picture of this size.
    #[wasm_bindgen(unchecked_return_type = "Trace")]
    pub fn trace(&self, node: &str, point: &[f64], camera: &str, width: u32, height: u32) -> Result<JsValue, Thrown> {
        let view = self.view_of(camera, width, height)?;
        let trace = view.trace(&self.global_transform(node)?, array(point)?.into());
        Ok(json::to_js(&json!({
            "world": trace.world.to_array(),
            "view": trace.view.to_array(),
            "clip": trace.clip.to_array(),
            "ndc": trace.ndc.map(|ndc| ndc.to_array()),
            "window": trace.window.map(|window| window.to_array()),
        })))
    }

    /// Where a point of the world shows, as shares of the picture's width and height.
    #[wasm_bindgen(js_name = placeOf)]
    pub fn place_of(&self, point: &[f64]) -> Result<Option<Vec<f64>>, Thrown> {
        let point = DVec3::from(array(point)?);
        let in_front = self
            .clip_from_world()
            .filter(|matrix| (*matrix * point.extend(1.0)).w > 0.0);
        let pixel = in_front.and_then(|matrix| self.engine().view().viewport.project(&matrix, point));
        Ok(pixel.map(|pixel| (pixel.truncate() / self.picture_size()).to_array().into()))
    }

    /// The point of a plane that shows at such a place. The plane faces the camera, and goes through this point.
    #[wasm_bindgen(js_name = pointAt)]
    pub fn point_at(&self, place: &[f64], through: &[f64]) -> Result<Option<Vec<f64>>, Thrown> {
        let pixel = DVec2::from(array(place)?) * self.picture_size();
        let plane = Plane::new(
            self.engine().view().pose.affine().matrix3.z_axis,
            array(through)?.into(),
        );
        let ray = self
            .clip_from_world()
            .and_then(|matrix| self.engine().view().viewport.ray(&matrix, pixel));
        Ok(ray.and_then(|ray| Some(ray.at(ray.hit_plane(&plane)?).to_array().into())))
    }
}
