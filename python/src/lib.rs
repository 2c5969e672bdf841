//! `armillary._native`: the engine's public API, in the terms that `python/armillary/` needs.
//!
//! That package checks each argument and hands over contiguous arrays of the right type. Nodes are known to it by the
//! numbers that id images hold. `python/armillary/_native.pyi` has the types of all that is here.

mod arrays;
mod batch;
mod cameras;
mod contents;
mod drawing;
mod errors;
mod images;
mod joints;
mod mujoco;
mod pictures;
mod pool;
mod queries;
mod rays;
mod request;
mod settings;
mod source;
mod stage;
mod world;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `armillary` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| armillary::run_command_line_with(words));
    u8::from(status != ExitCode::SUCCESS)
}

// The interpreter's lock is what keeps a `fork` from happening while the pool is being looked up.
#[pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        cameras::{camera, focal_length, read_calibration},
        contents::{Content, empty, light, mesh, named_color, points, shape},
        mujoco::{MeshAsset, MujocoAssets, Primitives, TextureAsset, digest, lettering},
        pictures::{Prepared, encode_png, pixel_count},
        pool::{set_threads, threads},
        rays::{lidar, spinning_lidar},
        request::{Request, Snapshot},
        run_command,
        source::Source,
        world::World,
    };

    #[pymodule_init]
    fn add_constants(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("LARGEST_SIDE", armillary::limits::IMAGE_SIDE)
    }
}
