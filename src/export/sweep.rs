//! A lidar's sweep as a PLY file.

use std::path::Path;

use super::{extension, replace_file};
use crate::error::{Error, ErrorKind, Result};
use crate::raycast::Sweep;

const PROPERTIES: &str = "\
property double x
property double y
property double z
property float nx
property float ny
property float nz
property double range
property uint id
property uint ring
property uint beam";

impl Sweep {
    /// Writes a binary PLY file with a point in the world for each beam that has met something.
    ///
    /// Each has its normal, its range, the id of what it lies on, and the numbers of its ring and of its beam in that.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if extension(path) != "ply" {
            let error = Error::new("a sweep is written as .ply").with_kind(ErrorKind::Unsupported);
            return Err(error.in_file(path));
        }
        let beams = self.hits.len() / self.rings.max(1);
        replace_file(path, |file| {
            let count = self.points().count();
            writeln!(file, "ply\nformat binary_little_endian 1.0\nelement vertex {count}")?;
            writeln!(file, "{PROPERTIES}\nend_header")?;
            for (number, hit) in self.hits.iter().enumerate() {
                let Some(hit) = hit else { continue };
                let numbers = [hit.id, (number / beams.max(1)) as u32, (number % beams.max(1)) as u32];
                file.write_all(hit.point.to_array().map(f64::to_le_bytes).as_flattened())?;
                file.write_all(hit.normal.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
                file.write_all(&hit.distance.to_le_bytes())?;
                file.write_all(numbers.map(u32::to_le_bytes).as_flattened())?;
            }
            Ok(())
        })
    }
}
