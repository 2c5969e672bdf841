//! The NumPy arrays that frames are drawn into.

use numpy::{Element, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::arrays::{Output, groups_mut};
use crate::request::Request;

/// A frame's 4x4 pose and then its 3x3 camera matrix, each row by row.
pub type Optics = [f64; 25];

/// The arrays of one frame, or of many. One that is not wanted is `None`.
pub struct Arrays<'py> {
    color: Option<Output<'py, u8>>,
    depth: Option<Output<'py, f32>>,
    ids: Option<Output<'py, u32>>,
    normals: Option<Output<'py, f32>>,
    points: Option<Output<'py, f64>>,
    optics: Output<'py, f64>,
}

/// What remains of those arrays, or one frame's share of them.
pub struct Images<'a> {
    pub color: Option<&'a mut [[u8; 3]]>,
    pub depth: Option<&'a mut [f32]>,
    pub ids: Option<&'a mut [u32]>,
    pub normals: Option<&'a mut [[f32; 3]]>,
    pub points: Option<&'a mut [[f64; 3]]>,
    pub optics: &'a mut [Optics],
}

/// NumPy is asked for the memory, since it raises an exception where Rust would abort.
fn empty<'py, T: Element>(py: Python<'py>, leading: Option<usize>, sides: &[usize]) -> PyResult<Output<'py, T>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let shape = PyTuple::new(py, [leading.as_slice(), sides].concat())?;
    let array = EMPTY.import(py, "numpy", "empty")?.call1((shape, T::get_dtype(py)))?;
    Ok(array.cast_into::<PyArrayDyn<T>>()?.try_readwrite()?)
}

impl<'py> Arrays<'py> {
    /// With a count of frames, each array has that in front. Points are worked out from depths, and so bring them.
    pub fn new(py: Python<'py>, request: &Request, frames: Option<usize>) -> PyResult<Self> {
        let [color, depth, ids, normals, points] = request.outputs;
        let [width, height] = request.size.map(|side| side as usize);
        Ok(Self {
            color: color.then(|| empty(py, frames, &[height, width, 3])).transpose()?,
            depth: (depth || points)
                .then(|| empty(py, frames, &[height, width]))
                .transpose()?,
            ids: ids.then(|| empty(py, frames, &[height, width])).transpose()?,
            normals: normals.then(|| empty(py, frames, &[height, width, 3])).transpose()?,
            points: points.then(|| empty(py, frames, &[height, width, 3])).transpose()?,
            optics: empty(py, frames, &[size_of::<Optics>() / size_of::<f64>()])?,
        })
    }

    pub fn images(&mut self) -> PyResult<Images<'_>> {
        fn values<'a, T: Element>(array: &'a mut Option<Output<T>>) -> PyResult<Option<&'a mut [T]>> {
            Ok(array.as_mut().map(|array| array.as_slice_mut()).transpose()?)
        }
        Ok(Images {
            color: self.color.as_mut().map(groups_mut).transpose()?,
            depth: values(&mut self.depth)?,
            ids: values(&mut self.ids)?,
            normals: self.normals.as_mut().map(groups_mut).transpose()?,
            points: self.points.as_mut().map(groups_mut).transpose()?,
            optics: groups_mut(&mut self.optics)?,
        })
    }

    /// In the order of the fields.
    pub fn to_tuple(&self) -> PyResult<Bound<'py, PyTuple>> {
        let arrays = [
            self.color.as_ref().map(|array| array.as_any()),
            self.depth.as_ref().map(|array| array.as_any()),
            self.ids.as_ref().map(|array| array.as_any()),
            self.normals.as_ref().map(|array| array.as_any()),
            self.points.as_ref().map(|array| array.as_any()),
            Some(self.optics.as_any()),
        ];
        PyTuple::new(self.optics.py(), arrays)
    }
}

impl Images<'_> {
    /// Cuts the first frame off, which has `area` pixels. `None` if none is left.
    pub fn next_frame(&mut self, area: usize) -> Option<Self> {
        fn take<'a, T>(rest: &mut Option<&'a mut [T]>, area: usize) -> Option<&'a mut [T]> {
            rest.as_mut()?.split_off_mut(..area)
        }
        Some(Self {
            optics: self.optics.split_off_mut(..1)?,
            color: take(&mut self.color, area),
            depth: take(&mut self.depth, area),
            ids: take(&mut self.ids, area),
            normals: take(&mut self.normals, area),
            points: take(&mut self.points, area),
        })
    }
}
