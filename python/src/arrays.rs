//! Between NumPy's arrays and the engine's types.

use armillary::glam::{DAffine3, DMat4};
use numpy::{Element, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;

pub type Input<'py, T> = PyReadonlyArrayDyn<'py, T>;
pub type Output<'py, T> = PyReadwriteArrayDyn<'py, T>;

/// A 4x4 matrix, row by row.
pub type Rows = [f64; 16];

/// An array's numbers in groups of `N`.
pub fn groups<'a, T: Element, const N: usize>(array: &'a Input<T>) -> PyResult<&'a [[T; N]]> {
    Ok(array.as_slice()?.as_chunks().0)
}

/// The same for one that may be left out, which then has none.
pub fn optional_groups<'a, T: Element, const N: usize>(array: &'a Option<Input<T>>) -> PyResult<&'a [[T; N]]> {
    array.as_ref().map_or(Ok(&[]), groups)
}

pub fn groups_mut<'a, T: Element, const N: usize>(array: &'a mut Output<T>) -> PyResult<&'a mut [[T; N]]> {
    Ok(array.as_slice_mut()?.as_chunks_mut().0)
}

pub fn affine_from(rows: &Rows) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(rows).transpose())
}

pub fn rows_of(matrix: DAffine3) -> Rows {
    // Adding zero turns -0 into 0.
    DMat4::from(matrix).transpose().to_cols_array().map(|entry| entry + 0.0)
}
