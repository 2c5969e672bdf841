//! [Labels](crate::labels) as files.

use std::path::Path;

use glam::{DAffine3, DMat4, dvec3};
use serde_json::json;

use super::sensors::write_npy;
use super::{extension, replace_file};
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::labels::{Annotation, DepthFaults, Snapshot};
use crate::render::{DrawRequest, Images};

impl Engine {
    /// Writes the id of the [instance](Self::instances) in each pixel, as [`save_ids`](crate::Framebuffer::save_ids) does.
    pub fn save_instances(&self, request: &DrawRequest, path: impl AsRef<Path>) -> Result<()> {
        let mut frame = self.draw(request, Images::IDS)?;
        let area = request.drawn_part().area();
        self.instances()
            .relabel(frame.outputs.prepare(Images::IDS, area).ids.unwrap_or_default());
        frame.save_ids(path)
    }

    /// Writes what [`sense_depths`](Self::sense_depths) gives, as [`save_depths`](crate::Framebuffer::save_depths) does.
    pub fn save_sensed_depths(
        &self,
        request: &DrawRequest,
        faults: &DepthFaults,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        let mut frame = self.draw(request, Images::DEPTHS)?;
        let area = request.drawn_part().area();
        self.sense_depths(
            request,
            faults,
            frame.outputs.prepare(Images::DEPTHS, area).depths.unwrap_or_default(),
        )?;
        frame.save_depths(path)
    }

    /// Writes the [`flow`](Self::flow) as `.npy` pairs of f32.
    pub fn save_flow(&self, request: &DrawRequest, since: &Snapshot, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if extension(path) != "npy" {
            return Err(Error::new("flow is written as .npy")
                .with_kind(ErrorKind::Unsupported)
                .in_file(path));
        }
        request.check()?;
        let sector = request.drawn_part();
        let mut flow = vec![[0.0; 2]; sector.area()];
        self.flow(request, since, &mut flow)?;
        replace_file(path, |file| {
            write_npy(file, sector.size, (2, "f4"), bytemuck::cast_slice(&flow))
        })
    }

    /// Writes a JSON list, with the id, name, boxes, visible fraction and poses of each.
    ///
    /// A pose is 4 rows, and takes the instance to OpenCV's axes of the camera: +Z ahead, x right and y down.
    pub fn save_annotations(&self, annotations: &[Annotation], path: impl AsRef<Path>) -> Result<()> {
        let rows = |view_from_object: DAffine3| {
            let camera_from_view = DAffine3::from_scale(dvec3(1.0, -1.0, -1.0));
            DMat4::from(camera_from_view * view_from_object)
                .transpose()
                .to_cols_array_2d()
        };
        let entry = |annotation: &Annotation| {
            json!({
                "id": annotation.id,
                "name": self.describe(annotation.entity),
                "box": annotation.visible.bounds(),
                "amodal_box": annotation.amodal.bounds(),
                "visible_fraction": annotation.visible_fraction(),
                "pose": rows(annotation.view_from_node),
                "file_pose": rows(annotation.view_from_file),
            })
        };
        let list: serde_json::Value = annotations.iter().map(entry).collect();
        replace_file(path.as_ref(), |file| writeln!(file, "{list}"))
    }
}
