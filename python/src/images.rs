//! The NumPy arrays that frames are drawn into.

use numpy::{Element, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::arrays::{Output, groups_mut};

/// A frame's 4x4 pose and then its 3x3 camera matrix, each row by row.
pub type Optics = [f64; 25];

/// NumPy is asked for the memory, since it raises an exception where Rust would abort.
fn empty<'py, T: Element>(py: Python<'py>, leading: Option<usize>, sides: &[usize]) -> PyResult<Output<'py, T>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let shape = PyTuple::new(py, [leading.as_slice(), sides].concat())?;
    let array = EMPTY.import(py, "numpy", "empty")?.call1((shape, T::get_dtype(py)))?;
    Ok(array.cast_into::<PyArrayDyn<T>>()?.try_readwrite()?)
}

/// An image with one channel has no axis for them.
fn empty_image<'py, T: Element>(
    py: Python<'py>,
    frames: Option<usize>,
    size: [u32; 2],
    channels: usize,
) -> PyResult<Output<'py, T>> {
    let [width, height] = size.map(|side| side as usize);
    let axes = if channels == 1 { 2 } else { 3 };
    empty(py, frames, &[height, width, channels][..axes])
}

/// Defines the field that each output has in [`Wanted`], [`Arrays`] and [`Images`].
macro_rules! outputs {
    ($($name:ident: [$element:ty; $channels:literal],)*) => {
        /// Whether each image is to be drawn, as a dict by name.
        #[derive(FromPyObject)]
        #[pyo3(from_item_all)]
        pub struct Wanted {
            $(pub $name: bool,)*
        }

        /// The arrays of one frame, or of many. One that is not wanted is `None`.
        pub struct Arrays<'py> {
            $($name: Option<Output<'py, $element>>,)*
            optics: Output<'py, f64>,
        }

        /// What remains of those arrays, or one frame's share of them.
        pub struct Images<'a> {
            $(pub $name: Option<&'a mut [[$element; $channels]]>,)*
            pub optics: &'a mut [Optics],
        }

        impl<'py> Arrays<'py> {
            /// With a count of frames, each array has that in front.
            pub fn new(py: Python<'py>, wanted: &Wanted, size: [u32; 2], frames: Option<usize>) -> PyResult<Self> {
                Ok(Self {
                    $($name: wanted.$name.then(|| empty_image(py, frames, size, $channels)).transpose()?,)*
                    optics: empty(py, frames, &[size_of::<Optics>() / size_of::<f64>()])?,
                })
            }

            pub fn images(&mut self) -> PyResult<Images<'_>> {
                Ok(Images {
                    $($name: self.$name.as_mut().map(groups_mut).transpose()?,)*
                    optics: groups_mut(&mut self.optics)?,
                })
            }

            /// In the order of the fields.
            pub fn to_tuple(&self) -> PyResult<Bound<'py, PyTuple>> {
                let arrays = [$(self.$name.as_ref().map(|array| array.as_any()),)* Some(self.optics.as_any())];
                PyTuple::new(self.optics.py(), arrays)
            }
        }

        impl Images<'_> {
            /// Cuts the first frame off, which has `area` pixels. `None` if none is left.
            pub fn next_frame(&mut self, area: usize) -> Option<Self> {
                Some(Self {
                    optics: self.optics.split_off_mut(..1)?,
                    $($name: self.$name.as_mut().and_then(|rest| rest.split_off_mut(..area)),)*
                })
            }
        }
    };
}

// In the order of `OUTPUTS` in `_frame.py`.
outputs! {
    color: [u8; 3],
    depth: [f32; 1],
    ids: [u32; 1],
    normals: [f32; 3],
    points: [f64; 3],
    rgba: [u8; 4],
    instances: [u32; 1],
    flow: [f32; 2],
    sensor_depth: [f32; 1],
}
