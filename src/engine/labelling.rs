//! Asking the world for [labels](crate::labels).

use super::Engine;
use crate::error::Result;
use crate::labels::{self, Annotation, AnnotationOptions, DepthFaults, Instances, Snapshot};
use crate::render::DrawRequest;

/// These see the world as the last tick, or [`settle`](Self::settle), left it. Each image runs row by row from the top
/// left, and is taken at pixel centres.
impl Engine {
    /// The instance that each mesh belongs to, which turns an id image into instance masks.
    pub fn instances(&self) -> Instances {
        Instances::new(&self.world, None)
    }

    /// The masks, boxes and pose of each instance that shows in a view, in the order of their ids.
    pub fn annotate(&self, request: &DrawRequest, options: &AnnotationOptions) -> Result<Vec<Annotation>> {
        labels::annotate(&self.world, request, options)
    }

    /// Where every node, vertex and camera is now, for a later [`flow`](Self::flow).
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::of(&self.world)
    }

    /// Writes each visible point's position in the picture now, less its position at the snapshot: in pixels, with x to
    /// the right and y down. It is zero where nothing is, and NaN for a point that was behind the camera.
    ///
    /// A node or a camera that was not there counts as having stood where it is.
    pub fn flow(&self, request: &DrawRequest, since: &Snapshot, flow: &mut [[f32; 2]]) -> Result<()> {
        labels::flow(&self.world, request, since, flow)
    }

    /// Writes the depths that a real depth camera would measure, with 0 wherever it would measure none.
    pub fn sense_depths(&self, request: &DrawRequest, faults: &DepthFaults, depths: &mut [f32]) -> Result<()> {
        labels::sense(&self.world, request, faults, depths)
    }
}
