//! Letters for labels and overlays. MuJoCo's own bitmap fonts are not ours to copy, so these are the engine's.

use ab_glyph::{Font, FontRef, ScaleFont};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

use crate::errors::refuse;

/// The font is a light one, and this gives it the weight to stand out from a picture.
const EMBOLDENING: f32 = 1.6;

/// How much one line of text covers of each pixel, from 0 to 1, and from the bottom row up.
#[pyfunction]
pub fn lettering<'py>(py: Python<'py>, text: &str, height: u8) -> PyResult<Bound<'py, PyArray2<f32>>> {
    let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).or_else(|cause| refuse("font", cause))?;
    let font = font.as_scaled(f32::from(height));
    let glyphs = text
        .chars()
        .filter(|letter| !letter.is_control())
        .map(|letter| font.scaled_glyph(letter));
    let width: f32 = glyphs.clone().map(|glyph| font.h_advance(glyph.id).round()).sum();
    let mut coverage = Array2::<f32>::zeros([usize::from(height), width as usize]);
    let mut pen = 0.0;
    for mut glyph in glyphs {
        glyph.position = ab_glyph::point(pen, font.ascent().round());
        pen += font.h_advance(glyph.id).round();
        let Some(outline) = font.outline_glyph(glyph) else {
            continue;
        };
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, covered| {
            let column = (corner.x as isize).wrapping_add(x as isize);
            let row = isize::from(height) - 1 - (corner.y as isize + y as isize);
            if let Some(pixel) = coverage.get_mut([row as usize, column as usize]) {
                *pixel = (*pixel + covered * EMBOLDENING).min(1.0);
            }
        });
    }
    Ok(coverage.into_pyarray(py))
}
